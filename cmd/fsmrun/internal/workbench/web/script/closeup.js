/** @import { Figures, Scene } from "./scene.js" */
/** @import { Box, Frame, Rect, Source } from "./types.js" */
import { Backdrop } from "./backdrop.js";
import { boxAround, boxAt, centreOf, clearestOf, covers, scaled, shareOf, sizeOf } from "./boxes.js";
import { drawBorder, fill, label, within } from "./canvas.js";
import { brief, thinned } from "./numbers.js";
import { drawScene, sceneOf } from "./scene.js";

/** The close-up appears once it would magnify by this much. */
const WORTHWHILE = 2.5;
/** It is set to show that much of its width, and keeps still until the share falls below the second figure. */
const [FILLS, LEAST_FILL] = [0.55, 0.18];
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
    const side = Math.min(main.rect.height * 0.48, main.rect.width * 0.32);
    const [width, height] = sizeOf(main.box);
    const unmagnified = boxAt([0, 0], [(width * side) / main.rect.width, (height * side) / main.rect.height]);
    const magnification = FILLS / shareOf(focus, unmagnified);
    if (!(magnification >= WORTHWHILE) || track.variables.length < 2) this.#box = null;
    else if (magnification < Infinity) this.#follow(focus, scaled(unmagnified, 1 / magnification));
    if (!this.#box || !covers(this.#box, focus)) return;

    const scene = { ...sceneOf(pen, this.#corner(main, side), this.#box, density, track), merit: main.merit };
    this.#markRegion(main, this.#box);
    pen.beginPath();
    pen.rect(scene.rect.x - 2, scene.rect.y - 2, scene.rect.width + 4, scene.rect.height + 4);
    fill(pen, "panel");
    within(pen, scene.rect, () => {
      this.backdrop.draw(scene);
      drawScene(scene, frame, figures);
      this.#caption(scene, 1 / shareOf(scene.box, unmagnified));
    });
    drawBorder(pen, scene.rect, "muted");
  }

  /** @param {Box} focus @param {Box} fitting A view of the right size for it. */
  #follow(focus, fitting) {
    if (this.#box && covers(this.#box, focus) && shareOf(focus, this.#box) > LEAST_FILL) return;
    this.#box = boxAt(centreOf(focus), sizeOf(fitting));
  }

  /** The corner that is farthest from the whole search. @param {Scene} main @param {number} side @returns {Rect} */
  #corner({ rect, across, up, track }, side) {
    const busy = [
      ...thinned(track.path, track.path.length, 200, 1),
      ...thinned(track.records, track.records.length, 200, 1),
      ...track.records.slice(-1),
    ];
    const corners = [rect.x + rect.width - side - MARGIN, rect.x + MARGIN].flatMap((x) =>
      [rect.y + rect.height - side - MARGIN, rect.y + MARGIN].map((y) => ({ x, y, width: side, height: side })),
    );
    return clearestOf(
      corners,
      busy.map(({ at }) => [across.at(at[0]), up.at(at[1])]),
    );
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
