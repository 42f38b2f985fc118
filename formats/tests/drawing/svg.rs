use std::f64::consts::PI;

use bendplan_formats::drawing::Shape;

use crate::shapes::{assert_ends, ends, near, read_layer, shapes, smooth};
use crate::{assert_refused, read, warning_codes};

const LINE: &str = "<path d='M0 0H10'/>";

fn file(attributes: &str, content: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' \
         xmlns:inkscape='http://www.inkscape.org/namespaces/inkscape' {attributes}>\n{content}</svg>"
    )
}

fn shapes_of(content: &str) -> Vec<Shape> {
    shapes(&read("a.svg", &file("", content)))
}

#[test]
fn the_page_gives_the_unit_and_pixels_are_an_assumption() {
    for (attributes, millimetres, is_assumed) in [
        ("width='50mm' height='50mm' viewBox='0 0 100 100'", Some(5.0), false),
        ("width='4in' height='1in' viewBox='0 0 100 100'", Some(2.54), false),
        ("width='4in' height='1in' viewBox='0 0 100 100' preserveAspectRatio='none'", Some(10.16), false),
        ("height='72pt' viewBox='0,0,10,10'", Some(25.4), false),
        ("width='960' height='960' viewBox='0 0 100 100'", Some(25.4), true),
        ("width='210mm' height='297mm' inkscape:version='0.48.4'", Some(254.0 / 90.0), true),
        ("width='100%' viewBox='0 0 100 100'", None, false),
        ("", None, false),
    ] {
        let part = read("a.svg", &file(attributes, LINE));
        let length = ends(shapes(&part).remove(0))[1][0];
        let found = part.millimetres_per_unit.map(|unit| (unit * length * 1e6).round());
        assert_eq!(found, millimetres.map(|length: f64| (length * 1e6).round()), "{attributes}");
        assert_eq!(warning_codes(&part) == ["assumed-units"], is_assumed, "{attributes}");
    }
}

#[test]
fn lengths_with_a_unit_keep_it_on_a_page_with_no_size() {
    let part = read("a.svg", &file("", "<line x2='1in'/>"));
    assert_ends(&shapes(&part), &[[[0.0; 3], [96.0, 0.0, 0.0]]]);
    assert_eq!(part.millimetres_per_unit, Some(25.4 / 96.0));
}

#[test]
fn illustrator_files_have_entities_a_switch_and_72_pixels_to_the_inch() {
    let prologue = "\n<?xml version='1.0'?><!-- Generator: Adobe Illustrator 16 -->\
        <!DOCTYPE svg [<!ENTITY ns_ai 'http://ns.adobe.com/AdobeIllustrator/10.0/'>]>";
    let content = format!("<switch><foreignObject requiredExtensions='&ns_ai;'/><g>{LINE}</g></switch>");
    let part = read("a.svg", &(prologue.to_owned() + &file("width='90px' height='90px'", &content)));
    assert_eq!((shapes(&part).len(), part.millimetres_per_unit), (1, Some(25.4 / 72.0)));
}

#[test]
fn y_points_up_and_arcs_stay_arcs() {
    for (flags, centre_y, turn) in
        [("0 1", -3.0, -1.0), ("0 0", 3.0, 1.0), ("1 1", 3.0, -1.0), ("1 0", -3.0, 1.0)]
    {
        let found = shapes_of(&format!("<path d='m1 0a5 5 30 {flags} 8 0v2'/>"));
        assert_ends(&found, &[[[1.0, 0.0, 0.0], [9.0, 0.0, 0.0]], [[9.0, 0.0, 0.0], [9.0, -2.0, 0.0]]]);
        let Shape::Arc { centre, axis, .. } = found[0] else { panic!("not an arc") };
        assert!(near(centre, [5.0, centre_y, 0.0]) && near(axis, [0.0, 0.0, turn]), "{flags}");
    }
    let grown = shapes_of("<path d='M0 0A1 1 0 0 1 8 0'/>");
    assert!(matches!(grown[..], [Shape::Arc { sweep, .. }] if (sweep - PI).abs() < 1e-6));
    let upright = shapes_of("<path d='M0 -6A6 2 90 0 1 0 6'/>");
    assert!(
        smooth(&upright).iter().all(|&[x, y, _]| x > -1e-6 && ((x / 2.0).hypot(y / 6.0) - 1.0).abs() < 1e-6)
    );
}

#[test]
fn smooth_commands_mirror_the_handle_before_them() {
    let short = shapes_of("<path d='M0 0c1 0 2 1 2 2s1 3 4 3q1 0 1 1t1 1'/>");
    assert_eq!(short, shapes_of("<path d='M0 0C1 0 2 1 2 2C2 3 3 5 6 5Q7 5 7 6Q7 7 8 7'/>"));
}

#[test]
fn transforms_and_clones_apply_from_the_inside_out() {
    let found = shapes_of(
        "<defs><line id='a' x2='1' transform='scale(2)'/></defs>\
         <symbol id='b' viewBox='1 0 2 2'><polyline points='1,0 3,0'/></symbol>\
         <g transform='translate(0 5) rotate(90)'><use xlink:href='#a' x='10' transform='scale(-1 1)'/></g>\
         <use href='#b' y='1' width='40' height='20'/>",
    );
    assert_ends(&found, &[[[0.0, 5.0, 0.0], [0.0, 7.0, 0.0]], [[10.0, -1.0, 0.0], [30.0, -1.0, 0.0]]]);
}

#[test]
fn what_is_not_seen_as_a_line_is_left_out() {
    for (other, warning) in [
        ("<g display='none'><path style='display:inline' d='M0 0V5'/></g>", &["hidden-curves"][..]),
        ("<path style='-inkscape-stroke:none;visibility:hidden' d='M0 0V5'/>", &["hidden-curves"]),
        ("<style>g .a{display:none}</style><g><path class='b a' d='M0 0V5'/></g>", &["hidden-curves"]),
        ("<path fill='none' stroke='none' d='M0 0V5'/>", &["hidden-curves"]),
        ("<path d='M0 0V5H5z'/>", &["ignored-surfaces"]),
        (
            "<rect width='100%' height='100%' fill='white'/><text>A</text><marker><path d='M0 0V5'/></marker>",
            &[],
        ),
    ] {
        let part = read("a.svg", &file("", &format!("{other}{LINE}")));
        assert_eq!((shapes(&part).len(), &warning_codes(&part)[..]), (1, warning), "{other}");
    }
    assert_eq!(shapes_of("<g stroke='red'><rect width='9' height='8' rx='1'/></g>").len(), 8);
    let clipped = read("a.svg", &file("", &format!("<g clip-path='url(#c)'>{LINE}</g>")));
    assert_eq!(warning_codes(&clipped), ["clipped-curves"]);
}

#[test]
fn a_chosen_layer_is_read_with_its_sublayers_even_if_hidden() {
    let layer = "g inkscape:groupmode='layer' inkscape:label";
    let content = format!(
        "<{layer}='Wire' display='none'>{LINE}<{layer}='Hook'>{LINE}</g></g><g id='frame'>{LINE}</g>"
    );
    let text = file("", &content);
    let count = |layer| shapes(&read_layer("a.svg", &text, layer).unwrap()).len();
    assert_eq!(["wire", "Hook", "frame"].map(count), [2, 1, 1]);
    assert!(read_layer("a.svg", &text, "x").unwrap_err().remedy.ends_with("`Hook`, `Wire`, `frame`"));
}

#[test]
fn what_cannot_be_read_is_refused() {
    let doubling: String =
        (0..40).map(|i| format!("<g id='a{i}'><use href='#a{0}'/><use href='#a{0}'/></g>", i + 1)).collect();
    for (content, expected) in [
        ("<path id='p' d='M0 0L5 5L7'/>", "path `p` at line 2: command 3 of the path is damaged"),
        ("<polyline points='0 0 5 5 7'/>", "not pairs"),
        ("<path d='M0 0H1e300'/>", "beyond the limit"),
        ("<line x2='3em'/>", "`x2` cannot be read"),
        ("<g transform='spin(3)'/>", "`transform` cannot be read"),
        ("<g style='transform: scale(2)'/>", "CSS transform"),
        ("<use href='other.svg#a'/>", "not in this file"),
        ("<g id='a'><use href='#a'/></g>", "includes itself"),
        ("<circle r='5'/>", "filled outlines"),
        ("<g>", "cut off"),
        (&format!("<style>{}</style>", ".a{-x:(}".repeat(20_000)), "style sheet is too long"),
        (&doubling, "limit of 64"),
        (
            &format!("{}<g id='a40'/>", &doubling[doubling.find("<g id='a12'").unwrap()..]),
            "limit of 10000000",
        ),
    ] {
        assert_refused("a.svg", &file("", content), expected);
    }
    assert_refused("a.svg", "<!DOCTYPE svg [<!ENTITY a 'x'><!ENTITY b '&a;&a;'>]><svg>&b;</svg>", "nested");
    assert_refused("a.svg", "<html/>", "not SVG");
}
