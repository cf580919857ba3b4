
// A scene: figures that share one time axis, one zoom and one cursor.

const PAINTERS = { trend: drawTrend, tracks: drawTracks, plane: drawPlane, phasors: drawPhasors, sector: drawSector };
const LEAST_SAMPLES_IN_VIEW = 8;

class Panel {
  constructor(figure) {
    this.caption = html("figcaption");
    this.still = svg("g");
    this.moving = svg("g");
    this.canvas = svg("svg", { role: "img" }, this.still, this.moving);
    this.legend = html("ul", { class: "legend" });
    this.note = html("p", { class: "note" });
    this.element = html("figure", { class: figure.kind }, this.caption, this.legend, this.canvas, this.note);
  }

  draw(figure, scene) {
    const title = [figure.title, figure.unit].filter(Boolean).join(", ");
    this.caption.textContent = title;
    this.canvas.setAttribute("aria-label", title);
    this.note.textContent = figure.note ?? "";
    if (figure.rows) this.canvas.style.height = `${figure.rows.length * TRACK_HEIGHT + TIME_BOTTOM + 4}px`;
    this.readings = figure.series.map(() => html("span"));
    this.legend.replaceChildren(
      ...figure.series.flatMap(({ name, colour, dashed, style }, n) =>
        style === "region" || style === "bars" ? [] : html("li", {}, html("i", { class: `${colour}${dashed ? " dashed" : ""}` }), name, this.readings[n]),
      ),
    );
    const { width, height } = this.canvas.getBoundingClientRect();
    this.drawing = width > 100 ? PAINTERS[figure.kind](figure, width, height, scene) : null;
    this.still.replaceChildren(...(this.drawing?.parts ?? []));
  }

  point(index) {
    const { parts, readings } = this.drawing?.at(index) ?? { parts: [], readings: [] };
    this.moving.replaceChildren(...parts);
    this.readings.forEach((span, n) => (span.textContent = readings[n] ?? ""));
  }
}

class Scene {
  // `root` holds an element with `data-group` for each group of figures, and perhaps the zoom controls.
  constructor(root, { interactive = true, readings = true } = {}) {
    Object.assign(this, { root, interactive, readings, panels: new Map() });
    this.slider = root.querySelector("[data-cursor]");
    this.slider?.addEventListener("input", () => this.pin(+this.slider.value));
    for (const button of root.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.zoom(button.dataset.zoom));
    }
    let width;
    new ResizeObserver(() => {
      if (width !== (width = root.clientWidth)) requestAnimationFrame(() => this.draw());
    }).observe(root);
  }

  show({ groups, times, cursor, focus, marks }) {
    Object.assign(this, { times, focus, marks, figures: new Map() });
    for (const [name, figures] of Object.entries(groups)) {
      const elements = figures.map((figure, n) => {
        const key = `${name} ${n} ${figure.kind}`;
        if (!this.panels.has(key)) this.panels.set(key, this.newPanel(figure));
        this.figures.set(this.panels.get(key), figure);
        return this.panels.get(key).element;
      });
      const holder = this.root.querySelector(`[data-group="${name}"]`);
      const same = elements.length === holder.children.length && elements.every((e, n) => e === holder.children[n]);
      if (!same) holder.replaceChildren(...elements);
    }
    this.pinned = this.indexAt(cursor ?? Infinity);
    this.zoom("focus");
  }

  newPanel(figure) {
    const panel = new Panel(figure);
    if (this.interactive && (figure.kind === "trend" || figure.kind === "tracks")) this.followPointer(panel);
    return panel;
  }

  // Moving shows a moment, a click keeps it, a drag zooms, and a double click shows everything.
  followPointer({ canvas }) {
    const band = svg("rect", { class: "band", height: "100%" });
    const offset = (event) => event.clientX - canvas.getBoundingClientRect().left;
    const timeAt = (x) => {
      const share = clamp((x - TIME_LEFT) / (canvas.clientWidth - TIME_LEFT - TIME_RIGHT), 0, 1);
      return this.view[0] + share * (this.view[1] - this.view[0]);
    };
    let from = null;
    const release = () => {
      from = null;
      band.remove();
    };
    canvas.classList.add("zoomable");
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      from = offset(event);
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => {
      const x = offset(event);
      this.point(this.indexAt(timeAt(x)));
      if (from !== null) canvas.append(fill(band, { x: Math.min(from, x), width: Math.abs(x - from) }, []));
    });
    canvas.addEventListener("pointerup", (event) => {
      if (from === null) return;
      const x = offset(event);
      if (Math.abs(x - from) > 8) this.setView(timeAt(Math.min(from, x)), timeAt(Math.max(from, x)));
      else this.pin(this.indexAt(timeAt(x)));
      release();
    });
    canvas.addEventListener("pointercancel", release);
    canvas.addEventListener("pointerleave", () => this.point(this.pinned));
    canvas.addEventListener("dblclick", () => this.zoom("all"));
  }

  // The first sample at or after a time.
  indexAt(time) {
    let low = 0, high = Math.max(this.times.length - 1, 0);
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  zoom(how) {
    if (how === "in" || how === "out") {
      const centre = this.times[this.pinned];
      this.setView(...this.view.map((edge) => centre + (edge - centre) * (how === "in" ? 0.5 : 2)));
    } else {
      this.setView(...((how === "focus" && this.focus) || [-Infinity, Infinity]));
    }
  }

  setView(from, to) {
    const first = Math.max(this.indexAt(from) - 1, 0), last = this.indexAt(to);
    if (last - first < Math.min(LEAST_SAMPLES_IN_VIEW, this.times.length - 1)) {
      return this.setView(this.times[first - 4] ?? -Infinity, this.times[last + 4] ?? Infinity);
    }
    this.span = [first, last];
    this.view = [this.times[first], this.times[last]];
    this.pinned = clamp(this.pinned, first, last);
    this.draw();
  }

  draw() {
    if (!this.span) return;
    for (const [panel, figure] of this.figures) panel.draw(figure, this);
    if (this.slider) [this.slider.min, this.slider.max] = this.span;
    this.point(this.pinned);
  }

  pin(index) {
    this.pinned = index;
    this.point(index);
  }

  point(index) {
    for (const panel of this.figures.keys()) panel.point(index);
    if (!this.slider) return;
    this.slider.value = index;
    const time = this.times[index];
    const offsets = Object.entries(this.marks).map(
      ([name, at]) => `${name} ${time < at ? "−" : "+"}${Math.abs(1000 * (time - at)).toFixed(1)} ms`,
    );
    this.root.querySelector("[data-time]").textContent = [`${time.toFixed(4)} s`, ...offsets].join(" · ");
  }
}

for (const data of document.querySelectorAll("script[data-scene]")) {
  new Scene(data.parentElement).show(JSON.parse(data.textContent, unpack));
}
