//! Recovering a centreline from faces.

use std::f64::consts::{PI, TAU};

use bendplan_formats::drawing::Shape;

use super::writer::{BEND_RADIUS, LEG, Tip, Walls, rod_file};
use super::{assert_ends, assert_length, assert_refused, curves, fixture, points, read};

const ALL_WALLS: [Walls; 3] = [Walls::Seamed, Walls::Seamless, Walls::Swept];

#[test]
fn every_kind_of_wall_gives_the_side_of_the_torus_that_was_drawn() {
    for walls in ALL_WALLS {
        for turn in [1.0, 90.0, -90.0, 180.0, -180.0, 200.0, -200.0] {
            let drawing = read(&rod_file(&[turn], walls, Tip::Flat));
            assert_eq!((curves(&drawing).len(), drawing.diameter), (3, Some(2.0)), "{walls:?}, {turn}");
            assert_length(&drawing, 2.0 * LEG + BEND_RADIUS * turn.abs().to_radians());
        }
        assert_ends(&read(&rod_file(&[90.0, -90.0], walls, Tip::Flat)), [[0.0; 3], [26.0, 16.0, 0.0]]);
    }
}

#[test]
fn a_tip_counts_although_no_edge_reaches_its_apex() {
    for tip in [Tip::Cone, Tip::Dome] {
        assert_ends(&read(&rod_file(&[90.0], Walls::Seamless, tip)), [[0.0; 3], [13.0, 14.0, 0.0]]);
    }
}

#[test]
fn a_coil_is_a_dense_helix() {
    let drawing = read(&fixture("step/coil"));
    assert!((drawing.diameter.unwrap() - 1.0).abs() < 1e-3);
    assert!(matches!(curves(&drawing), [only] if matches!(only.shape, Shape::Smooth(_))));
    assert_length(&drawing, 1.5 * (TAU * 5.0).hypot(4.0));
    for point in points(&drawing).concat() {
        let (sin, cos) = (TAU * point.z / 4.0).sin_cos();
        assert!((point.x - 5.0 * cos).hypot(point.y - 5.0 * sin) < 0.01, "{point:?}");
    }
}

#[test]
fn a_ring_is_a_closed_curve() {
    let drawing = read(&fixture("step/ring"));
    assert!(matches!(curves(&drawing), [only] if matches!(only.shape, Shape::Arc { sweep: TAU, .. })));
    assert_length(&drawing, TAU * 10.0);
}

#[test]
fn a_notch_as_wide_as_the_wire_is_no_corner() {
    let drawing = read(&fixture("step/coped"));
    assert_eq!(curves(&drawing).len(), 3);
    assert_length(&drawing, 42.0 + 2.0 * PI);
}

#[test]
fn what_is_not_round_wire_is_refused() {
    assert_refused(&fixture("step/filleted-block"), "not a round wire");
    assert_refused(&fixture("step/half-round"), "only part of the way round");
    assert_refused(&fixture("step/ball-end"), "outside the round stretch of diameter 2 ");
    assert_refused(&fixture("step/branched"), "reaches (13, 0, 9)");
    let rod = rod_file(&[90.0], Walls::Seamed, Tip::Flat);
    assert_refused(&rod.replace("MANIFOLD_SOLID_BREP", "FACETED_BREP"), "a mesh");
    assert_refused(&rod.replace("MANIFOLD_SOLID_BREP", "CSG_SOLID"), "not supported as a solid");
}

#[test]
fn a_wall_that_is_not_understood_never_shortens_the_wire() {
    for walls in ALL_WALLS {
        let text = rod_file(&[90.0, -45.0, 30.0], walls, Tip::Flat);
        let bends = text.match_indices("TOROIDAL_SURFACE").chain(text.match_indices("SURFACE_OF_REVOLUTION"));
        let bends: Vec<usize> = bends.map(|(at, _)| at).collect();
        assert_eq!(bends.len(), 3);
        for at in bends {
            assert_refused(
                &format!("{}ODD_{}", &text[..at], &text[at..]),
                "a type of surface that is not supported",
            );
        }
    }
}

#[test]
fn a_solid_that_lacks_its_last_faces_is_refused() {
    assert_refused(&rod_file(&[90.0], Walls::Seamed, Tip::Missing), "open at (13, 13, 0)");
}

#[test]
fn a_wire_of_a_thousand_bends_is_read_whole() {
    let drawing = read(&rod_file(&[60.0, -60.0].repeat(500), Walls::Seamed, Tip::Flat));
    assert_length(&drawing, 1001.0 * LEG + 1000.0 * PI);
}
