//! Files of curves.

use std::f64::consts::PI;

use super::writer::{MILLIMETRE, Vec3, Writer};
use super::{assert_ends, assert_length, assert_refused, curves, read};
use crate::warning_codes;

/// A file whose one item is the last of `entities`, which are numbered from #101. They may use the points
/// #1 (0, 0), #2 (4, 0), #3 (4, 3) and #4 (0, 4), the frame #8, the circle #9 and the line #13 along X.
fn file(entities: &[&str]) -> String {
    let mut writer = Writer::default();
    for [x, y] in [[0.0, 0.0], [4.0, 0.0], [4.0, 3.0], [0.0, 4.0]] {
        writer.point(Vec3::new(x, y, 0.0));
    }
    writer.frame(Vec3::zeros(), Vec3::z(), Vec3::x());
    writer.add("CIRCLE('',#8,4.)");
    writer.line(Vec3::zeros(), Vec3::x() * 7.0);
    writer.shape(&[&format!("#{}", 100 + entities.len())], MILLIMETRE);
    let more: String = entities.iter().zip(101..).map(|(entity, id)| format!("#{id}={entity};\n")).collect();
    writer.finish().replace("DATA;\n", &format!("DATA;\n{more}"))
}

#[test]
fn trims_are_points_or_parameters_in_the_assigned_unit() {
    for (trimmed, length) in [
        ("#13,(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(1.)),.T.", 7.0),
        ("#13,(#2),(#1),.F.", 4.0),
        ("#9,(PARAMETER_VALUE(350.)),(PARAMETER_VALUE(80.)),.T.", 2.0 * PI),
        ("#9,(PARAMETER_VALUE(0.),#2),(PARAMETER_VALUE(1.5708),#4),.T.", 2.0 * PI),
        ("#9,(#2),(#4),.F.", 6.0 * PI),
    ] {
        assert_length(&read(&file(&[&format!("TRIMMED_CURVE('',{trimmed},.UNSPECIFIED.)")])), length);
    }
}

#[test]
fn polylines_and_splines_of_every_type_are_read() {
    for curve in [
        "POLYLINE('',(#1,#2,#3))",
        "B_SPLINE_CURVE_WITH_KNOTS('',1,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.,(2,1,2),(0.,.5,1.),.UNSPECIFIED.)",
        "QUASI_UNIFORM_CURVE('',1,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.)",
        "UNIFORM_CURVE('',1,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.)",
        "BEZIER_CURVE('',1,(#1,#2,#3),.UNSPECIFIED.,.F.,.F.)",
    ] {
        assert_length(&read(&file(&[curve])), 7.0);
        let trimmed = "TRIMMED_CURVE('',#101,(#102),(#3),.T.,.CARTESIAN.)";
        assert_ends(
            &read(&file(&[curve, "CARTESIAN_POINT('',(1.3,0.))", trimmed])),
            [[1.3, 0., 0.], [4., 3., 0.]],
        );
    }
    let rational = "(BEZIER_CURVE()B_SPLINE_CURVE(2,(#2,#101,#4),.UNSPECIFIED.,.F.,.F.)\
        RATIONAL_B_SPLINE_CURVE((1.,0.707106781186548,1.))REPRESENTATION_ITEM(''))";
    assert_length(&read(&file(&["CARTESIAN_POINT('',(4.,4.,0.))", rational])), 2.0 * PI);
}

#[test]
fn a_curve_that_a_set_lists_twice_counts_once_and_datums_are_left_out() {
    let drawing = read(&file(&[
        "POLYLINE('',(#1,#2))",
        "TRIMMED_CURVE('',#9,(#2),(#4),.T.,.CARTESIAN.)",
        "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#101)",
        "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#102)",
        "COMPOSITE_CURVE('',(#103,#104),.F.)",
        "GEOMETRIC_CURVE_SET('',(#1,#8,#13,#105,#102))",
    ]));
    assert_eq!(
        curves(&drawing).iter().map(|curve| &curve.place).collect::<Vec<_>>(),
        ["POLYLINE #101", "TRIMMED_CURVE #102"]
    );
    assert_eq!(warning_codes(&drawing), ["passed-over"]);
}

#[test]
fn edges_are_cut_at_their_vertices() {
    let drawing = read(&file(&[
        "VERTEX_POINT('',#1)",
        "VERTEX_POINT('',#2)",
        "VERTEX_POINT('',#4)",
        "EDGE_CURVE('',#101,#102,#13,.T.)",
        "EDGE_CURVE('',#103,#102,#9,.F.)",
        "CONNECTED_EDGE_SET('',(#104,#105))",
        "EDGE_BASED_WIREFRAME_MODEL('',(#106))",
    ]));
    assert_length(&drawing, 4.0 + 2.0 * PI);
}

#[test]
fn unknown_missing_and_cyclic_curves_are_named() {
    assert_refused(&file(&["OFFSET_CURVE_3D('',#9,1.,.F.,#6)"]), "OFFSET_CURVE_3D #101: this type");
    assert_refused(&file(&["GEOMETRIC_CURVE_SET('',(#9,#77))"]), "#101: it refers to #77, which is missing");
    assert_refused(&file(&["TRIMMED_CURVE('',#101,(#1),(#2),.T.,.CARTESIAN.)"]), "cycle");
    assert_refused(&file(&["GEOMETRIC_SET('',(#101))"]), "cycle");
    assert_refused(&file(&["GEOMETRIC_CURVE_SET('',())"]), "no solid and no bounded curve");
}
