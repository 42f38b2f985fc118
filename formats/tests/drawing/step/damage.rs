//! The syntax at its edges, and files that are broken.

use bendplan_formats::drawing;

use super::writer::{Tip, Walls, rod_file};
use super::{assert_refused, fixture, points, read};

fn elbow() -> String {
    rod_file(&[90.0], Walls::Seamed, Tip::Flat)
}

#[test]
fn layout_comments_and_encoding_change_nothing() {
    let text = elbow();
    let unbroken = text.replace('\n', "");
    let wrapped: Vec<&str> =
        unbroken.as_bytes().chunks(72).map(|line| str::from_utf8(line).unwrap()).collect();
    for variant in [
        wrapped.join("\r\n"),
        text.replace(",#", " /* it's #1; */ ,\t#").replace(";\n", "; /* ' */\n"),
        text.replace("POINT(''", "POINT('a;''/* (b'").replace("0E0", "0e+00"),
        text.replace("#7 = ", "ENDSEC;\nDATA('more',('X'));\n#7 = "),
        format!("\u{feff}/* saved by an editor */\n{text}"),
    ] {
        assert_eq!(read(&variant), read(&text));
    }
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(drawing::read("A.STP", &utf16).unwrap(), read(&text));
}

#[test]
fn faults_of_syntax_have_a_place() {
    let text = elbow();
    assert_refused("", "the file is empty");
    assert_refused("solid part", "not STEP in clear text");
    assert_refused(&text.replace("#2 = ", "#1 = "), "#1: two entities have this number");
    assert_refused(&text.replace("#2 = ", "#2 "), "line 7: an entity does not start");
    assert_refused(&text.replace(",1.)", ",1.x)"), "CIRCLE #7: the syntax is wrong");
    assert_refused(&text.replace(",1.)", ",1.E999)"), "CIRCLE #7: inf is not a finite number");
    assert_refused(&text.replace(",1.)", &format!(",{})", "(".repeat(100_000))), "the syntax is wrong");
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused() {
    let text = elbow();
    for length in "ISO-10303-21".len()..text.trim_end().len() {
        assert_refused(&text[..length], "cut off");
    }
}

/// Whole tokens are replaced, so that most mutants get past the parser and reach the geometry.
#[test]
fn mutated_files_give_sound_geometry_or_a_complete_message() {
    const NUMBERS: [&str; 8] = ["0.", "-1.", "1.", "2", "1.E-300", "9.E7", "1.E-7", "0.5"];
    const OTHERS: [&str; 7] = ["$", ".T.", ".F.", "()", "'", "(", "\u{e9}"];
    let exports = ["hook.nurbs", "hook.placed", "bracket.wireframe"].map(|name| format!("exports/{name}"));
    let solids = ["coil", "ring", "domed-5", "mitred-2", "machined-7", "segments-8"]
        .map(|name| format!("step/{name}"));
    let files = exports.iter().chain(&solids).map(|name| fixture(name));
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let (mut read, mut refused) = (0, 0);
    for text in files.chain([rod_file(&[90.0, -200.0], Walls::Swept, Tip::Cone)]) {
        let tokens: Vec<&str> = text.split_inclusive([',', '(', ')']).flat_map(split_off_last).collect();
        let is_value = |i: &usize| tokens[*i].starts_with(|c: char| c.is_ascii_digit() || "#-.".contains(c));
        let values: Vec<usize> = (0..tokens.len()).filter(is_value).collect();
        for _ in 0..300 {
            let mut mutant = tokens.clone();
            for _ in 0..=below(3) {
                let at = values[below(values.len())];
                mutant[at] = match below(8) {
                    0 => OTHERS[below(OTHERS.len())],
                    1..4 if !tokens[at].starts_with('#') => NUMBERS[below(NUMBERS.len())],
                    _ => tokens[values[below(values.len())]],
                };
            }
            match drawing::read("a.step", mutant.concat().as_bytes()) {
                Ok(part) => {
                    assert!(points(&part).concat().iter().all(|point| point.norm().is_finite()));
                    assert!(part.diameter.is_none_or(|diameter| diameter > 0.0 && diameter.is_finite()));
                    read += 1;
                }
                Err(error) => {
                    assert!(!error.problem.is_empty() && !error.remedy.is_empty(), "{error:?}");
                    refused += 1;
                }
            }
        }
    }
    assert!(read > 100 && refused > 100, "{read} were read and {refused} refused");
}

fn split_off_last(token: &str) -> [&str; 2] {
    token.split_at(token.len() - 1).into()
}
