// The buttons and keys that play a program.

import { button, html, icon, listenForKeys, replace } from "./dom.js";
import { fixed, millimetres, obstacleName } from "./words.js";

const SPEEDS = [0.05, 0.1, 0.25, 0.5, 1, 2, 4];

export const PLAY_HELP = [
  ["Space", "Play or pause"],
  ["← →", "Step back or on"],
  ["Home, End", "Start, end"],
  ["T", "The tightest moment"],
];

export function highlightWords(machine, { contact, gap, obstacle }) {
  const name = obstacleName(machine, obstacle);
  return contact ? `Contact with ${name}` : `Tightest: ${millimetres(gap, 2)} to ${name}`;
}

export function transport(player, machine) {
  const actions = {
    Home: () => player.jump(0, 0),
    ArrowLeft: () => player.stepBack(),
    " ": () => player.toggle(),
    ArrowRight: () => player.stepOn(),
    End: () => player.toEnd(),
    t: () => player.showHighlight(),
    T: () => player.showHighlight(),
  };
  listenForKeys(actions);
  const control = (name, label, key) =>
    button({ class: name, title: label, "aria-label": label, click: actions[key] }, icon(name));
  const play = control("play", "Play", " ");
  const buttons = [
    control("first", "To the start", "Home"),
    control("back", "Step back", "ArrowLeft"),
    play,
    control("next", "Step on", "ArrowRight"),
    control("last", "To the end", "End"),
  ];
  const clock = html("span", { class: "clock" });
  const options = SPEEDS.map((value) => html("option", { value, selected: value === player.speed }, `${value}×`));
  const change = (event) => {
    player.speed = Number(event.target.value);
  };
  const notable = button({ title: "Show this moment (T)", click: actions.t });

  player.listen({
    loaded() {
      const { highlight } = player.playback;
      notable.className = `notable ${highlight?.contact ? "contact" : "tightest"}`;
      notable.hidden = !highlight;
      replace(notable, highlight && html("span", {}, highlightWords(machine, highlight)));
    },
    moved() {
      clock.textContent = `${fixed(player.time, 2)} / ${fixed(player.duration, 2)} s`;
      const label = player.isPlaying ? "Pause" : "Play";
      // A click is lost if its target is replaced between press and release.
      if (play.title === label) return;
      Object.assign(play, { title: label, ariaLabel: label });
      replace(play, icon(label.toLowerCase()));
    },
  });
  const speed = html("select", { "aria-label": "Speed", title: "Speed, of the machine's own", change }, options);
  return html("div", { class: "transport" }, html("div", { class: "group" }, buttons), clock, speed, notable);
}
