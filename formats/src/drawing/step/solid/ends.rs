//! How far the wire goes on where its wall stops: through chamfers, fillets, tips, domes and grooves.

use std::f64::consts::{PI, TAU};

use super::faces::Face;
use super::spine::{Spine, Stretch, wrapped};
use super::{JOINT_SLACK, NEGLIGIBLE, WALL_SLACK};
use crate::drawing::step::geometry::{Frame, Surface, spaced};
use crate::drawing::step::part21::File;
use crate::drawing::step::{Result, Vec3};

/// The slanted end face of a coil reaches up to this far beyond its centreline, in radii, and adds no wire.
const MAX_SLANT: f64 = 0.5;

pub(super) struct Extension {
    /// What follows the given stretch, if anything does.
    pub stretch: Option<Stretch>,
    pub caps: Vec<Cap>,
}

/// The points of a face that closes an end and bulges beyond its own edges.
pub(super) struct Cap {
    pub face: usize,
    pub points: Vec<Vec3>,
}

/// The faces that follow the end of `last` without a gap and stay within the wire's section.
pub(super) fn extension(last: &Stretch, faces: &[Face], radius: f64, file: &File) -> Result<Extension> {
    let length = |extension: &Extension| extension.stretch.as_ref().map_or(0.0, Stretch::length);
    if last.is_straight() {
        return along(last, faces, radius, file);
    }
    let tangent = Stretch::new(Spine::line(last.end(), last.tangent(last.to)), [0.0; 2]);
    let mut straight = along(&tangent, faces, radius, file)?;
    if last.is_smooth() {
        let is_slant = |stretch: &Stretch| {
            let is_behind = |point: Vec3| {
                tangent.foot(point).is_some_and(|(station, _)| station < -stretch.length() / 2.0)
            };
            let is_beside_end =
                |face: &&Face| face.points().all(|point| (point - last.end()).norm() < 1.2 * radius);
            stretch.length() < MAX_SLANT * radius
                && faces.iter().filter(is_beside_end).any(|face| face.points().any(is_behind))
        };
        straight.stretch.take_if(|stretch| is_slant(stretch));
        return Ok(straight);
    }
    let curved = along(last, faces, radius, file)?;
    Ok(if length(&straight) > length(&curved) + JOINT_SLACK * radius { straight } else { curved })
}

fn along(guide: &Stretch, faces: &[Face], radius: f64, file: &File) -> Result<Extension> {
    let full_turn = if let Spine::Circle(_, major) = *guide.spine { TAU * major } else { f64::INFINITY };
    let mut ranges = Vec::new();
    for (index, face) in faces.iter().enumerate() {
        let mut work = 4;
        let range = stations(guide, face.points().inspect(|_| work += 4), radius);
        file.spend(work)?;
        // A face that goes half way round a circle may seem to lie ahead when it lies behind.
        let is_ahead = |[from, to]: &[f64; 2]| *to > guide.to - radius && to - from < full_turn / 2.0;
        ranges.extend(range.filter(is_ahead).map(|range| (range, index)));
    }
    ranges.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let (mut reach, mut caps) = (guide.to, Vec::new());
    for ([from, to], face) in ranges {
        if from > reach + JOINT_SLACK * radius {
            break;
        }
        let points = bulge(&faces[face], Frame::new(guide.point(to), guide.tangent(to), None), radius, file)?;
        let tips = points.iter().filter_map(|&point| guide.foot(point));
        reach = tips.fold(reach.max(to), |reach, (station, _)| reach.max(station));
        caps.push(Cap { face, points });
    }
    let reach = reach.min(guide.from + full_turn);
    Ok(Extension {
        stretch: (reach > guide.to + NEGLIGIBLE * radius).then(|| guide.between(guide.to, reach)),
        caps,
    })
}

/// The range of stations that the points take up, if all are within the wire's section.
fn stations(guide: &Stretch, mut points: impl Iterator<Item = Vec3>, radius: f64) -> Option<[f64; 2]> {
    points.try_fold([f64::INFINITY, f64::NEG_INFINITY], |[from, to], point| {
        let (station, _) =
            guide.foot(point).filter(|&(_, distance)| distance <= (1.0 + WALL_SLACK) * radius)?;
        Some([from.min(station), to.max(station)])
    })
}

/// The points of a face beyond its edges. `end` is level with the furthest edge, and its Z points outwards.
///
/// A dome or a tip needs no edge at its apex, so its edges alone would give too short a wire.
fn bulge(face: &Face, end: Frame, radius: f64, file: &File) -> Result<Vec<Vec3>> {
    if !closes_round(face, &end, radius) {
        return Ok(Vec::new());
    }
    let meridian = |centre: Vec3, radius: f64| {
        spaced([0.0, PI], 24).map(move |angle| centre + (end.z * angle.cos() + end.x * angle.sin()) * radius)
    };
    let mut points: Vec<Vec3> = match &face.surface {
        Surface::Cone { apex } => vec![*apex],
        Surface::Sphere { centre, radius } if face.is_outward => meridian(*centre, *radius).collect(),
        Surface::Torus { frame, major, minor }
            if major.abs() < *minor && face.is_outward == (*major >= 0.0) =>
        {
            vec![frame.origin + end.z * (minor * minor - major * major).sqrt()]
        }
        Surface::Revolved { profile, .. } => profile.clone(),
        Surface::Spline(spline) => {
            let stations = spline.stations(0);
            file.spend(400 * stations.len())?;
            stations.into_iter().flat_map(|station| spline.section::<25>(0, station)).collect()
        }
        _ => Vec::new(),
    };
    points.retain(|&point| end.local(point).z > NEGLIGIBLE * radius);
    // The surface of a flat end goes on beyond its edges too, but not on the axis.
    if !points.iter().any(|&point| end.local(point).xy().norm() < 0.2 * radius) {
        points.clear();
    }
    Ok(points)
}

/// Whether the edges wind once round the axis, which then passes through the face. Those of a ring cancel.
fn closes_round(face: &Face, axis: &Frame, radius: f64) -> bool {
    let mut turn = 0.0;
    for edge in &face.edges {
        let spokes = edge.points().map(|point| axis.local(point).xy());
        let angles: Vec<f64> =
            spokes.filter(|spoke| spoke.norm() > NEGLIGIBLE * radius).map(|s| s.y.atan2(s.x)).collect();
        turn += angles.windows(2).map(|pair| wrapped(pair[1] - pair[0])).sum::<f64>();
    }
    (turn.abs() - TAU).abs() < 1.0
}
