//! Runs the real binary as a user would, and checks every XML that it reads against the schema.

mod agent_faults;
mod arm_return;
mod bad_input;
mod bend_types;
mod calibrate;
mod closed_forms;
mod constraints;
mod curves;
mod exports;
mod inspect;
mod install_freecad;
#[cfg(unix)]
mod ipc;
#[cfg(unix)]
mod ipc_faults;
mod machine_setup;
mod names;
mod outcomes;
mod outputs;
mod post;
mod post_templates;
mod radii;
mod recovery;
mod report;
mod sequences;
#[cfg(unix)]
mod service;
mod settings;
mod setup_files;
mod step;
mod support;
mod terminal;
mod verify;
mod watch;
mod watch_changes;
#[cfg(unix)]
mod watch_load;
mod watch_pages;
mod watch_posts;
mod why_not;
