//! The arm's way back past the wire that it has bent.

use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near};

/// Bend 2 is made first and turns the last leg outwards, into the ring in which the arm of bend 1 travels.
const CRANK: &str = r#"{"diameter": 2, "radius": 3, "springback": {"factor": 1, "offset": 0},
    "points": [[0, 0], [60, 0], [60, 26], [100, 26]]}"#;
const FLAGS: [&str; 4] = ["--machine=machine", "--start=last", "--order=2,1", "--no-recovery"];

/// A machine whose only body is a peg on its arm, 32 mm along the wire and `y` outside it.
fn pegged(withdraws: &str, y: f64) -> Folder {
    let folder = Folder::new();
    let machine = format!(
        "format = 1\nname = 'peg'\nwire_diameter = [1, 3]\nclearance = 0.5\n\
         [feed]\nguide = 3\ncutter = 3\nspeed = 100\n[roll]\nmoves = 'wire'\nspeed = 90\n\
         [[tool]]\nname = 'pin'\nreach = 10\nformers = [2]\nrange = [-180, 180]\ngrip = 5\nspeed = 90\n{withdraws}\n\
         [[body]]\nname = 'peg'\nmount = 'arm'\ntool = 'pin'\nbox = {{ min = [32, {}, -3], max = [34, {}, 3] }}\n",
        -y - 2.0,
        -y
    );
    folder.write("machine/machine.toml", machine);
    folder.write("crank.json", CRANK);
    folder
}

#[test]
fn a_peg_that_swings_back_into_the_bent_leg_is_refused_doubted_or_passed_as_its_file_says() {
    let doubted = pegged("", 25.0).verified_plan("crank.json", &FLAGS);
    assert_eq!(doubted.codes("warning"), ["arm-return"]);
    assert_eq!(
        (doubted.message("arm-return").get("bend"), doubted.message("arm-return").get("body")),
        ("1", "peg")
    );
    assert!(pegged("withdraws = true", 25.0).verified_plan("crank.json", &FLAGS).codes("warning").is_empty());

    let folder = pegged("withdraws = false", 25.0);
    assert_eq!(folder.answer("crank.json", &FLAGS).get("status"), "infeasible");
    folder.run(&[&["report", "crank.json", "-o", "page.html"], &FLAGS[..]].concat());
    let blocked = &folder.page_data("page.html")["blocked"];
    let arms = blocked["moves"][0]["clip"]["axes"].as_array().unwrap();
    let arms: Vec<f64> = arms.iter().map(|axes| axes[3].as_f64().unwrap().abs()).collect();
    assert!(arms.contains(&90.0) && arms[arms.len() - 1] < 89.0, "{arms:?}");
    assert!(blocked["highlight"]["gap"].as_f64().unwrap() < 0.52, "{}", blocked["highlight"]);
}

#[test]
fn the_gap_on_the_way_back_is_that_of_the_closed_form() {
    let folder = pegged("withdraws = false", 38.0);
    // From the former's centre, to the peg's nearest edge and to the tip of the outward leg.
    let (peg, tip) = (32.0_f64.hypot(38.0 + 3.0), 43.0_f64.hypot(23.0));
    folder.verified_plan("crank.json", &FLAGS);
    let run = folder.run(&["verify", "verified.xml", "--machine=machine", "--json"]);
    let closest = &serde_json::from_str::<Value>(&run.stdout).unwrap()["sequences"][0]["closest"];
    assert!(closest["progress"].as_f64().unwrap() > 1.0, "{closest}");
    assert_near(closest["clearance"].as_f64().unwrap(), peg - tip - 1.0, 0.03);
    assert_mentions(
        &folder.run(&["verify", "verified.xml", "--machine=machine"]).stdout,
        &["as the arm swings back"],
    );
}
