"use strict";
// SVG elements, scales and numbers. Text only ever goes in as text nodes.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat());
  return element;
}

const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const line = (x1, y1, x2, y2, style) => svg("line", { x1, y1, x2, y2, class: style });
const label = (x, y, text, style = "") => svg("text", { x, y, class: style }, text);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// What is drawn in it is cut off at the box, and keeps the outer coordinates.
function clipped(box, children) {
  const [x, y, width, height] = [box.left, box.top, box.right - box.left, box.bottom - box.top];
  return svg("svg", { x, y, width, height, viewBox: `${x} ${y} ${width} ${height}` }, children);
}

// A path that lifts its pen over missing points.
function pathThrough(points) {
  let path = "", down = false;
  for (const [x, y] of points) {
    const known = Number.isFinite(x + y);
    if (known) path += `${down ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`;
    down = known;
  }
  return path;
}

// The reviver that undoes `figures.pack` and `figures.pack_exactly`.
function unpack(key, value) {
  const text = value?.int16 ?? value?.float64;
  if (typeof text !== "string") return value;
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let n = 0; n < binary.length; n++) bytes[n] = binary.charCodeAt(n);
  if ("float64" in value) return new Float64Array(bytes.buffer);
  return Float32Array.from(new Int16Array(bytes.buffer), (count) => (count === -32768 ? NaN : count * value.scale));
}

// Widens `range` to hold the finite values.
function extend(range, values) {
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < range[0]) range[0] = value;
    if (value > range[1]) range[1] = value;
  }
  return range;
}

function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
}

// A function from values to pixels, with `ticks` as [value, text].
function linearScale([low, high], from, to, spacing) {
  if (!(high > low)) [low, high] = Number.isFinite(low) ? [low - 1, low + 1] : [0, 1];
  let step = roundStep((high - low) / Math.max(Math.abs(to - from) / spacing, 2));
  if (Math.floor(high / step) <= Math.ceil(low / step)) step = roundStep(step / 2.5); // one tick is no scale
  const scale = (value) => from + ((value - low) / (high - low)) * (to - from);
  scale.ticks = [];
  for (let n = Math.ceil(low / step - 1e-9); n * step <= high + step * 1e-9 && scale.ticks.length < 50; n++) {
    const kilo = step >= 1000 && n;
    scale.ticks.push([n * step, `${+((n * step) / (kilo ? 1000 : 1)).toPrecision(10)}${kilo ? "k" : ""}`]);
  }
  return scale;
}

function logScale([low, high], from, to) {
  if (!(high >= low)) [low, high] = [1, 10];
  const [first, last] = [Math.log10(low) - 0.1, Math.log10(high) + 0.1];
  const scale = (value) => from + ((Math.log10(value) - first) / (last - first)) * (to - from);
  const perDecade = Math.abs(to - from) / (last - first);
  const factors = perDecade > 500 ? [1, 1.5, 2, 3, 4, 5, 7] : perDecade > 110 ? [1, 2, 5] : [1];
  scale.ticks = [];
  for (let power = Math.floor(first); power <= last; power++) {
    for (const value of factors.map((factor) => +(factor * 10 ** power).toPrecision(2))) {
      if (value >= 10 ** first && value <= 10 ** last) scale.ticks.push([value, `${value}`]);
    }
  }
  return scale;
}

const xGrid = (x, box, named = true) =>
  x.ticks.flatMap(([value, text]) => [
    line(x(value), box.top, x(value), box.bottom, "grid"),
    ...(named ? [label(x(value), box.bottom + 14, text, "middle")] : []),
  ]);

const yGrid = (y, box) =>
  y.ticks.flatMap(([value, text]) => [
    line(box.left, y(value), box.right, y(value), value ? "grid" : "axis"),
    label(box.left - 6, y(value) + 4, text, "end"),
  ]);

function quantity(value, unit = "") {
  if (!Number.isFinite(value)) return "–";
  if (Math.abs(value) >= 1000 && (unit === "A" || unit === "V")) [value, unit] = [value / 1000, `k${unit}`];
  const size = Math.abs(value), most = unit === "%" ? 1 : 3;
  const text = value.toFixed(Math.min(size >= 1000 ? 0 : size >= 100 ? 1 : size >= 10 ? 2 : 3, most));
  return `${+text ? text : text.replace("-", "")} ${unit}`.trim();
}

const degrees = (angle) => (Number.isFinite(angle) ? ` ∠${Math.round(angle) || 0}°` : "");
