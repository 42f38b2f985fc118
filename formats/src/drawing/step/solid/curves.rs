//! Turns a centreline into curves whose ends meet exactly.

use std::f64::consts::TAU;

use super::NEGLIGIBLE;
use super::circle::Circle;
use super::faces::Face;
use super::spine::{Spine, Stretch};
use super::walk::Centreline;
use crate::drawing::sampling::turn;
use crate::drawing::step::Vec3;
use crate::drawing::{Curve, Shape};

/// The sharpest turn within a [`Shape::Smooth`].
const KINK: f64 = 3f64.to_radians();

pub(super) fn of(line: &Centreline, faces: &[Face]) -> Vec<Curve> {
    let stretches: Vec<&Stretch> = line.links.iter().map(|link| &link.stretch).collect();
    let [start, end] = match line.is_closed {
        true => [meeting(stretches[stretches.len() - 1], stretches[0]); 2],
        false => line.ends(),
    };
    let inner = stretches.windows(2).map(|pair| meeting(pair[0], pair[1]));
    let joints: Vec<Vec3> = [start].into_iter().chain(inner).chain([end]).collect();
    let mut curves: Vec<Curve> = Vec::new();
    for (link, ends) in line.links.iter().zip(joints.windows(2)) {
        let (stretch, ends, place) = (&link.stretch, [ends[0], ends[1]], faces[link.face].place());
        match *stretch.spine {
            Spine::Line(_) => {
                curves.push(Curve { shape: Shape::Line { from: ends[0].into(), to: ends[1].into() }, place })
            }
            Spine::Circle(frame, _) => {
                curves.push(Curve { shape: arc(stretch, frame.origin, ends, line.radius), place })
            }
            Spine::Smooth(_) => {
                let points = smooth(stretch, ends, line.radius);
                points.windows(2).for_each(|chord| add_chord(&mut curves, [chord[0], chord[1]], &place));
            }
        }
    }
    curves
}

/// Where two stretches are made to meet. Whichever is harder to move stays.
fn meeting(last: &Stretch, next: &Stretch) -> Vec3 {
    let firmness = |stretch: &Stretch| match *stretch.spine {
        Spine::Smooth(_) => 0,
        Spine::Line(_) => 1,
        Spine::Circle(..) => 2,
    };
    if firmness(last) >= firmness(next) { last.end() } else { next.start() }
}

fn arc(stretch: &Stretch, centre: Vec3, [from, to]: [Vec3; 2], radius: f64) -> Shape {
    let shift = (from - stretch.start()).norm() + (to - stretch.end()).norm();
    if shift > 1e-6 * radius
        && let Some(Circle { frame, .. }) = Circle::through(&[from, stretch.point(stretch.middle()), to])
    {
        let angle = |point: Vec3| frame.local(point).y.atan2(frame.local(point).x);
        let sweep = TAU - (angle(from) - angle(to)).rem_euclid(TAU);
        return Shape::Arc { from: from.into(), centre: frame.origin.into(), axis: frame.z.into(), sweep };
    }
    let spoke = stretch.start() - centre;
    let axis = spoke.cross(&stretch.tangent(stretch.from)).normalize();
    let sweep = (stretch.length() / spoke.norm()).clamp(f64::MIN_POSITIVE, TAU);
    Shape::Arc { from: stretch.start().into(), centre: centre.into(), axis: axis.into(), sweep }
}

/// The shifts of the ends are spread over the whole stretch, where they make no kink.
fn smooth(stretch: &Stretch, [from, to]: [Vec3; 2], radius: f64) -> Vec<Vec3> {
    let shifts = [from - stretch.start(), to - stretch.end()];
    let is_inner = |station: &f64| (station - stretch.from).min(stretch.to - station) > NEGLIGIBLE * radius;
    let inner = stretch.knots().into_iter().filter(is_inner).map(|station| {
        stretch.point(station) + shifts[0].lerp(&shifts[1], (station - stretch.from) / stretch.length())
    });
    [from].into_iter().chain(inner).chain([to]).collect()
}

/// A curve that the exporter cut into faces is fitted better as a whole, so only a kink starts a new one.
fn add_chord(curves: &mut Vec<Curve>, [from, to]: [Vec3; 2], place: &str) {
    if let Some(Curve { shape: Shape::Smooth(points), .. }) = curves.last_mut()
        && turn(from - Vec3::from(points[points.len() - 2]), to - from) <= KINK
    {
        points.push(to.into());
    } else {
        curves.push(Curve { shape: Shape::Smooth(vec![from.into(), to.into()]), place: place.into() });
    }
}
