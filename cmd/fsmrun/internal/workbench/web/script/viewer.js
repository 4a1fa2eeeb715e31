/** @import { Source } from "./types.js" */
import { Breakpoints } from "./breakpoints.js";
import { ConvergencePlot } from "./convergence.js";
import { byId, complain, element, find, notify } from "./dom.js";
import { Flowchart } from "./flowchart.js";
import { FrontPlot } from "./front.js";
import { showCaption, showOutcome } from "./narration.js";
import { Player } from "./player.js";
import { ResultsView } from "./results.js";
import { SearchPlot } from "./search.js";
import { startTheme } from "./theme.js";
import { Timeline } from "./timeline.js";
import { Track } from "./track.js";
import { TradeOffPlot } from "./tradeoff.js";
import { startTransport } from "./transport.js";
import { showVariables } from "./variables.js";
import { startViews } from "./views.js";

const POLL_MILLISECONDS = 300;

/** All the panels that show one run, for the served page and the report alike. Fires "progress" and "view". */
export class Viewer extends EventTarget {
  breakpoints = new Breakpoints();
  player = new Player(this.breakpoints);
  /** @type {Source | null} */
  source = null;
  /** @type {Track | null} */
  track = null;
  #flowchart = new Flowchart(this.breakpoints);
  #search = new SearchPlot();
  #convergence = new ConvergencePlot();
  #front = new FrontPlot();
  #tradeOff = new TradeOffPlot();
  #results = new ResultsView();
  #timeline = new Timeline((seq) => this.player.move("goto", seq));
  #axes = [find("axis-across", HTMLSelectElement), find("axis-up", HTMLSelectElement)];
  /** Counts the loads, so that one that was overtaken gives up. */
  #loads = 0;

  constructor() {
    super();
    startTheme();
    startTransport(this.player);
    startViews(() => {
      this.player.pause();
      this.#updateResults();
      this.dispatchEvent(new Event("view"));
    });
    this.player.addEventListener("frame", () => this.#draw());
    for (const menu of this.#axes) menu.addEventListener("change", () => this.#changeAxes(menu).catch(complain));
  }

  /**
   * Shows a run, paused. It resolves to false if another was opened meanwhile.
   * @param {Source} source @param {number} seq Past the end means the end.
   */
  async open(source, seq) {
    this.player.pause();
    notify("");
    const names = source.run.problem.names.slice(0, source.drawable);
    this.#axes.forEach((menu, axis) => {
      menu.replaceChildren();
      for (const [i, name] of names.entries()) menu.append(element("option", { selected: i === axis }, name));
    });
    byId("watch").classList.toggle("plain", names.length === 0);
    byId("axes").hidden = names.length <= 2;
    return this.#load(source, [0, 1].slice(0, names.length), seq);
  }

  /** @param {HTMLSelectElement} changed */
  async #changeAxes(changed) {
    if (!this.source || !this.track) return;
    const [across, up] = this.#axes.map((menu) => menu.selectedIndex);
    const axis = this.#axes.indexOf(changed);
    if (across === up) this.#axes[1 - axis].selectedIndex = this.track.variables[axis];
    await this.#load(
      this.source,
      this.#axes.map((menu) => menu.selectedIndex),
      this.player.frame?.seq ?? 0,
    );
  }

  /** @param {Source} source @param {number[]} variables @param {number} seq */
  async #load(source, variables, seq) {
    const load = ++this.#loads;
    const track = new Track(source.run, variables);
    const progress = await source.progress(variables, 0);
    track.add(progress);
    const frame = await source.move({
      command: "goto",
      from: 0,
      count: Math.min(seq, track.transitions),
      breakpoints: [],
    });
    if (load !== this.#loads) return false;
    if (source !== this.source) {
      this.#flowchart.open(source.run.charts);
      this.breakpoints.keepFor(source.run.charts);
      byId("command").textContent = source.run.command;
    }
    [this.source, this.track] = [source, track];
    this.#search.open(source, track);
    this.#tradeOff.open(track);
    this.#takeNote(track, progress.notice);
    this.player.open(source, track, frame);
    this.#keepUp(source, track, load).catch(complain);
    return true;
  }

  /** @param {Source} source @param {Track} track @param {number} load */
  async #keepUp(source, track, load) {
    while (track.running) {
      await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
      const progress = load === this.#loads ? await source.progress(track.variables, track.transitions) : null;
      if (!progress || load !== this.#loads) return;
      track.add(progress);
      this.#takeNote(track, progress.notice);
      this.#draw();
      this.player.catchUp();
    }
  }

  /** @param {Track} track @param {string} notice */
  #takeNote(track, notice) {
    if (notice) notify(notice);
    showOutcome(track);
    this.#search.refit();
    this.#convergence.forget();
    this.#updateResults();
    this.dispatchEvent(new Event("progress"));
  }

  #updateResults() {
    if (this.source && this.track) this.#results.update(this.source, this.track).catch(complain);
  }

  #draw() {
    const [track, frame] = [this.track, this.player.frame];
    if (!track || !frame) return;
    const { problem, charts } = track.run;
    showCaption(charts, frame);
    showVariables(frame, problem);
    this.#flowchart.show(frame);
    // The plots come last, because each asks for its size, which has the page laid out.
    this.#front.show(track, frame);
    this.#tradeOff.show(track, frame);
    this.#search.show(frame);
    this.#convergence.show(track, frame);
    this.#timeline.show(track, frame.seq);
    byId("watch").dataset.seq = String(frame.seq);
  }
}
