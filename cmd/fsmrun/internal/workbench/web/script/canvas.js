/** @import { Scale } from "./scales.js" */
/** @import { Pair, Rect } from "./types.js" */
import { colour } from "./theme.js";

/** @typedef {CanvasRenderingContext2D} Pen */

/** The size of the page's text, by which plots grow with it. */
export function rem() {
  return Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
}

/** @param {HTMLCanvasElement} canvas */
export function penOf(canvas) {
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  return pen;
}

/**
 * Clears a canvas and matches it to the screen's pixels. The pen works in units of a fourteenth of a rem, which is
 * a pixel on a laptop.
 * @param {HTMLCanvasElement} canvas
 */
export function prepare(canvas, cssWidth = canvas.clientWidth, cssHeight = canvas.clientHeight) {
  const unit = rem() / 14;
  const [across, up] = [cssWidth, cssHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== up) Object.assign(canvas, { width: across, height: up });
  const pen = penOf(canvas);
  pen.reset();
  pen.scale(unit * devicePixelRatio, unit * devicePixelRatio);
  pen.font = `11px ${getComputedStyle(document.body).fontFamily}`;
  pen.lineJoin = "round";
  return { pen, width: cssWidth / unit, height: cssHeight / unit, density: unit * devicePixelRatio };
}

/** Draws inside a rectangle only. @param {Pen} pen @param {Rect} rect @param {() => void} draw */
export function within(pen, rect, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(rect.x, rect.y, rect.width, rect.height);
  pen.clip();
  draw();
  pen.restore();
}

/** Begins a path through the points. @param {Pen} pen @param {Pair[]} points */
export function trace(pen, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}

/** Strokes the current path. @param {Pen} pen @param {string} name A colour. @param {number[]} dashes */
export function stroke(pen, name, width = 1, dashes = []) {
  pen.strokeStyle = colour(name);
  pen.lineWidth = width;
  pen.setLineDash(dashes);
  pen.stroke();
}

/** Fills the current path. @param {Pen} pen @param {string} name A colour. */
export function fill(pen, name, opacity = 1) {
  pen.save();
  pen.fillStyle = colour(name);
  pen.globalAlpha *= opacity;
  pen.fill();
  pen.restore();
}

/** Fills the current path with slanted lines, which always mean "not allowed". @param {Pen} pen @param {Rect} rect */
export function hatch(pen, rect, name = "muted") {
  pen.save();
  pen.clip();
  pen.beginPath();
  for (let x = rect.x - rect.height; x < rect.x + rect.width; x += 8) {
    pen.moveTo(x, rect.y + rect.height);
    pen.lineTo(x + rect.height, rect.y);
  }
  pen.globalAlpha = 0.35;
  stroke(pen, name);
  pen.restore();
}

/** @param {Pen} pen @param {string} text @param {Pair} at @param {CanvasTextAlign} align */
export function label(pen, text, [x, y], align = "left", name = "muted") {
  pen.textAlign = align;
  pen.textBaseline = "middle";
  pen.fillStyle = colour(name);
  pen.fillText(text, x, y);
}

/** The part of a canvas inside its axes. @param {number} width @param {number} height @returns {Rect} */
export function plotArea(width, height) {
  const [left, right, top, bottom] = [58, 14, 4, 34];
  return { x: left, y: top, width: Math.max(width - left - right, 10), height: Math.max(height - top - bottom, 10) };
}

/** @param {Pen} pen @param {Rect} rect @param {Scale} scale @param {string} title */
export function drawAxisAcross(pen, rect, scale, title) {
  const bottom = rect.y + rect.height;
  let clearFrom = 0;
  for (const tick of scale.ticks(48)) {
    const [x, half] = [scale.at(tick.value), pen.measureText(tick.label).width / 2];
    trace(pen, [
      [x, rect.y],
      [x, bottom + 3],
    ]);
    stroke(pen, "grid");
    if (x - half < clearFrom || x + half > rect.x + rect.width + 14) continue;
    label(pen, tick.label, [x, bottom + 10], "center");
    clearFrom = x + half + 6;
  }
  label(pen, title, [rect.x + rect.width / 2, bottom + 24], "center", "ink");
}

/** @param {Pen} pen @param {Rect} rect @param {Scale} scale @param {string} title */
export function drawAxisUp(pen, rect, scale, title) {
  let widest = 0;
  for (const tick of scale.ticks(Math.min(36, rect.height / 5 + 4))) {
    const y = scale.at(tick.value);
    trace(pen, [
      [rect.x - 3, y],
      [rect.x + rect.width, y],
    ]);
    stroke(pen, "grid");
    label(pen, tick.label, [rect.x - 5, Math.max(y, 6)], "right");
    widest = Math.max(widest, pen.measureText(tick.label).width);
  }
  pen.save();
  pen.translate(Math.max(rect.x - widest - 16, 7), rect.y + rect.height / 2);
  pen.rotate(-Math.PI / 2);
  label(pen, title, [0, 0], "center", "ink");
  pen.restore();
}

/** @param {Pen} pen @param {Rect} rect */
export function drawBorder(pen, rect, name = "line") {
  pen.beginPath();
  pen.rect(rect.x, rect.y, rect.width, rect.height);
  stroke(pen, name);
}
