// Keeps the user's place in the address, so that it survives a reload and can be sent to someone else.
/** @import { Breakpoint } from "./types.js" */
/** @import { Viewer } from "./viewer.js" */

/** Browsers limit how often a page may rewrite its address. */
const SAVE_AFTER_MILLISECONDS = 400;

/** @returns {{run: number, seq: number | null, breakpoints: Breakpoint[]}} A seq of null means "with the run". */
export function readPlace() {
  const query = new URLSearchParams(location.hash.slice(1));
  const onStates = query.getAll("break").map((text) => {
    const [machine, ...state] = text.split("/");
    return { machine, state: state.join("/"), condition: "" };
  });
  const onConditions = query.getAll("if").map((condition) => ({ machine: "", state: "", condition }));
  const seq = Number.parseInt(query.get("at") ?? "", 10);
  return { run: Number(query.get("run")), seq: seq >= 0 ? seq : null, breakpoints: [...onStates, ...onConditions] };
}

/** @param {Viewer} viewer */
export function keepPlace(viewer) {
  const { player, breakpoints } = viewer;
  let pending = false;
  const save = () => {
    pending = false;
    if (!viewer.source || !player.frame) return;
    const query = new URLSearchParams({ run: String(viewer.source.run.id) });
    if (player.mode !== "following") query.set("at", String(player.frame.seq));
    for (const { machine, state, condition } of breakpoints.all)
      query.append(state ? "break" : "if", state ? `${machine}/${state}` : condition);
    history.replaceState(null, "", `${location.pathname}#${query}`); // without the token, which the cookie now holds
  };
  const saveSoon = () => {
    if (!pending) setTimeout(save, SAVE_AFTER_MILLISECONDS);
    pending = true;
  };
  for (const kind of ["frame", "mode"]) player.addEventListener(kind, saveSoon);
  breakpoints.addEventListener("change", saveSoon);
}
