//! `bendplan calibrate`.

use clap::Args;

use crate::Planner;
use crate::cli::{Exit, Failure};

#[derive(Args)]
pub struct Arguments {}

pub fn run(_: &Arguments, _: &Planner) -> Result<Exit, Failure> {
    Err("this command is not built yet".into())
}
