// A run from break to break, and the check that it can be trusted. A row is [t, ...compartments, ...outputs].

const MOST_STEPS = 200000;
const AGREEMENT = 1e-4; // as a share of the height of each curve
// The relative error allowed in a step, and the fewest steps. The runs share no steps, so they cannot share a mistake.
const ATTEMPTS = [[1e-7, 230], [1e-9, 610], [1e-11, 1570]];

// Return the times of the rows that `symepi simulate` writes.
function outputTimes(until) {
  const power = Math.floor(Math.log10(until)) - 2;
  const count = Math.ceil(until / Number(`1e${power}`) - 1e-9);
  return [...Array.from({ length: count }, (_, k) => Number(`${k}e${power}`)), until];
}

class Run {
  constructor(program, y0, p, until, [tolerance, fewest]) {
    Object.assign(this, { program, until, tolerance, longest: until / fewest, count: y0.length, p: [...p], t: 0 });
    this.y = [...y0, ...Array(program.size - y0.length).fill(0)];
    this.times = outputTimes(until);
    this.rows = []; // at those times
    this.path = []; // at every step, and on both sides of a jump
    this.heights = program.outputs(0, this.y, p).map(() => 0);
    [this.lastBreak, this.repeats] = [-Infinity, 0];
  }

  *solve() {
    this.events = new Events(this.program.events, this.y, this.p);
    this.cross();
    let [h, start] = [this.longest, null];
    for (let steps = 1; this.t < this.until; steps++) {
      if (steps % 20 === 0) yield;
      if (steps > MOST_STEPS) throw new Failure("it needs more steps than this page allows");
      start ??= new Start(this.program, this.t, this.y, this.p, this.c);
      if (!start.rates.every(Number.isFinite)) throw new Failure("a rate is not a finite number");
      const end = Math.min(this.t + h, this.stop, this.times[this.rows.length]);
      const taken = end - this.t;
      if (!(taken > 1e-200)) throw new Failure("the steps became too small; the solution may blow up there");
      const trial = start.step(taken);
      const error = this.error(start, trial, taken);
      const factor = Math.min(4, Math.max(0.1, 0.85 * error ** (-1 / ORDER) || 0));
      if (!(error <= 1) || !this.isResolved(start, trial.y, taken)) {
        h = Math.min(h, taken) * Math.min(factor, 0.5);
        continue;
      }
      h = Math.min(this.longest, factor > 1 ? Math.max(h, taken * factor) : taken * factor);
      const crossed = this.hasCrossed(end, trial.y);
      [this.t, this.y] = crossed ? this.crossing(start, end, trial.y) : [end, trial.y];
      this.record();
      if (crossed || this.t === this.stop) this.cross();
      start = null;
    }
  }

  // The error is relative in every compartment, since an infection that falls to 1e-30 may come back. Only one that
  // has just left 0 is spared: it grows as a power of the time, which no step gets right to a relative error.
  error(start, trial, h) {
    const young = this.t - this.lastBreak < this.longest ? 1e-18 * (Math.max(...this.y.map(Math.abs)) || 1) : 0;
    return trial.y.reduce((worst, value, i) => {
      const size = Math.max(Math.abs(value), Math.abs(this.y[i]), this.empty[i] ? young : 0);
      const allowed = this.tolerance * size + (2e-14 * h * start.noise[i]) / (1 + h * start.damping[i]) + 1e-290;
      return Math.max(worst, Number.isFinite(value) ? Math.abs(trial.error[i]) / allowed : Infinity);
    }, 0);
  }

  // Tell whether the step is too short to hide a pulse, a condition that switches and back, or a wiggle of an output.
  isResolved(start, end, h) {
    const { program, p, c } = this;
    if (h < 1e-7 * this.until || !(program.guarded || this.heights.length)) return true;
    const samples = start.samples(h, end);
    const sides = samples.map(([t, y]) => [...program.guards(t, y, p, c), ...program.pulses(t, y, p, c)]);
    for (let k = 0; k < sides[0].length; k += 2) {
      const margins = sides.map((each) => each[k] - each[k + 1]);
      const [least, most] = [Math.min(...margins), Math.max(...margins)];
      const straight = 0.1 * Math.abs(margins.at(-1) - margins[0]) + 1e-12 * Math.abs(sides[0][k]);
      if (Math.max(least, -most) < 2 * (most - least) && bend(margins) > straight) return false;
    }
    const outputs = samples.map(([t, y]) => program.outputs(t, y, p));
    const rounding = 1e-9 * Math.max(...end.map(Math.abs));
    return !this.heights.some((height, k) => bend(outputs.map((each) => each[k])) > 0.01 * height + rounding);
  }

  hasCrossed(t, y) {
    const sides = this.program.guards(t, y, this.p, this.c);
    return sides.some((side, k) => k % 2 === 0 && side < sides[k + 1]);
  }

  // Return the first time and state past a guard.
  crossing(start, end, y) {
    for (let k = 0, before = start.t; k < 64; k++) {
      const middle = (before + end) / 2;
      if (middle === before || middle === end) break;
      const state = start.step(middle - start.t).y;
      if (this.hasCrossed(middle, state)) [end, y] = [middle, state];
      else before = middle;
    }
    return [end, y];
  }

  // Go over a break: fire events, set the switches, and find the next break that the time alone decides.
  cross() {
    const { program, t, y, p } = this;
    const after = t * (1 + Number.EPSILON) || Number.MIN_VALUE;
    this.repeats = t - this.lastBreak > 1e-8 * (this.until - t) ? 0 : this.repeats + 1;
    if (this.repeats > 500) throw new Failure("a condition switches back and forth without end");
    this.events.fire(t, after, y, p);
    this.c = program.switches(after, y, p);
    this.stop = Math.min(this.until, ...[...program.instants(after, y, p), ...this.events.due].filter((x) => x > t));
    this.lastBreak = t;
    this.empty = y.map((value) => value === 0);
    // A row at the time of an event shows the state after it, even if rounding put the event a little later.
    if (this.times[this.rows.length - 1] >= t - 1e-14 * t) this.rows.pop();
    this.record();
  }

  record() {
    const { program, t, y, p } = this;
    if (!y.every(Number.isFinite)) throw new Failure("a compartment is not a finite number");
    const row = (time) => [time, ...y.slice(0, this.count), ...program.outputs(time, y, p)];
    this.path.push(row(t));
    this.heights = this.heights.map((most, k) => Math.max(most, Math.abs(this.path.at(-1)[1 + this.count + k]) || 0));
    if (this.times[this.rows.length] <= t) this.rows.push(row(this.times[this.rows.length]));
  }
}

// Return the first time at which two runs differ, or null if they agree.
function parting(rough, fine) {
  const size = (value) => (Number.isFinite(value) ? Math.abs(value) : 0);
  const heights = fine.rows[0].map((_, k) => fine.path.reduce((most, row) => Math.max(most, size(row[k])), 0));
  const rounding = 1e-13 * Math.max(...heights.slice(1));
  const differ = (a, b, k) => !Object.is(a, b) && !(Math.abs(a - b) <= AGREEMENT * heights[k] + rounding);
  return fine.rows.find((row, i) => row.some((value, k) => differ(value, rough.rows[i][k], k)))?.[0] ?? null;
}

// Return a run that a less exact one confirms, or throw a Failure. It yields often, so that the page stays alive.
function* confirmedRun(program, y0, p, until) {
  let [previous, problem] = [null, ""];
  for (const attempt of ATTEMPTS) {
    const run = new Run(program, y0, p, until, attempt);
    try {
      yield* run.solve();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      throw new Failure(problem || `The run failed at time ${+run.t.toPrecision(6)}: ${error.message}.`);
    }
    const time = previous && parting(previous, run);
    if (previous && time === null) return run;
    if (previous) problem = `The run cannot be trusted: from time ${time} on, it depends on the solver's accuracy.`;
    previous = run;
  }
  throw new Failure(problem);
}

// Return R0 as the spectral radius of the next-generation matrix, or NaN where it has no meaning.
function reproductionNumber(program, y, p) {
  const entries = program.generation(0, y, p);
  if (![...entries, ...program.diseaseFree(0, y, p)].every((value) => value >= 0 && value < Infinity)) return NaN;
  const n = Math.sqrt(entries.length);
  let matrix = Array.from({ length: n }, (_, i) => entries.slice(i * n, (i + 1) * n));
  let logarithm = 0;
  // The radius is the limit of the k-th root of the size of the k-th power.
  for (let power = 1; power < 2 ** 60; power *= 2) {
    const size = Math.max(...matrix.map((row) => Math.max(...row)));
    if (size === 0) return 0;
    logarithm += Math.log(size) / power;
    const unit = matrix.map((row) => row.map((value) => value / size));
    matrix = unit.map((row) => row.map((_, j) => row.reduce((sum, value, k) => sum + value * unit[k][j], 0)));
  }
  return Math.exp(logarithm);
}

// Return one column of the row of a table that holds at time t. The first column is the time at which a row ends.
function lookUp(table, t, column) {
  let [low, high] = [0, table.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (table[middle][0] > t) high = middle;
    else low = middle + 1;
  }
  return table[low][column];
}
