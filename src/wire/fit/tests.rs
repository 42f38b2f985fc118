use std::f64::consts::TAU;

use bendplan_formats::drawing::{Corner, Curve, Geometry, Shape};
use nalgebra::Isometry3;
use rand::RngExt;

use crate::testing::*;
use crate::wire::tests::{assert_all_near, rows};
use crate::wire::trace::Traced;
use crate::wire::{Bend, DhChain, TraceOptions, Vec3, Wire, along_arc, deviation, distance_to_segment};

fn trace(geometry: &Geometry) -> Traced {
    Wire::from_geometry(geometry, &TraceOptions::default()).unwrap()
}

fn listed(points: &[Vec3]) -> Traced {
    let corner = |point: &Vec3| Corner { point: (*point).into(), radius: 0.0, place: String::new() };
    trace(&Geometry::Corners(points.iter().map(corner).collect()))
}

fn smooth(points: &[Vec3]) -> Traced {
    let shape = Shape::Smooth(points.iter().map(|&point| point.into()).collect());
    trace(&Geometry::Curves(vec![Curve { shape, place: String::new() }]))
}

/// Rows of straight, rotation, angle and radius.
fn lra(rows: &[[f64; 4]], tail: f64) -> Wire {
    let bend = |&[straight, rotation, angle, radius]: &[f64; 4]| Bend {
        straight,
        rotation,
        angle,
        radius,
        place: String::new(),
    };
    let origin = Isometry3::new(Vec3::new(3.0, -7.0, 11.0), Vec3::new(0.3, -0.5, 0.8));
    Wire { origin, bends: rows.iter().map(bend).collect(), tail }
}

/// With vertices on the tangent points, and as many chords for each bend as `chords` gives for its angle.
fn tessellated(wire: &Wire, chords: impl Fn(f64) -> f64) -> Vec<Vec3> {
    let frames = wire.frames();
    let mut points = vec![wire.origin.translation.vector];
    for (bend, frame) in wire.bends.iter().zip(&frames) {
        let count = chords(bend.angle).ceil();
        let at = |i| (frame * along_arc(bend.radius, bend.angle * f64::from(i) / count)).translation.vector;
        points.extend((0..=count as u32).map(at));
    }
    points.push(frames[wire.bends.len()].translation.vector);
    points.dedup_by(|a, b| (*a - *b).norm() < 1e-9);
    points
}

/// At even steps of about `step` along the wire.
fn sampled(wire: &Wire, step: f64) -> Vec<Vec3> {
    let fine = tessellated(wire, |angle| angle * 5.0);
    let length: f64 = fine.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
    let step = length / (length / step).round();
    let (mut points, mut next) = (Vec::new(), 0.0);
    for pair in fine.windows(2) {
        let chord = (pair[1] - pair[0]).norm();
        while next < chord + 1e-6 {
            points.push(pair[0].lerp(&pair[1], next / chord));
            next += step;
        }
        next -= chord;
    }
    points
}

fn rounded(points: &[Vec3]) -> Vec<Vec3> {
    points.iter().map(|point| point.map(|value| (value * 1e3).round() / 1e3)).collect()
}

fn is_like(found: &Wire, drawn: &Wire) -> bool {
    let same_radius = |(a, b): (&Bend, &Bend)| (a.radius - b.radius).abs() < 0.02 * b.radius + 1e-9;
    found.bends.len() == drawn.bends.len()
        && found.bends.iter().zip(&drawn.bends).all(same_radius)
        && deviation(drawn, found) < 0.05
}

fn every_way(drawn: &Wire) -> [(&'static str, Traced); 7] {
    [
        ("6 degree chords", listed(&tessellated(drawn, |angle| angle / 6.5))),
        ("rounded 6 degree chords", listed(&rounded(&tessellated(drawn, |angle| angle / 6.5)))),
        ("rounded coarse chords", listed(&rounded(&tessellated(drawn, |angle| (angle / 22.5).max(4.0))))),
        ("even samples", listed(&sampled(drawn, 0.5))),
        ("dense rounded samples", listed(&rounded(&sampled(drawn, 0.1)))),
        ("a spline sampled by turn", smooth(&tessellated(drawn, |angle| angle / 2.5))),
        ("a spline sampled evenly", smooth(&sampled(drawn, 0.13))),
    ]
}

#[track_caller]
fn assert_come_back(parts: impl Iterator<Item = Wire>) {
    let mut failures = Vec::new();
    for (index, drawn) in parts.enumerate() {
        for (way, found) in every_way(&drawn).into_iter().filter(|(_, found)| !is_like(&found.wire, &drawn)) {
            failures.push(format!(
                "part {index} as {way}:\n{:.3?}, not\n{:.3?}",
                rows(&found.wire),
                rows(&drawn)
            ));
        }
    }
    assert!(
        failures.is_empty(),
        "{} failures\n{}",
        failures.len(),
        failures[..failures.len().min(8)].join("\n")
    );
}

#[test]
fn random_parts_come_back_however_they_are_tessellated() {
    assert_come_back((0..60).map(|seed| {
        let random = &mut random(seed);
        let corners = moved_rigidly(&random_points(random, 1 + seed as usize % 7), random);
        wire(&corners, random.random_range(2.5..3.8))
    }));
}

#[test]
fn arcs_that_touch_and_arcs_beyond_a_half_turn_come_back() {
    assert_come_back(
        [
            lra(&[[20., 0., 60., 5.], [0., 180., 60., 5.]], 20.),
            lra(&[[20., 0., 90., 4.], [0., 90., 90., 6.]], 20.),
            lra(&[[20., 0., 90., 3.], [0., 0., 70., 12.]], 20.),
            lra(&[[20., 0., 180., 3.], [30., 40., 270., 8.]], 15.),
            lra(&[[0., 0., 300., 10.], [0., 180., 60., 4.]], 30.),
            lra(&[[20., 0., 90., 3.], [1., 0., 90., 3.]], 20.),
            lra(&[[40., 0., 90., 60.], [12., 0., 45., 3.]], 20.),
            lra(&[[9., 0., 120., 5.], [0., 180., 150., 5.], [0., 180., 150., 5.], [0., 180., 120., 5.]], 9.),
        ]
        .into_iter(),
    );
}

#[test]
fn true_corners_are_untouched() {
    let polygon = |sides: u8, side: f64| {
        lra(&vec![[side, 0., 360. / f64::from(sides), 0.]; usize::from(sides) - 1], side)
    };
    let known = [
        polygon(6, 20.),
        polygon(8, 4.),
        polygon(12, 30.),
        lra(&[[4., 180., 20., 0.]; 12], 4.),
        lra(&[[40., 0., 45., 0.], [2., 0., 45., 0.]], 40.),
        lra(&[[20., 0., 5., 0.]; 4], 20.),
    ];
    let seeded = (0..300).map(|seed| random_points(&mut random(seed), 12));
    let seeded = seeded.chain([DhChain::new(&part("clip"), 160.0).points()]);
    for corners in known.iter().map(|wire| tessellated(wire, |_| 1.0)).chain(seeded) {
        let traced = listed(&corners);
        assert!(traced.warnings.is_empty() && traced.fit_deviation == 0.0, "{corners:?}");
        assert_eq!(traced.wire.bends.len(), corners.len() - 2);
    }
}

#[test]
fn a_true_corner_stays_sharp_among_curves_and_between_samples() {
    let drawn = lra(&[[20.2, 0., 90., 4.], [17.3, 0., 70., 0.], [25.1, 0., 80., 4.]], 12.);
    for points in [tessellated(&drawn, |angle| angle / 6.0), sampled(&drawn, 0.7)] {
        let traced = listed(&points);
        assert_all_near(&rows(&traced.wire), &rows(&drawn), 0.02);
        assert_eq!(traced.warnings[0].code, "polyline-fitted");
    }
}

#[test]
fn an_arc_that_meets_its_leg_at_a_corner_is_one_arc_and_that_corner() {
    let drawn = lra(&[[20., 0., 120., 14.], [0., 180., 9., 0.]], 30.);
    for points in [tessellated(&drawn, |angle| angle / 6.0), sampled(&drawn, 2.1)] {
        assert_all_near(&rows(&listed(&points).wire), &rows(&drawn), 0.1);
    }
}

#[test]
fn free_curves_become_few_tangent_arcs_within_a_share_of_the_tolerance() {
    type Path = fn(f64) -> Vec3;
    let curves: [(Path, usize); 4] = [
        (|t| Vec3::new(40.0 * (5.0 * t).cos(), 20.0 * (5.0 * t).sin(), 0.0), 24),
        (|t| Vec3::new(15.0 * (3.0 * TAU * t).cos(), 15.0 * (3.0 * TAU * t).sin(), 30.0 * t), 48),
        (|t| (10.0 + 30.0 * t) * Vec3::new((20.0 * t).cos(), (20.0 * t).sin(), 0.0), 45),
        (|t| Vec3::new(200.0 * t, 20.0 * (12.0 * t).sin(), 30.0 * t * t), 66),
    ];
    for (index, (curve, most)) in curves.into_iter().enumerate() {
        let points = |count: u32| Vec::from_iter((0..=count).map(|i| curve(f64::from(i) / f64::from(count))));
        for traced in [smooth(&points(600)), listed(&rounded(&points(150))), listed(&points(99_999))] {
            let bends = &traced.wire.bends;
            assert!(
                bends.len() <= most && bends.iter().all(|bend| bend.radius > 3.0),
                "{index}: {:.3?}",
                rows(&traced.wire)
            );
            let made = tessellated(&traced.wire, |angle| angle * 2.0);
            let distance = |point: Vec3| {
                made.windows(2)
                    .map(|pair| distance_to_segment(point, pair[0], pair[1]))
                    .fold(f64::MAX, f64::min)
            };
            let worst = points(150).into_iter().map(distance).fold(0.0, f64::max);
            assert!(
                traced.fit_deviation <= 0.06 && worst <= traced.fit_deviation + 0.02,
                "{index}: {worst}, {}",
                traced.fit_deviation
            );
        }
    }
}
