//! Whatever the bytes, a reader gives sound geometry or a complete message.

use std::f64::consts::TAU;

use bendplan_formats::drawing::{self, Geometry, Shape};

use crate::dxf::BINARY_FILES;
use crate::fixture;

/// A seeded xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % bound as u64) as usize
    }
}

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("a.json", fixture("parts/hook.json")),
        ("a.csv", fixture("exports/hook.corners.csv")),
        ("a.csv", fixture("exports/bracket.spreadsheet.csv")),
        ("a.txt", b"# hook\n3\nP1 0 0 0\nP2 \"12,5\" 0 0 3\nP3 12,5 -20 7\n".to_vec()),
        ("a.txt", "x\ty\n0\t0\n5\t5\n".encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a.csv", b"CLR = 3\nNo,L [mm],R,A\n1,47,0,90\n2,24,90,200\n3,37,,\n".to_vec()),
        ("a.txt", b"lead 9\n 1 2\na 30 40\nalpha 90 0\ntheta 90 90\n".to_vec()),
        ("a.dxf", fixture("exports/hook.bulge.dxf")),
        ("a.dxf", fixture("exports/bracket.lines-arcs.dxf")),
        ("a.dxf", fixture("exports/hook.mirrored-block.dxf")),
        ("a.igs", fixture("exports/bracket.wireframe.igs")),
        ("a.svg", fixture("exports/hook.drawing.svg")),
        ("a.obj", fixture("exports/hook.polyline.obj")),
        ("a.dxf", BINARY_FILES[0].to_vec()),
        ("a.dxf", BINARY_FILES[1].to_vec()),
    ]
}

fn is_sound(geometry: &Geometry) -> bool {
    let finite = |points: &[[f64; 3]]| points.as_flattened().iter().all(|value| value.is_finite());
    match geometry {
        Geometry::Corners(corners) => {
            corners.len() >= 2 && corners.iter().all(|corner| finite(&[corner.point]) && corner.radius >= 0.0)
        }
        Geometry::Curves(curves) => curves.iter().all(|curve| match curve.shape {
            Shape::Smooth(ref points) => points.as_flattened().iter().all(|value| value.is_finite()),
            Shape::Line { from, to } => finite(&[from, to]),
            Shape::Arc { from, centre, axis, sweep } => {
                finite(&[from, centre, axis]) && sweep > 0.0 && sweep <= TAU
            }
        }),
    }
}

#[test]
fn json_and_dxf_that_are_cut_off_are_refused() {
    let mut random = Random(1);
    for (name, bytes) in samples().into_iter().filter(|(name, _)| matches!(*name, "a.json" | "a.dxf")) {
        for _ in 0..300 {
            let length = random.below(bytes.trim_ascii_end().len());
            assert!(drawing::read(name, &bytes[..length]).is_err(), "{name} cut at {length}");
        }
    }
}

#[test]
fn mutated_files_give_sound_geometry_or_a_complete_message() {
    const SPLICES: [&str; 14] =
        ["", "\n", "\"", ",", ";", "\t", " ", "#", "-", "e308", "0", "[", "\u{2212}", "sep=é\n"];
    let mut random = Random(2);
    for (name, original) in samples() {
        for round in 0..2000 {
            let mut bytes = original.clone();
            for _ in 0..=random.below(4) {
                let at = random.below(bytes.len() + 1);
                let end = (at + random.below(4)).min(bytes.len());
                match random.below(10) {
                    0 => bytes.truncate(at),
                    1 | 2 => bytes[at..end].fill(random.below(256) as u8),
                    _ => drop(bytes.splice(at..end, SPLICES[random.below(SPLICES.len())].bytes())),
                }
            }
            match drawing::read(name, &bytes) {
                Ok(part) => assert!(is_sound(&part.geometry), "{name}, round {round}"),
                Err(error) => assert!(!error.problem.is_empty() && !error.remedy.is_empty(), "{error:?}"),
            }
        }
    }
}
