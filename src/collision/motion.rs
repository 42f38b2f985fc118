//! The paths that points of the wire take during a move, from time 0 to 1.
//!
//! Each is stated in a frame whose Z it leaves unchanged, and bounds its acceleration:
//! over a time `h`, a point strays at most `acceleration * h^2 / 8` from the line between its two ends.

use parry3d_f64::math::Vector;

#[derive(Debug, Clone, Copy)]
pub enum Motion {
    /// Along X by this much.
    Slide(f64),
    /// About Z by this many radians.
    Turn(f64),
    /// Wire beyond the arc, seen from the tool. Points are given as they lay before the stroke.
    Swing(Phase),
    /// The wire that becomes the arc, seen from the tool.
    Wrap(Phase),
    /// Wire on the feeder side, seen from the arm.
    Recede(Phase),
}

/// Half of a stroke, in radians. The arc starts at the origin and curves towards +Y.
#[derive(Debug, Clone, Copy)]
pub struct Phase {
    pub from: f64,
    pub to: f64,
    /// The arc's length once it is whole.
    pub length: f64,
    /// The radius under full load.
    pub loaded_radius: f64,
}

impl Phase {
    /// The arc grows at the loaded radius from no angle at all, and then relaxes at a fixed length.
    fn angle_and_radius(&self, time: f64) -> (f64, f64) {
        let angle = self.from + time * (self.to - self.from);
        (angle, if self.from == 0.0 { self.loaded_radius } else { self.length / angle })
    }

    pub fn least_radius(&self) -> f64 {
        self.length / self.from.max(self.to)
    }
}

impl Motion {
    pub const STILL: Self = Self::Slide(0.0);

    pub fn place(&self, ends: [Vector; 2], time: f64) -> [Vector; 2] {
        match self {
            Self::Slide(distance) => both(ends, |end| end + time * distance * Vector::X),
            Self::Turn(angle) => both(ends, turn(time * angle)),
            Self::Swing(phase) => {
                let (angle, radius) = phase.angle_and_radius(time);
                both(ends, unwind(angle, radius))
            }
            Self::Wrap(phase) => {
                let (angle, radius) = phase.angle_and_radius(time);
                both(ends, |end| unwind(angle.min(end.x / radius), radius)(end))
            }
            Self::Recede(phase) => {
                let (angle, radius) = phase.angle_and_radius(time);
                let (back, centre) = (turn(-angle), radius * Vector::Y);
                both(ends, |end| back(end - centre) + centre)
            }
        }
    }

    /// A bound on the acceleration of any point within `lever` of the Z axis.
    pub fn acceleration(&self, lever: f64) -> f64 {
        match self {
            Self::Slide(_) => 0.0,
            Self::Turn(angle) => lever * angle * angle,
            // On an involute it is |(x - r phi, y + r)|. Relaxing adds a third of the arc's length to the lever.
            Self::Swing(phase) | Self::Wrap(phase) | Self::Recede(phase) => {
                (lever + 4.0 / 3.0 * phase.length + phase.loaded_radius) * (phase.to - phase.from).powi(2)
            }
        }
    }
}

/// `array::map` is not inlined here, and this is the innermost loop.
#[inline(always)]
fn both([a, b]: [Vector; 2], place: impl Fn(Vector) -> Vector) -> [Vector; 2] {
    [place(a), place(b)]
}

fn turn(angle: f64) -> impl Fn(Vector) -> Vector {
    let (sin, cos) = if angle == 0.0 { (0.0, 1.0) } else { angle.sin_cos() };
    move |p| Vector::new(cos * p.x - sin * p.y, sin * p.x + cos * p.y, p.z)
}

/// Carries a point along as the wire before it is wound through `angle` on `radius`.
fn unwind(angle: f64, radius: f64) -> impl Fn(Vector) -> Vector {
    let (forward, centre) = (turn(angle), radius * Vector::Y);
    move |p| forward(p - centre - radius * angle * Vector::X) + centre
}
