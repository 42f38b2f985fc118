//! Materials by name or by file.

use bendplan_formats::FormatError;
use bendplan_formats::material::{self, MaterialFile};

use super::Error;
use super::files::{Files, MAX_TOML_BYTES, remedy_for_missing};
use super::settings::Layer;

pub const DEFAULT: &str = "mild-steel";

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../materials/", $name, ".toml")))),*] };
}

const BUILT_IN: [(&str, &str); 7] =
    built_in!("mild-steel", "steel-1018", "stainless-302", "music-wire", "aluminium-6061", "copper", "brass");

/// The share by which two accounts of one wire's diameter may differ, as a drawing's and a micrometer's do.
const SAME_WIRE: f64 = 0.025;

/// Test bends say nothing about a wire of another size.
pub fn check_diameter(material: &MaterialFile, diameter: f64) -> Result<(), FormatError> {
    match material.validity.diameter {
        Some(tested) if (diameter - tested).abs() > SAME_WIRE * tested => Err(FormatError::new(
            format!(
                "the material {} holds for {tested} mm wire, and this wire is {diameter:.3} mm",
                material.name
            ),
            "check --diameter, name another --material, or calibrate this wire",
        )),
        _ => Ok(()),
    }
}

/// The material that `source` calls `name`.
pub fn load(name: &str, source: &Layer, files: &mut Files) -> Result<MaterialFile, Error> {
    let spelled = name.trim().to_lowercase().replace([' ', '_'], "-");
    if let Some((_, text)) = BUILT_IN.iter().find(|(known, _)| *known == spelled) {
        return material::read(text.as_bytes()).map_err(Error::of("bad-material", name));
    }
    let path = source.folder.join(name);
    let error = Error::of("bad-material", path.display());
    let bytes = files.read_if_present(&path, MAX_TOML_BYTES).map_err(&error)?.ok_or_else(|| {
        let known = BUILT_IN.map(|(name, _)| name);
        let problem = format!("the material `{name}` is neither built in nor a file");
        let remedy = format!("name a material file or one of {}", known.join(", "));
        let remedy = remedy_for_missing(&path, &known, &remedy);
        Error::of("bad-material", &source.name)(FormatError::new(problem, remedy))
    })?;
    material::read(&bytes).map_err(error)
}
