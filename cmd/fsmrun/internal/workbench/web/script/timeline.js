/** @import { Track } from "./track.js" */
import { fill, label, prepare } from "./canvas.js";
import { byId, find, whenRestyled } from "./dom.js";
import { lastName } from "./flowchart.js";
import { grouped } from "./numbers.js";
import { linear } from "./scales.js";

/** Half the width of the slider's thumb. */
const INSET = 4;

/** The slider over the transitions. Behind it, each stretch spent in one nested machine is a block. */
export class Timeline {
  #slider = find("timeline", HTMLInputElement);
  #canvas = find("spans", HTMLCanvasElement);
  /** @type {[Track, number] | null} */
  #shown = null;
  #held = false;

  /** @param {(seq: number) => void} seek */
  constructor(seek) {
    this.#slider.addEventListener("input", () => seek(this.#slider.valueAsNumber));
    this.#slider.addEventListener("pointerdown", () => this.#hold(true));
    for (const end of ["pointerup", "pointercancel"]) addEventListener(end, () => this.#hold(false));
    whenRestyled(this.#canvas, () => this.#shown && this.show(...this.#shown));
  }

  /** @param {boolean} held */
  #hold(held) {
    this.#held = held;
  }

  /** @param {Track} track @param {number} seq */
  show(track, seq) {
    this.#shown = [track, seq];
    this.#slider.max = String(track.transitions);
    if (!this.#held) this.#slider.value = String(seq);
    const total = grouped(Math.max(track.transitions, seq));
    byId("position").textContent = `${grouped(seq).padStart(total.length)} / ${total}`;

    const { pen, width, height } = prepare(this.#canvas);
    const across = linear(0, Math.max(track.transitions, 1), INSET, width - INSET);
    const top = height / 2 - 9;
    pen.roundRect(0, top, width, 18, 5);
    fill(pen, "grid");
    pen.beginPath();
    pen.roundRect(0, top, across.at(seq), 18, 5);
    fill(pen, "now", 0.25);
    let drawnTo = 0;
    track.spans.forEach(({ seq: first, machine }, i) => {
      const [left, right] = [across.at(first - 1), across.at((track.spans[i + 1]?.seq ?? track.transitions + 1) - 1)];
      if (!machine.includes("/") || right < drawnTo + 3) return;
      const from = Math.max(left, drawnTo) + 1;
      pen.beginPath();
      pen.rect(from, top + 2, right - from, 14);
      fill(pen, "action", 0.22);
      const name = lastName(machine);
      if (right - from > pen.measureText(name).width + 8) label(pen, name, [from + 4, top + 9.5], "left", "ink");
      drawnTo = right;
    });
  }
}
