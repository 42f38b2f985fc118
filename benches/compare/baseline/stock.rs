//! The part's D-H chain as bends along a straight wire.

use bendplan_formats::sequence::{End, Joint, Part};
use parry3d_f64::glamx::{DAffine3, DVec3};

/// Planes closer than this, in degrees, are one plane.
const SAME_PLANE: f64 = 1e-3;

/// One way to put the part in the machine.
pub struct Stock {
    pub tip: End,
    pub length: f64,
    /// From the feeder to the tip.
    pub bends: Vec<Bend>,
}

/// Grouped joints are one bend. Angles are in degrees.
#[derive(Clone, Copy)]
pub struct Bend {
    /// As the part file counts.
    pub number: usize,
    /// From the tip to its feeder-side tangent point.
    pub start: f64,
    /// The roll at which the head sees `angle` with its own sign.
    pub plane: f64,
    pub angle: f64,
    pub executed: f64,
    pub radius: f64,
}

/// Bit `i` is set if `bends[i]` is made.
pub type Made = u64;

impl Stock {
    /// From each end, and each way up.
    pub fn every_way_in(part: &Part) -> [Self; 4] {
        [(End::First, 0.0), (End::Last, 0.0), (End::First, 180.0), (End::Last, 180.0)]
            .map(|(tip, first_plane)| Self::new(part, tip, first_plane))
    }

    fn new(part: &Part, tip: End, first_plane: f64) -> Self {
        let (mut bends, length) = bends_in_file_order(part);
        assert!((1..Made::BITS as usize).contains(&bends.len()), "the bends fit in a set");
        for bend in &mut bends {
            match tip {
                End::First => (bend.start, bend.plane) = (bend.start + bend.arc_length(), -bend.plane),
                End::Last => bend.start = length - bend.start,
            }
        }
        bends.sort_by(|a, b| b.start.total_cmp(&a.start));
        let turn = first_plane - bends[bends.len() - 1].plane;
        bends.iter_mut().for_each(|bend| bend.plane += turn);
        Self { tip, length, bends }
    }

    pub fn finished(&self) -> Made {
        (1 << self.bends.len()) - 1
    }

    /// With their indices, from the feeder to the tip.
    pub fn made(&self, made: Made) -> impl Iterator<Item = (usize, &Bend)> {
        self.bends.iter().enumerate().filter(move |(index, _)| made >> index & 1 == 1)
    }
}

impl Bend {
    pub fn arc_length(&self) -> f64 {
        self.radius * self.angle.abs().to_radians()
    }

    pub fn shares_plane_with(&self, other: &Self) -> bool {
        (self.plane - other.plane).abs() < SAME_PLANE
    }

    /// From the frame at the arc's tip-side end to the one at its start. X points toward the tip in both.
    pub fn start_from_end(&self) -> DAffine3 {
        let (sine, cosine) = self.angle.abs().to_radians().sin_cos();
        let chord = self.radius * DVec3::new(sine, self.angle.signum() * (1.0 - cosine), 0.0);
        let plane = DAffine3::from_rotation_x(self.plane.to_radians());
        let arc = DAffine3::from_translation(chord) * DAffine3::from_rotation_z(self.angle.to_radians());
        plane * arc * plane.inverse()
    }
}

/// The bends, with `start` as the distance from the file's first point to the arc, and the developed length.
fn bends_in_file_order(part: &Part) -> (Vec<Bend>, f64) {
    let setback = |joint: &Joint| joint.radius * (joint.theta.abs().to_radians() / 2.0).tan();
    let (mut bends, mut corner, mut plane) = (Vec::new(), part.lead, 0.0);
    for group in part.joints.chunk_by(|a, b| a.bend == b.bend) {
        bends.push(Bend {
            number: group[0].bend,
            start: corner - setback(&group[0]),
            plane,
            angle: group.iter().map(|joint| joint.theta).sum(),
            executed: group.iter().map(|joint| joint.executed).sum(),
            radius: group[0].radius,
        });
        for joint in group {
            corner += joint.radius * joint.theta.abs().to_radians() - 2.0 * setback(joint) + joint.a;
            plane += joint.alpha;
        }
    }
    (bends, corner)
}
