// Line charts in SVG.

function shape(parent, name, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function numberText(value, digits) {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("+", "");
}

// Return the smallest of 1, 2 and 5 times a power of ten that is at least the value.
function roundUp(value) {
  const power = Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((each) => each >= value);
}

// Return the ticks of an axis that holds 0 and some columns of the rows, and the place of a value on it.
function axis(rows, columns, from, to, spacing, headroom) {
  let [low, high] = [0, 0];
  for (const row of rows) {
    for (const k of columns) if (Number.isFinite(row[k])) [low, high] = [Math.min(low, row[k]), Math.max(high, row[k])];
  }
  if (!(high - low > 1e-290)) high = 1;
  high += headroom * (high - low);
  const gap = roundUp((high - low) / Math.max(2, Math.abs(to - from) / spacing));
  const ticks = [];
  for (let k = Math.ceil(low / gap); k <= high / gap + 1e-9; k++) ticks.push(k * gap);
  return { ticks, place: (value) => from + ((value - low) / (high - low)) * (to - from) };
}

// A point within a fraction of a pixel of the last is left out, and one that is no number leaves a gap.
function outline(points) {
  const moves = [];
  let last = null;
  for (const [x, y] of points) {
    if (!Number.isFinite(x + y)) last = null;
    else if (!last || Math.hypot(x - last[0], y - last[1]) > 0.3) {
      moves.push(`${last ? "L" : "M"}${x.toFixed(2)} ${y.toFixed(2)}`);
      last = [x, y];
    }
  }
  return moves.join("");
}

// Draw `curves`, each a column with a colour and dashes, against the column `across`. With `upTitle` it is a phase plane.
function drawChart(svg, rows, across, curves, acrossTitle, upTitle = "") {
  svg.replaceChildren();
  const { width, height } = svg.getBoundingClientRect();
  const [left, right, top, bottom] = [58, width - 20, upTitle ? 26 : 10, height - 40];
  const x = axis(rows, [across], left, right, 60, upTitle ? 0.04 : 0);
  const y = axis(rows, curves.map((curve) => curve.column), bottom, top, 32, 0.04);
  for (const tick of x.ticks) {
    shape(svg, "line", { x1: x.place(tick), x2: x.place(tick), y1: top, y2: bottom, class: tick ? "grid" : "zero" });
    shape(svg, "text", { x: x.place(tick), y: bottom + 17, "text-anchor": "middle" }, numberText(tick, 6));
  }
  for (const tick of y.ticks) {
    shape(svg, "line", { x1: left, x2: right, y1: y.place(tick), y2: y.place(tick), class: tick ? "grid" : "zero" });
    shape(svg, "text", { x: left - 6, y: y.place(tick) + 4, "text-anchor": "end" }, numberText(tick, 6));
  }
  shape(svg, "text", { x: (left + right) / 2, y: height - 5, "text-anchor": "middle", class: "title" }, acrossTitle);
  if (upTitle) shape(svg, "text", { x: left, y: 15, class: "title" }, upTitle);
  for (const { column, colour, dashes } of curves) {
    const points = rows.map((row) => [x.place(row[across]), y.place(row[column])]);
    shape(svg, "path", { d: outline(points), stroke: colour, "stroke-dasharray": dashes, "data-column": column });
    for (const [[cx, cy], fill] of upTitle ? [[points[0], "white"], [points.at(-1), colour]] : []) {
      if (Number.isFinite(cx + cy)) shape(svg, "circle", { cx, cy, r: 4, fill, stroke: colour });
    }
  }
}
