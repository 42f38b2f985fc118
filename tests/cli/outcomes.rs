//! No sequence, out of time, and the exit codes.

use crate::support::{Folder, assert_mentions, part};

#[test]
fn an_infeasible_part_names_the_bends_and_bodies_that_block() {
    let folder = Folder::new();
    let plan = folder.answer(&part("bed-1"), &["--machine=desktop-one-way", "--no-recovery"]);
    assert_eq!((plan.get("status"), plan.get("searched")), ("infeasible", "order"));
    let blockers = plan.all("message");
    assert!(blockers.iter().any(|blocker| blocker.optional("body") == Some("bed")), "{blockers:?}");
    for blocker in blockers {
        assert_eq!(blocker.get("code"), "collision");
        assert_mentions(&blocker.text, &[&format!("bend {}", blocker.get("bend")), blocker.get("body")]);
    }
    let run =
        folder.run(&["plan", &part("bed-1"), "--machine=desktop-one-way", "--no-recovery", "-o", "bed.xml"]);
    assert_mentions(&run.stderr, &["no sequence", plan.first("conflict").get("text")]);
}

#[test]
fn no_time_is_a_timeout_and_not_a_verdict_on_the_part() {
    let plan = Folder::new().answer(&part("hook"), &["--time-limit=0"]);
    assert_eq!(plan.get("status"), "timeout");
    assert_eq!(plan.codes("error"), ["time-limit"]);
    assert_mentions(&plan.message("time-limit").text, &["--time-limit"]);
    assert_eq!(plan.all("joint").len(), 5);
}

#[test]
fn the_worst_of_several_parts_gives_the_exit_code() {
    let folder = Folder::new();
    folder.write("empty.csv", "");
    let (good, blocked) = (&*part("hook"), &*part("bed-1"));
    for (parts, exit) in [(&[good][..], 0), (&[blocked, good], 1), (&[good, "empty.csv", blocked], 2)] {
        let run = folder
            .run(&[&["plan", "--machine=desktop-one-way", "--no-recovery", "-o", "out/"], parts].concat());
        assert_eq!(run.exit, exit, "{run:?}");
    }
}

#[test]
fn bad_usage_exits_with_2_and_writes_nothing() {
    let (folder, hook) = (Folder::new(), part("hook"));
    for (flag, named) in [
        ("--colour", "--colour"),
        ("--top=0", "top"),
        ("--diameter=-1", "diameter"),
        ("--diameter=NaN", "diameter"),
        ("--tolerance=0", "tolerance"),
        ("--time-limit=inf", "time limit"),
        ("--units=furlong", "furlong"),
        ("--threads=0", "--threads"),
    ] {
        let run = folder.run(&["plan", &hook, "-o", "hook.xml", flag]);
        assert_eq!(run.exit, 2, "{flag}: {run:?}");
        assert_mentions(&run.stderr, &[named]);
    }
    for arguments in [&[][..], &["plan"], &["watch"], &["fold"]] {
        assert_eq!(folder.run(arguments).exit, 2, "{arguments:?}");
    }
    assert_eq!(folder.list("."), [""; 0]);
}

#[test]
fn help_lists_the_commands_and_the_exit_codes() {
    let run = Folder::new().run(&["--help"]);
    assert_eq!(run.exit, 0);
    assert_mentions(&run.stdout, &["watch", "plan", "inspect", "1 no sequence"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_long_search_with_what_it_has() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let folder = Folder::new();
    // The first part's line shows that the handler is in place. The second has more orders than anyone can list.
    let parts = [part("hook"), part("steps-48")];
    let flags =
        ["plan", &parts[0], &parts[1], "--top=1000", "--time-limit=3600", "--threads=2", "-o", "out/"];
    let mut process = folder.command(&flags).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(process.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert_mentions(&lines.next().unwrap(), &["hook.json: ok"]);
    assert!(Command::new("kill").args(["-INT", &process.id().to_string()]).status().unwrap().success());
    let rest: String = lines.collect();
    assert!(matches!(process.wait().unwrap().code(), Some(0 | 1)));
    assert!(rest.contains("search stopped") || rest.contains("interrupted"), "{rest}");
}
