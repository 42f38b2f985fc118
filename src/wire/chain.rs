//! Joins loose lines and arcs, in any order and direction, into one path.

use std::f64::consts::FRAC_PI_2;

use bendplan_formats::FormatError;
use bendplan_formats::drawing::{Curve, Shape};
use nalgebra::UnitQuaternion;
use rustc_hash::FxHashMap;

use super::corners::Corner;
use super::{ROUNDING, Vec3, describe};

/// A curve as the corners of its tangents, between two junctions.
struct Link {
    corners: Vec<Corner>,
    ends: [usize; 2],
}

/// The places where curves end, found again by a grid of cells as wide as the rounding.
#[derive(Default)]
struct Junctions {
    points: Vec<Vec3>,
    links: Vec<Vec<usize>>,
    cells: FxHashMap<[i64; 3], Vec<usize>>,
}

/// The corners of the one open path that `curves` form, from the end that the file gives first.
pub fn corners_of(curves: &[Curve], scale: f64) -> Result<Vec<Corner>, FormatError> {
    let (links, junctions) = join(curves, scale)?;
    let Some(any) = links.first() else {
        return Err(FormatError::new(
            "the file has no line or arc of any length",
            "draw the wire's centreline",
        ));
    };
    let is_end = |junction: &usize| junctions.links[*junction].len() == 1;
    let Some(mut at) = links.iter().flat_map(|link| link.ends).find(is_end) else {
        let problem =
            format!("the path through {} is closed and has no ends", describe(any.corners[0].point));
        return Err(
            FormatError::new(problem, "leave a gap where the wire's ends meet").at(&any.corners[0].place)
        );
    };
    let start = at;
    let mut walked = vec![false; links.len()];
    let mut path: Vec<Corner> = Vec::new();
    while let Some(&next) = junctions.links[at].iter().find(|&&link| !walked[link]) {
        walked[next] = true;
        let Link { corners, ends } = &links[next];
        let shared = usize::from(!path.is_empty());
        if ends[0] == at {
            path.extend(corners.iter().skip(shared).cloned());
        } else {
            path.extend(corners.iter().rev().skip(shared).cloned());
        }
        at = ends[0] + ends[1] - at;
    }
    let left_over = links.iter().zip(&walked).filter(|(_, walked)| !**walked).map(|(link, _)| link);
    match nearest_gap(left_over, &junctions, [start, at]) {
        Some(gap) => Err(gap),
        None => Ok(path),
    }
}

fn join(curves: &[Curve], scale: f64) -> Result<(Vec<Link>, Junctions), FormatError> {
    let mut links: Vec<Link> = Vec::new();
    let mut junctions = Junctions::default();
    for curve in curves {
        let corners = tangent_corners(curve, scale);
        let ends = [0, corners.len() - 1].map(|i| junctions.near(corners[i].point));
        let link = Link { corners, ends };
        let is_speck = ends[0] == ends[1] && link.corners.len() <= 3;
        if is_speck || junctions.links[ends[0]].iter().any(|&other| links[other].is_same(&link)) {
            continue;
        }
        for end in ends {
            junctions.links[end].push(links.len());
            if junctions.links[end].len() > 2 {
                let problem = format!("the path branches at {}", describe(junctions.points[end]));
                return Err(
                    FormatError::new(problem, "delete the curves that are not the wire").at(&curve.place)
                );
            }
        }
        links.push(link);
    }
    Ok((links, junctions))
}

fn nearest_gap<'a>(
    left_over: impl Iterator<Item = &'a Link>,
    junctions: &Junctions,
    path_ends: [usize; 2],
) -> Option<FormatError> {
    let (link, from, to) = left_over
        .flat_map(|link| link.ends.map(|end| (link, junctions.points[end])))
        .flat_map(|(link, to)| path_ends.map(|end| (link, junctions.points[end], to)))
        .min_by(|a, b| (a.1 - a.2).norm().total_cmp(&(b.1 - b.2).norm()))?;
    let problem = format!(
        "the curves are not one wire: there is a gap of {:.3} mm from {} to {}",
        (to - from).norm(),
        describe(from),
        describe(to)
    );
    let remedy = "close the gap, or delete the curves that are not the wire";
    Some(FormatError::new(problem, remedy).at(&link.corners[0].place))
}

/// The curve's ends, with a rounded corner between them for each quarter turn or less of an arc.
fn tangent_corners(curve: &Curve, scale: f64) -> Vec<Corner> {
    let corner = |point: Vec3, radius: f64| Corner {
        point: point * scale,
        radius: radius * scale,
        place: curve.place.clone(),
    };
    match curve.shape {
        Shape::Smooth(ref points) => points.iter().map(|&point| corner(point.into(), 0.0)).collect(),
        Shape::Line { from, to } => vec![corner(from.into(), 0.0), corner(to.into(), 0.0)],
        Shape::Arc { from, centre, axis, sweep } => {
            let centre = Vec3::from(centre);
            let spoke = Vec3::from(from) - centre;
            let turned = |angle: f64| UnitQuaternion::from_scaled_axis(Vec3::from(axis) * angle) * spoke;
            let count = (sweep / FRAC_PI_2 - 0.01).ceil().max(1.0);
            let step = sweep / count;
            let rounded = (0..count as usize)
                .map(|i| corner(centre + turned((i as f64 + 0.5) * step) / (step / 2.0).cos(), spoke.norm()));
            let ends = [0.0, sweep].map(|angle| corner(centre + turned(angle), 0.0));
            let [first, last] = ends;
            [first].into_iter().chain(rounded).chain([last]).collect()
        }
    }
}

impl Link {
    /// Whether the two are one curve drawn twice.
    fn is_same(&self, other: &Self) -> bool {
        let near = |(a, b): (&Corner, &Corner)| (a.point - b.point).norm() < ROUNDING;
        self.corners.len() == other.corners.len()
            && (self.corners.iter().zip(&other.corners).all(near)
                || self.corners.iter().rev().zip(&other.corners).all(near))
    }
}

impl Junctions {
    fn near(&mut self, point: Vec3) -> usize {
        let cell: [i64; 3] = point.map(|value| (value / ROUNDING).floor().clamp(-1e18, 1e18) as i64).into();
        let known = (0..27)
            .filter_map(|i| {
                self.cells.get(&[cell[0] + i % 3 - 1, cell[1] + i / 3 % 3 - 1, cell[2] + i / 9 - 1])
            })
            .flatten()
            .find(|&&junction| (self.points[junction] - point).norm() < ROUNDING);
        if let Some(&junction) = known {
            return junction;
        }
        self.cells.entry(cell).or_default().push(self.points.len());
        self.points.push(point);
        self.links.push(Vec::new());
        self.points.len() - 1
    }
}
