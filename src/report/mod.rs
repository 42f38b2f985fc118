//! Pages for people: a plan, a machine, and a folder's index. Each is one file that needs no network.
//!
//! Everything that moves on a page is posed here, by the planner's own kinematics. Its script only interpolates.

mod bodies;
mod clearance;
mod figure;
mod film;
mod html;
mod index;
mod machine;
mod numbers;
mod plan;
mod playback;
mod simplify;

pub use bodies::bodies;
pub use html::{HEAD_BYTES, Label, is_ours};
pub use index::{Entry, index_page};
pub use machine::machine_page;
pub use plan::{MAX_PLAYED, Stage, Subject, plan_page};
