/** @import { Pen } from "./canvas.js" */
/** @import { Track } from "./track.js" */
/** @import { Frame, Pair, Rect } from "./types.js" */
import {
  drawAxisAcross,
  drawAxisUp,
  drawBorder,
  fill,
  hatch,
  label,
  plotArea,
  prepare,
  stroke,
  trace,
  within,
} from "./canvas.js";
import { staircase } from "./convergence.js";
import { byId, find, whenRestyled } from "./dom.js";
import * as marks from "./marks.js";
import { countWhile, real, thinned } from "./numbers.js";
import { linearFor } from "./scales.js";
import { filterOf } from "./scene.js";

/** Shades what the entries dominate. @param {Pen} pen @param {Rect} rect @param {Pair[]} entries @param {number} far The side of worse f. */
function drawForbidden(pen, rect, entries, far) {
  if (entries.length === 0) return;
  /** @type {Pair[]} */
  const border = [[entries[0][0], rect.y - 2], ...staircase(entries, far)];
  trace(pen, [...border, [far, rect.y - 2]]);
  fill(pen, "action", 0.12);
  hatch(pen, rect, "action");
  trace(pen, border);
  stroke(pen, "action", 1.8);
}

/** Marks the violation above which every point is refused. @param {Pen} pen @param {Rect} rect @param {number} y */
function drawCeiling(pen, rect, y) {
  pen.beginPath();
  pen.rect(rect.x - 2, rect.y - 2, rect.width + 4, y - rect.y + 2);
  fill(pen, "muted", 0.1);
  stroke(pen, "muted", 1.2, [5, 3]);
  label(pen, "h_max", [rect.x + 4, Math.max(y - 7, rect.y + 7)], "left", "ink");
}

/** A filter in the plane of f and h: its entries, the region that they forbid, and the points offered to it. */
export class FrontPlot {
  #canvas = find("front", HTMLCanvasElement);
  /** @type {[Track, Frame] | null} */
  #shown = null;

  constructor() {
    whenRestyled(this.#canvas, () => this.#shown && this.show(...this.#shown));
  }

  /** @param {Track} track @param {Frame} frame */
  show(track, frame) {
    this.#shown = [track, frame];
    const rows = filterOf(frame);
    byId("front-panel").hidden = track.trials.length + rows.length === 0;
    if (!this.#canvas.clientWidth) return;
    byId("front-note").textContent = `■ ${rows.length} kept  • tried  ▨ forbidden`;

    const { pen, width, height } = prepare(this.#canvas);
    const rect = plotArea(width, height);
    const [right, bottom] = [rect.x + rect.width, rect.y + rect.height];
    const tried = thinned(
      track.trials,
      countWhile(track.trials, ({ seq }) => seq <= frame.seq),
      500,
    ).map(({ at }) => at);
    const framed = [...rows, ...tried.slice(-1), ...(rows.length < 3 ? tried : [])];
    const across = linearFor(
      framed.map(([f]) => f),
      rect.x,
      right,
      0.15,
    );
    const up = linearFor([0, ...framed.map(([, h]) => h)], bottom, rect.y, 0.12);
    /** An infinite h is drawn at the top. @param {number[]} point @returns {Pair} */
    const place = ([f, h]) => [across.at(f), h === Infinity ? rect.y + 4 : up.at(h)];
    drawAxisAcross(pen, rect, across, "f");
    drawAxisUp(pen, rect, up, "h");

    const worse = track.run.problem.maximize ? -1 : 1;
    const entries = rows.toSorted(([a], [b]) => worse * (a - b)).map(place);
    const ceiling = up.at(real(frame.stack.findLast((level) => level.vars.filter)?.vars.h_max));
    within(pen, rect, () => {
      drawForbidden(pen, rect, entries, worse > 0 ? right + 2 : rect.x - 2);
      if (ceiling > rect.y) drawCeiling(pen, rect, ceiling);
      marks.evaluated(pen, tried.map(place));
      marks.entry(pen, entries);
      marks.trial(pen, tried.slice(-1).map(place));
    });
    drawBorder(pen, rect);
  }
}
