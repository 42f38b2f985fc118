//! Settings files: a folder's `bendplan.toml` and a part's sidecar.

use crate::Unit;
use crate::material::LinearSpringback;

/// What one settings file says. Every key is optional.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SettingsFile {
    /// A built-in machine's name, or a path from the settings file's folder.
    pub machine: Option<String>,
    /// A built-in material's name, or a path from the settings file's folder.
    pub material: Option<String>,
    /// Spring-back that replaces the material's.
    pub springback: Option<LinearSpringback>,
    /// The wire's diameter in millimetres.
    pub diameter: Option<f64>,
    /// The unit of the part's coordinates.
    pub units: Option<Unit>,
    /// Millimetres by which the made part may differ from the drawing.
    pub tolerance: Option<f64>,
    /// How many orders to give.
    pub top: Option<usize>,
    /// Seconds of search for one part.
    pub time_limit: Option<f64>,
    /// Degrees above which a bend is split into joints.
    pub split_angle: Option<f64>,
}
