//! `bendplan watch`: gives the agent its job handler.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use bendplan_formats::drawing;
use bendplan_plugin_host::{Options, watch};
use clap::Args;

use super::handler::PlanningHandler;
use super::{Exit, Failure};
use crate::Planner;

#[derive(Args)]
pub struct Arguments {
    /// The folder that CAD saves into
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Where the XML goes [default: DIR/sequences]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(Arguments { folder, out }: Arguments, planner: Planner, threads: usize) -> Result<Exit, Failure> {
    static STOP: AtomicBool = AtomicBool::new(false);
    planner.check_flags()?;
    let colour =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).with_ansi(colour).init();
    ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed))?;
    let mut options = Options::new(folder.clone());
    options.out = out.unwrap_or(options.out);
    options.threads = threads;
    options.max_bytes = drawing::MAX_BYTES as u64;
    watch(options, PlanningHandler { planner, folder }, &STOP)?;
    Ok(Exit::Done)
}
