/** @import { Results, Row, Run } from "./types.js" */
import { byId, element } from "./dom.js";
import { brief, grouped, real } from "./numbers.js";

/** @typedef {{name: string, of: (row: Row) => number | string}} Column */

/** Rows are added this many at a time as the table is scrolled. */
const PAGE = 100;

/** @param {Run} run @param {Results} results @returns {Column[]} */
function columnsOf({ problem }, { rows, outputs }) {
  const objectives = problem.objectives?.map(({ name }) => name) ?? ["f"];
  const violation = { name: "violation", of: (/** @type {Row} */ row) => (row.error ? NaN : real(row.violation)) };
  return [
    { name: "#", of: (row) => row.number },
    ...objectives.map((name, i) => ({ name, of: (/** @type {Row} */ row) => real(row.objectives[i]) })),
    ...(problem.inequalities + problem.equalities > 0 ? [violation] : []),
    ...problem.names
      .slice(0, rows[0]?.x.length)
      .map((name, i) => ({ name, of: (/** @type {Row} */ row) => labelled(problem, i, real(row.x[i])) })),
    ...outputs.map((name, i) => ({ name, of: (/** @type {Row} */ row) => real(row.outputs[i]) })),
    ...(rows.some(({ error }) => error) ? [{ name: "error", of: (/** @type {Row} */ row) => row.error ?? "" }] : []),
  ];
}

/** A choice is shown by its label. @param {Run["problem"]} problem @param {number} variable @param {number} value */
export function labelled(problem, variable, value) {
  return problem.choices?.[variable]?.[value - 1] ?? value;
}

/** @param {number | string} value */
function isBlank(value) {
  return value === "" || Number.isNaN(value);
}

/** The evaluations of a run. A click on a heading sorts by that column, and a second one turns the order round. */
export class EvaluationTable {
  #table = byId("evaluations");
  #body = element("tbody", {});
  /** @type {Column[]} */
  #columns = [];
  /** @type {Row[]} */
  #rows = [];
  #sort = { column: 0, sense: 1 };
  #best = 0;

  constructor() {
    const holder = byId("table-holder");
    holder.addEventListener("scroll", () => {
      if (holder.scrollTop + 2 * holder.clientHeight > holder.scrollHeight) this.#extend(PAGE);
    });
  }

  /** @param {Run} run @param {Results} results @param {number} best The number of the best evaluation. */
  show(run, results, best) {
    this.#columns = columnsOf(run, results);
    this.#rows = results.rows.slice();
    this.#best = best;
    if (this.#sort.column >= this.#columns.length) this.#sort = { column: 0, sense: 1 };
    const { rows, evaluations } = results;
    byId("table-note").textContent =
      rows.length < evaluations
        ? `${grouped(rows.length)} of ${grouped(evaluations)}, with the best; “fsmrun export” writes them all`
        : "Click a heading to sort";
    this.#draw();
  }

  #draw() {
    const { column, sense } = this.#sort;
    const { of } = this.#columns[column];
    this.#rows.sort((a, b) => {
      const [left, right] = [of(a), of(b)];
      const order = left < right ? -sense : left > right ? sense : 0;
      return Number(isBlank(left)) - Number(isBlank(right)) || order || a.number - b.number;
    });
    const heads = this.#columns.map(({ name }, i) => {
      const button = element("button", { type: "button" }, name);
      button.addEventListener("click", () => {
        this.#sort = { column: i, sense: i === column ? -sense : 1 };
        this.#draw();
      });
      const ariaSort = i !== column ? null : sense > 0 ? "ascending" : "descending";
      return element("th", { ariaSort, className: name === "error" ? "" : "number" }, button);
    });
    const shown = Math.max(this.#body.rows.length, PAGE);
    this.#body = element("tbody", {});
    this.#extend(shown);
    this.#table.replaceChildren(element("thead", {}, element("tr", {}, ...heads)), this.#body);
  }

  /** @param {number} count */
  #extend(count) {
    const from = this.#body.rows.length;
    for (const row of this.#rows.slice(from, from + count)) {
      const cells = this.#columns.map(({ name, of }) => {
        const value = of(row);
        const text = typeof value === "string" ? value : isBlank(value) ? "" : brief(value, 7);
        return element(
          "td",
          { className: name === "error" ? "" : "number", title: isBlank(value) ? "" : String(value) },
          text,
        );
      });
      const isBest = row.number === this.#best;
      if (isBest) cells[0].prepend("★ ");
      this.#body.append(element("tr", { className: isBest ? "best" : "" }, ...cells));
    }
  }
}
