//! Prints each speed target with the figure measured here, as a Markdown table.

#[path = "../common/mod.rs"]
mod common;
mod fine_mesh;
mod reference;
mod scaling;
mod verdict;

use std::fs;
use std::path::{Path, PathBuf};

use bendplan::Planner;
use clap::Parser;
use tempfile::TempDir;

use common::{Selection, loaded_planner, print_header, print_row};

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    selection: Selection,
}

/// What every row measures with.
struct Rig {
    planner: Planner,
    scratch: TempDir,
}

fn main() {
    let Arguments { selection } = Arguments::parse();
    if !selection.bench {
        return;
    }
    let scratch = TempDir::new().expect("there is a temporary folder");
    let rig = &Rig { planner: loaded_planner("twin-turret"), scratch };
    let row = |work: &str, target: &str, measure: &dyn Fn() -> String| {
        if selection.includes(work) {
            print_row(&[work, target, &measure()]);
        }
    };

    print_header(&["Work", "Target", "Measured"]);
    for part in ["hook", "eight-bend"] {
        row(&format!("`{part}`: proven optimal"), "10 ms", &|| reference::proven_optimal(rig, part));
    }
    let long_parts = ["steps-12", "steps-24", "steps-48", "serpentine-100"];
    for part in long_parts {
        row(&format!("`{part}`: first checked program"), "100 ms", &|| reference::first_program(rig, part));
    }
    for part in long_parts {
        row(&format!("`{part}`: proven optimal"), "1 s, 200 MB", &|| reference::proven_optimal(rig, part));
    }
    row("no sequence, up to 12 bends: verdict with recovery off", "100 ms", &|| verdict::unrecovered(rig));
    row("no sequence, up to 12 bends: verdict with recovery", "100 ms", &|| verdict::recovered(rig));
    row("no sequence, up to 12 bends: conflict and remedies", "within the time limit", &|| {
        verdict::explained(rig)
    });
    row("a machine of a million triangles", "loads in 2 s; under 3 times the time per part", &|| {
        fine_mesh::against_plain(rig)
    });
    row("1,000 different parts in one call", "1.7 times faster on 2 threads", &|| scaling::threads(rig));
    row("growth from a serpentine of 100 bends to 1,000", "100 times at most", &|| scaling::bends(rig));
}

impl Rig {
    /// A copy of a part whose sidecar holds `settings`. The machine stays loaded, as it would not with new flags.
    fn with_sidecar(&self, part: &Path, settings: &str) -> PathBuf {
        let copy = self.scratch.path().join("with-sidecar.json");
        fs::copy(part, &copy).expect("the part can be copied");
        fs::write(copy.with_extension("json.toml"), settings).expect("the scratch folder is writable");
        copy
    }
}
