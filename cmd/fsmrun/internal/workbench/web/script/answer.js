// Explains a run's answer, as "fsmrun run" does in a terminal.
/** @import { Constraint, Problem, Result, Results, Sensitivity, Value } from "./types.js" */
import { byId, element } from "./dom.js";
import { statusOf } from "./narration.js";
import { brief, briefPoint, grouped, list, real } from "./numbers.js";

const MOST_ROWS = 200;
const STATE_ORDER = ["broken", "binding", "slack"];

/** A titled table, or nothing if it has no rows. @param {string} title @param {string[]} heads @param {string[][]} rows */
function section(title, heads, rows) {
  if (rows.length === 0) return [];
  const body = rows
    .slice(0, MOST_ROWS)
    .map(([name, ...cells]) =>
      element("tr", {}, element("th", { scope: "row" }, name), ...cells.map((cell) => element("td", {}, cell))),
    );
  const head = element("thead", {}, element("tr", {}, ...heads.map((text) => element("th", {}, text))));
  const rest =
    rows.length > MOST_ROWS
      ? [element("p", { className: "note" }, `and ${grouped(rows.length - MOST_ROWS)} more`)]
      : [];
  return [
    element("h3", {}, title),
    element("table", { className: "results" }, head, element("tbody", {}, ...body)),
    ...rest,
  ];
}

/** @param {Value} value */
function written(value) {
  if (Array.isArray(value)) return briefPoint(list(value));
  return Number.isNaN(real(value)) ? String(value) : brief(real(value), 8);
}

/** @param {Sensitivity | undefined} sensitivity */
function effectOf(sensitivity) {
  if (!sensitivity || sensitivity.effect === null) return "cannot tell";
  const { effect, move } = sensitivity;
  return effect === 0 ? "none" : `${brief(effect, 2)} for a move of ${brief(move, 2)}`;
}

/** @param {Result} result @param {Problem} problem */
function variables(result, problem) {
  const byName = new Map(result.sensitivity?.map((item) => [item.name, item]));
  const rows = problem.names.map((name, i) => {
    const found = byName.get(name);
    const error = found?.standard_error ? ` ± ${brief(found.standard_error, 2)}` : "";
    const label = problem.choices?.[i]?.[real(result.x?.[i] ?? NaN) - 1];
    if (label !== undefined) return [name, label, ""];
    const value = written(result.variables?.[name] ?? result.x?.[i] ?? null) + error;
    return [name, found?.at ? `${value} (${found.at} bound)` : value, effectOf(found)];
  });
  return section("Variables", ["", "value", "change in f"], result.x ? rows : []);
}

/** @param {Constraint} constraint */
function gainOf({ state, multiplier }) {
  if (state !== "binding") return "";
  return multiplier === undefined ? "cannot tell" : brief(Math.abs(real(multiplier)), 3);
}

/** @param {Result} result @param {Problem} problem */
function explanation(result, problem) {
  const constraints = (result.constraints ?? []).toSorted(
    (a, b) => STATE_ORDER.indexOf(a.state) - STATE_ORDER.indexOf(b.state),
  );
  const error = result.standard_error ? ` ± ${brief(result.standard_error, 2)}` : "";
  const front = result.front
    ? [
        element(
          "p",
          {},
          `The front has ${grouped(result.front.length)} points. This one is the suggested compromise, and f is its first objective.`,
        ),
      ]
    : [];
  return [
    element("p", {}, ...(result.status ? [statusOf(result), " "] : []), String(result.message ?? "")),
    ...front,
    ...(result.x
      ? [
          element(
            "p",
            {},
            element("b", {}, `f = ${brief(result.f ?? NaN, 10)}${error}`),
            result.feasible ? "" : " (not feasible)",
          ),
        ]
      : []),
    ...variables(result, problem),
    ...section(
      "Constraints",
      ["", "state", "left", "right", "gain per unit"],
      constraints.map((c) => [c.text, c.state, brief(c.left), brief(c.right), gainOf(c)]),
    ),
    ...section(
      "Outputs",
      ["", "value"],
      Object.entries(result.outputs ?? {}).map(([name, value]) => [name, written(value)]),
    ),
  ];
}

/** @param {Results} results @param {Problem} problem */
export function showAnswer({ answer, failure_reasons }, problem) {
  const waiting = element(
    "p",
    { className: "note" },
    "The answer is explained when the run has ended. The table marks the best point so far.",
  );
  byId("answer").replaceChildren(
    ...(answer ? explanation(answer, problem) : [waiting]),
    ...section(
      "Why evaluations failed",
      ["", "count"],
      failure_reasons.map(({ reason, count }) => [reason, grouped(count)]),
    ),
  );
}
