//! Calibration from end to end, with a simulated wire whose spring-back the tests know.

use serde_json::Value;

use crate::support::{Element, Folder, assert_mentions, assert_near, elbow_json, squeezed};

const TABLE: &str = "calibration/measurements.csv";

fn stiff(executed: f64) -> f64 {
    (executed - 2.0) / 1.05
}

fn slack(executed: f64) -> f64 {
    executed - 1.2 * executed.sqrt()
}

#[track_caller]
fn json(folder: &Folder, words: &[&str]) -> Value {
    let run = folder.run(&[&["calibrate"], words, &["--json"]].concat());
    assert_eq!(run.exit, 0, "{run:?}");
    serde_json::from_str(&run.stdout).unwrap()
}

#[track_caller]
fn refusal(folder: &Folder, words: &[&str]) -> String {
    let run = folder.run(&[&["calibrate"], words].concat());
    assert_eq!(run.exit, 2, "{run:?}");
    run.stderr
}

/// A folder in which the table has been filled in, by a gauge that reads to a tenth of a degree.
fn measured(wire: impl Fn(f64) -> f64, flags: &[&str]) -> Folder {
    let folder = Folder::new();
    json(&folder, &[&["program"], flags].concat());
    let fill = |row: &str| match row.strip_suffix(',') {
        Some(given) => format!("{row}{:.1}\n", wire(given.rsplit(',').next().unwrap().parse().unwrap())),
        None => format!("{row}\n"),
    };
    folder.write(TABLE, folder.text(TABLE).lines().map(fill).collect::<String>());
    folder
}

/// Plans one bend of this angle, drawn with this radius, in the calibrated wire.
fn bend(folder: &Folder, angle: f64, radius: f64) -> Element {
    folder.write("part.csv", format!("L,R,A,CLR\n50,0,{angle},{radius}\n50,,,\n"));
    folder.plan("part.csv", &["--material=wire.toml", "--machine=twin-turret", "--units=mm"])
}

#[test]
fn the_test_bends_verify_and_post_and_are_those_of_the_table() {
    for (flags, tool, radius) in [
        (&["--machine=twin-turret"][..], "inner", 3.0),
        (&["--tool=outer", "--former=11", "--diameter=6"], "outer", 14.0),
        (&["--machine=desktop", "--diameter=1", "--material=music-wire"], "pin", 2.5),
        (&["--machine=desktop-one-way"], "pin", 3.0),
    ] {
        let folder = Folder::new();
        let written = json(&folder, &[&["program"], flags].concat());
        let mut rows = Vec::new();
        for (strip, number) in written["strips"].as_array().unwrap().iter().zip(1..) {
            let path = strip["output"].as_str().unwrap();
            for words in
                [&["verify", path][..], &["post", path, "--post=grbl"], &["post", path, "--post=lra"]]
            {
                let run = folder.run(words);
                assert_eq!((run.exit, run.stderr.as_str()), (0, ""), "{flags:?} {words:?}");
            }
            for (stroke, bend) in folder.xml(path).all("bend").iter().zip(1..) {
                assert_eq!((stroke.get("tool"), stroke.number("radius")), (tool, radius));
                let [diameter, former] = ["diameter", "former"].map(|key| written[key].as_f64().unwrap());
                rows.push(format!(
                    "{number},{bend},{diameter},{former},{},",
                    stroke.number("executed").abs()
                ));
            }
        }
        assert!(rows.len() >= 7, "{rows:?}");
        assert_eq!(Vec::from_iter(folder.text(TABLE).lines().skip(3)), rows);
    }
}

#[test]
fn parts_come_out_to_their_angles_in_a_calibrated_wire() {
    for (wire, rule) in [(stiff as fn(f64) -> f64, "springback"), (slack, "measured")] {
        let misread = |executed: f64| wire(executed) + if executed == 75.0 { 6.0 } else { 0.0 };
        let folder = measured(misread, &["--diameter=3"]);
        let fit = json(&folder, &["fit", TABLE, "-o", "wire.toml"]);
        let outliers = fit["readings"].as_array().unwrap().iter().filter(|each| each["outlier"] == true);
        assert_eq!(Vec::from_iter(outliers.map(|each| &each["executed"])), [75.0]);
        assert!(!fit[rule].is_null(), "{fit}");
        for angle in [12.0, 40.0, 70.0, 90.0, 140.0] {
            let plan = bend(&folder, angle, 3.5);
            assert_near(wire(plan.first("bend").number("executed").abs()), angle, 0.15);
            assert_eq!((plan.first("wire").get("diameter"), plan.codes("warning")), ("3", vec![]));
        }
    }
}

#[test]
fn a_calibration_is_not_stretched_in_silence() {
    for wire in [stiff, slack] {
        let folder = measured(wire, &["--angles=20,40,60,80,100,120"]);
        json(&folder, &["fit", TABLE, "-o", "wire.toml"]);
        for angle in [8.0, 130.0] {
            assert_eq!(bend(&folder, angle, 3.0).codes("warning"), ["springback-extrapolated"]);
        }
        assert_eq!(bend(&folder, 90.0, 12.0).codes("warning"), ["springback-other-former"]);
        folder.write("thick.json", elbow_json(r#""diameter": 3, "material": "wire.toml","#));
        assert_mentions(&folder.refusal("thick.json", &[], "bad-material"), &["holds for 2 mm wire"]);
        let inspected = folder.run(&["inspect", "thick.json", "--diameter=2", "--json"]);
        folder.write("copy.json", inspected.stdout);
        folder.refusal("copy.json", &["--diameter=3"], "bad-material");
    }
}

#[test]
fn the_angle_between_the_legs_is_never_taken_for_the_bend() {
    let folder = measured(|executed| 180.0 - stiff(executed), &[]);
    assert_mentions(&refusal(&folder, &["fit", TABLE]), &["measurements.csv: line ", "`included`"]);
    folder.write(TABLE, folder.text(TABLE).replace("executed,measured", "executed,included"));
    assert_near(json(&folder, &["fit", TABLE])["springback"]["factor"].as_f64().unwrap(), 1.05, 0.001);

    let folder =
        measured(|executed| if executed == 120.0 { 180.0 - stiff(executed) } else { stiff(executed) }, &[]);
    let run = folder.run(&["calibrate", "fit", TABLE]);
    assert_mentions(&squeezed(&run.stdout), &[" 120.00 67.60 ", " outlier\n"]);
    assert_mentions(&run.stderr, &["between the legs"]);
    // A gauge that shows only acute angles.
    let folder = measured(|executed| stiff(executed).min(180.0 - stiff(executed)), &[]);
    assert_mentions(&refusal(&folder, &["fit", TABLE]), &["straight wire is 0"]);
}

#[test]
fn nothing_that_was_measured_or_saved_is_overwritten() {
    let folder = measured(stiff, &[]);
    let table = folder.text(TABLE);
    assert_mentions(&refusal(&folder, &["program"]), &["measurements.csv", "-o"]);
    refusal(&folder, &["fit", TABLE, "-o", TABLE, "--force"]);
    assert_eq!(folder.text(TABLE), table);

    let saved = json(&folder, &["fit", TABLE])["output"].as_str().unwrap().to_owned();
    let material = folder.text(&saved);
    json(&folder, &["fit", TABLE]);
    folder.write(TABLE, format!("{table}2,1,2,2,90,84.2\n"));
    assert_mentions(&refusal(&folder, &["fit", TABLE]), &["--force"]);
    assert_eq!(folder.text(&saved), material);
    json(&folder, &["fit", TABLE, "--force"]);
    assert_ne!(folder.text(&saved), material);

    folder.write("bendplan.toml", "top = 2");
    refusal(&folder, &["fit", TABLE, "-o", "bendplan.toml", "--force"]);
    assert_eq!(folder.text("bendplan.toml"), "top = 2");
}

#[test]
fn a_table_of_ones_own_takes_its_wire_from_the_flags_or_the_folder() {
    let folder = Folder::new();
    folder.write("own.txt", "Spool 7\n30 28\n60 57\n90 86\n");
    let codes =
        |fit: &Value| Vec::from_iter(fit["warnings"].as_array().unwrap().iter().map(|w| w["code"].clone()));
    let assumed = json(&folder, &["fit", "own.txt", "-o", "-"]);
    assert_eq!(codes(&assumed), ["assumed-diameter", "assumed-machine", "assumed-former", "few-readings"]);
    let inches = json(&folder, &["fit", "own.txt", "--diameter=0.063", "--former=0.079", "-o", "-"]);
    assert_eq!(codes(&inches), ["implausible-size", "few-readings"]);
    // The folder's corrections are for its parts, and would spoil a test bend.
    folder.write("bendplan.toml", "machine = 'desktop'\ndiameter = 1.6\norder = [2, 1]");
    let fit = json(&folder, &["fit", "own.txt", "-o", "it's 1.6.toml"]);
    assert_eq!((&fit["diameter"], &fit["former"], codes(&fit).len()), (&1.6.into(), &2.0.into(), 1));
    folder.write("part.json", elbow_json(""));
    let plan = folder.plan("part.json", &["--material=it's 1.6.toml", "--order=1"]);
    assert_eq!(plan.first("wire").get("material"), "it's 1.6");
    assert_eq!(json(&folder, &["program"])["machine"], "desktop");
}

#[test]
fn refusals_name_the_remedy() {
    let folder = measured(stiff, &[]);
    folder.write("swapped.csv", "executed,measured\n28,30\n57,60\n86,90\n");
    folder.write("two.csv", "executed,measured\n30,28\n30,28.5\n90,86\n");
    for (words, wanted) in [
        (&["fit", "swapped.csv"][..], "swapped"),
        (&["fit", "two.csv"], "fewer than three"),
        (&["fit", TABLE, "--diameter=3"], "its `diameter` is 2 mm"),
        (&["program", "--tool=outter"], "did you mean `outer`?"),
        (&["program", "--former=5"], "set --former to 2 or 11"),
        (&["program", "--diameter=20"], "outside the range"),
        (&["program", "--machine=desktop", "--angles=30,60,150"], "ends at 135"),
        (&["program", "--angles=90,90,90"], "three arm"),
    ] {
        assert_mentions(&refusal(&folder, words), &[wanted]);
    }
}
