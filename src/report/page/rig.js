// The machine's bodies, in a group for each mount. Whoever shows them poses the groups.

import { surfaceOf } from "./surface.js";

export const MOUNT_COLOURS = { frame: "#aab3bf", head: "#8ea6c4", turret: "#7fb0ad", tool: "#68727f", arm: "#d9b44a" };
const TINTS = { contact: "#e5484d", near: "#f2cf66", chosen: "#4c8df6" };
const SEEN_THROUGH = 0.22;

export function cornersOfBox({ min, max }) {
  const pick = (corner, axis) => ((corner >> axis) & 1 ? max : min).getComponent(axis);
  return [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => new THREE.Vector3(pick(corner, 0), pick(corner, 1), pick(corner, 2)));
}

function meshOf(body) {
  const { faces, creases } = surfaceOf(body);
  const material = new THREE.MeshPhongMaterial({
    color: MOUNT_COLOURS[body.mount],
    specular: 0x181818,
    side: THREE.DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 1,
  });
  const lines = new THREE.LineBasicMaterial({ color: 0x1f2937, transparent: true, opacity: 0.5 });
  return Object.assign(new THREE.Mesh(faces, material), { name: body.name }).add(
    new THREE.LineSegments(creases, lines),
  );
}

function setFaint({ material }, isFaint) {
  Object.assign(material, { transparent: Boolean(isFaint), opacity: isFaint ? SEEN_THROUGH : 1, depthWrite: !isFaint });
}

export class Rig {
  constructor(machine) {
    const group = () => new THREE.Group();
    Object.assign(this, { bodies: machine.bodies, frame: group(), head: group(), turret: group() });
    this.tools = Array.from({ length: machine.toolCount }, () => ({ tool: group(), arm: group() }));
    this.group = group().add(this.frame, this.head, this.turret, ...this.tools.flatMap(Object.values));
    this.meshes = machine.bodies.map(meshOf);
    machine.bodies.forEach(({ mount, tool }, index) => {
      (this.tools[tool] ?? this)[mount].add(this.meshes[index]);
    });
  }

  /** The corners of the boxes around the bodies that `isWanted`, as they stand. */
  corners(isWanted = () => true) {
    this.group.updateMatrixWorld(true);
    return this.bodies.flatMap((body, index) => {
      const [min, max] = body.extent.map((corner) => new THREE.Vector3(...corner));
      const corners = body.triangles > 0 && isWanted(body, index) ? cornersOfBox({ min, max }) : [];
      return corners.map((corner) => this.meshes[index].localToWorld(corner));
    });
  }

  /** Gives one body one of the `TINTS`, and all others their own colour. */
  tint(chosen, tint) {
    this.meshes.forEach(({ material }, index) => {
      material.color.set(index === chosen ? TINTS[tint] : MOUNT_COLOURS[this.bodies[index].mount]);
    });
  }

  seeThrough(isOn) {
    this.isSeenThrough = isOn;
    for (const mesh of this.meshes) setFaint(mesh, isOn || mesh.parent.userData.isFaded);
  }

  fade(group, isFaded) {
    group.userData.isFaded = isFaded;
    for (const mesh of group.children) setFaint(mesh, isFaded || this.isSeenThrough);
  }
}
