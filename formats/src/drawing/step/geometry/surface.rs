//! Surfaces, with what it takes to tell whether one is the wall of a wire or closes its end.

use super::curve::Curve;
use super::{Frame, SplineSurface, Trimmed, direction};
use crate::drawing::step::part21::Entity;
use crate::drawing::step::units::Units;
use crate::drawing::step::{Result, Vec3};

pub(in crate::drawing::step) enum Surface {
    Plane,
    /// About the frame's Z.
    Cylinder {
        frame: Frame,
        radius: f64,
    },
    /// About the frame's Z. A `major` below `minor` is a degenerate torus.
    Torus {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    Cone {
        apex: Vec3,
    },
    Sphere {
        centre: Vec3,
        radius: f64,
    },
    Spline(Box<SplineSurface>),
    /// Points of a profile that turns about the frame's Z.
    Revolved {
        frame: Frame,
        profile: Vec<Vec3>,
    },
    /// Points of a profile that moves along a unit vector.
    Extruded {
        direction: Vec3,
        profile: Vec<Vec3>,
    },
    /// At some distance from another.
    Offset(Box<Surface>),
    /// Of a type that is known only by its edges.
    Unknown,
}

impl Surface {
    pub fn read(entity: &Entity, units: Units) -> Result<Self> {
        let frame = || Frame::read(&entity.child(1)?);
        Ok(match entity.kind() {
            "PLANE" => Self::Plane,
            "CYLINDRICAL_SURFACE" => Self::Cylinder { frame: frame()?, radius: entity.size(2)? },
            // SolidWorks marks the inner part of a degenerate torus by a negative major radius.
            "TOROIDAL_SURFACE" => {
                Self::Torus { frame: frame()?, major: entity.number(2)?, minor: entity.size(3)? }
            }
            "DEGENERATE_TOROIDAL_SURFACE" => {
                let major = if entity.flag(4)? { entity.number(2)? } else { -entity.number(2)? };
                Self::Torus { frame: frame()?, major, minor: entity.size(3)? }
            }
            "CONICAL_SURFACE" => {
                let (frame, slope) = (frame()?, (entity.number(3)? * units.radians).tan());
                Self::Cone { apex: frame.origin - frame.z * (entity.number(2)? / slope) }
            }
            "SPHERICAL_SURFACE" => Self::Sphere { centre: frame()?.origin, radius: entity.size(2)? },
            "SURFACE_OF_REVOLUTION" => revolved(&entity.child(1)?, Frame::read(&entity.child(2)?)?, units)?,
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (curve, direction) = (entity.child(1)?, direction(entity.child(2)?.child(1)?)?);
                match Trimmed::read(&curve, units)? {
                    Some(profile) => Self::Extruded { direction, profile: profile.outline(&curve)? },
                    None => Self::Unknown,
                }
            }
            "RECTANGULAR_TRIMMED_SURFACE" | "CURVE_BOUNDED_SURFACE" => Self::read(&entity.child(1)?, units)?,
            "OFFSET_SURFACE" => Self::Offset(Box::new(Self::read(&entity.child(1)?, units)?)),
            _ => SplineSurface::read(entity)?.map_or(Self::Unknown, |spline| Self::Spline(Box::new(spline))),
        })
    }
}

fn revolved(curve: &Entity, frame: Frame, units: Units) -> Result<Surface> {
    let (Curve::Line { origin, step }, _) = Curve::read(curve)? else {
        let Some(profile) = Trimmed::read(curve, units)? else { return Ok(Surface::Unknown) };
        return Ok(Surface::Revolved { frame, profile: profile.outline(curve)? });
    };
    let start = frame.local(origin).xy();
    let outward = frame.local(frame.origin + step).xy();
    Ok(if outward.norm() <= 1e-7 * step.norm() {
        Surface::Cylinder { frame, radius: start.norm() }
    } else {
        Surface::Cone { apex: origin - step * (start.dot(&outward) / outward.norm_squared()) }
    })
}
