use bendplan_formats::drawing::Shape;

use crate::shapes::{assert_ends, near, read_layer, shapes};
use crate::{assert_refused, read, warning_codes};

const VERTICES: &str = "v 5 0 0\nv 5 5 0 0.70710678\nv 0 5,0 0 1 0 0\n";

#[test]
fn polylines_count_forwards_or_backwards_and_may_continue() {
    for lines in ["l 1 2 3", "l -3 -2 \\\n -1 # the wire", "o wire\nusemtl steel\nl 1/1 2/2\nl 2 3"] {
        let part = read("a.obj", &format!("{VERTICES}{lines}"));
        assert_ends(
            &shapes(&part),
            &[[[5.0, 0.0, 0.0], [5.0, 5.0, 0.0]], [[5.0, 5.0, 0.0], [0.0, 5.0, 0.0]]],
        );
        assert_eq!((part.millimetres_per_unit, part.warnings.len()), (None, 0));
    }
    assert_eq!(warning_codes(&read("a.obj", &format!("{VERTICES}l 1 2"))), ["unused-points"]);
}

#[test]
fn rational_curves_keep_their_arcs() {
    let text = format!("{VERTICES}cstype rat bspline\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 0 0 1 1 1\nend");
    assert!(
        matches!(shapes(&read("a.obj", &text))[..], [Shape::Arc { centre, .. }] if near(centre, [0.0; 3]))
    );
}

#[test]
fn a_mesh_is_refused_unless_another_object_is_chosen() {
    let text = format!("{VERTICES}o Plate\nf 1 2 3\no Bent wire\nl 1 2");
    assert_refused("a.obj", &text, "line 5: the file holds faces");
    assert_eq!(shapes(&read_layer("a.obj", &text, "bent wire").unwrap()).len(), 1);
}

#[test]
fn damaged_statements_are_refused() {
    for (statement, expected) in [
        ("", "no polyline"),
        ("l 1 4", "line 4: `4` is not one of the 3 vertices"),
        ("l 0 1", "`0` is not one"),
        ("l -4 1", "`-4` is not one"),
        ("l 1", "not a complete"),
        ("call other.obj", "not a complete"),
        ("v 1 2", "not x, y and z"),
        ("v 1 2 nan", "not a finite"),
        ("curv 0 1 1 2", "no `end`"),
        ("cstype taylor\ncurv 0 1 1 2\nend", "`taylor`"),
    ] {
        assert_refused("a.obj", &format!("{VERTICES}{statement}"), expected);
    }
}
