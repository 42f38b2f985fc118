//! Finds the spine of a B-spline surface that is a circle swept along a curve.

use std::f64::consts::TAU;

use super::circle::{self, Circle};
use super::spine::{Polyline, Spine};
use super::{NEGLIGIBLE, WALL_SLACK};
use crate::drawing::sampling::turn;
use crate::drawing::step::geometry::SplineSurface;
use crate::drawing::step::part21::File;
use crate::drawing::step::{Result, Vec3};

const SECTION_POINTS: usize = 13;

/// The work of evaluating and fitting one section.
const SECTION_WORK: usize = 200;

/// How far a section may be from a circle, as a share of the radius.
const ROUNDNESS: f64 = 0.03;

/// A section that covers less of its circle does not fix the centre.
const MIN_WRAP: f64 = 0.07;

/// The spine is halved until it turns and sags less than this from one point to the next.
const MAX_TURN: f64 = 1f64.to_radians();
const MAX_SAG: f64 = 2e-3;

/// Halving stops at chords this short, where a turn is noise or a corner, and at this depth.
const MIN_CHORD: f64 = 0.02;
const MAX_DEPTH: u32 = 12;

/// A swept circle.
pub(super) struct Sweep {
    pub spine: Spine,
    pub radius: f64,
    /// The share of the circle that the surface covers.
    pub wrap: f64,
}

struct Section {
    centre: Vec3,
    radius: f64,
    wrap: f64,
}

struct Tracer<'a> {
    surface: &'a SplineSurface,
    /// The parameter that runs along the wire.
    direction: usize,
    domain: [f64; 2],
    file: &'a File<'a>,
}

/// The sweep along u (direction 0) or v (direction 1), if that is what the surface is.
pub(super) fn trace(surface: &SplineSurface, direction: usize, file: &File) -> Result<Option<Sweep>> {
    let stations = surface.stations(direction);
    let tracer = Tracer { surface, direction, domain: [stations[0], stations[stations.len() - 1]], file };
    let middle = stations.len() / 2;
    let Some(Section { radius, wrap, .. }) = tracer.section(stations[middle])? else { return Ok(None) };
    // A surface may reach beyond its face and lose its shape there. The face's edges will tell.
    let mut run = Vec::new();
    for (index, &station) in stations.iter().enumerate() {
        match tracer.section(station)?.filter(|section| (section.radius / radius - 1.0).abs() < WALL_SLACK) {
            Some(section) => run.push((station, section)),
            None if index < middle => run.clear(),
            None => break,
        }
    }
    let mut centres = Vec::from_iter(run.first().map(|(_, section)| section.centre));
    for pair in run.windows(2) {
        let [from, to] = [&pair[0], &pair[1]].map(|(station, section)| (*station, section.centre));
        tracer.refine([from, to], radius, 0, &mut centres)?;
    }
    centres.dedup_by(|next, kept| (*next - *kept).norm() < NEGLIGIBLE * radius);
    let mut radii: Vec<f64> = run.iter().map(|(_, section)| section.radius).collect();
    radii.sort_by(f64::total_cmp);
    Ok((centres.len() > 1).then(|| Sweep {
        spine: simplest(centres, radius),
        radius: radii[radii.len() / 2],
        wrap,
    }))
}

impl Tracer<'_> {
    fn section(&self, station: f64) -> Result<Option<Section>> {
        self.file.spend(SECTION_WORK)?;
        let points = self.surface.section::<SECTION_POINTS>(self.direction, station);
        let error = |circle: &Circle| circle.error / circle.radius;
        let flat = Circle::through(&points);
        let slanted = match &flat {
            Some(circle) if error(circle) < 1e-4 => None,
            _ => self.slanted_section(&points, station),
        };
        let best = [flat, slanted].into_iter().flatten().min_by(|a, b| error(a).total_cmp(&error(b)));
        Ok(best.filter(|circle| error(circle) < ROUNDNESS).and_then(|Circle { frame, radius, .. }| {
            let spoke = |point: Vec3| frame.local(point).xy().push(0.0);
            let wrap = points.windows(2).map(|pair| turn(spoke(pair[0]), spoke(pair[1]))).sum::<f64>() / TAU;
            (wrap > MIN_WRAP).then_some(Section { centre: frame.origin, radius, wrap: wrap.min(1.0) })
        }))
    }

    /// Towards a mitre the sections are ellipses, which are round only when seen along the wire.
    fn slanted_section(&self, points: &[Vec3], station: f64) -> Option<Circle> {
        let step = 1e-6 * (self.domain[1] - self.domain[0]);
        let mean_at = |at: f64| circle::mean(&self.surface.section::<SECTION_POINTS>(self.direction, at));
        let along = (mean_at(station + step) - mean_at(station - step)).try_normalize(0.0)?;
        let mut circle = Circle::seen_along(points, along)?;
        let normal = circle::normal(points).filter(|normal| normal.dot(&along).abs() > 0.1)?;
        circle.frame.origin +=
            along * ((circle::mean(points) - circle.frame.origin).dot(&normal) / along.dot(&normal));
        Some(circle)
    }

    /// Adds the centres after the first of two, up to the second.
    fn refine(
        &self,
        [from, to]: [(f64, Vec3); 2],
        radius: f64,
        depth: u32,
        centres: &mut Vec<Vec3>,
    ) -> Result<()> {
        let station = from.0.midpoint(to.0);
        let length = (to.1 - from.1).norm();
        if length > MIN_CHORD * radius
            && depth < MAX_DEPTH
            && let Some(Section { centre, .. }) = self.section(station)?
        {
            let bend = turn(centre - from.1, to.1 - centre);
            if bend > MAX_TURN || bend * length / 4.0 > MAX_SAG * radius {
                self.refine([from, (station, centre)], radius, depth + 1, centres)?;
                return self.refine([(station, centre), to], radius, depth + 1, centres);
            }
            centres.push(centre);
        }
        centres.push(to.1);
        Ok(())
    }
}

/// Converters turn cylinders and tori into B-splines, and this turns them back.
fn simplest(centres: Vec<Vec3>, radius: f64) -> Spine {
    let slack = NEGLIGIBLE * radius;
    let first = centres[0];
    if let Some(direction) = (centres[centres.len() - 1] - first).try_normalize(slack)
        && centres.iter().all(|centre| (centre - first).cross(&direction).norm() < slack)
    {
        return Spine::line(first, direction);
    }
    match Circle::through(&centres).filter(|circle| circle.error < slack) {
        Some(circle) => Spine::Circle(circle.frame, circle.radius),
        None => Spine::Smooth(Polyline::new(centres, 1.5 * radius)),
    }
}
