
// Figures against time. Each takes its description, its canvas's size and the scene, and gives
// the SVG `parts` that stand still, and `at(index)` for what follows the cursor.

const TIME_LEFT = 56, TIME_RIGHT = 10, TIME_BOTTOM = 18, TRACK_HEIGHT = 17, LETTER_WIDTH = 6.2;

function timeFrame(width, height, scene) {
  const box = { left: TIME_LEFT, right: width - TIME_RIGHT, top: 4, bottom: height - TIME_BOTTOM };
  const x = linearScale(scene.view, box.left, box.right, 70);
  const upright = (time, style) => line(x(time), box.top, x(time), box.bottom, style);
  const marks = Object.values(scene.marks).map((time) => upright(time, "mark"));
  const cursor = (index) => (scene.interactive ? [clipped(box, [upright(scene.times[index], "cursor")])] : []);
  return { box, x, marks, cursor, parts: [...xGrid(x, box), label(2, height - 4, "s", "faint")] };
}

// The lowest and the highest value in each column of pixels, so that no peak is lost.
function* outline(values, scene, x, y) {
  const [first, last] = scene.span;
  for (let n = first; n <= last; ) {
    const column = Math.floor(x(scene.times[n]));
    let low = n, high = n, missing = false;
    for (; n <= last && Math.floor(x(scene.times[n])) <= column; n++) {
      missing ||= Number.isNaN(values[n]);
      if (values[n] < values[low] || Number.isNaN(values[low])) low = n;
      if (values[n] > values[high] || Number.isNaN(values[high])) high = n;
    }
    for (const index of new Set([Math.min(low, high), Math.max(low, high)])) {
      yield [x(scene.times[index]), y(values[index])];
    }
    if (missing) yield [NaN, NaN];
  }
}

function drawTrend(figure, width, height, scene) {
  const { box, x, marks, cursor, parts } = timeFrame(width, height, scene);
  const range = [...figure.least];
  for (const { values } of figure.series) extend(range, values.subarray(scene.span[0], scene.span[1] + 1));
  range[1] = Math.min(range[1], figure.ceiling ?? Infinity);
  const margin = (range[1] - range[0]) * 0.05;
  const y = linearScale([range[0] - margin, range[1] + margin], box.bottom, box.top, 22);
  const levels = Object.entries(figure.levels).flatMap(([text, value]) => [
    line(box.left, y(value), box.right, y(value), "level"),
    label(box.left + 4, y(value) - 4, text, "halo"),
  ]);
  const curves = figure.series.map(({ values, colour, dashed }) =>
    svg("path", { d: pathThrough(outline(values, scene, x, y)), class: `curve ${colour}${dashed ? " dashed" : ""}` }),
  );
  return {
    parts: [...parts, ...yGrid(y, box), clipped(box, [...marks, ...curves, ...levels])],
    at: (index) => ({
      parts: cursor(index),
      readings: scene.readings ? figure.series.map(({ values }) => quantity(values[index], figure.unit)) : [],
    }),
  };
}

function drawTracks(figure, width, height, scene) {
  const { box, x, marks, cursor, parts } = timeFrame(width, height, scene);
  const bars = [], names = [];
  const namesFit = figure.rows.every(({ name }) => name.length * LETTER_WIDTH < TIME_LEFT - 6);
  figure.rows.forEach(({ name, spans }, row) => {
    const top = box.top + row * TRACK_HEIGHT, baseline = top + 12;
    if (namesFit) {
      parts.push(label(box.left - 6, baseline, name, "end strong"));
    } else {
      names.push(label(box.left + 4, baseline, name, "halo strong"));
    }
    parts.push(line(box.left, top + TRACK_HEIGHT, box.right, top + TRACK_HEIGHT, "grid"));
    for (const [from, to, style, text] of spans) {
      const left = Math.max(x(from), box.left), right = Math.min(x(to), box.right);
      if (right < left) continue;
      // A start lies under its block, so that both can be seen.
      const [down, tall] = style === "start" ? [12, 4] : [2, TRACK_HEIGHT - 3];
      const bar = { x: left, y: top + down, width: Math.max(right - left, 1), height: tall, class: `bar ${style}` };
      bars.push(svg("rect", bar, svg("title", {}, `${name} ${text || style}`)));
      if (text.length * LETTER_WIDTH < right - left - 6) bars.push(label(left + 4, baseline - 1, text, "small"));
    }
  });
  return {
    parts: [...parts, clipped(box, [...bars, ...marks, ...names])],
    at: (index) => ({ parts: cursor(index), readings: [] }),
  };
}
