/** @import { Breakpoints } from "./breakpoints.js" */
/** @import { Track } from "./track.js" */
/** @import { Command, Frame, Source } from "./types.js" */
import { complain } from "./dom.js";

/** After a stall, as in a hidden tab, playback goes on from where it was and does not leap. */
const LONGEST_TICK_SECONDS = 0.25;

/** Moves through a run, by command or by the clock. Fires "frame" and "mode". */
export class Player extends EventTarget {
  /** @type {Frame | null} */
  frame = null;
  /** @type {"paused" | "playing" | "following"} To follow is to keep up with a run that is going on. */
  mode = "paused";
  /** Transitions a second. */
  speed = 8;
  /** @type {{source: Source, track: Track} | null} */
  #run = null;
  /** @type {{command: Command, count: number}[]} */
  #queue = [];
  #busy = false;
  #ticker = 0;

  /** @param {Breakpoints} breakpoints */
  constructor(breakpoints) {
    super();
    this.breakpoints = breakpoints;
  }

  /** @param {Source} source @param {Track} track @param {Frame} frame */
  open(source, track, frame) {
    if (source !== this.#run?.source) this.pause();
    this.#run = { source, track };
    this.#show(frame);
  }

  /** Pauses, and makes one move. @param {Command} command @param {number} count For goto, the transition. */
  move(command, count = 1) {
    this.#setMode("paused");
    this.#enqueue(command, count);
  }

  pause() {
    this.#queue = [];
    this.#setMode("paused");
  }

  play() {
    if (!this.#run) return;
    if (this.#atEnd() && !this.#run.track.running) this.#enqueue("goto", 0);
    this.#setMode("playing");
    let [before, due] = [performance.now(), 0.7];
    /** @param {number} now */
    const tick = (now) => {
      due = Math.min(due + (Math.max(now - before, 0) / 1000) * this.speed, 1 + LONGEST_TICK_SECONDS * this.speed);
      before = now;
      this.#ticker = requestAnimationFrame(tick);
      if (this.#busy || due < 1) return;
      if (this.#atEnd()) return this.#setMode(this.#run?.track.running ? "following" : "paused");
      this.#enqueue("step", Math.floor(due));
      due %= 1;
    };
    this.#ticker = requestAnimationFrame(tick);
  }

  /** Goes to the last transition, and stays with the last if more are to come. */
  toEnd() {
    if (!this.#run) return;
    this.move("goto", this.#run.track.transitions);
    if (this.#run.track.running) this.#setMode("following");
  }

  /** Takes note that the track has grown. */
  catchUp() {
    if (this.mode !== "following" || !this.#run) return;
    if (this.breakpoints.all.length > 0) this.#enqueue("continue", 1);
    else this.#enqueue("goto", this.#run.track.transitions);
    if (!this.#run.track.running) this.#setMode("paused");
  }

  #atEnd() {
    return (this.frame?.seq ?? 0) >= (this.#run?.track.transitions ?? 0);
  }

  /** @param {Player["mode"]} mode */
  #setMode(mode) {
    cancelAnimationFrame(this.#ticker);
    this.mode = mode;
    this.dispatchEvent(new Event("mode"));
  }

  /** Moves are made one at a time. A goto makes those that still wait pointless. @param {Command} command @param {number} count */
  async #enqueue(command, count) {
    this.#queue = [...(command === "goto" ? [] : this.#queue), { command, count }];
    if (this.#busy) return;
    this.#busy = true;
    try {
      for (let next = this.#queue.shift(); next && this.#run; next = this.#queue.shift()) {
        const { source } = this.#run;
        const frame = await source.move({ ...next, from: this.frame?.seq ?? 0, breakpoints: this.breakpoints.all });
        if (source !== this.#run.source) continue;
        if (frame.breakpoint && this.mode !== "paused") this.pause();
        this.#show(frame);
      }
    } catch (error) {
      this.pause();
      complain(error);
    }
    this.#busy = false;
  }

  /** @param {Frame} frame */
  #show(frame) {
    this.frame = frame;
    this.dispatchEvent(new Event("frame"));
  }
}
