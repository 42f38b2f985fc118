//! Writes a draft as a machine file that explains itself.

use std::fmt::{self, Write};

use super::draft::{Draft, GuessedBody};
use super::{shown_point, shown_size};

const TOOL: &str = "bender";

const AXES: &str = r#"
wire_diameter = [1.0, 3.0]  # GUESS: the thinnest and the thickest wire
clearance = 0.5             # GUESS: the least gap between the wire and anything else

[feed]
guide = 3.0                 # GUESS: the length out of the nozzle that has to stay straight
cutter = 3.0                # GUESS: from the nozzle to the cutter
retract = true              # GUESS: whether the wire can go back
speed = 60.0                # GUESS: mm/s; speeds affect only the cycle time

# Delete this section if the machine bends in one plane only.
[roll]
moves = "wire"              # GUESS: "wire" if the wire turns, "head" if the head turns round it
# range = [-180.0, 180.0]   # GUESS: endless while this is left out
speed = 90.0                # GUESS: degrees/s
"#;

const TURRET: &str = "
# A mesh's name speaks of a turret. Delete this section if the tools do not swing.
[turret]
pivot = 50.0                # GUESS: from the nozzle to the turret's axis
range = [-90.0, 90.0]       # GUESS: how far it swings
speed = 90.0                # GUESS: degrees/s
";

const BODIES: &str = "
# Each mesh is scaled by `units`, turned by `rotate` (about X, then Y, then Z) and moved by `translate`.
# Z is up here, so a mesh that was exported with Y up needs `rotate = [90, 0, 0]`.
# Its `mount` says what carries it, and where its origin is:
#   frame    nothing moves it; the origin is the nozzle's mouth
#   head     as frame, but it rolls if the head does
#   turret   it swings with the turret; the origin is the pivot
#   tool     it is there only during a stroke; the origin is where the bend starts, +Y the way the wire turns
#   arm      as tool, and it turns with the stroke
";

/// The machine file.
impl fmt::Display for Draft {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            "# Made by `bendplan machine init`. Meshes tell little: check each GUESS against the real machine.\n\
             # `bendplan machine show` draws this file, and `bendplan machine check` looks for mistakes.\n\
             # Millimetres, degrees and seconds. The origin is the nozzle's mouth, the wire feeds along +X,\n\
             # and the tools are below it, at -Z.\n\
             format = 1\n\
             name = {}\n\n\
             # Delete the next line once no guess is left. Until then every plan warns, and none can be posted.\n\
             draft = true",
            quoted(&self.name)
        )?;
        out.write_str(AXES)?;
        let has_turret = self.bodies.iter().any(|body| body.mount == "turret");
        out.write_str(if has_turret { TURRET } else { "" })?;
        writeln!(out, "\n# Repeat this section for each further tool.\n[[tool]]\nname = \"{TOOL}\"")?;
        let (reach, origin) = if has_turret { ("40.0", "pivot") } else { ("10.0", "nozzle") };
        guess(out, &format!("reach = {reach}"), &format!("from the {origin} to where the bend starts"))?;
        guess(out, "formers = [2.0]", "the radius of each pin or edge that wire is bent round")?;
        guess(out, "range = [-135.0, 135.0]", "how far it bends each way; [0.0, 135.0] is one way only")?;
        guess(out, "grip = 20.0", "the length each side of the bend that its own bodies may touch")?;
        guess(out, "speed = 120.0", "degrees/s")?;
        out.write_str(BODIES)?;
        self.bodies.iter().try_for_each(|body| write_body(out, body))?;
        for (path, fault) in &self.left_out {
            writeln!(out, "\n# LEFT OUT: {}", format!("{path}: {fault}").replace(char::is_control, " "))?;
        }
        Ok(())
    }
}

fn write_body(out: &mut impl Write, body: &GuessedBody) -> fmt::Result {
    writeln!(out, "\n[[body]]\nname = {}\nstl = {}", quoted(&body.name), quoted(&body.path))?;
    let reason =
        body.hint.map_or("its name gives no hint".into(), |word| format!("from `{word}` in its name"));
    guess(out, &format!("mount = \"{}\"", body.mount), &reason)?;
    if body.is_on_tool() {
        let caution = "if it is in the wire's way between strokes too, add it again with the mount head";
        writeln!(out, "{:27} # {caution}", format!("tool = \"{TOOL}\""))?;
    }
    let mut sizes = format!("that makes it {}", shown_size(body.size()));
    for other in &body.other_units {
        write!(sizes, "; \"{other}\", {}", shown_size(body.bounds.size() * other.millimetres()))?;
    }
    guess(out, &format!("units = \"{}\"", body.units), &sizes)?;
    guess(out, "rotate = [0.0, 0.0, 0.0]", "as exported")?;
    let [min, max] =
        [body.bounds.min, body.bounds.max].map(|corner| shown_point(corner * body.units.millimetres()));
    guess(out, "translate = [0.0, 0.0, 0.0]", &format!("as exported, from {min} to {max}"))
}

fn guess(out: &mut impl Write, assignment: &str, reason: &str) -> fmt::Result {
    writeln!(out, "{assignment:27} # GUESS: {reason}")
}

/// JSON's strings are TOML's too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}
