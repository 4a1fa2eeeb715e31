import { brief, clamp, extent } from "./numbers.js";

/**
 * @typedef {object} Scale Maps values to pixels.
 * @property {(value: number) => number} at
 * @property {(pixel: number) => number} valueAt
 * @property {(spacing: number) => {value: number, label: string}[]} ticks About that many pixels apart.
 */

/** A canvas draws nothing of a line whose end is astronomically far away. */
const FARTHEST_PIXEL = 1e5;
/** Values that span less than this factor are clearer on a linear scale. */
const LEAST_LOG_SPAN = 100;
const MOST_DECADES = 24;

/** @param {number} least */
function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
}

/** @param {number} low @param {number} high @param {number} step */
function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  const count = clamp(Math.floor(high / step) - first + 1, 0, 50) || 0;
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

/**
 * @param {number} low @param {number} high @param {number} from The pixel of low. @param {number} to
 * @param {number} finest The least distance between ticks.
 * @returns {Scale}
 */
export function linear(low, high, from, to, finest = 0) {
  const half = high / 2 - low / 2; // the whole may overflow
  return {
    at: (value) => clamp(from + ((value / 2 - low / 2) / half) * (to - from), -FARTHEST_PIXEL, FARTHEST_PIXEL),
    valueAt: (pixel) => low + ((pixel - from) / (to - from)) * half * 2,
    ticks(spacing) {
      const step = Math.max(finest, roundStep(half * Math.min(1, (2 * spacing) / Math.abs(to - from))));
      const digits = clamp(Math.ceil(Math.log10(Math.max(-low, high) / step)) + 1, 1, 15) || 1;
      return multiples(low, high, step).map((value) => ({ value, label: brief(value, digits) }));
    },
  };
}

/**
 * Values below low, zero among them, are drawn at low.
 * @param {number} low @param {number} high @param {number} from @param {number} to
 * @returns {Scale}
 */
export function logarithmic(low, high, from, to) {
  const powers = linear(Math.log10(low), Math.log10(high), from, to, 1);
  return {
    at: (value) => powers.at(Math.log10(Math.max(value, low))),
    valueAt: (pixel) => 10 ** powers.valueAt(pixel),
    ticks: (spacing) =>
      powers.ticks(spacing).map(({ value }) => ({
        value: 10 ** value,
        label: value >= -2 && value <= 4 ? brief(10 ** value, 1) : `1e${value}`,
      })),
  };
}

/**
 * A log scale that holds the values, with zero at its foot.
 * @param {number[]} values @param {number} from @param {number} to
 * @returns {Scale}
 */
export function logFor(values, from, to) {
  const { low, high } = extent(values.filter((value) => value > 0)) ?? { low: 1, high: 1 };
  const floor = Math.max(low, high / 10 ** MOST_DECADES, 1e-300) / 4;
  const scale = logarithmic(floor, Math.min(high * 4, 1e308), from, to);
  if (!values.includes(0)) return scale;
  const clear = (/** @type {{value: number}} */ { value }) => Math.abs(scale.at(value) - from) > 11;
  return { ...scale, ticks: (spacing) => [{ value: 0, label: "0" }, ...scale.ticks(spacing).filter(clear)] };
}

/** A linear scale that holds the values, with a margin. @param {number[]} values @param {number} from @param {number} to */
export function linearFor(values, from, to, share = 0.08) {
  const { low, high } = extent(values) ?? { low: 0, high: 1 };
  const margin = high * share - low * share || Math.abs(low) * share || 1;
  return linear(Math.max(low - margin, -Number.MAX_VALUE), Math.min(high + margin, Number.MAX_VALUE), from, to);
}

/** A log scale if the values suit one, else a linear one. @param {number[]} values @param {number} from @param {number} to */
export function scaleFor(values, from, to) {
  const positive = extent(values.filter((value) => value > 0));
  const suitsLog = positive && positive.high > LEAST_LOG_SPAN * positive.low && !values.some((value) => value < 0);
  return (suitsLog ? logFor : linearFor)(values, from, to);
}
