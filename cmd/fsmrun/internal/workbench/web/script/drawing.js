// Builds the elements of a flowchart: from its picture, or as a table if it has none.
/** @import { Chart, Figure, Label, Pair, Picture, State } from "./types.js" */
import { boxAround, centreOf, sizeOf } from "./boxes.js";
import { element, svgElement } from "./dom.js";
import { clamp } from "./numbers.js";

/** @typedef {{root: Element, states: Element[], edges: Element[]}} Drawing In the chart's order. */
/**
 * @typedef {object} Fit How a picture is laid on the screen.
 * @property {Pair} scale Across and down. They differ only when boxes show no more than their names.
 * @property {boolean} detailed
 * @property {number} unit The pixels of a fourteenth of a rem.
 */
/** @typedef {(point: Pair) => Pair} Place */

const MARGIN = 9;
/** The mean width of a letter, as a share of the font's size. */
const LETTER = 0.54;

/** @param {number[]} flat @returns {Pair[]} */
function pairs(flat) {
  return Array.from({ length: flat.length >> 1 }, (_, i) => [flat[2 * i], flat[2 * i + 1]]);
}

/** @param {Label} label @returns {Pair[]} */
function endsOf({ text, x, y, size, anchor }) {
  const width = text.length * size * LETTER;
  const left = x - (anchor === "middle" ? width / 2 : 0);
  return [
    [left, y],
    [left + width, y],
  ];
}

/** The points that a figure's lines pass through. @param {Figure} figure @returns {Pair[]} */
function outlineOf({ curves = [], polygons = [], ellipses = [] }) {
  const onCurves = curves.flatMap((curve) => pairs(curve).filter((_, i) => i % 3 === 0));
  const onEllipses = ellipses.flatMap(([x, y, rx, ry]) => pairs([x - rx, y - ry, x + rx, y + ry]));
  return [...onCurves, ...polygons.flatMap(pairs), ...onEllipses];
}

/** @param {Picture} picture */
export function boundsOf({ states, edges, start }) {
  const bends = edges.flatMap(({ curves = [] }) => curves.flatMap(pairs));
  const labels = edges.flatMap(({ labels = [] }) => labels.flatMap(endsOf));
  return boxAround([...[...states, ...edges, start].flatMap(outlineOf), ...bends, ...labels]);
}

/** An arrowhead keeps its shape however the picture is squeezed. @param {Pair[]} corners @param {number} length */
function arrowhead([left, [x, y], right], length) {
  const angle = Math.atan2(y - (left[1] + right[1]) / 2, x - (left[0] + right[0]) / 2);
  const wing = (/** @type {number} */ turn) => [
    x - length * Math.cos(angle + turn),
    y - length * Math.sin(angle + turn),
  ];
  return [wing(0.42), [x, y], wing(-0.42)];
}

/** @param {Figure} figure @param {Place} place @param {Fit} fit @param {boolean} isEdge */
function shapesOf({ curves = [], polygons = [], ellipses = [] }, place, { scale, unit }, isEdge) {
  const paths = curves.map((curve) => {
    const [first, ...others] = pairs(curve).map(place);
    return svgElement("path", { class: "shape", d: `M${first}C${others.join(" ")}` });
  });
  const outlines = polygons.map((polygon) => {
    const corners = pairs(polygon).map(place);
    const points = isEdge && corners.length > 2 ? arrowhead(corners, 6 * unit) : corners;
    return svgElement("polygon", { class: "shape", points: points.join(" ") });
  });
  const dots = ellipses.map(([x, y, radius]) => {
    const [cx, cy] = place([x, y]);
    return svgElement("circle", { class: "shape", cx, cy, r: radius * Math.max(...scale) });
  });
  return [...paths, ...outlines, ...dots];
}

/** @param {Label} label @param {Place} place @param {Fit} fit */
function labelOf({ text, x, y, size, anchor, weight }, place, { scale, detailed, unit }) {
  const shown = detailed ? size * scale[0] : clamp(size * scale[0] * 1.1, 8.5 * unit, 11 * unit);
  const [left, middle] = place([x, y - size * 0.3]);
  const style = { "font-size": shown, "text-anchor": anchor === "middle" ? "middle" : "start" };
  return svgElement(
    "text",
    { x: left + (detailed ? 0 : unit), y: middle + shown * 0.3, ...style, class: weight ? "name" : "" },
    text,
  );
}

/** @param {State} state */
function classOf({ decision, final, runs }) {
  return `node ${decision ? "decision" : final ? "final" : runs ? "nests" : "action"}`;
}

/** @param {State} state @param {Figure} figure @param {Place} place @param {Fit} fit */
function drawState(state, figure, place, fit) {
  const box = boxAround(outlineOf(figure).map(place));
  const [[x, y], [width, height]] = [centreOf(box), sizeOf(box)];
  const room = width * (state.decision ? 0.78 : 0.92);
  const size = Math.min(13 * fit.unit, room / (state.name.length * LETTER), height * 0.85);
  const name = { class: "name", x, y: y + size * 0.32, "font-size": size, "text-anchor": "middle" };
  return svgElement(
    "g",
    { class: classOf(state), role: "button", tabindex: 0, "aria-label": `Breakpoint on ${state.name}` },
    svgElement("title", {}, state.doc),
    ...shapesOf(figure, place, fit, false),
    ...(fit.detailed
      ? (figure.labels ?? []).map((label) => labelOf(label, place, fit))
      : [svgElement("text", name, state.name)]),
    svgElement("circle", { class: "stop", cx: box.left, cy: y, r: 6 * fit.unit }),
  );
}

/** @param {Chart} chart @param {Picture} picture @param {Fit} fit @returns {Drawing} */
export function drawPicture(chart, picture, fit) {
  const [bounds, [across, down]] = [boundsOf(picture), fit.scale];
  /** @type {Place} */
  const place = ([x, y]) => [(x - bounds.left) * across + MARGIN, (y - bounds.bottom) * down + MARGIN];
  const [start, ...edges] = [picture.start, ...picture.edges].map((figure) => {
    const labels = (figure.labels ?? []).map((label) => labelOf(label, place, fit));
    return svgElement("g", { class: "edge" }, ...shapesOf(figure, place, fit, true), ...labels);
  });
  const states = chart.states.map((state, i) => drawState(state, picture.states[i], place, fit));
  const [width, height] = place([bounds.right, bounds.top]).map((size) => size + MARGIN);
  return {
    root: svgElement(
      "svg",
      { width, height, class: across < CROWDED * fit.unit ? "crowded" : "" },
      start,
      ...edges,
      ...states,
    ),
    states,
    edges,
  };
}

/** @param {Chart} chart @returns {Drawing} */
export function drawTable(chart) {
  const edges = chart.transitions.map(({ event, to }) => element("div", {}, `${event} → ${to}`));
  const exits = Map.groupBy(edges, (_, i) => chart.transitions[i].from);
  const states = chart.states.map((state) =>
    element(
      "tr",
      { className: classOf(state), role: "button", tabIndex: 0 },
      element("th", {}, state.name),
      element("td", {}, state.doc),
      element("td", {}, ...(exits.get(state.name) ?? [])),
    ),
  );
  const root = element("table", {});
  for (const row of states) root.append(row);
  return { root, states, edges };
}

/** Scales, at a unit of 1, at which a picture's own text can be read, and at which names alone can. */
const [READABLE, LARGEST] = [0.85, 1.25];
const SQUEEZED = [0.33, 0.36];
/** Narrower than this, the edges' labels would run into each other, and only that of the edge just taken is shown. */
const CROWDED = 0.48;

/**
 * Chooses how a picture goes into a panel. It is shown whole: with all its text if that can be read, else with names.
 * @param {Picture} picture @param {Pair} room @param {number} unit @param {boolean} wantsDetails
 * @returns {Fit}
 */
export function fitOf(picture, room, unit, wantsDetails) {
  const [across, down] = sizeOf(boundsOf(picture)).map((size, axis) => (room[axis] - 2 * MARGIN - 2) / size / unit);
  if (wantsDetails || Math.min(across, down) >= READABLE) {
    const scale = clamp(Math.min(across, down), READABLE, LARGEST) * unit;
    return { scale: [scale, scale], detailed: true, unit };
  }
  const squeezed = clamp(down, SQUEEZED[1], 0.8);
  return { scale: [clamp(across, SQUEEZED[0], 2 * squeezed) * unit, squeezed * unit], detailed: false, unit };
}
