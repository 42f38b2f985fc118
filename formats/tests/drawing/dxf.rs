use std::f64::consts::{FRAC_PI_2, TAU};

use bendplan_formats::Xyz;
use bendplan_formats::drawing::{self, Geometry, Shape};

use crate::shapes::{assert_ends, ends, near, read_layer, shapes, smooth};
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

fn shapes_of(entities: &str) -> Vec<Shape> {
    shapes(&read("a.dxf", &file("", entities)))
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
    let blocks = "999 comment 0 SECTION 2 BLOCKS 0 BLOCK 2 Tag 0 TEXT 0 ENDBLK 0 ENDSEC";
    let entities =
        format!("0 POINT 0 MTEXT 0 INSERT 2 tag 0 ATTRIB 0 SEQEND 0 SPLINE 67 1 {LINE} 0 DIMENSION");
    assert_ends(&shapes(&read("a.dxf", &file(blocks, &entities))), &[[[0.0; 3], [5.0, 0.0, 0.0]]]);
}

#[test]
fn hidden_curves_are_left_out_unless_their_layer_is_chosen() {
    let layers = "0 SECTION 2 TABLES 0 LAYER 2 Old 62 -7 0 ENDSEC";
    let text = file(layers, &format!("{LINE} 0 LINE 8 OLD 10 0 20 0 11 0 21 7 0 3DSOLID 60 1"));
    let part = read("a.dxf", &text);
    assert_ends(&shapes(&part), &[[[0.0; 3], [5.0, 0.0, 0.0]]]);
    assert_eq!(warning_codes(&part), ["hidden-curves"]);
    assert_ends(&shapes(&read_layer("a.dxf", &text, "old").unwrap()), &[[[0.0; 3], [0.0, 7.0, 0.0]]]);
    assert_refused("a.dxf", &file(layers, &format!("{LINE} 8 Old")), "LINE 2F: every curve is hidden");
}

#[test]
fn layer_0_in_a_block_is_the_layer_of_its_insert() {
    let blocks = format!("0 SECTION 2 BLOCKS 0 BLOCK 2 A {LINE} 8 0 {LINE} 8 Guide 0 ENDBLK 0 ENDSEC");
    let text = file(&blocks, r"0 INSERT 5 A1 8 B\U+00FCgel 2 A");
    assert_eq!(shapes(&read_layer("a.dxf", &text, "BÜGEL").unwrap()).len(), 1);
    assert_eq!(read_layer("a.dxf", &text, "0").unwrap_err().remedy, "set --layer to one of `Bügel`, `Guide`");
    let Geometry::Curves(curves) = read("a.dxf", &text).geometry else { panic!("not curves") };
    assert_eq!(curves[1].place, "LINE 2F in INSERT A1 on layer `Guide`");
}

#[test]
fn blocks_nest_mirror_and_stretch_about_their_base_points() {
    let blocks = "0 SECTION 2 BLOCKS 0 BLOCK 2 Bend 10 1 20 0 0 ARC 10 1 20 0 40 5 50 0 51 90 0 ENDBLK \
        0 BLOCK 2 Outer 0 INSERT 2 Bend 10 10 20 0 41 -1 0 ENDBLK 0 ENDSEC";
    let placed = |insert| shapes(&read("a.dxf", &file(blocks, insert)));
    let turned = placed("0 INSERT 2 OUTER 10 0 20 0 30 1 41 2 42 2 50 90");
    assert_ends(&turned, &[[[0.0, 10.0, 1.0], [-10.0, 20.0, 1.0]]]);
    assert!(matches!(turned[0], Shape::Arc { .. }));
    let stretched = placed("0 INSERT 2 Bend 10 0 20 0 41 3");
    assert!(smooth(&stretched).iter().all(|[x, y, _]| ((x / 15.0).hypot(y / 5.0) - 1.0).abs() < 1e-9));
    let array = placed("0 INSERT 2 Bend 10 0 20 0 70 2 44 30");
    assert_ends(&array[1..], &[[[35.0, 0.0, 0.0], [30.0, 5.0, 0.0]]]);
}

#[test]
fn blocks_that_never_end_are_refused() {
    let refused = |blocks: &str, expected| {
        assert_refused(
            "a.dxf",
            &file(&format!("0 SECTION 2 BLOCKS {blocks} 0 ENDSEC"), "0 INSERT 2 B0"),
            expected,
        );
    };
    refused("0 BLOCK 2 B0 0 INSERT 2 B1 0 ENDBLK 0 BLOCK 2 B1 0 INSERT 2 b0 0 ENDBLK", "includes itself");
    let chain = |length, copies| {
        let link = |i| format!("0 BLOCK 2 B{i} 0 INSERT 2 B{} 70 {copies} 0 ENDBLK ", i + 1);
        (0..length).map(link).collect::<String>() + &format!("0 BLOCK 2 B{length} 0 ENDBLK")
    };
    refused(&chain(70, 1), "limit of 64");
    refused(&chain(9, 100), "limit of 10000000");
}

#[test]
fn ellipses_run_about_their_extrusion_direction() {
    let found = shapes_of("0 ELLIPSE 10 1 20 0 30 2 11 10 21 0 31 0 230 -1 40 0.5 41 0 42 1.5707963");
    assert_ends(&found, &[[[11.0, 0.0, 2.0], [1.0, -5.0, 2.0]]]);
    assert!(smooth(&found).iter().all(|[x, y, _]| (((x - 1.0) / 10.0).hypot(y / 5.0) - 1.0).abs() < 1e-9));
}

#[test]
fn splines_and_helices_follow_their_control_points() {
    let quarter = "71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 0.70710678 41 1 10 5 20 0 10 5 20 5 10 0 20 5";
    for entity in
        [format!("0 SPLINE {quarter}"), format!("0 HELIX {quarter} 100 AcDbHelix 10 0 20 0 40 5 41 9")]
    {
        assert!(matches!(shapes_of(&entity)[..], [Shape::Arc { centre, .. }] if near(centre, [0.0; 3])));
    }
    let fitted =
        "0 POLYLINE 70 4 0 VERTEX 70 16 10 9 20 9 0 VERTEX 70 8 10 0 20 0 0 VERTEX 70 8 10 5 20 0 0 SEQEND";
    assert_ends(&shapes_of(fitted), &[[[0.0; 3], [5.0, 0.0, 0.0]]]);
}

#[test]
fn fit_points_give_the_natural_spline_or_follow_the_end_tangents() {
    let points = "0 SPLINE 11 -1 21 0 11 0 21 1 11 1 21 0";
    let natural = read("a.dxf", &file("", points));
    let height = |x: f64| 1.0 - 1.5 * x * x + 0.5 * x.abs().powi(3);
    assert!(smooth(&shapes(&natural)).iter().all(|&[x, y, _]| (height(x) - y).abs() < 1e-9));
    assert_eq!(warning_codes(&natural), ["interpolated-spline"]);
    let upright = shapes_of(&format!("{points} 12 0 22 1 13 0 23 -1"));
    let [x, y, _] = smooth(&upright)[1];
    assert!((x + 1.0).atan2(y).abs() < 1f64.to_radians());
}

#[test]
fn closed_fit_points_give_a_loop_with_no_corner() {
    let found = shapes_of("0 SPLINE 70 1 11 1 21 0 11 0 21 1 11 -1 21 0 11 0 21 -1");
    assert_ends(&found, &[[[1.0, 0.0, 0.0]; 2]]);
    assert!(smooth(&found).iter().all(|[x, y, _]| (x.hypot(*y) - 1.0).abs() < 0.03));
}

#[test]
fn a_clipped_block_gives_a_warning() {
    let part = read("a.dxf", &file("0 SECTION 2 OBJECTS 0 SPATIAL_FILTER 0 ENDSEC", LINE));
    assert_eq!(warning_codes(&part), ["clipped-curves"]);
}

#[test]
fn what_may_be_wire_is_never_dropped() {
    for kind in ["3DSOLID", "ACAD_PROXY_ENTITY", "NEW_KIND"] {
        assert_refused("a.dxf", &file("", &format!("{LINE} 0 {kind} 5 A1")), &format!("{kind} A1: "));
    }
    assert_refused("a.dxf", &file("", "0 INSERT 5 A1 2 A"), "not in this file");
}

#[test]
fn damaged_entities_are_refused() {
    for (entities, expected) in [
        ("0 TEXT", "no line, arc, polyline or spline"),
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
        ("0 POLYLINE 70 4 0 VERTEX 70 16 0 SEQEND", "spline's frame"),
        ("0 SPLINE 5 A 71 1 40 0 40 1 10 0 20 0 10 1 20 1", "SPLINE A: 2 control points and 2 knots"),
        ("0 SPLINE 74 3 11 0 21 0 11 1 21 1", "that it declares"),
        ("0 ELLIPSE 10 0 20 0 11 5 21 0 40 0", "no length"),
        ("0 POLYLINE 0 VERTEX 10 0 20 0 0 VERTEX 10 5 20 0 30 5 0 SEQEND", "leave its plane"),
        ("0 LINE oops", "line 7: `oops` is not a group code"),
    ] {
        assert_refused("a.dxf", &file("", entities), expected);
    }
    assert_refused("a.dxf", file("", LINE).trim_end_matches("0\nEOF"), "cut off");
    assert_refused("a.dxf", "AC1032\0\0", "DWG");
}
