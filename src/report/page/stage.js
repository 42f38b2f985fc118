// The 3D view: its canvas, lights and floor, and the labels that follow points in it. It draws only after a change.

import { html, replace, svg } from "./dom.js";
import { Orbit } from "./orbit.js";

export const AXIS_COLOURS = { X: "#d1342f", Y: "#1a8a3a", Z: "#1f6feb" };

function rendererFor(canvas) {
  const options = { antialias: true, alpha: true };
  const context = canvas.getContext("webgl2", options) ?? canvas.getContext("webgl", options);
  return context && new THREE.WebGLRenderer({ canvas, context, ...options });
}

export class Stage {
  constructor(description) {
    this.canvas = html("canvas", { role: "img", "aria-label": description });
    this.overlay = html("div", { class: "labels" });
    this.triad = svg("svg", { class: "triad", viewBox: "-36 -36 72 72", "aria-hidden": "true" });
    this.renderer = rendererFor(this.canvas);
    const excuse = !this.renderer && html("p", { class: "notice" }, "This browser cannot draw in 3D: it has no WebGL.");
    this.element = html("div", { class: "stage" }, this.canvas, this.overlay, this.triad, excuse);
    this.orbit = new Orbit(this.canvas, () => this.refresh());
    this.labels = [];
    this.pixel = { value: 0 };

    const [key, fill] = [
      new THREE.DirectionalLight(0xffffff, 0.36),
      new THREE.HemisphereLight(0xffffff, 0xa3acb9, 0.7),
    ];
    key.position.set(-0.35, 0.6, 1);
    fill.position.set(0, 0, 1);
    // The key light rides on the camera, so that no view is of the dark side.
    this.scene = new THREE.Scene().add(this.orbit.camera.add(key, key.target), fill);
    new ResizeObserver(() => this.refresh()).observe(this.element);
    this.canvas.addEventListener("webglcontextrestored", () => this.refresh());
  }

  /** Lays a grid under `box`, which holds all that will be shown. Returns the side of its squares. */
  surround(box) {
    const size = box.getSize(new THREE.Vector3());
    const side = Math.max(size.x, size.y, 1);
    const step = 10 ** Math.round(Math.log10(side / 15));
    const count = 2 * Math.ceil((0.75 * side) / step);
    this.scene.remove(this.floor);
    this.floor = new THREE.GridHelper(count * step, count, 0xcbd3dd, 0xcbd3dd).rotateX(Math.PI / 2);
    box
      .getCenter(this.floor.position)
      .divideScalar(step)
      .round()
      .multiplyScalar(step)
      .setZ(box.min.z - 0.002 * side);
    this.scene.add(this.floor);
    this.orbit.reach = Math.max(box.min.length(), box.max.length(), side);
    return step;
  }

  /** Each has a `point`, a `text` and a `style`. Where two would cover each other, the earlier is shown. */
  label(labels) {
    this.labels = labels;
    this.refresh();
  }

  refresh() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = undefined;
      this.draw();
    });
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!this.renderer || !width || !height) return;
    const camera = this.orbit.place();
    const size = `${width} ${height} ${devicePixelRatio}`;
    if (size !== this.size) this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2));
    this.size = size;
    this.pixel.value = (2 * Math.tan((camera.fov * Math.PI) / 360)) / height;
    this.renderer.render(this.scene, camera);
    this.drawLabels(camera, width, height);
    this.drawTriad(camera);
  }

  drawLabels(camera, width, height) {
    const taken = [];
    const shown = this.labels.map(({ point, text, style }) => {
      const seen = point.clone().project(camera);
      if (Math.max(Math.abs(seen.x), Math.abs(seen.y), Math.abs(seen.z)) > 1) return null;
      const [x, y, half] = [((seen.x + 1) * width) / 2, ((1 - seen.y) * height) / 2, 7 + 3.4 * text.length];
      const isFree = (rise) =>
        taken.every((other) => Math.abs(other.x - x) > other.half + half || Math.abs(other.y - y + rise) > 20);
      const rise = (style.includes("bend") ? [19, -19] : [44, -44, 68, -68, 92, -92]).find(isFree);
      if (!rise) return null;
      taken.push({ x, y: y - rise, half });
      const place = `left:${x}px;top:${y}px;--rise:${rise}px`;
      return html("div", { class: `label ${style}`, style: place }, html("span", {}, text));
    });
    replace(this.overlay, shown.reverse());
  }

  drawTriad(camera) {
    const arms = Object.entries(AXIS_COLOURS).map(([name, colour], axis) => {
      const { x, y } = new THREE.Vector3().setComponent(axis, 1).applyQuaternion(camera.quaternion.clone().conjugate());
      const caption = Math.hypot(x, y) > 0.2 && svg("text", { x: 29 * x, y: -29 * y, fill: colour }, name);
      return [svg("line", { x2: 21 * x, y2: -21 * y, stroke: colour }), caption];
    });
    replace(this.triad, arms);
  }
}
