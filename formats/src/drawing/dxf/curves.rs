//! The entities that are read, as curves in world coordinates.

use std::f64::consts::TAU;

use super::groups::EXPORT_AGAIN;
use super::plane::Plane;
use super::record::Record;
use crate::drawing::{Curve, Shape};
use crate::{FormatError, Xyz};

const FLAGS: i32 = 70;
const CLOSED: i32 = 1;
const BULGE: i32 = 42;

/// A smaller bulge is rounding noise: its arc leaves the chord by less than 5e-8 of the chord's length.
const STRAIGHT_BULGE: f64 = 1e-7;

/// A LINE is in world coordinates, whatever its extrusion direction.
pub(super) fn line(entity: &Record) -> Result<Curve, FormatError> {
    Ok(Curve { shape: Shape::Line { from: entity.point(10)?, to: entity.point(11)? }, place: entity.place() })
}

pub(super) fn arc(entity: &Record) -> Result<Curve, FormatError> {
    let (start, end) = (entity.required(50)?, entity.required(51)?);
    if start == end {
        return Err(entity.error(
            "the arc starts and ends at the same angle, so it may be a point or a full circle",
            "delete it or draw it again",
        ));
    }
    let sweep = (end - start).rem_euclid(360.0);
    circular(entity, start.to_radians(), if sweep < 1e-12 { TAU } else { sweep.to_radians() })
}

pub(super) fn circle(entity: &Record) -> Result<Curve, FormatError> {
    circular(entity, 0.0, TAU)
}

fn circular(entity: &Record, start: f64, sweep: f64) -> Result<Curve, FormatError> {
    let radius = entity.required(40)?;
    if radius <= 0.0 {
        return Err(entity.error(format!("the radius {radius} is not above 0"), "delete it or draw it again"));
    }
    let plane = Plane::of(entity)?;
    let [x, y, z] = entity.point(10)?;
    let from = plane.to_world([x + radius * start.cos(), y + radius * start.sin(), z]);
    let shape = Shape::Arc { from, centre: plane.to_world([x, y, z]), axis: plane.normal, sweep };
    Ok(Curve { shape, place: entity.place() })
}

struct Vertex {
    /// In the polyline's plane.
    point: Xyz,
    /// The tangent of a quarter of the next segment's sweep; positive is anticlockwise.
    bulge: f64,
}

pub(super) fn light_polyline(entity: &Record) -> Result<Vec<Curve>, FormatError> {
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
    segments(entity, &vertices, &Plane::of(entity)?)
}

pub(super) fn polyline(entity: &Record, vertex_records: &[Record]) -> Result<Vec<Curve>, FormatError> {
    const SPLINE_FIT: i32 = 4;
    const SPATIAL: i32 = 8;
    const MESH: i32 = 16 | 64;
    if entity.has_flag(FLAGS, MESH)? {
        return Err(entity.error("this polyline is a mesh, which is not read", super::REDRAW));
    }
    if entity.has_flag(FLAGS, SPLINE_FIT)? {
        return Err(entity.error("this polyline is fitted to a spline, which is not read", super::REDRAW));
    }
    let vertex = |record: &Record| {
        Ok(Vertex { point: record.point(10)?, bulge: record.number(BULGE)?.unwrap_or(0.0) })
    };
    let mut vertices = vertex_records.iter().map(vertex).collect::<Result<Vec<_>, FormatError>>()?;
    if entity.has_flag(FLAGS, SPATIAL)? {
        if vertices.iter().any(|vertex| vertex.bulge.abs() >= STRAIGHT_BULGE) {
            return Err(
                entity.error("a bulge in a 3D polyline has no plane", "draw its bends as ARC entities")
            );
        }
        return segments(entity, &vertices, &Plane::WORLD);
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
    segments(entity, &vertices, &Plane::of(entity)?)
}

fn not_flat(entity: &Record) -> FormatError {
    entity.error(
        "the polyline is marked as flat, but its vertices leave its plane",
        "export it as a 3D polyline",
    )
}

fn segments(entity: &Record, vertices: &[Vertex], plane: &Plane) -> Result<Vec<Curve>, FormatError> {
    let closing = vertices.first().filter(|_| vertices.len() > 1);
    let closing = if entity.has_flag(FLAGS, CLOSED)? { closing } else { None };
    let place = entity.place();
    let pairs = vertices.iter().zip(vertices.iter().skip(1).chain(closing)).enumerate();
    let curve = |(index, (from, to)): (usize, (&Vertex, &Vertex))| Curve {
        shape: segment(from, to.point, plane),
        place: format!("{place}, segment {}", index + 1),
    };
    Ok(pairs.filter(|(_, (from, to))| from.point != to.point).map(curve).collect())
}

fn segment(start: &Vertex, end: Xyz, plane: &Plane) -> Shape {
    let Vertex { point: [x, y, z], bulge } = *start;
    let from = plane.to_world(start.point);
    if bulge.abs() < STRAIGHT_BULGE {
        return Shape::Line { from, to: plane.to_world(end) };
    }
    let (dx, dy) = (end[0] - x, end[1] - y);
    // How far the centre lies to the left of the chord's middle, in chord lengths.
    let left = (1.0 - bulge * bulge) / (4.0 * bulge);
    let centre = plane.to_world([x + dx / 2.0 - left * dy, y + dy / 2.0 + left * dx, z]);
    let axis = plane.normal.map(|component| component * bulge.signum());
    Shape::Arc { from, centre, axis, sweep: 4.0 * bulge.abs().atan() }
}
