// Where in a playback the page stands: a move, and the share of its time that has passed.

import { clamp } from "./poses.js";

const SAME_SHARE = 1e-6;

/** A hidden tab gets no frames, and must not come back to find the program over. */
const LONGEST_TICK = 0.25;

/** A playback of fewer seconds, such as one blocked move, is slowed to this length. */
const SHORTEST_SHOW = 0.6;

export class Player {
  constructor() {
    Object.assign(this, { listeners: [], speed: 0.25, isPlaying: false });
  }

  /** `loaded` hears of each new playback, `moved` of each new moment, and `sought` of a wish to see the highlight. */
  listen(listener) {
    this.listeners.push(listener);
  }

  load(playback, sequence) {
    Object.assign(this, { playback, sequence, moves: playback.moves, starts: [], duration: 0 });
    for (const { seconds } of this.moves) {
      this.starts.push(this.duration);
      this.duration += seconds;
    }
    for (const listener of this.listeners) listener.loaded?.();
    if (playback.highlight?.contact) this.jump(playback.highlight.move, playback.highlight.share);
    else this.jump(0, 0);
  }

  get move() {
    return this.moves[this.index];
  }

  get time() {
    return this.timeOf(this.index, this.share);
  }

  get isAtEnd() {
    return this.index === this.moves.length - 1 && this.share === 1;
  }

  get isAtHighlight() {
    const { move, share } = this.playback.highlight ?? {};
    return move === this.index && Math.abs(share - this.share) < SAME_SHARE;
  }

  timeOf(index, share) {
    return this.starts[index] + share * this.moves[index].seconds;
  }

  jump(index, share, isPlaying = false) {
    Object.assign(this, { index, share, isPlaying });
    for (const listener of this.listeners) listener.moved?.();
  }

  seek(time, isPlaying = false) {
    if (time >= this.duration) return this.toEnd();
    const index = Math.max(
      this.starts.findLastIndex((start) => start <= time),
      0,
    );
    const { seconds } = this.moves[index];
    this.jump(index, seconds > 0 ? clamp((time - this.starts[index]) / seconds, 0, 1) : 1, isPlaying);
  }

  toEnd() {
    this.jump(this.moves.length - 1, 1);
  }

  showHighlight() {
    const { highlight } = this.playback;
    if (!highlight) return;
    this.jump(highlight.move, highlight.share);
    for (const listener of this.listeners) listener.sought?.();
  }

  /** A stroke stops at its full angle too, so that its spring-back can be seen. */
  stops(index) {
    const { kind, phases } = this.moves[index];
    return kind === "bend" && phases[0] < 1 ? [phases[0], 1] : [1];
  }

  stepOn() {
    const stop = this.stops(this.index).find((share) => share > this.share + SAME_SHARE);
    if (stop) this.jump(this.index, stop);
    else if (this.index + 1 < this.moves.length) this.jump(this.index + 1, this.stops(this.index + 1)[0]);
    else this.toEnd();
  }

  stepBack() {
    const stop = this.stops(this.index).findLast((share) => share < this.share - SAME_SHARE);
    if (stop) this.jump(this.index, stop);
    else this.jump(Math.max(this.index - 1, 0), this.index > 0 ? 1 : 0);
  }

  showBend(bend) {
    const index = this.moves.findLastIndex((move) => move.bend === bend);
    if (index >= 0) this.jump(index, this.stops(index)[0]);
  }

  toggle() {
    cancelAnimationFrame(this.request);
    if (this.isPlaying) return this.jump(this.index, this.share);
    let [time, last] = [this.isAtEnd ? 0 : this.time, undefined];
    const tick = (now) => {
      if (!this.isPlaying) return;
      time +=
        this.speed * Math.min(this.duration / SHORTEST_SHOW, 1) * Math.min((now - (last ?? now)) / 1000, LONGEST_TICK);
      last = now;
      this.seek(time, true);
      this.request = requestAnimationFrame(tick);
    };
    this.seek(time, true);
    this.request = requestAnimationFrame(tick);
  }
}
