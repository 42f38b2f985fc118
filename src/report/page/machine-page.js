// A machine's page: a slider for each axis, its bodies, and what is wrong with it.

import { button, card, figures, html, pageData, replace } from "./dom.js";
import { banner, controlView } from "./frame.js";
import { alongX, fixedMarks, formerRing, turretAxis } from "./marks.js";
import { poseAt, poseOnAxis } from "./poses.js";
import { cornersOfBox, MOUNT_COLOURS, Rig } from "./rig.js";
import { Stage } from "./stage.js";
import { Tube, WIRE_COLOURS } from "./tube.js";
import { counted, degrees, fixed, messageList, millimetres } from "./words.js";

/** Degrees between the points of wire that lies on a former. */
const WRAP_STEP = 6;

class Workshop {
  constructor(data) {
    const { machine, feed, tools } = data;
    const stage = new Stage("The machine in 3D");
    Object.assign(this, { data, stage, rig: new Rig(machine), tube: new Tube(data.diameter, stage.pixel) });
    this.axes = { feed: feed.most - 30, roll: 0, turret: 0, arm: 0, tool: 0, former: 0 };
    this.marks = fixedMarks(data);
    const { head, turret } = this.rig;
    head.add(turret);
    if (machine.hasTurret) turret.add(turretAxis(data));
    this.rings = this.rig.tools.map(({ tool, arm }, index) => {
      turret.add(poseAt([tools[index].seat], { index: 0, blend: 0 }, tool).add(arm));
      const rings = tools[index].formers.map(formerRing);
      tool.add(...rings);
      return rings;
    });
    this.stage.scene.add(this.rig.group, this.tube.group, ...this.marks.objects);
    this.set({});
  }

  set(changes) {
    const { data, rig } = this;
    const { roll, turret, arm, tool, former } = Object.assign(this.axes, changes);
    poseOnAxis(data.head, roll, rig.head);
    poseOnAxis(data.wire, roll, this.tube.group);
    poseOnAxis(data.turret, turret, rig.turret);
    rig.tools.forEach((groups, index) => {
      const [angle, chosen] = index === tool ? [arm, former] : [0, 0];
      groups.tool.scale.setY(angle < 0 ? -1 : 1);
      poseOnAxis(data.tools[index].formers[chosen].arm, Math.abs(angle), groups.arm);
      for (const [each, ring] of this.rings[index].entries()) ring.visible = each === chosen;
    });
    this.tube.draw(this.wire().map((point) => ({ point, colour: WIRE_COLOURS.plain })));
    const seats = rig.tools.map((groups, index) => {
      return {
        point: groups.tool.getWorldPosition(new THREE.Vector3()),
        text: `Tool ${data.tools[index].name}`,
        style: "spot tool",
      };
    });
    this.stage.label([...this.marks.axes, ...seats, ...this.marks.spots]);
  }

  /** It follows the arm's frame round the former, if it lies on the tool at all. */
  wire() {
    const { feed, turret, arm, tool, former } = this.axes;
    const { position, formers } = this.data.tools[tool];
    const free = feed - position - (formers[former].centre * Math.abs(arm) * Math.PI) / 180;
    if (turret !== 0 || arm === 0 || free < 0) return [alongX(0), alongX(feed)];
    const steps = Math.ceil(Math.abs(arm) / WRAP_STEP);
    const frames = Array.from({ length: steps + 1 }, (_, step) =>
      poseOnAxis(formers[former].arm, (Math.abs(arm) * step) / steps),
    );
    const tip = alongX(free).applyQuaternion(frames.at(-1).quaternion).add(frames.at(-1).position);
    const onTool = [...frames.map((frame) => frame.position), tip];
    return [alongX(0), ...onTool.map(({ x, y, z }) => new THREE.Vector3(position + x, Math.sign(arm) * y, z))];
  }
}

function slider(workshop, axis, name, [min, max], words) {
  if (min === max) return null;
  const value = html("output", {}, words(workshop.axes[axis]));
  const input = (event) => {
    workshop.set({ [axis]: Number(event.target.value) });
    value.textContent = words(workshop.axes[axis]);
  };
  // Whole steps from a whole minimum, so that the slider can come back to 0.
  const control = html("input", {
    type: "range",
    min: Math.ceil(min),
    max: Math.floor(max),
    value: workshop.axes[axis],
    "aria-label": name,
    input,
  });
  const ends = html("span", { class: "ends muted" }, html("span", {}, words(min)), html("span", {}, words(max)));
  return html("div", { class: "slider" }, html("span", {}, name), value, control, ends);
}

function axesCard(workshop) {
  const { feed, head, turret, tools, rolls } = workshop.data;
  const whole = (value) => degrees(value, 0);
  const holder = html("div");
  const showSliders = () => {
    const { range } = tools[workshop.axes.tool];
    replace(
      holder,
      slider(workshop, "feed", "Feed", [0, feed.most], (value) => millimetres(value, 0)),
      slider(workshop, "roll", `Roll of the ${rolls}`, [head.min, head.max], whole),
      slider(workshop, "turret", "Turret", [turret.min, turret.max], whole),
      slider(workshop, "arm", "Arm", [Math.min(range[0], 0), Math.max(range[1], 0)], whole),
    );
  };
  const choices = tools.flatMap(({ name, formers }, tool) =>
    formers.map(({ radius }, former) => ({ tool, former, text: `Tool ${name}, former R ${radius}` })),
  );
  const change = ({ target: { selectedIndex } }) => {
    workshop.set({ tool: choices[selectedIndex].tool, former: choices[selectedIndex].former, arm: 0 });
    showSliders();
  };
  const click = () => {
    workshop.set({ roll: 0, turret: 0, arm: 0 });
    showSliders();
  };
  showSliders();
  const chooser = html(
    "select",
    { "aria-label": "Tool and former", change },
    choices.map(({ text }) => html("option", {}, text)),
  );
  return card("Axes", holder, html("div", { class: "row" }, chooser, button({ click }, "Home")));
}

function bodiesCard({ data, rig, stage }) {
  let chosen;
  const rows = data.machine.bodies.map(({ name, mount, tool, extent: [low, high], triangles, error }, index) => {
    const click = () => {
      chosen = chosen === index ? undefined : index;
      for (const [each, choice] of choices.entries()) choice.setAttribute("aria-pressed", each === chosen);
      rig.tint(chosen, "chosen");
      const corners = rig.corners((_, each) => each === (chosen ?? each));
      stage.orbit.frame([...corners, alongX(0)]);
    };
    const change = (event) => {
      rig.meshes[index].visible = event.target.checked;
      stage.refresh();
    };
    const facts = [
      `${high.map((value, axis) => Number((value - low[axis]).toPrecision(3))).join(" × ")} mm, on ${tool === null ? `the ${mount}` : `${data.tools[tool].name} (${mount})`}`,
      `${counted(triangles, "triangle")}${error > 0 ? `, shown simplified within ${millimetres(error)}` : ""}`,
    ];
    const span = ["X", "Y", "Z"].map((axis, at) => `${axis} ${fixed(low[at])} to ${fixed(high[at])}`).join(", ");
    const swatch = html("i", { class: "swatch", style: `background:${MOUNT_COLOURS[mount]}` });
    const choice = button(
      { class: "choice", title: span, "aria-pressed": "false", click },
      swatch,
      html(
        "span",
        {},
        name,
        facts.map((text) => html("span", { class: "muted" }, text)),
      ),
    );
    return html(
      "div",
      { class: "row" },
      choice,
      html("input", { type: "checkbox", checked: true, "aria-label": `Show ${name}`, change }),
    );
  });
  const choices = rows.map((row) => row.firstChild);
  return card("Bodies", rows.length > 0 ? rows : html("p", { class: "muted" }, "The machine has no bodies."));
}

function showMachine(data) {
  const workshop = new Workshop(data);
  const { stage, rig } = workshop;
  const { machine, findings, diameters, feed } = data;
  const tools = () => {
    const places = [alongX(0), ...data.tools.map(({ position }) => alongX(position))];
    const box = new THREE.Box3().setFromPoints([...places, ...rig.corners(({ tool }) => tool !== null)]);
    return cornersOfBox(box.expandByScalar(12 * data.diameter));
  };
  const wire = () => [
    ...tools(),
    alongX(-feed.most / 3),
    alongX(1.1 * feed.most),
    new THREE.Vector3(0, 0, feed.most / 4),
  ];
  const all = () => [...wire(), ...rig.corners()];
  const grid = stage.surround(new THREE.Box3().setFromPoints(all()));
  const fit = controlView(stage, rig, { Tool: tools, Wire: wire, Machine: all });
  stage.element.append(html("p", { class: "scale muted" }, `Grid: ${millimetres(grid, grid < 1 ? 1 : 0)}`));

  const errors = findings.filter(({ level }) => level === "error").length;
  const doubts = findings.length > 0 ? [counted(findings.length, "warning"), "doubtful"] : ["No faults found", "good"];
  const facts = figures([
    ["Wire", `Ø ${diameters[0]} to ${diameters[1]} mm`],
    ["Clearance", millimetres(machine.clearance, 2)],
    ["Tools", `${data.tools.length}`],
    ["Bodies", `${machine.bodies.length}`],
  ]);
  const main = html(
    "main",
    { class: "workspace" },
    html("section", { class: "theatre" }, stage.element),
    html(
      "aside",
      { class: "side" },
      axesCard(workshop),
      findings.length > 0 && card("Findings", messageList(findings)),
    ),
    html("aside", { class: "details" }, bodiesCard(workshop)),
  );
  const heading = {
    above: "Machine",
    title: machine.name,
    verdict: errors > 0 ? [counted(errors, "fault"), "bad"] : doubts,
  };
  document.body.append(html("div", { class: "screen machine" }, banner(heading, facts), main));
  // A body of the wrong size or place may be anywhere.
  fit(errors > 0 ? "Machine" : "Wire");
}

showMachine(pageData());
