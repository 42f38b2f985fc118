// A camera that turns about a point with Z up, by mouse, pen or fingers.

import { clamp } from "./poses.js";

const FIELD_OF_VIEW = 30;
const RADIANS_PER_PIXEL = 0.007;
const STEEPEST = Math.PI / 2 - 1e-3;

/** Azimuth and elevation of the eye. */
export const VIEWS = {
  "3D": [-1.0, 0.6],
  Top: [-Math.PI / 2, STEEPEST],
  Side: [-Math.PI / 2, 0],
  Front: [0, 0],
};

export class Orbit {
  constructor(element, changed) {
    Object.assign(this, { element, changed, centre: new THREE.Vector3(), distance: 1000, reach: 1000 });
    [this.azimuth, this.elevation] = VIEWS["3D"];
    this.camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW);
    this.camera.up.set(0, 0, 1);
    this.pointers = new Map();
    element.addEventListener("pointerdown", (event) => {
      element.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, new THREE.Vector2(event.clientX, event.clientY));
    });
    element.addEventListener("pointermove", (event) => this.drag(event));
    element.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    element.addEventListener("contextmenu", (event) => event.preventDefault());
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId);
    if (!last) return;
    const now = new THREE.Vector2(event.clientX, event.clientY);
    const moved = now.clone().sub(last);
    const other = [...this.pointers.values()].find((point) => point !== last);
    if (other) {
      this.pan(moved.multiplyScalar(0.5));
      this.zoom(Math.max(last.distanceTo(other), 1) / Math.max(now.distanceTo(other), 1));
    } else if (event.shiftKey || event.buttons > 1) this.pan(moved);
    else this.turn(-moved.x * RADIANS_PER_PIXEL, moved.y * RADIANS_PER_PIXEL);
    last.copy(now);
  }

  wheel(event) {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    const factor = Math.exp(clamp(pixels, -200, 200) / 700);
    // What is under the pointer stays there.
    const { clientWidth, clientHeight } = this.element;
    this.pan(
      new THREE.Vector2(event.offsetX - clientWidth / 2, event.offsetY - clientHeight / 2).multiplyScalar(factor - 1),
    );
    this.zoom(factor);
  }

  turn(azimuth, elevation) {
    this.azimuth += azimuth;
    this.elevation = clamp(this.elevation + elevation, -STEEPEST, STEEPEST);
    this.changed();
  }

  pan({ x, y }) {
    const perPixel = (2 * this.distance * Math.tan((FIELD_OF_VIEW * Math.PI) / 360)) / this.element.clientHeight;
    this.centre.add(new THREE.Vector3(-x * perPixel, y * perPixel, 0).applyQuaternion(this.camera.quaternion));
    this.changed();
  }

  zoom(factor) {
    this.distance = clamp(this.distance * factor, 1, 40 * this.reach);
    this.changed();
  }

  /** Comes as near as shows all `points`, from one of the `VIEWS` or from where it is. */
  frame(points, view = [this.azimuth, this.elevation]) {
    [this.azimuth, this.elevation] = view;
    const turn = this.place().quaternion.clone();
    const seen = points.map((point) => point.clone().applyQuaternion(turn.clone().conjugate()));
    const middle = new THREE.Box3().setFromPoints(seen).getCenter(new THREE.Vector3());
    const slope = 0.8 * Math.tan((FIELD_OF_VIEW * Math.PI) / 360);
    const needed = ({ x, y, z }) => z + Math.max(Math.abs(x) / this.camera.aspect, Math.abs(y)) / slope;
    this.distance = seen.reduce((most, point) => Math.max(most, needed(point.sub(middle))), 1);
    this.centre.copy(middle.applyQuaternion(turn));
    this.changed();
  }

  /** The camera, ready to draw with. `reach` is how far from the origin anything lies. */
  place() {
    const { camera, azimuth, elevation, distance } = this;
    const level = Math.cos(elevation);
    camera.position.set(level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(elevation));
    camera.position.multiplyScalar(distance).add(this.centre);
    camera.lookAt(this.centre);
    camera.aspect = Math.max(this.element.clientWidth, 1) / Math.max(this.element.clientHeight, 1);
    camera.near = distance / 30;
    camera.far = camera.position.length() + 3 * this.reach;
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    return camera;
  }
}
