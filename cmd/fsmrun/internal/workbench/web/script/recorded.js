/** @import { Box, Field, Frame, Level, Move, Progress, Results, Run, Source, Vars } from "./types.js" */
import { covers, scaled, shareOf } from "./boxes.js";
import { lastName } from "./flowchart.js";
import { clamp, countWhile } from "./numbers.js";

/**
 * @typedef {object} Recording What a report holds.
 * @property {Run} run
 * @property {number} drawable
 * @property {Progress} progress With the coordinates of all drawable variables.
 * @property {Field[]} fields
 * @property {Results} results
 * @property {Level[]} levels Those of outer machines, which many frames share.
 * @property {(Frame & {outer: number[]})[]} frames Their stacks hold the innermost level only.
 */

/** Contours are not drawn from fewer cells than this across the view. */
const LEAST_CELLS = 5;

/** A run that is read from the report itself. @implements {Source} */
export class RecordedRun {
  /** @param {Recording} recording */
  constructor(recording) {
    this.recording = recording;
    this.run = recording.run;
    this.drawable = recording.drawable;
  }

  /** @param {string} base64 Gzipped JSON. */
  static async unpack(base64) {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new RecordedRun(await new Response(stream).json());
  }

  /** @param {number[]} variables */
  async progress(variables) {
    const { progress } = this.recording;
    /** @type {(rows: Progress["points"], lead: number) => Progress["points"]} */
    const project = (rows, lead) =>
      rows.map((row) => [...row.slice(0, lead), ...variables.map((variable) => row[lead + variable])]);
    const ranges = progress.ranges && variables.map((variable) => progress.ranges?.[variable] ?? []);
    return { ...progress, ranges, points: project(progress.points, 4), path: project(progress.path, 1) };
  }

  async results() {
    return this.recording.results;
  }

  /** @param {Move} move @returns {Promise<Frame>} */
  async move(move) {
    const { frames, levels } = this.recording;
    const from = this.#indexOf(move.from);
    const goal = this.#goal(move);
    const heeds = move.command !== "goto" && move.command !== "back";
    /** @param {number} index */
    const breaksAt = (index) => heeds && index !== from && this.#hits(frames[index], move.breakpoints);
    let index = heeds ? from : goal;
    while (index !== goal && !breaksAt(index)) index += Math.sign(goal - from);
    const frame = frames[index];
    return { ...frame, stack: [...frame.outer.map((i) => levels[i]), ...frame.stack], breakpoint: breaksAt(index) };
  }

  /**
   * No transition leads to the first state of a nested machine, so a frame that is about to enter one hits that too.
   * @param {Frame} frame @param {Move["breakpoints"]} breakpoints
   */
  #hits({ stack: [{ machine, state }] }, breakpoints) {
    /** @param {string | undefined} wanted */
    const chartOf = (wanted) => this.run.charts.find(({ name }) => name === wanted);
    const inner = chartOf(chartOf(lastName(machine))?.states.find(({ name }) => name === state)?.runs);
    const places = [
      [lastName(machine), state],
      [inner?.name, inner?.initial],
    ];
    return breakpoints.some((wanted) => places.some(([name, at]) => name === wanted.machine && at === wanted.state));
  }

  /** The last frame that was kept at or before a transition. @param {number} seq */
  #indexOf(seq) {
    return Math.max(countWhile(this.recording.frames, (frame) => frame.seq <= seq) - 1, 0);
  }

  /** The frame at which a move ends if it meets no breakpoint. @param {Move} move */
  #goal({ command, from, count }) {
    const { frames } = this.recording;
    const here = this.#indexOf(from);
    /** @param {number} depth */
    const nextWithin = (depth) => {
      const found = frames.findIndex((frame, i) => i > here && frame.outer.length <= depth);
      return found < 0 ? Infinity : found;
    };
    const depth = frames[here].outer.length;
    const goals = {
      goto: () => this.#indexOf(count),
      back: () => this.#indexOf(from - count),
      step: () => this.#indexOf(from + count - 1) + 1,
      next: () => nextWithin(depth),
      out: () => nextWithin(depth - 1),
      continue: () => Infinity,
      reverse: () => 0,
    };
    return clamp(goals[command](), 0, frames.length - 1);
  }

  /**
   * The finest grid that has the view. A merit that the report lacks gives way to the objective.
   * @type {Source["field"]}
   */
  async field(variables, box, _columns, _rows, merit) {
    return (merit && this.#fieldOf(variables, box, merit)) ?? this.#fieldOf(variables, box);
  }

  /** @param {number[]} variables @param {Box} box @param {Vars} [merit] */
  #fieldOf(variables, box, merit) {
    const fields = this.recording.fields
      .filter((field) => JSON.stringify(field.merit) === JSON.stringify(merit))
      .map((field) => (field.variables[0] === variables[0] ? field : transposed(field, variables)))
      .filter((field) => field.variables.join() === variables.join());
    /** @param {Field} field */
    const view = (field) => (field.rows > 1 ? box : { ...box, bottom: field.box.bottom, top: field.box.bottom });
    const found = fields.findLast((field) => covers(field.box, scaled(view(field), 0.98))) ?? fields[0];
    return found && (found.rows === 1 || shareOf(box, found.box) * found.columns >= LEAST_CELLS) ? found : null;
  }
}

/** Swaps a field's axes, if that gives the variables that are wanted. @param {Field} field @param {number[]} variables @returns {Field} */
function transposed(field, variables) {
  if (field.variables.toReversed().join() !== variables.join()) return field;
  const { box, columns, rows } = field;
  /** @param {(number | null)[]} values */
  const swap = (values) => values.map((_, i) => values[(i % rows) * columns + Math.floor(i / rows)]);
  return {
    ...field,
    variables,
    box: { left: box.bottom, right: box.top, bottom: box.left, top: box.right },
    columns: rows,
    rows: columns,
    f: swap(field.f),
    inequality: field.inequality && swap(field.inequality),
    equalities: field.equalities.map(swap),
  };
}
