//! LWPOLYLINE and POLYLINE entities.

use super::REDRAW;
use super::groups::EXPORT_AGAIN;
use super::plane::object_to_world;
use super::record::Record;
use crate::drawing::Shape;
use crate::drawing::transform::Transform;
use crate::{FormatError, Xyz};

const FLAGS: i32 = 70;
const CLOSED: i32 = 1;
const BULGE: i32 = 42;

/// A smaller bulge is rounding noise: its arc leaves the chord by less than 5e-8 of the chord's length.
const STRAIGHT_BULGE: f64 = 1e-7;

/// A polyline's segments in its own coordinates, each with its number.
pub(super) struct Segments {
    pub shapes: Vec<(usize, Shape)>,
    pub to_world: Transform,
}

struct Vertex {
    /// In the polyline's plane.
    point: Xyz,
    /// The tangent of a quarter of the next segment's sweep; positive is anticlockwise.
    bulge: f64,
}

pub(super) fn light_polyline(entity: &Record, to_world: &Transform) -> Result<Segments, FormatError> {
    let elevation = entity.number(38)?.unwrap_or(0.0);
    let unpaired = || entity.error("its vertices are not pairs of x and y", EXPORT_AGAIN);
    let mut vertices: Vec<Vertex> = Vec::new();
    let mut waiting_x = None;
    for group in &entity.groups {
        match group.code {
            10 if waiting_x.is_some() => return Err(unpaired()),
            10 => waiting_x = Some(entity.number_in(group)?),
            20 => {
                let point = [waiting_x.take().ok_or_else(unpaired)?, entity.number_in(group)?, elevation];
                vertices.push(Vertex { point, bulge: 0.0 });
            }
            30 if ![0.0, elevation].contains(&entity.number_in(group)?) => return Err(not_flat(entity)),
            BULGE if waiting_x.is_some() => return Err(unpaired()),
            BULGE => vertices.last_mut().ok_or_else(unpaired)?.bulge = entity.number_in(group)?,
            _ => {}
        }
    }
    if waiting_x.is_some() {
        return Err(unpaired());
    }
    if let Some(declared) = entity.number(90)?.filter(|&declared| declared != vertices.len() as f64) {
        return Err(
            entity.error(format!("it declares {declared} vertices but has {}", vertices.len()), EXPORT_AGAIN)
        );
    }
    segments(entity, &vertices, &object_to_world(entity, to_world)?)
}

pub(super) fn polyline(
    entity: &Record,
    vertex_records: &[Record],
    to_world: &Transform,
) -> Result<Segments, FormatError> {
    const SPLINE_FRAME: i32 = 16;
    const SPATIAL: i32 = 8;
    const MESH: i32 = 16 | 64;
    if entity.has_flag(FLAGS, MESH)? {
        return Err(entity.error("this polyline is a mesh, which is not read", REDRAW));
    }
    // A polyline that is fitted to a spline lists the points on the curve, and also those of its frame.
    let mut vertices = Vec::new();
    for record in vertex_records {
        if !record.has_flag(FLAGS, SPLINE_FRAME)? {
            vertices.push(Vertex { point: record.point(10)?, bulge: record.number(BULGE)?.unwrap_or(0.0) });
        }
    }
    if vertices.len() < vertex_records.len().min(2) {
        return Err(
            entity.error("the polyline has a spline's frame but not its curve", "convert it to a spline")
        );
    }
    if entity.has_flag(FLAGS, SPATIAL)? {
        if vertices.iter().any(|vertex| vertex.bulge.abs() >= STRAIGHT_BULGE) {
            return Err(
                entity.error("a bulge in a 3D polyline has no plane", "draw its bends as ARC entities")
            );
        }
        return segments(entity, &vertices, to_world);
    }
    // The elevation belongs on the polyline, but some exporters put it on the vertices.
    let on_vertices = vertices.first().map_or(0.0, |vertex| vertex.point[2]);
    let elevation = entity.number(30)?.or(entity.number(38)?).filter(|&z| z != 0.0).unwrap_or(on_vertices);
    for vertex in &mut vertices {
        if (vertex.point[2] - on_vertices).abs() > 1e-9 {
            return Err(not_flat(entity));
        }
        vertex.point[2] = elevation;
    }
    segments(entity, &vertices, &object_to_world(entity, to_world)?)
}

fn not_flat(entity: &Record) -> FormatError {
    entity.error(
        "the polyline is marked as flat, but its vertices leave its plane",
        "export it as a 3D polyline",
    )
}

fn segments(entity: &Record, vertices: &[Vertex], to_world: &Transform) -> Result<Segments, FormatError> {
    let closing = vertices.first().filter(|_| vertices.len() > 1);
    let closing = if entity.has_flag(FLAGS, CLOSED)? { closing } else { None };
    let pairs = (1..).zip(vertices.iter().zip(vertices.iter().skip(1).chain(closing)));
    let pairs = pairs.filter(|(_, (from, to))| from.point != to.point);
    let shapes = pairs.map(|(number, (from, to))| (number, segment(from, to.point))).collect();
    Ok(Segments { shapes, to_world: *to_world })
}

fn segment(start: &Vertex, end: Xyz) -> Shape {
    let Vertex { point: from @ [x, y, z], bulge } = *start;
    if bulge.abs() < STRAIGHT_BULGE {
        return Shape::Line { from, to: end };
    }
    let (dx, dy) = (end[0] - x, end[1] - y);
    // How far the centre lies to the left of the chord's middle, in chord lengths.
    let left = (1.0 - bulge * bulge) / (4.0 * bulge);
    let centre = [x + dx / 2.0 - left * dy, y + dy / 2.0 + left * dx, z];
    Shape::Arc { from, centre, axis: [0.0, 0.0, bulge.signum()], sweep: 4.0 * bulge.abs().atan() }
}
