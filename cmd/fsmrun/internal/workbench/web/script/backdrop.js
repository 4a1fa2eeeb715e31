/** @import { Scene } from "./scene.js" */
/** @import { Box, Field, Pair, Source } from "./types.js" */
import { penOf, stroke, trace } from "./canvas.js";
import { paintField, veil } from "./contours.js";
import { complain, element } from "./dom.js";
import { list } from "./numbers.js";
import { colour } from "./theme.js";

/** While the view keeps changing, the old picture is stretched and no new one is asked for. */
const SETTLE_MILLISECONDS = 150;
const PIXELS_PER_CELL = 3;
const MOST_CELLS = 300;

/** What lies behind the points of a search: the objective, the constraints and the bounds. */
export class Backdrop {
  /** @type {{field: Field, box: Box, image: HTMLCanvasElement | null} | null} */
  #painted = null;
  /** @type {HTMLCanvasElement | null} */
  #copy = null;
  #view = "";
  #timer = 0;
  /** Whether a better picture is on its way. */
  busy = false;

  /** @param {Source} source @param {() => void} redraw */
  constructor(source, redraw) {
    this.source = source;
    this.redraw = redraw;
  }

  /** The variables that define the merit that is drawn, unless it is the objective. */
  get merit() {
    return this.#painted?.field.merit;
  }

  /** While the view keeps still, the backdrop is copied and not drawn again. @param {Scene} scene */
  draw(scene) {
    const { pen, box, rect, density, track } = scene;
    // With more than two variables the picture is a slice through the answer, which moves until the run ends.
    const view = JSON.stringify([box, rect, density, colour("low"), track.running, scene.merit]);
    if (view !== this.#view) {
      [this.#view, this.#copy] = [view, null];
      if (this.source.run.contours) this.#request(scene, view);
      this.#drawAfresh(scene);
      return;
    }
    if (!this.#copy) {
      this.#copy = element("canvas", { width: pen.canvas.width, height: pen.canvas.height });
      const copier = penOf(this.#copy);
      copier.setTransform(pen.getTransform());
      this.#drawAfresh({ ...scene, pen: copier });
    }
    pen.save();
    pen.resetTransform();
    pen.drawImage(this.#copy, 0, 0);
    pen.restore();
  }

  /** @param {Scene} scene */
  #drawAfresh(scene) {
    const { pen, across, up } = scene;
    if (this.#painted?.image) {
      const { box, image } = this.#painted;
      const [x, y] = [across.at(box.left), up.at(box.top)];
      pen.drawImage(image, x, y, across.at(box.right) - x, up.at(box.bottom) - y);
    } else if (this.#painted) {
      this.#drawCurve(scene, this.#painted.field);
    }
    this.#drawBounds(scene);
  }

  /** @param {Scene} scene @param {string} view */
  #request({ box, rect, density, track, merit }, view) {
    this.busy = true;
    clearTimeout(this.#timer);
    const paint = async () => {
      const cell = Math.max(PIXELS_PER_CELL, Math.max(rect.width, rect.height) / MOST_CELLS);
      const [columns, rows] = [rect.width, rect.height].map((size) => Math.ceil(size / cell) + 1);
      const field = await this.source.field(track.variables, box, columns, rows, merit);
      if (view !== this.#view) return;
      const image = field && field.rows > 1 ? paintField(field, box, rect.width, rect.height, density) : null;
      this.#painted = field && { field, box, image };
      this.#copy = null;
      this.busy = false;
      this.redraw();
    };
    this.#timer = setTimeout(() => paint().catch(complain), this.#painted ? SETTLE_MILLISECONDS : 0);
  }

  /** Draws the objective of one variable. @param {Scene} scene @param {Field} field */
  #drawCurve({ pen, across, up, rect, track }, { box, columns, f, best, inequality }) {
    const [left, step] = [across.at(box.left), (across.at(box.right) - across.at(box.left)) / (columns - 1)];
    const outside = new Path2D();
    inequality?.forEach((value, i) => {
      if (value === null || value > 0) outside.rect(left + (i - 0.5) * step, rect.y, step, rect.height);
    });
    veil(pen, outside, rect.x + rect.width, rect.y + rect.height);
    const sign = track.run.problem.maximize ? -1 : 1;
    pen.beginPath();
    f.forEach((value, i) => {
      if (value !== null) pen[f[i - 1] === null ? "moveTo" : "lineTo"](left + i * step, up.at(best + sign * value));
    });
    stroke(pen, "contour", 2);
  }

  /** @param {Scene} scene */
  #drawBounds({ pen, across, up, rect, track }) {
    const [lower, upper] = [track.run.problem.lower, track.run.problem.upper].map((bound) =>
      track.project(list(bound)),
    );
    /** @type {(value: number, otherwise: number) => number} */
    const or = (value, otherwise) => (Number.isNaN(value) ? otherwise : value);
    const [left, right] = [across.at(or(lower[0], -Infinity)), across.at(or(upper[0], Infinity))];
    const [bottom, top] = [up.at(or(lower[1], -Infinity)), up.at(or(upper[1], Infinity))];
    if (left < rect.x && right > rect.x + rect.width && top < rect.y && bottom > rect.y + rect.height) return;
    const outside = new Path2D();
    outside.rect(rect.x, rect.y, rect.width, rect.height);
    outside.rect(left, bottom, right - left, top - bottom); // wound the other way, which makes it a hole
    veil(pen, outside, rect.x + rect.width, rect.y + rect.height);
    /** @type {Pair[]} */
    const corners = [
      [left, top],
      [right, top],
      [right, bottom],
      [left, bottom],
      [left, top],
    ];
    trace(pen, corners);
    stroke(pen, "muted", 1.5);
  }
}
