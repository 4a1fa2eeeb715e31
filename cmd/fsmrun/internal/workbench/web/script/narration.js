// Says in words what the last transition did, and how the run ended.
/** @import { Track } from "./track.js" */
/** @import { Chart, Frame, Progress, Result, Run } from "./types.js" */
import { byId, element, span } from "./dom.js";
import { lastName } from "./flowchart.js";
import { brief, briefPoint, duration, grouped, list } from "./numbers.js";

/** @param {Chart[]} charts @param {Frame} frame */
export function showCaption(charts, frame) {
  const { machine, state } = frame.stack[frame.stack.length - 1];
  const chart = charts.find(({ name }) => name === lastName(machine));
  /** @param {string} wanted */
  const docOf = (wanted) => chart?.states.find(({ name }) => name === wanted)?.doc ?? "";
  const taken = frame.from
    ? [span("state", frame.from), span("", docOf(frame.from)), span("event", `${frame.event} →`)]
    : [span("", `${machine} starts in`)];
  const caption = byId("caption");
  caption.replaceChildren(
    ...(frame.breakpoint ? [span("status bad", "● breakpoint")] : []),
    ...taken,
    span("state current", state),
    frame.failure ? span("error", `an evaluation failed: ${frame.failure}`) : span("note", docOf(state)),
  );
  caption.title = [...caption.children].map((part) => part.textContent).join(" ");
  const compared = byId("compared");
  compared.hidden = !charts.some(({ states }) => states.some(({ compares }) => compares));
  compared.textContent = compared.title = frame.compared ?? "";
}

/** @param {Result} result */
export function statusOf({ status, feasible, message }) {
  // "finished" is how a machine ends that optimises nothing.
  const good = status === "finished" || (feasible && (status === "converged" || status === "target"));
  const [className, sign] = good ? ["status good", "✓ "] : feasible ? ["status", ""] : ["status bad", "✕ "];
  return element("span", { className, title: message }, sign + String(status).replaceAll("_", " "));
}

/** The status of a run that has no result. @param {Run} run @param {boolean} running @param {Progress["clock"]} clock */
export function unfinished({ charts }, running, clock) {
  if (running) return clock.follows ? "● following" : "● running";
  return charts[0].name === "journal" ? "journal" : "cut off";
}

/** @param {Track} track */
export function showOutcome({ run, result, running, evaluations, failures, clock, records }) {
  const outcome = byId("outcome");
  const best = result ?? records.at(-1);
  const parts = [result ? statusOf(result) : span("status", unfinished(run, running, clock))];
  if (best && best.f !== null && best.f !== undefined) parts.push(element("b", {}, `f = ${brief(best.f)}`));
  if (result?.x) parts.push(span("", `at ${briefPoint(list(result.x), 4, 5)}`));
  if (best && !best.feasible && best.f !== null) parts.push(span("", `violation ${brief(best.violation, 3)}`));
  const count = result?.evaluations ?? evaluations;
  if (run.problem.names.length > 0) parts.push(span("", `${grouped(count)} evaluation${count === 1 ? "" : "s"}`));
  const failed = result?.failures ?? failures;
  if (failed > 0) parts.push(span("", `${grouped(failed)} failed`));
  if (clock.used) parts.push(span("", `${duration(clock.used)} used`));
  if (clock.quiet && clock.quiet >= 5) parts.push(span("", `last written ${duration(clock.quiet)} ago`));
  if (result) parts.push(span("", String(result.message ?? "")));
  outcome.replaceChildren(...parts);
  outcome.title = parts.map((part) => part.textContent).join(" · ");
}
