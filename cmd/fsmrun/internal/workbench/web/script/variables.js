/** @import { Frame, Problem, Value, Vars } from "./types.js" */
import { byId, element } from "./dom.js";
import { brief, real } from "./numbers.js";

const [MOST_ROWS, MOST_COLUMNS, MOST_VARIABLES] = [6, 6, 100];

/** @template T @param {T[]} items @param {number} most @param {(item: T) => string} write */
function firstFew(items, most, write) {
  const shown = items.slice(0, most).map(write);
  return items.length > most ? [...shown, `… ${items.length} in all`] : shown;
}

/** @param {Value} value @returns {string} */
function write(value, digits = 6) {
  if (value === null || value === "NaN") return "–";
  if (Array.isArray(value)) {
    const rows = Array.isArray(value[0]);
    return (
      firstFew(value, rows ? MOST_ROWS : MOST_COLUMNS, (item) => write(item, 5)).join(rows ? "\n" : ", ") || "empty"
    );
  }
  if (typeof value === "object") {
    return firstFew(Object.entries(value), MOST_ROWS, ([name, item]) => `${name} ${write(item, 5)}`).join("\n");
  }
  return Number.isNaN(real(value)) ? String(value) : brief(real(value), digits);
}

/** @param {string} title @param {Vars} vars @param {string[]} changed */
function group(title, vars, changed) {
  const rows = Object.entries(vars)
    .slice(0, MOST_VARIABLES)
    .map(([name, value]) =>
      element(
        "tr",
        { className: changed.includes(name) ? "changed" : "" },
        element("th", { scope: "row" }, name),
        element("td", { title: typeof value === "number" ? String(value) : "" }, write(value)),
      ),
    );
  return element("table", {}, element("caption", {}, title), ...rows);
}

/** Lists the variables of each machine on the stack, the one at work first. @param {Frame} frame @param {Problem} problem */
export function showVariables(frame, problem) {
  const constrained = problem.inequalities + problem.equalities > 0;
  const { f, violation, evaluations, stack, changed } = frame;
  const levels = stack.toReversed().map((level, i) => group(level.machine, level.vars, i === 0 ? changed : []));
  const run = group("best so far", constrained ? { f, violation, evaluations } : { f, evaluations }, []);
  byId("variables").replaceChildren(...(problem.names.length > 0 ? [run] : []), ...levels);
}
