//! From what a file draws to a wire: chain, fit, open, measure.

use bendplan_formats::drawing::Geometry;
use bendplan_formats::{FormatError, Warning};

use super::corners::{self, Corner};
use super::fit::{self, Accuracy};
use super::opening::{self, Ring};
use super::tangency::absorb_kinks;
use super::{Vec3, Wire, chain, describe};

#[cfg(test)]
mod tests;

/// How far the made part may be from the drawing, in millimetres, unless the user says.
pub const DEFAULT_TOLERANCE: f64 = 0.25;

/// The choices in turning a file's geometry into a wire.
#[derive(Debug, Clone)]
pub struct TraceOptions {
    /// The file's unit in millimetres.
    pub scale: f64,
    /// The part's tolerance in millimetres. Fitting uses a share of it.
    pub tolerance: f64,
    /// Where to open a closed curve, in the file's unit.
    pub open_at: Option<[f64; 3]>,
    /// Which of several wires to take: its number from 1.
    pub select: Option<String>,
}

/// A wire, and what it took to get it.
#[derive(Debug, Clone)]
pub struct Traced {
    pub wire: Wire,
    /// The greatest distance of the file's points from the wire.
    pub fit_deviation: f64,
    /// For a closed curve that the user has not opened: other values for `open_at`, the best first.
    pub other_openings: Vec<[f64; 3]>,
    pub warnings: Vec<Warning>,
}

impl Default for TraceOptions {
    fn default() -> Self {
        Self { scale: 1.0, tolerance: DEFAULT_TOLERANCE, open_at: None, select: None }
    }
}

impl Wire {
    /// The one wire that `geometry` draws.
    pub fn from_geometry(geometry: &Geometry, options: &TraceOptions) -> Result<Traced, FormatError> {
        let mut warnings = Vec::new();
        let (mut path, is_closed) = match geometry {
            Geometry::Corners(listed) => {
                (listed.iter().map(|c| Corner::scaled(c, options.scale)).collect(), false)
            }
            Geometry::Curves(curves) => chain::path_of(curves, options, &mut warnings)?,
        };
        let accuracy = Accuracy::new(&path, options.scale, options.tolerance);
        if is_closed {
            let (leg, share) = fit::seam(&path, accuracy);
            path = opening::restarted(path, leg, share);
        }
        let fitted = fit::fit(&path, accuracy);
        warnings.extend(fitted.warning());
        let (mut path, mut absorbed) = absorb_kinks(fitted.corners, accuracy.tolerance);
        let mut other_openings = Vec::new();
        if is_closed {
            let ring = Ring::new(corners::tidied(path)?);
            let mut openings = match options.open_at {
                Some(point) => vec![Vec3::from(point) * options.scale],
                None => ring.openings(),
            }
            .into_iter();
            let at_seam;
            (path, at_seam) =
                absorb_kinks(ring.open_near(openings.next().unwrap_or_default()), accuracy.tolerance);
            absorbed = absorbed.max(at_seam);
            other_openings = openings.map(|point| (point / options.scale).into()).collect();
            warnings.extend(path.first().map(|end| opened(end.point / options.scale, options)));
        }
        let wire = corners::wire_through(path)?;
        Ok(Traced { wire, fit_deviation: fitted.deviation + absorbed, other_openings, warnings })
    }
}

fn opened(point: Vec3, options: &TraceOptions) -> Warning {
    let advice = if options.open_at.is_none() { ": set --open-at to choose the place" } else { "" };
    Warning::new(
        "opened",
        format!("the curve is closed, so the wire's ends meet at {}{advice}", describe(point)),
    )
}
