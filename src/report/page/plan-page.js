// A plan's page.

import { button, figures, html, icon, pageData, replace } from "./dom.js";
import { banner } from "./frame.js";
import { firstPlayback, movesPanel } from "./moves.js";
import { alternativesCard, bendsCard, partCard, refusalCards, warningsCard, warningsFor } from "./panels.js";
import { Player } from "./player.js";
import { setUpSheet, wireWords } from "./sheet.js";
import { theatre } from "./theatre.js";
import { counted, fixed, millimetres, prose } from "./words.js";

const REFUSALS = { infeasible: ["No sequence", "bad"], timeout: ["Out of time", "doubtful"], error: ["Error", "bad"] };

function showPlan(data) {
  const player = new Player();
  const best = data.sequences.find(({ playbacks }) => playbacks?.[0].moves.length > 0);
  const verdictOf = (sequence = data.sequences[0]) => {
    if (!sequence) return REFUSALS[data.status] ?? ["No sequence", "bad"];
    if (sequence.fault) return ["Faulty program", "bad"];
    return [sequence.optimal && sequence.rank === 1 ? "Verified · optimal" : "Verified", "good"];
  };
  const top = html("div");
  const warnings = warningsCard(data, player);
  const showBanner = (sequence = data.sequences[0]) => {
    const facts = figures([
      ["Machine", data.machineName ?? data.machine?.name],
      ["Wire", wireWords(data)],
      ["Bends", data.drawing && `${data.drawing.bends.length}`],
      ["Cut length", sequence && millimetres(sequence.cutLength)],
      ["Cycle", sequence && `${fixed(sequence.cycleTime)} s`],
    ]);
    const printer = button(
      { class: "print", title: "Print the set-up sheet", click: () => print() },
      icon("print"),
      html("span", {}, "Set-up sheet"),
    );
    const { length } = warningsFor(data, sequence);
    const caution =
      length > 0 &&
      button({ class: "pill doubtful", click: () => warnings.scrollIntoView() }, counted(length, "warning"));
    const alarm =
      sequence?.fault &&
      html(
        "p",
        { class: "alarm", role: "alert" },
        html("b", {}, "Do not run this program. "),
        prose(sequence.fault),
        ".",
      );
    replace(
      top,
      banner(
        { above: data.name ?? "bendplan", title: data.file, verdict: verdictOf(sequence) },
        caution,
        facts,
        printer,
      ),
      alarm,
    );
  };
  showBanner();
  player.listen({ loaded: () => showBanner(player.sequence) });

  const details = [
    data.drawing && partCard(data, player),
    warnings,
    best && alternativesCard(data, player),
    data.drawing?.bends.length > 0 && bendsCard(data, player),
  ];
  const refusal = data.sequences.length === 0 && refusalCards(data);
  const hasView = Boolean(best ?? data.blocked);
  const main = hasView
    ? html(
        "main",
        { class: "workspace" },
        theatre(player, data),
        best ? movesPanel(player) : html("aside", { class: "side" }, refusal),
        html("aside", { class: "details" }, details),
      )
    : html("main", { class: "plain" }, html("div", {}, refusal), html("div", {}, details));
  document.body.append(html("div", { class: "screen" }, top, main), setUpSheet(data, player, verdictOf));
  if (hasView) player.load(best ? firstPlayback(best) : data.blocked, best);
}

showPlan(pageData());
