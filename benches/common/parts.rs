//! Part files: the committed ones, and seeded ones.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use nalgebra::{Rotation3, Vector3};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

/// A corner and the leg after it, in degrees and millimetres.
pub struct Corner {
    /// About the leg before it.
    pub twist: f64,
    pub angle: f64,
    pub leg: f64,
}

/// The ranges that a seeded part is drawn from.
pub struct Family {
    pub name: &'static str,
    pub angles: Range<f64>,
    /// The share of legs that are long enough to swing into the machine.
    pub long_legs: f64,
    /// The share of bends that leave the plane of the one before.
    pub twists: f64,
}

/// Brackets and hooks. Most have a program.
pub const ORDINARY: Family = Family { name: "ordinary", angles: 30.0..100.0, long_legs: 0.1, twists: 0.2 };

const SHORT_LEG: Range<f64> = 22.0..60.0;
const LONG_LEG: Range<f64> = 150.0..300.0;

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("fixtures/parts/{name}.json"))
}

impl Family {
    /// The same arguments give the same part everywhere.
    pub fn write(&self, folder: &Path, bends: usize, seed: u64) -> PathBuf {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(bends as u64);
        let lead = self.leg(&mut random);
        let corners = (0..bends).map(|_| Corner {
            twist: if random.random_bool(self.twists) { random.random_range(20.0..160.0) } else { 0.0 },
            angle: random.random_range(self.angles.clone()) * if random.random() { 1.0 } else { -1.0 },
            leg: self.leg(&mut random),
        });
        write(folder, &format!("{}-{bends}-{seed}", self.name), lead, corners)
    }

    fn leg(&self, random: &mut ChaCha8Rng) -> f64 {
        let lengths = if random.random_bool(self.long_legs) { LONG_LEG } else { SHORT_LEG };
        random.random_range(lengths)
    }
}

/// Writes a part in the wire of the committed ones.
pub fn write(folder: &Path, name: &str, lead: f64, corners: impl Iterator<Item = Corner>) -> PathBuf {
    let (mut frame, mut at) = (Rotation3::identity(), Vector3::x() * lead);
    let mut points: Vec<[f64; 3]> = vec![[0.0; 3], at.into()];
    for Corner { twist, angle, leg } in corners {
        frame *= Rotation3::from_axis_angle(&Vector3::x_axis(), twist.to_radians());
        frame *= Rotation3::from_axis_angle(&Vector3::z_axis(), angle.to_radians());
        at += frame * Vector3::x() * leg;
        points.push(at.into());
    }
    let springback = json!({ "factor": 1.03, "offset": 0.5 });
    let part = json!({ "diameter": 2.0, "springback": springback, "radius": 3.0, "points": points });
    let path = folder.join(format!("{name}.json"));
    fs::write(&path, part.to_string()).expect("the scratch folder is writable");
    path
}
