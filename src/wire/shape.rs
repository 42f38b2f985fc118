//! The wire as it stands out of the nozzle, with some of its bends made.
//!
//! A position on the wire is its developed distance from the free tip.

use nalgebra::{Isometry3, Rotation3};

use super::Vec3;
use super::bulge::Summaries;

/// A bend that has been made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Arc {
    /// The position of its feeder-side tangent point.
    pub start: f64,
    /// Above 0.
    pub angle: f64,
    pub radius: f64,
    /// Its axis is Z turned this far about X, in the frame that the wire carries along.
    pub plane: f64,
}

/// An arc in space.
#[derive(Debug, Clone, Copy)]
pub struct PlacedArc {
    /// The position of its feeder-side end.
    pub start: f64,
    /// The position of its tip-side end.
    pub end: f64,
    pub radius: f64,
    pub axis: Vec3,
    pub start_point: Vec3,
    pub end_point: Vec3,
    start_direction: Vec3,
    end_direction: Vec3,
    /// The Z of the frame that the wire carries on.
    end_up: Vec3,
}

/// Arcs in space. The origin is where the bent part begins, and the stock arrives along +X.
#[derive(Debug, Clone)]
pub struct Shape {
    /// From the feeder to the tip.
    pub arcs: Vec<PlacedArc>,
    /// Infinite for straight wire.
    pub least_radius: f64,
    pub(super) summaries: Summaries,
}

impl Arc {
    /// The position of its tip-side tangent point.
    pub fn end(&self) -> f64 {
        self.start - self.radius * self.angle.to_radians()
    }
}

impl Shape {
    /// Traces `arcs`, given from the feeder to the tip.
    pub fn new(arcs: impl IntoIterator<Item = Arc>) -> Self {
        let arcs = arcs.into_iter();
        let mut placed: Vec<PlacedArc> = Vec::with_capacity(arcs.size_hint().0);
        let mut frame = Rotation3::identity();
        for arc in arcs {
            let start_point = placed.last().map_or(Vec3::zeros(), |last| last.point_beyond(arc.start));
            let (plane_sin, plane_cos) = arc.plane.to_radians().sin_cos();
            let local_axis = Vec3::new(0.0, -plane_sin, plane_cos);
            let (axis, start_direction) = (frame * local_axis, frame * Vec3::x());
            frame *= Rotation3::new(local_axis * arc.angle.to_radians());
            let end_direction = frame * Vec3::x();
            placed.push(PlacedArc {
                start: arc.start,
                end: arc.end(),
                radius: arc.radius,
                axis,
                start_point,
                end_point: start_point + arc.radius * axis.cross(&(start_direction - end_direction)),
                start_direction,
                end_direction,
                end_up: frame * Vec3::z(),
            });
        }
        let least_radius = placed.iter().map(|arc| arc.radius).fold(f64::INFINITY, f64::min);
        let mut shape = Self { arcs: placed, least_radius, summaries: Summaries::default() };
        shape.summarise();
        shape
    }

    /// The position where the bent part begins: the feeder-most tangent point, or the tip of straight wire.
    pub fn root(&self) -> f64 {
        self.arcs.first().map_or(0.0, |arc| arc.start)
    }

    /// The point at `position`.
    pub fn point(&self, position: f64) -> Vec3 {
        match self.arc_before(position) {
            None => (self.root() - position) * Vec3::x(),
            Some(arc) if position <= arc.end => arc.point_beyond(position),
            Some(arc) => {
                let (sin, cos) = ((arc.start - position) / arc.radius).sin_cos();
                let inward = arc.axis.cross(&arc.start_direction);
                arc.start_point + arc.radius * (sin * arc.start_direction + (1.0 - cos) * inward)
            }
        }
    }

    /// The direction, towards the tip, of the straight that arrives at `position`.
    pub fn direction(&self, position: f64) -> Vec3 {
        self.arc_before(position).map_or(Vec3::x(), |arc| arc.end_direction)
    }

    /// The `plane` of an arc about `axis`, on the straight that arrives at `position`.
    pub fn plane_of(&self, position: f64, axis: Vec3) -> f64 {
        let up = self.up(position);
        self.direction(position).cross(&up).dot(&axis).atan2(up.dot(&axis)).to_degrees()
    }

    /// The frame that the wire carries along, on the straight that arrives at `position`.
    pub fn frame(&self, position: f64) -> Isometry3<f64> {
        let (ahead, up) = (self.direction(position), self.up(position));
        let turn = Rotation3::from_basis_unchecked(&[ahead, up.cross(&ahead), up]);
        Isometry3::from_parts(self.point(position).into(), turn.into())
    }

    fn up(&self, position: f64) -> Vec3 {
        self.arc_before(position).map_or(Vec3::z(), |arc| arc.end_up)
    }

    fn arc_before(&self, position: f64) -> Option<&PlacedArc> {
        self.arcs[..self.arcs.partition_point(|arc| arc.start > position)].last()
    }
}

impl PlacedArc {
    fn point_beyond(&self, position: f64) -> Vec3 {
        self.end_point + (self.end - position) * self.end_direction
    }
}
