//! What CAD systems and spreadsheets write must be the part that was drawn.

use std::fs;

use nalgebra::Vector3;
use serde_json::Value;

use crate::support::{Folder, assert_near, export, part, repository};

type Corners = Vec<Vector3<f64>>;

fn corners(part: &Value) -> Corners {
    let points: Vec<[f64; 3]> = serde_json::from_value(part["points"].clone()).unwrap();
    points.into_iter().map(Vector3::from).collect()
}

fn drawn(name: &str) -> Corners {
    corners(&serde_json::from_str(&fs::read_to_string(part(name)).unwrap()).unwrap())
}

/// Distances between corners fix a shape but for its hand, which the signed volumes add.
fn same_shape(a: &Corners, b: &Corners) -> bool {
    let distances =
        |c: &Corners| Vec::from_iter(c.iter().flat_map(|p| c.iter().map(move |q| (p - q).norm())));
    let hands = |c: &Corners| {
        let leg = |i: usize| (c[i + 1] - c[i]).normalize();
        Vec::from_iter((0..c.len() - 3).map(|i| leg(i).cross(&leg(i + 1)).dot(&leg(i + 2))))
    };
    let near =
        |x: Vec<f64>, y: Vec<f64>| x.len() == y.len() && x.iter().zip(y).all(|(x, y)| (x - y).abs() < 2e-3);
    // A drawing has no direction, so either end may come first.
    let reversed = b.iter().rev().copied().collect();
    [b, &reversed].iter().any(|b| near(distances(a), distances(b)) && near(hands(a), hands(b)))
}

#[test]
fn the_comparison_tells_a_part_from_its_mirror_image() {
    let bracket = drawn("bracket");
    assert!(!same_shape(&bracket, &bracket.iter().map(|p| Vector3::new(p.x, p.y, -p.z)).collect()));
}

#[test]
fn every_export_is_its_json_part_and_is_planned_like_it() {
    let folder = Folder::new();
    let entries = fs::read_dir(repository("fixtures/exports")).unwrap();
    let files: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    assert!(files.len() >= 9);
    for file in files {
        let (name, _) = file.split_once('.').unwrap();
        let read = serde_json::from_str(&folder.run(&["inspect", "--json", &export(&file)]).stdout).unwrap();
        assert!(same_shape(&drawn(name), &corners(&read)), "{file}: {read}");

        let [found, wanted] =
            [export(&file), part(name)].map(|path| folder.plan(&path, &["--material=copper"]));
        for attribute in ["cost", "cutLength", "deviation"] {
            let [found, wanted] = [&found, &wanted].map(|plan| plan.first("sequence").number(attribute));
            assert_near(found, wanted, 2e-3);
        }
    }
}

#[test]
fn the_tables_that_inspect_prints_are_the_part() {
    let folder = Folder::new();
    for name in ["bracket", "eight-bend", "eyelet"] {
        let inspected = |path: &str| {
            corners(&serde_json::from_str(&folder.run(&["inspect", "--json", path]).stdout).unwrap())
        };
        let printed = folder.run(&["inspect", &part(name)]).stdout;
        for text in [&printed[..], &printed[printed.find("D-H").unwrap()..]] {
            folder.write("printed.txt", text);
            let (found, wanted) = (inspected("printed.txt"), inspected(&part(name)));
            let reach = |c: &Corners| Vec::from_iter(c.iter().map(|point| (point - c[0]).norm()));
            assert_eq!(found.len(), wanted.len(), "{text}");
            reach(&found).into_iter().zip(reach(&wanted)).for_each(|(a, b)| assert_near(a, b, 0.02));
        }
    }
}
