//! `bendplan machine init`: a folder of STL files to a draft of its machine file.

use std::path::{Path, PathBuf};

use bendplan_plugin_host::write_atomically;
use clap::Args;

use crate::cli::table::Table;
use crate::cli::{Exit, Failure, report, show};
use crate::job::machine_setup::{Draft, MACHINE_FILE, as_folder, shown_size};

#[derive(Args)]
pub struct Arguments {
    /// The folder that holds an STL file for each part of the machine; machine.toml is written there
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn run(Arguments { folder }: &Arguments) -> Result<Exit, Failure> {
    let (path, named) = (folder.join(MACHINE_FILE), as_argument(folder));
    let file = path.display();
    if path.symlink_metadata().is_ok() {
        let remedy =
            format!("look it over with `bendplan machine check {named}`, or rename it to start again");
        return Err(format!("{file} already exists; {remedy}").into());
    }
    let draft = Draft::of_folder(folder)?;
    write_atomically(&path, draft.to_string().as_bytes())
        .map_err(|error| format!("{file}: cannot be written ({error}); check the folder's permissions"))?;

    let mut table = Table::new(&["mesh", "mount", "units", "size", "could also be"]);
    for body in &draft.bodies {
        let others: Vec<String> = body.other_units.iter().map(ToString::to_string).collect();
        table.row([
            &body.path,
            body.mount,
            &body.units.to_string(),
            &shown_size(body.size()),
            &others.join(", "),
        ]);
    }
    show(&table.lines())?;
    let left_out = draft.left_out.iter().map(|(mesh, fault)| format!("warning: {mesh} is left out: {fault}"));
    let next_steps = [
        format!("wrote {file} as a draft: mounts, units, places and dimensions are all guesses. Next:"),
        "  1. Correct each GUESS in it from the real machine.".to_owned(),
        format!("  2. Look at it:  bendplan machine show {named}"),
        format!("  3. Check it:    bendplan machine check {named}"),
        "  4. Delete its line `draft = true`. Until then plans warn, and none can be posted.".to_owned(),
    ];
    report(&left_out.chain(next_steps).collect::<Vec<_>>());
    Ok(Exit::Done)
}

/// The folder as it has to be typed.
fn as_argument(folder: &Path) -> String {
    let path = as_folder(&folder.to_string_lossy());
    if path.chars().all(|c| c.is_alphanumeric() || "._-:".contains(c) || std::path::is_separator(c)) {
        path
    } else if cfg!(windows) {
        format!("\"{path}\"")
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}
