//! IGES wireframes, after version 5.3 of the standard. Levels serve as layers.

mod curves;
mod file;
mod parameters;
mod walk;

use super::collector::Collector;
use super::{Drawing, ReadOptions, decode_text};
use crate::FormatError;
use file::File;
use parameters::Parameters;

const EXPORT_AGAIN: &str = "export the centreline again as IGES";

/// The unit flag, the unit's names, and its size in millimetres.
const UNITS: [(f64, &[&str], f64); 10] = [
    (1.0, &["IN", "INCH"], 25.4),
    (2.0, &["MM"], 1.0),
    (4.0, &["FT"], 304.8),
    (5.0, &["MI"], 1_609_344.0),
    (6.0, &["M"], 1000.0),
    (7.0, &["KM"], 1e6),
    (8.0, &["MIL"], 25.4e-3),
    (9.0, &["UM"], 1e-3),
    (10.0, &["CM"], 10.0),
    (11.0, &["UIN"], 25.4e-6),
];

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing, FormatError> {
    let text = decode_text(bytes)?;
    let file = File::parse(&text)?;
    let mut collector = Collector::new(options);
    walk::collect(&file, &mut collector)?;
    if let Some(surface) = file.entities.iter().find(|entity| walk::is_surface(entity)) {
        if collector.is_empty() && options.layer.is_none() {
            return Err(surface.error(
                "the file holds surfaces or solids and no visible centreline, and IGES is read only as a wireframe",
                "export the solid as STEP, or the centreline alone as IGES",
            ));
        }
        let text = format!(
            "only the curves are read, and not surfaces such as {}: export STEP if those are the wire",
            surface.place()
        );
        collector.warn("ignored-surfaces", text);
    }
    let unit = millimetres_per_unit(&file.global, &mut collector)?;
    let no_curves =
        FormatError::new("the file has no curve", "export it again with curves and sketches included");
    collector.finish(unit, no_curves)
}

fn millimetres_per_unit(global: &Parameters, collector: &mut Collector) -> Result<Option<f64>, FormatError> {
    let (scale, flag, name) =
        (global.real_or(12, 1.0)?, global.real_or(13, 0.0)?, global.text(14).to_uppercase());
    let flagged = UNITS.iter().find(|unit| unit.0 == flag);
    let named = UNITS.iter().find(|unit| unit.1.contains(&name.as_str()));
    let Some(&(_, names, millimetres)) = flagged.or(named) else { return Ok(None) };
    if named.is_some_and(|unit| unit.1 != names) {
        let text = format!(
            "the file gives its unit as both {0} and {name}, and {0} is assumed: set --units",
            names[0]
        );
        collector.warn("assumed-units", text);
    }
    if scale == 1.0 || scale == 0.0 {
        return Ok(Some(millimetres));
    }
    if !(1e-9..1e9).contains(&scale) {
        let problem = format!("{scale:e} is not a model scale");
        return Err(FormatError::new(problem, "export the part at a scale of 1").at("the global section"));
    }
    // The standard is clear, but not every CAD system follows it.
    let text = format!(
        "the file's model scale is {scale}, so lengths are divided by that: set --units if they should not be"
    );
    collector.warn("assumed-units", text);
    Ok(Some(millimetres / scale))
}
