//! Measures the real binary as an agent. CPU time and memory come from `/proc`, so only Linux has them.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};
use std::{env, fs};

use bendplan_plugin_host::Client;
use serde_json::{Value, json};
use tempfile::TempDir;

const HOOK: &str = include_str!("../fixtures/parts/hook.json");
const SAMPLES: usize = 200;
const IDLE: Duration = Duration::from_secs(20);
const SAVES: usize = 10_000;
const PARTS: usize = 100;

struct Agent {
    process: Child,
    client: Client,
    folder: TempDir,
}

fn main() {
    // `cargo bench` passes this and `cargo test --all-targets` does not.
    if !env::args().any(|argument| argument == "--bench") {
        return;
    }
    let mut agent = Agent::start();
    println!("load average: {}", fs::read_to_string("/proc/loadavg").unwrap_or_default().trim());
    report("save to XML, hook", |version| agent.save_and_wait(version));
    report("IPC round trip, status", |_| _ = agent.call("status", json!({})));
    report("IPC plan and result, hook", |version| {
        let job = agent.call("plan", json!({ "name": "hook.json", "text": hook(version) }));
        assert_eq!(agent.call("result", job)["status"], "ok");
    });
    if cfg!(target_os = "linux") {
        memory_over_saves(&mut agent);
        let started = Instant::now();
        agent.wait_for_pages();
        println!("pages of the last {PARTS} saves: done {:.2?} after their XML", started.elapsed());
        let before = agent.cpu_seconds();
        sleep(IDLE);
        let share = (agent.cpu_seconds() - before) / IDLE.as_secs_f64();
        println!("idle with {} parts: {:.2}% of one core", PARTS + 1, share * 100.0);
    }
    println!("load average: {}", fs::read_to_string("/proc/loadavg").unwrap_or_default().trim());
}

/// Every version differs, or the agent would reuse a result.
fn hook(version: usize) -> String {
    let mut part: Value = serde_json::from_str(HOOK).expect("the fixture is JSON");
    part["name"] = json!(format!("hook {version}"));
    part.to_string()
}

fn report(what: &str, mut work: impl FnMut(usize)) {
    let timed = |version| {
        let started = Instant::now();
        work(version);
        started.elapsed()
    };
    let mut times: Vec<_> = (0..SAMPLES).map(timed).collect();
    times.sort();
    println!("{what}: median {:.2?}, 95th percentile {:.2?}", times[SAMPLES / 2], times[SAMPLES * 95 / 100]);
}

/// Each name is saved twice and then deleted, so that whatever is kept by name shows too.
fn memory_over_saves(agent: &mut Agent) {
    let names = |round: usize| (0..PARTS).map(move |part| format!("{}-{part}.json", round / 2));
    for round in 0..SAVES / PARTS {
        if round % 2 == 0 && round > 0 {
            names(round - 1).for_each(|name| fs::remove_file(agent.path(name)).expect("it was saved"));
        }
        names(round)
            .for_each(|name| fs::write(agent.path(name), hook(round)).expect("the folder is writable"));
        for name in names(round) {
            assert_eq!(agent.call("result", json!({ "path": name }))["status"], "ok");
        }
        let saves = (round + 1) * PARTS;
        if saves.is_multiple_of(SAVES / 10) {
            println!("resident after {saves} saves: {}", agent.resident());
        }
    }
}

impl Agent {
    fn start() -> Self {
        let folder = TempDir::new().expect("there is a temporary folder");
        let mut command = Command::new(env!("CARGO_BIN_EXE_bendplan"));
        let mut process =
            command.arg("watch").arg(folder.path()).stderr(Stdio::null()).spawn().expect("it is built");
        loop {
            if let Ok(client) = Client::connect(folder.path()) {
                return Self { process, client, folder };
            }
            assert!(matches!(process.try_wait(), Ok(None)), "the agent did not start");
            sleep(Duration::from_millis(10));
        }
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.client.call(method, params).expect("the agent answers")
    }

    /// Looks at the folder as CAM would. Asking over IPC would give the agent a hint.
    fn save_and_wait(&self, version: usize) {
        fs::write(self.path("hook.json"), hook(version)).expect("the folder is writable");
        let is_done = |xml: String| xml.contains(&format!("\"hook {version}\"")) && xml.contains("<cut/>");
        while !fs::read_to_string(self.path("sequences/hook.json.xml")).is_ok_and(is_done) {
            sleep(Duration::from_micros(500));
        }
    }

    fn wait_for_pages(&self) {
        let files = fs::read_dir(self.path("sequences")).expect("the agent made it").flatten();
        for xml in files.map(|file| file.path()).filter(|path| path.extension() == Some("xml".as_ref())) {
            while xml.exists() && !xml.with_extension("html").exists() {
                sleep(Duration::from_millis(10));
            }
        }
    }

    fn proc_file(&self, name: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{name}", self.process.id())).expect("the agent is running")
    }

    /// User and system time are fields 14 and 15, in hundredths of a second.
    fn cpu_seconds(&self) -> f64 {
        self.proc_file("stat").split(' ').skip(13).take(2).flat_map(str::parse::<f64>).sum::<f64>() / 100.0
    }

    fn resident(&self) -> String {
        let status = self.proc_file("status");
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap_or_default().trim().to_owned()
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        if self.client.call("shutdown", json!({})).is_err() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}
