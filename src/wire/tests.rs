use bendplan_formats::FormatError;
use bendplan_formats::drawing::{Curve, Geometry, Shape as CurveShape};
use bendplan_formats::material::{LinearSpringback, Measurement, Springback};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::*;
use crate::testing::*;

pub fn rows(wire: &Wire) -> Vec<f64> {
    wire.bends.iter().flat_map(|b| [b.straight, b.rotation, b.angle, b.radius]).chain([wire.tail]).collect()
}

#[track_caller]
pub fn assert_all_near(found: &[f64], wanted: &[f64], tolerance: f64) {
    assert_eq!(found.len(), wanted.len(), "{found:?} against {wanted:?}");
    found.iter().zip(wanted).for_each(|(found, wanted)| assert_near(*found, *wanted, tolerance));
}

pub fn line(from: [f64; 3], to: [f64; 3]) -> Curve {
    Curve { shape: CurveShape::Line { from, to }, place: format!("line to {to:?}") }
}

pub fn arc(from: [f64; 3], centre: [f64; 3], degrees: f64) -> Curve {
    let shape = CurveShape::Arc {
        from,
        centre,
        axis: [0.0, 0.0, degrees.signum()],
        sweep: degrees.abs().to_radians(),
    };
    Curve { shape, place: "arc".into() }
}

fn chained(curves: Vec<Curve>) -> Result<Wire, FormatError> {
    Wire::from_geometry(&Geometry::Curves(curves), &TraceOptions::default()).map(|traced| traced.wire)
}

#[test]
fn eight_bend_gives_table_9_of_the_paper() {
    let wire = part("eight-bend");
    let chain = DhChain::new(&wire, DEFAULT_SPLIT_ANGLE);
    let column = |of: fn(&dh::Joint) -> f64| chain.joints.iter().map(of).collect::<Vec<_>>();
    assert_all_near(&column(|j| j.a), &[54.0, 380.0, 16.0, 24.0, 16.0, 83.0, 16.0, 24.0, 36.0, 13.0], 1e-4);
    assert_all_near(
        &column(|j| j.theta),
        &[90.0, -87.0, -90.0, 90.0, 90.0, -90.0, -90.0, 90.0, 90.0, 90.0],
        1e-4,
    );
    assert_eq!(column(|j| j.alpha), [0.0; 10]);
    assert_eq!(column(|j| j.bend as f64), [0.0, 1.0, 2.0, 3.0, 3.0, 4.0, 5.0, 6.0, 6.0, 7.0]);
}

#[test]
fn eyelet_gives_the_twists_of_table_5() {
    let chain = DhChain::new(&part("eyelet"), DEFAULT_SPLIT_ANGLE);
    let found: Vec<f64> = chain.joints[3..7].iter().flat_map(|joint| [joint.alpha, joint.theta]).collect();
    assert_all_near(&found, &[0.0, 40.0, 45.0, 90.0, 90.0, -45.0, 0.0, 45.0], 1e-3);
}

#[test]
fn a_published_lra_report_comes_out() {
    let corners = [
        [0., 0., 0.],
        [0., 70., 0.],
        [100., 760., -50.],
        [1700., 760., -50.],
        [1800., 70., 0.],
        [1800., 0., 0.],
    ];
    let wire = wire(&points(&corners), 67.5);
    let report = [
        [64.567, 0.0, 9.204, 67.5],
        [635.122, -26.863, 81.775, 67.5],
        [1483.111, 0.0, 81.775, 67.5],
        [635.122, 26.863, 9.204, 67.5],
    ];
    assert_all_near(&rows(&wire), &[report.as_flattened(), &[64.567]].concat(), 0.002);
    assert_near(wire.length(), 3096.852, 0.002);
}

#[test]
fn corners_come_back_from_the_chain() {
    for seed in 0..200 {
        let random = &mut random(seed);
        let corners = moved_rigidly(&random_points(random, seed as usize % 9), random);
        let drawn = wire(&corners, 3.0);
        let back = DhChain::new(&drawn, DEFAULT_SPLIT_ANGLE).points();
        assert_eq!(back.len(), corners.len());
        back.iter().zip(&corners).for_each(|(back, corner)| assert_near((back - corner).norm(), 0.0, 0.03));
        // Finer joints lie on the same arcs, so they merge into the same bends.
        assert_all_near(&rows(&wire(&DhChain::new(&drawn, 30.0).points(), 3.0)), &rows(&drawn), 1e-6);
    }
}

#[test]
fn repeated_and_collinear_points_vanish() {
    let clean = points(&[[0., 0., 0.], [0., 20., 0.], [50., 20., 0.], [50., 0., 0.]]);
    let noisy = points(&[
        [0., 0., 0.],
        [0., 0., 0.],
        [0.001, 10., 0.],
        [0., 20., 0.],
        [0., 20., 0.],
        [25., 20.004, 0.],
        [50., 20., 0.],
        [50., 0., 0.],
    ]);
    assert_all_near(&rows(&wire(&noisy, 3.0)), &rows(&wire(&clean, 3.0)), 1e-9);
}

#[test]
fn a_gentle_curve_is_not_straightened_point_by_point() {
    let curve: Vec<Vec3> =
        (0..=200).map(|i| Vec3::new(f64::from(i), f64::from(i * i) / 2000.0, 0.0)).collect();
    let turned: f64 = wire(&curve, 0.0).bends.iter().map(|bend| bend.angle).sum();
    assert_near(turned, 0.2_f64.atan().to_degrees(), 0.5);
}

#[test]
fn rounding_does_not_take_a_flat_part_out_of_its_plane() {
    let flat = DhChain::new(&part("eight-bend"), DEFAULT_SPLIT_ANGLE).points();
    for seed in 0..50 {
        let turned = moved_rigidly(&flat, &mut random(seed));
        let rounded: Vec<Vec3> = turned.iter().map(|point| point.map(|v| (v * 1e3).round() / 1e3)).collect();
        assert!(wire(&rounded, 3.0).bends.iter().all(Bend::keeps_plane), "seed {seed}");
    }
}

#[test]
fn a_small_twist_that_matters_is_kept() {
    let twisted = wire(&points(&[[0., 300., 0.], [0., 0., 0.], [30., 0., 0.], [30., 300., 1.]]), 3.0);
    assert_near(twisted.bends[1].rotation.abs(), (1.0_f64 / 300.0).atan().to_degrees(), 1e-9);
}

#[test]
fn impossible_corners_are_refused_at_their_place() {
    for (corners, place, problem) in [
        (vec![[0., 0., 0.], [20., 0., 0.], [20., 5., 0.], [40., 5., 0.]], Some("point 2"), "overlap"),
        (vec![[0., 0., 0.], [20., 0., 0.], [10., 0., 0.], [40., 0., 0.]], Some("point 2"), "doubles back"),
        (vec![[0., 0., 0.], [2e6, 0., 0.]], Some("point 2"), "limit"),
        (vec![[1., 1., 1.], [1., 1., 1.]], None, "fewer than two"),
    ] {
        let error = try_wire(&points(&corners), 3.0).unwrap_err();
        assert!(error.problem.contains(problem), "{error}");
        assert_eq!(error.place.as_deref(), place);
    }
}

#[test]
fn curves_chain_in_any_order_and_tangent_arcs_are_one_bend() {
    let random = &mut random(1);
    for _ in 0..30 {
        let mut rest = vec![
            line([10., 0., 0.], [30., 0., 0.]),
            line([30., 0., 0.], [10., 0., 0.]),
            line([30., 0., 0.], [30., 0., 0.]),
            arc([30., 0., 0.], [30., 5., 0.], 90.0),
            if random.random() {
                arc([35., 5., 0.], [30., 5., 0.], 90.0)
            } else {
                arc([30., 10., 0.], [30., 5., 0.], -90.0)
            },
            line([18., 10., 0.], [30., 10., 0.]),
            line([18., 10., 0.], [18., 10., 7.]),
        ];
        rest.shuffle(random);
        rest.insert(0, line([10., 0., 0.], [0., 0., 0.]));
        let wanted = [30.0, 0.0, 180.0, 5.0, 12.0, 90.0, 90.0, 0.0, 7.0];
        assert_all_near(&rows(&chained(rest).unwrap()), &wanted, 1e-9);
    }
}

#[test]
fn curves_that_are_not_one_open_path_are_refused_with_coordinates() {
    let stem = || line([0., 0., 0.], [10., 0., 0.]);
    for (curves, wanted) in [
        (
            vec![stem(), line([10., 0., 0.], [10., 9., 0.]), line([10., 0., 0.], [20., 0., 0.])],
            "branches at (10, 0, 0)",
        ),
        (
            vec![stem(), line([10.5, 0., 0.], [20., 5., 0.])],
            "gap of 0.500 mm from (10, 0, 0) to (10.5, 0, 0)",
        ),
        (vec![stem(), arc([50., 0., 0.], [55., 0., 0.], 360.0)], "not one wire"),
        (vec![stem(), line([4., 0., 0.], [4., 9., 0.])], "branches at (4, 0, 0)"),
    ] {
        let error = chained(curves).unwrap_err();
        assert!(error.problem.contains(wanted) && error.place.is_some(), "{error}");
    }
}

#[test]
fn deviation_of_a_rounded_corner_is_its_closed_form() {
    let corners = points(&[[0., 0., 0.], [40., 0., 0.], [40., 30., 0.], [40., 30., 50.]]);
    assert_near(deviation(&wire(&corners, 0.0), &wire(&corners, 3.0)), 3.0 * (2.0_f64.sqrt() - 1.0), 1e-9);
    let mirrored: Vec<Vec3> = corners.iter().map(|p| Vec3::new(p.x, p.y, -p.z)).collect();
    assert!(deviation(&wire(&corners, 3.0), &wire(&mirrored, 3.0)) > 5.0);
}

#[test]
fn elastic_springback_gives_the_reference_figures() {
    let elastic = |modulus_gpa, yield_mpa| Springback::Elastic { modulus_gpa, yield_mpa };
    assert_near(executed_angle(&elastic(207.0, 286.0), 90.0, 6.0, 3.0).unwrap(), 90.85, 0.005);
    assert_near(executed_angle(&elastic(190.0, 2050.0), 90.0, 3.0, 1.0).unwrap(), 101.09, 0.005);
    assert_eq!(executed_angle(&elastic(190.0, 2050.0), 90.0, 47.0, 1.0), None);
}

#[test]
fn linear_springback_never_reverses_a_bend() {
    let rule = Springback::Linear(LinearSpringback { factor: 1.1, offset: -2.0 });
    assert_near(executed_angle(&rule, 90.0, 3.0, 2.0).unwrap(), 97.0, 1e-12);
    assert_eq!(executed_angle(&rule, 1.0, 3.0, 2.0), None);
}

#[test]
fn a_measured_table_is_interpolated_past_its_wandering_start() {
    let rows = [(5.0, 0.5), (10.0, 0.0), (30.0, 20.0), (110.0, 90.0)];
    let table = Springback::Measured(rows.map(|(executed, angle)| Measurement { executed, angle }).into());
    for (angle, executed, measured) in
        [(0.25, 10.25, true), (20.0, 30.0, true), (55.0, 70.0, true), (97.0, 118.0, false)]
    {
        assert_near(executed_angle(&table, angle, 3.0, 2.0).unwrap(), executed, 1e-9);
        assert_eq!(measured_range(&table).map(|[low, high]| (low..=high).contains(&angle)), Some(measured));
    }
}

#[test]
fn wire_held_to_its_loaded_radius_relaxes_to_the_drawn_one() {
    // The reference figure: music wire of 1 mm, loaded to 3 mm through 101.09 degrees, keeps 90.
    let music_wire = Springback::Elastic { modulus_gpa: 190.0, yield_mpa: 2050.0 };
    assert_near(loaded_radius(&music_wire, 3.0 * 101.09 / 90.0, 90.0, 1.0).unwrap(), 3.0, 1e-3);
    assert!(loaded_radius(&music_wire, 1e4, 90.0, 1.0).unwrap() < 190_000.0 / (2.0 * 2050.0));
}

#[test]
fn a_bulge_encloses_its_wire_however_long() {
    for seed in 0..30 {
        let random = &mut random(seed);
        let piece = wire(&random_points(random, 10 * seed as usize), 3.0).piece();
        for _ in 0..20 {
            let low = random.random_range(0.0..piece.cut);
            let high = random.random_range(low..piece.cut);
            let ([from, to], up) =
                ([high, low].map(|at| piece.shape.point(at)), random_vector(random, 1.0).normalize());
            let bulge = piece.shape.bulge([high, low], [from, to], up);
            let points =
                (0..=500).map(|step| piece.shape.point(low + (high - low) * f64::from(step) / 500.0));
            let [bottom, top] = [f64::min, f64::max].map(|pick| pick(from.dot(&up), to.dot(&up)));
            for point in points {
                assert!(distance_to_segment(point, from, to) <= bulge.size + 1e-9, "seed {seed}");
                assert!(
                    (bottom - bulge.rise - 1e-9..=top + bulge.rise + 1e-9).contains(&point.dot(&up)),
                    "seed {seed}"
                );
            }
        }
    }
    let flat = part("serpentine-100").piece();
    let ends = [flat.cut, 0.0];
    assert!(flat.shape.bulge(ends, ends.map(|at| flat.shape.point(at)), Vec3::z()).rise < 1e-6);
}

#[test]
fn a_slight_bend_with_a_large_radius_is_kept() {
    let slight = wire(&points(&[[0., 0., 0.], [1., 0., 0.], [101., 0.5, 0.]]), 170.0);
    assert_all_near(&rows(&slight), &[0.575, 0.0, 0.2865, 170.0, 99.576], 1e-3);
}

#[test]
fn a_path_sampled_to_one_decimal_is_not_fitted_to_its_rounding() {
    let mut exact = 0;
    for seed in 0..10 {
        let random = &mut random(seed);
        let drawn = wire(
            &points(&[[0., 0., 0.], [60., 0., 0.], [60., 70., 0.], [60., 90., 60.], [130., 90., 60.]]),
            15.0,
        );
        let piece = drawn.piece();
        let samples: Vec<Vec3> = (0..=piece.cut as usize).map(|at| piece.shape.point(at as f64)).collect();
        let rounded: Vec<Vec3> = moved_rigidly(&samples, random)
            .iter()
            .map(|point| point.map(|v| (v * 10.0).round() / 10.0))
            .collect();
        let read = wire(&rounded, 0.0);
        assert!(read.bends.len() < 40 && read.piece().drift(&piece, false) < 0.4, "seed {seed}");
        exact += usize::from(read.bends.len() == 3);
    }
    // Rounding this coarse can hide that a curve is one arc, and it is then read as several.
    assert!(exact >= 6, "{exact}");
}
