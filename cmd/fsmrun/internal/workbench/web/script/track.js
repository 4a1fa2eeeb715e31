/** @import { Pair, Progress, Result, Run } from "./types.js" */
import { countWhile, list } from "./numbers.js";

/** @typedef {{number: number, f: number, violation: number, feasible: boolean, at: Pair}} Point An evaluation. */
/** @typedef {{number: number, until: number, objectives: number[], x: number[]}} FrontPoint Evaluation "until" dominates it. */

/** What the page keeps of a whole run: its evaluations and its path, seen in two of the variables. */
export class Track {
  /** @type {Point[]} */
  points = [];
  /** @type {Point[]} Those that were the best so far. */
  records = [];
  /** @type {{seq: number, at: Pair}[]} */
  path = [];
  /** @type {{seq: number, at: Pair}[]} A filter's trial points, as f and h. */
  trials = [];
  /** @type {Progress["spans"]} */
  spans = [];
  /** @type {Result | null} */
  result = null;
  /** @type {number[][]} The interval of each variable in which the search took place. */
  ranges = [];
  /** @type {FrontPoint[]} Each point that has ever been on the front of several objectives. */
  front = [];
  /** @type {FrontPoint[]} Those that still are. */
  #undominated = [];
  /** @type {Progress["clock"]} */
  clock = {};
  failures = 0;
  transitions = 0;
  running = false;

  /** @param {Run} run @param {number[]} variables Two; or one, which is then drawn against f. */
  constructor(run, variables) {
    this.run = run;
    this.variables = variables;
  }

  /** @param {Progress} progress */
  add(progress) {
    const known = this.evaluations;
    for (const [number, f, violation, record, across, up = f] of progress.points.map(list)) {
      if (number <= known) continue; // an action's evaluations come again until it has made its transition
      /** @type {Point} */
      const point = { number, f, violation, feasible: violation <= this.run.tolerance, at: [across, up] };
      this.points.push(point);
      if (record) this.records.push(point);
      if (Number.isNaN(f)) this.failures++;
    }
    for (const row of progress.front.map(list)) this.#offer(row);
    this.clock = progress.clock;
    for (const [seq, across, up] of progress.path.map(list)) this.path.push({ seq, at: [across, up] });
    for (const [seq, f, h] of progress.trials.map(list)) this.trials.push({ seq, at: [f, h] });
    this.ranges = progress.ranges ?? this.ranges;
    this.spans = this.spans.concat(progress.spans);
    ({ transitions: this.transitions, running: this.running, result: this.result } = progress);
  }

  /** @param {number[]} row */
  #offer([number, ...values]) {
    const senses = (this.run.problem.objectives ?? []).map(({ maximize }) => (maximize ? -1 : 1));
    const point = {
      number,
      until: Infinity,
      objectives: values.slice(0, senses.length),
      x: values.slice(senses.length),
    };
    /** @type {(a: FrontPoint, b: FrontPoint) => boolean} */
    const isNoWorse = (a, b) => senses.every((sense, i) => sense * a.objectives[i] <= sense * b.objectives[i]);
    if (this.#undominated.some((other) => isNoWorse(other, point))) return;
    for (const other of this.#undominated) if (isNoWorse(point, other)) other.until = number;
    this.#undominated = [...this.#undominated.filter(({ until }) => until === Infinity), point];
    this.front.push(point);
  }

  get evaluations() {
    return this.points.at(-1)?.number ?? 0;
  }

  /**
   * The evaluations to show at a frame. The last one also has those of an action that is unfinished or was cut short.
   * @param {{seq: number, evaluations: number}} frame
   */
  evaluationsAt(frame) {
    return frame.seq >= this.transitions ? this.evaluations : frame.evaluations;
  }

  /** The best point after that many evaluations. @param {number} evaluations @returns {Point | undefined} */
  bestAfter(evaluations) {
    return this.records[countWhile(this.records, (point) => point.number <= evaluations) - 1];
  }

  /** Picks the drawn coordinates of a point. @param {number[]} x @returns {Pair} */
  project(x) {
    return [x[this.variables[0]] ?? NaN, x[this.variables[1]] ?? NaN];
  }
}
