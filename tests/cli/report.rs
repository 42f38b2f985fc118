//! `report` and `machine show`, as far as no browser is needed.

use std::fs;

use serde_json::Value;

use crate::support::{
    ELBOW_TABLE, Folder, assert_mentions, assert_near, bytes, elbow_json, part, repository,
};

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

#[test]
fn a_part_and_its_xml_give_one_page_beside_the_xml() {
    let folder = Folder::new();
    folder.write("hook.json", bytes(&part("hook")));
    folder.write("bendplan.toml", "machine = 'machine'");
    folder.machine_like("desktop", |text| text.replace("\"desktop\"", "\"ours\""));
    assert_eq!(folder.run(&["report", "hook.json", "-o", "direct.html"]).exit, 0);
    folder.run(&["plan", "hook.json"]);
    // The machine is known only through the part, which is found by its hash.
    let run = folder.run(&["report", "sequences/hook.json.xml"]);
    assert_eq!(run.exit, 0, "{run:?}");
    assert!(folder.text("direct.html") == folder.text("sequences/hook.json.html"));
    assert_eq!(folder.list("sequences"), ["hook.json.html", "hook.json.xml", "index.html"]);

    folder.write("hook.json", bytes(&part("bracket")));
    let run = folder.run(&["report", "sequences/hook.json.xml"]);
    assert_eq!(run.exit, 2);
    assert_mentions(&run.stderr, &["ours", "--machine"]);
}

#[test]
fn a_page_and_an_xml_of_one_name_that_differ_are_warned_of() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.run(&["report", "elbow.csv"]);
    assert!(!folder.run(&["plan", "elbow.csv"]).stderr.contains("earlier plan"));
    assert_mentions(
        &folder.run(&["plan", "elbow.csv", "--diameter=3"]).stderr,
        &["elbow.csv.html shows an earlier plan"],
    );
    assert_mentions(&folder.run(&["report", "elbow.csv"]).stderr, &["elbow.csv.xml holds another plan"]);
    assert_eq!(folder.page_data("sequences/elbow.csv.html")["messages"][0]["code"], "other-program");
}

#[test]
fn an_edited_program_is_shown_up_to_its_collision() {
    let folder = Folder::new();
    folder.write("long.json", r#"{"radius": 3, "points": [[0, 0], [300, 0], [300, 300]]}"#);
    folder.run(&["plan", "long.json", "--machine=desktop", "-o", "long.xml"]);
    // Either way round, the leg comes down on the bench.
    let (xml, cut) = (folder.text("long.xml"), "<cut/>");
    folder.write("long.xml", xml.replace(cut, &format!("<roll to=\"360\"/>{cut}")));
    let run = folder.run(&["report", "long.xml"]);
    assert_eq!(run.exit, 1);
    assert_mentions(&run.stderr, &["fault", "bench"]);
    let sequence = &folder.page_data("long.html")["sequences"][0];
    let playback = &sequence["playbacks"][0];
    assert_mentions(sequence["fault"].as_str().unwrap(), &["bench"]);
    assert_eq!(items(&playback["moves"]).last().unwrap()["kind"], "roll");
    assert_eq!(playback["highlight"]["contact"], true);
}

/// The page measures gaps at instants, by another route than the sweeps that pass a move.
#[test]
fn no_instant_of_a_planned_program_is_within_the_clearance() {
    let folder = Folder::new();
    folder.machine_like("twin-turret", |text| text.replace("grip =", "withdraws = false\ngrip ="));
    folder
        .write("arc.json", r#"{"radius": [100, 28], "points": [[0, 0], [300, 0], [300, 320], [200, 320]]}"#);
    let five_types = repository("fixtures/machines/five-types");
    for (file, machine) in [
        (part("eight-bend"), "twin-turret"),
        (part("eight-bend"), "machine"),
        (part("eyelet"), "machine"),
        (part("bracket"), "desktop"),
        ("arc.json".to_owned(), &five_types),
    ] {
        assert_eq!(folder.run(&["report", &file, "--machine", machine, "-o", "page.html"]).exit, 0, "{file}");
        let data = folder.page_data("page.html");
        let (clearance, sequence) = (data["machine"]["clearance"].as_f64().unwrap(), &data["sequences"][0]);
        assert_eq!(items(&sequence["playbacks"]).len(), if file == "arc.json" { 2 } else { 1 });
        for playback in items(&sequence["playbacks"]) {
            let gaps = items(&playback["moves"]).iter().flat_map(|step| items(&step["gaps"]));
            let least = gaps.map(|row| row[1].as_f64().unwrap()).fold(f64::INFINITY, f64::min);
            assert!(least > clearance - 0.03, "{file} on {machine}: {least}");
            assert_near(playback["highlight"]["gap"].as_f64().unwrap(), least, 0.01);
        }
        let seconds =
            items(&sequence["playbacks"][0]["moves"]).iter().map(|step| step["seconds"].as_f64().unwrap());
        assert_near(seconds.sum(), sequence["cycleTime"].as_f64().unwrap(), 0.005);
    }
}

#[test]
fn the_made_shape_lies_on_the_drawn_one_but_for_the_rounded_corner() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.run(&["report", "elbow.csv", "-o", "page.html"]);
    let data = folder.page_data("page.html");
    let (drawn, made) =
        (numbers(&data["drawing"]["points"]), numbers(&data["sequences"][0]["playbacks"][0]["made"]));
    let gaps = drawn.chunks(3).map(|corner| {
        let distance =
            |point: &[f64]| (0..3).map(|axis| (point[axis] - corner[axis]).powi(2)).sum::<f64>().sqrt();
        made.chunks(3).map(distance).fold(f64::INFINITY, f64::min)
    });
    let [one_end, corner, other_end] = gaps.collect::<Vec<_>>()[..] else { panic!("{drawn:?}") };
    assert!(one_end.max(other_end) < 0.1, "{one_end} {other_end}");
    assert_near(corner, 3.0 * (2.0_f64.sqrt() - 1.0), 0.1);
}

#[test]
fn the_index_links_each_verdict_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("a&b #1.json", elbow_json(""));
    folder.write("blocked.json", bytes(&part("butt-frame")));
    folder.write("broken.json", "{");
    assert_eq!(
        folder.run(&["report", "a&b #1.json", "blocked.json", "broken.json", "--no-remedies"]).exit,
        2
    );
    let index = folder.text("sequences/index.html");
    let rows: Vec<&str> = index.lines().filter(|line| line.starts_with("<tr><th><a")).collect();
    assert_mentions(rows[0], &["href=\"./a%26b%20%231.json.html\">a&amp;b #1.json<", "Program ready"]);
    assert_mentions(rows[1], &["No sequence", "feeder"]);
    assert_mentions(rows[2], &["Error", "line 1"]);
}

#[test]
fn only_a_page_of_ours_is_replaced_and_a_missing_part_leaves_nothing() {
    let folder = Folder::new();
    assert_eq!(folder.run(&["report", "missing.dxf"]).exit, 2);
    assert!(folder.list("").is_empty());
    folder.write("elbow.csv", ELBOW_TABLE);
    for command in [&["report", "elbow.csv"][..], &["machine", "show"]] {
        let run = folder.run(&[command, &["-o", "elbow.csv"]].concat());
        assert_eq!((run.exit, folder.text("elbow.csv").as_str()), (2, ELBOW_TABLE));
        assert_mentions(&run.stderr, &["not a bendplan page"]);
        assert_eq!(folder.run(&[command, &["-o", "page.html"]].concat()).exit, 0);
    }
}

#[test]
fn a_machine_with_a_broken_mesh_is_shown_with_its_other_bodies() {
    let folder = Folder::new();
    folder.machine_like("desktop", |text| text);
    folder.write("machine/head.stl", "not a mesh");
    folder.run(&["machine", "show", "machine"]);
    let data = folder.page_data("machine.html");
    assert_eq!(items(&data["machine"]["bodies"]).len(), 3);
    assert_mentions(data["findings"][0]["text"].as_str().unwrap(), &["head.stl"]);
}

/// A ball of radius 100, as binary STL.
fn ball(rings: usize) -> Vec<u8> {
    let corner = |ring: usize, step: usize| {
        let [down, round] = [ring, step].map(|count| std::f32::consts::PI * count as f32 / rings as f32);
        [down.sin() * round.cos(), down.sin() * round.sin(), down.cos()].map(|along| 100.0 * along)
    };
    let mut stl = [vec![0; 80], (4 * (rings * rings) as u32).to_le_bytes().to_vec()].concat();
    for (ring, step) in (0..rings).flat_map(|ring| (0..2 * rings).map(move |step| (ring, step))) {
        let [a, b, c, d] =
            [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(down, round)| corner(ring + down, step + round));
        for triangle in [[[0.0; 3], a, b, c], [[0.0; 3], a, c, d]] {
            stl.extend(triangle.as_flattened().iter().flat_map(|value| value.to_le_bytes()).chain([0, 0]));
        }
    }
    stl
}

#[test]
fn a_million_triangles_give_a_page_of_a_few_megabytes() {
    let folder = Folder::new();
    let body = "\n[[body]]\nname = 'ball'\nmount = 'frame'\nstl = 'ball.stl'\ntranslate = [0, 400, 0]\n";
    folder.machine_like("desktop", |text| text + body);
    folder.write("machine/ball.stl", ball(501));
    folder.write("elbow.csv", ELBOW_TABLE);
    assert_eq!(folder.run(&["report", "elbow.csv", "--machine=machine", "-o", "page.html"]).exit, 0);
    let size = fs::metadata(folder.path("page.html")).unwrap().len();
    assert!(size < 3_000_000, "{size}");
    let ball = &folder.page_data("page.html")["machine"]["bodies"][4];
    assert!(ball["triangles"].as_u64().unwrap() >= 1_000_000 && ball["error"].as_f64().unwrap() < 3.0);
    for (found, wanted) in numbers(&ball["grid"][0]).into_iter().zip([-100.0, 300.0, -100.0]) {
        assert_near(found, wanted, 0.1);
    }
}

#[test]
fn a_source_that_has_changed_is_warned_of() {
    let folder = Folder::new();
    folder.write("elbow.csv", ELBOW_TABLE);
    folder.run(&["plan", "elbow.csv"]);
    assert!(!folder.run(&["report", "sequences/elbow.csv.xml"]).stderr.contains("has changed"));
    folder.write("elbow.csv", ELBOW_TABLE.replace("40", "50"));
    let run = folder.run(&["report", "sequences/elbow.csv.xml", "--machine=twin-turret"]);
    assert_mentions(&run.stderr, &["elbow.csv has changed since"]);
    assert!(!run.stderr.contains("set --machine"), "{run:?}");
    assert_mentions(&folder.text("sequences/index.html"), &["[warnings: changed-source, assumed-"]);
}

#[test]
fn an_edited_program_is_shown_with_the_figures_of_its_moves() {
    let folder = Folder::new();
    let planned = folder.run(&["plan", &part("hook"), "-o", "-"]).stdout;
    let shown = |xml: String| {
        folder.write("hook.xml", xml);
        assert_eq!(folder.run(&["report", "hook.xml", "--machine=twin-turret"]).exit, 0);
        let data = folder.page_data("hook.html");
        let codes: Vec<Value> = items(&data["messages"]).iter().map(|each| each["code"].clone()).collect();
        (data["sequences"][0].clone(), codes)
    };
    let figure = |sequence: &Value, key: &str| sequence[key].as_f64().unwrap();
    let (original, codes) = shown(planned.clone());
    assert!(original["optimal"] == true && codes.is_empty(), "{codes:?}");

    let (restated, codes) = shown(planned.replace("cutLength=\"143", "cutLength=\"43"));
    assert_eq!(codes, ["edited-program"]);
    for key in ["cutLength", "cycleTime", "cost"] {
        assert_near(figure(&restated, key), figure(&original, key), 0.002);
    }

    // The first feed is to 103.318 mm, so this adds 800 mm there and back, at 800 mm/s.
    let (detour, _) = shown(planned.replacen("<feed ", "<feed to=\"503.318\"/><feed ", 1));
    assert_near(figure(&detour, "cycleTime"), figure(&original, "cycleTime") + 1.0, 0.002);
    assert!(detour["optimal"] == false && figure(&detour, "cost") > figure(&original, "cost"));

    let with_arm = |arm: &str| {
        shown(planned.replacen("angle=\"55\" executed=\"55", &format!("angle=\"55\" executed=\"{arm}"), 1)).1
    };
    assert_eq!(with_arm("56"), ["edited-program"]);
    assert_eq!(with_arm("44"), ["edited-program", "short-stroke"]);
}

#[test]
fn several_files_are_not_written_to_the_name_of_one() {
    let folder = Folder::new();
    for (command, output) in [("report", "both.html"), ("plan", "both.xml")] {
        let run = folder.run(&[command, &part("hook"), &part("clip"), "-o", output]);
        assert_mentions(&run.stderr, &[output, "give -o a folder"]);
        assert!(run.exit == 2 && folder.list("").is_empty());
    }
}

#[test]
fn an_xml_that_is_cut_off_is_refused_at_its_last_line() {
    let folder = Folder::new();
    let planned = folder.run(&["plan", &part("hook"), "-o", "-"]).stdout;
    folder.write("hook.xml", planned.split_inclusive('\n').take(20).collect::<String>());
    assert_mentions(&folder.run(&["report", "hook.xml"]).stderr, &["line 20"]);
}
