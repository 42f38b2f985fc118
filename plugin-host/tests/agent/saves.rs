//! The ways in which programs save files.

use std::fs;
use std::time::Duration;

use crate::rig::Rig;

#[test]
fn plans_old_and_new_parts_and_logs_one_line_each() {
    let mut rig = Rig::new();
    rig.save("old.dxf", "old");
    rig.start();
    rig.expect_log("old.dxf");
    rig.save("Öse groß.DXF", "bad");
    rig.expect_program("old.dxf", "old");
    rig.expect_program("Öse groß.DXF", "bad");
    rig.catch_up();
    assert_eq!(rig.log()[1..], ["INFO old.dxf: planned old", "WARN Öse groß.DXF: planned bad"]);
}

#[test]
fn neither_reads_nor_scans_plan_a_part_again() {
    let mut rig = Rig::new();
    rig.save("hook.dxf", "hook");
    rig.options.rescan_interval = Duration::from_millis(10);
    rig.start();
    rig.expect_program("hook.dxf", "hook");
    fs::read(rig.path("hook.dxf")).unwrap();
    rig.catch_up();
    assert_eq!(rig.runs(), ["hook"]);
}

#[test]
fn a_save_by_rename_is_planned_under_its_final_name() {
    let rig = Rig::started();
    for version in ["one", "two"] {
        rig.save("hook.dxf.tmp", version);
        rig.catch_up();
        fs::rename(rig.path("hook.dxf.tmp"), rig.path("hook.dxf")).unwrap();
        rig.expect_program("hook.dxf", version);
    }
    assert_eq!(rig.runs(), ["one", "two"]);
}

#[test]
fn an_empty_file_is_answered_in_the_end_and_again_when_filled() {
    let rig = Rig::started();
    rig.save("hook.dxf", "");
    rig.expect_program("hook.dxf", "");
    rig.save("hook.dxf", "filled");
    rig.expect_program("hook.dxf", "filled");
}

#[test]
fn scratch_files_and_other_files_are_ignored() {
    let names = [
        ".hook.dxf",
        ".~lock.hook.dxf#",
        "~$hook.dxf",
        "#hook.dxf#",
        "hook.dxf~",
        "hook.dxf.BAK",
        "hook.tmp.dxf",
        ".git/hook.dxf",
        "notes.txt",
    ];
    let mut rig = Rig::new();
    names.iter().for_each(|name| rig.save(name, "before the start"));
    rig.start();
    names.iter().for_each(|name| rig.save(name, "after the start"));
    rig.save("#12 lock.dxf", "real");
    rig.expect_program("#12 lock.dxf", "real");
    rig.catch_up();
    assert_eq!(rig.runs(), ["real"]);
}

#[test]
fn scans_alone_find_saves_and_deletions() {
    let mut rig = Rig::new();
    rig.options.use_events = false;
    rig.options.rescan_interval = Duration::from_millis(20);
    rig.start();
    for version in ["first", "and-second"] {
        rig.save("sub/hook.dxf", version);
        rig.expect_program("sub/hook.dxf", version);
    }
    fs::remove_file(rig.path("sub/hook.dxf")).unwrap();
    rig.expect_no_program("sub/hook.dxf");
}

#[test]
fn after_a_burst_each_part_has_its_last_version() {
    let rig = Rig::started();
    let name = |number: usize| format!("{}/{number}.dxf", number % 7);
    for round in 0..3 {
        (0..200).for_each(|number| rig.save(&name(number), &format!("{number}-{round}")));
    }
    (0..200).for_each(|number| rig.expect_program(&name(number), &format!("{number}-2")));
}

#[cfg(target_os = "linux")]
mod open_writers {
    use std::fs::File;
    use std::io::Write;

    use super::*;

    fn write_half(rig: &Rig, name: &str) -> File {
        fs::create_dir_all(&rig.options.folder).unwrap();
        let mut file = File::create(rig.path(name)).unwrap();
        file.write_all(b"half").unwrap();
        file
    }

    #[track_caller]
    fn expect_patience(rig: &Rig, mut file: File) {
        rig.catch_up();
        assert_eq!(rig.program("hook.dxf"), None);
        file.write_all(b"-and-rest").unwrap();
        drop(file);
        rig.expect_program("hook.dxf", "half-and-rest");
        assert!(!rig.runs().contains(&"half".to_owned()));
    }

    #[test]
    fn a_slow_save_withdraws_at_once_and_is_planned_only_when_closed() {
        let rig = Rig::started();
        rig.save("hook.dxf", "old");
        rig.expect_program("hook.dxf", "old");
        let file = write_half(&rig, "hook.dxf");
        rig.expect_no_program("hook.dxf");
        expect_patience(&rig, file);
    }

    #[test]
    fn a_writer_from_before_the_start_is_waited_for() {
        let mut rig = Rig::new();
        let file = write_half(&rig, "hook.dxf");
        rig.start();
        expect_patience(&rig, file);
    }

    #[test]
    fn a_file_renamed_while_open_is_waited_for() {
        let rig = Rig::started();
        let file = write_half(&rig, "hook.tmp");
        fs::rename(rig.path("hook.tmp"), rig.path("hook.dxf")).unwrap();
        expect_patience(&rig, file);
    }

    #[test]
    fn the_close_of_a_second_writer_does_not_end_the_save() {
        let rig = Rig::started();
        let file = write_half(&rig, "hook.dxf");
        drop(File::options().append(true).open(rig.path("hook.dxf")).unwrap());
        expect_patience(&rig, file);
    }

    #[test]
    fn a_reader_is_not_waited_for() {
        let mut rig = Rig::new();
        rig.save("hook.dxf", "hook");
        let _reader = File::open(rig.path("hook.dxf")).unwrap();
        rig.start();
        rig.expect_program("hook.dxf", "hook");
    }

    #[test]
    fn a_closed_or_renamed_file_skips_the_quiet_time() {
        let mut rig = Rig::new();
        rig.options.quiet_time = Duration::from_secs(3600);
        rig.start();
        rig.save("hook.dxf", "hook");
        rig.expect_program("hook.dxf", "hook");
        fs::rename(rig.path("hook.dxf"), rig.path("eye.dxf")).unwrap();
        rig.expect_program("eye.dxf", "hook");
    }

    #[test]
    fn a_half_written_dependency_is_waited_for() {
        let rig = Rig::started();
        let file = write_half(&rig, "hook.dxf.toml");
        rig.save("hook.dxf", "hook");
        rig.expect_run("hook");
        rig.catch_up();
        assert_eq!(rig.program("hook.dxf"), None);
        drop(file);
        rig.expect_program("hook.dxf", "hookhalf");
    }
}
