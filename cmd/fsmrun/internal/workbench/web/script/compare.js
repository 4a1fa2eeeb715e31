/** @import { SetupForm } from "./form.js" */
/** @import { Runner } from "./race.js" */
/** @import { Checked, Real, Request, Result } from "./types.js" */
import { prepare, rem } from "./canvas.js";
import { byId, complain, element, find, isPressed, toggle, whenRestyled } from "./dom.js";
import { clearFaults, showFault } from "./faults.js";
import { statusOf, unfinished } from "./narration.js";
import { brief, briefPoint, grouped, list } from "./numbers.js";
import { drawRace, drawRunner } from "./race.js";
import { ask, Refusal, RemoteRun } from "./remote.js";
import { Track } from "./track.js";

/** Ticked at first: the default, and one of each family. */
const USUAL = ["auto", "hj", "nm", "cmaes", "penbar", "filter"];

/** @typedef {{name: string, watch: () => void, status?: string, result?: Result & {history: Real[][]}, refusal?: string}} Entry */

/** Runs several machines on the form's problem, one after another, and shows them side by side. */
export class Comparison {
  #canvas = find("race", HTMLCanvasElement);
  #gap = toggle("compare-gap", () => this.#draw());
  /** @type {Entry[]} */
  #entries = [];
  #maximize = false;

  /** @param {SetupForm} form @param {(request: Request) => void} watch */
  constructor(form, watch) {
    this.form = form;
    this.watch = watch;
    this.boxes = form.setup.machines.map(({ name, aliases, doc }) => {
      const box = element("input", { type: "checkbox", value: name, checked: USUAL.includes(name) });
      byId("contestants").append(element("label", { title: doc }, box, aliases ? `${name}: ${aliases[0]}` : name));
      return box;
    });
    form.addEventListener("checked", () => {
      for (const box of this.boxes) box.disabled = !form.able.includes(box.value);
    });
    byId("compare-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.run().catch(complain);
    });
    whenRestyled(this.#canvas, () => this.#draw());
  }

  async run() {
    const [task, chosen] = [this.form.task(), this.form.request()];
    /** @type {Checked | void} */
    const checked = await ask("check", task).then(
      (/** @type {Checked} */ answer) => answer,
      (error) => showFault(error, true),
    );
    if (!checked) return;
    clearFaults();
    const names = this.boxes
      .filter((box) => box.checked && checked.machines.includes(box.value))
      .map((box) => box.value);
    /** @param {string} name */
    const requestFor = (name) => (name === chosen.machine ? chosen : { ...task, machine: name });
    /** @type {Entry[]} */
    const entries = names.map((name) => ({ name, watch: () => this.watch(requestFor(name)) }));
    [this.#entries, this.#maximize] = [entries, checked.problem.maximize];
    const { name } = checked.problem;
    byId("compare-note").textContent = `The best feasible value so far${name && ` on ${name}`}`;
    this.#draw();
    for (const entry of entries) {
      if (entries !== this.#entries) return;
      try {
        entry.result = await ask("solve", { ...requestFor(entry.name), history: true });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        entry.refusal = error.message;
      }
      this.#draw();
    }
  }

  /** Compares the runs that the server keeps, such as journals. @param {(id: number) => Promise<void>} show */
  async showKept(show) {
    /** @type {{id: number}[]} */
    const kept = await ask("runs");
    /** @type {Entry[]} */
    const entries = [];
    for (const { id } of kept) {
      const source = new RemoteRun(await ask(`runs/${id}`));
      if (source.run.problem.names.length === 0) continue;
      const track = new Track(source.run, []);
      track.add(await source.progress([], 0));
      const answer = track.result ?? (await source.results()).answer;
      const { f = null, violation = NaN, feasible = false } = track.records.at(-1) ?? {};
      const history = track.records.filter((point) => point.feasible).map((point) => [point.number, point.f]);
      const sofar = {
        status: "",
        message: "",
        x: null,
        f,
        violation,
        feasible,
        evaluations: track.evaluations,
        iterations: 0,
      };
      const status = track.result ? undefined : unfinished(source.run, track.running, track.clock);
      entries.push({
        name: `${id}. ${source.run.title}`,
        status,
        result: { ...sofar, ...answer, history },
        watch: () => show(id).catch(complain),
      });
      this.#maximize = source.run.problem.maximize;
    }
    this.#entries = entries;
    byId("compare-note").textContent = "The best feasible value so far, in each open run";
    this.#draw();
  }

  #draw() {
    if (!this.#canvas.clientWidth) return;
    /** @type {Runner[]} */
    const runners = this.#entries.flatMap(({ name, result }, style) => {
      const records = result?.history.map(list).map(([number, f]) => ({ number, f }));
      return result && records ? [{ name, style, evaluations: result.evaluations, records }] : [];
    });
    byId("results").replaceChildren(...this.#entries.map((entry, style) => this.#row(entry, style)));
    byId("results").ariaBusy = String(this.#entries.some(({ result, refusal }) => !result && !refusal));
    drawRace(this.#canvas, runners, isPressed(this.#gap), this.#maximize);
  }

  /** @param {Entry} entry @param {number} style */
  #row({ name, status, result, refusal, watch: show }, style) {
    const sample = element("canvas", {});
    const { pen, width, height } = prepare(sample, 2.4 * rem(), rem());
    drawRunner(
      pen,
      style,
      [
        [0, height / 2],
        [width - 6, height / 2],
      ],
      [width - 6, height / 2],
    );
    const head = element("th", { scope: "row" }, sample, name);
    if (!result)
      return element("tr", {}, head, element("td", { colSpan: 7, className: "note" }, refusal ?? "waiting…"));
    const watch = element("button", { className: "small", ariaLabel: `Watch ${name}` }, "Watch");
    watch.addEventListener("click", show);
    const numbers = [
      brief(result.f ?? NaN, 9),
      brief(result.violation, 3),
      grouped(result.evaluations),
      status ? "" : grouped(result.iterations),
    ];
    return element(
      "tr",
      {},
      head,
      element("td", {}, status ?? statusOf(result)),
      ...numbers.map((text) => element("td", { className: "number" }, text)),
      element("td", {}, result.x ? briefPoint(result.x, 3, 5) : "none"),
      element("td", {}, watch),
    );
  }
}
