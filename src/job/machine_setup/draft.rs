//! Guesses a body from each mesh in a folder.

use std::fs;
use std::path::Path;

use bendplan_formats::{FormatError, Unit, stl};

use super::bounds::Bounds;
use super::mesh_files::mesh_files;
use super::names::Kind;
use super::units::{self, Evidence};
use crate::job::Error;
use crate::job::files::{Files, file_name};
use crate::job::machines::is_built_in;
use crate::wire::Vec3;

/// All that a folder of meshes tells of its machine.
pub struct Draft {
    pub name: String,
    /// At least one.
    pub bodies: Vec<GuessedBody>,
    /// Each mesh that cannot be used, and why.
    pub left_out: Vec<(String, FormatError)>,
}

pub struct GuessedBody {
    pub name: String,
    /// The value of `stl`.
    pub path: String,
    pub mount: &'static str,
    /// The word of its name that suggests the mount.
    pub hint: Option<&'static str>,
    pub units: Unit,
    /// The other units that would give it a usual size.
    pub other_units: Vec<Unit>,
    /// In the file's own numbers.
    pub(super) bounds: Bounds,
}

impl Draft {
    pub fn of_folder(folder: &Path) -> Result<Self, Error> {
        let error = Error::of("bad-machine", folder.display());
        let paths = mesh_files(folder).map_err(|cause| {
            error(FormatError::new(
                format!("the folder cannot be read ({cause})"),
                "name the folder that holds the STL files",
            ))
        })?;
        let (mut bodies, mut left_out) = (Vec::new(), Vec::new());
        for path in paths {
            match guess(folder, &path, &bodies) {
                Ok(body) => bodies.push(body),
                Err(fault) => left_out.push((path.display().to_string(), fault)),
            }
        }
        if bodies.is_empty() {
            return Err(error(nothing_to_use(&left_out)));
        }
        let evidence: Vec<Evidence> = (bodies.iter())
            .map(|body| Evidence::new(body.bounds.size(), &body.name, body.is_on_tool()))
            .collect();
        for ((body, units), evidence) in bodies.iter_mut().zip(units::propose(&evidence)).zip(&evidence) {
            body.units = units;
            body.other_units =
                evidence.plausible_units().into_iter().filter(|&other| other != units).collect();
        }
        Ok(Self { name: machine_name(folder), bodies, left_out })
    }
}

impl GuessedBody {
    /// In millimetres.
    pub fn size(&self) -> Vec3 {
        self.bounds.size() * self.units.millimetres()
    }

    pub(super) fn is_on_tool(&self) -> bool {
        matches!(self.mount, "tool" | "arm")
    }
}

/// All but its unit, which depends on the other meshes.
fn guess(folder: &Path, path: &Path, earlier: &[GuessedBody]) -> Result<GuessedBody, FormatError> {
    let written = written_path(path).ok_or_else(|| {
        FormatError::new(
            "its name has a backslash, a control character or bytes that are not UTF-8",
            "rename it",
        )
    })?;
    let triangles = stl::read(&Files::default().read(&folder.join(path), stl::MAX_BYTES)?)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let stem = Some(stem.trim()).filter(|stem| !stem.is_empty()).unwrap_or("body");
    let mut names = [stem.to_owned()].into_iter().chain((2..).map(|number| format!("{stem} {number}")));
    let group = Kind::of_group(stem);
    let (mount, hint) = match group {
        Some((Kind::Pin, word)) => ("arm", Some(word)),
        Some((Kind::Former, word)) => ("tool", Some(word)),
        Some((Kind::Turret, word)) => ("turret", Some(word)),
        Some((Kind::Head, word)) => ("head", Some(word)),
        other => ("frame", other.map(|(_, word)| word)),
    };
    Ok(GuessedBody {
        name: names.find(|name| earlier.iter().all(|body| body.name != *name)).unwrap_or_default(),
        path: written,
        mount,
        hint,
        units: Unit::Millimetre,
        other_units: Vec::new(),
        bounds: Bounds::of(triangles.into_iter().flatten().map(Vec3::from)),
    })
}

/// The path as the machine file's reader will find it again, if there is such a form.
fn written_path(path: &Path) -> Option<String> {
    let steps: Option<Vec<&str>> = path.iter().map(|step| step.to_str()).collect();
    let joined =
        Some(steps?.join("/")).filter(|path| !path.contains(|c: char| c == '\\' || c.is_control()))?;
    // The reader trims a value.
    Some(if joined.starts_with(char::is_whitespace) { format!("./{joined}") } else { joined })
}

fn nothing_to_use(left_out: &[(String, FormatError)]) -> FormatError {
    if left_out.is_empty() {
        return FormatError::new(
            "the folder holds no STL file",
            "export each part of the machine into it as STL",
        );
    }
    let faults: Vec<String> =
        left_out.iter().map(|(path, fault)| format!("{path}: {}", fault.problem)).collect();
    FormatError::new(format!("no STL file can be used ({})", faults.join("; ")), &left_out[0].1.remedy)
}

fn machine_name(folder: &Path) -> String {
    let name = file_name(&fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned()));
    match name.replace(char::is_control, " ").trim() {
        "" => "my bender".to_owned(),
        // A sequence XML that gives a built-in machine's name is verified on that machine.
        name if is_built_in(name) => format!("my {name}"),
        name => name.to_owned(),
    }
}
