// Puts the server's refusals at the fields that they name.
import { byId, element } from "./dom.js";
import { Refusal } from "./remote.js";

/** @type {Record<string, string>} Fields of a request whose control has another id. */
const CONTROLS = { minimize: "objective", maximize: "objective", step: "grid", given: "problem" };

export function clearFaults() {
  for (const message of byId("setup").querySelectorAll(".error")) message.remove();
  for (const control of byId("setup").querySelectorAll("[aria-invalid]")) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
}

/** @param {unknown} error @param {boolean} focus Whether to take the user to the field. */
export function showFault(error, focus) {
  if (!(error instanceof Refusal)) throw error;
  clearFaults();
  const field = error.field.replace(/\[.*/, "");
  const named = document.getElementById(CONTROLS[field] ?? field);
  const control = named?.closest("#setup .field") && !named.closest("[hidden]") ? named : byId("run");
  const excerpt = error.excerpt ? [element("pre", {}, error.excerpt)] : [];
  const message = element("div", { id: "fault", className: "error", role: "alert" }, error.message, ...excerpt);
  control.after(message);
  if (control === named) control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", message.id);
  control.closest("details")?.setAttribute("open", "");
  if (!focus) return;
  control.focus();
  message.scrollIntoView({ block: "nearest" });
}
