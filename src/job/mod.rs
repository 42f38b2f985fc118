//! From a part file to its plan. Files and clocks are used here and in `cli`, and nowhere below.

pub mod calibration;
mod claims;
mod clients;
mod document;
mod error;
pub mod explain;
mod files;
pub mod machine_setup;
mod machines;
mod materials;
pub mod operator;
mod part;
mod plan;
mod planner;
mod post;
mod settings;
mod showing;
mod solve;
mod timekeeper;
mod trial;
mod why_not;
mod workpiece;

pub use crate::search::Progress;
pub use clients::MachineChoice;
pub use error::Error;
pub use files::{Files, file_name, sha256, within_top_folder};
pub use machines::{LoadedMachine, is_built_in as is_built_in_machine};
pub use part::{DEFAULT_DIAMETER, Part};
pub use plan::{Plan, Status, warning_codes};
pub use planner::{Planner, Request};
pub use post::Post;
pub use settings::Settings;
pub use showing::{BodyCache, Exhibit, Page};
pub use trial::Trial;
