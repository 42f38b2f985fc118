//! The agent on real folders, with a fake handler.

mod atomic;
mod dependencies;
mod folders;
mod jobs;
mod outputs;
mod rig;
mod saves;
