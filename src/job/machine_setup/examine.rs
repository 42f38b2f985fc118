//! Finds the machine that a `machine` command is about, and reads as much of it as can be read.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bendplan_formats::machine::{self, Body, MachineFile, Surface};
use bendplan_formats::sequence::Level;
use bendplan_formats::{FormatError, stl};

use super::mesh_files::mesh_files;
use super::{Finding, findings};
use crate::collision::Mesh;
use crate::job::files::{Files, folder_of};
use crate::job::machines::{self, MACHINE_FILE, is_built_in};
use crate::job::settings::{Layer, Layers};
use crate::job::{Error, LoadedMachine, Planner};

/// A machine to look at and to mend. It may lack bodies, so it is never planned on.
pub struct Examination {
    /// A built-in machine's name, or the file's path.
    pub source: String,
    /// With the bodies that can be read. None if the file has a fault outside its bodies.
    pub machine: Option<Arc<LoadedMachine>>,
    /// Whether the planner would accept it.
    pub loads: bool,
    pub findings: Vec<Finding>,
}

impl Planner {
    /// The machine `name`; or else that of the flags, the current folder's settings, its machine file, or the
    /// default. Fails only if there is no such machine, or the settings cannot be read.
    pub(crate) fn examine_machine(&self, name: Option<&str>) -> Result<Examination, Error> {
        let named = match name {
            Some(name) => Some((name.to_owned(), self.flags.clone())),
            None => self.named_machine()?,
        };
        let fallback = if Path::new(MACHINE_FILE).is_file() { MACHINE_FILE } else { machines::DEFAULT };
        let (name, source) = named.unwrap_or_else(|| (fallback.to_owned(), self.flags.clone()));
        let files = &mut Files::default();
        if is_built_in(&name) {
            let machine = self.machines.load(&name, &source, files)?;
            let findings = hidden_folder(&name, &source).into_iter().chain(findings(&machine)).collect();
            return Ok(Examination { source: name, machine: Some(machine), loads: true, findings });
        }
        let text = machines::read_file(&name, &source, files)?;
        Ok(examine(&machines::path_of(&name, &source), &text))
    }

    /// The machine that the flags or the current folder's settings name, and which of them does.
    pub(super) fn named_machine(&self) -> Result<Option<(String, Layer)>, Error> {
        let named = |layer: &Layer| Some((layer.values.machine.clone()?, layer.clone()));
        if let Some(flagged) = named(&self.flags) {
            return Ok(Some(flagged));
        }
        let here = Path::new("");
        Ok(Layers::of_folders(here, here, &mut Files::default())?.first(named))
    }
}

fn examine(path: &Path, text: &[u8]) -> Examination {
    let source = path.display().to_string();
    let refusal = |code, body, fault: FormatError| Finding {
        body,
        ..Finding::new(Level::Error, code, format!("{source}: {fault}"))
    };
    let (spec, faults) = match machine::read_sound_bodies(text) {
        Ok(read) => read,
        Err(fault) => {
            let findings = vec![refusal("bad-machine", None, fault)];
            return Examination { source, machine: None, loads: false, findings };
        }
    };
    // A body that cannot be read may well name one of those meshes.
    let is_whole_folder = faults.is_empty() && path.ends_with(MACHINE_FILE);
    let unused = if is_whole_folder { unused_meshes(folder_of(path), &spec) } else { Vec::new() };
    let mut found: Vec<_> =
        faults.into_iter().map(|body| refusal("bad-machine", body.name, body.fault)).collect();
    let (mut bodies, mut meshes) = (Vec::new(), Vec::new());
    for body in &spec.bodies {
        match mesh_of(body, folder_of(path)) {
            Ok(mesh) => {
                bodies.push(body.clone());
                meshes.push(mesh);
            }
            Err(fault) => found.push(refusal("bad-mesh", Some(body.name.clone()), fault)),
        }
    }
    let loads = found.is_empty();
    let machine = LoadedMachine { spec: MachineFile { bodies, ..spec }, meshes, sha256: String::new() };
    if loads || !machine.meshes.is_empty() {
        found.extend(findings(&machine));
    }
    found.extend(unused);
    Examination { source, machine: Some(Arc::new(machine)), loads, findings: found }
}

fn mesh_of(body: &Body, folder: &Path) -> Result<Mesh, FormatError> {
    let Surface::Stl { path, line } = &body.surface else { return Ok(Mesh::new(body, &[])) };
    let bytes = Files::default().read(&folder.join(path), stl::MAX_BYTES);
    let triangles = bytes.and_then(|bytes| stl::read(&bytes));
    Ok(Mesh::new(body, &triangles.map_err(|fault| machines::in_mesh(path, *line, fault))?))
}

/// A mesh that was forgotten is an obstacle that the planner cannot see.
fn unused_meshes(folder: &Path, machine: &MachineFile) -> Vec<Finding> {
    let real = |path: &Path| fs::canonicalize(folder.join(path)).ok();
    let used: Vec<Option<PathBuf>> = (machine.bodies.iter())
        .filter_map(|body| {
            if let Surface::Stl { path, .. } = &body.surface { Some(real(path.as_ref())) } else { None }
        })
        .collect();
    let finding = |path: PathBuf| {
        let text = format!(
            "no body uses {}, so the wire is not checked against it; name it in the `stl` of a `[[body]]`, \
             or move it out of the folder",
            path.display()
        );
        Finding::new(Level::Warning, "unused-mesh", text)
    };
    mesh_files(folder).into_iter().flatten().filter(|path| !used.contains(&real(path))).map(finding).collect()
}

fn hidden_folder(name: &str, source: &Layer) -> Option<Finding> {
    let text = format!(
        "`{name}` names the built-in machine, not the folder of that name; for that, write `./{name}`"
    );
    machines::path_of(name, source).is_file().then(|| Finding::new(Level::Warning, "built-in-machine", text))
}
