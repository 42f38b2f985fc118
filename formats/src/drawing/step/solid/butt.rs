//! Finds where the two ends of a frame touch. Its walls run on there as if it were a ring.

use super::faces::Face;
use super::spine::{Stretch, boxes_around};
use super::walk::{Centreline, Link};
use super::{JOINT_SLACK, NEGLIGIBLE, WALL_SLACK};

/// The most flat faces that are compared. A frame has two, and two more for each groove.
const MAX_CUTS: usize = 64;

/// The most links that are tried for one face.
const MAX_NEIGHBOURS: usize = 16;

/// Opens a closed centreline where two faces cut across it back to back.
pub(super) fn open(line: &mut Centreline, faces: &[Face]) {
    let radius = line.radius;
    let boxes = boxes_around(line.links.iter().map(|link| &link.stretch));
    let cut_of = |face: &Face| {
        let mut links = boxes.near(face.points().next()?, 2.0 * radius).take(MAX_NEIGHBOURS);
        links.find_map(|link| Some((link, cut(&line.links[link].stretch, face, radius)?)))
    };
    let cuts: Vec<(usize, f64)> = faces.iter().filter_map(cut_of).take(MAX_CUTS).collect();
    let point = |&(link, station): &(usize, f64)| line.links[link].stretch.point(station);
    let is_doubled = |cut: &&(usize, f64)| {
        cuts.iter().filter(|other| (point(other) - point(cut)).norm() < JOINT_SLACK * radius).count() > 1
    };
    let Some(&(link, station)) = cuts.iter().find(is_doubled) else { return };

    line.links.rotate_left(link);
    let first = &mut line.links[0];
    let stretch = first.stretch.between(first.stretch.from, station);
    let last = Link { stretch, mitres: [first.mitres[0], 0.0], face: first.face };
    (first.stretch.from, first.mitres[0]) = (station, 0.0);
    line.links.push(last);
    let is_speck = |link: &Link| link.stretch.length() < NEGLIGIBLE * radius;
    if line.links.pop_if(|last| is_speck(last)).is_none() && is_speck(&line.links[0]) {
        line.links.remove(0);
    }
    line.is_closed = false;
}

/// The station at which the face lies square across the stretch.
fn cut(stretch: &Stretch, face: &Face, radius: f64) -> Option<f64> {
    let (station, _) = stretch.nearest(face.points().next()?)?;
    let (centre, tangent) = (stretch.point(station), stretch.tangent(station));
    let mut offsets = face.points().map(|point| point - centre);
    let is_across = offsets.all(|offset| {
        offset.dot(&tangent).abs() < JOINT_SLACK * radius && offset.norm() < (1.0 + WALL_SLACK) * radius
    });
    is_across.then_some(station)
}
