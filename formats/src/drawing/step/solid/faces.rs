//! The faces of a body, each as its surface and points along its edges.

use std::collections::HashMap;
use std::rc::Rc;

use crate::drawing::limits;
use crate::drawing::step::geometry::{Surface, Trimmed, point};
use crate::drawing::step::part21::Entity;
use crate::drawing::step::units::Units;
use crate::drawing::step::{Result, Vec3};

/// The most points on the edges of one body.
const MAX_POINTS: usize = 8_000_000;

pub(super) struct Face {
    pub id: u64,
    pub surface: Surface,
    /// Whether the surface's own normal points out of the body.
    pub is_outward: bool,
    pub edges: Vec<Edge>,
}

/// One use of an edge by a face.
pub(super) struct Edge {
    /// Shared by the faces that meet at the edge. A lone vertex has one point.
    points: Rc<[Vec3]>,
    is_forward: bool,
}

struct Reader {
    units: Units,
    edges: HashMap<u64, Rc<[Vec3]>>,
    faces: Vec<Face>,
    point_count: usize,
}

/// The faces of a solid's outer shell, or of all shells of a surface model. Voids lie within and do not count.
pub(super) fn read(body: &Entity, units: Units) -> Result<Vec<Face>> {
    let mut reader = Reader { units, edges: HashMap::new(), faces: Vec::new(), point_count: 0 };
    if super::is_surface_model(body) {
        body.children(1)?.try_for_each(|shell| reader.add_shell(&shell?))?;
    } else {
        let outer = body.own("MANIFOLD_SOLID_BREP", 1).or(body.own("BREP_WITH_VOIDS", 1));
        reader.add_shell(&body.child(outer.ok_or_else(|| body.unsupported("as a solid"))?)?)?;
    }
    Ok(reader.faces)
}

impl Face {
    pub(super) fn place(&self) -> String {
        format!("face #{}", self.id)
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Vec3> {
        self.edges.iter().flat_map(|edge| edge.points.iter().copied())
    }
}

impl Edge {
    /// In the order that has the face on the left, seen from outside the body.
    pub(super) fn points(&self) -> impl Iterator<Item = Vec3> {
        let count = self.points.len();
        (0..count).map(move |i| self.points[if self.is_forward { i } else { count - 1 - i }])
    }

    /// Whether a second face, or the other side of a seam, uses the edge too.
    pub(super) fn is_shared(&self) -> bool {
        Rc::strong_count(&self.points) > 1
    }
}

impl Reader {
    fn add_shell(&mut self, shell: &Entity) -> Result<()> {
        match shell.kind() {
            "CLOSED_SHELL" | "OPEN_SHELL" | "CONNECTED_FACE_SET" => {
                shell.children(1)?.try_for_each(|face| self.add_face(&face?))
            }
            "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL" => self.add_shell(&shell.child(2)?),
            _ => Err(shell.unsupported("as a shell")),
        }
    }

    fn add_face(&mut self, face: &Entity) -> Result<()> {
        match face.kind() {
            "ADVANCED_FACE" | "FACE_SURFACE" => {}
            "ORIENTED_FACE" => return self.add_face(&face.child(2)?),
            _ => return Err(face.unsupported("as a face")),
        }
        let mut edges = Vec::new();
        for bound in face.children(1)? {
            let bound = bound?;
            self.add_loop(&bound.child(1)?, bound.flag(2)?, &mut edges)?;
        }
        let surface = Surface::read(&face.child(2)?, self.units)?;
        self.faces.push(Face { id: face.id, surface, is_outward: face.flag(3)?, edges });
        Ok(())
    }

    fn add_loop(&mut self, bound: &Entity, is_forward: bool, edges: &mut Vec<Edge>) -> Result<()> {
        match bound.kind() {
            "EDGE_LOOP" => {
                for oriented in bound.children(1)? {
                    let oriented = oriented?.of_kind("ORIENTED_EDGE")?;
                    let points = self.edge_points(&oriented)?;
                    bound.file.spend(points.len())?;
                    edges.push(Edge { points, is_forward: is_forward == oriented.flag(4)? });
                }
            }
            "VERTEX_LOOP" => edges.push(Edge { points: [point(&bound.child(1)?)?].into(), is_forward }),
            "POLY_LOOP" => {
                let mut points =
                    bound.children(1)?.map(|corner| point(&corner?)).collect::<Result<Vec<_>>>()?;
                points.extend(points.first().copied());
                edges.push(Edge { points: points.into(), is_forward });
            }
            _ => return Err(bound.unsupported("as the bound of a face")),
        }
        Ok(())
    }

    fn edge_points(&mut self, oriented: &Entity) -> Result<Rc<[Vec3]>> {
        if let Some(points) = self.edges.get(&oriented.reference(3)?) {
            return Ok(points.clone());
        }
        let edge = oriented.child(3)?.of_kind("EDGE_CURVE")?;
        let points: Rc<[Vec3]> = Trimmed::of_edge(&edge)?.outline(&edge)?.into();
        self.point_count += points.len();
        if self.point_count > MAX_POINTS {
            return Err(edge.placed(limits::too_many(MAX_POINTS, "points on the edges of one body")));
        }
        self.edges.insert(edge.id, points.clone());
        Ok(points)
    }
}
