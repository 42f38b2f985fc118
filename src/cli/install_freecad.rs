//! `bendplan install-freecad`: puts the add-on where FreeCAD finds it.

use std::path::PathBuf;

use bendplan_plugin_host::freecad;
use clap::Args;

use super::{Exit, Failure, report};

#[derive(Args)]
pub struct Arguments {
    /// FreeCAD's Mod folder [default: this user's]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let remedy = "name FreeCAD's Mod folder with --dir";
    let mod_folder = (arguments.dir.or_else(freecad::mod_folder))
        .ok_or_else(|| format!("this user has no home folder; {remedy}"))?;
    let folder = freecad::install(&mod_folder)
        .map_err(|error| format!("{}: cannot be written ({error}); {remedy}", mod_folder.display()))?;
    report(&[
        format!("installed the add-on in {}", folder.display()),
        "restart FreeCAD, and look for its panel under View > Panels > bendplan".to_owned(),
    ]);
    Ok(Exit::Done)
}
