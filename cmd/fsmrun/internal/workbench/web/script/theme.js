import { byId, element } from "./dom.js";

/** @type {Map<string, string>} */
const resolved = new Map();

/** Returns a colour of the style sheet as a canvas takes it. @param {string} name */
export function colour(name) {
  let found = resolved.get(name);
  if (!found) {
    const probe = document.body.appendChild(element("i", {}));
    probe.style.color = `var(--${name})`;
    found = getComputedStyle(probe).color;
    probe.remove();
    resolved.set(name, found);
  }
  return found;
}

/** Returns the red, green and blue of a colour. @param {string} name */
export function channels(name) {
  return (colour(name).match(/[\d.]+/g) ?? []).slice(0, 3).map(Number);
}

function announce() {
  resolved.clear();
  document.dispatchEvent(new Event("themechange"));
}

/** Follows the system's choice of light or dark until the button overrides it. */
export function startTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const chosen = document.documentElement.dataset;
  system.addEventListener("change", announce);
  byId("theme").addEventListener("click", () => {
    const dark = chosen.theme ? chosen.theme === "dark" : system.matches;
    chosen.theme = dark ? "light" : "dark";
    announce();
  });
}
