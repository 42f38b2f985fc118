//! What the agent's clients need besides the XML.

use std::path::Path;

use bendplan_formats::settings::SettingsFile;

use super::settings::{Layer, Layers};
use super::{Files, Part, Planner, machines};
use crate::wire::DhChain;

/// Where a bend is in the drawing. A split bend has one for each joint.
#[derive(Debug, Clone)]
pub struct Corner {
    /// From 1.
    pub bend: usize,
    /// In millimetres, in the part file's frame.
    pub point: [f64; 3],
}

/// A value for the setting `machine`.
pub struct MachineChoice {
    pub name: String,
    pub is_built_in: bool,
    /// Whether a part gets it unless its own settings say otherwise.
    pub is_default: bool,
}

impl Part {
    pub(super) fn corners(&self) -> Vec<Corner> {
        let chain = DhChain::new(&self.wire, self.split_angle);
        let corners = chain.joints.iter().zip(chain.points().into_iter().skip(1));
        corners.map(|(joint, point)| Corner { bend: joint.bend + 1, point: point.into() }).collect()
    }
}

impl Planner {
    pub(crate) fn flag_values(&self) -> &SettingsFile {
        &self.flags.values
    }

    /// This planner, with `values` taking precedence over its flags. Their paths start from `folder`.
    pub(crate) fn overridden(&self, values: SettingsFile, folder: &Path) -> Self {
        let mut flags = self.flags.clone();
        if values != SettingsFile::default() {
            let given = Layer::new(values, "the client's settings".to_owned(), folder);
            flags = Layer { weaker: Some(Box::new(flags)), ..given };
        }
        Self { flags, machines: self.machines.clone() }
    }

    /// The built-in machines, and the one that the flags or the settings of `folder` name.
    pub(crate) fn machines_for(&self, folder: &Path) -> Vec<MachineChoice> {
        let shared = Layers::of_folders(folder, folder, &mut Files::default()).ok();
        let named = |layer: &Layer| {
            let name = layer.values.machine.as_ref()?;
            if machines::is_built_in(name) {
                return Some(name.clone());
            }
            Some(std::path::absolute(layer.folder.join(name)).ok()?.to_string_lossy().into_owned())
        };
        let default = named(&self.flags).or_else(|| shared?.first(named));
        let default = default.as_deref().unwrap_or(machines::DEFAULT);
        let names = machines::built_in_names();
        let file = Some(default).filter(|name| !machines::is_built_in(name));
        let choice = |name: String| MachineChoice {
            is_built_in: machines::is_built_in(&name),
            is_default: name == default,
            name,
        };
        names.map(str::to_owned).chain(file.map(str::to_owned)).map(choice).collect()
    }
}
