// The explorer's controls. `DATA` and `PROGRAMS` come from the spec.

const byId = (id) => document.getElementById(id);
const SLICE = 60; // milliseconds of work before the page gets a turn

// A slider and a number box for one value. `value` is exact; the box may show it rounded.
class Control {
  constructor(element, limits) {
    [this.slider, this.box] = element.querySelectorAll("input");
    Object.assign(this, { name: limits.name, low: limits.low ?? -Infinity, high: limits.high ?? Infinity });
    this.slider.addEventListener("input", () => {
      const span = this.slider.max - this.slider.min;
      const unit = 10 ** Math.floor(Math.log10(span / 200));
      const rounded = Number((Math.round(this.slider.valueAsNumber / unit) * unit).toPrecision(12));
      this.change(Math.min(this.high, Math.max(this.low, rounded)));
      this.box.value = numberText(this.value, 12);
    });
    this.box.addEventListener("input", () => {
      this.change(this.box.valueAsNumber);
      this.moveSlider();
    });
  }

  change(value) {
    [this.value, this.edited] = [value, true];
    update();
  }

  // `reach` is the end of the slider for a value of 0.
  show(value, reach) {
    this.value = value;
    this.box.value = Number.isFinite(value) ? numberText(value, 7) : "";
    this.reach = roundUp(2 * Math.abs(value) || reach || 1) ?? 1;
    this.moveSlider();
  }

  moveSlider() {
    if (this.problem) return;
    if (Math.abs(this.value) > this.reach) this.reach = roundUp(2 * Math.abs(this.value));
    const whole = this.high - this.low <= 5 * this.reach;
    this.slider.min = whole ? this.low : Math.max(this.low, -this.reach);
    this.slider.max = whole ? this.high : Math.min(this.high, this.reach);
    this.slider.value = this.value;
  }

  get problem() {
    if (!Number.isFinite(this.value)) return `${this.name} needs a number.`;
    if (this.value < this.low) return `${this.name} must be at least ${numberText(this.low, 7)}.`;
    return this.value > this.high ? `${this.name} must be at most ${numberText(this.high, 7)}.` : "";
  }
}

const controlsOf = (id, all) => [...byId(id).querySelectorAll(".control")].map((each, i) => new Control(each, all[i]));
const parameters = controlsOf("parameters", DATA.parameters);
const initial = controlsOf("initial", DATA.initial);
const [until] = controlsOf("until", [{ name: "The last time", low: 1e-9, high: 1e15 }]);
const toggles = [...byId("curves").querySelectorAll("input")];
let scenario, program;
let shown = null; // the run on the charts, which is always that of the present values
let pending = 0;

function reset() {
  scenario = DATA.scenarios[byId("scenario").selectedIndex];
  program = PROGRAMS[scenario.program];
  parameters.forEach((control, i) => control.show(scenario.values[i] ?? NaN));
  for (const control of [...parameters, ...initial]) control.edited = false;
  until.show(scenario.until);
  update();
}

function update() {
  clearTimeout(pending);
  const p = parameters.map((control) => control.value);
  const starts = program.initial(0, [], p);
  const largest = Math.max(...starts.map((value) => Math.abs(value) || 0));
  initial.forEach((control, i) => control.edited || control.show(starts[i], largest));
  const y0 = initial.map((control) => control.value);

  const controls = [...parameters, ...initial, until];
  for (const control of controls) control.box.setAttribute("aria-invalid", Boolean(control.problem));
  const problem = controls.find((control) => control.problem)?.problem;
  byId("r0").textContent = problem ? "?" : reproductionText(y0, p);
  const margins = program.assumptions(0, y0, p);
  const broken = DATA.assumptions.filter((_, k) => margins[k] < 0).join(" and ");
  byId("warning").textContent = broken && `These values break the assumption ${broken}, so the theorems do not apply.`;
  if (problem) present(null, "failed", problem);
  else proceed(confirmedRun(program, y0, p, until.value));
}

function reproductionText(y0, p) {
  if (program.generation) {
    const value = reproductionNumber(program, y0, p);
    return Number.isNaN(value) ? "undefined at these values" : numberText(value, 5);
  }
  const edited = [...parameters, ...initial].some((control) => control.edited);
  if (scenario.r0 === null) return "not available for this model";
  return edited ? "not available at changed values" : numberText(scenario.r0, 5);
}

function proceed(solver) {
  const deadline = performance.now() + SLICE;
  try {
    do {
      const { done, value } = solver.next();
      if (done) return present(value, "done", "");
    } while (performance.now() < deadline);
  } catch (error) {
    present(null, "failed", error instanceof Failure ? `${error.message} Nothing is drawn.` : "The page failed.");
    if (error instanceof Failure) return;
    throw error;
  }
  present(null, "busy", "Computing…");
  pending = setTimeout(proceed, 0, solver);
}

function present(run, state, message) {
  shown = run;
  byId("explorer").dataset.state = state;
  if (byId("status").textContent !== message) byId("status").textContent = message;
  byId("save").disabled = !run;
  draw();
}

function draw() {
  if (!shown) return ["course", "plane"].forEach((id) => byId(id).replaceChildren());
  const curves = toggles.flatMap((box, k) => (box.checked ? [{ column: k + 1, ...box.dataset }] : []));
  drawChart(byId("course"), shown.path, 0, curves, "time");
  const [across, up] = ["across", "up"].map((id) => byId(id).selectedIndex + 1);
  const orbit = { column: up, colour: toggles[0].dataset.colour, dashes: "none" };
  drawChart(byId("plane"), shown.path, across, [orbit], DATA.header[across], DATA.header[up]);
}

function save() {
  const lines = [DATA.header, ...shown.rows].map((row) => `${row.join(",")}\n`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  link.download = DATA.file;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

byId("scenario").addEventListener("change", reset);
byId("reset").addEventListener("click", reset);
byId("save").addEventListener("click", save);
for (const element of [...toggles, byId("across"), byId("up")]) element.addEventListener("change", draw);
new ResizeObserver(draw).observe(byId("course"));
reset();
