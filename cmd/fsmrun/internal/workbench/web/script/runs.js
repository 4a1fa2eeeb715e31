/** @import { SetupForm } from "./form.js" */
/** @import { Request, Run } from "./types.js" */
/** @import { Viewer } from "./viewer.js" */
import { byId, complain, element, find } from "./dom.js";
import { showDownloads } from "./downloads.js";
import { clearFaults, showFault } from "./faults.js";
import { ask, RemoteRun } from "./remote.js";

/** @typedef {Run & {request: Request | null}} KeptRun A run that was opened from a trace has no request. */

/** Starts runs, opens traces, and chooses which of the server's runs the viewer shows. */
export class Runs {
  #menu = find("runs", HTMLSelectElement);

  /** @param {Viewer} viewer @param {SetupForm} form */
  constructor(viewer, form) {
    this.viewer = viewer;
    this.form = form;
    this.#menu.addEventListener("change", () => this.resume(Number(this.#menu.value), Infinity).catch(complain));
    const picker = find("trace-file", HTMLInputElement);
    byId("open").addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      this.#upload([...(picker.files ?? [])]).catch(complain);
      picker.value = "";
    });
    document.addEventListener("dragover", (event) => event.preventDefault());
    document.addEventListener("drop", (event) => {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      this.#upload([...event.dataTransfer.files]).catch(complain);
    });
    byId("delete").addEventListener("click", () => this.#delete().catch(complain));
    byId("stop").addEventListener("click", () => ask(`runs/${viewer.source?.run.id}/stop`, {}).catch(complain));
    viewer.addEventListener("progress", () => {
      byId("stop").hidden = !viewer.track?.running || Boolean(viewer.track.clock.follows);
    });
  }

  /** Fills the menu, and returns the ids of the runs, the newest first. */
  async list() {
    /** @type {{id: number, title: string}[]} */
    const runs = await ask("runs");
    runs.reverse();
    this.#menu.replaceChildren(
      ...runs.map(({ id, title }) => element("option", { value: String(id) }, `${id}. ${title}`)),
    );
    byId("delete").toggleAttribute("disabled", runs.length < 2); // the page always shows a run
    return runs.map(({ id }) => id);
  }

  /** Starts a run and plays it, or shows at the form why it cannot start. @param {Request} request */
  async start(request) {
    /** @type {KeptRun | void} */
    const run = await ask("runs", request).then(
      (/** @type {KeptRun} */ made) => made,
      (error) => showFault(error, true),
    );
    if (!run) return false;
    clearFaults();
    await this.list();
    await this.#show(run, null);
    return true;
  }

  /** Shows a run that the server has. @param {number} id @param {number | null} seq Null to play it. */
  async resume(id, seq) {
    /** @type {KeptRun} */
    const run = await ask(`runs/${id}`);
    if (run.request) this.form.fill(run.request);
    await this.#show(run, seq);
  }

  /** Drops the run that is shown, and shows the newest of the others. */
  async #delete() {
    const doomed = this.viewer.source?.run;
    const isCostly = doomed && !doomed.contours && !byId("stop").hidden;
    if (!doomed || (isCostly && !confirm("This run is still going. Stop it and delete it?"))) return;
    const [other] = (await this.list()).filter((id) => id !== doomed.id);
    if (other === undefined) return;
    await this.resume(other, Infinity);
    await ask(`runs/${doomed.id}`, undefined, "DELETE");
    await this.list();
    this.#menu.value = String(other);
  }

  /** @param {File[]} files */
  async #upload(files) {
    for (const file of files) {
      /** @type {KeptRun} */
      const run = await ask(`traces?name=${encodeURIComponent(file.name)}`, file);
      await this.list();
      await this.#show(run, Infinity);
    }
  }

  /** @param {KeptRun} run @param {number | null} seq */
  async #show(run, seq) {
    const { viewer } = this;
    // A journal has no machine to watch. Else the user stays with the results, or comes from a comparison to watch.
    if (run.charts[0].name === "journal") byId("view-results").click();
    else if (byId("results-view").hidden || seq === null) byId("view-watch").click();
    this.#menu.value = String(run.id);
    document.title = `${run.title} · fsmrun`;
    showDownloads(run, [
      { text: "The trace", file: "run.jsonl", href: `api/runs/${run.id}/trace` },
      { text: "The report, which replays the run in any browser", file: "run.html", href: `api/runs/${run.id}/report` },
    ]);
    const [slow, recorded] = [!run.contours, !run.request];
    if (!(await viewer.open(new RemoteRun(run), seq ?? (slow || recorded ? Infinity : 0)))) return;
    if (viewer.track?.running && (seq === Infinity || (seq === null && slow))) viewer.player.toEnd();
    else if (seq === null && !slow && !recorded && !matchMedia("(prefers-reduced-motion)").matches)
      viewer.player.play();
    byId("watch").dataset.run = String(run.id);
  }
}
