//! What a person sees in the terminal, and what a script reads in its place.

use serde_json::Value;

use crate::support::{ELBOW_TABLE, Folder, assert_mentions, assert_near, part, squeezed};

const ESCAPE: char = '\u{1b}';

#[test]
fn colour_is_for_terminals_unless_the_environment_says_otherwise() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    let run = |variables: &[&str]| {
        let mut command = folder.command(&["plan", "elbow.csv", "-o", "-"]);
        let output = command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
        assert!(!output.stdout.contains(&(ESCAPE as u8)), "the XML is data");
        String::from_utf8(output.stderr).unwrap()
    };
    let piped = run(&[]);
    assert!(!piped.contains([ESCAPE, '\r']), "{piped:?}");
    assert_mentions(&run(&["CLICOLOR_FORCE"]), &["\u{1b}[32mok\u{1b}[0m: ", "\u{1b}[33mwarning"]);
    assert_eq!(run(&["CLICOLOR_FORCE", "NO_COLOR"]), piped);
}

#[test]
fn help_lists_only_the_flags_that_a_command_obeys() {
    let help = |command| Folder::new().run(&[command, "--help"]).stdout;
    assert_mentions(&help("plan"), &["Examples:\n  bendplan plan ", "--machine", "--before"]);
    assert!(!help("status").contains("--diameter") && !help("inspect").contains("--machine"));
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let run = Folder::new().run(&["completions", shell]);
        assert_eq!((run.exit, run.stderr.as_str()), (0, ""));
        assert_mentions(&run.stdout, &["install-freecad", "scan-interval", "diameter"]);
    }
}

#[test]
fn plan_prints_a_line_of_json_for_each_part_in_the_order_given() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.write("bad.csv", "x,y,z\n0,0,0\n1,oops,0\n");
    let run = folder.run(&["plan", "elbow.csv", "bad.csv", "-o", "out", "--json"]);
    let parts: Vec<Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let [elbow, bad] = &parts[..] else { panic!("{run:?}") };
    assert_eq!((run.exit, &elbow["status"], &bad["status"]), (2, &"ok".into(), &"error".into()));
    assert_eq!(folder.xml(elbow["output"].as_str().unwrap()).get("status"), "ok");
    // Legs of 60 and 40 mm, rounded to a radius of 3 mm.
    assert_near(elbow["cut_length"].as_f64().unwrap(), 94.0 + 1.5 * std::f64::consts::PI, 1e-5);
    assert_eq!((&bad["cost"], &bad["messages"][0]["code"]), (&Value::Null, &"bad-part".into()));
    assert_mentions(&run.stderr, &["2 parts: 1 ok, 1 with an error"]);

    let piped: Value =
        serde_json::from_str(&folder.run(&["plan", "elbow.csv", "-o", "-", "--json"]).stdout).unwrap();
    assert_eq!(piped["xml"], folder.text("out/elbow.csv.xml"));
}

#[test]
fn alternatives_are_listed_by_rank() {
    let run = Folder::new().run(&["plan", &part("eight-bend"), "--top=2", "-o", "plan.xml"]);
    assert_mentions(&squeezed(&run.stderr), &["rank cost cycle, s start order\n1 ", "\n2 "]);
}

#[test]
fn a_mistyped_name_gets_a_guess() {
    let folder = Folder::new();
    folder.write("parts/elbow.csv", ELBOW_TABLE);
    folder.write("spool-7.toml", "name = 'spool 7'\nspringback = { factor = 1.03, offset = 0 }");
    folder.write("typo/elbow.csv", ELBOW_TABLE);
    folder.write("typo/bendplan.toml", "diamter = 2");
    folder.run(&["plan", "parts/elbow.csv", "-o", "plan.xml"]);
    for (words, guess) in [
        ("plan parts/elbow.csv --material stainles-302", "stainless-302"),
        ("plan parts/elbow.csv --material aluminium", "aluminium-6061"),
        ("plan parts/elbow.csv --material spool-7", "spool-7.toml"),
        ("plan parts/elbow.csv --tool 1=outter", "outer"),
        ("plan parts/elbow.csv --objective tiem", "time"),
        ("plan typo/elbow.csv", "diameter"),
        ("plan parts/elbwo.csv", "elbow.csv"),
        ("inspect parts/elbow", "elbow.csv"),
        ("inspect parts/elbow.dxf", "elbow.csv"),
        ("verify plna.xml", "plan.xml"),
        ("post plan.xml --post gbrl", "grbl"),
    ] {
        let run = folder.run(&Vec::from_iter(words.split(' ')));
        assert_eq!(run.exit, 2, "{run:?}");
        assert_mentions(&run.stderr, &[&format!("did you mean `{guess}`?")]);
    }
    for words in [["inspect", "parts/hook.csv", "--json"], ["inspect", "parts/elbow.csv", "--material=gold"]]
    {
        let run = folder.run(&words);
        assert!(run.exit == 2 && !run.stderr.contains("did you mean"), "{run:?}");
    }
}

#[test]
fn a_first_attempt_that_is_nearly_right_is_told_the_way() {
    let folder = Folder::new();
    folder.write("parts/elbow.csv", ELBOW_TABLE);
    for (words, way) in [
        ("parts/elbow.csv", "`bendplan plan FILE`"),
        ("plan parts", "`bendplan watch parts`"),
        ("verify parts/elbow.csv", "`bendplan plan parts/elbow.csv`"),
        ("post parts/elbow.csv --post grbl", "`bendplan plan parts/elbow.csv`"),
        ("plan parts/elbow.csv --diameter 2,5", "such as 2.5"),
    ] {
        let run = folder.run(&Vec::from_iter(words.split(' ')));
        assert_eq!(run.exit, 2, "{run:?}");
        assert_mentions(&run.stderr, &[way]);
    }
}

#[test]
fn a_missing_part_leaves_no_new_file_and_no_old_program() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.run(&["plan", "elbow.csv"]);
    folder.remove("elbow.csv");
    let run = folder.run(&["plan", "elbow.csv", "elbwo.csv"]);
    assert_eq!(folder.list("sequences"), ["elbow.csv.xml"]);
    assert_eq!(folder.xml("sequences/elbow.csv.xml").get("status"), "error");
    assert_mentions(&run.stderr, &["elbow.csv.xml, with no program in it"]);
}
