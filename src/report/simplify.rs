//! Fewer triangles for a body that is only to be looked at.
//!
//! Corners in one cell of a grid merge into the point nearest to their triangles' planes, which keeps edges
//! sharp (Lindstrom 2000, *Out-of-core simplification of large polygonal models*).

use nalgebra::Matrix3;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::wire::Vec3;

/// The finest grid has this many cells across the body, as many as a page's coordinates have steps.
const FINEST: f64 = 65_535.0;

/// How much a merged corner is drawn to its members' mean, which decides where their planes do not.
const PULL_TO_THE_MEAN: f64 = 1e-3;

pub struct Surface {
    pub corners: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
    /// The furthest that a corner has moved.
    pub error: f64,
}

#[derive(Default, Clone)]
struct Cell {
    planes: Matrix3<f64>,
    offsets: Vec3,
    sum: Vec3,
    count: f64,
}

/// At most `budget` triangles. `bounds` are the lowest and the highest corner.
pub fn simplify(triangles: &[[Vec3; 3]], bounds: [Vec3; 2], budget: usize) -> Surface {
    let size = (bounds[1] - bounds[0]).max().max(1e-9);
    // A sphere's surface meets about five cells for each square of the grid's face, with two triangles each.
    let mut cells = if triangles.len() <= budget { FINEST } else { (budget as f64).sqrt() * 2.0 };
    loop {
        let (surface, members) = merge(triangles, bounds[0], size / cells);
        if surface.triangles.len() <= budget {
            return if cells == FINEST {
                surface
            } else {
                sharpen(surface, triangles, &members, size / cells)
            };
        }
        cells *= (budget as f64 / surface.triangles.len() as f64).sqrt().min(0.9);
    }
}

/// Each cell's first corner stands for all. Also gives the merged corners of every triangle.
fn merge(triangles: &[[Vec3; 3]], origin: Vec3, step: f64) -> (Surface, Vec<[u32; 3]>) {
    let (mut numbers, mut corners) = (FxHashMap::default(), Vec::new());
    let mut number = |corner: Vec3| {
        let cell: [u16; 3] = ((corner - origin) / step).map(|along| along as u16).into();
        *numbers.entry(cell).or_insert_with(|| {
            corners.push(corner);
            corners.len() as u32 - 1
        })
    };
    let members: Vec<[u32; 3]> = triangles.iter().map(|triangle| triangle.map(&mut number)).collect();
    let mut seen = FxHashSet::default();
    let is_kept = |triangle: &[u32; 3]| {
        let mut key = *triangle;
        key.sort_unstable();
        key[0] != key[1] && key[1] != key[2] && seen.insert(key)
    };
    (Surface { corners, triangles: members.iter().copied().filter(is_kept).collect(), error: 0.0 }, members)
}

fn sharpen(mut surface: Surface, triangles: &[[Vec3; 3]], members: &[[u32; 3]], step: f64) -> Surface {
    let mut cells = vec![Cell::default(); surface.corners.len()];
    for (triangle, members) in triangles.iter().zip(members) {
        let normal = (triangle[1] - triangle[0]).cross(&(triangle[2] - triangle[0]));
        let normal = normal.try_normalize(0.0).unwrap_or_default();
        for (corner, &member) in triangle.iter().zip(members) {
            let cell = &mut cells[member as usize];
            cell.planes += normal * normal.transpose();
            cell.offsets += normal * normal.dot(corner);
            cell.sum += corner;
            cell.count += 1.0;
        }
    }
    for (corner, cell) in surface.corners.iter_mut().zip(cells) {
        let mean = cell.sum / cell.count;
        let stiffness = cell.planes + Matrix3::identity() * PULL_TO_THE_MEAN * cell.count;
        let shift = stiffness.try_inverse().unwrap_or_default() * (cell.offsets - cell.planes * mean);
        *corner = mean + shift.cap_magnitude(step);
    }
    let moves = triangles.iter().flatten().zip(members.iter().flatten());
    let moves = moves.map(|(corner, &member)| (corner - surface.corners[member as usize]).norm());
    Surface { error: moves.fold(0.0, f64::max), ..surface }
}

/// The lowest and the highest corner, or two zeros of nothing.
pub fn bounds<'a>(corners: impl IntoIterator<Item = &'a Vec3>) -> [Vec3; 2] {
    let each = corners.into_iter().map(|corner| [*corner; 2]);
    each.reduce(|[low, high], [corner, _]| [low.inf(&corner), high.sup(&corner)]).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A cube from -50 to 50, each face a grid of `count` by `count` squares.
    fn cube(count: usize) -> Vec<[Vec3; 3]> {
        let along = |step: usize| 100.0 * step as f64 / count as f64 - 50.0;
        let mut triangles = Vec::new();
        for (axis, side) in [0, 1, 2].into_iter().flat_map(|axis| [(axis, -50.0), (axis, 50.0)]) {
            let corner = |u, v| Vec3::from_fn(|row, _| [side, along(u), along(v)][(row + 3 - axis) % 3]);
            for (u, v) in (0..count).flat_map(|u| (0..count).map(move |v| (u, v))) {
                triangles.push([corner(u, v), corner(u + 1, v), corner(u + 1, v + 1)]);
                triangles.push([corner(u, v), corner(u + 1, v + 1), corner(u, v + 1)]);
            }
        }
        triangles
    }

    fn area(surface: &Surface) -> f64 {
        let corners = surface.triangles.iter().map(|each| each.map(|index| surface.corners[index as usize]));
        corners.map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum()
    }

    #[test]
    fn a_body_within_its_budget_is_only_welded() {
        let triangles = cube(1);
        let surface = simplify(&triangles, bounds(triangles.iter().flatten()), 12);
        assert_eq!((surface.corners.len(), surface.triangles.len(), surface.error), (8, 12, 0.0));
    }

    #[test]
    fn a_fine_cube_keeps_its_faces_and_edges() {
        let triangles = cube(60);
        let surface = simplify(&triangles, bounds(triangles.iter().flatten()), 1000);
        assert!((300..=1000).contains(&surface.triangles.len()), "{}", surface.triangles.len());
        assert!(surface.corners.iter().all(|corner| (corner.amax() - 50.0).abs() < 0.1));
        assert!((area(&surface) / 60_000.0 - 1.0).abs() < 0.005, "{}", area(&surface));
        assert!(surface.error > 1.0 && surface.error < 20.0, "{}", surface.error);
    }
}
