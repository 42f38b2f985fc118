// Numbers and names as people read them.

import { html } from "./dom.js";

export function fixed(value, digits = 1) {
  const text = Math.abs(value).toFixed(digits);
  return value < 0 && Number(text) > 0 ? `−${text}` : text;
}

export const millimetres = (value, digits = 1) => `${fixed(value, digits)}\u00a0mm`;
export const degrees = (value, digits = 1) => `${fixed(value, digits)}°`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** A message, which has names and keys in backticks, and flags. */
export function prose(text) {
  const opensWithFile = /^[^:`]*\.[a-z]\w*(?::| has | holds )/i.test(text);
  const pieces = (opensWithFile ? text : capital(text)).split(/(`[^`]*`|(?<= )--[a-z-]+(?: [\d.]+\b)?)/);
  return pieces.map((piece, index) => (index % 2 ? html("code", {}, piece.replace(/^`|`$/g, "")) : piece));
}

export function obstacleName(machine, obstacle) {
  return obstacle === "wire" ? "the wire itself" : machine.bodies[obstacle].name;
}

export function moveName(move) {
  const purpose = move.bend ? `bend ${move.bend}` : "the cut";
  if (move.kind === "cut") return "Cut";
  if (move.kind === "bend") return `Stroke of ${purpose}`;
  return move.kind === "push" ? `Push of ${purpose}` : `${capital(move.kind)} for ${purpose}`;
}

/** Where a move goes. */
export function target(move, digits = 1) {
  if (move.kind === "cut") return millimetres(move.length, digits);
  return move.kind === "feed" ? millimetres(move.to, digits) : degrees(move.to ?? move.angle, digits);
}

export function messageList(messages) {
  return html(
    "ul",
    { class: "messages" },
    messages.map(({ level, text }) => html("li", { class: level }, prose(text))),
  );
}
