//! The files that come and go with an output.

use std::fs;
use std::sync::atomic::Ordering::SeqCst;

use crate::rig::{Rig, write};

const POSTED: &str = "hook.dxf.nc";
const PAGE: &str = "hook.dxf.html";

fn with_companions() -> Rig {
    let rig = Rig::started();
    rig.save("hook.dxf", "old post page");
    rig.expect_program("hook.dxf", "old");
    assert!(rig.options.out.join(POSTED).exists(), "it must be there before the document");
    rig.expect_file(PAGE, Some("page of <plan>old"));
    rig
}

#[test]
fn a_new_save_withdraws_them_before_it_is_planned() {
    let rig = with_companions();
    rig.save("hook.dxf", "hard");
    rig.expect_run("hard");
    assert!(!rig.options.out.join(POSTED).exists() && !rig.options.out.join(PAGE).exists());
}

#[test]
fn they_outlast_a_restart_and_go_with_a_part_that_went_during_a_stop() {
    let mut rig = with_companions();
    rig.restart();
    rig.catch_up();
    assert_eq!(rig.runs(), ["old post page", "page of <plan>old"]);
    rig.expect_file(POSTED, Some("post of old"));
    rig.stop();
    // As if the agent had been killed halfway through a withdrawal.
    fs::remove_file(rig.output("hook.dxf")).unwrap();
    fs::remove_file(rig.path("hook.dxf")).unwrap();
    rig.start();
    assert!(!rig.options.out.join(POSTED).exists() && !rig.options.out.join(PAGE).exists());
}

#[test]
fn an_edited_one_is_left_alone_and_holds_back_the_new_program() {
    let rig = with_companions();
    write(&rig.options.out.join(POSTED), "the operator's");
    rig.save("hook.dxf", "new post");
    rig.expect_log("was edited");
    rig.expect_log("not ours");
    assert_eq!(rig.program("hook.dxf"), None);
    fs::rename(rig.options.out.join(POSTED), rig.outside("kept.nc")).unwrap();
    rig.expect_program("hook.dxf", "new");
    rig.expect_file(POSTED, Some("post of new"));
}

#[test]
fn a_sequel_neither_delays_its_output_nor_outlives_it() {
    let rig = Rig::started();
    rig.save("hook.dxf", "old page slowly");
    rig.expect_run("page of <plan>old");
    assert_eq!(rig.program("hook.dxf").unwrap(), "old");
    rig.save("hook.dxf", "new");
    rig.expect_program("hook.dxf", "new");
    rig.release_jobs();
    rig.catch_up();
    assert!(!rig.options.out.join(PAGE).exists());
}

#[test]
fn more_slow_sequels_than_threads_hold_up_no_part() {
    let rig = Rig::started();
    for number in 0..8 {
        let (name, text) = (format!("{number}.dxf"), format!("part{number}"));
        rig.save(&name, &format!("{text} page slowly"));
        rig.expect_program(&name, &text);
    }
    rig.release_jobs();
}

#[test]
fn the_index_follows_the_parts() {
    let mut rig = Rig::new();
    rig.record.wants_index.store(true, SeqCst);
    rig.save("eye.dxf", "eye");
    rig.save("sub/hook.dxf", "hook");
    rig.start();
    rig.expect_file("index.html", Some("eye.dxf planned eye\nsub/hook.dxf planned hook\n"));
    fs::remove_file(rig.path("eye.dxf")).unwrap();
    rig.expect_file("index.html", Some("sub/hook.dxf planned hook\n"));
    rig.record.wants_index.store(false, SeqCst);
    rig.restart();
    rig.expect_file("index.html", None);
}
