/** @import { Point, Track } from "./track.js" */
/** @import { Pair, Results, Source } from "./types.js" */
import { showAnswer } from "./answer.js";
import { drawAxisAcross, drawAxisUp, drawBorder, plotArea, prepare, within } from "./canvas.js";
import { byId, element, isPressed, toggle, whenRestyled } from "./dom.js";
import * as marks from "./marks.js";
import { real } from "./numbers.js";
import { linearFor, scaleFor } from "./scales.js";
import { drawEvaluations } from "./scene.js";
import { EvaluationTable } from "./table.js";

/** While a run goes on, its results are fetched no more often than this. */
const REFRESH_MILLISECONDS = 2000;

/** Draws one variable against f. Failures, which have no f, lie along the top. @param {HTMLCanvasElement} canvas @param {string} name @param {Point[]} points @param {number} best */
function drawScatter(canvas, name, points, best) {
  const { pen, width, height } = prepare(canvas);
  const rect = plotArea(width, height);
  const across = linearFor(
    points.map(({ at }) => at[0]),
    rect.x,
    rect.x + rect.width,
  );
  const up = scaleFor(
    points.map(({ f }) => f),
    rect.y + rect.height,
    rect.y + 8,
  );
  /** @param {Point} point @returns {Pair} */
  const place = ({ at, f }) => [across.at(at[0]), Number.isNaN(f) ? rect.y + 5 : up.at(f)];
  drawAxisAcross(pen, rect, across, name);
  drawAxisUp(pen, rect, up, "f");
  within(pen, rect, () => {
    drawEvaluations(pen, points, place, 2.2);
    marks.best(pen, points.filter(({ number }) => number === best).map(place));
  });
  drawBorder(pen, rect);
}

/** What a run found: its explained answer, each variable against f, and its evaluations. */
export class ResultsView {
  #view = byId("results-view");
  #scatters = byId("scatters");
  #nearBest = toggle("near-best", () => this.#drawScatters());
  #table = new EvaluationTable();
  /** @type {{track: Track, results: Results, evaluations: number, running: boolean} | null} */
  #shown = null;
  #nextFetch = 0;

  constructor() {
    whenRestyled(this.#scatters, () => this.#drawScatters());
  }

  /** Brings the view up to date, if it is in sight. @param {Source} source @param {Track} track */
  async update(source, track) {
    const { evaluations, running } = track;
    const shown = this.#shown?.track === track ? this.#shown : null;
    const isFresh =
      shown?.running === running && (shown.evaluations === evaluations || performance.now() < this.#nextFetch);
    if (this.#view.hidden || isFresh) return;
    const asked = performance.now();
    this.#nextFetch = Infinity;
    const results = await source.results();
    this.#nextFetch = performance.now() + Math.max(REFRESH_MILLISECONDS, 3 * (performance.now() - asked));
    this.#shown = { track, results, evaluations, running };
    showAnswer(results, track.run.problem);
    this.#table.show(track.run, results, this.#best());
    const plots = track.run.problem.names
      .slice(0, results.rows[0]?.x.length ?? 0)
      .map((name) =>
        element("div", { className: "plot" }, element("canvas", { role: "img", ariaLabel: `${name} against f` })),
      );
    this.#scatters.replaceChildren(...plots);
    this.#drawScatters();
    this.#view.dataset.evaluations = String(results.evaluations);
  }

  /** The number of the evaluation that is the answer. */
  #best() {
    const { answer, rows } = this.#shown?.results ?? { rows: [] };
    const found = rows.find(({ x, error }) => !error && x.every((value, i) => value === answer?.x?.[i]));
    return found?.number ?? this.#shown?.track.records.at(-1)?.number ?? 0;
  }

  #drawScatters() {
    if (!this.#shown || this.#view.hidden) return;
    const { track, results } = this.#shown;
    const { problem, tolerance } = track.run;
    const sign = problem.maximize ? -1 : 1;
    const values = Float64Array.from(
      results.rows.filter(({ error }) => !error),
      ({ objectives }) => sign * real(objectives[0]),
    ).sort();
    const median = values[values.length >> 1];
    const rows = results.rows.filter(
      ({ objectives }) => !isPressed(this.#nearBest) || sign * real(objectives[0]) <= median,
    );
    const best = this.#best();
    this.#scatters.querySelectorAll("canvas").forEach((canvas, variable) => {
      const points = rows.map(({ number, objectives, violation, x }) => ({
        number,
        f: real(objectives[0]),
        violation: real(violation),
        feasible: real(violation) <= tolerance,
        at: /** @type {Pair} */ ([real(x[variable]), 0]),
      }));
      drawScatter(canvas, problem.names[variable], points, best);
    });
  }
}
