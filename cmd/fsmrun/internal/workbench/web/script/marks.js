// The marks that plots and their legends share. Each differs from the others in shape, not in colour alone.
/** @import { Pen } from "./canvas.js" */
/** @import { Pair } from "./types.js" */
import { fill, label, stroke, trace } from "./canvas.js";
import { colour } from "./theme.js";

/** @typedef {(pen: Pen, points: Pair[]) => void} Mark */

/** @param {Pen} pen @param {Pair[]} points @param {number} radius */
function circles(pen, points, radius) {
  pen.beginPath();
  for (const [x, y] of points) {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

/** Begins a path of polygons whose corners lie at the given radii. @param {Pen} pen @param {Pair[]} points @param {number[]} radii */
export function polygons(pen, points, radii, turn = 0) {
  pen.beginPath();
  for (const [x, y] of points) {
    radii.forEach((radius, i) => {
      const angle = turn + (2 * Math.PI * i) / radii.length;
      pen[i ? "lineTo" : "moveTo"](x + radius * Math.sin(angle), y - radius * Math.cos(angle));
    });
    pen.closePath();
  }
}

/** Fills the current path, with a rim that sets it off from the contours. @param {Pen} pen @param {string} name */
function solid(pen, name) {
  stroke(pen, "panel", 2.5);
  fill(pen, name);
}

/** @param {Pen} pen @param {Pair[]} points */
export function evaluated(pen, points, radius = 1.7) {
  pen.save();
  pen.fillStyle = colour("ink");
  pen.globalAlpha *= 0.45;
  for (const point of points) {
    circles(pen, [point], radius); // one path of thousands of overlapping circles is far slower to fill
    pen.fill();
  }
  pen.restore();
}

/** @param {Pen} pen @param {Pair[]} points @param {Pair[]} arms @param {string} name */
function crosses(pen, points, arms, name) {
  for (const [x, y] of points) {
    pen.beginPath();
    for (const [dx, dy] of arms) {
      pen.moveTo(x - dx, y - dy);
      pen.lineTo(x + dx, y + dy);
    }
    stroke(pen, name, 1);
  }
}

/** @type {Mark} */
export function infeasible(pen, points) {
  crosses(
    pen,
    points,
    [
      [2.6, 0],
      [0, 2.6],
    ],
    "series-3",
  );
}

/** @type {Mark} */
export function failed(pen, points) {
  crosses(
    pen,
    points,
    [
      [3, 3],
      [3, -3],
    ],
    "bad",
  );
}

/** @type {Mark} */
export function path(pen, points) {
  for (let i = 0; i < points.length; i += 50) {
    trace(pen, points.slice(i, i + 51));
    stroke(pen, "ink", 1.5);
  }
}

/** @type {Mark} */
export function best(pen, points) {
  polygons(pen, points, [8, 3.5, 8, 3.5, 8, 3.5, 8, 3.5, 8, 3.5]);
  fill(pen, "best");
  stroke(pen, "best-rim", 1.2);
}

/** @type {Mark} */
export function start(pen, points) {
  circles(pen, points, 3.5);
  fill(pen, "panel");
  stroke(pen, "ink", 1.6);
}

/** @type {Mark} */
export function current(pen, points) {
  circles(pen, points, 3.6);
  solid(pen, "now");
}

/** @type {Mark} */
export function trial(pen, points) {
  polygons(pen, points, [6, 6, 6, 6]);
  fill(pen, "panel");
  stroke(pen, "now", 2.2);
}

/** @type {Mark} */
export function centroid(pen, points) {
  circles(pen, points, 3.4);
  fill(pen, "panel");
  stroke(pen, "now", 1.6);
}

/** An arrowhead. @param {Pen} pen @param {Pair} point @param {number} turn Clockwise from straight up. */
export function beyond(pen, point, turn) {
  polygons(pen, [point], [9, 3, 7, 1, 7, 3], turn);
  solid(pen, "now");
}

/** Text with a rim that sets it off from the contours. @param {Pen} pen @param {string} text @param {Pair} at @param {CanvasTextAlign} align */
export function tag(pen, text, at, align) {
  pen.beginPath();
  stroke(pen, "panel", 3);
  pen.textAlign = align;
  pen.textBaseline = "middle";
  pen.strokeText(text, ...at);
  label(pen, text, at, align, "now-ink");
}

/** @type {Mark} */
export function poll(pen, points) {
  polygons(pen, points, [5, 5, 5]);
  solid(pen, "now");
}

/** @type {Mark} */
export function entry(pen, points) {
  polygons(pen, points, [4.6, 4.6, 4.6, 4.6], Math.PI / 4);
  solid(pen, "action");
}

/** A simplex of more vertices than this is a tangle, and only its vertices are drawn. */
const MOST_JOINED = 12;

/** @type {Mark} */
export function simplex(pen, points) {
  if (points.length === 3) {
    trace(pen, points);
    fill(pen, "now", 0.28);
  }
  pen.beginPath();
  for (const [i, from] of points.length <= MOST_JOINED ? points.entries() : []) {
    for (const to of points.slice(0, i)) {
      pen.moveTo(...from);
      pen.lineTo(...to);
    }
  }
  stroke(pen, "now", points.length > 4 ? 1 : 2.2);
  circles(pen, points, 2.8);
  fill(pen, "now");
}

/** @type {Mark} */
export function region(pen, outline) {
  trace(pen, outline);
  fill(pen, "now", 0.14);
  stroke(pen, "now", 1.8, [6, 3]);
}
