/** @import { Breakpoint, Chart } from "./types.js" */
import { byId, element, span } from "./dom.js";

/** The breakpoints, and their list under the flowchart. Fires "change". */
export class Breakpoints extends EventTarget {
  /** @type {Breakpoint[]} */
  all = [];

  /** @param {string} machine @param {string} state */
  has(machine, state) {
    return this.all.some((other) => other.machine === machine && other.state === state);
  }

  /** @param {string} machine @param {string} state */
  toggle(machine, state) {
    const others = this.all.filter((other) => other.machine !== machine || other.state !== state);
    this.replace(this.has(machine, state) ? others : [...others, { machine, state, condition: "" }]);
  }

  /** Keeps those on states that another run has too. @param {Chart[]} charts */
  keepFor(charts) {
    /** @param {Breakpoint} breakpoint */
    const exists = ({ machine, state }) =>
      charts.some((chart) => chart.name === machine && chart.states.some(({ name }) => name === state));
    this.replace(this.all.filter(exists));
  }

  /** @param {Breakpoint[]} breakpoints */
  replace(breakpoints) {
    this.all = breakpoints;
    const chips = breakpoints.map((breakpoint) => {
      const text = breakpoint.state || `if ${breakpoint.condition}`;
      const chip = element("button", { className: "small", ariaLabel: `Remove the breakpoint ${text}` }, `${text} ×`);
      chip.addEventListener("click", () => this.replace(this.all.filter((other) => other !== breakpoint)));
      return chip;
    });
    byId("breakpoint-list").replaceChildren(...(chips.length ? chips : [span("note", "Click a state to break there")]));
    this.dispatchEvent(new Event("change"));
  }
}
