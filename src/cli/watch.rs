//! `bendplan watch`: gives the agent its job handler.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use bendplan_formats::sequence::Level;
use bendplan_formats::{FormatError, drawing};
use bendplan_plugin_host::{Handler, Job, Options, Output, watch};
use clap::Args;

use super::{Exit, Failure};
use crate::job::{Files, Request, file_name};
use crate::{Error, Plan, Planner, Status};

#[derive(Args)]
pub struct Arguments {
    /// The folder that CAD saves into
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Where the XML goes [default: DIR/sequences]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

struct PlanningHandler {
    planner: Planner,
    folder: PathBuf,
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

impl Handler for PlanningHandler {
    fn accepts(&self, file: &Path) -> bool {
        drawing::is_part_file(&file_name(file))
    }

    fn run(&self, job: &Job) -> Output {
        let cancelled = &|| job.is_cancelled();
        let request = Request {
            path: &job.path,
            bytes: &job.bytes,
            top_folder: &self.folder,
            cancelled,
            progress: &|_| (),
        };
        let mut files = Files::default();
        let plan = self.planner.answer(&request, &mut files);
        output(&plan, files.consulted)
    }

    fn failure(&self, file: &Path, reason: &str) -> Output {
        let fault = FormatError::new(reason, "check the file and save it again");
        output(&Plan::failed(file, &Error::of("bad-part", file_name(file))(fault)), Vec::new())
    }

    fn wrote(&self, document: &[u8]) -> bool {
        String::from_utf8_lossy(document).contains("<bendPlan xmlns=\"urn:bendplan:sequence:")
    }
}

fn output(plan: &Plan, depends_on: Vec<PathBuf>) -> Output {
    let mut summary = plan.summary();
    let mut codes: Vec<&str> = plan
        .0
        .messages
        .iter()
        .filter(|message| message.level == Level::Warning)
        .map(|m| m.code.as_str())
        .collect();
    codes.dedup();
    if !codes.is_empty() {
        summary += &format!(" [warnings: {}]", codes.join(", "));
    }
    Output {
        document: plan.to_xml().into_bytes(),
        summary,
        succeeded: plan.status() == Status::Ok,
        depends_on,
    }
}
