// The table of operations, in step with the player.

import { button, cells, html, replace } from "./dom.js";
import { capital, counted, degrees, fixed, target } from "./words.js";

const READINGS = { pushed: "Pushed", strokes: "As strokes" };

/** Each of the sequence's operations with its `moves`, which have their `index` in the playback. */
export function operationsOf(sequence, playback) {
  const operations = sequence.operations.map((operation) => ({ ...operation, moves: [] }));
  let at = 0;
  playback.moves.forEach((move, index) => {
    while (at < operations.length - 1 && move.number > operations[at].lastMove) at++;
    operations[at].moves.push({ ...move, index });
  });
  return operations.filter(({ moves }) => moves.length > 0);
}

/** The playback to start with: one that collides must not hide behind one that does not. */
export function firstPlayback({ playbacks }) {
  return playbacks.find(({ highlight }) => highlight?.contact) ?? playbacks[0];
}

function heading({ bend, kind, recovery, moves }) {
  const forming = moves.find(({ tool }) => tool);
  const details = [kind, forming && `tool ${forming.tool}`, forming && `R ${fixed(forming.radius)}`, ...recovery];
  const name = bend
    ? [html("span", { class: "badge" }, bend), "Bend"]
    : moves.at(-1).kind === "cut"
      ? "To the cutter"
      : "Moves";
  return html(
    "tr",
    { class: "operation" },
    html(
      "th",
      { colspan: 5, scope: "rowgroup" },
      name,
      html("span", { class: "muted" }, details.filter(Boolean).join(" · ")),
    ),
  );
}

function moveRow(player, move) {
  const { highlight, gapLimit } = player.playback;
  const least = move.gaps.reduce((known, [, gap]) => Math.min(known, gap), gapLimit);
  const style = highlight?.move === move.index && (highlight.contact ? "contact" : "tightest");
  const gap = html("span", { class: style }, least < gapLimit ? fixed(least, 2) : "–");
  const click = () => player.jump(move.index, player.stops(move.index)[0]);
  return html(
    "tr",
    { class: "move", click },
    cells(move.number, capital(move.kind), target(move, 2), move.tool && degrees(move.arm, 2), gap),
  );
}

export function movesPanel(player) {
  const [title, list] = [html("div", { class: "heading" }), html("div", { class: "scroller" })];
  let [rows, current] = [[], undefined];
  player.listen({
    loaded() {
      const { sequence, playback } = player;
      const choices = sequence.playbacks.map((each) => {
        return button(
          { "aria-pressed": `${each === playback}`, click: () => player.load(each, sequence) },
          READINGS[each.reading],
        );
      });
      const count = html("span", { class: "muted" }, counted(playback.moves.length, "move"));
      replace(
        title,
        html("h2", {}, "Operations"),
        choices.length > 1 ? html("div", { class: "group" }, choices) : count,
      );
      const operations = operationsOf(sequence, playback);
      rows = operations.flatMap(({ moves }) => moves.map((move) => moveRow(player, move)));
      const head = html(
        "tr",
        {},
        ["No.", "Move", "To", "Arm", "Gap, mm"].map((text) => html("th", { scope: "col" }, text)),
      );
      const groups = operations.map((each) =>
        html(
          "tbody",
          {},
          heading(each),
          each.moves.map(({ index }) => rows[index]),
        ),
      );
      replace(list, html("table", {}, html("thead", {}, head), groups));
    },
    moved() {
      if (current === rows[player.index]) return;
      current?.removeAttribute("aria-current");
      current = rows[player.index];
      current.setAttribute("aria-current", "step");
      // scrollIntoView would scroll the page too, and take the view off a tablet's screen.
      const [row, box] = [current.getBoundingClientRect(), list.getBoundingClientRect()];
      if (row.top < box.top + 2 * row.height || row.bottom > box.bottom - row.height)
        list.scrollTop += row.top - box.top - box.height / 3;
    },
  });
  return html("aside", { class: "moves" }, title, list);
}
