//! What the agent does with a part.

use std::path::{Path, PathBuf, absolute};
use std::time::SystemTime;
use std::{env, fs};

use bendplan_formats::{FormatError, Keyword, drawing};
use bendplan_plugin_host::{Companion, Handler, Job, Output, Report};
use serde_json::Value;

use super::{Failure, messages};
use crate::job::{BodyCache, Exhibit, Files, Post, Progress, Request, file_name, warning_codes};
use crate::report::{self, Entry};
use crate::{Error, Plan, Planner, Status};

const PAGE_EXTENSION: &str = "html";

pub struct PlanningHandler {
    planner: Planner,
    folder: PathBuf,
    /// As the flags name them. Each job loads them anew, as it does the machine.
    posts: Vec<String>,
    post_extensions: Vec<String>,
    bodies: BodyCache,
}

impl PlanningHandler {
    /// Loads what the flags name, so that a mistake shows before the first part arrives.
    pub fn new(planner: Planner, folder: PathBuf, posts: Vec<String>) -> Result<Self, Failure> {
        planner.check_flags()?;
        let mut post_extensions: Vec<String> = Vec::new();
        for name in &posts {
            let extension = Post::load(name, &mut Files::default())?.extension().to_owned();
            if extension.eq_ignore_ascii_case(PAGE_EXTENSION) {
                return Err(format!("the post {name} writes .{extension} files, as the reports do; give it another `extension`").into());
            }
            if let Some(other) = post_extensions.iter().position(|each| each.eq_ignore_ascii_case(&extension))
            {
                let other = &posts[other];
                return Err(format!(
                    "the posts {other} and {name} both write .{extension} files; give one another `extension`"
                )
                .into());
            }
            post_extensions.push(extension);
        }
        Ok(Self { planner, folder, posts, post_extensions, bodies: BodyCache::default() })
    }

    fn add_posts(&self, plan: &Plan, output: &mut Output) {
        let mut files = Files::default();
        for (name, extension) in self.posts.iter().zip(&self.post_extensions) {
            let text = Post::load(name, &mut files).and_then(|post| {
                if post.extension() == extension {
                    return post.with_flags_of(&self.planner).render(&plan.document);
                }
                Err(Error::of("bad-post", name)(FormatError::new(
                    "its `extension` has changed",
                    "restart the agent",
                )))
            });
            match text {
                Ok(text) => output.companions.push(Companion { suffix: extension.clone(), text }),
                Err(error) => output.warnings.push(format!("the post {name} wrote nothing: {error}")),
            }
        }
        output.depends_on.extend(files.consulted);
    }
}

impl Handler for PlanningHandler {
    fn accepts(&self, file: &Path) -> bool {
        // A posted table such as `hook.dxf.csv` can be read as a part, and may lie among them.
        let is_posted = |name: &str| {
            name.rsplit_once('.').is_some_and(|(part, extension)| {
                drawing::is_part_file(part) && self.post_extensions.iter().any(|each| each == extension)
            })
        };
        let name = file_name(file);
        drawing::is_part_file(&name) && !is_posted(&name)
    }

    fn run(&self, job: &Job) -> Output {
        let request = Request {
            path: &job.path,
            bytes: &job.bytes,
            top_folder: &self.folder,
            cancelled: &|| job.is_cancelled(),
            progress: &|progress: &Progress| job.report_progress(messages::progress(progress)),
        };
        // The agent files the result under the hashes of what is on disk, so that is what must be planned for.
        let mut files = Files { distrusts_stamps: true, ..Files::default() };
        let plan = match messages::read_settings(&job.settings) {
            Ok(settings) => self.planner.overridden(settings, &self.folder).answer(&request, &mut files),
            Err(error) => Plan::failed(&job.path, &error),
        };
        let mut output = output(&plan, files.consulted);
        if plan.status() == Status::Ok {
            self.add_posts(&plan, &mut output);
        }
        output
    }

    fn failure(&self, file: &Path, reason: &str) -> Output {
        let fault = FormatError::new(reason, "check the file and save it again");
        output(&Plan::failed(file, &Error::of("bad-part", file_name(file))(fault)), Vec::new())
    }

    fn wrote(&self, document: &[u8]) -> bool {
        String::from_utf8_lossy(document).contains("<bendPlan xmlns=\"urn:bendplan:sequence:")
    }

    fn wrote_companion(&self, contents: &[u8]) -> bool {
        report::is_ours(contents)
    }

    fn sequel(&self, job: &Job, document: &str) -> Vec<Companion> {
        let request = Request {
            path: &job.path,
            bytes: &job.bytes,
            top_folder: &self.folder,
            cancelled: &|| job.is_cancelled(),
            progress: &|_| (),
        };
        let (xml, name) = (document.as_bytes(), &job.path);
        let exhibit = Exhibit { xml, name, part: Some(&request), witness: None, warnings: Vec::new() };
        let page = self.planner.page(exhibit, &self.bodies).unwrap_or_else(|error| {
            if !job.is_cancelled() {
                tracing::warn!(
                    "{}",
                    format!("{}: no report: {error}", file_name(name)).replace(char::is_control, " ")
                );
            }
            None
        });
        page.map(|page| Companion { suffix: PAGE_EXTENSION.to_owned(), text: page.html })
            .into_iter()
            .collect()
    }

    fn index(&self, parts: &[(String, Option<&Report>)]) -> Option<String> {
        let entries = parts.iter().map(|(name, report)| Entry {
            name,
            verdict: report.map(|report| (report.status.as_str(), report.summary.as_str())),
            has_xml: true,
        });
        Some(report::index_page(&entries.collect::<Vec<_>>()))
    }

    fn recipe(&self) -> String {
        // Builds between releases share a version number, so the file itself is what tells them apart.
        let build =
            env::current_exe().and_then(fs::metadata).and_then(|file| Ok((file.len(), file.modified()?)));
        // In doubt, a value that no other run has.
        let build = build.unwrap_or_else(|_| (0, SystemTime::now()));
        let flags = self.planner.flag_values();
        // The same relative path names another file when the agent is started from another folder.
        let named = flags.machine.iter().chain(&flags.material).chain(&self.posts);
        let files: Vec<_> =
            named.map(|name| fs::canonicalize(name).and_then(|_| absolute(name)).ok()).collect();
        format!("{:?}", (env!("CARGO_PKG_VERSION"), build, flags, &self.posts, files))
    }

    fn machines(&self) -> Vec<Value> {
        self.planner.machines_for(&self.folder).iter().map(messages::machine).collect()
    }
}

fn output(plan: &Plan, depends_on: Vec<PathBuf>) -> Output {
    let summary = plan.summary() + &warning_codes(&plan.document.messages);
    let report =
        Report { status: plan.document.status.word().to_owned(), summary, details: messages::details(plan) };
    Output {
        document: plan.to_xml(),
        report,
        depends_on,
        has_sequel: true,
        is_provisional: plan.status() == Status::Timeout,
        ..Output::default()
    }
}
