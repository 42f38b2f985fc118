// The part with its numbered bends: the wire as made, under the centreline as drawn. Dragging turns it.

import { replace, svg } from "./dom.js";
import { clamp } from "./poses.js";

const [FIGURE_HEIGHT, FIGURE_PADDING, BADGE] = [220, 30, 8.5];
const MOST_BADGES = 24;

/** A part that is thinner than this share of its size is shown face on. */
const FLAT = 0.01;

function triples(numbers) {
  return Array.from({ length: numbers.length / 3 }, (_, index) => numbers.slice(3 * index, 3 * index + 3));
}

function range(points, axis) {
  const values = points.map((point) => point[axis]);
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

const extent = ([low, high]) => high - low;

export class Figure {
  /** `chosen` is called with the number of a bend that is clicked. */
  constructor({ drawing, diameter, conflict }, { width = 300, chosen } = {}) {
    Object.assign(this, {
      drawing,
      diameter,
      width,
      chosen,
      conflicting: conflict?.bends ?? [],
      drawn: triples(drawing.points),
    });
    const [x, y, z] = [0, 1, 2].map((axis) => extent(range(this.drawn, axis)));
    [this.yaw, this.pitch] = z < FLAT * Math.max(x, y) ? [0, 0] : [0.35, 0.45];
    let last;
    const pointermove = (event) => {
      if (last && event.buttons) {
        this.yaw += (event.clientX - last.clientX) / 80;
        this.pitch += (event.clientY - last.clientY) / 80;
        this.draw();
      }
      last = event;
    };
    const pointerdown = (event) => {
      last = event;
      const bend = event.target.closest("[data-bend]")?.dataset.bend;
      if (bend) chosen?.(Number(bend));
      else this.element.setPointerCapture(event.pointerId);
    };
    const viewBox = `0 0 ${width} ${FIGURE_HEIGHT}`;
    this.element = svg("svg", {
      class: "figure",
      viewBox,
      role: "img",
      "aria-label": "The part",
      pointerdown,
      pointermove,
    });
    this.draw();
  }

  /** `start` is the end that leaves the nozzle first. */
  show(made, start) {
    Object.assign(this, { made: made && triples(made), start });
    this.draw();
    return this;
  }

  mark(current) {
    if (current === this.current) return;
    this.current = current;
    this.draw();
  }

  /** From a point of the part to one of the picture, and the scale. */
  projection() {
    const turn = ([x, y, z]) => {
      const depth = z * Math.cos(this.yaw) - x * Math.sin(this.yaw);
      return [x * Math.cos(this.yaw) + z * Math.sin(this.yaw), depth * Math.sin(this.pitch) - y * Math.cos(this.pitch)];
    };
    const seen = [...this.drawn, ...(this.made ?? [])].map(turn);
    const [ranges, size] = [
      [range(seen, 0), range(seen, 1)],
      [this.width, FIGURE_HEIGHT],
    ];
    const scale = Math.min(
      ...size.map((side, axis) => (side - 2 * FIGURE_PADDING) / Math.max(extent(ranges[axis]), 1e-3)),
    );
    const place = (value, axis) => size[axis] / 2 + scale * (value - (ranges[axis][0] + ranges[axis][1]) / 2);
    return [(point) => turn(point).map(place), scale];
  }

  draw() {
    const [project, scale] = this.projection();
    const outline = this.drawn.map(project);
    const line = (points, attributes) =>
      svg("polyline", {
        points: points.map((point) => point.map((value) => value.toFixed(2))).join(" "),
        ...attributes,
      });
    const thickness = clamp(scale * (this.diameter ?? 0), 3.5, 14);
    const tip = this.start && outline.at(this.start === "first" ? -1 : 0);
    replace(
      this.element,
      line(this.made?.map(project) ?? outline, { class: this.made ? "made" : "unmade", "stroke-width": thickness }),
      line(outline, { class: "drawn" }),
      [0, -1].map((end) => svg("circle", { class: "end", cx: outline.at(end)[0], cy: outline.at(end)[1], r: 2 })),
      tip && svg("circle", { class: "tip", cx: tip[0], cy: tip[1], r: thickness / 2 + 2 }),
      this.badges(project, outline),
    );
  }

  /** Each goes where it is furthest from the wire. One that finds no room is left out, unless it matters now. */
  badges(project, outline) {
    const taken = [];
    const isUrgent = ({ number }) => number === this.current || this.conflicting.includes(number);
    const stride = Math.ceil(this.drawing.bends.length / MOST_BADGES);
    const bends = this.drawing.bends.filter((bend, index) => index % stride === 0 || isUrgent(bend));
    const rank = ({ number }) => Number(!this.conflicting.includes(number));
    return bends
      .sort((a, b) => rank(a) - rank(b))
      .map((bend) => {
        const [x, y] = project(bend.point);
        const around = Array.from({ length: 12 }, (_, step) => [
          x + 17 * Math.cos((step * Math.PI) / 6),
          y + 17 * Math.sin((step * Math.PI) / 6),
        ]);
        const free = around.filter(([u, v]) =>
          taken.every((other) => Math.hypot(u - other[0], v - other[1]) > 2 * BADGE + 1),
        );
        if (free.length === 0 && !isUrgent(bend)) return null;
        const rated = (free.length > 0 ? free : around).map((spot) => ({ spot, room: distanceToLine(spot, outline) }));
        const { spot, room } = rated.reduce((best, other) => (other.room > best.room ? other : best));
        if (room < BADGE / 2 && !isUrgent(bend)) return null;
        if (free.length > 0 && room >= BADGE / 2) taken.push(spot);
        const style = this.conflicting.includes(bend.number)
          ? "conflicting"
          : bend.number === this.current && "current";
        return svg(
          "g",
          { class: style, "data-bend": bend.number },
          svg("line", { x1: x, y1: y, x2: spot[0], y2: spot[1] }),
          svg("circle", { cx: spot[0], cy: spot[1], r: BADGE }),
          svg("text", { x: spot[0], y: spot[1] }, bend.number),
        );
      });
  }
}

function distanceToLine([x, y], points) {
  let least = Infinity;
  for (let index = 1; index < points.length; index++) {
    const [from, to] = [points[index - 1], points[index]];
    const [u, v] = [to[0] - from[0], to[1] - from[1]];
    const along = clamp(((x - from[0]) * u + (y - from[1]) * v) / (u * u + v * v || 1), 0, 1);
    least = Math.min(least, (from[0] + along * u - x) ** 2 + (from[1] + along * v - y) ** 2);
  }
  return Math.sqrt(least);
}
