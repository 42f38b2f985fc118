//! Which files are removed, which are left alone, and what happens when writing fails.

use std::fs;
use std::time::Duration;

use crate::rig::{MARK, Rig, write};

#[test]
fn the_program_goes_with_its_part() {
    let rig = Rig::started();
    rig.save("hook.dxf", "hook");
    rig.expect_program("hook.dxf", "hook");
    fs::rename(rig.path("hook.dxf"), rig.path("eye.dxf")).unwrap();
    rig.expect_no_program("hook.dxf");
    rig.expect_program("eye.dxf", "hook");
    fs::remove_file(rig.path("eye.dxf")).unwrap();
    rig.expect_no_program("eye.dxf");
}

#[test]
fn a_start_clears_what_is_stale_and_nothing_else() {
    let mut rig = Rig::new();
    let out = rig.options.out.clone();
    let stale = ["gone.dxf.xml", "old/gone.dxf.xml", "changed.dxf.xml", ".bendplan-a1b2c3.tmp"];
    let copies = ["approved.xml", "gone.dxf.xml.keep"];
    stale.iter().chain(&copies).for_each(|name| write(&out.join(name), MARK));
    write(&rig.output("foreign.dxf"), "<other/>");
    rig.save("changed.dxf", "hard");
    rig.start();
    stale.iter().for_each(|name| assert!(!out.join(name).exists(), "{name}"));
    copies.iter().for_each(|name| assert!(out.join(name).exists(), "{name}"));
    assert!(rig.output("foreign.dxf").exists());
}

#[test]
fn a_foreign_file_is_neither_replaced_nor_deleted() {
    let rig = Rig::started();
    write(&rig.output("hook.dxf"), "<other/>");
    rig.save("hook.dxf", "hook");
    rig.expect_log("not ours");
    fs::remove_file(rig.path("hook.dxf")).unwrap();
    rig.catch_up();
    assert_eq!(fs::read_to_string(rig.output("hook.dxf")).unwrap(), "<other/>");
}

#[test]
fn a_failed_write_is_logged_and_retried_without_planning_again() {
    let mut rig = Rig::new();
    // Unlike permissions, a file in the subfolder's place stops the superuser too.
    let obstacle = rig.options.out.join("sub");
    write(&obstacle, "in the way");
    rig.save("sub/hook.dxf", "hook");
    rig.start();
    rig.expect_log("ERROR cannot write");
    fs::remove_file(obstacle).unwrap();
    rig.expect_program("sub/hook.dxf", "hook");
    assert_eq!(rig.runs(), ["hook"]);
}

#[test]
fn a_deleted_output_folder_is_filled_again() {
    let mut rig = Rig::new();
    rig.options.rescan_interval = Duration::from_millis(20);
    rig.save("hook.dxf", "hook");
    rig.start();
    rig.expect_program("hook.dxf", "hook");
    fs::rename(&rig.options.out, rig.outside("trash")).unwrap();
    rig.expect_program("hook.dxf", "hook");
}
