// One step of Euler's method, extrapolated to order 6. Where the model is stiff, the method is linearly implicit.

const ORDER = 6;

// Factor I - hJ. It tends to I as h falls, so a bad pivot only makes the step fail its error test. Swapping rows would
// let the rounding of a large compartment swamp a tiny one.
function factored(places, slopes, h, n) {
  const rows = Array.from({ length: n }, () => new Float64Array(n));
  places.forEach(([i, j], k) => (rows[i][j] = -h * slopes[k]));
  for (let k = 0; k < n; k++) rows[k][k] += 1;
  for (let k = 0; k < n; k++) {
    for (let i = k + 1; i < n; i++) {
      const row = rows[i];
      if (row[k] === 0) continue;
      row[k] /= rows[k][k];
      for (let j = k + 1; j < n; j++) row[j] -= row[k] * rows[k][j];
    }
  }
  return rows;
}

function substitute(rows, x) {
  for (let i = 1; i < x.length; i++) for (let j = 0; j < i; j++) x[i] -= rows[i][j] * x[j];
  for (let i = x.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < x.length; j++) x[i] -= rows[i][j] * x[j];
    x[i] /= rows[i][i];
  }
}

// The rates and the Jacobian at the start of a step. `c` holds the switches, which stay as they are during it.
class Start {
  constructor(program, t, y, p, c) {
    Object.assign(this, { program, t, y, p, c, rates: program.rates(t, y, p, c) });
    this.slopes = program.slopes(t, y, p, c).map((slope) => (Number.isFinite(slope) ? slope : 0));
    const later = t * (1 + 1e-8);
    this.drift = program.rates(later, y, p, c).map((rate, i) => (rate - this.rates[i]) / (later - t) || 0);
    // How far rounding the state and the time moves each rate. No step can be more exact than that.
    this.noise = this.drift.map((drift) => Math.abs(drift * t));
    this.damping = y.map(() => 0);
    const loops = y.map(() => 0);
    program.places.forEach(([i, j, mirror], k) => {
      this.noise[i] += Math.abs(this.slopes[k] * y[j]);
      if (i === j) this.damping[i] = Math.abs(this.slopes[k]);
      if (mirror >= 0) loops[i] += Math.abs(this.slopes[k] * this.slopes[mirror]);
    });
    this.speed = Math.sqrt(Math.max(...loops)); // about the largest eigenvalue, whatever the units
  }

  // Return the state after a time h, and an estimate of its error.
  step(h) {
    const { program, t, y, p, c } = this;
    const n = y.length;
    const table = [];
    const here = y.slice();
    for (let parts = 1; parts <= ORDER; parts++) {
      const dt = h / parts;
      const rows = h * this.speed > 1 ? factored(program.places, this.slopes, dt, n) : null;
      const change = y.map(() => 0);
      for (let k = 0; k < parts; k++) {
        for (let i = 0; i < n; i++) here[i] = y[i] + change[i];
        const rates = k ? program.rates(t + k * dt, here, p, c) : this.rates.slice();
        if (rows) {
          for (let i = 0; i < n; i++) rates[i] += dt * this.drift[i];
          substitute(rows, rates);
        }
        for (let i = 0; i < n; i++) change[i] += dt * rates[i];
      }
      table.push(change);
      for (let k = parts - 1; k > 0; k--) {
        const [rough, fine] = [table[k - 1], table[k]];
        for (let i = 0; i < n; i++) rough[i] = fine[i] + (fine[i] - rough[i]) / (parts / k - 1);
      }
    }
    return { y: y.map((value, i) => value + table[0][i]), error: table[0].map((value, i) => value - table[1][i]) };
  }

  // Return [time, state] at five points of a step. They are spaced unevenly, so that no period fits them.
  samples(h, end) {
    const rates = this.program.rates(this.t + h, end, this.p, this.c);
    return SHARES.map((s) => [
      this.t + s * h,
      this.y.map((value, i) => {
        const rise = end[i] - value;
        return value + s * rise + s * (1 - s) * ((1 - s) * (h * this.rates[i] - rise) - s * (h * rates[i] - rise));
      }),
    ]);
  }
}

const SHARES = [0, 0.236, 0.528, 0.809, 1];

// Return how far values at the SHARES of a step lie from a straight line.
function bend(values) {
  return Math.max(...SHARES.map((s, k) => Math.abs(values[k] - values[0] - s * (values.at(-1) - values[0]))));
}
