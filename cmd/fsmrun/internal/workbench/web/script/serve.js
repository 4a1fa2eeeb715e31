// The entry of the served page.
/** @import { Request, Setup } from "./types.js" */
import { Comparison } from "./compare.js";
import { byId, complain, find, notify } from "./dom.js";
import { SetupForm } from "./form.js";
import { keepPlace, readPlace } from "./place.js";
import { ask } from "./remote.js";
import { Runs } from "./runs.js";
import { Viewer } from "./viewer.js";

/** @type {Request} What a new visitor sees at work: Nelder and Mead's simplex in Rosenbrock's valley. */
const FIRST_RUN = { problem: "S208", machine: "nm" };

const narrow = matchMedia("(max-width: 1020px)");

/** @param {boolean} shown */
function showSetup(shown) {
  byId("setup").hidden = !shown;
  byId("toggle-setup").ariaExpanded = String(shown);
}

/** @param {Viewer} viewer */
function startSetup(viewer) {
  viewer.addEventListener("view", () => {
    byId("run").textContent = byId("compare").hidden ? "Run" : "Compare";
  });
  byId("toggle-setup").addEventListener("click", () => showSetup(Boolean(byId("setup").hidden)));
  showSetup(!narrow.matches);
}

/** The server tries a condition before it joins the list. @param {Viewer} viewer */
function startConditions(viewer) {
  const input = find("condition", HTMLInputElement);
  const add = async () => {
    const breakpoint = { machine: "", state: "", condition: input.value.replace(/^\s*(break\s+)?if\s+/i, "").trim() };
    if (!breakpoint.condition) return;
    await viewer.source?.move({ command: "goto", from: 0, count: 0, breakpoints: [breakpoint] });
    viewer.breakpoints.replace([...viewer.breakpoints.all, breakpoint]);
    input.value = "";
    input.blur();
    notify("");
  };
  byId("condition-form").addEventListener("submit", (event) => {
    event.preventDefault();
    add().catch(complain);
  });
}

/** @param {SetupForm} form @param {Runs} runs */
function startSubmit(form, runs) {
  const comparison = new Comparison(form, (request) => {
    form.fill(request);
    runs.start(request).catch(complain);
  });
  byId("compare-kept").addEventListener("click", () =>
    comparison.showKept((id) => runs.resume(id, Infinity)).catch(complain),
  );
  const submit = async () => {
    if (!byId("compare").hidden) return comparison.run();
    if (!(await runs.start(form.request()))) return;
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur(); // hands the keys to the player
    if (narrow.matches) showSetup(false);
  };
  byId("setup").addEventListener("submit", (event) => {
    event.preventDefault();
    submit().catch(complain);
  });
}

async function start() {
  const viewer = new Viewer();
  startSetup(viewer);
  startConditions(viewer);
  /** @type {Setup} */
  const setup = await ask("setup");
  const form = new SetupForm(setup);
  const runs = new Runs(viewer, form);
  startSubmit(form, runs);
  form.fill(setup.given?.request ?? FIRST_RUN);

  const [place, ids] = [readPlace(), await runs.list()];
  if (ids.includes(place.run)) {
    await runs.resume(place.run, place.seq ?? Infinity);
    viewer.breakpoints.replace(place.breakpoints);
  } else if (ids.length > 0) await runs.resume(ids[0], null);
  else await runs.start(FIRST_RUN);
  keepPlace(viewer);
}

start().catch(complain);
