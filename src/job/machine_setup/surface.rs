//! Finds meshes with holes or without area.

use bendplan_formats::machine::Surface;
use bendplan_formats::sequence::Level;
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::{Finding, Obstacle, shown, shown_point};
use crate::wire::Vec3;

/// Corners this near, as a share of the body's size, are one. Exporters round each facet on its own.
const WELD: f64 = 2e-5;

/// CAD systems leave a few triangles without area, which do no harm.
const USUAL_SHARE_WITHOUT_AREA: f64 = 0.05;

type Edge = [Vec3; 2];

pub(super) fn findings(obstacle: &Obstacle) -> Vec<Finding> {
    let Surface::Stl { path, .. } = &obstacle.body.surface else { return Vec::new() };
    let (name, triangles) = (&obstacle.body.name, obstacle.mesh.corners());
    let (count, flat) = (triangles.len(), triangles.clone().filter(|corners| !has_area(corners)).count());
    let again = format!("export `{path}` again from the solid, or give `stl` another file");
    let finding = |level, code, text: String| Finding::new(level, code, text).about(obstacle.body);
    if flat == count {
        let text = format!("`{name}` has no surface: each of its triangles is a point or a line; {again}");
        return vec![finding(Level::Error, "degenerate-mesh", text)];
    }
    let mut found = Vec::new();
    if flat as f64 > USUAL_SHARE_WITHOUT_AREA * count as f64 {
        let text =
            format!("`{name}` may be damaged: there is no area in {flat} of its {count} triangles; {again}");
        found.push(finding(Level::Warning, "degenerate-mesh", text));
    }
    let holes = holes(triangles, WELD * obstacle.bounds.size().norm());
    if let Some(widest) = holes.iter().max_by(|a, b| a.size().max().total_cmp(&b.size().max())) {
        let which =
            if holes.len() == 1 { "a hole".into() } else { format!("{} holes, the widest", holes.len()) };
        let text = format!(
            "`{name}` is not closed, and wire passes unnoticed where a face is missing: it has {which} {} mm \
             across at {}; unless it is meant as a sheet, {again}",
            shown(widest.size().max()),
            shown_point(widest.centre())
        );
        found.push(finding(Level::Warning, "open-mesh", text));
    }
    found
}

pub(super) fn has_area([a, b, c]: &[Vec3; 3]) -> bool {
    let (first, second) = (b - a, c - a);
    first.cross(&second).norm() > 1e-9 * first.norm_squared().max(second.norm_squared())
}

/// The rims that enclose some area. A crack, as where a corner lies on another triangle's edge, encloses none.
fn holes(triangles: impl Iterator<Item = [Vec3; 3]>, weld: f64) -> Vec<Bounds> {
    let mut numbers: FxHashMap<[u64; 3], usize> = FxHashMap::default();
    let mut points = Vec::new();
    let mut number_of = |point: Vec3| {
        // Adding zero turns -0 into 0.
        *numbers.entry([point.x, point.y, point.z].map(|value| (value + 0.0).to_bits())).or_insert_with(
            || {
                points.push(point);
                points.len() - 1
            },
        )
    };
    let edges =
        triangles.map(|corners| corners.map(&mut number_of)).flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
    // Most edges pair off exactly, which leaves few for the slower welding.
    let loose = unpaired(edges);
    let mut welder = Welder { points: &points, cell: weld, kept: FxHashMap::default() };
    let loose = unpaired(loose.into_iter().map(|edge| edge.map(|end| welder.weld(end))));
    let rims = connected(&loose, points.len()).into_iter();
    let rims = rims.map(|rim| rim.into_iter().map(|edge| edge.map(|end| points[end])).collect::<Vec<Edge>>());
    rims.filter(|rim| encloses_area(rim, weld)).map(|rim| Bounds::of(rim.into_iter().flatten())).collect()
}

/// The edges that an odd number of triangles have.
fn unpaired(edges: impl Iterator<Item = [usize; 2]>) -> Vec<[usize; 2]> {
    let undirected = |&[a, b]: &[usize; 2]| (a.min(b), a.max(b));
    let mut edges: Vec<_> = edges.filter(|[a, b]| a != b).collect();
    edges.sort_unstable_by_key(undirected);
    let alike = edges.chunk_by(|a, b| undirected(a) == undirected(b));
    alike.filter(|alike| alike.len() % 2 == 1).map(|alike| alike[0]).collect()
}

struct Welder<'a> {
    points: &'a [Vec3],
    cell: f64,
    /// The point that stands for each cell.
    kept: FxHashMap<[i64; 3], usize>,
}

impl Welder<'_> {
    fn weld(&mut self, number: usize) -> usize {
        let own = ((self.points[number] - self.points[0]) / self.cell).map(|value| value.floor() as i32);
        let own = [own.x, own.y, own.z].map(i64::from);
        let around = (0..27).map(|at| [own[0] + at % 3 - 1, own[1] + at / 3 % 3 - 1, own[2] + at / 9 - 1]);
        let near = [own].into_iter().chain(around).find_map(|cell| self.kept.get(&cell).copied());
        *self.kept.entry(own).or_insert(near.unwrap_or(number))
    }
}

/// Groups the edges that are joined through their ends.
fn connected(edges: &[[usize; 2]], point_count: usize) -> Vec<Vec<[usize; 2]>> {
    fn root(parents: &mut [usize], mut point: usize) -> usize {
        while parents[point] != point {
            parents[point] = parents[parents[point]];
            point = parents[point];
        }
        point
    }
    let mut parents: Vec<usize> = (0..point_count).collect();
    for &[a, b] in edges {
        let (a, b) = (root(&mut parents, a), root(&mut parents, b));
        parents[a] = b;
    }
    let mut rooted: Vec<_> = edges.iter().map(|&edge| (root(&mut parents, edge[0]), edge)).collect();
    rooted.sort_unstable();
    rooted.chunk_by(|a, b| a.0 == b.0).map(|group| group.iter().map(|&(_, edge)| edge).collect()).collect()
}

fn encloses_area(rim: &[Edge], weld: f64) -> bool {
    let origin = rim[0][0];
    let area = rim.iter().map(|[a, b]| (a - origin).cross(&(b - origin))).sum::<Vec3>().norm() / 2.0;
    area > 4.0 * weld * rim.iter().map(|[a, b]| (b - a).norm()).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    const CORNERS: [Vec3; 4] = [
        Vec3::new(0.0, 0.0, 0.0),
        Vec3::new(9.0, 0.0, 0.0),
        Vec3::new(0.0, 9.0, 0.0),
        Vec3::new(0.0, 0.0, 9.0),
    ];

    fn tetrahedron() -> Vec<[Vec3; 3]> {
        [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].map(|face| face.map(|at| CORNERS[at])).to_vec()
    }

    #[test]
    fn a_missing_face_is_a_hole_of_its_size() {
        let found = holes(tetrahedron().into_iter().skip(1), 1e-4);
        assert_eq!(found.iter().map(Bounds::size).collect::<Vec<_>>(), [Vec3::new(9.0, 9.0, 0.0)]);
    }

    #[test]
    fn rounding_a_split_edge_and_a_flipped_face_make_no_hole() {
        let mut faces = tetrahedron();
        let ([a, b, c], middle) = (faces.remove(0), Vec3::new(0.0, 4.0, 0.0));
        faces.extend([[a, middle, c], [middle, b, c]]);
        faces[2].swap(0, 1);
        faces[0] = faces[0].map(|corner| corner - Vec3::repeat(1e-5));
        assert!(holes(faces.into_iter(), 1e-4).is_empty());
    }
}
