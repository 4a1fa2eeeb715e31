import { byId, element } from "./dom.js";
import { chartPicture, plotPicture } from "./pictures.js";

/** @typedef {{text: string, file: string, href: string | (() => string)}} Download A function is called at the click. */

/** @type {Download[]} */
const PLOTS = [
  { text: "The plot of the search", file: "search.png", href: () => plotPicture("search") },
  { text: "The plot of convergence", file: "convergence.png", href: () => plotPicture("convergence") },
];

/** A download of text that the page holds. @param {string} text @param {string} file @param {string} content @returns {Download[]} */
export function textDownload(text, file, content) {
  return content
    ? [{ text, file, href: `data:text/plain;charset=utf-8,${encodeURIComponent(content.toWellFormed())}` }]
    : [];
}

/** Fills the menu. @param {import("./types.js").Run} run @param {Download[]} more */
export function showDownloads(run, more) {
  const downloads = [
    ...more,
    ...(run.charts.some(({ picture }) => picture)
      ? [{ text: "The flowchart, as it is shown", file: "chart.svg", href: chartPicture }]
      : []),
    ...(run.problem.names.length > 0 ? PLOTS : []),
    ...textDownload("The problem file", "problem.toml", run.problem.file),
    ...textDownload("The command line", "run.sh", run.command && `${run.command}\n`),
  ];
  const items = downloads.map(({ text, file, href }) => {
    const link = element("a", { href: typeof href === "string" ? href : "#", download: file }, text);
    if (typeof href !== "string") link.addEventListener("click", () => link.setAttribute("href", href()));
    return element("li", {}, link, " ", element("span", { className: "note" }, file));
  });
  byId("download-list").replaceChildren(...items);
}
