//! Helps a person to describe a machine: drafts its file from meshes, and finds what is wrong with one.

mod bounds;
mod catalogue;
mod draft;
mod draft_text;
mod examine;
mod mesh_files;
mod names;
mod placement;
mod surface;
mod tools;
mod units;
mod wire_path;

use bendplan_formats::machine::{Body, MachineFile, Mount};
use bendplan_formats::sequence::Level;

pub use super::machines::MACHINE_FILE;
pub use catalogue::{Listed, as_folder};
pub use draft::Draft;
pub use examine::Examination;

use super::LoadedMachine;
use crate::collision::{Mesh, Scene};
use crate::wire::Vec3;
use bounds::Bounds;

/// Something that is wrong with a machine, or may be.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    /// An error if no plan on the machine can be right.
    pub level: Level,
    /// Programs match on it: see `docs/machine-setup.md`.
    pub code: &'static str,
    pub body: Option<String>,
    /// What was found, then which key to change.
    pub text: String,
}

/// Errors first, and otherwise causes before their effects: a wrong unit also blocks the wire.
pub fn findings(machine: &LoadedMachine) -> Vec<Finding> {
    let (spec, obstacles) = (&machine.spec, Obstacle::all_of(machine));
    let mut found = Vec::new();
    for obstacle in &obstacles {
        found.extend(surface::findings(obstacle));
        found.extend(placement::finding(obstacle));
    }
    found.extend(wire_path::findings(spec, &obstacles));
    found.extend(tools::findings(spec, &obstacles));
    if spec.bodies.is_empty() {
        let text = "the machine has no body, so the wire is checked only against itself; add a `[[body]]`";
        found.push(Finding::new(Level::Warning, "no-bodies", text));
    }
    found.extend(machine.draft_warning().map(|draft| Finding::new(Level::Warning, draft.code, draft.text)));
    found.sort_by_key(|finding| finding.level != Level::Error);
    found
}

impl Finding {
    fn new(level: Level, code: &'static str, text: impl Into<String>) -> Self {
        Self { level, code, body: None, text: text.into() }
    }

    fn about(self, body: &Body) -> Self {
        Self { body: Some(body.name.clone()), ..self }
    }
}

/// One body, alone on its machine. A scene stops at its first contact, and a person wants to hear of all.
struct Obstacle<'a> {
    body: &'a Body,
    mesh: &'a Mesh,
    /// In its mount's frame.
    bounds: Bounds,
    machine: MachineFile,
}

impl<'a> Obstacle<'a> {
    fn all_of(machine: &'a LoadedMachine) -> Vec<Self> {
        let bare = MachineFile { bodies: Vec::new(), ..machine.spec.clone() };
        let alone = |(body, mesh): (&'a Body, &'a Mesh)| Self {
            body,
            mesh,
            bounds: Bounds::of(mesh.corners().flatten()),
            machine: MachineFile { bodies: vec![body.clone()], ..bare.clone() },
        };
        machine.spec.bodies.iter().zip(&machine.meshes).map(alone).collect()
    }

    fn scene(&self, diameter: f64) -> Scene<'_> {
        let meshes = std::slice::from_ref(self.mesh);
        Scene { machine: &self.machine, meshes, diameter, clearance: self.machine.clearance }
    }

    /// The tool that carries it.
    fn tool(&self) -> Option<usize> {
        if let Mount::Tool(tool) | Mount::Arm(tool) = self.body.mount { Some(tool) } else { None }
    }

    /// The line for the machine file that moves it by `shift` from where it is.
    fn translated(&self, shift: Vec3) -> String {
        format!("`translate = {}`", shown_point(Vec3::from(self.body.translate) + shift))
    }
}

/// A number for people: to a tenth, or to two figures if it is below 1.
fn shown(value: f64) -> String {
    let decimals = if value.abs() < 1.0 { (1.0 - value.abs().log10().floor()).min(5.0) } else { 1.0 };
    let scale = 10_f64.powf(decimals);
    ((value * scale).round() / scale + 0.0).to_string()
}

/// To a hundredth of a millimetre.
fn shown_point(point: Vec3) -> String {
    let [x, y, z] = [point.x, point.y, point.z].map(|value| (value * 100.0).round() / 100.0 + 0.0);
    format!("[{x}, {y}, {z}]")
}

/// As in `20 x 30 x 4.5 mm`.
pub fn shown_size(size: Vec3) -> String {
    format!("{} x {} x {} mm", shown(size.x), shown(size.y), shown(size.z))
}
