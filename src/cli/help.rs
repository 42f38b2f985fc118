//! Each command's `--help`: its examples, and only those shared flags that it obeys.
//!
//! Every shared flag is still accepted anywhere, so that a script can give one set to all commands.

use bendplan_formats::drawing::is_part_file;
use clap::error::{ContextKind, ContextValue};
use clap::{Arg, Command, CommandFactory};

use super::CommandLine;

/// Which of the shared flags a command obeys, by their long names.
#[derive(Clone, Copy)]
enum Obeys {
    All,
    AllBut(&'static [&'static str]),
    Only(&'static [&'static str]),
}

use Obeys::{All, AllBut, Only};

/// A command's words after `bendplan`, its shared flags, and its examples.
const PAGES: &[(&str, Obeys, &[&str])] = &[
    (
        "",
        Only(&[]),
        &[
            "plan hook.dxf --diameter 3 --material stainless-302",
            "report hook.dxf --open",
            "watch parts",
            "post sequences/hook.dxf.xml --post grbl",
        ],
    ),
    ("watch", All, &["watch parts", "watch parts --machine desktop --diameter 1.6 --post grbl"]),
    ("service", All, &["service parts --machine desktop", "service parts --for systemd -o -"]),
    (
        "submit",
        AllBut(&["threads", "tool", "type", "correct-angle", "correct-length"]),
        &["submit hook.dxf --folder parts -o hook.xml", "submit parts/hook.dxf --json"],
    ),
    ("status", Only(&[]), &["status parts", "status parts --json"]),
    (
        "plan",
        All,
        &[
            "plan hook.dxf --diameter 3 --material stainless-302",
            "plan hook.step --top 3 --before 2,1 -o hook.xml",
            "plan hook.dxf clip.csv -o programs --json",
        ],
    ),
    (
        "inspect",
        Only(&[
            "material",
            "diameter",
            "units",
            "tolerance",
            "split-angle",
            "layer",
            "select",
            "rotation",
            "open-at",
            "together",
        ]),
        &["inspect hook.step", "inspect hook.dxf --layer wire --units in --json"],
    ),
    (
        "verify",
        Only(&["machine", "diameter", "units", "tolerance", "layer", "select", "rotation", "open-at"]),
        &["verify sequences/hook.dxf.xml", "verify edited.xml --part hook.dxf --machine bench/machine.toml"],
    ),
    ("report", All, &["report hook.dxf --open", "report sequences/hook.dxf.xml -o hook.html"]),
    ("machine", Only(&[]), &["machine init bench", "machine check bench", "machine show bench"]),
    ("machine init", Only(&[]), &["machine init bench"]),
    ("machine show", Only(&["machine", "diameter"]), &["machine show desktop", "machine show bench"]),
    ("machine check", Only(&["machine"]), &["machine check bench"]),
    ("machine list", Only(&["machine"]), &["machine list", "machine list --json"]),
    (
        "calibrate",
        Only(&[]),
        &["calibrate program --diameter 3", "calibrate fit calibration/measurements.csv"],
    ),
    (
        "calibrate program",
        Only(&["machine", "material", "diameter", "time-limit"]),
        &[
            "calibrate program --machine desktop --diameter 1.6 --material stainless-302",
            "calibrate program --tool outer --former 11 --angles 30,60,90,120 -o large-former",
        ],
    ),
    (
        "calibrate fit",
        Only(&["machine", "diameter", "select"]),
        &[
            "calibrate fit calibration/measurements.csv",
            "calibrate fit tests.xlsx --diameter 3 --former 2 -o spool-7.toml",
        ],
    ),
    (
        "post",
        Only(&["machine", "rotation"]),
        &["post sequences/hook.dxf.xml --post grbl -o programs/", "post hook.xml --post lra --rank 2"],
    ),
    ("install-freecad", Only(&[]), &["install-freecad", "install-freecad --dir FreeCAD/Mod"]),
    (
        "completions",
        Only(&[]),
        &[
            "completions bash > ~/.local/share/bash-completion/completions/bendplan",
            "completions fish > ~/.config/fish/completions/bendplan.fish",
        ],
    ),
];

/// The command line as it is parsed and shown.
pub fn command() -> Command {
    let root = CommandLine::command();
    let shared: Vec<Arg> = root.get_arguments().filter(|flag| flag.is_global_set()).cloned().collect();
    let root = root.mut_args(|flag| if flag.is_global_set() { flag.hide(true) } else { flag });
    with_page(root, "", &shared)
}

/// Names the command that was left out before a file.
pub fn with_tip(mut error: clap::Error) -> clap::Error {
    if let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && is_part_file(word)
    {
        let tip =
            "a command goes before the file, as in `bendplan plan FILE` or `bendplan calibrate fit FILE`";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn with_page(mut command: Command, path: &str, shared: &[Arg]) -> Command {
    let page = PAGES.iter().find(|(words, ..)| *words == path);
    let (obeys, examples) = page.map_or((All, &[][..]), |&(_, obeys, examples)| (obeys, examples));
    for flag in shared {
        // A command's own copy stands in for the one that it would inherit.
        if command.get_arguments().all(|own| own.get_id() != flag.get_id()) {
            command = command.arg(flag.clone().hide(!obeys.includes(flag)));
        }
    }
    let closing = command.get_after_help().map(ToString::to_string);
    if !examples.is_empty() && !closing.as_ref().is_some_and(|text| text.contains("Examples:")) {
        let heading = *command.get_styles().get_header();
        let lines: String = examples.iter().map(|example| format!("\n  bendplan {example}")).collect();
        let closing = closing.map_or(String::new(), |text| format!("\n\n{text}"));
        command = command.after_help(format!("{heading}Examples:{heading:#}{lines}{closing}"));
    }
    command.mut_subcommands(|inner| {
        let path = format!("{path} {}", inner.get_name());
        with_page(inner, path.trim_start(), shared)
    })
}

impl Obeys {
    fn includes(self, flag: &Arg) -> bool {
        let is_among = |names: &[&str]| flag.get_long().is_some_and(|long| names.contains(&long));
        match self {
            All => true,
            AllBut(names) => !is_among(names),
            Only(names) => is_among(names),
        }
    }
}
