//! The drawing elements, all as path data.

use roxmltree::Node;
use svgtypes::{NumberListParser, PathParser, PathSegment};

use super::viewport::Viewport;
use super::{EXPORT_AGAIN, unreadable};
use crate::FormatError;
use crate::drawing::limits::{self, MAX_SAMPLES};

const CLOSE: PathSegment = PathSegment::ClosePath { abs: true };

/// The elements that are closed whatever their attributes say.
pub(super) const CLOSED: [&str; 4] = ["rect", "circle", "ellipse", "polygon"];
pub(super) const OPEN: [&str; 3] = ["path", "line", "polyline"];

/// `node` is one of [`CLOSED`] and [`OPEN`].
pub(super) fn segments(node: Node, viewport: Viewport) -> Result<Vec<PathSegment>, FormatError> {
    let radii = || {
        let (x, y) = (viewport.length(node, "rx")?, viewport.length(node, "ry")?);
        Ok::<_, FormatError>([x.or(y), y.or(x)].map(|radius| radius.unwrap_or(0.0)))
    };
    Ok(match node.tag_name().name() {
        "path" => path(node.attribute("d").unwrap_or_default())?,
        "line" => polyline(&[viewport.point(node, ["x1", "y1"])?, viewport.point(node, ["x2", "y2"])?]),
        "polyline" => polyline(&points(node)?),
        "polygon" => [polyline(&points(node)?), vec![CLOSE]].concat(),
        "rect" => {
            rectangle(viewport.point(node, ["x", "y"])?, viewport.point(node, ["width", "height"])?, radii()?)
        }
        "circle" => ellipse(viewport.point(node, ["cx", "cy"])?, viewport.point(node, ["r", "r"])?),
        _ => ellipse(viewport.point(node, ["cx", "cy"])?, radii()?),
    })
}

/// Whether every piece of the path ends in `Z`.
pub(super) fn is_closed(segments: &[PathSegment]) -> bool {
    let pieces = segments.split(|segment| matches!(segment, PathSegment::MoveTo { .. }));
    pieces.filter_map(<[_]>::last).all(|last| matches!(last, PathSegment::ClosePath { .. }))
}

/// Browsers draw a path up to its first error, which here would be a shorter wire.
fn path(data: &str) -> Result<Vec<PathSegment>, FormatError> {
    let mut segments = Vec::new();
    for segment in PathParser::from(data) {
        if segments.len() == MAX_SAMPLES {
            return Err(limits::too_many(MAX_SAMPLES, "commands in one path"));
        }
        segments.push(segment.map_err(|error| {
            FormatError::new(
                format!("command {} of the path is damaged: {error}", segments.len() + 1),
                EXPORT_AGAIN,
            )
        })?);
    }
    Ok(segments)
}

fn points(node: Node) -> Result<Vec<[f64; 2]>, FormatError> {
    let text = node.attribute("points").unwrap_or_default().trim();
    let numbers: Vec<f64> =
        NumberListParser::from(text).collect::<Result<_, _>>().map_err(|_| unreadable("points", text))?;
    match numbers.as_chunks() {
        (points, []) if points.len() <= MAX_SAMPLES => Ok(points.to_vec()),
        (_, []) => Err(limits::too_many(MAX_SAMPLES, "points in one polyline")),
        _ => Err(FormatError::new("its points are not pairs of x and y", EXPORT_AGAIN)),
    }
}

fn polyline(points: &[[f64; 2]]) -> Vec<PathSegment> {
    let segment = |(index, &[x, y]): (usize, &[f64; 2])| {
        if index == 0 { PathSegment::MoveTo { abs: true, x, y } } else { line_to([x, y]) }
    };
    points.iter().enumerate().map(segment).collect()
}

fn rectangle([left, top]: [f64; 2], [width, height]: [f64; 2], [rx, ry]: [f64; 2]) -> Vec<PathSegment> {
    if width <= 0.0 || height <= 0.0 {
        return Vec::new();
    }
    let radii @ [rx, ry] = [rx.max(0.0).min(width / 2.0), ry.max(0.0).min(height / 2.0)];
    let (right, bottom) = (left + width, top + height);
    let sides = [
        ([right - rx, top], [right, top + ry]),
        ([right, bottom - ry], [right - rx, bottom]),
        ([left + rx, bottom], [left, bottom - ry]),
        ([left, top + ry], [left + rx, top]),
    ];
    let rounded = sides.into_iter().flat_map(|(end, past_corner)| [line_to(end), arc_to(past_corner, radii)]);
    polyline(&[[left + rx, top]]).into_iter().chain(rounded).collect()
}

fn ellipse([x, y]: [f64; 2], [rx, ry]: [f64; 2]) -> Vec<PathSegment> {
    rectangle([x - rx, y - ry], [2.0 * rx, 2.0 * ry], [rx, ry])
}

fn line_to([x, y]: [f64; 2]) -> PathSegment {
    PathSegment::LineTo { abs: true, x, y }
}

fn arc_to([x, y]: [f64; 2], [rx, ry]: [f64; 2]) -> PathSegment {
    PathSegment::EllipticalArc {
        abs: true,
        rx,
        ry,
        x_axis_rotation: 0.0,
        large_arc: false,
        sweep: true,
        x,
        y,
    }
}
