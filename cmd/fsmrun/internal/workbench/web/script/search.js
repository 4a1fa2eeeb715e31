/** @import { Scene } from "./scene.js" */
/** @import { Track } from "./track.js" */
/** @import { Box, Frame, Pair, Run, Source, Vars } from "./types.js" */
import { Backdrop } from "./backdrop.js";
import { boxAt, centreOf, covers, scaled, shareOf, sizeOf, squared } from "./boxes.js";
import { drawAxisAcross, drawAxisUp, drawBorder, plotArea, prepare, rem, within } from "./canvas.js";
import { CloseUp } from "./closeup.js";
import { byId, find, isPressed, toggle, whenRestyled } from "./dom.js";
import { Legend } from "./legend.js";
import { brief, list, real } from "./numbers.js";
import { linearFor } from "./scales.js";
import { drawScene, figuresOf, sceneOf } from "./scene.js";

const ZOOM_STEP = 2;

/** Bounds show that variables have ranges of their own, and most likely units too. @param {Track} track */
function mayShareScale({ run: { problem }, variables }) {
  const bounds = variables.flatMap((variable) => [problem.lower[variable], problem.upper[variable]]);
  return variables.length > 1 && !bounds.some((bound) => Number.isFinite(bound));
}

/** Those of penbar's variables that define its merit. @param {Frame} frame @returns {Vars | undefined} */
function meritOf({ seq, stack: [{ vars }] }) {
  const names = ["weight", "weights", "multipliers", "h_max"];
  return seq > 0 ? Object.fromEntries(Object.entries(vars).filter(([name]) => names.includes(name))) : undefined;
}

/** Says what the contours are. @param {Run} run @param {Vars | undefined} merit */
function noteOn({ contours, problem }, merit) {
  if (!contours) return "evaluated points only";
  const weight = list(merit?.weights)[0] ?? real(merit?.weight);
  const what = Number.isNaN(weight) ? "merit" : `merit at weight ${brief(weight, 3)}`;
  return [...(merit ? [what] : []), ...(problem.names.length > 2 ? ["others at the answer"] : [])].join(", ");
}

/** The plot of the search itself, which can be dragged and zoomed. */
export class SearchPlot {
  #canvas = find("search", HTMLCanvasElement);
  #showsMerit = toggle("merit", () => this.#draw());
  #magnifies = toggle("close-up", () => this.#draw());
  /** @type {{track: Track, backdrop: Backdrop, closeUp: CloseUp, legend: Legend} | null} */
  #parts = null;
  /** @type {Frame | null} */
  #frame = null;
  /** @type {Scene | null} */
  #scene = null;
  /** @type {Box | null} The region of the whole search. */
  #whole = null;
  /** @type {Box | null} The region that the user has moved to. */
  #chosen = null;

  constructor() {
    whenRestyled(this.#canvas, () => {
      this.#parts?.legend.forget();
      this.#draw();
    });
    byId("zoom-in").addEventListener("click", () => this.#zoom(1 / ZOOM_STEP));
    byId("zoom-out").addEventListener("click", () => this.#zoom(ZOOM_STEP));
    byId("zoom-fit").addEventListener("click", () => this.#choose(null));
    this.#canvas.addEventListener("pointerdown", (event) => this.#canvas.setPointerCapture(event.pointerId));
    this.#canvas.addEventListener("pointermove", (event) => this.#drag(event));
    this.#canvas.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
  }

  /** @param {Source} source @param {Track} track */
  open(source, track) {
    const redraw = () => this.#draw();
    this.#parts = {
      track,
      backdrop: new Backdrop(source, redraw),
      closeUp: new CloseUp(source, redraw),
      legend: new Legend(),
    };
    this.#whole = this.#chosen = this.#frame = null;
    this.#showsMerit.hidden =
      !track.run.contours || track.run.charts[0].name !== "penbar" || track.variables.length < 2;
    this.refit();
  }

  /** Takes in new points. While the run goes on, the view moves only when it must. */
  refit() {
    if (!this.#parts) return;
    const { track } = this.#parts;
    const [[left, right] = [0, 1], up] = track.ranges;
    const values = up ? [] : track.points.filter(({ at }) => at[0] >= left && at[0] <= right).map(({ f }) => f);
    const [bottom, top] = up ?? [0, 1].map(linearFor(values, 0, 1, 0.15).valueAt);
    const whole = scaled({ left, right, bottom, top }, 1);
    const fits = this.#whole && covers(this.#whole, scaled(whole, 0.85)) && shareOf(whole, this.#whole) > 0.4;
    if (!track.running || !fits) this.#whole = whole;
  }

  /** @param {Frame} frame */
  show(frame) {
    this.#frame = frame;
    this.#draw();
  }

  #draw() {
    if (!this.#parts || !this.#frame || !this.#whole || !this.#canvas.clientWidth) return;
    const [{ track, backdrop, closeUp, legend }, frame] = [this.#parts, this.#frame];
    const figures = figuresOf(track, frame);
    legend.update(track, figures);
    const { pen, width, height, density } = prepare(this.#canvas);
    const rect = plotArea(width, height);
    const box = this.#chosen ?? (mayShareScale(track) ? squared(this.#whole, rect) : this.#whole);
    const merit = !this.#showsMerit.hidden && isPressed(this.#showsMerit) ? meritOf(frame) : undefined;
    const scene = { ...sceneOf(pen, rect, box, density, track), merit };
    const [across, up = "f"] = track.variables.map((variable) => track.run.problem.names[variable]);
    drawAxisAcross(pen, rect, scene.across, across);
    drawAxisUp(pen, rect, scene.up, up);
    within(pen, rect, () => {
      backdrop.draw(scene);
      drawScene(scene, frame, figures);
    });
    drawBorder(pen, rect);
    if (isPressed(this.#magnifies)) closeUp.draw(scene, frame, figures);
    this.#scene = scene;
    const note = byId("search-note");
    note.textContent = note.title = noteOn(track.run, backdrop.merit);
    this.#canvas.ariaBusy = String(backdrop.busy || closeUp.backdrop.busy);
  }

  /** @param {Box | null} box */
  #choose(box) {
    this.#chosen = box;
    this.#draw();
  }

  /** @param {number} factor @param {Pair} [about] By default, the best point. */
  #zoom(factor, about) {
    if (!this.#scene || !this.#frame) return;
    const { box, track } = this.#scene;
    this.#choose(scaled(box, factor, about ?? track.bestAfter(track.evaluationsAt(this.#frame))?.at));
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    if (!this.#scene) return;
    event.preventDefault();
    const [{ across, up }, unit] = [this.#scene, rem() / 14];
    const turn = Math.max(-1, Math.min(event.deltaY / (event.deltaMode ? 10 : 300), 1));
    this.#zoom(ZOOM_STEP ** turn, [across.valueAt(event.offsetX / unit), up.valueAt(event.offsetY / unit)]);
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    if (!this.#scene || !this.#canvas.hasPointerCapture(event.pointerId)) return;
    const [{ box, rect }, unit] = [this.#scene, rem() / 14];
    const [[x, y], size] = [centreOf(box), sizeOf(box)];
    const [dx, dy] = [event.movementX / unit / rect.width, event.movementY / unit / rect.height];
    if (dx || dy) this.#choose(boxAt([x - dx * size[0], y + dy * size[1]], size));
  }
}
