// The machine and the wire at the player's moment, with the axes' positions.

import { Chart } from "./chart.js";
import { figures, html, replace } from "./dom.js";
import { axesAt, Film, gapAt, poseMachine } from "./film.js";
import { controlView } from "./frame.js";
import { cornersOfBox, MOUNT_COLOURS, Rig } from "./rig.js";
import { Stage } from "./stage.js";
import { highlightWords, PLAY_HELP, transport } from "./transport.js";
import { Tube, WIRE_COLOURS } from "./tube.js";
import { degrees, millimetres, moveName, obstacleName } from "./words.js";

/** The view is fitted to the wire as it stands after about this many of the moves. */
const FITTED_MOVES = 60;

/** How much of the machine about the nozzle and the tools is always in view, in wire diameters. */
const SURROUNDINGS = 10;

const PHASES = {
  bend: ["bending", "springing back", "arm returning"],
  push: ["arm closing", "feeding", "arm opening"],
};

/** The nozzle, and each place where a tool works. */
function toolPoints({ moves }) {
  const seats = moves.flatMap(({ clip }) => clip.tool?.seat ?? []);
  return [new THREE.Vector3(), ...seats.map((pose) => new THREE.Vector3().fromArray(pose))];
}

/** Of radius 1. It is no obstacle, and only shows what the wire is bent round. */
function formerPin(diameter) {
  const shape = new THREE.CylinderBufferGeometry(1, 1, 2 * diameter, 40).rotateX(Math.PI / 2);
  return new THREE.Mesh(shape, new THREE.MeshPhongMaterial({ color: MOUNT_COLOURS.tool }));
}

function bendLabels(knots, current, conflicting) {
  const points = new Map();
  for (const { bend, point } of knots.filter((knot) => knot.bend)) {
    if (!points.has(bend)) points.set(bend, []);
    points.get(bend).push(point);
  }
  const labels = [...points].map(([bend, all]) => ({
    point: all[all.length >> 1],
    text: `${bend}`,
    style: conflicting.includes(bend) ? "bend conflicting" : bend === current ? "bend current" : "bend",
  }));
  return labels.sort((a, b) => b.style.length - a.style.length);
}

function readout({ move, share, playback }, machine) {
  const { feed, roll, turret, arm, bent } = axesAt(move, share);
  const { gap, obstacle } = gapAt(move, share);
  const phase = share < 1 && PHASES[move.kind]?.[move.phases.findIndex((end) => share <= end)];
  const nearest =
    obstacle === null
      ? `over ${millimetres(Math.floor(playback.gapLimit), 0)}`
      : `${millimetres(gap, 2)} to ${obstacleName(machine, obstacle)}`;
  return [
    html("h2", {}, moveName(move), phase && html("span", {}, ` · ${phase}`)),
    figures([
      ["Feed", millimetres(feed)],
      ["Roll", degrees(roll)],
      ["Turret", machine.hasTurret && degrees(turret)],
      ["Arm", move.tool && degrees(arm)],
      ["Bend", move.tool && degrees(bent)],
      ["Gap", nearest],
    ]),
  ];
}

export function theatre(player, { machine, diameter, conflict }) {
  const stage = new Stage("The machine and the wire in 3D");
  const [rig, tube, status] = [new Rig(machine), new Tube(diameter, stage.pixel), html("div", { class: "readout" })];
  stage.scene.add(rig.group, tube.group);
  stage.element.append(status);
  let [film, work] = [undefined, []];
  const around = (points) =>
    cornersOfBox(new THREE.Box3().setFromPoints(points).expandByScalar(SURROUNDINGS * diameter));
  const subjects = {
    Tool: () => around(toolPoints(player.playback)),
    Wire: () => [...work, ...subjects.Tool()],
    Machine: () => [...work, ...rig.corners()],
  };
  const fit = controlView(stage, rig, subjects, PLAY_HELP);
  const former = formerPin(diameter);

  player.listen({
    loaded() {
      const { moves, playback } = player;
      const isFirst = !film;
      film = new Film(playback);
      const stride = Math.ceil(moves.length / FITTED_MOVES);
      const sampled = moves.filter((_, index) => (moves.length - 1 - index) % stride === 0);
      work = sampled.flatMap((move) => [0, 1].flatMap((share) => film.wire(move, share).map(({ point }) => point)));
      poseMachine(rig, moves[0], 0);
      stage.surround(new THREE.Box3().setFromPoints([...work, ...rig.corners()]));
      if (isFirst) fit("Wire");
    },
    sought() {
      const { point } = player.playback.highlight;
      if (point) stage.orbit.frame(around([...toolPoints(player.playback), new THREE.Vector3(...point)]));
    },
    moved() {
      const { move, share, isAtHighlight } = player;
      const { highlight } = player.playback;
      const knots = film.wire(move, share);
      tube.draw(
        knots.map(({ point, isForming }) => ({ point, colour: isForming ? WIRE_COLOURS.forming : WIRE_COLOURS.plain })),
      );
      poseMachine(rig, move, share);
      former.visible = move.kind === "bend";
      if (former.visible) {
        rig.tools[move.clip.tool.index].tool.add(former);
        former.position.setY(move.radius);
        former.scale.set(move.radius - diameter / 2, move.radius - diameter / 2, 1);
      }
      rig.tint(isAtHighlight && highlight.obstacle, highlight?.contact ? "contact" : "near");
      const spot = isAtHighlight &&
        highlight.point && {
          point: new THREE.Vector3(...highlight.point),
          text: highlightWords(machine, highlight),
          style: highlight.contact ? "spot contact" : "spot tightest",
        };
      stage.label([spot, ...bendLabels(knots, move.bend, conflict?.bends ?? [])].filter(Boolean));
      replace(status, readout(player, machine));
    },
  });
  return html(
    "section",
    { class: "theatre" },
    stage.element,
    transport(player, machine),
    new Chart(player, machine.clearance).element,
  );
}
