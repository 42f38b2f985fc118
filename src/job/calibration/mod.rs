//! Test bends, and the material that their angles give.

mod fit;
mod program;
mod setup;
mod smoother;
#[cfg(test)]
mod tests;

use std::path::Path;

use bendplan_formats::material::{self, MaterialFile, Validity};
use bendplan_formats::{FormatError, Warning, calibration};

pub use self::fit::Fit;
pub use self::program::{TestBends, Wishes};
use self::setup::Setup;
use super::files::{Files, file_name};
use super::{Error, Planner};

/// Millimetres. Any wire up to 10 mm falls below it when it is typed in inches.
const FINEST_LIKELY: f64 = 0.4;

/// A fit, with the wire and the former that it holds for.
pub struct Calibration {
    pub fit: Fit,
    pub diameter: f64,
    pub former: f64,
    /// The table's name, without its folders.
    table: String,
}

impl Planner {
    /// Fits the table at `path`. What it says of the wire and the former goes before any default.
    pub(crate) fn calibrate(&self, path: &Path, former: Option<f64>) -> Result<Calibration, Error> {
        let (flags, error) = (&self.flags.values, Error::of("bad-measurements", path.display()));
        let bytes = Files::default().read(path, calibration::MAX_BYTES).map_err(&error)?;
        let sheet = calibration::read(&bytes, flags.reading.select.as_deref()).map_err(&error)?;
        let mut fit = fit::fit(&sheet.readings).map_err(&error)?;
        let diameter = agreed("diameter", sheet.diameter, flags.diameter).map_err(&error)?;
        let former = agreed("former", sheet.former, former).map_err(&error)?;
        let mut setup = Setup::new(self)?;
        let diameter = diameter.unwrap_or_else(|| setup.diameter());
        let former = former.map_or_else(|| setup.tooling(None, None).map(|(_, former)| former), Ok)?;
        if diameter < FINEST_LIKELY {
            let text = format!(
                "a diameter of {diameter} is read as millimetres: if it is inches, convert it and the former"
            );
            setup.warnings.push(Warning::new("implausible-size", text));
        }
        fit.warnings = [setup.warnings, sheet.warnings, fit.warnings].concat();
        Ok(Calibration { fit, diameter, former, table: file_name(path) })
    }
}

impl Calibration {
    /// The text of its material file, which is known to read back.
    pub fn material_file(&self, name: &str) -> Result<String, Error> {
        let Fit { springback, angles, points, rms, .. } = &self.fit;
        let is_line = matches!(springback, material::Springback::Linear(_));
        let validity = Validity {
            diameter: Some(self.diameter),
            former: Some(self.former),
            angles: is_line.then_some(*angles),
        };
        let used = points.iter().filter(|point| !point.is_outlier).count();
        let origin = format!(
            "Fitted to {used} of the {} readings in {}, which scatter about it by {rms:.2} degrees.",
            points.len(),
            self.table
        );
        let text = material::write(
            &MaterialFile { name: name.to_owned(), springback: springback.clone(), validity },
            &origin,
        );
        material::read(text.as_bytes()).map_err(|fault| {
            Error::of("bad-measurements", &self.table)(FormatError { place: None, ..fault })
        })?;
        Ok(text)
    }
}

fn agreed(key: &str, in_table: Option<f64>, flag: Option<f64>) -> Result<Option<f64>, FormatError> {
    match (in_table, flag) {
        (Some(stated), Some(given)) if (stated - given).abs() > 0.005 => Err(FormatError::new(
            format!("its `{key}` is {stated} mm, and --{key} is {given}"),
            "leave out the flag, or correct the table",
        )),
        _ => Ok(in_table.or(flag)),
    }
}
