//! The sheet of test bends: written blank, and read back with the angles that someone measured.

use crate::material::Measurement;
use crate::toml_file::shown;
use crate::{FormatError, Warning};

/// The most readings in one table.
pub const MAX_READINGS: usize = 400;

/// The size of the largest table that is read.
pub const MAX_BYTES: u64 = 4 << 20;

/// A filled-in sheet.
#[derive(Debug, Clone, PartialEq)]
pub struct Sheet {
    /// At least one, in the file's order.
    pub readings: Vec<Reading>,
    /// The wire's diameter in millimetres, if the table gives it.
    pub diameter: Option<f64>,
    /// The former's radius in millimetres, if the table gives it.
    pub former: Option<f64>,
    /// What was passed over.
    pub warnings: Vec<Warning>,
}

/// One measured angle.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reading {
    /// Its line in the file, or its row in the workbook, from 1.
    pub line: usize,
    /// Magnitudes.
    pub bend: Measurement,
}

/// Reads delimited text or an XLSX workbook, of which `select` may name a sheet.
pub fn read(bytes: &[u8], select: Option<&str>) -> Result<Sheet, FormatError> {
    crate::drawing::read_test_bends(bytes, select)
}

/// The CSV to fill in, given the arm angles of each strip from its tip.
///
/// Every row repeats the wire and the former, so that they outlast sorting, copying and any spreadsheet.
pub fn blank_sheet(strips: &[&[f64]], diameter: f64, former: f64) -> String {
    let mut text = "# Under `measured` write the degrees that the wire turns through. Straight wire is 0.\n\
                    # If your gauge reads 180 on straight wire then rename that column `included`.\n\
                    strip,bend,diameter,former,executed,measured\n"
        .to_owned();
    let (diameter, former) = (shown(diameter), shown(former));
    for (strip, angles) in (1..).zip(strips) {
        for (bend, &executed) in (1..).zip(*angles) {
            text += &format!("{strip},{bend},{diameter},{former},{},\n", shown(executed));
        }
    }
    text
}
