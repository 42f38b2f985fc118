//! Cancelling, overtaking and failing.

use std::fs;
use std::sync::atomic::Ordering::SeqCst;

use crate::rig::{Rig, wait_until};

#[test]
fn a_new_save_withdraws_the_old_program_before_it_is_planned() {
    let rig = Rig::started();
    rig.save("hook.dxf", "old");
    rig.expect_program("hook.dxf", "old");
    rig.save("hook.dxf", "hard");
    rig.expect_run("hard");
    assert_eq!(rig.program("hook.dxf"), None);
}

#[test]
fn a_new_save_cancels_the_running_job() {
    let rig = Rig::started();
    rig.save("hook.dxf", "hard");
    rig.expect_run("hard");
    rig.save("hook.dxf", "new");
    wait_until("the cancellation", || rig.record.saw_cancel.load(SeqCst));
    rig.expect_log("hook.dxf");
    assert_eq!(rig.log()[1..], ["INFO hook.dxf: planned new"]);
}

#[test]
fn a_late_result_does_not_replace_a_newer_one() {
    let rig = Rig::started();
    rig.save("hook.dxf", "deaf");
    rig.expect_run("deaf");
    rig.save("hook.dxf", "new");
    rig.expect_program("hook.dxf", "new");
    rig.release_jobs();
    wait_until("the old job to end", || rig.record.deaf_job_ended.load(SeqCst));
    rig.catch_up();
    assert_eq!(rig.program("hook.dxf").unwrap(), "new");
}

#[test]
fn a_result_is_checked_against_its_part_even_if_no_event_came() {
    let mut rig = Rig::new();
    rig.options.use_events = false;
    rig.save("hook.dxf", "deaf");
    rig.start();
    rig.expect_run("deaf");
    rig.save("hook.dxf", "newer");
    rig.release_jobs();
    rig.expect_log("hook.dxf");
    assert_eq!(rig.log()[1..], ["INFO hook.dxf: planned newer"]);
}

#[test]
fn a_part_deleted_during_its_job_gets_no_program() {
    let rig = Rig::started();
    rig.save("hook.dxf", "hard");
    rig.expect_run("hard");
    fs::remove_file(rig.path("hook.dxf")).unwrap();
    wait_until("the cancellation", || rig.record.saw_cancel.load(SeqCst));
    rig.catch_up();
    assert_eq!(rig.program("hook.dxf"), None);
}

#[test]
fn a_hard_part_does_not_hold_up_others_even_on_one_thread() {
    let mut rig = Rig::new();
    rig.options.threads = 1;
    rig.start();
    rig.save("spring.dxf", "hard");
    rig.expect_run("hard");
    rig.save("hook.dxf", "easy");
    rig.expect_program("hook.dxf", "easy");
    assert_eq!(rig.program("spring.dxf"), None);
    rig.release_jobs();
    rig.expect_program("spring.dxf", "hard");
}

#[test]
fn a_panic_stays_in_its_job() {
    let rig = Rig::started();
    rig.save("hook.dxf", "panic");
    rig.save("cursed.dxf", "panic");
    rig.expect_program("hook.dxf", "internal error: the planner\nbroke");
    rig.expect_log("WARN hook.dxf: internal error: the planner broke");
    rig.expect_log("WARN cursed.dxf: internal error");
    rig.save("cursed.dxf", "mended");
    rig.expect_program("cursed.dxf", "mended");
}

#[test]
fn an_oversized_part_is_refused_unread() {
    let mut rig = Rig::new();
    rig.options.max_bytes = 4;
    rig.start();
    rig.save("fits.dxf", "1234");
    rig.save("huge.dxf", "12345");
    rig.expect_program("fits.dxf", "1234");
    rig.expect_program("huge.dxf", "cannot read the file: it has 5 bytes, and the limit is 4");
    assert_eq!(rig.runs(), ["1234"]);
}

#[test]
fn stopping_cancels_jobs_and_drops_their_results() {
    let mut rig = Rig::started();
    rig.save("hook.dxf", "hard");
    rig.expect_run("hard");
    rig.stop();
    wait_until("the cancellation", || rig.record.saw_cancel.load(SeqCst));
    assert_eq!(rig.program("hook.dxf"), None);
}
