//! STEP files.

mod assemblies;
mod damage;
mod solids;
mod wireframes;
mod writer;

use bendplan_formats::drawing::{Curve, Drawing, Geometry, Shape};
use nalgebra::Rotation3;

use writer::Vec3;

fn read(text: &str) -> Drawing {
    bendplan_formats::drawing::read("a.step", text.as_bytes()).unwrap()
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    crate::assert_refused("a.stp", text, expected);
}

fn fixture(name: &str) -> String {
    String::from_utf8(crate::fixture(&format!("{name}.step"))).unwrap()
}

fn curves(drawing: &Drawing) -> &[Curve] {
    let Geometry::Curves(curves) = &drawing.geometry else { panic!("not curves: {drawing:?}") };
    curves
}

/// Points along all curves, in the file's unit.
fn points(drawing: &Drawing) -> Vec<Vec<Vec3>> {
    let points = |curve: &Curve| match curve.shape {
        Shape::Line { from, to } => vec![from.into(), to.into()],
        Shape::Smooth(ref points) => points.iter().map(|&point| point.into()).collect(),
        Shape::Arc { from, centre, axis, sweep } => {
            let (centre, spoke) = (Vec3::from(centre), Vec3::from(from) - Vec3::from(centre));
            let turned = |step: i32| Rotation3::new(Vec3::from(axis) * (sweep * f64::from(step) / 999.0));
            (0..=999).map(|step| centre + turned(step) * spoke).collect()
        }
    };
    curves(drawing).iter().map(points).collect()
}

#[track_caller]
fn assert_length(drawing: &Drawing, wanted: f64) {
    let chords = |points: &Vec<Vec3>| points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>();
    let found: f64 = points(drawing).iter().map(chords).sum();
    assert!((found - wanted).abs() < 1e-4 * wanted, "the length is {found}, not {wanted}");
}

/// The first curve's first point and the last curve's last.
#[track_caller]
fn assert_ends(drawing: &Drawing, wanted: [[f64; 3]; 2]) {
    let points = points(drawing).concat();
    let found = [points[0], points[points.len() - 1]];
    assert!((0..2).all(|i| (found[i] - Vec3::from(wanted[i])).norm() < 1e-6), "the ends are {found:?}");
}
