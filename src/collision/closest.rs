//! The shortest vector from a convex obstacle to a segment.

use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::math::Vector;
use parry3d_f64::query::PointQuery;
use parry3d_f64::query::details::closest_points_segment_segment_with_locations_nD as segment_locations;
use parry3d_f64::shape::Triangle;

pub type Segment = [Vector; 2];

pub fn from_segment(other: Segment, segment: Segment) -> Vector {
    let (on_other, on_segment) = segment_locations((&other[0], &other[1]), (&segment[0], &segment[1]));
    segment[0].lerp(segment[1], on_segment.barycentric_coordinates()[1])
        - other[0].lerp(other[1], on_other.barycentric_coordinates()[1])
}

pub fn from_box(bounds: &Aabb, [from, to]: Segment) -> Vector {
    let run = to - from;
    let offset = |t: f64| {
        let point = from + t * run;
        point - point.clamp(bounds.mins, bounds.maxs)
    };
    // The squared distance has a rising slope that is linear between the faces' planes: bracket its zero.
    let (mut low, mut high) = ((0.0, offset(0.0).dot(run)), (1.0, offset(1.0).dot(run)));
    if low.1 >= 0.0 {
        return offset(0.0);
    }
    if high.1 <= 0.0 {
        return offset(1.0);
    }
    for t in [(bounds.mins - from) / run, (bounds.maxs - from) / run].iter().flat_map(Vector::to_array) {
        if low.0 < t && t < high.0 {
            let slope = offset(t).dot(run);
            *(if slope < 0.0 { &mut low } else { &mut high }) = (t, slope);
        }
    }
    offset(low.0 + (high.0 - low.0) * low.1 / (low.1 - high.1))
}

pub fn from_triangle(triangle: &Triangle, segment: Segment) -> Vector {
    let Triangle { a, b, c } = *triangle;
    let edges = [[a, b], [b, c], [c, a]].map(|edge| from_segment(edge, segment));
    let normal = (b - a).cross(c - a);
    let mut shortest = edges.into_iter().reduce(shorter).unwrap_or_default();
    // A sliver is no more than its edges, and has no plane to project on.
    if normal.length_squared() > 1e-18 {
        let from_face = |point: Vector| point - triangle.project_local_point(point, true).point;
        let heights = segment.map(|end| (end - a).dot(normal));
        if heights[0] * heights[1] < 0.0 {
            shortest = shorter(
                shortest,
                from_face(segment[0].lerp(segment[1], heights[0] / (heights[0] - heights[1]))),
            );
        }
        shortest = segment.map(from_face).into_iter().fold(shortest, shorter);
    }
    shortest
}

fn shorter(a: Vector, b: Vector) -> Vector {
    if b.length_squared() < a.length_squared() { b } else { a }
}
