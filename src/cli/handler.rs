//! What the agent does with a part.

use std::path::{Path, PathBuf};

use bendplan_formats::sequence::Level;
use bendplan_formats::{FormatError, Keyword, drawing};
use bendplan_plugin_host::{Handler, Job, Output, Report};
use serde_json::Value;

use super::messages;
use crate::job::{Files, Progress, Request, file_name};
use crate::{Error, Plan, Planner};

pub struct PlanningHandler {
    pub planner: Planner,
    pub folder: PathBuf,
}

impl Handler for PlanningHandler {
    fn accepts(&self, file: &Path) -> bool {
        drawing::is_part_file(&file_name(file))
    }

    fn run(&self, job: &Job) -> Output {
        let request = Request {
            path: &job.path,
            bytes: &job.bytes,
            top_folder: &self.folder,
            cancelled: &|| job.is_cancelled(),
            progress: &|progress: &Progress| job.report_progress(messages::progress(progress)),
        };
        let mut files = Files::default();
        let plan = match messages::read_settings(&job.settings) {
            Ok(settings) => self.planner.overridden(settings, &self.folder).answer(&request, &mut files),
            Err(error) => Plan::failed(&job.path, &error),
        };
        output(&plan, files.consulted)
    }

    fn failure(&self, file: &Path, reason: &str) -> Output {
        let fault = FormatError::new(reason, "check the file and save it again");
        output(&Plan::failed(file, &Error::of("bad-part", file_name(file))(fault)), Vec::new())
    }

    fn wrote(&self, document: &[u8]) -> bool {
        String::from_utf8_lossy(document).contains("<bendPlan xmlns=\"urn:bendplan:sequence:")
    }

    fn machines(&self) -> Vec<Value> {
        self.planner.machines_for(&self.folder).iter().map(messages::machine).collect()
    }
}

fn output(plan: &Plan, depends_on: Vec<PathBuf>) -> Output {
    let mut summary = plan.summary();
    let warnings = plan.0.messages.iter().filter(|message| message.level == Level::Warning);
    let mut codes: Vec<&str> = warnings.map(|message| message.code.as_str()).collect();
    codes.dedup();
    if !codes.is_empty() {
        summary += &format!(" [warnings: {}]", codes.join(", "));
    }
    let report =
        Report { status: plan.0.status.word().to_owned(), summary, details: messages::details(plan) };
    Output { document: plan.to_xml().into_bytes(), report, depends_on }
}
