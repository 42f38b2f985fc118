//! A fake handler, and an agent that runs it in a temporary folder.
//!
//! A part is a `.dxf` file of text. Its program is that text, followed by the text of its sidecar
//! (`<part>.toml`) and of the file named after `use `. Three other words steer the job: `panic`;
//! `hard`, which runs until released or cancelled; and `deaf`, which runs until released.
//! ` post` asks for a companion, and ` page` for a sequel, which waits for release if it ends in `slowly`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{fs, io};

use bendplan_plugin_host::{Companion, Handler, HostError, Job, Options, Output, Report, watch};
use serde_json::{Map, Value, json};
use tempfile::TempDir;

pub const MARK: &str = "<plan>";
const DEADLINE: Duration = Duration::from_secs(60);

/// What the handler and the log have seen.
#[derive(Default)]
pub struct Record {
    runs: Mutex<Vec<String>>,
    log: Mutex<Vec<u8>>,
    released: AtomicBool,
    pub recipe: Mutex<String>,
    pub wants_index: AtomicBool,
    pub saw_cancel: AtomicBool,
    pub deaf_job_ended: AtomicBool,
}

#[derive(Clone)]
pub struct Fake(pub Arc<Record>);

impl Handler for Fake {
    fn accepts(&self, file: &Path) -> bool {
        // Generous on purpose: the agent itself must keep outputs and backups away.
        file.file_name().unwrap().to_string_lossy().to_lowercase().contains(".dxf")
            && file.extension() != Some("toml".as_ref())
    }

    fn run(&self, job: &Job) -> Output {
        let text = String::from_utf8(job.bytes.clone()).unwrap();
        let mut depends_on = vec![job.path.with_added_extension("toml")];
        depends_on.extend(text.split_once("use ").map(|(_, path)| PathBuf::from(path)));
        let extras: String = depends_on.iter().filter_map(|path| fs::read_to_string(path).ok()).collect();
        self.0.runs.lock().unwrap().push(text.clone());

        job.report_progress(Map::from_iter([("steps".to_owned(), json!(1))]));

        let is_released = || self.0.released.load(SeqCst);
        let word = text.split(' ').next().unwrap();
        match word {
            "panic" => panic!("the planner\nbroke"),
            "hard" => wait_until("release or cancellation", || is_released() || job.is_cancelled()),
            "deaf" => wait_until("release", is_released),
            _ => {}
        }
        self.0.saw_cancel.fetch_or(job.is_cancelled(), SeqCst);
        self.0.deaf_job_ended.fetch_or(word == "deaf", SeqCst);
        let status = if word == "bad" { "error" } else { "ok" }.into();
        let posted = Companion { suffix: "nc".into(), text: format!("post of {word}{extras}") };
        Output {
            document: format!("{MARK}{word}{extras}"),
            companions: text.contains(" post").then_some(posted).into_iter().collect(),
            has_sequel: text.contains(" page"),
            is_provisional: word == "unsure",
            report: Report { status, summary: format!("planned {word}"), ..Report::default() },
            depends_on,
            ..Output::default()
        }
    }

    fn sequel(&self, job: &Job, document: &str) -> Vec<Companion> {
        self.0.runs.lock().unwrap().push(format!("page of {document}"));
        if job.bytes.ends_with(b"slowly") {
            wait_until("release", || self.0.released.load(SeqCst));
        }
        vec![Companion { suffix: "html".into(), text: format!("page of {document}") }]
    }

    fn index(&self, parts: &[(String, Option<&Report>)]) -> Option<String> {
        let lines =
            parts.iter().filter_map(|(name, report)| Some(format!("{name} {}\n", (*report)?.summary)));
        self.0.wants_index.load(SeqCst).then(|| lines.collect())
    }

    fn recipe(&self) -> String {
        self.0.recipe.lock().unwrap().clone()
    }

    fn failure(&self, file: &Path, reason: &str) -> Output {
        assert!(!file.ends_with("cursed.dxf"), "the report broke too");
        let report = Report { summary: reason.into(), ..Report::default() };
        Output { document: format!("{MARK}{reason}"), report, ..Output::default() }
    }

    fn wrote(&self, document: &[u8]) -> bool {
        document.starts_with(MARK.as_bytes())
    }

    fn machines(&self) -> Vec<Value> {
        vec![json!({ "name": "fake" })]
    }
}

impl io::Write for Fake {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.log.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Rig {
    pub options: Options,
    pub record: Arc<Record>,
    stop: Arc<AtomicBool>,
    agent: Option<JoinHandle<Result<(), HostError>>>,
    root: TempDir,
}

impl Rig {
    /// Timed scans are off, so that they cannot cover for a mishandled event.
    pub fn new() -> Self {
        let root = TempDir::new().unwrap();
        let mut options = Options::new(root.path().join("parts"));
        options.threads = 2;
        options.quiet_time = Duration::from_millis(50);
        options.rescan_interval = Duration::MAX;
        Self { options, record: Arc::default(), stop: Arc::default(), agent: None, root }
    }

    pub fn started() -> Self {
        let mut rig = Self::new();
        rig.start();
        rig
    }

    pub fn start(&mut self) {
        self.stop.store(false, SeqCst);
        self.record.log.lock().unwrap().clear();
        let (options, fake, stop) = (self.options.clone(), Fake(self.record.clone()), self.stop.clone());
        self.agent = Some(thread::spawn(move || {
            let writer = fake.clone();
            let log = tracing_subscriber::fmt().without_time().with_target(false).with_ansi(false);
            let message_only = tracing_subscriber::fmt::format::debug_fn(|out, field, value| {
                if field.name() == "message" { write!(out, "{value:?}") } else { Ok(()) }
            });
            let log = log.fmt_fields(message_only).with_writer(move || writer.clone()).finish();
            tracing::subscriber::with_default(log, || watch(options, fake, &stop))
        }));
        self.expect_log("watching");
    }

    pub fn stop(&mut self) {
        self.stop.store(true, SeqCst);
        if let Some(agent) = self.agent.take() {
            agent.join().unwrap().unwrap();
        }
    }

    pub fn restart(&mut self) {
        self.stop();
        self.start();
    }

    #[cfg(unix)]
    pub fn client(&self) -> bendplan_plugin_host::Client {
        bendplan_plugin_host::Client::connect(&self.options.folder).unwrap()
    }

    pub fn hold_jobs(&self) {
        self.record.released.store(false, SeqCst);
    }

    pub fn release_jobs(&self) {
        self.record.released.store(true, SeqCst);
    }

    pub fn outside(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.options.folder.join(name)
    }

    pub fn output(&self, name: &str) -> PathBuf {
        self.options.out.join(format!("{name}.xml"))
    }

    pub fn save(&self, name: &str, text: &str) {
        write(&self.path(name), text);
    }

    pub fn program(&self, name: &str) -> Option<String> {
        Some(fs::read_to_string(self.output(name)).ok()?.strip_prefix(MARK)?.to_owned())
    }

    /// The part texts that the handler has been given, without those of [`Self::catch_up`].
    pub fn runs(&self) -> Vec<String> {
        self.record.runs.lock().unwrap().iter().filter(|text| *text != "marker").cloned().collect()
    }

    pub fn log(&self) -> Vec<String> {
        let log = String::from_utf8(self.record.log.lock().unwrap().clone()).unwrap();
        log.lines().filter(|line| !line.contains("marker")).map(|line| line.trim().to_owned()).collect()
    }

    #[track_caller]
    pub fn expect_program(&self, name: &str, text: &str) {
        wait_until(&format!("{name} to give {text:?}"), || self.program(name).as_deref() == Some(text));
    }

    /// Waits for a file of the output folder to hold `text`, or to be gone.
    #[track_caller]
    pub fn expect_file(&self, name: &str, text: Option<&str>) {
        let path = self.options.out.join(name);
        wait_until(&format!("{name} to hold {text:?}"), || fs::read_to_string(&path).ok().as_deref() == text);
    }

    #[track_caller]
    pub fn expect_no_program(&self, name: &str) {
        wait_until(&format!("the program of {name} to go"), || !self.output(name).exists());
    }

    #[track_caller]
    pub fn expect_run(&self, text: &str) {
        wait_until(&format!("a job for {text:?}"), || self.runs().iter().any(|run| run == text));
    }

    #[track_caller]
    pub fn expect_log(&self, text: &str) {
        wait_until(&format!("{text:?} in the log"), || self.log().iter().any(|line| line.contains(text)));
    }

    /// Gives the agent every chance to do what it should not: waits out the quiet time, then sends a
    /// part through it. Load can only lengthen this, so it cannot fail a correct agent.
    #[track_caller]
    pub fn catch_up(&self) {
        thread::sleep(self.options.quiet_time * 4);
        self.save("marker.dxf", "marker");
        self.expect_program("marker.dxf", "marker");
        fs::remove_file(self.path("marker.dxf")).unwrap();
        self.expect_no_program("marker.dxf");
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.release_jobs();
        if thread::panicking() {
            self.stop.store(true, SeqCst);
            eprintln!("{}", self.log().join("\n"));
        } else {
            self.stop();
        }
    }
}

pub fn write(path: &Path, text: &str) {
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

#[track_caller]
pub fn wait_until(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < DEADLINE, "gave up waiting for {what}");
        thread::sleep(Duration::from_millis(2));
    }
}
