import { byId } from "./dom.js";

/** Lets the buttons in the bar choose which view is shown. @param {(id: string) => void} changed */
export function startViews(changed) {
  const buttons = [...document.getElementsByName("view")].filter((button) => button instanceof HTMLInputElement);
  for (const button of buttons) {
    button.addEventListener("change", () => {
      for (const { value, checked } of buttons) byId(value).hidden = !checked;
      button.blur();
      changed(button.value);
    });
  }
}
