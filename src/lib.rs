//! Plans collision-free bending programs for CNC wire benders.
//!
//! ```
//! use bendplan::{Planner, Settings, Status};
//!
//! let mut settings = Settings::default();
//! settings.machine = Some("desktop".into());
//! let plan = Planner::new(settings)?.plan("fixtures/parts/hook.json");
//! assert_eq!(plan.status(), Status::Ok);
//! assert!(plan.to_xml().contains("<cut/>"));
//! # Ok::<(), bendplan::Error>(())
//! ```

mod cli;
mod collision;
mod job;
mod machine;
mod program;
mod report;
mod search;
#[cfg(test)]
mod testing;
mod wire;

#[doc(hidden)]
pub use cli::run_command_line;
pub use job::{Error, Plan, Planner, Settings, Status};
