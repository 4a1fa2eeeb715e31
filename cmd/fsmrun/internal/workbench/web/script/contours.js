// Paints a field: bands and lines of the objective, and hatching where the constraints are broken.
/** @import { Pen } from "./canvas.js" */
/** @import { Box, Field, Pair } from "./types.js" */
import { holds } from "./boxes.js";
import { fill, hatch, penOf, stroke } from "./canvas.js";
import { element } from "./dom.js";
import { countWhile } from "./numbers.js";
import { linear } from "./scales.js";
import { channels } from "./theme.js";

const BANDS = 14;

/** Where node (column, row) of a field lies. @param {Field} field @returns {(column: number, row: number) => Pair} */
function nodesOf({ box, columns, rows }) {
  const [across, up] = [linear(box.left, box.right, 0, columns - 1), linear(box.bottom, box.top, 0, rows - 1)];
  return (column, row) => [across.valueAt(column), up.valueAt(row)];
}

/** Levels that part the view into bands, smaller ones near the optimum, whatever the objective's scale. @param {Field} field @param {Box} view */
function levelsOf(field, view) {
  const node = nodesOf(field);
  const seen = field.f.filter(
    (f, i) => f !== null && holds(view, node(i % field.columns, Math.floor(i / field.columns))),
  );
  const sorted = Float64Array.from(seen, Number).sort();
  const levels = Array.from(
    { length: BANDS - 1 },
    (_, i) => sorted[Math.floor(((i + 1) / BANDS) ** 1.8 * sorted.length)],
  );
  return [...new Set(levels)].filter((level) => level > sorted[0]);
}

/**
 * Finds, by marching squares, where values cross a level, and on request the area in which they lie above it.
 * @param {Field} field @param {(number | null)[]} values @param {number} level
 * @param {(column: number, row: number) => Pair} place
 * @param {Path2D} line @param {Path2D} [area]
 */
function march({ columns, rows }, values, level, place, line, area) {
  const isAbove = (/** @type {number} */ node) => Number((values[node] ?? Infinity) > level);
  for (let row = 0; row + 1 < rows; row++) {
    for (let column = 0; column + 1 < columns; column++) {
      const i = row * columns + column;
      const above = isAbove(i) + isAbove(i + 1) + isAbove(i + columns) + isAbove(i + columns + 1);
      if (above === 0 || (above === 4 && !area)) continue;
      const heights = [i, i + 1, i + columns + 1, i + columns].map((node) => (values[node] ?? Infinity) - level);
      cutCell(heights, (dx, dy) => place(column + dx, row + dy), line, area);
    }
  }
}

const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** @param {number[]} heights @param {(dx: number, dy: number) => Pair} place @param {Path2D} line @param {Path2D} [area] */
function cutCell(heights, place, line, area) {
  /** @type {Pair[]} */
  const outline = [];
  let crossings = 0;
  CORNERS.forEach(([x, y], i) => {
    const [[nextX, nextY], here, there] = [CORNERS[(i + 1) % 4], heights[i], heights[(i + 1) % 4]];
    if (here > 0) outline.push(place(x, y));
    if (here > 0 === there > 0) return;
    const share = Number.isFinite(here - there) ? here / (here - there) : 0.5;
    const crossing = place(x + share * (nextX - x), y + share * (nextY - y));
    outline.push(crossing);
    if (heights.every(Number.isFinite)) line[crossings++ % 2 ? "lineTo" : "moveTo"](...crossing);
  });
  for (const [i, point] of outline.entries()) area?.[i ? "lineTo" : "moveTo"](...point);
}

/** Colours each pixel by the band of its interpolated value. @param {Field} field @param {number[]} levels @param {Box} view @param {number} width @param {number} height */
function bandsOf(field, levels, view, width, height) {
  const { box, columns, rows } = field;
  const [low, high] = [channels("low"), channels("high")];
  const shades = Array.from({ length: levels.length + 1 }, (_, band) => {
    const share = levels.length ? (band / levels.length) ** 0.75 : 1;
    return [...low.map((value, i) => value + (high[i] - value) * share), 255];
  });
  const packed = new Uint32Array(Uint8ClampedArray.from(shades.flat()).buffer);
  const f = Float64Array.from(field.f, (value) => value ?? NaN);
  const [toColumn, toRow] = [linear(box.left, box.right, 0, columns - 1), linear(box.bottom, box.top, 0, rows - 1)];
  const [across, up] = [
    linear(view.left, view.right, -0.5, width - 0.5),
    linear(view.bottom, view.top, height - 0.5, -0.5),
  ];
  const columnAt = Float64Array.from({ length: width }, (_, x) => toColumn.at(across.valueAt(x)));
  const image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer);
  for (let y = 0; y < height; y++) {
    const row = toRow.at(up.valueAt(y));
    const [first, dy] = [Math.floor(row) * columns, row % 1];
    const line = Float64Array.from(
      { length: columns },
      (_, i) => f[first + i] * (1 - dy) + f[first + columns + i] * dy,
    );
    for (let x = 0; x < width; x++) {
      const i = Math.floor(columnAt[x]);
      const value = line[i] + (line[i + 1] - line[i]) * (columnAt[x] - i);
      if (!Number.isNaN(value)) pixels[y * width + x] = packed[countWhile(levels, (level) => level < value)];
    }
  }
  return image;
}

/** Veils the current path, as a region that is not feasible. @param {Pen} pen @param {number} width @param {number} height @param {Path2D} area */
export function veil(pen, area, width, height, opacity = 0.62) {
  pen.save();
  pen.clip(area);
  pen.beginPath();
  pen.rect(0, 0, width, height);
  fill(pen, "desk", opacity);
  hatch(pen, { x: 0, y: 0, width, height });
  pen.restore();
}

/** @param {Pen} pen @param {Path2D} line @param {string} name @param {number} width */
function strokeLine(pen, line, name, width) {
  pen.beginPath();
  stroke(pen, name, width);
  pen.stroke(line);
}

/**
 * Paints a view of a field on a new canvas.
 * @param {Field} field @param {Box} view @param {number} width @param {number} height @param {number} density
 */
export function paintField(field, view, width, height, density) {
  const canvas = element("canvas", { width: Math.ceil(width * density), height: Math.ceil(height * density) });
  const [pen, levels, node] = [penOf(canvas), levelsOf(field, view), nodesOf(field)];
  pen.putImageData(bandsOf(field, levels, view, canvas.width, canvas.height), 0, 0);
  pen.scale(canvas.width / width, canvas.height / height);
  const [across, up] = [linear(view.left, view.right, 0, width), linear(view.bottom, view.top, height, 0)];
  /** @type {(column: number, row: number) => Pair} */
  const place = (column, row) => {
    const [x, y] = node(column, row);
    return [across.at(x), up.at(y)];
  };
  const [lines, border, outside, equalities] = [new Path2D(), new Path2D(), new Path2D(), new Path2D()];
  for (const level of levels) march(field, field.f, level, place, lines);
  pen.globalAlpha = 0.3;
  strokeLine(pen, lines, "contour", 0.9);
  pen.globalAlpha = 1;
  if (field.inequality) {
    march(field, field.inequality, 0, place, border, outside);
    veil(pen, outside, width, height, field.merit ? 0.15 : undefined); // a merit is about what lies outside
  }
  for (const values of field.equalities) march(field, values, 0, place, equalities);
  pen.lineCap = "round";
  strokeLine(pen, border, "muted", 1.5);
  strokeLine(pen, equalities, "good", 2.4);
  return canvas;
}
