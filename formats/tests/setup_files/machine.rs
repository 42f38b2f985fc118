use bendplan_formats::machine::{MachineFile, Mount, Range, Rolls, Surface, Weights, read};
use bendplan_formats::{FormatError, Unit};

use crate::{assert_refused, assert_survives_damage};

const TWIN_TURRET: &[u8] = include_bytes!("../../../machines/twin-turret/machine.toml");
const ONE_WAY: &[u8] = include_bytes!("../../../machines/desktop-one-way/machine.toml");

const SMALLEST: &str = r#"format = 1
name = "small"
wire_diameter = [1, 3]
clearance = 0.3
[feed]
guide = 3
cutter = 5
speed = 60
[[tool]]
name = "pin"
reach = 4
formers = [2]
range = [-135, 135]
grip = 14
speed = 120
"#;

fn edited(from: &str, to: &str) -> Result<MachineFile, FormatError> {
    assert!(SMALLEST.contains(from));
    read(SMALLEST.replacen(from, to, 1).as_bytes())
}

/// The addition starts on line 16.
fn extended(addition: &str) -> Result<MachineFile, FormatError> {
    read(format!("{SMALLEST}{addition}").as_bytes())
}

/// The keys start on line 18.
fn with_body(keys: &str) -> Result<MachineFile, FormatError> {
    extended(&format!("[[body]]\nname = 'guard'\n{keys}"))
}

#[test]
fn reads_the_built_in_machines() {
    let twin = read(TWIN_TURRET).unwrap();
    assert_eq!((twin.name.as_str(), twin.rolls, twin.clearance), ("twin-turret", Rolls::Head, 0.5));
    assert_eq!(twin.roll.range, Some(Range { min: -200.0, max: 200.0 }));
    assert_eq!(twin.turret.map(|turret| (turret.pivot, turret.axis.speed)), Some((50.0, 180.0)));
    assert_eq!((twin.tools[1].reach, &twin.tools[1].formers), (110.0, &vec![2.0, 11.0]));
    let mounts: Vec<Mount> = twin.bodies.iter().map(|body| body.mount).collect();
    use Mount::{Arm, Frame, Head, Tool, Turret};
    assert_eq!(mounts, [Frame, Head, Head, Turret, Arm(0), Tool(0), Arm(1), Tool(1)]);

    let one_way = read(ONE_WAY).unwrap();
    assert_eq!((one_way.rolls, one_way.roll.range, one_way.turret), (Rolls::Wire, None, None));
    assert_eq!(one_way.cost, Weights { feed: 0.5, roll: 0.5, turret: 0.0 });
    let bed = Surface::Box { min: [-60.0, -110.0, -12.0], max: [110.0, 110.0, -5.0] };
    assert_eq!(one_way.bodies[4].surface, bed);
}

#[test]
fn the_documented_example_loads() {
    let page = include_str!("../../../docs/machine-file.md");
    let example = page.split("```").nth(1).unwrap().strip_prefix("toml").unwrap();
    assert_eq!(read(example.as_bytes()).unwrap().bodies.len(), 2);
}

#[test]
fn only_harmless_keys_have_defaults() {
    let machine = extended("").unwrap();
    assert!(machine.feed.retract);
    assert_eq!(machine.cost, Weights { feed: 0.4, roll: 0.3, turret: 0.3 });
    assert_eq!(machine.roll.range, Some(Range { min: 0.0, max: 0.0 }));
    for line in SMALLEST.lines().filter(|line| line.contains('=')) {
        let key = line.split(' ').next().unwrap();
        assert!(edited(line, "").unwrap_err().problem.contains(&format!("no `{key}`")), "{line}");
    }
    assert_refused(edited("grip = 14", ""), 9, "`tool` has no `grip`");
}

#[test]
fn places_a_body_named_with_backslashes() {
    let keys =
        "mount = 'frame'\nstl = 'cad\\guard.stl'\nunits = 'in'\nrotate = [90, 0, 0]\ntranslate = [1, 2, -3]";
    let body = with_body(keys).unwrap().bodies.remove(0);
    assert_eq!(body.surface, Surface::Stl { path: "cad/guard.stl".into(), line: 19 });
    assert_eq!((body.units, body.rotate, body.translate), (Unit::Inch, [90.0, 0.0, 0.0], [1.0, 2.0, -3.0]));
}

#[test]
fn refuses_bad_keys_and_values() {
    for (from, to, line, words) in [
        ("format = 1", "format = 2\nnovelty = 1", 1, "update bendplan"),
        ("clearance", "clearence", 4, "did you mean `clearance`?"),
        ("wire_diameter", "diameter", 3, "did you mean `wire_diameter`?"),
        ("[[tool]]", "[[tools]]", 9, "did you mean `tool`?"),
        ("[[tool]]", "[tool]", 9, "write it like `[[tool]]`"),
        ("grip", "colour", 14, "use one of `name`, `reach`"),
        ("0.3", "'0.3'", 4, "has text where it needs a number"),
        ("0.3", "0,3", 4, "decimals with a point"),
        ("0.3", "0.3 mm", 4, "without a unit"),
        ("0.3", "-0.3", 4, "cannot be -0.3"),
        ("0.3", "nan", 4, "not a finite number"),
        ("0.3", "1e300", 4, "cannot be 1e300"),
        ("\"small\"", "“small”", 2, "curly quotes"),
        ("\"small\"", "' '", 2, "is empty"),
        ("cutter = 5", "guide = 5", 7, "once"),
        ("speed = 60", "speed = 0", 8, "cannot be 0"),
        ("speed = 60", "retract = 'no'", 8, "true or false"),
        ("[1, 3]", "[3, 1]", 3, "lower value first"),
        ("[1, 3]", "[0, 3]", 3, "above 0"),
        ("[1, 3]", "[0,8, 3,2]", 3, "needs 2 numbers and has 4"),
        ("reach = 4", "reach = 2", 11, "inside the 3 mm guide"),
        ("[2]", "[]", 12, "no former"),
        ("[2]", "[2,\n-1]", 13, "cannot be -1"),
        ("[-135, 135]", "[0, 0]", 13, "allows no bend"),
        ("[-135, 135]", "[0, 1350]", 13, "full turn"),
    ] {
        assert_refused(edited(from, to), line, words);
    }
}

#[test]
fn refuses_bad_axis_ranges() {
    for axis in ["[roll]\nmoves = 'head'", "[turret]\npivot = 50"] {
        for (range, words) in [
            ("[10, 90]", "leaves out 0"),
            ("[90, -90]", "lower value first"),
            ("[-9999, 9999]", "endless"),
            ("[-inf, inf]", "endless"),
        ] {
            assert_refused(extended(&format!("{axis}\nspeed = 90\nrange = {range}")), 19, words);
        }
    }
}

#[test]
fn refuses_bad_bodies() {
    for (keys, line, words) in [
        ("mount = 'arm'\nstl = 'a.stl'", 18, "which tool"),
        ("mount = 'tool'\ntool = 'pim'\nstl = 'a.stl'", 19, "did you mean `pin`?"),
        ("mount = 'frame'\ntool = 'pin'\nstl = 'a.stl'", 19, "belongs to no tool"),
        ("mount = 'Frame'\nstl = 'a.stl'", 18, "did you mean `frame`?"),
        ("mount = 'turret'\nstl = 'a.stl'", 18, "the machine has none"),
        ("mount = 'head'", 16, "neither"),
        ("mount = 'head'\nstl = 'a.stl'\nbox = { min = [0, 0, 0], max = [1, 1, 1] }", 20, "both"),
        ("mount = 'head'\nbox = { min = [0, 2, 0], max = [1, 1, 1] }", 19, "inside out along Y"),
        ("mount = 'head'\nbox = { min = [0, 0, 1], max = [1, 1, 1] }", 19, "no thickness along Z"),
        ("mount = 'head'\nstl = \"cad\\table.stl\"", 19, "write `/`"),
        ("mount = 'head'\nstl = \"cad\\guard.stl\"", 19, "write `/`"),
        ("mount = 'head'\nstl = 'a.stl'\nunits = 'ft'", 20, "mm, cm, m and in"),
    ] {
        assert_refused(with_body(keys), line, words);
    }
}

#[test]
fn refuses_repeated_names() {
    assert_refused(extended("[[tool]]\nname = 'pin'"), 17, "already named `pin`");
    assert_refused(with_body("mount = 'head'\nstl = 'a.stl'\n[[body]]\nname = 'guard'"), 21, "already named");
}

#[test]
fn refuses_deep_nesting_without_overflowing_the_stack() {
    for nested in ["[".repeat(100_000), "{a=".repeat(100_000), format!("{{{}a=1}}", "a.".repeat(100_000))] {
        assert!(edited("0.3", &nested).is_err());
    }
}

#[test]
fn survives_damage() {
    assert_survives_damage(TWIN_TURRET, read, |machine| {
        let tools = &machine.tools;
        machine.clearance >= 0.0 && !tools.is_empty() && tools.iter().all(|t| t.range.min < t.range.max)
    });
}
