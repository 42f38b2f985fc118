//! What a post must know of the machine, so that the XML is all that it needs.

use crate::machine::{MachineFile, Rolls};

/// Where the axes' values are measured from.
#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// The cutter's distance from the nozzle, which is where the feed starts.
    pub cutter: f64,
    /// What the roll turns. The two give mirror images from the same values.
    pub rolls: Rolls,
    /// Each tool's name, and its distance from the nozzle with the turret at 0.
    pub tools: Vec<(String, f64)>,
}

impl Layout {
    /// The distance from the nozzle of the tool with this name.
    pub fn tool_at(&self, name: &str) -> Option<f64> {
        self.tools.iter().find(|(known, _)| known == name).map(|&(_, at)| at)
    }
}

impl From<&MachineFile> for Layout {
    fn from(machine: &MachineFile) -> Self {
        let pivot = machine.turret.map_or(0.0, |turret| turret.pivot);
        let tools = machine.tools.iter().map(|tool| (tool.name.clone(), pivot + tool.reach)).collect();
        Self { cutter: machine.feed.cutter, rolls: machine.rolls, tools }
    }
}
