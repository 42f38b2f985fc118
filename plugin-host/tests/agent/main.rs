//! The agent on real folders, with a fake handler.

mod atomic;
#[cfg(unix)]
mod clients;
mod companions;
mod contents;
mod dependencies;
mod folders;
mod jobs;
mod outputs;
mod rig;
mod saves;
