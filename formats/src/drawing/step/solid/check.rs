//! Holds a centreline against the body's own faces, so that a missed stretch is an error.

use super::faces::Face;
use super::spine::{Stretch, boxes_around};
use super::walk::{Centreline, Link};
use super::wall::Wall;
use super::{MIN_SLENDERNESS, Refusal, WALL_SLACK, is_surface_model, not_a_wire};
use crate::drawing::step::boxes::Boxes;
use crate::drawing::step::geometry::Surface;
use crate::drawing::step::part21::{Entity, File};
use crate::drawing::step::{EXPORT_AGAIN, Result, Vec3, describe, rounded};
use crate::{FormatError, Warning};

/// The least share of the wire's surface that round walls must cover. A fillet covers a quarter.
const MIN_COVER: f64 = 0.85;

/// The largest share of the length that may be thinner than the wire.
const MAX_THIN_SHARE: f64 = 0.5;

/// The length, in diameters, from which thinner stretches are more than end forms and get a warning.
const NOTABLE_THIN_LENGTH: f64 = 5.0;

/// The space that the wire takes up.
struct Envelope<'a> {
    stretches: Vec<Stretch>,
    boxes: Boxes,
    /// The stretch that held the last point, and most likely holds the next.
    recent: usize,
    file: &'a File<'a>,
}

/// `walls` are those of the centreline's radius.
pub(super) fn verify(
    line: &Centreline,
    walls: &[Wall],
    faces: &[Face],
    body: &Entity,
) -> Result<Option<Warning>, Refusal> {
    let stretches: Vec<Stretch> = line.links.iter().map(Link::with_mitres).collect();
    let mut envelope =
        Envelope { boxes: boxes_around(stretches.iter()), stretches, recent: 0, file: body.file };
    let (radius, diameter, length) = (line.radius, rounded(2.0 * line.radius), line.length());
    let middle = |wall: &Wall| wall.stretch.point(wall.stretch.middle());

    let mut covered = 0.0;
    for wall in walls {
        if envelope.is_within(middle(wall), WALL_SLACK * radius)? {
            covered += wall.covered_length();
        }
    }
    if covered < MIN_COVER * (length - line.added_length) {
        let place = faces[line.links[0].face].place();
        return Err(not_a_wire(
            body,
            &format!("its rounded faces, such as {place}, go only part of the way round"),
        ));
    }

    let edges = faces.iter().flat_map(|face| face.points().map(move |point| (face, point)));
    let caps = line.caps.iter().flat_map(|cap| cap.points.iter().map(|&point| (&faces[cap.face], point)));
    // A bend can stray between two edges that are both within the wire.
    let bends =
        walls.iter().filter(|wall| !wall.stretch.is_straight()).map(|wall| (&faces[wall.face], middle(wall)));
    for (face, point) in edges.chain(caps).chain(bends) {
        if !envelope.is_within(point, (1.0 + WALL_SLACK) * radius)? {
            return Err(stray(line, faces, face, point, body));
        }
    }

    if line.added_length > MAX_THIN_SHARE * length {
        return Err(not_a_wire(body, &format!("most of it is thinner than its diameter of {diameter}")));
    }
    if !line.is_closed && !is_surface_model(body) {
        check_ends_are_closed(line, faces)?;
    }
    Ok((line.added_length > NOTABLE_THIN_LENGTH * diameter).then(|| {
        let share = 100.0 * line.added_length / length;
        Warning::new(
            "thinner-stretch",
            format!("{share:.0}% of the wire is thinner, and is planned at the full diameter"),
        )
    }))
}

impl Envelope<'_> {
    fn is_within(&mut self, point: Vec3, reach: f64) -> Result<bool> {
        let holds = |stretch: &Stretch| stretch.nearest(point).is_some_and(|(_, distance)| distance <= reach);
        if holds(&self.stretches[self.recent]) {
            return Ok(true);
        }
        for index in self.boxes.near(point, reach) {
            self.file.spend(8)?;
            if holds(&self.stretches[index]) {
                self.recent = index;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn stray(line: &Centreline, faces: &[Face], face: &Face, point: Vec3, body: &Entity) -> Refusal {
    let (diameter, [start, end]) = (rounded(2.0 * line.radius), line.ends().map(describe));
    let finding = format!(
        "{} reaches {}, outside the round stretch of diameter {diameter} from {start} to {end}",
        face.place(),
        describe(point)
    );
    let is_bent = line.links.iter().any(|link| !link.stretch.is_straight() || link.mitres[0] > 0.0);
    let unknown = faces.iter().find(|face| matches!(face.surface, Surface::Unknown));
    if line.length() < MIN_SLENDERNESS * diameter || !(is_bent || unknown.is_some()) {
        return not_a_wire(body, &finding);
    }
    let cause = match unknown {
        Some(face) => format!("{} has a type of surface that is not supported", face.place()),
        None => "the wire branches, changes its section or has a gap".into(),
    };
    let remedy = "remove what is not round wire, or export the centreline alone";
    body.placed(FormatError::new(format!("{cause}: {finding}"), remedy)).into()
}

/// A solid that has lost its last faces would pass as a shorter wire, but for the edges left open.
fn check_ends_are_closed(line: &Centreline, faces: &[Face]) -> Result<()> {
    // Some converters give every face edges of its own, and then an open edge says nothing.
    if !faces.iter().flat_map(|face| &face.edges).any(|edge| edge.is_shared()) {
        return Ok(());
    }
    let ends = line.ends();
    for face in faces {
        for edge in face.edges.iter().filter(|edge| !edge.is_shared()) {
            let Some(first) = edge.points().next() else { continue };
            let has_length = edge.points().any(|point| (point - first).norm() > 0.5 * line.radius);
            let is_at = |end: &&Vec3| edge.points().all(|point| (point - *end).norm() < 2.0 * line.radius);
            if let Some(&end) = ends.iter().find(is_at).filter(|_| has_length) {
                let problem = format!("the solid is open at {}, so faces are missing", describe(end));
                return Err(FormatError::new(problem, EXPORT_AGAIN).at(face.place()));
            }
        }
    }
    Ok(())
}
