// Makes files of what the page shows.
import { penOf } from "./canvas.js";
import { byId, element, find } from "./dom.js";
import { colour } from "./theme.js";

/** What the style sheet sets of a flowchart. A file has no style sheet, so each element carries its own. */
const STYLED = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "opacity",
  "display",
  "visibility",
  "font-family",
  "font-weight",
  "paint-order",
];

/** The flowchart as it is lit now, as the address of an SVG file. It is empty if the chart is shown as a table. */
export function chartPicture() {
  const shown = byId("chart").querySelector("svg");
  const copy = shown?.cloneNode(true);
  if (!shown || !(copy instanceof SVGElement)) return "";
  const originals = shown.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((node, i) => {
    const style = getComputedStyle(originals[i]);
    for (const name of STYLED) node.setAttribute(name, style.getPropertyValue(name));
  });
  const background = document.createElementNS(copy.namespaceURI, "rect");
  for (const [name, value] of Object.entries({ width: "100%", height: "100%", fill: colour("panel") }))
    background.setAttribute(name, value);
  copy.prepend(background);
  return `data:image/svg+xml;charset=utf-8,${encodeURIComponent(new XMLSerializer().serializeToString(copy).toWellFormed())}`;
}

/** A plot as it is shown now, as the address of a PNG file. @param {string} id */
export function plotPicture(id) {
  const shown = find(id, HTMLCanvasElement);
  const copy = element("canvas", { width: shown.width, height: shown.height });
  const pen = penOf(copy);
  pen.fillStyle = colour("panel");
  pen.fillRect(0, 0, copy.width, copy.height);
  pen.drawImage(shown, 0, 0);
  return copy.toDataURL("image/png");
}
