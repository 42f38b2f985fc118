//! A temporary folder, and the binary run from inside it.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use super::Element;

pub struct Folder(TempDir);

/// What one run of the binary gave.
#[derive(Debug)]
pub struct Run {
    pub exit: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Makes any folders that `name` needs.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn xml(&self, name: &str) -> Element {
        Element::parse(&self.text(name))
    }

    /// The names in a subfolder, sorted.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The same without the pages, which an agent writes in its own time, and so without writes in progress.
    pub fn programs(&self, name: &str) -> Vec<String> {
        self.list(name)
            .into_iter()
            .filter(|name| !name.ends_with(".html") && !name.ends_with(".tmp"))
            .collect()
    }

    /// What the script of a page is given.
    pub fn page_data(&self, name: &str) -> serde_json::Value {
        let page = self.text(name);
        let (_, rest) = page.split_once("id=\"data\">").unwrap();
        serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
    }

    /// Copies a built-in machine to `machine`, with the text of its file changed.
    pub fn machine_like(&self, built_in: &str, change: impl Fn(String) -> String) {
        for file in fs::read_dir(super::repository(&format!("machines/{built_in}"))).unwrap().flatten() {
            self.write(&format!("machine/{}", file.file_name().display()), fs::read(file.path()).unwrap());
        }
        self.write("machine/machine.toml", change(self.text("machine/machine.toml")));
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bendplan"));
        command.current_dir(self.0.path()).args(arguments);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        let output = self.command(arguments).output().unwrap();
        Run {
            exit: output.status.code().expect("the binary was killed by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// The XML of one part, whatever its status. The exit code must agree with that status.
    #[track_caller]
    pub fn answer(&self, part: &str, flags: &[&str]) -> Element {
        let run = self.run(&[&["plan", part, "-o", "-"], flags].concat());
        assert!(!run.stdout.is_empty(), "no XML: {run:?}");
        let plan = Element::parse(&run.stdout);
        let exit = match plan.get("status") {
            "ok" => 0,
            "infeasible" | "timeout" => 1,
            _ => 2,
        };
        assert_eq!(run.exit, exit, "{run:?}");
        assert_eq!(plan.all("sequence").is_empty(), exit != 0, "{run:?}");
        plan
    }

    /// The XML of a part that must have a program.
    #[track_caller]
    pub fn plan(&self, part: &str, flags: &[&str]) -> Element {
        let plan = self.answer(part, flags);
        assert_eq!(plan.get("status"), "ok", "{part}: {:?}", plan.all("message"));
        plan
    }

    /// The XML of a part whose programs `verify` must pass against the part file.
    #[track_caller]
    pub fn verified_plan(&self, part: &str, flags: &[&str]) -> Element {
        let planned = self.run(&[&["plan", part, "-o", "verified.xml"], flags].concat());
        assert_eq!(planned.exit, 0, "{planned:?}");
        let verified = self.run(&[&["verify", "verified.xml", "--part", part], flags].concat());
        assert_eq!(verified.exit, 0, "{verified:?}");
        assert!(!verified.stderr.contains("the XML states"), "{verified:?}");
        self.xml("verified.xml")
    }

    /// The text of the error, of this `code`, that the part must be refused with.
    #[track_caller]
    pub fn refusal(&self, part: &str, flags: &[&str], code: &str) -> String {
        let plan = self.answer(part, flags);
        assert_eq!(plan.get("status"), "error", "{part}");
        assert_eq!(plan.codes("error"), [code], "{:?}", plan.all("message"));
        plan.message(code).text.clone()
    }
}
