/** @import { Breakpoints } from "./breakpoints.js" */
/** @import { Drawing } from "./drawing.js" */
/** @import { Chart, Frame } from "./types.js" */
import { rem } from "./canvas.js";
import { byId, element, isPressed, setPressed, toggle } from "./dom.js";
import { drawPicture, drawTable, fitOf } from "./drawing.js";

/** The name of the innermost machine of a path such as penbar/nm. @param {string} path */
export function lastName(path) {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The flowchart of the machine at work, with its state and the edge just taken lit. */
export class Flowchart {
  #holder = byId("chart");
  #details = toggle("chart-details", () => this.#redraw());
  /** @type {{chart: Chart, tab: HTMLElement, drawing?: Drawing}[]} */
  #machines = [];
  /** @type {{chart: Chart, drawing: Drawing} | null} */
  #shown = null;
  /** @type {Chart | null} The machine that the user has chosen to stay with. */
  #pinned = null;
  /** @type {Frame | null} */
  #frame = null;
  /** @type {[Element, string][]} */
  #lit = [];

  /** @param {Breakpoints} breakpoints */
  constructor(breakpoints) {
    this.breakpoints = breakpoints;
    breakpoints.addEventListener("change", () => this.#markBreakpoints());
    new ResizeObserver(() => this.#redraw()).observe(this.#holder, { box: "border-box" });
    this.#holder.addEventListener("click", (event) => this.#toggleAt(event));
    this.#holder.addEventListener("keydown", (event) => event.key === "Enter" && this.#toggleAt(event));
  }

  /** @param {Chart[]} charts */
  open(charts) {
    this.#machines = charts.map((chart) => {
      const tab = element(
        "button",
        { className: "small", title: `${chart.doc}\nClick to stay with it; again to follow the run.` },
        chart.name,
      );
      tab.addEventListener("click", () => this.#pin(chart));
      return { chart, tab };
    });
    byId("stack").replaceChildren(...this.#machines.map(({ tab }) => tab));
    this.#shown = this.#pinned = this.#frame = null;
  }

  /** @param {Frame} frame */
  show(frame) {
    this.#frame = frame;
    const entered = frame.stack.map((level) =>
      this.#machines.find(({ chart }) => chart.name === lastName(level.machine)),
    );
    const machine = this.#machines.find(({ chart }) => chart === this.#pinned) ?? entered.findLast(Boolean);
    if (!machine) return;
    for (const other of this.#machines) {
      const depth = entered.indexOf(other);
      const runsAnother = depth >= 0 && depth < entered.length - 1;
      const text = other.chart.name + (runsAnother ? ` · ${frame.stack[depth].state} ›` : "");
      if (other.tab.textContent !== text) other.tab.textContent = text;
      other.tab.classList.toggle("entered", depth >= 0);
      other.tab.style.order = String(depth < 0 ? entered.length : depth);
      other.tab.ariaCurrent = String(other === machine);
      setPressed(other.tab, other.chart === this.#pinned);
    }
    machine.drawing ??= this.#draw(machine.chart);
    if (this.#shown?.chart !== machine.chart) this.#mount(machine.chart, machine.drawing);
    this.#light(machine.chart, machine.drawing, frame, entered.lastIndexOf(machine));
  }

  /** @param {Chart} chart @param {Drawing} drawing */
  #mount(chart, drawing) {
    this.#shown = { chart, drawing };
    this.#holder.replaceChildren(drawing.root);
    this.#holder.dataset.machine = chart.name;
    this.#markBreakpoints();
  }

  /** @param {Chart} chart @param {Drawing} drawing @param {Frame} frame @param {number} depth -1 if not entered. */
  #light(chart, drawing, frame, depth) {
    for (const [node, name] of this.#lit.splice(0)) node.classList.remove(name);
    /** @type {(node: Element | undefined, name: string) => void} */
    const light = (node, name) => node && this.#lit.push([node, name]) && node.classList.add(name);
    /** @param {string} name */
    const state = (name) => drawing.states[chart.states.findIndex((state) => state.name === name)];
    if (depth < 0) return;
    light(state(frame.stack[depth].state), "current");
    if (depth === frame.stack.length - 1) {
      light(state(frame.from), "previous");
      light(
        drawing.edges[chart.transitions.findIndex(({ from, event }) => from === frame.from && event === frame.event)],
        "taken",
      );
    }
    this.#reveal();
  }

  /** Scrolls only when the current state has left the view, so that a loop is watched from one place. */
  #reveal() {
    const current = this.#holder.querySelector(".current")?.getBoundingClientRect();
    if (!current) return;
    const view = this.#holder.getBoundingClientRect();
    const left =
      current.left < view.left || current.right > view.right
        ? current.x + current.width / 2 - view.x - view.width / 2
        : 0;
    const top =
      current.top < view.top || current.bottom > view.bottom
        ? current.y + current.height / 2 - view.y - view.height / 2
        : 0;
    this.#holder.scrollBy(left, top);
  }

  /** @param {Chart} chart */
  #draw(chart) {
    const [{ picture }, { offsetWidth, offsetHeight }] = [chart, this.#holder];
    const fit = picture && fitOf(picture, [offsetWidth, offsetHeight], rem() / 14, isPressed(this.#details));
    const drawing = picture && fit ? drawPicture(chart, picture, fit) : drawTable(chart);
    for (const [i, node] of drawing.states.entries()) node.setAttribute("data-state", chart.states[i].name);
    return drawing;
  }

  #redraw() {
    for (const machine of this.#machines) machine.drawing = undefined;
    this.#shown = null;
    if (this.#frame) this.show(this.#frame);
  }

  #markBreakpoints() {
    if (!this.#shown) return;
    const { chart, drawing } = this.#shown;
    for (const [i, node] of drawing.states.entries()) {
      setPressed(node, this.breakpoints.has(chart.name, chart.states[i].name));
    }
  }

  /** @param {Event} event */
  #toggleAt({ target }) {
    const state = target instanceof Element && target.closest("[data-state]")?.getAttribute("data-state");
    if (state && this.#shown) this.breakpoints.toggle(this.#shown.chart.name, state);
  }

  /** @param {Chart} chart */
  #pin(chart) {
    this.#pinned = this.#pinned === chart ? null : chart;
    if (this.#frame) this.show(this.#frame);
  }
}
