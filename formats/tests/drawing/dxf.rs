use std::f64::consts::{FRAC_PI_2, TAU};

use bendplan_formats::Xyz;
use bendplan_formats::drawing::{self, Drawing, Geometry, Shape};

use crate::{assert_refused, fixture, read, warning_codes};

/// Written by ezdxf 1.4, which also computed the ends of their arcs.
pub const BINARY_FILES: [&[u8]; 2] =
    [include_bytes!("../data/oblique.binary.dxf"), include_bytes!("../data/oblique.binary-r12.dxf")];
const OBLIQUE_ARC: [Xyz; 2] = [[-9.5254592, 12.9922198, 36.7705098], [-3.9620463, 8.8464172, 38.1346060]];
const OBLIQUE_BULGE: [Xyz; 2] = [[2.3333333, 4.6666667, 4.6666667], [-6.6109386, 9.1388026, 4.6666667]];

const LINE: &str = "0 LINE 5 2F 10 0 20 0 11 5 21 0";

/// A file from other sections and entities, with spaces for its line ends.
fn file(sections: &str, entities: &str) -> String {
    let groups = format!("{sections} 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF");
    groups.split_whitespace().collect::<Vec<_>>().join("\n")
}

fn shapes(drawing: &Drawing) -> Vec<Shape> {
    let Geometry::Curves(curves) = &drawing.geometry else { panic!("not curves: {drawing:?}") };
    curves.iter().map(|curve| curve.shape.clone()).collect()
}

fn shapes_of(entities: &str) -> Vec<Shape> {
    shapes(&read("a.dxf", &file("", entities)))
}

fn ends(shape: Shape) -> [Xyz; 2] {
    match shape {
        Shape::Smooth(points) => [points[0], points[points.len() - 1]],
        Shape::Line { from, to } => [from, to],
        Shape::Arc { from, centre, axis, sweep } => {
            let arm = [0, 1, 2].map(|i| from[i] - centre[i]);
            let across = [(1, 2), (2, 0), (0, 1)].map(|(j, k)| axis[j] * arm[k] - axis[k] * arm[j]);
            [from, [0, 1, 2].map(|i| centre[i] + arm[i] * sweep.cos() + across[i] * sweep.sin())]
        }
    }
}

fn near(a: Xyz, b: Xyz) -> bool {
    (0..3).all(|i| (a[i] - b[i]).abs() < 1e-5)
}

#[track_caller]
fn assert_ends(shapes: &[Shape], expected: &[[Xyz; 2]]) {
    let found: Vec<_> = shapes.iter().cloned().map(ends).collect();
    let same = found.iter().zip(expected).all(|(a, b)| near(a[0], b[0]) && near(a[1], b[1]));
    assert!(same && found.len() == expected.len(), "{found:?}");
}

#[test]
fn exported_curves_join_into_one_path_with_the_parts_ends() {
    let hook_end = [-22.013536, 41.63979, 0.0];
    let bracket_end = [127.90113, 140.01162, -28.03572];
    for (name, end) in [
        ("hook.bulge", hook_end),
        ("hook.lines-arcs", hook_end),
        ("hook.inch", hook_end),
        ("bracket.lines-arcs", bracket_end),
        ("bracket.inch", bracket_end),
    ] {
        let part = drawing::read("a.dxf", &fixture(&format!("exports/{name}.dxf"))).unwrap();
        let scale = part.millimetres_per_unit.unwrap();
        let all: Vec<_> =
            shapes(&part).into_iter().flat_map(ends).map(|end| end.map(|c| c * scale)).collect();
        let loose: Vec<_> =
            all.iter().filter(|&&a| all.iter().filter(|&&b| near(a, b)).count() == 1).collect();
        assert_eq!((all.len(), loose.len()), (22, 2), "{name}");
        assert!([[0.0; 3], end].iter().all(|&end| loose.iter().any(|&&point| near(point, end))), "{name}");
    }
}

#[test]
fn binary_files_with_oblique_planes_are_read() {
    for bytes in BINARY_FILES {
        let found = shapes(&drawing::read("a.dxf", bytes).unwrap());
        assert_ends(&found, &[[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]], OBLIQUE_ARC, OBLIQUE_BULGE]);
    }
}

#[test]
fn arcs_wrap_through_zero_and_mirror_with_their_extrusion() {
    let arc = shapes_of("0 ARC 10 10 20 0 30 2 40 5 50 270 51 0 210 0 220 0 230 -1.0000000000002");
    assert_ends(&arc, &[[[-10.0, -5.0, -2.0], [-15.0, 0.0, -2.0]]]);
    assert!(matches!(arc[0], Shape::Arc { sweep, .. } if (sweep - FRAC_PI_2).abs() < 1e-12));
    for full in ["0 CIRCLE 10 0 20 0 40 5", "0 ARC 10 0 20 0 40 5 50 0 51 360"] {
        let circle =
            Shape::Arc { from: [5.0, 0.0, 0.0], centre: [0.0; 3], axis: [0.0, 0.0, 1.0], sweep: TAU };
        assert_eq!(shapes_of(full), [circle]);
    }
}

#[test]
fn polylines_follow_their_bulges_elevation_and_closed_flag() {
    let [a, b] = [[0.0, 0.0, 4.0], [10.0, 0.0, 4.0]];
    for flat in [
        "0 LWPOLYLINE 90 2 70 1 38 4 10 0 20 0 10 10 20 0 42 -1",
        "0 POLYLINE 70 1 10 0 20 0 30 4 0 VERTEX 10 0 20 0 0 VERTEX 10 10 20 0 42 -1 0 SEQEND",
    ] {
        let back = Shape::Arc { from: b, centre: [5.0, 0.0, 4.0], axis: [0.0, 0.0, -1.0], sweep: TAU / 2.0 };
        assert_eq!(shapes_of(flat), [Shape::Line { from: a, to: b }, back]);
    }
    let spatial = "0 POLYLINE 70 8 230 -1 0 VERTEX 10 1 20 2 30 3 0 VERTEX 10 4 20 5 30 6,5 0 SEQEND";
    assert_ends(&shapes_of(spatial), &[[[1.0, 2.0, 3.0], [4.0, 5.0, 6.5]]]);
}

#[test]
fn the_unit_is_the_headers() {
    for (code, expected) in [(0, None), (1, Some(25.4)), (4, Some(1.0)), (6, Some(1000.0))] {
        let text = file(&format!("0 SECTION 2 HEADER 9 $INSUNITS 70 {code} 0 ENDSEC"), LINE);
        assert_eq!(read("a.dxf", &text).millimetres_per_unit, expected);
    }
    assert_eq!(read("a.dxf", &file("", LINE)).millimetres_per_unit, None);
}

#[test]
fn annotation_and_paper_space_are_skipped() {
    let blocks = "999 comment 0 SECTION 2 BLOCKS 0 BLOCK 2 Tag 0 TEXT 0 INSERT 2 TAG 0 ENDBLK 0 ENDSEC";
    let entities =
        format!("0 POINT 0 MTEXT 0 INSERT 2 tag 0 ATTRIB 0 SEQEND 0 SPLINE 67 1 {LINE} 0 DIMENSION");
    assert_ends(&shapes(&read("a.dxf", &file(blocks, &entities))), &[[[0.0; 3], [5.0, 0.0, 0.0]]]);
}

#[test]
fn curves_on_a_hidden_layer_are_read_with_a_warning() {
    let part =
        read("a.dxf", &file("0 SECTION 2 TABLES 0 LAYER 2 Old 62 -7 0 ENDSEC", &format!("{LINE} 8 OLD")));
    assert_eq!((shapes(&part).len(), warning_codes(&part)), (1, vec!["hidden-curves"]));
}

#[test]
fn what_may_be_wire_is_never_dropped() {
    for kind in ["SPLINE", "ELLIPSE", "HELIX", "3DSOLID", "ACAD_PROXY_ENTITY", "NEW_KIND"] {
        assert_refused("a.dxf", &file("", &format!("{LINE} 0 {kind} 5 A1")), &format!("{kind} A1: "));
    }
    let blocks =
        format!("0 SECTION 2 BLOCKS 0 BLOCK 2 A 0 INSERT 2 B 0 ENDBLK 0 BLOCK 2 B {LINE} 0 ENDBLK 0 ENDSEC");
    assert_refused("a.dxf", &file(&blocks, "0 INSERT 5 A1 2 A"), "INSERT A1: the block `B` holds LINE 2F");
    assert_refused("a.dxf", &file("", "0 INSERT 5 A1 2 A"), "not in this file");
}

#[test]
fn damaged_entities_are_refused() {
    for (entities, expected) in [
        ("0 TEXT", "no line, arc or polyline"),
        ("0 LINE 10 0 20 0 11 5", "LINE at line 6: group 21 is missing"),
        ("0 LINE 5 A 10 nan 20 0 11 5 21 0", "LINE A, group 10: NaN"),
        ("0 LINE 10 0 20 0 11 5 21 0 10 7", "appears twice"),
        ("0 ARC 10 0 20 0 40 0 50 0 51 90", "radius 0"),
        ("0 ARC 10 0 20 0 40 1 50 9 51 9", "same angle"),
        ("0 CIRCLE 10 0 20 0 40 1 230 0", "extrusion"),
        ("0 LWPOLYLINE 90 3 10 0 20 0 10 5 20 0", "declares 3 vertices"),
        ("0 LWPOLYLINE 10 0 20 0 10 5", "not pairs"),
        ("0 POLYLINE 0 VERTEX 10 0 20 0", "SEQEND"),
        ("0 POLYLINE 70 64 0 SEQEND", "mesh"),
        ("0 POLYLINE 70 4 0 SEQEND", "spline"),
        ("0 POLYLINE 0 VERTEX 10 0 20 0 0 VERTEX 10 5 20 0 30 5 0 SEQEND", "leave its plane"),
        ("0 LINE oops", "line 7: `oops` is not a group code"),
    ] {
        assert_refused("a.dxf", &file("", entities), expected);
    }
    assert_refused("a.dxf", file("", LINE).trim_end_matches("0\nEOF"), "cut off");
    assert_refused("a.dxf", "AC1032\0\0", "DWG");
}
