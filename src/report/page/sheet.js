// The set-up sheet, which is all that prints. It shrinks to stay on one page.

import { cells, figures, html, replace, table } from "./dom.js";
import { Figure } from "./figure.js";
import { operationsOf } from "./moves.js";
import { legend, orderWords, refusalCards, trimWords, warningsFor } from "./panels.js";
import { capital, degrees, fixed, messageList, millimetres, obstacleName, target } from "./words.js";

/** From the roomiest to the tightest: columns of operations, and points of type. */
// biome-ignore format: a table
const LAYOUTS = [[1, 9.5], [1, 8.5], [1, 7.5], [2, 7], [2, 6.5], [2, 6], [3, 5.5], [2, 5], [3, 5]];

const MOST_MESSAGES = 8;

/** An operation's moves in their order. A run of equal strokes, with the feeds between them, is given once. */
function movesWords(moves) {
  const forming = moves.filter(({ tool }) => tool);
  const isRun = forming.length > 2 && forming.every(({ angle }) => Math.abs(angle - forming[0].angle) < 0.01);
  const between = isRun ? moves.slice(moves.indexOf(forming[0]) + 1, moves.indexOf(forming.at(-1)) + 1) : [];
  const skipped = between.every(({ kind, tool }) => tool || kind === "feed") ? between : [];
  const words = moves
    .filter((move) => !skipped.includes(move))
    .map((move) => {
      if ("to" in move) return `${move.kind}\u00a0${fixed(move.to, 2)}`;
      if (move.kind === "cut") return html("b", {}, `cut\u00a0${target(move, 2)}`);
      const times = skipped.length > 0 ? `${forming.length}\u00a0×\u00a0` : "";
      const until = times && ` up to feed\u00a0${fixed(skipped.findLast(({ kind }) => kind === "feed")?.to ?? 0, 2)}`;
      return [
        html("b", {}, `${times}${move.kind}\u00a0${degrees(move.angle, 2)}`),
        `\u00a0(${degrees(move.arm, 2)})${until}`,
      ];
    });
  return words.flatMap((word, index) => (index > 0 ? [" › ", word] : [word]));
}

function toolWords({ moves }) {
  const forming = moves.find(({ tool }) => tool);
  return forming && `${forming.tool}, R\u00a0${fixed(forming.radius)}`;
}

/** A tool that makes every bend is named once, and needs no column. */
function operationsTable(operations) {
  const tools = new Set(operations.map(toolWords).filter(Boolean));
  const ifSeveral = (cell) => (tools.size > 1 ? [cell] : []);
  return {
    onlyTool: tools.size === 1 && [...tools][0],
    headings: ["Op.", "Bend", ...ifSeveral("Tool"), "Moves"],
    rows: operations.map((each, index) =>
      html("tr", {}, cells(index + 1, each.bend, ...ifSeveral(toolWords(each)), movesWords(each.moves))),
    ),
  };
}

function sheetFacts(data, { sequence, playback }, onlyTool) {
  const { highlight } = playback ?? {};
  const stock = [
    ["Machine", data.machineName ?? data.machine?.name],
    ["Wire", wireWords(data)],
  ];
  if (!sequence) return stock;
  return [
    ...stock,
    ["Tool", onlyTool],
    ["Cut length", millimetres(sequence.cutLength, 2)],
    ["Trim", trimWords(sequence)],
    ["Order", `${orderWords(sequence)} (rank ${sequence.rank})`],
    ["Feeds out first", `The ${sequence.start} end`],
    ["Cycle", `${fixed(sequence.cycleTime)} s`],
    ["Deviation", millimetres(sequence.deviation, 2)],
    [
      "Tightest gap",
      highlight && `${millimetres(highlight.gap, 2)} to ${obstacleName(data.machine, highlight.obstacle)}`,
    ],
  ];
}

export function wireWords({ diameter, material }) {
  return diameter && `Ø\u00a0${Number(diameter.toFixed(3))}\u00a0mm ${material ?? ""}`;
}

/** Lays out `rows` as roomily as fits, and else says how many are left out. */
function fitRows(sheet, holder, { headings, rows }) {
  const layOut = (shown, [columns, points]) => {
    const each = Math.ceil(shown / columns);
    const tables = Array.from({ length: columns }, (_, column) => {
      return table(headings, rows.slice(column * each, Math.min((column + 1) * each, shown)));
    });
    const missing =
      shown < rows.length &&
      html("p", { class: "alarm" }, `Operations ${shown + 1} to ${rows.length} do not fit on this sheet: see the XML.`);
    sheet.style.setProperty("--type", `${points}pt`);
    replace(holder, rows.length > 0 && html("div", { class: "columns" }, tables), missing);
    return sheet.scrollHeight <= sheet.clientHeight;
  };
  if (LAYOUTS.some((layout) => layOut(rows.length, layout))) return;
  let shown = Math.min(rows.length, 400);
  while (shown > 0 && !layOut(shown, LAYOUTS.at(-1))) shown = Math.floor(0.95 * shown);
}

export function setUpSheet(data, player, verdictOf) {
  const sheet = html("article", { class: "sheet", "aria-hidden": "true" });
  const fillIn = () => {
    const { sequence, playback } = player;
    const operations = operationsTable(sequence ? operationsOf(sequence, playback) : []);
    const warnings = warningsFor(data, sequence);
    const rest =
      warnings.length > MOST_MESSAGES
        ? [{ level: "warning", text: `and ${warnings.length - MOST_MESSAGES} more` }]
        : [];
    const figure = data.drawing && new Figure(data, { width: 360 }).show(playback?.made, sequence?.start).element;
    const holder = html("div", { class: "operations" });
    replace(
      sheet,
      html(
        "header",
        {},
        html("div", {}, html("p", {}, "Set-up sheet"), html("h1", {}, data.file), data.name),
        html("strong", {}, verdictOf(sequence)[0]),
      ),
      sequence?.fault && html("p", { class: "alarm" }, `Do not run this program. ${capital(sequence.fault)}.`),
      html(
        "div",
        { class: "overview" },
        figures(sheetFacts(data, player, operations.onlyTool)),
        figure && html("div", {}, figure, legend(data, Boolean(sequence))),
      ),
      warnings.length > 0 && messageList([...warnings.slice(0, MOST_MESSAGES), ...rest]),
      sequence ? holder : refusalCards(data),
      sequence &&
        html(
          "p",
          { class: "muted" },
          "Feed, roll and turret are absolute, in mm and degrees. A bend's angle is at rest; the arm's is in brackets.",
        ),
      html(
        "footer",
        {},
        sequence &&
          ["Set up by", "First part checked by", "Date"].map((text) => html("span", { class: "blank" }, text)),
        html("span", {}, `bendplan ${data.version} · XML SHA-256 ${data.program.slice(0, 12)}`),
      ),
    );
    fitRows(sheet, holder, operations);
  };
  addEventListener("beforeprint", fillIn);
  return sheet;
}
