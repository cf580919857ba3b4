
// Figures in a plane. They are called like those against time.

const dot = (x, y, colour, r, style = "dot") =>
  Number.isFinite(x + y) ? [svg("circle", { cx: x, cy: y, r, class: `${style} ${colour}` })] : [];

// A figure with a point every `step` samples: its point at a sample, and its points in view.
const pointAt = (figure, values, index) => values[Math.min(Math.floor(index / figure.step), values.length - 1)];
const inView = (figure, values, { span }) =>
  values.subarray(Math.floor(span[0] / figure.step), Math.floor(span[1] / figure.step) + 1);

const PLANE_STYLES = {
  region: (points, colour) => svg("path", { d: `${pathThrough(points)}Z`, class: `region ${colour}` }),
  trail: (points, colour) => svg("path", { d: pathThrough(points), class: `curve trail ${colour}` }),
  line: (points, colour) => svg("path", { d: pathThrough(points), class: `curve bold ${colour}` }),
  dots: (points, colour) => points.flatMap(([x, y]) => dot(x, y, colour, 3, "speck")),
  crosses: (points, colour) =>
    svg("path", { d: points.map(([x, y]) => `M${x - 4} ${y - 4}l8 8m0 -8l-8 8`).join(""), class: `curve bold ${colour}` }),
  bars: (points, colour, box) =>
    points.slice(0, -1).flatMap(([x, y], n) => {
      const width = Math.max(points[n + 1][0] - x - 1, 1);
      return y < box.bottom ? [svg("rect", { x, y, width, height: box.bottom - y, class: `bar ${colour}` })] : [];
    }),
};

function planeScale(axis, arrays, from, to, spacing) {
  const range = [...(axis.least ?? [Infinity, -Infinity])];
  for (const values of arrays) extend(range, axis.log ? values.filter((value) => value > 0) : values);
  if (axis.log) return logScale(range, from, to);
  const margin = (range[1] - range[0]) * 0.05;
  return linearScale([range[0] && range[0] - margin, range[1] + margin], from, to, spacing);
}

function drawPlane(figure, width, height, scene) {
  const box = { left: 50, right: width - 12, top: 6, bottom: height - 34 };
  const shown = figure.series.map((series) =>
    series.style === "trail" ? { ...series, x: inView(figure, series.x, scene), y: inView(figure, series.y, scene) } : series,
  );
  const data = shown.filter(({ style }) => style !== "region");
  const x = planeScale(figure.x, [...data.map((s) => s.x), Object.values(figure.limits)], box.left, box.right, 50);
  const y = planeScale(figure.y, data.map((s) => s.y), box.bottom, box.top, 32);
  const shapes = shown.flatMap((series) =>
    PLANE_STYLES[series.style](Array.from(series.x, (value, n) => [x(value), y(series.y[n])]), series.colour, box),
  );
  const limits = Object.entries(figure.limits).flatMap(([text, value], n) => {
    const leftwards = x(value) > (box.left + box.right) / 2;
    return [
      line(x(value), box.top, x(value), box.bottom, "level"),
      label(x(value) + (leftwards ? -4 : 4), box.top + 12 + 14 * n, text, leftwards ? "halo end" : "halo"),
    ];
  });
  const corners = { "top left": [box.left + 6, box.top + 14, ""], "bottom right": [box.right - 6, box.bottom - 14, "end"] };
  const labels = Object.entries(figure.labels).map(([corner, text]) => {
    const [left, top, anchor] = corners[corner];
    return label(left, top, text, `faint ${anchor}`);
  });
  const middle = (box.top + box.bottom) / 2;
  const titles = [
    label((box.left + box.right) / 2, height - 3, figure.x.label, "middle"),
    svg("text", { transform: `translate(11 ${middle}) rotate(-90)`, class: "middle" }, figure.y.label),
  ];
  const at = (index) => {
    const now = figure.series.map((s) => (s.style === "trail" ? [s.x, s.y].map((v) => pointAt(figure, v, index)) : null));
    return {
      parts: now.flatMap((point, n) =>
        point ? dot(Math.min(x(point[0]), box.right), Math.max(y(point[1]), box.top), figure.series[n].colour, 4.5) : [],
      ),
      readings: now.map((point) => (point ? `${quantity(point[1])} / ${quantity(point[0])}` : "")),
    };
  };
  return { parts: [...xGrid(x, box), ...yGrid(y, box), clipped(box, [...shapes, ...limits]), ...labels, ...titles], at };
}

// `place(share, angle)` is the point at that share of the rim.
function dial(width, height, rings) {
  const [cx, cy, rim] = [width / 2, height / 2, Math.min(width / 2 - 30, height / 2 - 15)];
  const place = (share, angle) => {
    const radians = (angle * Math.PI) / 180;
    return [cx + rim * share * Math.cos(radians), cy - rim * share * Math.sin(radians)];
  };
  const parts = rings.map((share) => svg("circle", { cx, cy, r: rim * share, class: share < 1 ? "grid" : "axis" }));
  for (let angle = 0; angle < 180; angle += 30) parts.push(line(...place(1, angle), ...place(1, angle + 180), "grid"));
  parts.push(
    label(cx + rim + 4, cy + 4, "0°"),
    label(cx, cy - rim - 4, "90°", "middle"),
    label(cx - rim - 4, cy + 4, "180°", "end"),
    label(cx, cy + rim + 13, "-90°", "middle"),
  );
  return { place, rim, parts };
}

function drawPhasors(figure, width, height) {
  const { place, rim, parts } = dial(width, height, [0.5, 1]);
  const mixed = figure.series.some(({ dashed }) => dashed);
  const at = (index) => {
    const now = figure.series.map((s) => ({ ...s, size: pointAt(figure, s.radius, index), turn: pointAt(figure, s.angle, index) }));
    const arrows = now.flatMap(({ size, turn, unit, colour, dashed }) => {
      const full = Math.max(...now.filter((other) => other.unit === unit).map((other) => Math.max(other.size || 0, other.least)));
      const share = (size / full) * (mixed && !dashed ? 0.75 : 1); // currents stay inside the voltages
      if (!(share * rim > 2)) return [];
      const [x, y] = place(share, turn);
      return [
        line(...place(0, 0), ...place(Math.max(share - 4 / rim, 0), turn), `curve ${colour} ${dashed ? "dashed" : "bold"}`),
        svg("path", { d: "M0 0l-9 3.5v-7z", transform: `translate(${x} ${y}) rotate(${-turn})`, class: `bar ${colour}` }),
      ];
    });
    return { parts: arrows, readings: now.map(({ size, turn, unit }) => quantity(size, unit) + degrees(turn)) };
  };
  return { parts, at };
}

function drawSector(figure, width, height, scene) {
  const [{ radius, angle, colour }] = figure.series;
  const [radii, angles] = [radius, angle].map((values) => inView(figure, values, scene));
  const centre = Math.floor(Math.log10(figure.pickup)) - 1;
  const decades = Math.ceil(Math.log10(extend([1, 1], radii)[1])) - centre;
  const share = (value) => clamp((Math.log10(value) - centre) / decades, 0, 1);
  const powers = Array.from({ length: decades }, (_, n) => centre + n + 1);
  const { place, rim, parts } = dial(width, height, powers.map((power) => share(10 ** power)));

  const inner = share(figure.pickup), large = +(figure.sector > 90);
  const sector =
    `M${place(inner, -figure.sector)}L${place(1, -figure.sector)}A${rim} ${rim} 0 ${large} 0 ${place(1, figure.sector)}` +
    `L${place(inner, figure.sector)}A${rim * inner} ${rim * inner} 0 ${large} 1 ${place(inner, -figure.sector)}Z`;
  const [cx, cy] = place(0, 0);
  parts.push(
    svg("circle", { cx, cy, r: rim * inner, class: "region idle" }),
    svg("path", { d: sector, class: "region operate" }),
    label(...place(0.68, -25), "internal", "middle faint"),
    label(...place(0.68, 205), "external", "middle faint"),
    ...powers.map((power) => {
      const [x, y] = place(share(10 ** power), 90);
      return label(x - 3, y + 11, `${+(10 ** power).toPrecision(1)}`, "end faint small");
    }),
    // Under the pickup, the angle is that of noise.
    PLANE_STYLES.trail(Array.from(radii, (r, n) => (r < figure.pickup ? [NaN, NaN] : place(share(r), angles[n]))), colour),
  );
  const at = (index) => {
    const [size, turn] = [radius, angle].map((values) => pointAt(figure, values, index));
    const reading = quantity(size, "pu") + (size < figure.pickup ? ", under the pickup" : degrees(Number.isNaN(size) ? NaN : turn));
    return { parts: dot(...place(share(size), turn), colour, 4.5), readings: [reading] };
  };
  return { parts, at };
}
