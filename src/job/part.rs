//! A part file with its settings: everything about the wire that needs no machine.

use std::path::Path;

use bendplan_formats::material::{MaterialFile, Springback, Validity};
use bendplan_formats::{Warning, drawing};

use super::files::{Files, file_name};
use super::settings::{Layer, Layers};
use super::{Error, materials};
use crate::wire::{DEFAULT_SPLIT_ANGLE, DEFAULT_TOLERANCE, TraceOptions, Wire};

pub const DEFAULT_DIAMETER: f64 = 2.0;

/// Developed lengths, in millimetres, outside which the unit is more likely wrong than the part.
const PLAUSIBLE_LENGTH: std::ops::Range<f64> = 10.0..20_000.0;

#[derive(Clone)]
pub struct Part {
    pub name: Option<String>,
    pub wire: Wire,
    /// How far the file's points lie from the straights and arcs that were fitted to them.
    pub fit_deviation: f64,
    /// Other values for `open_at`, the best first, if the curve is closed and the user chose none.
    pub other_openings: Vec<[f64; 3]>,
    pub diameter: f64,
    /// The material's name, unless only a spring-back was given.
    pub material: Option<String>,
    pub springback: Springback,
    pub validity: Validity,
    pub split_angle: f64,
    pub settings: Layers,
    pub warnings: Vec<Warning>,
}

impl Part {
    /// Reads `bytes` as the part at `path`, with the settings of its folders up to `top_folder`.
    pub(super) fn load(
        path: &Path,
        bytes: &[u8],
        flags: &Layer,
        top_folder: &Path,
        files: &mut Files,
    ) -> Result<Self, Error> {
        let around = Layers::around(flags, path, top_folder, files)?;
        let name = file_name(path);
        let error = Error::of("bad-part", &name);
        let reading = Layers::reading(&around);
        let drawing = drawing::read_with(&name, bytes, &reading).map_err(&error)?;
        let settings = Layers::with_part(around, path, &drawing);
        let mut warnings = drawing.warnings;
        if settings.first(|layer| layer.scale) != drawing.millimetres_per_unit {
            // The user has named the unit, so what the reader assumed about it no longer holds.
            warnings.retain(|warning| warning.code != "assumed-units");
        }
        let mut assume = |code, text: &str| warnings.push(Warning::new(code, text));

        let scale = settings.first(|layer| layer.scale).unwrap_or_else(|| {
            assume("assumed-units", "the file states no unit, so millimetres are assumed: set --units");
            1.0
        });
        let options = TraceOptions {
            scale,
            tolerance: settings.first(|layer| layer.values.tolerance).unwrap_or(DEFAULT_TOLERANCE),
            open_at: settings.first(|layer| layer.values.open_at),
            select: reading.select,
        };
        let traced = Wire::from_geometry(&drawing.geometry, &options).map_err(&error)?;
        let (wire, fit_deviation) = (traced.wire, traced.fit_deviation);
        if !PLAUSIBLE_LENGTH.contains(&wire.length()) {
            assume("implausible-size", &format!("the wire is {:.3} mm long: check --units", wire.length()));
        }
        let source = settings.springback_source().unwrap_or(flags);
        let material_name = source.values.material.as_deref().unwrap_or(materials::DEFAULT);
        let material = match source.values.springback {
            Some(line) => MaterialFile {
                name: material_name.to_owned(),
                springback: Springback::Linear(line),
                validity: Validity::default(),
            },
            None => materials::load(material_name, source, files)?,
        };
        let diameter = settings.first(|layer| layer.values.diameter).or(material.validity.diameter);
        let diameter = diameter.unwrap_or_else(|| {
            assume(
                "assumed-diameter",
                &format!("a wire diameter of {DEFAULT_DIAMETER} mm is assumed: set --diameter"),
            );
            DEFAULT_DIAMETER
        });
        if settings.springback_source().is_none() {
            assume("assumed-material", &format!("{} is assumed: set --material", materials::DEFAULT));
        }
        materials::check_diameter(&material, diameter).map_err(Error::of("bad-material", &name))?;
        let MaterialFile { name: material, springback, validity } = material;
        let material =
            (source.values.springback.is_none() || source.values.material.is_some()).then_some(material);
        let split_angle = settings.first(|layer| layer.values.split_angle).unwrap_or(DEFAULT_SPLIT_ANGLE);
        warnings.extend(traced.warnings);
        Ok(Self {
            name: drawing.name,
            wire,
            fit_deviation,
            other_openings: traced.other_openings,
            diameter,
            material,
            springback,
            validity,
            split_angle,
            settings,
            warnings,
        })
    }
}
