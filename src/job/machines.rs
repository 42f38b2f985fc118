//! Machines by name or by file, with their meshes, kept for as long as their files stay the same.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, UNIX_EPOCH};

use bendplan_formats::machine::{self, MachineFile, Range, Surface};
use bendplan_formats::{FormatError, Warning, stl};
use bendplan_plugin_host::Stamp;
use sha2::{Digest, Sha256};

use super::files::{Files, MAX_TOML_BYTES, folder_of, hex, remedy_for_missing};
use super::settings::{Layer, Layers};
use super::{Error, Planner};
use crate::collision::{Mesh, Scene};

pub const DEFAULT: &str = "twin-turret";

/// The code of the warning that a plan was made on a draft.
pub const DRAFT: &str = "draft-machine";

pub const MACHINE_FILE: &str = "machine.toml";

macro_rules! embedded {
    ($($path:literal),* $(,)?) => { [$(($path, include_bytes!(concat!("../../machines/", $path)))),*] };
}

const EMBEDDED: [(&str, &[u8]); 12] = embedded!(
    "twin-turret/machine.toml",
    "twin-turret/feeder.stl",
    "twin-turret/holder.stl",
    "twin-turret/motor-housing.stl",
    "twin-turret/roller.stl",
    "twin-turret/rotating-support.stl",
    "twin-turret/turrets.stl",
    "desktop/machine.toml",
    "desktop/feeder.stl",
    "desktop/head.stl",
    "desktop/pin.stl",
    "desktop-one-way/machine.toml",
);

/// A machine that is ready to plan on.
#[derive(Debug)]
pub struct LoadedMachine {
    pub spec: MachineFile,
    /// One for each body.
    pub meshes: Vec<Mesh>,
    /// Of the machine file, then each body's STL in turn.
    pub sha256: String,
}

/// The latest version of each machine used.
#[derive(Debug, Default, Clone)]
pub struct Machines(Arc<Mutex<HashMap<PathBuf, Known>>>);

#[derive(Debug, Clone)]
struct Known {
    machine: Arc<LoadedMachine>,
    /// Its files as they were before they were read. None if one had changed too lately for a stamp to tell.
    stamps: Option<Vec<(PathBuf, Stamp)>>,
}

impl Machines {
    /// The machine that `source` calls `name`.
    pub fn load(&self, name: &str, source: &Layer, files: &mut Files) -> Result<Arc<LoadedMachine>, Error> {
        if let Some(text) = embedded(name, MACHINE_FILE) {
            let missing = || FormatError::new("it is not built in", "reinstall bendplan");
            let read = |stl: &str| Ok(embedded(name, stl).ok_or_else(missing)?.to_vec());
            return self.get_or_load(Path::new(name), files, |earlier, _| {
                Ok(Known {
                    machine: assemble(Path::new(name), text, read, earlier)?,
                    stamps: Some(Vec::new()),
                })
            });
        }
        let path = path_of(name, source);
        self.get_or_load(&path, files, |earlier, files| {
            let mut stamps = vec![settled_stamp(&path)];
            let text = read_file(name, source, files)?;
            let read = |stl: &str| {
                let path = folder_of(&path).join(stl);
                stamps.push(settled_stamp(&path));
                files.read(&path, stl::MAX_BYTES)
            };
            Ok(Known {
                machine: assemble(&path, &text, read, earlier)?,
                stamps: stamps.into_iter().collect(),
            })
        })
    }

    /// Holds the lock while it loads, so that many threads do not each build one large machine.
    fn get_or_load(
        &self,
        path: &Path,
        files: &mut Files,
        load: impl FnOnce(Option<&Arc<LoadedMachine>>, &mut Files) -> Result<Known, Error>,
    ) -> Result<Arc<LoadedMachine>, Error> {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(Known { machine, stamps: Some(stamps) }) = all.get(path)
            && (stamps.is_empty() || !files.distrusts_stamps)
            && stamps.iter().all(|(file, stamp)| Stamp::of(file).as_ref() == Some(stamp))
        {
            files.consulted.extend(stamps.iter().map(|(file, _)| file.clone()));
            return Ok(Arc::clone(machine));
        }
        let known = load(all.get(path).map(|known| &known.machine), files)?;
        all.insert(path.to_owned(), known.clone());
        Ok(known.machine)
    }
}

/// Where the file is of a machine that is not built in.
pub(super) fn path_of(name: &str, source: &Layer) -> PathBuf {
    let named = source.folder.join(name);
    if named.is_dir() { named.join(MACHINE_FILE) } else { named }
}

pub(super) fn read_file(name: &str, source: &Layer, files: &mut Files) -> Result<Vec<u8>, Error> {
    let path = path_of(name, source);
    let text =
        files.read_if_present(&path, MAX_TOML_BYTES).map_err(Error::of("bad-machine", path.display()))?;
    text.ok_or_else(|| Error::of("bad-machine", &source.name)(no_such_machine(name, &source.folder)))
}

fn no_such_machine(name: &str, folder: &Path) -> FormatError {
    if folder.join(name).is_dir() {
        let remedy = "make one from its STL files with `bendplan machine init`, or name a machine file";
        return FormatError::new(format!("the folder `{name}` holds no {MACHINE_FILE}"), remedy);
    }
    let (path, built_in) = (folder.join(name), built_in_names().collect::<Vec<_>>());
    let nearby = folders_with_machines(folder_of(&path));
    let known: Vec<&str> = built_in.iter().copied().chain(nearby.iter().map(String::as_str)).collect();
    let remedy = format!("name a machine file or one of {}", built_in.join(", "));
    let remedy = remedy_for_missing(&path, &known, &remedy);
    FormatError::new(format!("the machine `{name}` is neither built in nor a file"), remedy)
}

/// A fault of the mesh `stl`, as one of the machine file's `line` that names it.
pub(super) fn in_mesh(stl: &str, line: usize, fault: FormatError) -> FormatError {
    let place = fault.place.map_or(String::new(), |place| format!("{place}: "));
    FormatError::new(format!("{stl}: {place}{}", fault.problem), fault.remedy).on_line(line)
}

/// The names of the folders directly in `folder` that hold a machine file.
pub(super) fn folders_with_machines(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.retain(|name| folder.join(name).join(MACHINE_FILE).is_file());
    names.sort();
    names
}

/// A second change within one tick of the file system's clock leaves the stamp as it was, and an outdated
/// obstacle is a crash. So a stamp counts only once that tick is surely over.
fn settled_stamp(path: &Path) -> Option<(PathBuf, Stamp)> {
    let stamp = Stamp::of(path)?;
    let changed = stamp.last_changed();
    let counts_whole_seconds =
        changed.duration_since(UNIX_EPOCH).is_ok_and(|since| since.subsec_nanos() == 0);
    let tick = Duration::from_millis(if counts_whole_seconds { 2500 } else { 100 });
    changed.elapsed().is_ok_and(|age| age > tick).then(|| (path.to_owned(), stamp))
}

/// Builds the meshes, unless the bytes are those of the `earlier` machine.
fn assemble(
    path: &Path,
    text: &[u8],
    mut read_stl: impl FnMut(&str) -> Result<Vec<u8>, FormatError>,
    earlier: Option<&Arc<LoadedMachine>>,
) -> Result<Arc<LoadedMachine>, Error> {
    let error = Error::of("bad-machine", path.display());
    let spec = machine::read(text).map_err(&error)?;
    let in_stl = |stl: &str, line: usize, fault: FormatError| error(in_mesh(stl, line, fault));
    let mut digest = Sha256::new_with_prefix(text);
    let mut contents = Vec::new();
    for body in &spec.bodies {
        let Surface::Stl { path, line } = &body.surface else {
            contents.push(None);
            continue;
        };
        let bytes = read_stl(path).map_err(|fault| in_stl(path, *line, fault))?;
        digest.update(&bytes);
        contents.push(Some((path, *line, bytes)));
    }
    let sha256 = hex(digest);
    if let Some(same) = earlier.filter(|machine| machine.sha256 == sha256) {
        return Ok(Arc::clone(same));
    }
    let meshes = spec.bodies.iter().zip(contents).map(|(body, content)| {
        let triangles =
            content.map(|(path, line, bytes)| stl::read(&bytes).map_err(|f| in_stl(path, line, f)));
        Ok(Mesh::new(body, &triangles.transpose()?.unwrap_or_default()))
    });
    let meshes = meshes.collect::<Result<_, Error>>()?;
    Ok(Arc::new(LoadedMachine { spec, meshes, sha256 }))
}

impl Planner {
    /// The machine `name`, or else that of the flags, or else the one that a part in the current folder gets.
    pub(crate) fn machine(&self, name: Option<&str>) -> Result<Arc<LoadedMachine>, Error> {
        let (here, files) = (Path::new("."), &mut Files::default());
        if let Some(name) = name.or(self.flags.values.machine.as_deref()) {
            return self.machines.load(name, &self.flags, files);
        }
        let folders = Layers::of_folders(here, here, files)?;
        let named = folders.first(|layer| Some((layer.values.machine.as_deref()?, layer)));
        let (name, source) = named.unwrap_or((DEFAULT, &self.flags));
        self.machines.load(name, source, files)
    }
}

impl LoadedMachine {
    pub fn check_diameter(&self, diameter: f64) -> Result<(), FormatError> {
        let (name, Range { min, max }) = (&self.spec.name, self.spec.wire_diameter);
        if (min..=max).contains(&diameter) {
            return Ok(());
        }
        let problem =
            format!("a wire of {diameter} mm is outside the range of the machine {name}, {min} to {max} mm");
        Err(FormatError::new(problem, "check --diameter and --machine"))
    }

    /// What every plan on a draft has to say.
    pub fn draft_warning(&self) -> Option<Warning> {
        let text = format!(
            "the machine {} is a draft, so nothing planned on it is safe to run: \
             confirm each GUESS in its file, then delete `draft = true`",
            self.spec.name
        );
        self.spec.is_draft.then(|| Warning::new(DRAFT, text))
    }

    pub fn scene(&self, diameter: f64) -> Scene<'_> {
        Scene { machine: &self.spec, meshes: &self.meshes, diameter, clearance: self.spec.clearance }
    }
}

pub fn assumed() -> Warning {
    Warning::new("assumed-machine", format!("the built-in machine {DEFAULT} is assumed: set --machine"))
}

pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    EMBEDDED.iter().filter_map(|(path, _)| path.strip_suffix("/machine.toml"))
}

pub fn is_built_in(name: &str) -> bool {
    embedded(name, MACHINE_FILE).is_some()
}

/// A file of a built-in machine, which may borrow a sibling's.
fn embedded(machine: &str, file: &str) -> Option<&'static [u8]> {
    let wanted = file.strip_prefix("../").map_or_else(|| format!("{machine}/{file}"), str::to_owned);
    EMBEDDED.iter().find(|(path, _)| *path == wanted).map(|&(_, bytes)| bytes)
}
