//! Writes STEP text in the styles that FreeCAD does not: without seams, with swept surfaces, in assemblies.

use nalgebra::{Rotation3, Vector3};

pub type Vec3 = Vector3<f64>;

pub const LEG: f64 = 10.0;
pub const BEND_RADIUS: f64 = 3.0;
pub const MILLIMETRE: &str = "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Walls {
    /// Cylinders and tori with one loop each.
    Seamed,
    /// Cylinders and tori between two circles.
    Seamless,
    /// Circles that are extruded and revolved.
    Swept,
}

/// The last end of a rod. None has a vertex at its apex.
#[derive(Debug, Clone, Copy)]
pub enum Tip {
    Flat,
    /// 1 long.
    Cone,
    /// 1 long.
    Dome,
    Missing,
}

#[derive(Default)]
pub struct Writer {
    data: String,
    count: usize,
}

/// A circle round a rod.
struct Section {
    centre: Vec3,
    heading: Vec3,
    vertex: String,
    circle: String,
    edge: String,
}

impl Writer {
    /// Returns the new entity's reference.
    pub fn add(&mut self, entity: impl AsRef<str>) -> String {
        self.count += 1;
        self.data += &format!("#{} = {};\n", self.count, entity.as_ref());
        format!("#{}", self.count)
    }

    pub fn point(&mut self, at: Vec3) -> String {
        self.add(format!("CARTESIAN_POINT('',({:.12E},{:.12E},{:.12E}))", at.x, at.y, at.z))
    }

    pub fn direction(&mut self, to: Vec3) -> String {
        self.add(format!("DIRECTION('',({:.12E},{:.12E},{:.12E}))", to.x, to.y, to.z))
    }

    pub fn frame(&mut self, origin: Vec3, z: Vec3, x: Vec3) -> String {
        let (origin, z, x) = (self.point(origin), self.direction(z), self.direction(x));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    pub fn line(&mut self, origin: Vec3, step: Vec3) -> String {
        let (origin, vector) = (self.point(origin), self.vector(step));
        self.add(format!("LINE('',{origin},{vector})"))
    }

    /// A shape representation whose angles are in degrees.
    pub fn shape(&mut self, items: &[&str], length_unit: &str) -> String {
        let radian = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        let size = self
            .add(format!("PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925199433),{radian})"));
        let degree =
            self.add(format!("(CONVERSION_BASED_UNIT('DEGREE',{size})NAMED_UNIT(*)PLANE_ANGLE_UNIT())"));
        let length = self.add(length_unit);
        let units = format!("GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{degree}))");
        let context =
            self.add(format!("(GEOMETRIC_REPRESENTATION_CONTEXT(3){units}REPRESENTATION_CONTEXT('',''))"));
        self.add(format!("SHAPE_REPRESENTATION('',({}),{context})", items.join(",")))
    }

    /// A rod of diameter 2 from the origin along X, which turns about Z by each angle in degrees.
    pub fn rod(&mut self, name: &str, turns: &[f64], walls: Walls, tip: Tip) -> String {
        let mut last = self.section(Vec3::zeros(), Vec3::x());
        let frame = self.frame(last.centre, -last.heading, Vec3::z());
        let mut faces = vec![self.face(&format!("PLANE('',{frame})"), &[&[(&last.edge, 'F')]])];
        for leg in 0..=turns.len() {
            last = self.straight(&last, walls, &mut faces);
            if let Some(turn) = turns.get(leg) {
                last = self.bend(&last, turn.to_radians(), walls, &mut faces);
            }
        }
        let frame = self.frame(last.centre, -last.heading, Vec3::z());
        let surface = match tip {
            Tip::Flat => Some(format!("PLANE('',{frame})")),
            Tip::Cone => Some(format!("CONICAL_SURFACE('',{frame},1.,45.)")),
            Tip::Dome => Some(format!("SPHERICAL_SURFACE('',{frame},1.)")),
            Tip::Missing => None,
        };
        faces.extend(surface.map(|surface| self.face(&surface, &[&[(&last.edge, 'T')]])));
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        self.add(format!("MANIFOLD_SOLID_BREP('{name}',{shell})"))
    }

    pub fn finish(self) -> String {
        let header = "HEADER;\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;";
        format!("ISO-10303-21;\n{header}\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n", self.data)
    }

    fn vector(&mut self, step: Vec3) -> String {
        let direction = self.direction(step.normalize());
        self.add(format!("VECTOR('',{direction},{:?})", step.norm()))
    }

    fn section(&mut self, centre: Vec3, heading: Vec3) -> Section {
        let (point, frame) = (self.point(centre + Vec3::z()), self.frame(centre, heading, Vec3::z()));
        let vertex = self.add(format!("VERTEX_POINT('',{point})"));
        let circle = self.add(format!("CIRCLE('',{frame},1.)"));
        let edge = self.add(format!("EDGE_CURVE('',{vertex},{vertex},{circle},.T.)"));
        Section { centre, heading, vertex, circle, edge }
    }

    fn straight(&mut self, from: &Section, walls: Walls, faces: &mut Vec<String>) -> Section {
        let to = self.section(from.centre + from.heading * LEG, from.heading);
        let surface = match walls {
            Walls::Swept => {
                format!("SURFACE_OF_LINEAR_EXTRUSION('',{},{})", from.circle, self.vector(from.heading))
            }
            _ => format!("CYLINDRICAL_SURFACE('',{},1.)", self.frame(from.centre, from.heading, Vec3::z())),
        };
        let seam = (walls == Walls::Seamed).then(|| self.line(from.centre + Vec3::z(), from.heading));
        faces.push(self.wall(&surface, [from, &to], seam));
        to
    }

    fn bend(&mut self, from: &Section, turn: f64, walls: Walls, faces: &mut Vec<String>) -> Section {
        let inward = Vec3::z().cross(&from.heading) * BEND_RADIUS.copysign(turn);
        let (centre, rotation) = (from.centre + inward, Rotation3::new(Vec3::z() * turn));
        let to = self.section(centre - rotation * inward, rotation * from.heading);
        let surface = match walls {
            Walls::Swept => {
                let axis = format!("AXIS1_PLACEMENT('',{},$)", self.point(centre));
                format!("SURFACE_OF_REVOLUTION('',{},{})", from.circle, self.add(axis))
            }
            _ => format!(
                "TOROIDAL_SURFACE('',{},{BEND_RADIUS:?},1.)",
                self.frame(centre, Vec3::z(), Vec3::x())
            ),
        };
        let seam = (walls == Walls::Seamed).then(|| {
            let frame = self.frame(centre + Vec3::z(), Vec3::z() * turn.signum(), Vec3::x());
            self.add(format!("CIRCLE('',{frame},{BEND_RADIUS:?})"))
        });
        faces.push(self.wall(&surface, [from, &to], seam));
        to
    }

    fn wall(&mut self, surface: &str, [from, to]: [&Section; 2], seam: Option<String>) -> String {
        let Some(seam) = seam else { return self.face(surface, &[&[(&from.edge, 'T')], &[(&to.edge, 'F')]]) };
        let seam = self.add(format!("EDGE_CURVE('',{},{},{seam},.T.)", from.vertex, to.vertex));
        self.face(surface, &[&[(&from.edge, 'T'), (&seam, 'T'), (&to.edge, 'F'), (&seam, 'F')]])
    }

    fn face(&mut self, surface: &str, loops: &[&[(&str, char)]]) -> String {
        let mut bounds = Vec::new();
        for edges in loops {
            let oriented =
                edges.iter().map(|(edge, sense)| self.add(format!("ORIENTED_EDGE('',*,*,{edge},.{sense}.)")));
            let edges = format!("EDGE_LOOP('',({}))", oriented.collect::<Vec<_>>().join(","));
            let bound = format!("FACE_BOUND('',{},.T.)", self.add(edges));
            bounds.push(self.add(bound));
        }
        let surface = self.add(surface);
        self.add(format!("ADVANCED_FACE('',({}),{surface},.T.)", bounds.join(",")))
    }
}

/// A file that holds one rod.
pub fn rod_file(turns: &[f64], walls: Walls, tip: Tip) -> String {
    let mut writer = Writer::default();
    let rod = writer.rod("", turns, walls, tip);
    writer.shape(&[&rod], MILLIMETRE);
    writer.finish()
}
