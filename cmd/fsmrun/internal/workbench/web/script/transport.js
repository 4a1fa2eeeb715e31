// The playback buttons, and the keys that press them.
/** @import { Player } from "./player.js" */
import { byId, element, find } from "./dom.js";
import { lastName } from "./flowchart.js";
import { clamp, grouped } from "./numbers.js";

const SPEEDS = [1, 2, 4, 8, 15, 30, 100, 300, 1000, 10000];
const LONG_STEP = 10;

/** @type {Record<string, string>} The id of the button that each key presses. */
const BUTTONS = {
  " ": "play",
  arrowright: "step",
  arrowleft: "back",
  n: "next",
  o: "out",
  c: "continue",
  r: "reverse",
  home: "first",
  end: "last",
  t: "theme",
  e: "toggle-setup",
  "?": "help",
};

/** Whether the focused element has its own use for a key. @param {KeyboardEvent} event */
function isTaken({ target, key, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey) return true;
  if (!(target instanceof Element) || target.id === "timeline") return false;
  return target.matches("input, textarea, select") || (key === " " && target.matches("button, summary"));
}

/** @param {Player} player */
function startSpeed(player) {
  const menu = find("speed", HTMLSelectElement);
  menu.append(
    ...SPEEDS.map((speed) => element("option", { selected: speed === player.speed }, `${grouped(speed)} / s`)),
  );
  /** @param {number} by */
  const shift = (by) => {
    menu.selectedIndex = clamp(menu.selectedIndex + by, 0, SPEEDS.length - 1);
    player.speed = SPEEDS[menu.selectedIndex];
  };
  menu.addEventListener("change", () => shift(0));
  return shift;
}

/** @param {Player} player */
function startButtons(player) {
  /** @type {Record<string, () => void>} */
  const actions = {
    first: () => player.move("goto", 0),
    back: () => player.move("back"),
    play: () => (player.mode === "paused" ? player.play() : player.pause()),
    step: () => player.move("step"),
    next: () => player.move("next"),
    out: () => player.move("out"),
    continue: () => player.move("continue"),
    reverse: () => player.move("reverse"),
    last: () => player.toEnd(),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  player.addEventListener("frame", () => byId("out").toggleAttribute("disabled", player.frame?.stack.length === 1));
  player.addEventListener("mode", () => {
    const paused = player.mode === "paused";
    byId("play").ariaLabel = paused ? "Play" : "Pause";
    find("play-icon", SVGElement).setAttribute("href", paused ? "#icon-play" : "#icon-pause");
  });
  // A button that kept the focus after a click would take the space bar for itself.
  document.addEventListener("click", ({ target, detail }) => {
    if (detail > 0 && target instanceof Element) target.closest("button")?.blur();
  });
}

/** @param {Player} player */
export function startTransport(player) {
  startButtons(player);
  const shiftSpeed = startSpeed(player);
  /** @type {Record<string, () => void>} */
  const others = {
    "+": () => shiftSpeed(1),
    "=": () => shiftSpeed(1),
    "-": () => shiftSpeed(-1),
    "shift arrowright": () => player.move("step", LONG_STEP),
    "shift arrowleft": () => player.move("back", LONG_STEP),
    b() {
      const level = player.frame?.stack.at(-1);
      if (level) player.breakpoints.toggle(lastName(level.machine), level.state);
    },
  };
  document.addEventListener("keydown", (event) => {
    if (isTaken(event)) return;
    const key = event.key.toLowerCase();
    const action = (event.shiftKey && others[`shift ${key}`]) || others[key];
    const button = document.getElementById(BUTTONS[key] ?? "");
    if (action) action();
    else if (button?.checkVisibility()) button.click();
    else return;
    event.preventDefault();
  });
}
