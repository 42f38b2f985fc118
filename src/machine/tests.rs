use bendplan_formats::sequence::End;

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
        assert_near(formed.deviation, (made - drawn).abs() * (2.0_f64.sqrt() - 1.0), 1e-9);
        assert_eq!(formed.warnings.iter().any(|warning| warning.code == "radius-enlarged"), warned);
    }
}

#[test]
fn a_radius_beyond_the_tolerance_is_refused() {
    let twin = machine("twin-turret").spec;
    for drawn in [elbow(3.7), elbow(30.0), u_bend(1.5), u_bend(12.5)] {
        let error = form(&drawn, &twin, 2.0, &SPRINGBACK, 0.25).unwrap_err();
        assert!(
            error.problem.contains("no former gives") && error.remedy.contains("3.000 or 12.000"),
            "{error}"
        );
    }
    assert!(form(&elbow(3.7), &twin, 2.0, &SPRINGBACK, 0.3).is_ok());
}

#[test]
fn sharp_corners_too_close_for_the_former_are_refused() {
    let step = wire(&points(&[[0., 0., 0.], [20., 0., 0.], [20., 4., 0.], [40., 4., 0.]]), 0.0);
    let error = form(&step, &machine("desktop").spec, 2.0, &SPRINGBACK, 0.25).unwrap_err();
    assert!(error.problem.contains("bends 1 and 2 overlap") && error.remedy.contains("2.000 mm"), "{error}");
}

#[test]
fn a_bend_beyond_the_range_takes_the_fewest_strokes() {
    let strokes = |name| -> Vec<(f64, usize)> {
        formed(&u_bend(3.0), &machine(name).spec).methods[0]
            .iter()
            .map(|way| (way.sign, way.strokes))
            .collect()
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
            let blank = Blank::new(&formed, tip);
            let shape = Shape::new(blank.sites.iter().rev().map(|site| site.arc));
            let corner = |site: &Site| {
                let start = site.arc.start;
                shape.point(start) + shape.direction(start) * crate::wire::setback(3.0, site.arc.angle)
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
