/** @import { Machine, Parameter } from "./types.js" */
import { byId, element } from "./dom.js";
import { brief } from "./numbers.js";

const INNER = "inner";

/** The form of a machine's parameters, made from its declaration. A nested machine's follow its own. */
export class ParameterForm {
  #holder = byId("parameters");
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  #controls = new Map();

  /** @param {Machine[]} machines */
  constructor(machines) {
    this.machines = machines;
  }

  /** @param {string} name @param {Record<string, string>} values Those that differ from the defaults. */
  show(name, values) {
    this.#controls.clear();
    const rows = this.#rowsOf(name, "", values);
    const inner = this.#controls.get(INNER);
    if (inner) {
      rows.push(...this.#rowsOf(inner.value, `${INNER}.`, values));
      inner.addEventListener("change", () => {
        const own = Object.entries(this.values()).filter(([key]) => !key.startsWith(`${INNER}.`));
        this.show(name, Object.fromEntries(own));
        this.#controls.get(INNER)?.focus();
      });
    }
    this.#holder.replaceChildren(...(rows.length ? rows : [element("p", { className: "hint" }, "It has none.")]));
  }

  /** The values that differ from the defaults. @returns {Record<string, string>} */
  values() {
    const changed = [...this.#controls].filter(([, { value, dataset }]) => value.trim() && value !== dataset.default);
    return Object.fromEntries(changed.map(([name, control]) => [name, control.value]));
  }

  /** @param {string} machine @param {string} prefix @param {Record<string, string>} values */
  #rowsOf(machine, prefix, values) {
    const parameters = this.machines.find(({ name }) => name === machine)?.parameters ?? [];
    return parameters.map((parameter) =>
      this.#row(prefix + parameter.name, parameter, values[prefix + parameter.name]),
    );
  }

  /** @param {string} name @param {Parameter} parameter @param {string | undefined} value */
  #row(name, { default: declared, doc, range, choices, labels }, value) {
    const usual = typeof declared === "number" ? brief(declared, 15) : declared;
    const id = `set.${name}`;
    const options = (choices ?? []).map((choice) => {
      const words = choice === "yes" || choice === "no" ? undefined : labels?.[choice];
      return element("option", { value: choice }, words ? `${choice}: ${words}` : choice);
    });
    const menu = element("select", { id }, ...options);
    const box = element("input", { id, placeholder: usual });
    const control = choices ? menu : box;
    control.dataset.default = usual;
    control.value = value ?? usual;
    this.#controls.set(name, control);
    const help = choices ? doc : `${doc} (${range})`;
    const label = element("label", { htmlFor: id }, name);
    return element(
      "div",
      { className: "field", title: help },
      label,
      control,
      element("p", { className: "hint" }, help),
    );
  }
}
