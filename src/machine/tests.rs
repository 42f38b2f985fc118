use bendplan_formats::sequence::{BendType, End, Trim};
use rand::RngExt;

use super::*;
use crate::testing::*;
use crate::wire::{Shape, Vec3};

fn u_bend(radius: f64) -> crate::wire::Wire {
    wire(&points(&[[0., 0., 0.], [50., 0., 0.], [50., 2.0 * radius, 0.], [0., 2.0 * radius, 0.]]), radius)
}

fn elbow(radius: f64) -> crate::wire::Wire {
    wire(&points(&[[0., 0., 0.], [50., 0., 0.], [50., 40., 0.]]), radius)
}

#[test]
fn a_radius_goes_on_the_nearest_former_and_keeps_its_corner() {
    let twin = machine("twin-turret").spec;
    for (drawn, made, warned) in [(0.0, 3.0, false), (1.0, 3.0, true), (3.5, 3.0, false), (11.6, 12.0, false)]
    {
        let formed = formed(&elbow(drawn), &twin);
        assert_eq!(formed.wire.bends[0].radius, made);
        assert_near(formed.wire.length(), 90.0 - made * (2.0 - std::f64::consts::FRAC_PI_2), 1e-9);
        assert_near(formed.deviation, (made - drawn).abs() * (2.0_f64.sqrt() - 1.0), 0.03);
        assert_eq!(formed.warnings.iter().any(|warning| warning.code == "radius-enlarged"), warned);
    }
}

#[test]
fn a_u_that_is_too_narrow_for_any_former_is_refused() {
    let error = form(&u_bend(1.5), &shop(&machine("twin-turret").spec), 0.25).unwrap_err();
    assert!(error.problem.contains("no former gives") && error.remedy.contains("3.000 or 12.000"), "{error}");
}

#[test]
fn a_strike_polygon_keeps_to_its_arc_and_ends_on_it() {
    let desktop = machine("desktop").spec;
    for seed in 0..200 {
        let random = &mut random(seed);
        let mut drawn = elbow(3.0);
        let (radius, angle) = (random.random_range(5.0..200.0), random.random_range(40.0..340.0));
        (drawn.bends[0].radius, drawn.bends[0].angle) = (radius, angle);
        let tolerance = random.random_range(0.02..0.1);
        let formed = form(&drawn, &shop(&desktop), tolerance).unwrap();
        let (wanted, made) = (drawn.piece(), formed.wire.piece());
        // Both are traced from the cut end, where the same straight leads into the bend.
        let from_cut =
            |piece: &crate::wire::Piece, position| piece.shape.point(position) - piece.shape.point(piece.cut);
        assert_near((from_cut(&made, 0.0) - from_cut(&wanted, 0.0)).norm(), 0.0, 1e-9);
        let centre = Vec3::new(drawn.tail, radius, 0.0);
        let span = (made.shape.arcs[0].start, made.shape.arcs.last().unwrap().end);
        let off = |i| {
            ((from_cut(&made, span.0 + (span.1 - span.0) * f64::from(i) / 3000.0) - centre).norm() - radius)
                .abs()
        };
        let furthest = (0..=3000).map(off).fold(0.0, f64::max);
        assert!(furthest <= formed.deviation + 1e-9 && formed.deviation <= tolerance, "seed {seed}");
        // The textbook polygon, tangent to the arc, for the same tolerance.
        let tangent =
            (angle.to_radians() / (2.0 * ((radius - 3.0) / (radius - 3.0 + tolerance)).acos())).ceil();
        assert!(formed.wire.bends.len() as f64 <= tangent + 1.0, "seed {seed}");
    }
}

#[test]
fn no_error_builds_up_over_many_strike_bends() {
    let corners: Vec<Vec3> =
        (0..40).map(|i| Vec3::new(f64::from(i / 2) * 100.0, f64::from((i + 1) / 2) * 100.0, 0.0)).collect();
    let (drawn, desktop) = (wire(&corners, 45.0), machine("desktop").spec);
    let (made, wanted) = (formed(&drawn, &desktop).wire.piece(), drawn.piece());
    assert!(made.drift(&wanted, false) <= 0.25);
    assert_near(
        (made.shape.point(0.0) - made.shape.point(made.cut)).norm(),
        (corners[39] - corners[0]).norm(),
        1e-6,
    );
}

#[test]
fn a_pushing_arm_stands_on_the_loaded_arc() {
    let mut twin = machine("twin-turret").spec;
    twin.tools[0].types = vec![(BendType::Interpolated, Range { min: 20.0, max: 100.0 })];
    twin.tools[0].lever = 10.0;
    let formed = formed(&elbow(30.0), &twin);
    assert_near(formed.wire.length(), elbow(30.0).length(), 1e-9);
    let method = &Blank::new(&formed, &shop(&twin), End::First, Trim::default()).sites[0].whole.methods[0];
    let (push, loaded) = (method.push.unwrap(), 30.0 * 90.0 / (1.03 * 90.0 + 0.5));
    let touching = model::turn(Vec3::z(), push.arm) * Vec3::new(10.0, -12.0, 0.0) + 12.0 * Vec3::y();
    assert_near((touching - loaded * Vec3::y()).norm(), loaded, 1e-9);
    assert_near(push.start, 20.0 + 15.0 * std::f64::consts::PI, 1e-9);
}

#[test]
fn sharp_corners_too_close_for_the_former_are_refused() {
    let step = wire(&points(&[[0., 0., 0.], [20., 0., 0.], [20., 4., 0.], [40., 4., 0.]]), 0.0);
    let error = form(&step, &shop(&machine("desktop").spec), 0.25).unwrap_err();
    assert!(error.problem.contains("bends 1 and 2 overlap") && error.remedy.contains("2.000 mm"), "{error}");
}

#[test]
fn a_bend_beyond_the_range_takes_the_fewest_strokes() {
    let strokes = |name| -> Vec<(f64, usize)> {
        let machine = machine(name).spec;
        let blank = Blank::new(&formed(&u_bend(3.0), &machine), &shop(&machine), End::First, Trim::default());
        blank.sites[0].whole.methods.iter().map(|way| (way.sign, way.strokes.len())).collect()
    };
    assert_eq!(strokes("desktop"), [(1.0, 2), (-1.0, 2)]);
    assert_eq!(strokes("desktop-one-way"), [(1.0, 2)]);
    assert_eq!(strokes("twin-turret"), [(1.0, 1), (-1.0, 1), (1.0, 1), (-1.0, 1)]);
}

#[test]
fn a_blank_bent_from_either_end_is_the_part_and_not_its_mirror_image() {
    let desktop = machine("desktop").spec;
    let volume = |p: [Vec3; 4]| (p[1] - p[0]).cross(&(p[2] - p[1])).dot(&(p[3] - p[2]));
    for seed in 0..100 {
        let corners = random_points(&mut random(seed), 2 + seed as usize % 5);
        let formed = formed(&wire(&corners, 3.0), &desktop);
        for tip in [End::First, End::Last] {
            let blank = Blank::new(&formed, &shop(&desktop), tip, Trim::default());
            let shape = Shape::new(blank.sites.iter().rev().map(|site| site.whole.arcs[0]));
            let corner = |site: &Site| {
                let start = site.whole.arcs[0].start;
                shape.point(start)
                    + shape.direction(start) * crate::wire::setback(3.0, site.whole.arcs[0].angle)
            };
            let mut made: Vec<Vec3> = [shape.point(0.0)]
                .into_iter()
                .chain(blank.sites.iter().map(corner))
                .chain([shape.point(blank.length)])
                .collect();
            if tip == End::Last {
                made.reverse();
            }
            for (made, drawn) in made.windows(4).zip(corners.windows(4)) {
                assert_near((made[3] - made[0]).norm(), (drawn[3] - drawn[0]).norm(), 1e-6);
                assert_near(volume(made.try_into().unwrap()), volume(drawn.try_into().unwrap()), 1e-3);
            }
        }
    }
}

#[test]
fn an_arc_that_runs_into_sharp_corners_makes_room_for_them() {
    let desktop = machine("desktop").spec;
    for seed in 0..120 {
        let random = &mut random(seed);
        let mut drawn = wire(&random_points(random, 3), 0.0);
        (drawn.bends[1].radius, drawn.bends[1].angle) =
            (random.random_range(30.0..90.0), random.random_range(60.0..250.0));
        for leg in [[1, 1], [2, 2], [1, 2]][seed as usize % 3] {
            drawn.bends[leg].straight = 0.0;
        }
        let roomy = drawn.with_room_at_corners(|_| 3.0);
        let (before, after) = (drawn.piece(), roomy.piece());
        let span =
            |piece: &crate::wire::Piece| (piece.shape.point(0.0) - piece.shape.point(piece.cut)).norm();
        assert_near(span(&after), span(&before), 1e-6);
        assert!(after.drift(&before, false) < 1.5, "seed {seed}: {}", after.drift(&before, false));
        let flat = |wire: &crate::wire::Wire| wire.bends.iter().all(|bend| bend.keeps_plane());
        assert_eq!(flat(&roomy), flat(&drawn));
        assert!(form(&drawn, &shop(&desktop), 0.25).is_ok(), "seed {seed}");
    }
}
