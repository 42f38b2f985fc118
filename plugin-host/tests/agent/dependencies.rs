//! Files that a plan depends on, besides its part.

use std::fs;
use std::path::Path;

use crate::rig::{Rig, write};

#[test]
fn a_sidecar_replans_only_its_part_when_it_comes_changes_and_goes() {
    let mut rig = Rig::new();
    rig.save("eye.dxf", "eye");
    rig.save("hook.dxf", "hook");
    rig.start();
    rig.expect_program("eye.dxf", "eye");
    rig.expect_program("hook.dxf", "hook");
    for settings in ["+1", "+2"] {
        rig.save("hook.dxf.toml", settings);
        rig.expect_program("hook.dxf", &format!("hook{settings}"));
    }
    fs::remove_file(rig.path("hook.dxf.toml")).unwrap();
    rig.expect_program("hook.dxf", "hook");
    assert_eq!(rig.runs().iter().filter(|run| *run == "eye").count(), 1);
}

#[test]
fn files_that_raise_no_events_are_followed_too() {
    for name in ["../machines/machine.toml", ".hidden/machine.toml"] {
        let rig = Rig::started();
        fs::create_dir(rig.outside("machines")).unwrap();
        rig.save("hook.dxf", &format!("hook use {}", rig.path(name).display()));
        rig.expect_program("hook.dxf", "hook");
        for machine in ["+small", "+much-larger"] {
            rig.save(name, machine);
            rig.expect_program("hook.dxf", &format!("hook{machine}"));
        }
    }
}

#[test]
fn a_change_during_the_first_job_is_never_published() {
    for is_inside in [true, false] {
        check_change_during_job(is_inside, Some("+old"), Some("+newer"));
        check_change_during_job(is_inside, Some("+old"), None);
        check_change_during_job(is_inside, None, Some("+newer"));
    }
}

/// The agent learns of the dependency only when the job ends. `None` is a missing file.
fn check_change_during_job(is_inside: bool, before: Option<&str>, after: Option<&str>) {
    let set = |path: &Path, text: Option<&str>| match text {
        Some(text) => write(path, text),
        None => _ = fs::remove_file(path),
    };
    let mut rig = Rig::new();
    let machine = if is_inside { rig.path("machine.toml") } else { rig.outside("machine.toml") };
    let part = format!("deaf use {}", machine.display());
    set(&machine, before);
    rig.save("hook.dxf", &part);
    rig.start();
    rig.expect_run(&part);
    set(&machine, after);
    rig.release_jobs();
    rig.expect_program("hook.dxf", &format!("deaf{}", after.unwrap_or_default()));
    rig.catch_up();
    assert_eq!(rig.log()[1..], ["INFO hook.dxf: planned deaf"], "{is_inside} {before:?} {after:?}");
}

#[cfg(unix)]
#[test]
fn a_linked_part_follows_its_target() {
    let rig = Rig::started();
    write(&rig.outside("master.dxf"), "one");
    std::os::unix::fs::symlink(rig.outside("master.dxf"), rig.path("hook.dxf")).unwrap();
    rig.expect_program("hook.dxf", "one");
    write(&rig.outside("master.dxf"), "second");
    rig.expect_program("hook.dxf", "second");
}
