// Draws one view of a search at one frame. The main plot and its close-up are both scenes.
/** @import { Pen } from "./canvas.js" */
/** @import { Scale } from "./scales.js" */
/** @import { Point, Track } from "./track.js" */
/** @import { Box, Frame, Pair, Rect, Vars } from "./types.js" */
import { holds } from "./boxes.js";
import { stroke } from "./canvas.js";
import * as marks from "./marks.js";
import { brief, clamp, countWhile, list, table, thinned } from "./numbers.js";
import { linear } from "./scales.js";

/** @typedef {{pen: Pen, rect: Rect, box: Box, across: Scale, up: Scale, density: number, track: Track, merit?: Vars}} Scene */
/** @typedef {Record<"x" | "trial" | "simplex" | "centroid" | "poll" | "population" | "region" | "filter", Pair[]>} Figures */

/** The path is faint but for its last few corners. */
const FRESH_CORNERS = 12;
/** The most pixels of path that are drawn. */
const PATH_INK = 3500;

/** @param {Pen} pen @param {Rect} rect @param {Box} box @param {number} density @param {Track} track @returns {Scene} */
export function sceneOf(pen, rect, box, density, track) {
  const across = linear(box.left, box.right, rect.x, rect.x + rect.width);
  return { pen, rect, box, across, up: linear(box.bottom, box.top, rect.y + rect.height, rect.y), density, track };
}

/** The outline of an ellipsoid's shadow on two variables. @param {Pair} centre @param {Pair[]} axes @returns {Pair[]} */
function shadow([x, y], axes) {
  /** @type {(i: number, j: number) => number} */
  const moment = (i, j) => axes.reduce((sum, axis) => sum + axis[i] * (axis[j] || 0), 0);
  const wide = Math.sqrt(moment(0, 0));
  const lean = wide && moment(0, 1) / wide;
  const tall = Math.sqrt(Math.max(moment(1, 1) - lean * lean, 0)) || 0;
  return Array.from({ length: axes.length && 73 }, (_, i) => {
    const [cos, sin] = [Math.cos((i * Math.PI) / 36), Math.sin((i * Math.PI) / 36)];
    return [x + wide * cos, y + lean * cos + tall * sin];
  });
}

/** The filter of the innermost machine that has one, as rows of f and h. @param {Frame} frame */
export function filterOf(frame) {
  return table(frame.stack.findLast((level) => level.vars.filter)?.vars.filter);
}

/** The points that the machine is working with. @param {Track} track @param {Frame} frame @returns {Figures} */
export function figuresOf(track, frame) {
  const { vars } = frame.stack[frame.stack.length - 1];
  const made = countWhile(track.points, (point) => point.number <= frame.evaluations);
  /** With one variable a point is drawn at its value, which its evaluation has. @param {number[]} x @returns {Pair} */
  const place = (x) =>
    track.variables.length > 1
      ? track.project(x)
      : (track.points.slice(Math.max(made - 500, 0), made).findLast(({ at }) => at[0] === x[0])?.at ?? [x[0], NaN]);
  /** @param {number[][]} rows */
  const placeAll = (rows) => rows.map(place).filter((point) => point.every(Number.isFinite));
  const x = placeAll([list(vars.x)]);
  const values = new Set(filterOf(frame).map(([f]) => f));
  const entries = values.size ? track.points.slice(0, made).filter((point) => values.delete(point.f)) : [];
  return {
    x,
    trial: placeAll([list(vars.trial)]),
    simplex: placeAll(table(vars.simplex)),
    centroid: track.variables.length > 1 ? placeAll([list(vars.centroid)]) : [],
    poll: placeAll(table(vars.poll)),
    population: placeAll(table(vars.population)),
    region: x.flatMap((centre) =>
      shadow(
        centre,
        table(vars.region).map((axis) => track.project(axis)),
      ),
    ),
    filter: entries.map((point) => point.at),
  };
}

/** Draws evaluations, each kind with its mark. @param {Pen} pen @param {Point[]} points @param {(point: Point) => Pair} place */
export function drawEvaluations(pen, points, place, radius = 1.7) {
  marks.infeasible(pen, points.filter((point) => !point.feasible && !Number.isNaN(point.f)).map(place));
  marks.evaluated(pen, points.filter((point) => point.feasible).map(place), radius);
  marks.failed(pen, points.filter((point) => Number.isNaN(point.f)).map(place));
}

/**
 * The pixels of the path, from the present backwards. A path that keeps leaping about would blot out the plot, so it
 * ends when it has used its ink.
 * @param {Track} track @param {number} seq @param {(point: Pair) => Pair} pixel
 */
function pathBack(track, seq, pixel) {
  /** @type {Pair[]} */
  const corners = [];
  for (let i = countWhile(track.path, (corner) => corner.seq <= seq), ink = PATH_INK; i > 0 && ink > 0; i--) {
    const [x, y] = pixel(track.path[i - 1].at);
    const [lastX, lastY] = corners.at(-1) ?? [x + 1, y];
    const length = Math.abs(x - lastX) + Math.abs(y - lastY);
    if (!(length >= 1)) continue;
    corners.push([x, y]);
    ink -= Math.min(length, PATH_INK / 8);
  }
  return corners;
}

/** Marks the border of the plot with an arrow toward a point outside it. @param {Pen} pen @param {Rect} rect @param {Pair} point */
function pointBeyond(pen, rect, [x, y]) {
  const inset = 9;
  const left = clamp(x, rect.x + inset, rect.x + rect.width - inset);
  const top = clamp(y, rect.y + inset, rect.y + rect.height - inset);
  marks.beyond(pen, [left, top], Math.atan2(x - left, top - y));
}

/** Writes each vertex's value beside it, if the simplex is a triangle with room for that. @param {Pen} pen @param {Pair[]} vertices @param {number[]} values */
function labelVertices(pen, vertices, values) {
  const leastEdge = 30;
  if (vertices.length !== 3 || values.length !== 3) return;
  if (vertices.some(([x, y], i) => Math.hypot(x - vertices[(i + 1) % 3][0], y - vertices[(i + 1) % 3][1]) < leastEdge))
    return;
  const [middleX, middleY] = [0, 1].map((axis) => vertices.reduce((sum, vertex) => sum + vertex[axis] / 3, 0));
  // As many digits as it takes to tell the three apart.
  const digits = [4, 6, 8].find((count) => new Set(values.map((f) => brief(f, count))).size === 3) ?? 4;
  for (const [i, [x, y]] of vertices.entries()) {
    marks.tag(
      pen,
      brief(values[i], digits),
      [x + (x < middleX ? -8 : 8), y + (y < middleY ? -9 : 10)],
      x < middleX ? "right" : "left",
    );
  }
}

/** @param {Scene} scene @param {Frame} frame @param {Figures} figures */
export function drawScene({ pen, rect, across, up, box, track }, frame, figures) {
  /** @param {Pair} point @returns {Pair} */
  const pixel = ([x, y]) => [across.at(x), up.at(Number.isNaN(y) ? box.bottom * 0.98 + box.top * 0.02 : y)];
  const evaluations = track.evaluationsAt(frame);
  const made = countWhile(track.points, (point) => point.number <= evaluations);
  const seen = thinned(track.points, made, 800).filter(
    ({ at }) => holds(box, [at[0], at[1] || box.top]) || holds(box, at),
  );
  drawEvaluations(pen, seen, (point) => pixel(point.at), track.run.contours ? 1.7 : 2.8);
  if (track.variables.length > 1) {
    const corners = pathBack(track, frame.seq, pixel);
    pen.globalAlpha = 0.5;
    marks.path(pen, corners);
    pen.globalAlpha = 1;
    marks.path(pen, corners.slice(0, FRESH_CORNERS));
  }
  marks.start(
    pen,
    track.points.slice(0, 1).map((point) => pixel(point.at)),
  );
  marks.entry(pen, figures.filter.map(pixel));
  marks.region(pen, figures.region.map(pixel));
  marks.simplex(pen, figures.simplex.map(pixel));
  pen.beginPath();
  for (const from of figures.simplex.length ? figures.centroid : figures.x) {
    for (const to of [...figures.poll, ...figures.trial]) {
      pen.moveTo(...pixel(from));
      pen.lineTo(...pixel(to));
    }
  }
  stroke(pen, "now", 1.3, [3, 3]);
  marks.poll(pen, figures.poll.map(pixel));
  marks.current(pen, [...figures.population, ...figures.x].map(pixel));
  marks.centroid(pen, figures.centroid.map(pixel));
  marks.trial(pen, figures.trial.map(pixel));
  for (const trial of figures.trial.filter((point) => !holds(box, point))) pointBeyond(pen, rect, pixel(trial));
  const best = track.bestAfter(evaluations);
  marks.best(pen, best ? [pixel(best.at)] : []);
  labelVertices(pen, figures.simplex.map(pixel), list(frame.stack.at(-1)?.vars.values));
}
