// What the plan's and the machine's pages share: the banner, and the controls of the view.

import { button, html, listenForKeys } from "./dom.js";
import { VIEWS } from "./orbit.js";

const KEY_TURN = Math.PI / 24;
const KEY_ZOOM = 1.2;

const VIEW_HELP = [
  ["Drag, or Shift + arrows", "Orbit"],
  ["Right-drag, or two fingers", "Pan"],
  ["Wheel, pinch, + and −", "Zoom"],
  ["1 2 3 4", "3D, top, side, front"],
  ["F", "Fit the tool, the wire or the machine"],
  ["X", "See through the machine"],
];

export function banner({ above, title, verdict: [words, style] }, ...rest) {
  const names = html("div", { class: "title" }, html("p", {}, above), html("h1", { title }, title));
  return html("header", { class: "banner" }, names, html("span", { class: `pill ${style}` }, words), rest);
}

/**
 * Adds the buttons and keys of the view. `subjects` gives, by name, the points that each button fits.
 * Returns a call that fits one of them.
 */
export function controlView(stage, rig, subjects, moreHelp = []) {
  const { orbit } = stage;
  const toggle = (text, title, changed) => {
    const click = () => {
      const isOn = made.getAttribute("aria-pressed") !== "true";
      made.setAttribute("aria-pressed", isOn);
      changed(isOn);
      stage.refresh();
    };
    const made = button({ title, "aria-pressed": "false", click }, text);
    return made;
  };
  const names = Object.keys(subjects);
  let subject;
  const fit = (name, view) => {
    subject = name;
    for (const each of fits) each.setAttribute("aria-pressed", each.textContent === name);
    orbit.frame(subjects[name](), view);
  };
  const fits = names.map((name) =>
    button({ title: `Fit the ${name.toLowerCase()} (F)`, click: () => fit(name) }, name),
  );
  const fitNext = () => fit(names[(names.indexOf(subject) + 1) % names.length]);
  const xray = toggle("X-ray", "See through the machine (X)", (isOn) => rig.seeThrough(isOn));
  const views = Object.entries(VIEWS).map(([name, view], index) =>
    button({ title: `${name} view (${index + 1})`, click: () => fit(subject, view) }, name),
  );
  const rows = [...moreHelp, ...VIEW_HELP].map(([keys, effect]) => [html("dt", {}, keys), html("dd", {}, effect)]);
  const help = html("dl", { class: "help", hidden: true }, rows);
  const ask = toggle("?", "Keys and gestures (?)", (on) => help.toggleAttribute("hidden", !on));
  const group = (...buttons) => html("div", { class: "group" }, buttons);
  stage.element.append(html("div", { class: "views" }, group(views), group(fits), group(xray, ask)), help);

  const presses = { x: xray, X: xray, "?": ask, ...Object.fromEntries(views.map((view, index) => [index + 1, view])) };
  listenForKeys({
    ...Object.fromEntries(Object.entries(presses).map(([key, control]) => [key, () => control.click()])),
    f: fitNext,
    F: fitNext,
    "+": () => orbit.zoom(1 / KEY_ZOOM),
    "=": () => orbit.zoom(1 / KEY_ZOOM),
    "-": () => orbit.zoom(KEY_ZOOM),
    "Shift+ArrowLeft": () => orbit.turn(KEY_TURN, 0),
    "Shift+ArrowRight": () => orbit.turn(-KEY_TURN, 0),
    "Shift+ArrowUp": () => orbit.turn(0, -KEY_TURN),
    "Shift+ArrowDown": () => orbit.turn(0, KEY_TURN),
  });
  return fit;
}
