// Draws several machines' convergence on one plot. Each has its own colour, dashes and marker.
/** @import { Pen } from "./canvas.js" */
/** @import { Pair } from "./types.js" */
import {
  drawAxisAcross,
  drawAxisUp,
  drawBorder,
  fill,
  label,
  plotArea,
  prepare,
  stroke,
  trace,
  within,
} from "./canvas.js";
import { staircase } from "./convergence.js";
import { polygons } from "./marks.js";
import { extent } from "./numbers.js";
import { linear, logarithmic, logFor, scaleFor } from "./scales.js";

/** @typedef {{name: string, style: number, evaluations: number, records: {number: number, f: number}[]}} Runner Its feasible records. */

const COLOURS = 7;
const DASHES = [[], [8, 4], [2, 3], [10, 3, 2, 3]];
const CORNERS = [12, 3, 4, 5, 6];
const LABEL_HEIGHT = 13;

/** @param {Pen} pen @param {number} style @param {Pair[]} line @param {Pair} marker */
export function drawRunner(pen, style, line, marker) {
  const name = `series-${style % COLOURS}`;
  trace(pen, line);
  stroke(pen, name, 2.2, DASHES[style % DASHES.length]);
  polygons(pen, [marker], Array(CORNERS[style % CORNERS.length]).fill(5));
  fill(pen, name);
}

/** @param {HTMLCanvasElement} canvas @param {Runner[]} runners @param {boolean} gap @param {boolean} maximize */
export function drawRace(canvas, runners, gap, maximize) {
  const { pen, width, height } = prepare(canvas);
  const placed = runners.filter(({ records }) => records.length > 0);
  if (placed.length === 0) {
    const text = runners.length ? "No machine has found a feasible point." : "Choose machines, and press Compare.";
    return label(pen, text, [width / 2, height / 2], "center");
  }
  const rect = plotArea(width, height);
  const values = placed.flatMap(({ records }) => records.map(({ f }) => f));
  const best = extent(values)?.[maximize ? "high" : "low"] ?? 0;
  /** @param {number} f */
  const shown = (f) => (gap ? Math.abs(f - best) : f);
  const up = (gap ? logFor : scaleFor)(values.map(shown), rect.y + rect.height - 12, rect.y);
  const { low, high } = extent(placed.map(({ evaluations }) => evaluations)) ?? { low: 1, high: 1 };
  const room = 14 + Math.max(...placed.map(({ name }) => pen.measureText(name).width));
  const right = rect.x + rect.width - room;
  const across = high > 10 * low ? logarithmic(1, high, rect.x, right) : linear(0, high, rect.x, right, 1);
  drawAxisAcross(pen, rect, across, "evaluations");
  drawAxisUp(pen, rect, up, gap ? "gap to the best f of all" : "best f");

  /** @type {{x: number, y: number}[]} */
  const labels = [];
  within(pen, rect, () => {
    for (const { name, style, evaluations, records } of placed) {
      const line = staircase(
        records.map(({ number, f }) => [across.at(number), up.at(shown(f))]),
        across.at(evaluations),
      );
      const end = line[line.length - 1];
      drawRunner(pen, style, line, end);
      const at = { x: end[0] + 9, y: end[1] };
      while (labels.some(({ x, y }) => Math.abs(x - at.x) < room && Math.abs(y - at.y) < LABEL_HEIGHT)) at.y -= 2;
      labels.push(at);
      label(pen, name, [at.x, at.y], "left", `series-${style % COLOURS}`);
    }
  });
  drawBorder(pen, rect);
}
