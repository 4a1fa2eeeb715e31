/** @import { Checked, Request, Setup } from "./types.js" */
import { byId, complain, element, find } from "./dom.js";
import { clearFaults, showFault } from "./faults.js";
import { brief } from "./numbers.js";
import { ParameterForm } from "./parameters.js";
import { ask } from "./remote.js";

/** The value, in the menu of problems, of the one from the command line. No catalogue name looks like it. */
const GIVEN = "(given)";
const LIMITS = ["max_evaluations", "max_time", "target", "stall", "feasibility_tol", "seed"];
const POINTS = ["start", "lower", "upper"];
const CHECK_AFTER_MILLISECONDS = 500;

/** @param {string} id */
function control(id) {
  const found = byId(id);
  if (found instanceof HTMLInputElement || found instanceof HTMLSelectElement || found instanceof HTMLTextAreaElement)
    return found;
  throw new Error(`#${id} is no control`);
}

/** The fields that are not blank. @param {string[]} ids */
function filled(ids) {
  return Object.fromEntries(ids.map((id) => [id, control(id).value]).filter(([, value]) => value.trim()));
}

/** The part of a problem file that says what is optimised. @param {string} file */
function statementOf(file) {
  const lines = file
    .split("\n")
    .filter((line) => line.trim() && !/^(name|about|source|start|lower|upper|n) *=/.test(line));
  return lines.slice(0, 200).join("\n");
}

/** The form that sets up a run. Fires "checked" when it knows which machines take the problem. */
export class SetupForm extends EventTarget {
  /** @type {string[]} */
  able = [];
  #form = find("setup", HTMLFormElement);
  #timer = 0;
  #checks = 0;

  /** @param {Setup} setup */
  constructor(setup) {
    super();
    this.setup = setup;
    this.parameters = new ParameterForm(setup.machines);
    const option = (/** @type {string} */ value, text = value) => element("option", { value }, text);
    const groups = [...Map.groupBy(setup.problems, ({ group }) => group)].map(([label, problems]) =>
      element("optgroup", { label }, ...problems.map(({ name, about }) => option(name, `${name}: ${about}`))),
    );
    control("problem").append(...(setup.given ? [option(GIVEN, `${setup.given.name} (command line)`)] : []), ...groups);
    control("machine").append(...setup.machines.map(({ name }) => option(name)));
    this.#form.addEventListener("input", ({ target }) => this.#edited(target instanceof Element ? target.id : ""));
    this.#form.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      if (key === "Enter" && (ctrlKey || metaKey)) this.#form.requestSubmit();
    });
  }

  get #mode() {
    return String(new FormData(this.#form).get("mode"));
  }

  /** The problem and the limits. @returns {Request} */
  task() {
    const common = filled([...POINTS, ...LIMITS]);
    const problem = control("problem").value;
    if (this.#mode === "catalogue") return { ...(problem === GIVEN ? { given: true } : { problem }), ...common };
    if (this.#mode === "file") return { file: control("file").value, ...common };
    const stated = {
      [control("sense").value]: control("objective").value,
      subject_to: control("subject_to").value.split("\n"),
      domains: control("domains").value.split("\n"),
    };
    return { ...stated, step: control("grid").value, name: control("name").value, ...common };
  }

  /** @returns {Request} */
  request() {
    return { ...this.task(), machine: control("machine").value, set: this.parameters.values() };
  }

  /** Fills the form with what a run was asked for. @param {Request} request */
  fill(request) {
    const sense = "maximize" in request ? "maximize" : "minimize";
    const mode = sense in request ? "formula" : "file" in request ? "file" : "catalogue";
    const { subject_to: constraints, domains, set } = request;
    /** @type {Record<string, Request[string] | undefined>} */
    const values = {
      catalogue: { problem: request.given ? GIVEN : this.#spelt(String(request.problem)) },
      file: { file: String(request.file) },
      formula: {
        sense,
        objective: String(request[sense]),
        subject_to: Array.isArray(constraints) ? constraints.join("\n") : "",
        domains: Array.isArray(domains) ? domains.join("\n") : "",
      },
    }[mode];
    for (const id of [...POINTS, ...LIMITS, "name"]) values[id] = request[id];
    Object.assign(values, { grid: request.step, machine: request.machine ?? this.setup.machines[0].name });
    for (const [id, value] of Object.entries(values)) control(id).value = String(value ?? "");
    find(`mode-${mode}`, HTMLInputElement).checked = true;
    this.#showMode();
    this.#showMachine(typeof set === "object" && !Array.isArray(set) ? set : {});
    this.#check().catch(complain);
  }

  /** @param {string} name */
  #spelt(name) {
    return this.setup.problems.find((entry) => entry.name.toLowerCase() === name.toLowerCase())?.name ?? name;
  }

  /** @param {string} id */
  #edited(id) {
    const otherProblem = id === "problem" || id.startsWith("mode-");
    if (otherProblem) for (const point of POINTS) control(point).value = "";
    if (id.startsWith("mode-")) this.#showMode();
    if (id === "machine") this.#showMachine({});
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => this.#check().catch(complain),
      otherProblem || id === "machine" ? 0 : CHECK_AFTER_MILLISECONDS,
    );
  }

  #showMode() {
    for (const part of this.#form.querySelectorAll("[data-mode]")) {
      part.toggleAttribute("hidden", part.getAttribute("data-mode") !== this.#mode);
    }
  }

  /** @param {Record<string, string>} values */
  #showMachine(values) {
    const machine = this.setup.machines.find(({ name }) => name === control("machine").value);
    byId("good-for").textContent = machine?.doc ?? "";
    byId("good-for").title = machine?.good_for ?? "";
    this.parameters.show(machine?.name ?? "", values);
  }

  /** Has the server read the form, without running anything. */
  async #check() {
    const check = ++this.#checks;
    try {
      /** @type {Checked} */
      const checked = await ask("check", this.task());
      if (check !== this.#checks) return;
      this.#describe(checked);
      await ask("check", this.request());
      if (check === this.#checks) clearFaults();
    } catch (error) {
      if (check === this.#checks) showFault(error, false);
    }
  }

  /** @param {Checked} checked */
  #describe({ problem, about, machines }) {
    if (this.#mode === "catalogue") {
      byId("about").textContent = about;
      byId("statement").textContent = statementOf(problem.file);
    }
    const file = control("file");
    if (this.#mode !== "file" && control("problem").value !== GIVEN && file.value === (file.dataset.copied ?? "")) {
      file.value = file.dataset.copied = problem.file;
    }
    for (const id of /** @type {const} */ (["start", "lower", "upper"])) {
      const shown = problem[id]
        .slice(0, 8)
        .map((value, i) => (id === "start" ? `${problem.names[i]}=` : "") + brief(value));
      control(id).setAttribute(
        "placeholder",
        problem[id].some((value) => typeof value === "number") ? shown.join(", ") : "none",
      );
    }
    this.able = machines;
    for (const [i, option] of [...find("machine", HTMLSelectElement).options].entries()) {
      const words = machines.includes(option.value)
        ? this.setup.machines[i].doc.split(": ")[0]
        : "not for this problem";
      option.textContent = `${option.value}: ${words}`;
    }
    this.dispatchEvent(new Event("checked"));
  }
}
