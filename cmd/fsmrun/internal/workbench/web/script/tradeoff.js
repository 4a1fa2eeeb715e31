/** @import { FrontPoint, Track } from "./track.js" */
/** @import { Frame, Pair } from "./types.js" */
import { drawAxisAcross, drawAxisUp, drawBorder, plotArea, prepare, rem, within } from "./canvas.js";
import { byId, element, find, whenRestyled } from "./dom.js";
import * as marks from "./marks.js";
import { brief, grouped } from "./numbers.js";
import { linearFor } from "./scales.js";
import { labelled } from "./table.js";

/** The front of several objectives as it stood at one frame. A click on a point shows its variables. */
export class TradeOffPlot {
  #canvas = find("trade-off", HTMLCanvasElement);
  #axes = [find("objective-across", HTMLSelectElement), find("objective-up", HTMLSelectElement)];
  /** @type {[Track, Frame] | null} */
  #shown = null;
  /** @type {{point: FrontPoint, pixel: Pair}[]} */
  #drawn = [];
  /** @type {FrontPoint | undefined} */
  #picked;

  constructor() {
    whenRestyled(this.#canvas, () => this.#draw());
    for (const menu of this.#axes) menu.addEventListener("change", () => this.#draw());
    this.#canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      const unit = rem() / 14;
      const distance = (/** @type {{pixel: Pair}} */ { pixel }) =>
        Math.hypot(pixel[0] - offsetX / unit, pixel[1] - offsetY / unit);
      this.#pick(this.#drawn.toSorted((a, b) => distance(a) - distance(b))[0]?.point);
    });
    this.#canvas.addEventListener("keydown", (event) => {
      const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (!by) return;
      event.preventDefault();
      const points = this.#drawn.toSorted((a, b) => a.pixel[1] - b.pixel[1]).map(({ point }) => point);
      this.#pick(points.at(((this.#picked ? points.indexOf(this.#picked) : 0) + by) % points.length));
    });
  }

  /** @param {Track} track */
  open(track) {
    const objectives = track.run.problem.objectives ?? [];
    byId("trade-off-panel").hidden = objectives.length === 0;
    byId("convergence-panel").hidden = objectives.length > 0;
    byId("trade-off-axes").hidden = objectives.length <= 2;
    this.#axes.forEach((menu, axis) => {
      menu.replaceChildren(...objectives.map(({ name }, i) => element("option", { selected: i === axis }, name)));
    });
    this.#shown = null;
    this.#pick(undefined);
  }

  /** @param {Track} track @param {Frame} frame */
  show(track, frame) {
    this.#shown = [track, frame];
    this.#draw();
  }

  /** @param {FrontPoint | undefined} point */
  #pick(point) {
    this.#picked = point;
    const problem = this.#shown?.[0].run.problem;
    const footer = byId("trade-off-point");
    footer.textContent = "Click a point to see its variables.";
    if (!point || !problem) return;
    const values = point.x
      .map((value, i) => labelled(problem, i, value))
      .map((value, i) => `${problem.names[i]} = ${typeof value === "string" ? value : brief(value)}`);
    footer.textContent = `Evaluation ${point.number} gave (${point.objectives.map((value) => brief(value)).join(", ")}) at ${values.join(", ")}`;
    this.#draw();
  }

  #draw() {
    if (!this.#shown || !this.#canvas.clientWidth) return;
    const [track, frame] = this.#shown;
    const made = track.evaluationsAt(frame);
    const known = track.front.filter(({ number }) => number <= made);
    const present = known.filter(({ until }) => until > made);
    const final = track.front.filter(({ until }) => until === Infinity);
    const [first, second] = this.#axes.map((menu) => menu.selectedIndex);
    const { pen, width, height } = prepare(this.#canvas);
    const rect = plotArea(width, height);
    const along = (/** @type {number} */ objective) =>
      [...present, ...final].map(({ objectives }) => objectives[objective]);
    const across = linearFor(along(first), rect.x, rect.x + rect.width);
    const up = linearFor(along(second), rect.y + rect.height, rect.y);
    /** @param {FrontPoint} point @returns {Pair} */
    const place = ({ objectives }) => [across.at(objectives[first]), up.at(objectives[second])];
    drawAxisAcross(pen, rect, across, this.#axes[0].value);
    drawAxisUp(pen, rect, up, this.#axes[1].value);
    this.#drawn = present.map((point) => ({ point, pixel: place(point) }));
    within(pen, rect, () => {
      marks.evaluated(pen, known.filter(({ until }) => until <= made).map(place));
      marks.entry(pen, present.map(place));
      marks.current(pen, present.slice(-1).map(place));
      marks.trial(pen, present.filter((point) => point === this.#picked).map(place));
    });
    drawBorder(pen, rect);
    byId("trade-off-note").textContent = `■ ${grouped(present.length)} on the front  ● newest  · since beaten`;
  }
}
