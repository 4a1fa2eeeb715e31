/** @import { Figures, Scene } from "./scene.js" */
/** @import { Box, Frame, Rect, Source } from "./types.js" */
import { Backdrop } from "./backdrop.js";
import { boxAround, boxAt, centreOf, covers, shareOf, sizeOf } from "./boxes.js";
import { drawBorder, fill, label, within } from "./canvas.js";
import { brief } from "./numbers.js";
import { drawScene, sceneOf } from "./scene.js";

/** The close-up appears when what the machine works on takes less than this share of the plot. */
const TOO_SMALL = 0.13;
/** It is set to show that much of its width, and keeps still until the share falls below the second figure. */
const [FILLS, LEAST_FILL] = [0.5, 0.16];
const MARGIN = 8;

/** A magnified inset, in which a simplex or a poll stays readable long after it has shrunk to a dot. */
export class CloseUp {
  /** @type {Box | null} */
  #box = null;

  /** @param {Source} source @param {() => void} redraw */
  constructor(source, redraw) {
    this.backdrop = new Backdrop(source, redraw);
  }

  /** @param {Scene} main @param {Frame} frame @param {Figures} figures */
  draw(main, frame, figures) {
    const { pen, density, track } = main;
    const { x, trial, simplex, poll, population, region } = figures;
    const focus = boxAround([...x, ...trial, ...simplex, ...poll, ...population, ...region]);
    const share = shareOf(focus, main.box);
    if (share > TOO_SMALL || track.variables.length < 2) this.#box = null;
    else if (share > 0) this.#follow(focus, main);
    if (!this.#box || !covers(this.#box, focus)) return;

    const scene = sceneOf(pen, this.#corner(main), this.#box, density, track);
    this.#markRegion(main, this.#box);
    pen.beginPath();
    pen.rect(scene.rect.x - 2, scene.rect.y - 2, scene.rect.width + 4, scene.rect.height + 4);
    fill(pen, "panel");
    within(pen, scene.rect, () => {
      this.backdrop.draw(scene);
      drawScene(scene, frame, figures);
      this.#caption(scene, sizeOf(main.box)[0] / main.rect.width / (sizeOf(scene.box)[0] / scene.rect.width));
    });
    drawBorder(pen, scene.rect, "muted");
  }

  /** @param {Box} focus @param {Scene} main */
  #follow(focus, { box, rect }) {
    const side = Math.min(rect.width, rect.height);
    const square = boxAt([0, 0], [(sizeOf(box)[0] * side) / rect.width, (sizeOf(box)[1] * side) / rect.height]);
    if (this.#box && covers(this.#box, focus) && shareOf(focus, this.#box) > LEAST_FILL) return;
    const factor = shareOf(focus, square) / FILLS;
    this.#box = boxAt(centreOf(focus), [sizeOf(square)[0] * factor, sizeOf(square)[1] * factor]);
  }

  /** The corner that is farthest from the start and from the answer. @param {Scene} main @returns {Rect} */
  #corner({ rect, across, up, track }) {
    const side = Math.min(rect.height * 0.5, rect.width * 0.36);
    const busy = [...track.points.slice(0, 1), ...track.records.slice(-1)].map(({ at }) => [
      across.at(at[0]),
      up.at(at[1]),
    ]);
    const corners = [rect.x + rect.width - side - MARGIN, rect.x + MARGIN].flatMap((x) =>
      [rect.y + rect.height - side - MARGIN, rect.y + MARGIN].map((y) => ({ x, y, width: side, height: side })),
    );
    /** @param {Rect} corner */
    const room = ({ x, y }) => Math.min(...busy.map(([px, py]) => Math.hypot(px - x - side / 2, py - y - side / 2)));
    return corners.reduce((best, corner) => (room(corner) > room(best) ? corner : best));
  }

  /** @param {Scene} main @param {Box} box */
  #markRegion({ pen, rect, across, up }, box) {
    const [x, y] = centreOf(box);
    const side = Math.max(across.at(box.right) - across.at(box.left), 22);
    const around = { x: across.at(x) - side / 2, y: up.at(y) - side / 2, width: side, height: side };
    within(pen, rect, () => drawBorder(pen, around, "muted"));
  }

  /** @param {Scene} scene @param {number} magnification */
  #caption({ pen, rect }, magnification) {
    const text = `close-up × ${brief(magnification, 2)}`;
    pen.beginPath();
    pen.rect(rect.x, rect.y, pen.measureText(text).width + 10, 17);
    fill(pen, "panel", 0.9);
    label(pen, text, [rect.x + 5, rect.y + 9], "left", "ink");
  }
}
