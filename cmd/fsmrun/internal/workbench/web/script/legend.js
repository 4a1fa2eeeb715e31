/** @import { Pen } from "./canvas.js" */
/** @import { Figures } from "./scene.js" */
/** @import { Track } from "./track.js" */
import { hatch, prepare, rem, stroke, trace } from "./canvas.js";
import { byId, element } from "./dom.js";
import * as marks from "./marks.js";

/** @param {marks.Mark} mark @returns {(pen: Pen) => void} */
const single = (mark) => (pen) => mark(pen, [[9, 8]]);

/** @type {Record<string, (pen: Pen) => void>} */
const SAMPLES = {
  start: single(marks.start),
  best: single(marks.best),
  path: (pen) =>
    marks.path(pen, [
      [1, 12],
      [7, 5],
      [11, 10],
      [17, 4],
    ]),
  evaluated: single(marks.evaluated),
  violating: single(marks.infeasible),
  failed: single(marks.failed),
  simplex: (pen) =>
    marks.simplex(pen, [
      [3, 13],
      [8, 3],
      [15, 11],
    ]),
  centroid: single(marks.centroid),
  population: single(marks.current),
  trial: single(marks.trial),
  poll: single(marks.poll),
  region: (pen) =>
    marks.region(
      pen,
      Array.from({ length: 25 }, (_, i) => [9 + 7 * Math.cos(i / 3.8), 8 + 6 * Math.sin(i / 3.8)]),
    ),
  filter: single(marks.entry),
  infeasible(pen) {
    pen.rect(1, 2, 16, 12);
    stroke(pen, "muted");
    hatch(pen, { x: 1, y: 2, width: 16, height: 12 }, "ink");
  },
  equality(pen) {
    trace(pen, [
      [1, 12],
      [17, 4],
    ]);
    stroke(pen, "good", 2.4);
  },
};

/** Explains the marks that the search has shown so far. It only grows, so that the plot above it keeps still. */
export class Legend {
  /** @type {Set<string>} */
  #names = new Set();
  #shown = "";
  #checked = 0;

  /** @param {Track} track @param {Figures} figures */
  update(track, figures) {
    const { problem, contours } = track.run;
    const fresh = track.points.slice(this.#checked);
    this.#checked = track.points.length;
    const present = {
      start: true,
      best: true,
      evaluated: true,
      path: track.path.length > 1 && track.variables.length > 1,
      violating: fresh.some((point) => !point.feasible && !Number.isNaN(point.f)),
      failed: fresh.some((point) => Number.isNaN(point.f)),
      infeasible: contours && problem.inequalities > 0,
      equality: contours && problem.equalities > 0 && track.variables.length > 1,
      ...Object.fromEntries(Object.entries(figures).map(([name, points]) => [name, points.length > 0])),
    };
    for (const [name, is] of Object.entries(present)) if (is) this.#names.add(name);
    const names = Object.keys(SAMPLES).filter((name) => this.#names.has(name));
    if (names.join() !== this.#shown) this.#show(names);
  }

  /** Has the samples drawn again, in new colours. */
  forget() {
    this.#shown = "";
  }

  /** @param {string[]} names */
  #show(names) {
    this.#shown = names.join();
    const items = names.map((name) => {
      const canvas = element("canvas", {});
      SAMPLES[name](prepare(canvas, (18 / 14) * rem(), (16 / 14) * rem()).pen);
      return element("span", {}, canvas, name);
    });
    byId("legend").replaceChildren(...items);
  }
}
