//! Posts that users write.

use std::fs;

use crate::post::{posted, program, reference, refusal, stroke};
use crate::support::{Folder, assert_mentions, repository};

const WITH_OURS: [&str; 3] = ["p.xml", "--post", "ours.toml"];

/// A folder with this program and a post with these keys.
fn folder_with(xml: &str, keys: &str) -> Folder {
    let folder = Folder::new();
    folder.write("p.xml", xml);
    folder.write("ours.toml", format!("format = 1\n{keys}"));
    folder
}

fn eight_bend() -> String {
    fs::read_to_string(reference("eight-bend")).unwrap()
}

#[test]
fn letters_signs_units_and_relative_moves_are_settings() {
    let moves = format!(r#"<feed to="53.8"/><roll to="90"/>{0}<roll to="30"/>{0}"#, stroke("pin", 3));
    let keys = r#"extension = "txt"
        units = "in"
        decimals = 2
        moves = "relative"
        crlf = true
        axes = { feed = { letter = "FEED" }, roll = { letter = "R", sign = -1 } }
        [templates]
        feed = "{{ letter }} {{ value }}"
        roll = "{{ letter }} {{ value }} to {{ to }}"
        bend = "{{ value }} {{ back }}"
        cut = "CUT""#;
    let wanted = "FEED 2.00\r\nR -90.00 to -90.00\r\n91.00 -91.00\r\nR 60.00 to -30.00\r\n91.00 -91.00\r\n\
        FEED 9.69\r\nCUT\r\n";
    assert_eq!(posted(&folder_with(&program(&moves), keys), &WITH_OURS), wanted);
}

#[test]
fn relative_moves_do_not_gather_rounding() {
    let feeds: String =
        (1..=100).map(|step| format!(r#"<feed to="{}"/>"#, 3.0 + 1.4 * f64::from(step))).collect();
    let keys = "extension = 'txt'\ndecimals = 0\nmoves = 'relative'\n\
        templates = { feed = '{{ value }}', bend = '#{{ value }}', cut = '#' }";
    let text = posted(&folder_with(&program(&(feeds + &stroke("pin", 3))), keys), &WITH_OURS);
    assert_eq!(text.lines().filter_map(|line| line.parse::<u32>().ok()).sum::<u32>(), 297);
}

#[test]
fn a_profile_is_run_or_else_its_strokes_are() {
    let xml = program(&format!(
        r#"<feed to="100"/><profile tool="pin" angle="90" radius="30"><point feed="100" arm="12"/>
        <point feed="147" arm="12"/><point feed="147" arm="0"/></profile><feed to="120"/>{}"#,
        stroke("pin", 3)
    ));
    let skipped = posted(&folder_with(&xml, "base = 'grbl'"), &WITH_OURS);
    assert!(
        skipped.contains("X120.000") && skipped.contains("Z91.000") && !skipped.contains("147"),
        "{skipped}"
    );
    let keys = "base = 'grbl'\nmoves = 'relative'\ntemplates.point = 'P {{ feed.value }} {{ arm.value }}'";
    let run = posted(&folder_with(&xml, keys), &WITH_OURS);
    assert_mentions(&run, &["X97.000 F3000\nP 0.000 12.000\nP 47.000 0.000\nP 0.000 -12.000\nG1 X153.000"]);
}

#[test]
fn a_template_that_leaves_something_out_is_refused() {
    for (template, reason) in [
        ("turret = ''", "no turret axis"),
        ("turret = '(turret)'", "leaves out where the axis goes"),
        ("bend = '{% if value > 0 %}C{{ value }}{% endif %}'", "leaves out this move"),
        ("bend = 'C{{ back }}'", "leaves out the angle"),
        ("tool = 'R{{ radius }}'", "leaves out the change of tool"),
        ("tool = '{{ tool }}'", "leaves out the change of former"),
        ("tool = ''", "cannot signal"),
        ("cut = '{# later #}'", "leaves out this move"),
        ("feed = 'X{{ valeu }}'", "`feed` template stops on its line 1"),
        ("feed = 'X{{ value }}{{ none }}'", "no value to write"),
        ("feed = '{{ refuse(\"too far\") if value > 500 else value }}'", "too far"),
    ] {
        let folder = folder_with(&eight_bend(), &format!("base = 'linuxcnc'\ntemplates.{template}"));
        assert_mentions(&refusal(&folder, &WITH_OURS), &["p.xml: move", reason]);
    }
    let bracket = fs::read_to_string(reference("bracket")).unwrap();
    let flat = folder_with(&bracket, "base = 'lra'\ntemplates.row = '{{ straight }},{{ angle }}'");
    assert_mentions(&refusal(&flat, &WITH_OURS), &["bend 4", "leaves out the roll"]);
}

#[test]
fn templates_are_bounded() {
    for (template, reason) in [
        ("{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}", "too much work"),
        ("{{ \"x\" * 99999999 }}", "too much work"),
        ("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "recursion"),
        ("{{ \"x\" * 300 }}", "`max_line` is 250"),
        ("{% include \"p.xml\" %}", "include"),
    ] {
        let folder =
            folder_with(&eight_bend(), &format!("base = 'linuxcnc'\ntemplates.start = '{template}'"));
        assert_mentions(&refusal(&folder, &WITH_OURS), &["`start` template", reason]);
    }
    let keys = "base = 'linuxcnc'\nmax_line = 9999999\ntemplates.feed = '{{ value }}{{ \"x\" * 500000 }}'";
    let folder = folder_with(&program(&r#"<feed to="20"/>"#.repeat(40)), keys);
    assert_mentions(&refusal(&folder, &WITH_OURS), &["16 MiB"]);
}

#[test]
fn a_name_is_harmless_even_at_the_start_of_a_cell_or_comment() {
    let long = "x".repeat(300);
    for (name, wanted) in [
        ("a)&#10;G0 X9 (", "a__G0_X9__"),
        ("=SUM(A1;&quot;x&quot;)", "_SUM_A1__x__"),
        ("-1+2", "_-1_2"),
        ("@Bügel!%", "_B_gel__"),
        ("LogOpen,x", "_LogOpen_x"),
        ("msg", "_msg"),
        ("logo.dxf", "logo.dxf"),
        (&long, &long[..40]),
    ] {
        let xml = program("").replace("<sequence", &format!(r#"<source file="{name}"/><sequence"#));
        let text = posted(&folder_with(&xml, "base = 'grbl'\ntemplates.start = '{{ name }}'"), &WITH_OURS);
        assert_eq!(text.lines().next(), Some(wanted));
    }
}

#[test]
fn a_faulty_post_is_refused_with_its_line() {
    for (keys, reason) in [
        ("base = 'grbl'\nunit = 'in'", "line 3: `unit` is not a key"),
        ("base = 'grbl'\nextension = '../x'", "line 3: `extension` cannot be"),
        ("base = 'grbl'\naxes.roll.sign = 2", "line 3: `sign`"),
        ("base = 'grbl'\naxes.roll.letter = 'x'", "both have the letter"),
        ("base = 'grbl'\ntemplates.roll = '{{ value'", "line 3: the post's `roll` template"),
        ("base = 'grbl'\ntemplates.row = '{{ straight }}'", "never uses `feed`"),
        ("extension = 'nc'", "no `feed` template"),
    ] {
        assert_mentions(&refusal(&folder_with(&program(""), keys), &WITH_OURS), &["ours.toml", reason]);
    }
    let folder = folder_with(&program(""), "");
    folder.write("ours.toml", "format = 2");
    assert_mentions(&refusal(&folder, &WITH_OURS), &["format 2", "update bendplan"]);
}

#[test]
fn the_manuals_example_works() {
    let page = fs::read_to_string(repository("docs/posts.md")).unwrap();
    let keys = page.split("```toml\nformat = 1\n").nth(1).unwrap().split("```").next().unwrap();
    let text = posted(&folder_with(&eight_bend(), keys), &WITH_OURS);
    assert_mentions(&text, &["G20", "G92 Y0.31496", "G1 Y4.12254 F472", "M68 E0 Q2\nM68 E1 Q0.47244"]);
}
