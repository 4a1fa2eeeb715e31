/** @import { Pen } from "./canvas.js" */
/** @import { Scale } from "./scales.js" */
/** @import { Point, Track } from "./track.js" */
/** @import { Frame, Pair, Rect } from "./types.js" */
import { drawAxisAcross, drawAxisUp, drawBorder, fill, plotArea, prepare, stroke, trace, within } from "./canvas.js";
import { element, find, isPressed, toggle, whenRestyled } from "./dom.js";
import * as marks from "./marks.js";
import { thinned } from "./numbers.js";
import { linear, logFor, scaleFor } from "./scales.js";
import { drawEvaluations } from "./scene.js";

/** The share of the height that the violation takes, below f. */
const VIOLATION_SHARE = 0.36;

/**
 * The corners of a line that keeps each value until the next.
 * @param {Pair[]} pixels @param {number} end Where the last value stops.
 * @returns {Pair[]}
 */
export function staircase(pixels, end) {
  return pixels.flatMap(([x, y], i) => [
    [x, y],
    [pixels[i + 1]?.[0] ?? end, y],
  ]);
}

/** The best value so far against the evaluations. The whole run is drawn once, and a frame veils what is yet to come. */
export class ConvergencePlot {
  #canvas = find("convergence", HTMLCanvasElement);
  #gap = toggle("gap", () => this.refresh());
  /** @type {{image: HTMLCanvasElement, rect: Rect, across: Scale, place: (point: Point) => Pair} | null} */
  #whole = null;
  /** @type {[Track, Frame] | null} */
  #shown = null;

  constructor() {
    whenRestyled(this.#canvas, () => this.refresh());
  }

  /** Has the whole run drawn again at the next frame. */
  forget() {
    this.#whole = null;
  }

  refresh() {
    this.forget();
    if (this.#shown) this.show(...this.#shown);
  }

  /** @param {Track} track @param {Frame} frame */
  show(track, frame) {
    this.#shown = [track, frame];
    if (!this.#canvas.clientWidth || !this.#canvas.clientHeight) return;
    this.#whole ??= this.#drawWhole(track);
    const { image, rect, across, place } = this.#whole;
    const { pen, width, height } = prepare(this.#canvas);
    const evaluations = track.evaluationsAt(frame);
    const now = across.at(evaluations);
    pen.drawImage(image, 0, 0, width, height);
    pen.rect(now, rect.y + 1, rect.x + rect.width - now - 1, rect.height - 2);
    fill(pen, "panel", 0.72);
    trace(pen, [
      [now, rect.y],
      [now, rect.y + rect.height],
    ]);
    stroke(pen, "now", 1.5);
    const best = track.bestAfter(evaluations);
    if (best) marks.best(pen, [[now, place(best)[1]]]);
  }

  /** @param {Track} track */
  #drawWhole(track) {
    const image = element("canvas", {});
    const { pen, width, height } = prepare(image, this.#canvas.clientWidth, this.#canvas.clientHeight);
    const rect = plotArea(width, height);
    const across = linear(0, Math.max(track.evaluations, 1) * 1.02, rect.x, rect.x + rect.width, 1);
    drawAxisAcross(pen, rect, across, "evaluations");

    const violated = track.points.some((point) => point.violation > 0 && !Number.isNaN(point.f));
    const upper = { ...rect, height: violated ? rect.height * (1 - VIOLATION_SHARE) - 5 : rect.height };
    const [gap, answer] = [isPressed(this.#gap), track.records.at(-1)?.f ?? 0];
    /** @param {Point} point */
    const value = (point) => (gap ? Math.abs(point.f - answer) : point.f);
    const up = (gap ? logFor : scaleFor)(track.records.map(value), upper.y + upper.height, upper.y);
    const place = this.#drawSeries(pen, upper, across, up, track, value, gap ? "gap" : "f");
    if (violated) {
      const lower = { ...rect, y: rect.y + rect.height * (1 - VIOLATION_SHARE), height: rect.height * VIOLATION_SHARE };
      const scale = logFor(
        track.points.map((point) => point.violation),
        lower.y + lower.height - 3,
        lower.y,
      );
      this.#drawSeries(pen, lower, across, scale, track, (point) => point.violation, "violation");
    }
    const found = across.at(track.records.at(-1)?.number ?? NaN);
    trace(pen, [
      [found, rect.y],
      [found, rect.y + rect.height],
    ]);
    stroke(pen, "ink", 1, [2, 3]);
    return { image, rect, across, place };
  }

  /**
   * @param {Pen} pen @param {Rect} rect @param {Scale} across @param {Scale} up @param {Track} track
   * @param {(point: Point) => number} value @param {string} title
   */
  #drawSeries(pen, rect, across, up, track, value, title) {
    /** @param {Point} point @returns {Pair} */
    const place = (point) => [across.at(point.number), Number.isNaN(point.f) ? rect.y + 5 : up.at(value(point))];
    drawAxisUp(pen, rect, up, title);
    within(pen, rect, () => {
      pen.globalAlpha = 0.55;
      drawEvaluations(pen, thinned(track.points, track.points.length, 500, 0), place);
      pen.globalAlpha = 1;
      const records = thinned(track.records, track.records.length);
      const steps = staircase(records.map(place), across.at(track.evaluations));
      const infeasible = 2 * records.filter((point) => !point.feasible).length;
      trace(pen, steps.slice(0, infeasible + 1));
      stroke(pen, "action", 2, [4, 3]);
      trace(pen, steps.slice(infeasible));
      stroke(pen, "action", 2.2);
    });
    drawBorder(pen, rect);
    return place;
  }
}
