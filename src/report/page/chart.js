// Clearance over time. Dragging along it moves through the program.

import { html, replace, svg } from "./dom.js";
import { clamp } from "./poses.js";
import { fixed, millimetres, moveName } from "./words.js";

const MARGIN = { left: 46, right: 14, top: 24, bottom: 20 };

/** Pixels by which a label at the very end is moved in, so that it is not cut off. */
const TICK_OVERHANG = 8;

/** The round step that gives at most `count` ticks up to `most`. */
function tickStep(most, count) {
  const decade = 10 ** Math.floor(Math.log10(most / count));
  return decade * [1, 2, 5, 10].find((factor) => most / (decade * factor) <= count);
}

/** The stretches of time that belong to one bend each, or to the cut. */
function stretches(player) {
  const all = [];
  player.moves.forEach(({ bend = null }, index) => {
    if (all.at(-1)?.bend !== bend) all.push({ bend, from: player.timeOf(index, 0) });
    all.at(-1).to = player.timeOf(index, 1);
  });
  return all;
}

export class Chart {
  constructor(player, clearance) {
    Object.assign(this, { player, clearance, picture: svg("svg", { "aria-hidden": "true" }) });
    const scrub = (event) => {
      if (event.type === "pointerdown") this.element.setPointerCapture(event.pointerId);
      if (!this.element.hasPointerCapture(event.pointerId)) return;
      const along = event.clientX - this.element.getBoundingClientRect().left - MARGIN.left;
      player.seek(player.duration * clamp(along / this.span, 0, 1));
    };
    const attributes = { class: "chart", role: "slider", tabindex: 0, "aria-label": "Time", "aria-valuemin": 0 };
    this.element = html("div", { ...attributes, pointerdown: scrub, pointermove: scrub }, this.picture);
    new ResizeObserver(() => player.move && this.draw().follow()).observe(this.element);
    player.listen({ loaded: () => this.draw(), moved: () => this.follow() });
  }

  x(time) {
    return MARGIN.left + this.span * (this.player.duration > 0 ? time / this.player.duration : 1);
  }

  draw() {
    const { player } = this;
    const { gapLimit, highlight } = player.playback;
    this.span = Math.max(this.element.clientWidth - MARGIN.left - MARGIN.right, 1);
    const [left, right] = [MARGIN.left, MARGIN.left + this.span];
    const floor = Math.max(this.element.clientHeight - MARGIN.bottom, MARGIN.top + 1);
    const y = (gap) => floor - ((floor - MARGIN.top - 4) * Math.min(gap, gapLimit)) / gapLimit;

    const bands = stretches(player).map(({ bend, from, to }, index) => {
      const [x, width] = [this.x(from), this.x(to) - this.x(from)];
      const fitting = (bend ? [`Bend ${bend}`, `${bend}`] : ["Cut"]).find((text) => width > 7 * text.length + 4);
      return [
        svg("rect", { class: index % 2 ? "band" : "band odd", x, width, y: 2, height: floor - 2 }),
        fitting && svg("text", { class: "bend", x: x + width / 2, y: 15 }, fitting),
      ];
    });
    const step = tickStep(player.duration || 1, Math.max(this.span / 70, 1));
    const ticks = Array.from({ length: Math.floor(player.duration / step) + 1 }, (_, index) => {
      return svg(
        "text",
        { class: "time", x: Math.min(this.x(index * step), this.x(player.duration) - TICK_OVERHANG), y: floor + 14 },
        `${Number((index * step).toPrecision(6))} s`,
      );
    });
    const levels = [0, gapLimit / 2, gapLimit]
      .map(Math.floor)
      .map((gap) => [
        svg("line", { class: "level", x1: left, x2: right, y1: y(gap), y2: y(gap) }),
        svg("text", { class: "gap", x: left - 5, y: y(gap) + 4 }, `${gap} mm`),
      ]);
    const corners = player.moves.flatMap(({ gaps }, index) => {
      return gaps.map(([share, gap]) => `${this.x(player.timeOf(index, share)).toFixed(1)},${y(gap).toFixed(1)}`);
    });
    const limit = svg("line", { class: "limit", x1: left, x2: right, y1: y(this.clearance), y2: y(this.clearance) });
    const mark = highlight && {
      cx: this.x(player.timeOf(highlight.move, highlight.share)),
      cy: y(highlight.gap),
      r: 4.5,
    };
    this.cursor = svg(
      "g",
      { class: "cursor" },
      svg("line", { y1: 2, y2: floor }),
      svg("path", { d: "M-5 0h10l-5 7z" }),
    );
    replace(
      this.picture,
      [bands, ticks, levels],
      svg("polygon", { class: "area", points: `${left},${floor} ${corners.join(" ")} ${right},${floor}` }),
      svg("polyline", { class: "curve", points: corners.join(" ") }),
      [limit, mark && svg("circle", { class: highlight.contact ? "contact" : "tightest", ...mark }), this.cursor],
    );
    this.element.title = `The wire's gap to what is nearest. The dashed line is the ${millimetres(this.clearance, 2)} required.`;
    this.element.setAttribute("aria-valuemax", player.duration.toFixed(2));
    return this;
  }

  follow() {
    const { time, move } = this.player;
    this.cursor.setAttribute("transform", `translate(${this.x(time)} 0)`);
    this.element.setAttribute("aria-valuenow", time.toFixed(2));
    this.element.setAttribute("aria-valuetext", `${fixed(time, 2)} s, ${moveName(move)}`);
  }
}
