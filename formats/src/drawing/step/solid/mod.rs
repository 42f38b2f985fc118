//! Recovers a round wire from the faces of a body.
//!
//! A face that keeps one distance from a curve is a wall, and gives a stretch of that curve (`wall`, `swept`).
//! The stretches of one radius are joined into a centreline (`walk`), which chamfers, tips and grooves
//! lengthen (`ends`). All of that may err: what makes it safe is that every face of the body must then lie
//! within the wire that was found (`check`).
//!
//! Tolerances are shares of the wire's radius, so the unit plays no part.

mod butt;
mod check;
mod circle;
mod curves;
mod ends;
mod faces;
mod joint;
mod spine;
mod swept;
mod walk;
mod wall;

use super::part21::Entity;
use super::units::Units;
use super::{Result, Vec3, rounded};
use crate::drawing::Curve;
use crate::{FormatError, Warning};
use faces::Face;
use wall::Wall;

/// How far an edge may be off the wall. Edges are approximations, and the section of a spring that was
/// swept from a profile in its axial plane is slightly oval.
const WALL_SLACK: f64 = 0.06;

/// How far apart two stretches of centreline may be and still meet.
const JOINT_SLACK: f64 = 0.03;

/// A length that counts as none.
const NEGLIGIBLE: f64 = 1e-3;

/// Walls whose radii differ by a smaller share belong to one wire.
const SAME_RADIUS: f64 = 0.025;

/// How many of a body's radii are tried, the one with the most wall first.
const MAX_ATTEMPTS: usize = 4;

/// The length, in diameters, below which a round body is a washer, a bush or a screw's head.
const MIN_SLENDERNESS: f64 = 3.0;

/// A round wire, in the coordinates of its body.
pub(super) struct Wire {
    pub curves: Vec<Curve>,
    pub diameter: f64,
    pub length: f64,
    pub ends: [Vec3; 2],
    pub is_ring: bool,
    pub warning: Option<Warning>,
}

/// Why a body gives no wire.
pub(super) struct Refusal {
    pub error: FormatError,
    /// Whether it may well be a wire that is damaged or beyond this reader.
    pub may_be_wire: bool,
}

pub(super) fn is_body(entity: &Entity) -> bool {
    is_surface_model(entity)
        || is_mesh(entity)
        || entity.has_kind(|kind| {
            kind.ends_with(b"_SOLID") || matches!(kind, b"MANIFOLD_SOLID_BREP" | b"BREP_WITH_VOIDS")
        })
}

pub(super) fn is_surface_model(entity: &Entity) -> bool {
    matches!(entity.kind(), "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL")
}

fn is_mesh(entity: &Entity) -> bool {
    entity.has_kind(|kind| matches!(kind, b"FACETED_BREP" | b"TESSELLATED_SOLID" | b"TESSELLATED_SHELL"))
        || entity.kind().contains("TRIANGULATED_")
}

pub(super) fn recover(body: &Entity, units: Units) -> Result<Wire, Refusal> {
    if is_mesh(body) {
        return Err(not_a_wire(body, "it is a mesh of flat facets"));
    }
    let faces = faces::read(body, units)?;
    let mut walls = Vec::new();
    for (index, face) in faces.iter().enumerate() {
        walls.extend(Wall::of(index, face, body.file)?);
    }
    // The outer wall of a tube is the one whose failure explains most.
    let mut telling: Option<(f64, Refusal)> = None;
    for (radius, walls) in by_radius(&mut walls).into_iter().take(MAX_ATTEMPTS) {
        let centreline = walk::centreline(walls, &faces, radius, body.file)?;
        match check::verify(&centreline, walls, &faces, body) {
            Ok(warning) => {
                let (length, ends) = (centreline.length(), centreline.ends());
                let curves = curves::of(&centreline, &faces);
                return Ok(Wire {
                    curves,
                    diameter: 2.0 * radius,
                    length,
                    ends,
                    is_ring: centreline.is_closed,
                    warning,
                });
            }
            Err(refusal) => {
                let size = radius * centreline.length();
                telling = telling.filter(|(largest, _)| *largest >= size).or(Some((size, refusal)));
            }
        }
    }
    Err(telling.map_or_else(|| without_walls(body, &faces), |(_, refusal)| refusal))
}

impl Wire {
    pub(super) fn is_slender(&self) -> bool {
        self.length >= MIN_SLENDERNESS * self.diameter
    }

    pub(super) fn has_touching_ends(&self) -> bool {
        !self.is_ring && (self.ends[1] - self.ends[0]).norm() < self.diameter
    }

    pub(super) fn too_stubby(&self) -> FormatError {
        let (length, diameter) = (rounded(self.length), rounded(self.diameter));
        why_not(&format!("it is {length} long and {diameter} thick, less than {MIN_SLENDERNESS} diameters"))
    }
}

/// A body that cannot be read could be anything.
impl From<FormatError> for Refusal {
    fn from(error: FormatError) -> Self {
        Self { error, may_be_wire: true }
    }
}

/// The walls in groups of one radius, the group with the largest area first.
fn by_radius(walls: &mut [Wall]) -> Vec<(f64, &[Wall])> {
    walls.sort_by(|a, b| b.radius.total_cmp(&a.radius));
    let area = |walls: &[Wall]| walls.iter().map(|wall| wall.radius * wall.covered_length()).sum::<f64>();
    let mut groups = Vec::new();
    let mut rest = &*walls;
    while let Some(widest) = rest.first() {
        let count = rest.partition_point(|wall| wall.radius >= widest.radius * (1.0 - SAME_RADIUS));
        let (group, others) = rest.split_at(count.max(1));
        // The file's own number beats a fitted one.
        let mean = area(group) / group.iter().map(Wall::covered_length).sum::<f64>();
        groups
            .push((group.iter().find(|wall| wall.is_radius_stated).map_or(mean, |wall| wall.radius), group));
        rest = others;
    }
    groups.sort_by(|a, b| area(b.1).total_cmp(&area(a.1)));
    groups
}

fn without_walls(body: &Entity, faces: &[Face]) -> Refusal {
    not_a_wire(body, &format!("none of its {} faces has a round section of constant size", faces.len()))
}

fn not_a_wire(body: &Entity, reason: &str) -> Refusal {
    Refusal { error: body.placed(why_not(reason)), may_be_wire: false }
}

fn why_not(reason: &str) -> FormatError {
    FormatError::new(
        format!("the body is not a round wire: {reason}"),
        "export a circle swept along the wire's path as an exact solid, or export that path alone",
    )
}
