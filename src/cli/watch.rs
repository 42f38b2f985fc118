//! `bendplan watch`: runs the agent.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use bendplan_formats::drawing;
use bendplan_plugin_host::{Options, watch};
use clap::Args;

use super::handler::PlanningHandler;
use super::log::LogFlags;
use super::{Exit, Failure};
use crate::Planner;

const POLL_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Args)]
pub struct Arguments {
    /// The folder that CAD saves into
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Where the XML goes [default: DIR/sequences]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Also write this post's program beside each XML; repeatable
    #[arg(long, value_name = "NAME|FILE")]
    pub post: Vec<String>,
    /// Scan every second and use no file events, as a network share needs
    #[arg(long)]
    poll: bool,
    /// The pause between scans of the folder [default: 5, or 1 with --poll]
    #[arg(long, value_name = "SECONDS", value_parser = interval)]
    scan_interval: Option<Duration>,
    #[command(flatten)]
    log: LogFlags,
}

pub fn run(arguments: Arguments, planner: Planner, threads: usize) -> Result<Exit, Failure> {
    static STOP: AtomicBool = AtomicBool::new(false);
    let Arguments { folder, out, post, poll, scan_interval, log } = arguments;
    let handler = PlanningHandler::new(planner, folder.clone(), post)?;
    log.start()?;
    ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed))?;
    if !folder.exists() {
        tracing::info!("creating {}, which is not there", folder.display());
    }
    let mut options = Options::new(folder);
    options.out = out.unwrap_or(options.out);
    options.threads = threads;
    options.max_bytes = drawing::MAX_BYTES as u64;
    options.use_events = !poll;
    options.rescan_interval =
        scan_interval.unwrap_or(if poll { POLL_INTERVAL } else { options.rescan_interval });
    match watch(options, handler, &STOP) {
        Ok(()) => Ok(Exit::Done),
        // The log may be a file, or be read as JSON.
        Err(error) => {
            tracing::error!("{error}");
            Ok(Exit::BadInput)
        }
    }
}

fn interval(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.1..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("give 0.1 to 86400 seconds")
}
