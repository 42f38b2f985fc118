// The wire at one moment of a playback, from its move's key frames.

import { locate, numbersAt, poseAt, vectors } from "./poses.js";

export class Film {
  constructor({ finished }) {
    this.points = vectors(finished.points);
    this.bends = [];
    for (const {
      points: [from, to],
      bend,
    } of finished.arcs) {
      for (let index = from; index < to; index++) this.bends[index] = bend;
    }
  }

  /** From the nozzle to the tip: each `point`, the `bend` that it belongs to, and whether that `isForming`. */
  wire(move, share) {
    const place = locate(move.clip.at, share);
    return move.clip.wire.flatMap(({ points, forming, run, pivot, poses }) => {
      if (!run)
        return vectors(numbersAt(points, place)).map((point) => ({
          point,
          bend: forming && move.bend,
          isForming: forming,
        }));
      const { position, quaternion } = poseAt(poses, place);
      const centre = new THREE.Vector3(...pivot);
      return this.points.slice(...run).map((finished, index) => ({
        point: finished.clone().sub(centre).applyQuaternion(quaternion).add(position),
        bend: this.bends[run[0] + index],
      }));
    });
  }
}

/** Poses `rig`. A tool is there only while it bends, as it is for the planner, and an arm that has withdrawn is faint. */
export function poseMachine(rig, { clip }, share) {
  const place = locate(clip.at, share);
  poseAt(clip.head, place, rig.head);
  poseAt(clip.turret, place, rig.turret);
  rig.tools.forEach(({ tool, arm }, index) => {
    tool.visible = index === clip.tool?.index;
    arm.visible = tool.visible;
    if (!tool.visible) return;
    rig.fade(arm, share > (clip.tool.withdrawal ?? 1));
    poseAt(clip.tool.seat, place, tool).scale.setY(clip.tool.side);
    poseAt(clip.tool.arm, place, arm).scale.setY(clip.tool.side);
  });
}

export function axesAt({ clip }, share) {
  const [feed, roll, turret, arm, bent] = numbersAt(clip.axes, locate(clip.at, share));
  return { feed, roll, turret, arm, bent };
}

/** The measured gap that is nearest in time, and what it is to. */
export function gapAt({ gaps }, share) {
  const { index, blend } = locate(
    gaps.map(([at]) => at),
    share,
  );
  const [, gap, obstacle] = gaps[Math.min(index + Math.round(blend), gaps.length - 1)];
  return { gap, obstacle };
}
