//! Subfolders, and the places where the two folders can lie.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use bendplan_plugin_host::watch;

use crate::rig::{Fake, MARK, Rig, wait_until, write};

#[test]
fn a_subfolder_moves_in_is_renamed_and_moves_out() {
    let rig = Rig::started();
    write(&rig.outside("batch/deep/hook.dxf"), "hook");
    fs::rename(rig.outside("batch"), rig.path("one")).unwrap();
    rig.expect_program("one/deep/hook.dxf", "hook");
    fs::rename(rig.path("one"), rig.path("two")).unwrap();
    rig.expect_no_program("one/deep/hook.dxf");
    rig.expect_program("two/deep/hook.dxf", "hook");
    rig.save("two/deep/hook.dxf", "edited");
    rig.expect_program("two/deep/hook.dxf", "edited");
    fs::rename(rig.path("two"), rig.outside("archive")).unwrap();
    rig.expect_no_program("two/deep/hook.dxf");
}

#[cfg(target_os = "linux")]
#[test]
fn the_folder_itself_can_be_replaced() {
    let rig = Rig::started();
    rig.save("hook.dxf", "old");
    rig.expect_program("hook.dxf", "old");
    write(&rig.outside("next/hook.dxf"), "new");
    write(&rig.outside("next/sequences/gone.dxf.xml"), MARK);
    fs::rename(&rig.options.folder, rig.outside("previous")).unwrap();
    rig.expect_log("is gone");
    fs::rename(rig.outside("next"), &rig.options.folder).unwrap();
    rig.expect_program("hook.dxf", "new");
    rig.expect_no_program("gone.dxf");
    rig.save("eye.dxf", "eye");
    rig.expect_program("eye.dxf", "eye");
}

#[cfg(target_os = "linux")]
#[test]
fn a_stale_program_in_the_replacing_folder_is_not_taken_for_the_old_one() {
    let rig = Rig::started();
    rig.save("hook.dxf", "same");
    rig.expect_log("planned same");
    write(&rig.outside("next/hook.dxf"), "same");
    write(&rig.outside("next/sequences/hook.dxf.xml"), "<plan>stale");
    fs::rename(&rig.options.folder, rig.outside("previous")).unwrap();
    fs::rename(rig.outside("next"), &rig.options.folder).unwrap();
    rig.expect_program("hook.dxf", "same");
}

/// Otherwise the folder that is to replace it would be moved into it.
#[test]
fn a_late_write_does_not_bring_back_the_folder() {
    let mut rig = Rig::new();
    // Without events, the agent learns nothing before it writes.
    rig.options.use_events = false;
    rig.save("hook.dxf", "hook page slowly");
    rig.start();
    rig.expect_run("page of <plan>hook");
    fs::rename(&rig.options.folder, rig.outside("previous")).unwrap();
    rig.release_jobs();
    let is_back = || rig.options.folder.exists();
    wait_until("the write", || is_back() || rig.log().iter().any(|line| line.contains("cannot write")));
    assert!(!is_back());
}

/// The fake handler would accept `hook.dxf.xml`, so an output taken for input shows as a second run.
#[track_caller]
fn expect_outputs_are_not_input(rig: &mut Rig) {
    rig.save("sub/hook.dxf", "hook");
    rig.start();
    rig.expect_program("sub/hook.dxf", "hook");
    rig.catch_up();
    assert_eq!(rig.runs(), ["hook"]);
}

#[test]
fn the_output_folder_may_lie_anywhere() {
    for out in ["parts/sequences", "parts/a/b", "parts/sub/../out", "parts", "elsewhere", "."] {
        let mut rig = Rig::new();
        rig.options.out = rig.outside(out);
        expect_outputs_are_not_input(&mut rig);
    }
}

#[test]
fn a_part_in_the_output_folder_is_not_planned() {
    let mut rig = Rig::new();
    rig.save("sequences/stray.dxf", "stray");
    expect_outputs_are_not_input(&mut rig);
}

#[test]
fn an_output_folder_above_is_not_searched_for_orphans_throughout() {
    let mut rig = Rig::new();
    rig.options.out = rig.outside(".");
    write(&rig.outside("other-project/eye.dxf.xml"), MARK);
    write(&rig.outside("gone.dxf.xml"), MARK);
    rig.start();
    assert!(rig.outside("other-project/eye.dxf.xml").exists());
    assert!(!rig.outside("gone.dxf.xml").exists());
}

#[cfg(unix)]
#[test]
fn the_folders_may_be_given_by_links_and_relative_paths() {
    use std::os::unix::fs::symlink;
    use std::path::PathBuf;

    let mut rig = Rig::new();
    fs::create_dir_all(rig.path("out")).unwrap();
    symlink(rig.path("out"), rig.outside("out-link")).unwrap();
    symlink(&rig.options.folder, rig.outside("parts-link")).unwrap();
    symlink(&rig.options.folder, rig.path("cycle")).unwrap();
    let to_root: PathBuf = std::env::current_dir().unwrap().iter().skip(1).map(|_| "..").collect();
    rig.options.folder = to_root.join(rig.outside("parts-link").strip_prefix("/").unwrap());
    rig.options.out = rig.outside("out-link");
    expect_outputs_are_not_input(&mut rig);
    rig.save("sub/hook.dxf.toml", "+sidecar");
    rig.expect_program("sub/hook.dxf", "hook+sidecar");
}

#[test]
fn a_file_in_place_of_the_folder_is_an_error_that_names_it() {
    let rig = Rig::new();
    write(&rig.options.folder, "a file");
    let error = watch(rig.options.clone(), Fake(Arc::default()), &AtomicBool::new(true)).unwrap_err();
    assert!(error.to_string().contains(&rig.options.folder.display().to_string()), "{error}");
}
