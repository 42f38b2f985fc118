//! The curve along the middle of a wall, measured by its length.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use crate::drawing::step::Vec3;
use crate::drawing::step::boxes::Boxes;
use crate::drawing::step::geometry::{Frame, spaced};

/// How many chords of a polyline share a box.
const CHORDS_PER_BOX: usize = 8;

pub(super) enum Spine {
    /// The frame's Z axis.
    Line(Frame),
    /// About the frame's Z, from its X.
    Circle(Frame, f64),
    Smooth(Polyline),
}

/// A dense polyline that goes on straight beyond its ends.
pub(super) struct Polyline {
    points: Vec<Vec3>,
    /// The length up to each point.
    lengths: Vec<f64>,
    boxes: Boxes,
    /// A point that is further away has no foot.
    reach: f64,
}

/// A directed part of a spine. Its stations are lengths that rise in its direction.
#[derive(Clone)]
pub(super) struct Stretch {
    pub spine: Rc<Spine>,
    pub from: f64,
    pub to: f64,
    /// 1 along the spine and -1 against it.
    sense: f64,
}

impl Spine {
    pub(super) fn line(origin: Vec3, direction: Vec3) -> Self {
        Self::Line(Frame::new(origin, direction, None))
    }

    fn point(&self, station: f64) -> Vec3 {
        match self {
            Self::Line(frame) => frame.origin + frame.z * station,
            Self::Circle(frame, radius) => frame.origin + frame.spoke(station / radius) * *radius,
            Self::Smooth(polyline) => {
                let chord = polyline.chord_at(station);
                polyline.points[chord] + polyline.direction(chord) * (station - polyline.lengths[chord])
            }
        }
    }

    fn tangent(&self, station: f64) -> Vec3 {
        match self {
            Self::Line(frame) => frame.z,
            Self::Circle(frame, radius) => frame.z.cross(&frame.spoke(station / radius)),
            Self::Smooth(polyline) => polyline.direction(polyline.chord_at(station)),
        }
    }

    /// The station nearest to a point, and the distance. On a circle it is within half a turn of `around`.
    pub(super) fn foot(&self, point: Vec3, around: f64) -> Option<(f64, f64)> {
        match self {
            Self::Line(frame) => {
                let local = frame.local(point);
                Some((local.z, local.xy().norm()))
            }
            Self::Circle(frame, radius) => {
                let local = frame.local(point);
                let station = around + radius * wrapped(local.y.atan2(local.x) - around / radius);
                Some((station, ((local.xy().norm() - radius).powi(2) + local.z.powi(2)).sqrt()))
            }
            Self::Smooth(polyline) => polyline.foot(point),
        }
    }
}

impl Polyline {
    /// Needs two points or more, and no two in a row alike.
    pub(super) fn new(points: Vec<Vec3>, reach: f64) -> Self {
        let mut lengths = vec![0.0];
        for (i, pair) in points.windows(2).enumerate() {
            lengths.push(lengths[i] + (pair[1] - pair[0]).norm());
        }
        let starts = (0..points.len() - 1).step_by(CHORDS_PER_BOX);
        let boxes =
            Boxes::new(starts.map(|start| (points[start..].iter().take(CHORDS_PER_BOX + 1).copied(), 0.0)));
        Self { points, lengths, boxes, reach }
    }

    pub(super) fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    fn chord_at(&self, station: f64) -> usize {
        self.lengths.partition_point(|&length| length <= station).clamp(1, self.points.len() - 1) - 1
    }

    fn direction(&self, chord: usize) -> Vec3 {
        (self.points[chord + 1] - self.points[chord]) / (self.lengths[chord + 1] - self.lengths[chord])
    }

    fn foot(&self, point: Vec3) -> Option<(f64, f64)> {
        // No real wire passes one place so often, and the limit keeps each search short.
        const MAX_BOXES: usize = 256;
        let boxes = self.boxes.near(point, self.reach).take(MAX_BOXES);
        let chords =
            boxes.flat_map(|i| i * CHORDS_PER_BOX..((i + 1) * CHORDS_PER_BOX).min(self.points.len() - 1));
        let feet = chords.map(|chord| {
            let (offset, direction) = (point - self.points[chord], self.direction(chord));
            let along = offset.dot(&direction).min(self.lengths[chord + 1] - self.lengths[chord]).max(0.0);
            (self.lengths[chord] + along, (offset - direction * along).norm_squared())
        });
        feet.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(station, squared)| (station, squared.sqrt()))
    }
}

impl Stretch {
    pub(super) fn new(spine: Spine, [from, to]: [f64; 2]) -> Self {
        Self { spine: Rc::new(spine), from, to, sense: 1.0 }
    }

    pub(super) fn reversed(&self) -> Self {
        Self { spine: self.spine.clone(), from: -self.to, to: -self.from, sense: -self.sense }
    }

    pub(super) fn between(&self, from: f64, to: f64) -> Self {
        Self { from, to, ..self.clone() }
    }

    pub(super) fn length(&self) -> f64 {
        self.to - self.from
    }

    pub(super) fn middle(&self) -> f64 {
        self.from.midpoint(self.to)
    }

    pub(super) fn start(&self) -> Vec3 {
        self.point(self.from)
    }

    pub(super) fn end(&self) -> Vec3 {
        self.point(self.to)
    }

    pub(super) fn is_straight(&self) -> bool {
        matches!(*self.spine, Spine::Line(_))
    }

    pub(super) fn is_smooth(&self) -> bool {
        matches!(*self.spine, Spine::Smooth(_))
    }

    /// The station may lie outside the stretch.
    pub(super) fn point(&self, station: f64) -> Vec3 {
        self.spine.point(self.sense * station)
    }

    pub(super) fn tangent(&self, station: f64) -> Vec3 {
        self.spine.tangent(self.sense * station) * self.sense
    }

    /// The nearest station on the whole spine, and the distance.
    pub(super) fn foot(&self, point: Vec3) -> Option<(f64, f64)> {
        let (station, distance) = self.spine.foot(point, self.sense * self.middle())?;
        Some((self.sense * station, distance))
    }

    /// The nearest station within the stretch, and the distance.
    pub(super) fn nearest(&self, point: Vec3) -> Option<(f64, f64)> {
        let (station, distance) = self.foot(point)?;
        let within = station.min(self.to).max(self.from);
        Some((within, if within == station { distance } else { (self.point(within) - point).norm() }))
    }

    /// The stations of a polyline's own points within the stretch, rising.
    pub(super) fn knots(&self) -> Vec<f64> {
        let Spine::Smooth(polyline) = &*self.spine else { return Vec::new() };
        let stations = polyline.lengths.iter().map(|length| length * self.sense);
        let mut stations: Vec<f64> = stations.filter(|&at| self.from < at && at < self.to).collect();
        stations.sort_by(f64::total_cmp);
        stations
    }
}

/// An index of stretches by where they run.
pub(super) fn boxes_around<'a>(stretches: impl Iterator<Item = &'a Stretch>) -> Boxes {
    const STEPS: usize = 8;
    Boxes::new(stretches.map(|stretch| {
        let points = spaced([stretch.from, stretch.to], STEPS).map(|station| stretch.point(station));
        (points, if stretch.is_straight() { 0.0 } else { stretch.length() / (2 * STEPS) as f64 })
    }))
}

/// The same angle within half a turn of 0.
pub(super) fn wrapped(angle: f64) -> f64 {
    angle - TAU * ((angle + PI) / TAU).floor()
}
