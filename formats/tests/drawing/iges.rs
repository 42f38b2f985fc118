use bendplan_formats::drawing::Shape;

use crate::shapes::{assert_ends, near, read_layer, shapes, smooth};
use crate::{assert_refused, read, warning_codes};

const MILLIMETRES: &str = ",,,,,,,,,,,,1.,2,2HMM;";
const LINE: &str = "110,0,0,0,5,0,0;";

/// Each entity is its parameters, after any of `form=`, `matrix=`, `level=` and `status=`. The first is D1,
/// the second D3.
fn file(global: &str, entities: &[&str]) -> String {
    let wrapped = |text: &str, width| -> Vec<String> {
        text.chars().collect::<Vec<_>>().chunks(width).map(String::from_iter).collect()
    };
    let (mut directory, mut parameters) = (Vec::new(), Vec::new());
    for entity in entities {
        let data = entity.rsplit(' ').next().unwrap();
        let field = |name| entity.split(' ').find_map(|word| word.strip_prefix(name)).unwrap_or("0");
        let (kind, lines) = (data.split(',').next().unwrap(), wrapped(data, 64));
        let (first, number) = (parameters.len() + 1, directory.len() + 1);
        let [form, matrix, level, status] = ["form=", "matrix=", "level=", "status="].map(field);
        directory.push(format!("{kind:>8}{first:>8}{level:>24}{matrix:>16}{status:>16}"));
        directory.push(format!("{kind:>8}{:>24}{form:>8}", lines.len()));
        parameters.extend(lines.iter().map(|line| format!("{line:64}{number:>8}")));
    }
    let blank = || vec![String::new()];
    let sections =
        [('S', blank()), ('G', wrapped(global, 72)), ('D', directory), ('P', parameters), ('T', blank())];
    let numbered = |(letter, lines): (char, Vec<String>)| {
        (1..).zip(lines).map(move |(number, line)| format!("{line:72}{letter}{number:>7}\n"))
    };
    sections.into_iter().flat_map(numbered).collect()
}

fn shapes_of(entities: &[&str]) -> Vec<Shape> {
    shapes(&read("a.igs", &file(MILLIMETRES, entities)))
}

#[test]
fn the_unit_is_the_flags_or_the_names_divided_by_the_model_scale() {
    for (tail, unit, warnings) in [
        ("1.,1,2HIN", Some(25.4), 0),
        (",6,", Some(1000.0), 0),
        ("1.,3,2Hcm", Some(10.0), 0),
        (",,", None, 0),
        ("1.,2,4HINCH", Some(1.0), 1),
        ("0.125,2,2HMM", Some(8.0), 1),
    ] {
        let part = read("a.IGES", &file(&format!(",,,,,,,,,,,,{tail};"), &[LINE]));
        assert_eq!((part.millimetres_per_unit, part.warnings.len()), (unit, warnings), "{tail}");
    }
}

#[test]
fn strings_hide_delimiters_and_span_lines() {
    let global = format!("1H//1H#/80H{}/5HBügel/6HBügel////////1./1#", "/#".repeat(40));
    let text = file(&global, &["110,0;"]).replace("110,0;              ", "110/0/0/0/5D-1/ //0#");
    for text in [
        text.clone(),
        text.replace('\n', "\r\n"),
        text.replace("6HBü", "5HBü").replace('ü', "u").replace('\n', ""),
    ] {
        let part = read("a.igs", &text);
        assert_ends(&shapes(&part), &[[[0.0; 3], [0.5, 0.0, 0.0]]]);
        assert_eq!(part.millimetres_per_unit, Some(25.4));
    }
}

#[test]
fn matrices_chain_from_the_piece_outwards() {
    let found = shapes_of(&[
        "matrix=3 100,1,0,0,2,0,0,2;",
        "matrix=5 124,-1,0,0,0,0,1,0,0,0,0,1,0;",
        "124,1,0,0,10,0,1,0,0,0,0,1,0;",
        "matrix=9 102,1,1;",
        "124,0,-1,0,0,1,0,0,0,0,0,1,0;",
    ]);
    assert_ends(&found, &[[[0.0, 8.0, 1.0], [-2.0, 10.0, 1.0]]]);
}

#[test]
fn subfigures_are_read_once_for_each_instance() {
    let found = shapes_of(&[LINE, "308,0,1HA,1,1;", "408,3,0,1,0;", "408,3,0,0,7,2.;"]);
    assert_ends(&found, &[[[0.0, 1.0, 0.0], [5.0, 1.0, 0.0]], [[0.0, 0.0, 7.0], [10.0, 0.0, 7.0]]]);
}

#[test]
fn conics_and_splines_lie_on_their_equations() {
    type Equation = fn(f64, f64) -> f64;
    let parabola: Equation = |x, y| x * x - y;
    let cases: [(&str, Equation, [f64; 4]); 5] = [
        ("104,1,1,1,0,0,-1,0,1,0,0,-1;", |x, y| x * x + x * y + y * y - 1.0, [1.0, 0.0, 0.0, -1.0]),
        ("104,1,0,0,0,-1,0,0,-1,1,2,4;", parabola, [-1.0, 1.0, 2.0, 4.0]),
        ("104,1,0,-1,0,0,-9,0,5,-4,5,4;", |x, y| x * x - y * y - 9.0, [5.0, -4.0, 5.0, 4.0]),
        (
            "112,3,1,2,2,0,1,3,0,1,0,0,0,0,1,0,0,0,0,0,1,1,0,0,1,2,1,0,0,0,0,0;",
            parabola,
            [0.0, 0.0, 3.0, 9.0],
        ),
        ("126,2,2,0,0,1,0,0,0,0,2,2,2,1,1,1,0,0,0,1,0,0,2,4,0,1,2;", parabola, [1.0, 1.0, 2.0, 4.0]),
    ];
    for (entity, equation, [x1, y1, x2, y2]) in cases {
        let found = shapes_of(&[entity]);
        assert_ends(&found, &[[[x1, y1, 0.0], [x2, y2, 0.0]]]);
        assert!(smooth(&found).iter().all(|&[x, y, _]| equation(x, y).abs() < 1e-9), "{entity}");
    }
    let ellipse = shapes_of(&[cases[0].0]);
    assert!(smooth(&ellipse)[1][1] > 0.0, "it must run anticlockwise");
}

#[test]
fn point_lists_are_polylines_in_the_forms_that_say_so() {
    let found = shapes_of(&[
        "form=11 106,1,2,3,0,0,4,0;",
        "form=12 106,2,2,4,0,3,4,5,6;",
        "form=20 106,1,2,0,0,0,9,9;",
    ]);
    assert_ends(&found, &[[[0.0, 0.0, 3.0], [4.0, 0.0, 3.0]], [[4.0, 0.0, 3.0], [4.0, 5.0, 6.0]]]);
}

#[test]
fn only_the_visible_curves_of_the_model_are_read() {
    let [blanked, note, edge] =
        ["01000000", "00000100", "00010000"].map(|status| format!("status={status} {LINE}"));
    let wire = "level=4 110,1,2,3,4,5,6;";
    let text = file(MILLIMETRES, &[&blanked, &note, &edge, "122,5,0,0,1;", "116,0,0,0;", wire]);
    let part = read("a.igs", &text);
    assert!(matches!(shapes(&part)[..], [Shape::Line { from, .. }] if near(from, [1.0, 2.0, 3.0])));
    assert_eq!(warning_codes(&part), ["ignored-surfaces", "hidden-curves"]);
    assert_eq!(read_layer("a.igs", &text, "9").unwrap_err().remedy, "set --layer to one of `0`, `4`");
    assert_eq!(shapes_of(&[&blanked, "102,1,1;"]).len(), 1);
    assert_eq!(shapes_of(&[&edge]).len(), 1);
}

#[test]
fn what_cannot_be_read_is_refused() {
    for (entities, expected) in [
        (&["status=00010000 110,0,0,0,5,0,0;", "122,1,0,0,1;"][..], "export the solid as STEP"),
        (&[LINE, "130,1;"], "entity D3 (type 130): entities of this type are not read"),
        (&["116,0,0,0;"], "no curve"),
        (&["110,0,0,0,5;"], "too few parameters"),
        (&["110,0,0,0,5,x,0;"], "`x` is not a number"),
        (&["100,0,0,0,1,0,0,2;"], "not on the curve"),
        (&["126,1,1,0,0,1,0,0,0,1,1,1,1,0,0,0,5,0,0,0,2;"], "from 0 to 2, but its knots from 0 to 1"),
        (&["102,1,8;"], "D8, which is not in the file"),
        (&["102,1,3;", "102,1,3;"], "includes itself"),
        (&[LINE, "102,1,3;"], "includes itself"),
        (&["408,3;", "308,0,1HA,1,5;", "408,3;"], "includes itself"),
        (&["matrix=3 110,0,0,0,5,0,0;", "matrix=3 124,1,0,0,0,0,1,0,0,0,0,1,0;"], "in a circle"),
    ] {
        assert_refused("a.igs", &file(MILLIMETRES, entities), expected);
    }
    let whole = file(MILLIMETRES, &[LINE, LINE]);
    let without = |skipped: &[usize]| -> String {
        whole
            .split_inclusive('\n')
            .enumerate()
            .filter(|(i, _)| !skipped.contains(i))
            .map(|(_, line)| line)
            .collect()
    };
    assert_refused("a.igs", &without(&[8]), "cut off");
    assert_refused("a.igs", &without(&[2, 3]), "line D1 is missing");
    assert_refused("a.igs", "ISO-10303-21;\nHEADER;", "not IGES");
}
