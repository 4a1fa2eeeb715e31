/** @import { Real, Value } from "./types.js" */

/** Rounding the very largest numbers would make them infinite. */
const LARGEST_SHORT = 1.79769e308;

/** Reads a number as a trace writes it. Anything else is NaN. @param {Value | undefined} value */
export function real(value) {
  if (typeof value === "number") return value;
  if (value === "+Inf") return Infinity;
  return value === "-Inf" ? -Infinity : NaN;
}

/** Reads a list of numbers. @param {Value | undefined} value */
export function list(value) {
  return Array.isArray(value) ? value.map(real) : [];
}

/** Reads rows of numbers. @param {Value | undefined} value */
export function table(value) {
  return Array.isArray(value) ? value.map(list) : [];
}

/** Writes a number with at most that many significant digits. @param {Real} value */
export function brief(value, digits = 6) {
  const number = real(value);
  if (Number.isNaN(number)) return "none";
  if (!Number.isFinite(number)) return number > 0 ? "∞" : "-∞";
  const rounded = clamp(Number(number.toPrecision(digits)), -LARGEST_SHORT, LARGEST_SHORT);
  const size = Math.abs(rounded);
  if (Number.isInteger(number) && size < 1e9) return String(number);
  return size < 1e-4 || size >= 10 ** Math.max(digits, 6) ? rounded.toExponential().replace("+", "") : String(rounded);
}

/** Writes the first few numbers of a point. @param {Real[]} point */
export function briefPoint(point, most = 4, digits = 6) {
  const shown = point.slice(0, most).map((value) => brief(value, digits));
  return `(${[...shown, ...(point.length > most ? ["…"] : [])].join(", ")})`;
}

/** @param {number} count */
export function grouped(count) {
  return Number(count).toLocaleString("en");
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 90) return `${brief(seconds, 2)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${brief(seconds / 3600, 2)} h` : `${Math.round(seconds / 86400)} days`;
}

/** @param {number} value @param {number} low @param {number} high */
export function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

/** The least and the greatest finite value, or null if there is none. @param {Iterable<number>} values */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? { low, high } : null;
}

/**
 * Counts the items at the front of a sorted list that pass a test.
 * @template T
 * @param {ArrayLike<T>} items
 * @param {(item: T) => boolean} passes
 */
export function countWhile(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Picks evenly from the first `count` items, and all of the last few. The stride depends on the whole list, so that
 * marks do not flicker as the count grows.
 * @template T
 * @param {T[]} items
 * @param {number} count
 */
export function thinned(items, count, most = 2000, recent = 100) {
  const stride = Math.ceil(items.length / most);
  const picked = [];
  for (let i = 0; i < count; i += i + stride < count - recent ? stride : 1) picked.push(items[i]);
  return picked;
}
