// What a machine's page draws besides bodies: the origin's axes, the wire's line, and where the tools work.

import { AXIS_COLOURS } from "./stage.js";

const MARK_COLOUR = "#1f2937";

/** Marks show through bodies, since a body in the wrong place is what would hide them. */
function markLine(points, colour, dash) {
  const style = { color: colour, depthTest: false, transparent: true };
  const material = dash
    ? new THREE.LineDashedMaterial({ ...style, dashSize: dash, gapSize: dash / 2 })
    : new THREE.LineBasicMaterial(style);
  return new THREE.Line(new THREE.BufferGeometry().setFromPoints(points), material).computeLineDistances();
}

export const alongX = (x) => new THREE.Vector3(x, 0, 0);

/** The marks that stand still, as `objects`, and the labels of `axes` and `spots`. */
export function fixedMarks({ feed, pivot, machine }) {
  const size = feed.most / 4;
  const axes = Object.entries(AXIS_COLOURS).map(([name, colour], axis) => {
    const direction = new THREE.Vector3().setComponent(axis, 1);
    const arrow = new THREE.ArrowHelper(direction, new THREE.Vector3(), size, colour, size / 9, size / 22);
    for (const { material } of arrow.children) Object.assign(material, { depthTest: false, transparent: true });
    return { arrow, label: { point: direction.multiplyScalar(size), text: name, style: `bend axis-${name}` } };
  });
  const spots = [
    [0, "Origin: nozzle"],
    feed.cutter !== 0 && [feed.cutter, "Cutter"],
    machine.hasTurret && [pivot, "Turret axis"],
    [1.02 * feed.most, "Wire line"],
  ];
  return {
    objects: [
      ...axes.map(({ arrow }) => arrow),
      markLine([alongX(-size), alongX(1.3 * feed.most)], MARK_COLOUR, size / 12),
    ],
    axes: axes.map(({ label }) => label),
    spots: spots.filter(Boolean).map(([x, text]) => ({ point: alongX(x), text, style: "spot" })),
  };
}

/** In the turret's frame. */
export function turretAxis({ feed }) {
  const half = feed.most / 5;
  return markLine([new THREE.Vector3(0, 0, -half), new THREE.Vector3(0, 0, half)], MARK_COLOUR, half / 10);
}

/** In the tool's frame. */
export function formerRing({ radius, centre }) {
  const circle = new THREE.EllipseCurve(0, centre, radius, radius).getPoints(48);
  return markLine(
    circle.map(({ x, y }) => new THREE.Vector3(x, y, 0)),
    AXIS_COLOURS.Z,
  );
}
