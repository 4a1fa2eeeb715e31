import { byId, element } from "./dom.js";

/** @typedef {{text: string, file: string, href: string}} Download */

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
    ...textDownload("The problem file", "problem.toml", run.problem.file),
    ...textDownload("The command line", "run.sh", run.command && `${run.command}\n`),
  ];
  const items = downloads.map(({ text, file, href }) =>
    element("li", {}, element("a", { href, download: file }, text), " ", element("span", { className: "note" }, file)),
  );
  byId("download-list").replaceChildren(...items);
}
