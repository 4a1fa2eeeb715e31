// Every element is built here, and text only ever enters the page as a text node.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

/** @param {string} id */
export function byId(id) {
  return find(id, HTMLElement);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {string} className @param {string} text */
export function span(className, text) {
  return element("span", { className }, text);
}

/** @param {Element} button */
export function isPressed(button) {
  return button.getAttribute("aria-pressed") === "true";
}

/** @param {Element} button @param {boolean} pressed */
export function setPressed(button, pressed) {
  button.setAttribute("aria-pressed", String(pressed));
}

/** Makes a button stay down or up. @param {string} id @param {() => void} changed */
export function toggle(id, changed) {
  const button = byId(id);
  button.addEventListener("click", () => {
    setPressed(button, !isPressed(button));
    changed();
  });
  return button;
}

/** Shows a line above the panels, or hides it. @param {string} text */
export function notify(text) {
  const notice = byId("notice");
  notice.textContent = text;
  notice.hidden = text === "";
}

/** @param {unknown} error */
export function complain(error) {
  notify(error instanceof Error ? error.message : String(error));
}

/** Calls back when the element has changed its size or the page its colours. @param {Element} target @param {() => void} redraw */
export function whenRestyled(target, redraw) {
  new ResizeObserver(redraw).observe(target);
  document.addEventListener("themechange", redraw);
}
