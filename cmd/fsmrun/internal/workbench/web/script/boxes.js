// Which region of the variables a plot shows.
/** @import { Box, Pair, Rect } from "./types.js" */
import { extent } from "./numbers.js";

/** Axes whose ranges are within this factor get the same scale, so that circles look round. */
const ALIKE = 3;
/** A view narrower than this share of its coordinates would show rounding errors. */
const FINEST = 1e-12;

/** @param {Pair[]} points @returns {Box} */
export function boxAround(points) {
  const [across, up] = [0, 1].map((axis) => extent(points.map((point) => point[axis])) ?? { low: 0, high: 0 });
  return { left: across.low, right: across.high, bottom: up.low, top: up.high };
}

/** @param {Box} box @returns {Pair} */
export function centreOf(box) {
  return [box.left / 2 + box.right / 2, box.bottom / 2 + box.top / 2];
}

/** @param {Box} box @returns {Pair} */
export function sizeOf(box) {
  return [box.right - box.left, box.top - box.bottom];
}

/** @param {Pair} centre @param {Pair} size @returns {Box} */
export function boxAt([x, y], [width, height]) {
  const [dx, dy] = [Math.max(width, Math.abs(x) * FINEST) / 2, Math.max(height, Math.abs(y) * FINEST) / 2];
  const largest = Number.MAX_VALUE / 2;
  /** @param {number} value */
  const finite = (value) => Math.max(-largest, Math.min(value, largest));
  return { left: finite(x - dx), right: finite(x + dx), bottom: finite(y - dy), top: finite(y + dy) };
}

/** Scales a box about a point that stays where it is. @param {Box} box @param {number} factor */
export function scaled(box, factor, [x, y] = centreOf(box)) {
  const [[cx, cy], [width, height]] = [centreOf(box), sizeOf(box)];
  return boxAt([x + (cx - x) * factor, y + (cy - y) * factor], [width * factor, height * factor]);
}

/** @param {Box} box @param {Pair} point */
export function holds(box, [x, y]) {
  return x >= box.left && x <= box.right && y >= box.bottom && y <= box.top;
}

/** @param {Box} outer @param {Box} inner */
export function covers(outer, inner) {
  return holds(outer, [inner.left, inner.bottom]) && holds(outer, [inner.right, inner.top]);
}

/** The larger of the shares that a box takes of another's width and height. @param {Box} part @param {Box} whole */
export function shareOf(part, whole) {
  return Math.max(...sizeOf(part).map((size, axis) => size / sizeOf(whole)[axis]));
}

/** Widens a box to the shape of a rectangle, if its two ranges are alike. @param {Box} box @param {Rect} rect */
export function squared(box, rect) {
  const [width, height] = sizeOf(box);
  if (width > ALIKE * height || height > ALIKE * width) return box;
  const scale = Math.max(width / rect.width, height / rect.height);
  return boxAt(centreOf(box), [scale * rect.width, scale * rect.height]);
}

/**
 * The square that is farthest from the points. It never hides the last, which is the answer, if another would not.
 * @param {Rect[]} squares @param {Pair[]} points
 */
export function clearestOf(squares, points) {
  /** @param {Rect} square @param {Pair[]} from */
  const clearance = ({ x, y, width }, from) =>
    Math.min(
      ...from.map((at) => Math.max(Math.abs(at[0] - x - width / 2), Math.abs(at[1] - y - width / 2)) || Infinity),
    );
  const allowed = squares.filter((square) => clearance(square, points.slice(-1)) > square.width * 0.6);
  return (allowed.length > 0 ? allowed : squares).reduce((best, square) =>
    clearance(square, points) > clearance(best, points) ? square : best,
  );
}
