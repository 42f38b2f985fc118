//! Contents, and not times, decide what is planned again.

use std::fs;

use crate::rig::{Rig, write};

fn with_hook() -> Rig {
    let rig = Rig::started();
    rig.save("hook.dxf", "hook");
    rig.expect_log("planned hook");
    rig
}

#[test]
fn a_restart_leaves_an_unchanged_program_untouched() {
    let mut rig = with_hook();
    let written_at = |rig: &Rig| fs::metadata(rig.output("hook.dxf")).unwrap().modified().unwrap();
    let before = written_at(&rig);
    rig.restart();
    rig.catch_up();
    assert_eq!((rig.runs(), written_at(&rig)), (vec!["hook".to_owned()], before));
    rig.save("hook.dxf.toml", "+sidecar");
    rig.expect_program("hook.dxf", "hook+sidecar");
}

#[test]
fn an_identical_save_is_not_planned_again() {
    let rig = with_hook();
    rig.save("hook.dxf", "");
    rig.expect_no_program("hook.dxf");
    rig.save("hook.dxf", "hook");
    rig.expect_program("hook.dxf", "hook");
    rig.save("hook.tmp", "hook");
    fs::rename(rig.path("hook.tmp"), rig.path("hook.dxf")).unwrap();
    rig.catch_up();
    rig.expect_program("hook.dxf", "hook");
    assert_eq!(rig.runs().iter().filter(|run| *run == "hook").count(), 1);
}

#[test]
fn whatever_changed_during_a_stop_is_withdrawn_before_the_agent_reports_for_duty() {
    let changes: [fn(&Rig); 3] = [
        |rig| rig.save("hook.dxf", "hard 2"),
        |rig| rig.save("hook.dxf.toml", "+sidecar"),
        |rig| rig.record.recipe.lock().unwrap().push('2'),
    ];
    for change in changes {
        let mut rig = Rig::started();
        rig.release_jobs();
        rig.save("hook.dxf", "hard 1");
        rig.expect_log("planned hard");
        rig.stop();
        change(&rig);
        rig.hold_jobs();
        rig.start();
        assert_eq!(rig.program("hook.dxf"), None);
    }
}

#[test]
fn a_damaged_record_or_program_is_made_again() {
    let mut rig = with_hook();
    rig.stop();
    write(&rig.output("hook.dxf"), "<plan>edited");
    rig.start();
    rig.expect_program("hook.dxf", "hook");
    rig.stop();
    for record in fs::read_dir(rig.options.out.join(".bendplan/results")).unwrap() {
        write(&record.unwrap().path(), "{\"recipe\":");
    }
    rig.start();
    rig.expect_program("hook.dxf", "hook");
    assert_eq!(rig.runs(), ["hook", "hook"]);
}

#[test]
fn a_provisional_result_is_not_reused() {
    let mut rig = Rig::started();
    rig.save("hook.dxf", "unsure");
    rig.expect_log("planned unsure");
    rig.restart();
    rig.expect_log("planned unsure");
    assert_eq!(rig.runs(), ["unsure", "unsure"]);
}

/// A thread's name in `/proc` is a file whose contents change while its size and times do not.
#[cfg(target_os = "linux")]
#[test]
fn a_change_that_no_stamp_shows_is_found_by_a_timed_scan() {
    let name = fs::canonicalize("/proc/thread-self/comm").unwrap();
    let mut rig = Rig::new();
    rig.options.rescan_interval = std::time::Duration::from_millis(20);
    rig.start();
    rig.save("hook.dxf", &format!("hook use {}", name.display()));
    for version in ["+one", "+two"] {
        // Truncating would set the times.
        std::io::Write::write_all(
            &mut fs::File::options().write(true).open(&name).unwrap(),
            version.as_bytes(),
        )
        .unwrap();
        rig.expect_program("hook.dxf", &format!("hook{version}\n"));
    }
}
