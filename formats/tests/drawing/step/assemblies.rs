//! Units, placements, and the choice among bodies.

use bendplan_formats::drawing::{self, ReadOptions};

use super::writer::{MILLIMETRE, Tip, Vec3, Walls, Writer};
use super::{assert_ends, assert_length, assert_refused, fixture, read};
use crate::warning_codes;

const CENTIMETRE: &str = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.))";

/// From the origin to (13, 13, 0).
fn elbow(writer: &mut Writer, name: &str) -> String {
    writer.rod(name, &[90.0], Walls::Seamed, Tip::Flat)
}

fn origin(writer: &mut Writer) -> String {
    writer.frame(Vec3::zeros(), Vec3::z(), Vec3::x())
}

/// Returns the product's definition.
fn product(writer: &mut Writer, name: &str, shape: &str) -> String {
    let product = writer.add(format!("PRODUCT('','{name}','',())"));
    let formation = writer.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
    let definition = writer.add(format!("PRODUCT_DEFINITION('','',{formation},$)"));
    let property = writer.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
    writer.add(format!("SHAPE_DEFINITION_REPRESENTATION({property},{shape})"));
    definition
}

fn relate(writer: &mut Writer, shapes: [&str; 2], frames: [&str; 2]) -> String {
    let map = writer.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{})", frames.join(",")));
    let placed =
        format!("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({map})SHAPE_REPRESENTATION_RELATIONSHIP()");
    writer.add(format!("(REPRESENTATION_RELATIONSHIP('','',{}){placed})", shapes.join(",")))
}

#[test]
fn only_the_assigned_unit_counts() {
    let mut writer = Writer::default();
    let rod = elbow(&mut writer, "");
    let unassigned = writer.add(CENTIMETRE);
    let size = writer.add(format!("LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),{unassigned})"));
    writer.shape(&[&rod], &format!("(CONVERSION_BASED_UNIT('INCH',{size})LENGTH_UNIT()NAMED_UNIT(*))"));
    let text = writer.finish();
    let drawing = read(&text);
    assert!((drawing.millimetres_per_unit.unwrap() - 25.4).abs() < 1e-9);
    assert_eq!(drawing.diameter, Some(2.0));
    assert_eq!(read(&text.replace("GLOBAL_UNIT_", "OTHER_")).millimetres_per_unit, None);
}

#[test]
fn a_component_is_placed_whichever_way_round_the_file_relates_it() {
    for (swap_shapes, swap_frames) in [(false, false), (true, true), (false, true), (true, false)] {
        let mut writer = Writer::default();
        let (rod, from) = (elbow(&mut writer, ""), writer.frame(Vec3::x(), Vec3::z(), Vec3::x()));
        let to = writer.frame(Vec3::z() * 5.0, Vec3::z(), Vec3::y());
        let (part, whole) = (writer.shape(&[&rod, &from], MILLIMETRE), writer.shape(&[&to], CENTIMETRE));
        let products = [product(&mut writer, "rack", &whole), product(&mut writer, r"B\X\FCgel", &part)];
        let shapes: [&str; 2] = if swap_shapes { [&whole, &part] } else { [&part, &whole] };
        let relation = relate(&mut writer, shapes, if swap_frames { [&to, &from] } else { [&from, &to] });
        let usage = writer.add(format!("NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',{},$)", products.join(",")));
        let property = writer.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        writer.add(format!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{property})"));
        let drawing = read(&writer.finish());
        assert_ends(&drawing, [[0.0, -1.0, 50.0], [-13.0, 12.0, 50.0]]);
        assert_eq!((drawing.name.as_deref(), drawing.millimetres_per_unit), (Some("Bügel"), Some(1.0)));
    }
}

#[test]
fn a_mapped_item_may_mirror_and_scale() {
    let mut writer = Writer::default();
    let (rod, from) = (elbow(&mut writer, ""), origin(&mut writer));
    let part = writer.shape(&[&rod, &from], MILLIMETRE);
    let map = writer.add(format!("REPRESENTATION_MAP({from},{part})"));
    let (y, at) = (writer.direction(-Vec3::y()), writer.point(Vec3::z()));
    let target = writer.add(format!("CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,{y},{at},2.,$)"));
    let item = writer.add(format!("MAPPED_ITEM('',{map},{target})"));
    writer.shape(&[&item], MILLIMETRE);
    let drawing = read(&writer.finish());
    assert_ends(&drawing, [[0.0, 0.0, 1.0], [26.0, -26.0, 1.0]]);
    assert_eq!(drawing.diameter, Some(4.0));
}

#[test]
fn assemblies_that_contain_themselves_nest_too_deep_or_multiply_are_refused() {
    let nested = |depth: usize, copies: usize, is_cycle: bool| {
        let mut writer = Writer::default();
        let frame = origin(&mut writer);
        let shapes: Vec<String> = (0..depth).map(|_| writer.shape(&[&frame], MILLIMETRE)).collect();
        for i in (0..depth - usize::from(!is_cycle)).flat_map(|i| vec![i; copies]) {
            relate(&mut writer, [&shapes[i], &shapes[(i + 1) % depth]], [&frame, &frame]);
        }
        writer.finish()
    };
    assert_refused(&nested(1, 1, true), "contains itself");
    assert_refused(&nested(3, 1, true), "contains itself");
    assert_refused(&nested(70, 1, false), "64 nested assemblies");
    assert_refused(&nested(50, 2, false), "the limit on work");
}

#[test]
fn several_wires_are_listed_and_chosen_by_number_or_name() {
    let mut writer = Writer::default();
    let rods = [elbow(&mut writer, "Stay"), writer.rod("Pin", &[], Walls::Seamed, Tip::Flat)];
    let hole = writer.rod("Odd", &[45.0, 45.0], Walls::Seamed, Tip::Missing);
    writer.shape(&[&rods[0], &rods[1], &hole], MILLIMETRE);
    let text = writer.finish();
    assert_refused(&text, &format!("2 = `Pin` {} (2.00 by 10.0 mm, from (0, 0, 0)), 3 = `Odd`", rods[1]));
    let select = |choice: &str| {
        let options = ReadOptions { select: Some(choice.into()), ..ReadOptions::default() };
        drawing::read_with("a.p21", text.as_bytes(), &options)
    };
    for choice in ["2", "pin", &rods[1]] {
        assert_length(&select(choice).unwrap(), 10.0);
    }
    assert!(select("3").unwrap_err().problem.contains("the solid is open"));
    for choice in ["0", "4", "bolt"] {
        assert!(select(choice).unwrap_err().problem.contains("is none of the wires: 1 = `Stay`"));
    }
}

#[test]
fn leaving_bodies_out_or_joining_them_is_said() {
    assert_eq!(warning_codes(&read(&fixture("step/beside-block-9"))), ["passed-over"]);
    assert_eq!(warning_codes(&read(&fixture("step/segments-8"))), ["joined-solids"]);
}
