use bendplan_formats::drawing::{Curve, Geometry};

use super::*;
use crate::testing::assert_near;
use crate::wire::tests::{arc, assert_all_near, line, rows};

fn trace(curves: Vec<Curve>, options: &TraceOptions) -> Traced {
    Wire::from_geometry(&Geometry::Curves(curves), options).unwrap()
}

fn codes(traced: &Traced) -> Vec<&str> {
    traced.warnings.iter().map(|warning| warning.code).collect()
}

fn lines(points: &[[f64; 2]]) -> Vec<Curve> {
    points.windows(2).map(|pair| line([pair[0][0], pair[0][1], 0.], [pair[1][0], pair[1][1], 0.])).collect()
}

fn slot() -> Vec<Curve> {
    vec![
        arc([80., 0., 0.], [80., 5., 0.], 180.0),
        line([80., 10., 0.], [0., 10., 0.]),
        arc([0., 10., 0.], [0., 5., 0.], 180.0),
        line([0., 0., 0.], [80., 0., 0.]),
    ]
}

#[test]
fn a_frame_is_opened_in_its_longest_straight() {
    let traced = trace(lines(&[[0., 0.], [0., 30.], [40., 0.], [0., 0.]]), &TraceOptions::default());
    assert_eq!(codes(&traced), ["opened"]);
    assert!(traced.warnings[0].text.contains("(20, 15, 0)"), "{:?}", traced.warnings);
    assert_eq!(traced.wire.bends.len(), 3);
    assert_near(traced.wire.length(), 120.0, 1e-9);
    assert_eq!(traced.other_openings[..2], [[20., 0., 0.], [0., 15., 0.]]);
}

#[test]
fn a_closed_curve_opens_at_the_nearest_point_to_the_users() {
    let opened_at = |point| trace(slot(), &TraceOptions { open_at: Some(point), ..TraceOptions::default() });
    let on_straight = opened_at([30., -4., 2.]);
    assert_all_near(&rows(&on_straight.wire), &[50., 0., 180., 5., 80., 0., 180., 5., 30.], 1e-6);
    assert!(on_straight.other_openings.is_empty());
    let on_arc = [0., 0., 135., 5., 80., 0., 180., 5., 80., 0., 45., 5., 0.];
    assert_all_near(&rows(&opened_at([90., -5., 0.]).wire), &on_arc, 1e-6);
}

#[test]
fn a_circle_is_one_full_turn_however_it_is_drawn() {
    let point = |i: u8| (f64::from(i % 48) * 7.5).to_radians().sin_cos();
    let polygon: Vec<[f64; 2]> = (0..=48).map(point).map(|(sin, cos)| [20.0 * cos, 20.0 * sin]).collect();
    for curves in [vec![arc([20., 0., 0.], [0., 0., 0.], 360.0)], lines(&polygon)] {
        assert_all_near(&rows(&trace(curves, &TraceOptions::default()).wire), &[0., 0., 360., 20., 0.], 1e-3);
    }
}

#[test]
fn small_gaps_are_bridged_aloud_but_a_frames_own_opening_stays() {
    let curves = vec![
        line([0., 0., 0.], [29.93, 0.03, 0.]),
        arc([30., 0., 0.], [30., 5., 0.], 180.0),
        line([30., 10., 0.], [0., 10., 0.]),
        line([0., 10., 0.], [0., 0.09, 0.]),
    ];
    let traced = trace(curves, &TraceOptions::default());
    assert_eq!(codes(&traced), ["gap-bridged"]);
    assert_all_near(&rows(&traced.wire), &[30., 0., 180., 5., 30., 0., 90., 0., 9.91], 1e-6);
}

#[test]
fn a_junction_that_is_nearly_tangent_is_no_bend() {
    let curves = vec![
        line([0., 0.4, 0.], [30., 0., 0.]),
        arc([30., 0., 0.], [30., 5., 0.], 180.0),
        line([30., 10., 0.], [0., 10., 0.]),
    ];
    let traced = trace(curves, &TraceOptions::default());
    assert_all_near(&rows(&traced.wire), &[30., 0., 180.7, 5., 30.], 0.1);
    assert!((0.01..0.1).contains(&traced.fit_deviation), "{}", traced.fit_deviation);
}

#[test]
fn overlapping_lines_count_once() {
    let mut curves = lines(&[[0., 0.], [30., 0.]]);
    curves.extend(lines(&[[20., 0.], [50., 0.], [50., 40.]]));
    curves.extend(lines(&[[50., 0.], [50., 10.], [50., 25.]]));
    assert_all_near(&rows(&trace(curves, &TraceOptions::default()).wire), &[50., 0., 90., 0., 40.], 1e-9);
}

#[test]
fn several_wires_are_listed_and_one_can_be_selected() {
    let curves = [lines(&[[0., 0.], [30., 0.]]), lines(&[[0., 9.], [20., 9.], [20., 30.]])].concat();
    let error = Wire::from_geometry(&Geometry::Curves(curves.clone()), &TraceOptions::default()).unwrap_err();
    assert!(
        error.problem.contains("2 (41.0 mm from (0, 9, 0))") && error.remedy.contains("--select"),
        "{error}"
    );
    let traced = trace(curves, &TraceOptions { select: Some("2".into()), ..TraceOptions::default() });
    assert_eq!((traced.wire.length(), codes(&traced)), (41.0, vec!["wire-selected"]));
}
