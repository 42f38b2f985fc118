//! Installing the add-on. `tests/freecad` runs it.

use std::fs;

use crate::support::{Folder, assert_mentions, repository};

#[test]
fn every_source_file_is_installed_over_an_older_one() {
    let folder = Folder::new();
    folder.write("Mod/bendplan/InitGui.py", "older");
    assert_eq!(folder.run(&["install-freecad", "--dir", "Mod"]).exit, 0);
    let package = fs::read_dir(repository("plugin-host/freecad/bendplan_freecad")).unwrap();
    let modules = package.map(|entry| format!("bendplan_freecad/{}", entry.unwrap().file_name().display()));
    for file in modules.filter(|file| file.ends_with(".py")).chain(["InitGui.py".to_owned()]) {
        let source = fs::read_to_string(repository(&format!("plugin-host/freecad/{file}"))).unwrap();
        assert_eq!(folder.text(&format!("Mod/bendplan/{file}")), source);
    }
}

#[test]
fn a_place_that_cannot_be_written_is_named() {
    let folder = Folder::new();
    folder.write("Mod", "a file");
    let run = folder.run(&["install-freecad", "--dir", "Mod"]);
    assert_eq!(run.exit, 2);
    assert_mentions(&run.stderr, &["Mod: cannot be written", "--dir"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_newest_version_of_freecad_gets_it() {
    let folder = Folder::new();
    folder.write("FreeCAD/v1-2/user.cfg", "");
    folder.write("FreeCAD/v1-10/user.cfg", "");
    let mut command = folder.command(&["install-freecad"]);
    assert!(command.env("XDG_DATA_HOME", folder.path("")).output().unwrap().status.success());
    assert!(folder.path("FreeCAD/v1-10/Mod/bendplan/InitGui.py").is_file());
}
