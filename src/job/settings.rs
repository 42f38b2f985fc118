//! Settings, and the order in which their sources take precedence.

use std::path::{Path, PathBuf};

use bendplan_formats::constraints::Constraints;
use bendplan_formats::drawing::{Drawing, ReadOptions};
use bendplan_formats::settings::{self, SettingsFile};
use bendplan_formats::{FormatError, Unit};

use super::Error;
use super::files::{Files, MAX_TOML_BYTES, file_name, folder_of};

const FOLDER_SETTINGS: &str = "bendplan.toml";

/// What the command line's flags set. Each takes precedence over settings files and the part file.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// A built-in machine's name, or the path of a machine file.
    pub machine: Option<String>,
    /// A built-in material's name, or the path of a material file.
    pub material: Option<String>,
    /// The wire's diameter in millimetres.
    pub diameter: Option<f64>,
    /// The unit of the part's coordinates: `mm`, `cm`, `m` or `in`.
    pub units: Option<String>,
    /// Millimetres by which a former's radius may take the part from the drawing.
    pub tolerance: Option<f64>,
    /// How many distinct orders to give.
    pub top: Option<usize>,
    /// Seconds of search for one part.
    pub time_limit: Option<f64>,
    /// Degrees above which a bend is split into joints.
    pub split_angle: Option<f64>,
    /// The only layer of a drawing to read.
    pub layer: Option<String>,
    /// Which of a file's wires to take: its name, or its number from 1.
    pub select: Option<String>,
    /// Whether positive rotation in an LRA table is left-handed about the wire.
    pub left_handed: Option<bool>,
    /// Where to open a closed curve, in the part file's coordinates.
    pub open_at: Option<[f64; 3]>,
}

/// One source of settings.
#[derive(Debug, Clone)]
pub struct Layer {
    pub values: SettingsFile,
    /// The unit of the part's coordinates, in millimetres.
    pub scale: Option<f64>,
    /// What messages call it.
    pub name: String,
    /// Where its relative paths start.
    pub folder: PathBuf,
    /// The flags, below a client's settings.
    pub weaker: Option<Box<Self>>,
}

/// The sources for one part, the strongest first.
#[derive(Debug, Clone)]
pub struct Layers(Vec<Layer>);

impl Layer {
    pub fn from_flags(flags: Settings, constraints: Constraints) -> Result<Self, Error> {
        const NAME: &str = "options";
        let error = Error::of("bad-settings", NAME);
        let units = flags.units.as_deref().map(str::parse::<Unit>).transpose();
        let values = SettingsFile {
            machine: flags.machine,
            material: flags.material,
            diameter: flags.diameter,
            units: units.map_err(|problem| error(FormatError::new(problem, "correct --units")))?,
            tolerance: flags.tolerance,
            top: flags.top,
            time_limit: flags.time_limit,
            split_angle: flags.split_angle,
            open_at: flags.open_at,
            reading: ReadOptions { layer: flags.layer, select: flags.select, left_handed: flags.left_handed },
            constraints,
            springback: None,
        };
        values.validate().map_err(error)?;
        Ok(Self::new(values, NAME.to_owned(), Path::new("")))
    }

    /// The same, with a closed curve opened at `point`.
    pub fn opened_at(&self, point: [f64; 3]) -> Self {
        Self { values: SettingsFile { open_at: Some(point), ..self.values.clone() }, ..self.clone() }
    }

    /// The same, with only the order search's moves.
    pub fn without_recovery(mut self) -> Self {
        (self.values.constraints.recovery, self.values.constraints.trim) = (Some(false), Some(0.0));
        self
    }

    pub fn new(values: SettingsFile, name: String, folder: &Path) -> Self {
        Self {
            scale: values.units.map(Unit::millimetres),
            values,
            name,
            folder: folder.to_owned(),
            weaker: None,
        }
    }

    fn from_file(path: &Path, files: &mut Files) -> Result<Option<Self>, Error> {
        let error = Error::of("bad-settings", path.display());
        let Some(bytes) = files.read_if_present(path, MAX_TOML_BYTES).map_err(&error)? else {
            return Ok(None);
        };
        let values = settings::read(&bytes).map_err(&error)?;
        Ok(Some(Self::new(values, path.display().to_string(), folder_of(path))))
    }
}

impl Layers {
    /// The flags, the sidecar, and the settings of the part's folder and of those above it as far as `top_folder`.
    /// The part file's own come between the last two: see `with_part`.
    pub fn around(
        flags: &Layer,
        part: &Path,
        top_folder: &Path,
        files: &mut Files,
    ) -> Result<[Self; 2], Error> {
        let mut sidecar = part.as_os_str().to_owned();
        sidecar.push(".toml");
        let flags = [Some(flags), flags.weaker.as_deref()].into_iter().flatten().cloned();
        let own = flags.chain(Layer::from_file(sidecar.as_ref(), files)?).collect();
        Ok([Self(own), Self::of_folders(folder_of(part), top_folder, files)?])
    }

    /// The settings of `folder` and of those above it as far as `top_folder`.
    pub fn of_folders(folder: &Path, top_folder: &Path, files: &mut Files) -> Result<Self, Error> {
        let mut shared = Vec::new();
        for folder in folder.ancestors().take_while(|folder| folder.starts_with(top_folder)) {
            shared.extend(Layer::from_file(&folder.join(FOLDER_SETTINGS), files)?);
        }
        Ok(Self(shared))
    }

    /// The choices that are needed before the part file can be read.
    pub fn reading([own, shared]: &[Self; 2]) -> ReadOptions {
        let sources = || own.0.iter().chain(&shared.0).map(|layer| &layer.values.reading);
        ReadOptions {
            layer: sources().find_map(|reading| reading.layer.clone()),
            select: sources().find_map(|reading| reading.select.clone()),
            left_handed: sources().find_map(|reading| reading.left_handed),
        }
    }

    /// Puts what the part file says between its own settings and its folder's.
    pub fn with_part([own, shared]: [Self; 2], part: &Path, drawing: &Drawing) -> Self {
        let scale = own.first(|layer| layer.scale).or(drawing.millimetres_per_unit);
        let diameter_scale = scale.or(shared.first(|layer| layer.scale)).unwrap_or(1.0);
        let values = SettingsFile {
            diameter: drawing.diameter.map(|diameter| diameter * diameter_scale),
            material: drawing.material.clone(),
            springback: drawing.springback,
            ..SettingsFile::default()
        };
        let part = Layer { scale, ..Layer::new(values, file_name(part), folder_of(part)) };
        Self(own.0.into_iter().chain([part]).chain(shared.0).collect())
    }

    /// A material and a spring-back answer one question, so the strongest source with either decides it.
    pub fn springback_source(&self) -> Option<&Layer> {
        self.0.iter().find(|layer| layer.values.material.is_some() || layer.values.springback.is_some())
    }

    pub fn constraints(&self) -> Constraints {
        self.0.iter().fold(Constraints::default(), |stronger, layer| stronger.or(&layer.values.constraints))
    }

    /// Puts `constraints` in place of those of every source.
    pub fn replace_constraints(&mut self, mut constraints: Constraints) {
        self.0.iter_mut().for_each(|layer| layer.values.constraints = std::mem::take(&mut constraints));
    }

    /// The value from the strongest source that has one.
    pub fn first<'a, T>(&'a self, value: impl Fn(&'a Layer) -> Option<T>) -> Option<T> {
        self.0.iter().find_map(value)
    }
}
