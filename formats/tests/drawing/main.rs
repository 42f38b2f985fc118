//! Reading part files.

mod bend_table;
mod damage;
mod dxf;
mod iges;
mod json;
mod obj;
mod shapes;
mod step;
mod svg;
mod table;
mod workbook;

use bendplan_formats::drawing::{self, Drawing, Geometry};

fn fixture(path: &str) -> Vec<u8> {
    std::fs::read(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures").join(path)).unwrap()
}

fn read(name: &str, text: &str) -> Drawing {
    drawing::read(name, text.as_bytes()).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

/// Each corner as x, y, z and radius.
fn corners(drawing: &Drawing) -> Vec<[f64; 4]> {
    let Geometry::Corners(corners) = &drawing.geometry else { panic!("not corners: {drawing:?}") };
    corners.iter().map(|corner| [corner.point[0], corner.point[1], corner.point[2], corner.radius]).collect()
}

fn warning_codes(drawing: &Drawing) -> Vec<&str> {
    drawing.warnings.iter().map(|warning| warning.code).collect()
}

#[track_caller]
fn assert_refused(name: &str, text: &str, expected: &str) {
    let start: String = text.chars().take(200).collect();
    let message = drawing::read(name, text.as_bytes()).expect_err(&start).to_string();
    assert!(message.contains(expected), "{start:?} gave: {message}");
}

#[test]
fn the_extension_chooses_the_reader_in_any_case() {
    for name in ["a.json", "a.b.CSV", "a.Tsv", "a.txt", "a.DXF"] {
        assert!(drawing::is_part_file(name), "{name}");
        assert_refused(name, "", "the file is empty");
        assert_refused(name, "\u{feff} \r\n", "the file is empty");
    }
    for name in ["dxf", "a.dxf.toml", "a.sldprt", ""] {
        assert!(!drawing::is_part_file(name), "{name}");
        assert_refused(name, "0,0\n5,5", ".json, .csv, .tsv, .txt, .dxf");
    }
}

#[test]
fn oversized_parts_are_refused() {
    assert_refused("a.csv", &" ".repeat(drawing::MAX_BYTES + 1), "32 MiB");
    assert_eq!(corners(&read("a.csv", &format!("x,y\n{}", "5,5\n".repeat(100_000)))).len(), 100_000);
    assert_refused("a.csv", &format!("x,y\n{}", "5,5\n".repeat(100_001)), "100000 points");
    assert_refused("a.csv", &"5,".repeat(65), "64 columns");
    assert_refused(
        "a.json",
        &format!(r#"{{"points": [{}[0,0]]}}"#, "[5,5],".repeat(100_000)),
        "100000 points",
    );
    assert_refused("a.json", &"[".repeat(10_000), "recursion limit");
    let lines = "0\nLINE\n10\n0\n20\n0\n11\n1\n21\n1\n".repeat(100_001);
    assert_refused("a.dxf", &format!("0\nSECTION\n2\nENTITIES\n{lines}0\nENDSEC\n0\nEOF"), "100000 curves");
}
