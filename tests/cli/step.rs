//! Solids from a CAD system come back as the parts that were swept.

use std::fs;

use nalgebra::Vector3;
use serde_json::Value;

use crate::support::{Folder, assert_mentions, assert_near, part, repository};

fn inspect(path: &str, flags: &[&str]) -> Value {
    let run = Folder::new().run(&[&["inspect", "--json", path], flags].concat());
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{path}: {run:?}"))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn corners(part: &Value) -> Vec<Vector3<f64>> {
    let points: Vec<[f64; 3]> = serde_json::from_value(part["points"].clone()).unwrap();
    points.into_iter().map(Vector3::from).collect()
}

/// The paths of a folder's files with this ending.
fn files(folder: &str, ending: &str) -> Vec<String> {
    let paths = fs::read_dir(repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| path.display().to_string()).filter(|path| path.ends_with(ending)).collect()
}

#[track_caller]
fn assert_same_wire(found: &Value, drawn: &Value, file: &str) {
    let radii =
        |part: &Value| Vec::from_iter(part["bends"].as_array().unwrap().iter().map(|b| number(&b["radius"])));
    assert_eq!(radii(found).len(), radii(drawn).len(), "{file}");
    radii(found).into_iter().zip(radii(drawn)).for_each(|(found, drawn)| assert_near(found, drawn, 0.01));
    assert_near(number(&found["length"]), number(&drawn["length"]), 0.01);
    assert_near(number(&found["diameter"]), number(&drawn["diameter"]), 0.001);
}

/// Their shape and hand are compared with all other exports.
#[test]
fn exported_solids_give_their_diameter_and_radii() {
    let mut solids = files("fixtures/exports", ".step");
    solids.retain(|path| !path.ends_with("wireframe.step"));
    assert_eq!(solids.len(), 12);
    for path in solids {
        let name = path.rsplit(['/', '\\']).next().unwrap().split('.').next().unwrap();
        assert_same_wire(&inspect(&path, &[]), &inspect(&part(name), &[]), &path);
        assert!(!Folder::new().plan(&path, &[]).codes("warning").contains(&"assumed-diameter"), "{path}");
    }
}

#[test]
fn random_wires_of_every_style_come_back_in_place() {
    let parts = files("fixtures/step", ".json");
    assert!(parts.len() >= 9);
    for path in parts {
        let (drawn, found) = (inspect(&path, &[]), inspect(&path.replace(".json", ".step"), &[]));
        assert_same_wire(&found, &drawn, &path);
        let (drawn, mut found) = (corners(&drawn), corners(&found));
        if (found[0] - drawn[0]).norm() > 1.0 {
            found.reverse();
        }
        assert!(drawn.iter().zip(&found).all(|(a, b)| (a - b).norm() < 0.01), "{path}: {found:?}");
    }
}

#[test]
fn select_chooses_among_solids() {
    let path = repository("fixtures/step/two-wires.step");
    assert_mentions(
        &Folder::new().refusal(&path, &[], "bad-part"),
        &["2 bodies", "3.00 by 25.0 mm", "--select"],
    );
    let pin = inspect(&path, &["--select", "2"]);
    assert_eq!([number(&pin["diameter"]), number(&pin["length"])], [3.0, 25.0]);
}

#[test]
fn units_overrides_the_file_for_the_diameter_too() {
    let wire = inspect(&repository("fixtures/exports/hook.solid.step"), &["--units", "cm"]);
    assert_near(number(&wire["diameter"]), 20.0, 1e-6);
    assert_near(number(&wire["length"]), 1436.94, 0.01);
}
