//! What the tests of the formats with curves share.

use bendplan_formats::drawing::{self, Drawing, Geometry, ReadOptions, Shape};
use bendplan_formats::{FormatError, Xyz};

pub fn shapes(drawing: &Drawing) -> Vec<Shape> {
    let Geometry::Curves(curves) = &drawing.geometry else { panic!("not curves: {drawing:?}") };
    curves.iter().map(|curve| curve.shape.clone()).collect()
}

pub fn ends(shape: Shape) -> [Xyz; 2] {
    match shape {
        Shape::Smooth(points) => [points[0], points[points.len() - 1]],
        Shape::Line { from, to } => [from, to],
        Shape::Arc { from, centre, axis, sweep } => {
            let arm = [0, 1, 2].map(|i| from[i] - centre[i]);
            let across = [(1, 2), (2, 0), (0, 1)].map(|(j, k)| axis[j] * arm[k] - axis[k] * arm[j]);
            [from, [0, 1, 2].map(|i| centre[i] + arm[i] * sweep.cos() + across[i] * sweep.sin())]
        }
    }
}

pub fn near(a: Xyz, b: Xyz) -> bool {
    (0..3).all(|i| (a[i] - b[i]).abs() < 1e-5)
}

#[track_caller]
pub fn assert_ends(shapes: &[Shape], expected: &[[Xyz; 2]]) {
    let found: Vec<_> = shapes.iter().cloned().map(ends).collect();
    let same = found.iter().zip(expected).all(|(a, b)| near(a[0], b[0]) && near(a[1], b[1]));
    assert!(same && found.len() == expected.len(), "{found:?}");
}

/// The points of the one smooth curve, which must be as dense as promised.
#[track_caller]
pub fn smooth(shapes: &[Shape]) -> &[Xyz] {
    let [Shape::Smooth(points)] = shapes else { panic!("not one smooth curve: {shapes:?}") };
    let chord = |i: usize| nalgebra::Vector3::from(points[i + 1]) - nalgebra::Vector3::from(points[i]);
    assert!((2..points.len()).all(|i| chord(i - 2).angle(&chord(i - 1)) <= 3f64.to_radians()));
    points
}

pub fn read_layer(name: &str, text: &str, layer: &str) -> Result<Drawing, FormatError> {
    drawing::read_with(
        name,
        text.as_bytes(),
        &ReadOptions { layer: Some(layer.into()), ..ReadOptions::default() },
    )
}
