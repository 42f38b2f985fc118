// The cards beside the view: the part, its bends, the alternatives, the messages, and why there is no sequence.

import { button, card, cells, html, replace, table } from "./dom.js";
import { Figure } from "./figure.js";
import { firstPlayback } from "./moves.js";
import { counted, degrees, fixed, messageList, millimetres, prose } from "./words.js";

const MOST_IN_AN_ORDER = 16;
const RANKED_CODES = ["arm-return", "rides-over"];

/** The warnings, but for those about another rank than `sequence`. */
export function warningsFor({ messages }, sequence) {
  const rankOf = ({ code, text }) =>
    RANKED_CODES.includes(code) && [...text.matchAll(/in sequence (\d+)/g)].at(-1)?.[1];
  return messages.filter(
    (message) => message.level !== "error" && Number(rankOf(message) || sequence?.rank || 0) === (sequence?.rank ?? 0),
  );
}

export function warningsCard(data, player) {
  const holder = html("div");
  const made = card("Warnings", holder);
  const fillIn = () => {
    const warnings = warningsFor(data, player.sequence);
    made.hidden = warnings.length === 0;
    replace(holder, messageList(warnings));
  };
  fillIn();
  player.listen({ loaded: fillIn });
  return made;
}

export function orderWords({ order }) {
  return order.slice(0, MOST_IN_AN_ORDER).join(", ") + (order.length > MOST_IN_AN_ORDER ? " …" : "") || "no bends";
}

export function trimWords({ trim: [lead, tail] }) {
  return [lead > 0 && `${millimetres(lead)} off the tip`, tail > 0 && `${millimetres(tail)} off the cut end`]
    .filter(Boolean)
    .join(", ");
}

export function legend({ drawing }, isMade) {
  const key = (style, text) => html("span", {}, html("i", { class: style }), text);
  const drawn = key("drawn", drawing.isOriginal ? "Drawn" : "As in the XML");
  return html("p", { class: "legend" }, drawn, isMade && [key("made", "Made"), key("tip", "Feeds out first")]);
}

export function partCard(data, player) {
  const figure = new Figure(data, { chosen: (bend) => player.sequence && player.showBend(bend) });
  const caption = html("div", {}, legend(data, false));
  player.listen({
    loaded() {
      const { sequence, playback } = player;
      if (!sequence) return;
      figure.show(playback.made, sequence.start);
      const distance =
        sequence.deviation < 0.005
          ? `Made as ${data.drawing.isOriginal ? "drawn" : "the XML describes"}`
          : `Made within ${millimetres(sequence.deviation, 2)} of the drawing`;
      const trim = trimWords(sequence);
      replace(
        caption,
        legend(data, true),
        !sequence.fault && html("p", { class: "muted" }, distance, trim && `, after trimming ${trim}`, "."),
      );
    },
    moved: () => player.sequence && figure.mark(player.move.bend),
  });
  return card("Part", figure.element, caption);
}

/** How each bend is made, by its number: the radius, and how many strokes or pushes. */
function formingOf({ moves }) {
  const forming = new Map();
  for (const { bend, radius } of moves.filter(({ tool }) => tool)) {
    forming.set(bend, { radius, count: (forming.get(bend)?.count ?? 0) + 1 });
  }
  return forming;
}

export function bendsCard({ drawing, conflict }, player) {
  const holder = html("div", { class: "bends" });
  const fillIn = (forming) => {
    const rows = drawing.bends.map(({ number, straight, angle, radius }) => {
      const badge = html("span", { class: conflict?.bends.includes(number) ? "badge conflicting" : "badge" }, number);
      const made = forming?.get(number);
      const madeAs = made && (made.count > 1 ? `${made.count} × ${fixed(made.radius)}` : fixed(made.radius));
      const values = cells(
        badge,
        fixed(straight),
        degrees(angle),
        radius > 0 ? fixed(radius) : "sharp",
        ...(forming ? [madeAs] : []),
      );
      return html("tr", { class: made && "move", click: () => made && player.showBend(number) }, values);
    });
    replace(holder, table(["Bend", "Straight", "Angle", "R drawn", ...(forming ? ["R made"] : [])], rows));
  };
  fillIn();
  player.listen({ loaded: () => player.sequence && fillIn(formingOf(player.playback)) });
  return card("Bends", holder);
}

export function alternativesCard({ sequences, sequenceCount }, player) {
  const choices = sequences.map((sequence) => {
    const { rank, cost, cycleTime, start, optimal, fault, playbacks } = sequence;
    const title = !playbacks && "Listed only. To watch it, plan the part with this --order.";
    const facts = [
      `cost ${fixed(cost, 3)}`,
      `${fixed(cycleTime)} s`,
      `${start} end first`,
      fault ? "faulty" : !optimal && "not proven best",
    ];
    return button(
      { class: "choice", disabled: !playbacks, title, click: () => player.load(firstPlayback(sequence), sequence) },
      html("span", { class: "rank" }, rank),
      html("span", {}, orderWords(sequence), html("span", { class: "muted" }, facts.filter(Boolean).join(" · "))),
    );
  });
  player.listen({
    loaded() {
      for (const [index, choice] of choices.entries())
        choice.setAttribute("aria-pressed", sequences[index] === player.sequence);
    },
  });
  const unlisted = sequenceCount - sequences.length;
  const more =
    unlisted > 0
      ? `${counted(unlisted, "more order")} in the XML.`
      : sequenceCount === 1 && "Plan with `--top 5` for alternatives.";
  return card("Ranked orders", choices, more && html("p", { class: "muted" }, prose(more)));
}

/** For a part that has no program. */
export function refusalCards({ status, conflict, remedies, messages }) {
  const errors = messages.filter(({ level }) => level === "error");
  if (!conflict) return card(status === "error" ? "What is wrong" : "Why not", messageList(errors));
  const badges = conflict.bends.map((bend) => html("span", { class: "badge conflicting" }, bend));
  const offers = html(
    "ol",
    { class: "remedies" },
    remedies.map(({ text }) => html("li", {}, prose(text))),
  );
  return [
    card(
      "Why not",
      html(
        "div",
        { class: "conflict" },
        badges.length > 0 && html("p", {}, badges),
        html("p", {}, prose(conflict.text)),
      ),
    ),
    card(
      "What would work",
      remedies.length > 0
        ? [offers, html("p", { class: "muted" }, "Any one of these is enough. Each was planned and verified.")]
        : html("p", { class: "muted" }, "No remedy is on offer for this part."),
    ),
    card("Where the search ended", messageList(errors.map(({ text }) => ({ level: "plain", text })))),
  ];
}
