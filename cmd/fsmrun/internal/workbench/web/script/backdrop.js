/** @import { Scene } from "./scene.js" */
/** @import { Box, Field, Pair, Source } from "./types.js" */
import { stroke, trace } from "./canvas.js";
import { paintField, veil } from "./contours.js";
import { complain } from "./dom.js";
import { list } from "./numbers.js";
import { colour } from "./theme.js";

/** While the view keeps changing, the old picture is stretched and no new one is asked for. */
const SETTLE_MILLISECONDS = 70;
const PIXELS_PER_CELL = 3;
const MOST_CELLS = 300;

/** What lies behind the points of a search: the objective, the constraints and the bounds. */
export class Backdrop {
  /** @type {{field: Field, box: Box, image: HTMLCanvasElement | null} | null} */
  #painted = null;
  #wanted = "";
  #timer = 0;
  /** Whether a better picture is on its way. */
  busy = false;

  /** @param {Source} source @param {() => void} redraw */
  constructor(source, redraw) {
    this.source = source;
    this.redraw = redraw;
  }

  /** @param {Scene} scene */
  draw(scene) {
    if (this.source.run.contours) this.#request(scene);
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

  /** @param {Scene} scene */
  #request({ box, rect, density, track }) {
    // With more than two variables the picture is a slice through the answer, which moves until the run ends.
    const wanted = JSON.stringify([box, rect.width, rect.height, density, colour("low"), track.running]);
    if (wanted === this.#wanted) return;
    this.#wanted = wanted;
    this.busy = true;
    clearTimeout(this.#timer);
    const paint = async () => {
      const cell = Math.max(PIXELS_PER_CELL, Math.max(rect.width, rect.height) / MOST_CELLS);
      const [columns, rows] = [rect.width, rect.height].map((size) => Math.ceil(size / cell) + 1);
      const field = await this.source.field(track.variables, box, columns, rows);
      if (wanted !== this.#wanted) return;
      const image = field && field.rows > 1 ? paintField(field, box, rect.width, rect.height, density) : null;
      this.#painted = field && { field, box, image };
      this.busy = false;
      this.redraw();
    };
    this.#timer = setTimeout(() => paint().catch(complain), SETTLE_MILLISECONDS);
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
