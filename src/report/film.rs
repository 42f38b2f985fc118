//! Moves as key frames. The page only interpolates between them, and knows nothing of axes or bends.
//!
//! Bends that are made do not change, so a frame does not repeat their points: it gives a pose for each
//! unbroken run of them, and the points are those of the finished wire.

use nalgebra::{Isometry3, Point3};
use serde_json::{Value, json};

use super::numbers::{self, Track};
use crate::collision::{Placement, Scene};
use crate::program::{Action, Course, Moment};
use crate::wire::{Arc, Shape, Vec3, chord_count, stations};

/// Degrees between frames, where only rigid things turn about a near axis.
const RIGID_STEP: f64 = 30.0;

/// The most frames in one phase. A longer turn is followed less closely.
const MAX_FRAMES: usize = 120;

/// The most points of forming wire in the frames of one phase, which a coil would otherwise pass many times over.
const MAX_FORMING_POINTS: usize = 20_000;

/// The wire with every arc made.
pub struct Film<'a> {
    scene: Scene<'a>,
    shape: Shape,
    /// Each arc's, from the feeder, and then the tip.
    points: Vec<Vec3>,
    /// Where each arc's points begin, then the tip's, then their count.
    firsts: Vec<usize>,
}

/// Each moment of a move that becomes a frame.
type Frames = [(Moment, Placement)];

impl<'a> Film<'a> {
    /// `arcs` run from the feeder to the tip.
    pub fn new(scene: Scene<'a>, arcs: &[Arc]) -> Self {
        let shape = Shape::new(arcs.iter().copied());
        let (mut points, mut firsts) = (Vec::new(), vec![0]);
        for arc in arcs {
            points.extend(stations([arc.start, arc.end()], arc.radius).map(|position| shape.point(position)));
            firsts.push(points.len());
        }
        points.push(shape.point(0.0));
        firsts.push(points.len());
        Self { scene, shape, points, firsts }
    }

    /// `bend_of` gives the number of the bend that an arc belongs to, from its index.
    pub fn finished_wire(&self, bend_of: impl Fn(usize) -> Option<usize>) -> Value {
        let arcs = self.firsts.windows(2).take(self.shape.arcs.len()).enumerate();
        let arcs = arcs.map(|(index, range)| json!({ "points": range, "bend": bend_of(index) }));
        json!({ "points": numbers::points(&self.points), "arcs": arcs.collect::<Value>() })
    }

    /// The move up to the share `until` of its time. The wire is drawn from `behind` mm out of the nozzle.
    pub fn clip(&self, course: &Course, until: f64, behind: f64) -> Value {
        let shares = shares(course, until);
        let placed = |moment: Moment| {
            let placement = self.scene.placement(&moment.shape, moment.pose, moment.engagement);
            (moment, placement)
        };
        let frames: Vec<_> = shares.iter().map(|&share| placed(course.at(share))).collect();
        let poses = |pose: &dyn Fn(&Placement) -> Option<Isometry3<f64>>| {
            frames.iter().filter_map(|(_, placement)| pose(placement)).map(numbers::pose).collect::<Track>()
        };
        let axes = frames.iter().map(|(Moment { pose, engagement, bent, .. }, _)| {
            let (side, arm) = engagement.map_or((0.0, 0.0), |work| (work.side, work.arm));
            [pose.feed, pose.roll, pose.turret, side * arm, side * bent].map(numbers::fine).to_vec()
        });
        let tool = frames[0].0.engagement.map(|work| {
            let [seat, arm] = [0, 1].map(|which| poses(&|placement| Some(placement.tool?[which])));
            let withdrawal = course.withdrawal().map(|share| numbers::exact(share / until.max(1e-9)));
            json!({ "index": work.tool, "side": work.side, "seat": seat, "arm": arm, "withdrawal": withdrawal })
        });
        json!({
            "at": shares.iter().map(|share| numbers::exact(share / until.max(f64::MIN_POSITIVE))).collect::<Value>(),
            "axes": axes.collect::<Track>(),
            "head": poses(&|placement| Some(placement.head)),
            "turret": poses(&|placement| Some(placement.turret)),
            "tool": tool,
            "wire": self.wire(course, &frames, behind),
        })
    }

    /// Its stretches from the feeder to the tip, between which it is straight.
    fn wire(&self, course: &Course, frames: &Frames, behind: f64) -> Vec<Value> {
        let index_of = |arc: &Arc| self.shape.arcs.partition_point(|other| other.start > arc.start);
        let forming = course.action.arc();
        // The tip counts as one more arc, which is always there.
        let made: Vec<usize> = course.arcs.iter().map(index_of).chain([self.shape.arcs.len()]).collect();
        let runs = made.chunk_by(|a, b| a + 1 == *b);
        let mut stretches: Vec<_> = runs.map(|run| (run[0], self.run(run, frames, forming))).collect();
        if let Some(arc) = forming {
            let points = frames.iter().map(|frame| {
                let positions = stations([arc.start, arc.end()], arc.radius);
                numbers::points(&positions.map(|position| point(frame, position)).collect::<Vec<_>>())
            });
            stretches.push((index_of(&arc), json!({ "forming": true, "points": points.collect::<Track>() })));
            stretches.sort_by_key(|&(index, _)| index);
        }
        let nozzle = json!({ "points": [[behind, 0, 0]] });
        [nozzle].into_iter().chain(stretches.into_iter().map(|(_, stretch)| stretch)).collect()
    }

    /// A run turns about the nozzle or the tool. With its pivot there, it can be interpolated between few frames.
    fn run(&self, arcs: &[usize], frames: &Frames, forming: Option<Arc>) -> Value {
        let position = self.shape.arcs.get(arcs[0]).map_or(0.0, |arc| arc.start);
        let from_finished = self.shape.frame(position).inverse();
        let pose = |(moment, placement): &(Moment, Placement)| {
            placement.shape * moment.shape.frame(position) * from_finished
        };
        let focus = forming.map_or(Vec3::zeros(), |arc| point(&frames[0], arc.end()));
        let pivot = pose(&frames[0]).inverse_transform_point(&focus.into()).coords;
        let poses = frames.iter().map(|frame| numbers::pose(pose(frame) * Isometry3::from(pivot)));
        json!({
            "run": [self.firsts[arcs[0]], self.firsts[arcs[arcs.len() - 1] + 1]],
            "pivot": numbers::points(&[pivot]),
            "poses": poses.collect::<Track>(),
        })
    }
}

fn point((moment, placement): &(Moment, Placement), position: f64) -> Vec3 {
    (placement.shape * Point3::from(moment.shape.point(position))).coords
}

/// The shares of the move's time that get a frame: at least two, from 0 to `until`.
fn shares(course: &Course, until: f64) -> Vec<f64> {
    let mut shares = vec![0.0];
    let mut from = 0.0;
    for (phase, (to, turn)) in course.phases().into_iter().enumerate() {
        let chords = course.action.arc().map_or(1, |arc| chord_count(arc.angle, arc.radius));
        let count = match (course.action, phase) {
            (Action::Stroke(..), 0) | (Action::Push(..), 1) => chords.min(MAX_FORMING_POINTS / chords),
            _ => (turn / RIGID_STEP).ceil() as usize,
        };
        let count = count.clamp(1, MAX_FRAMES);
        shares.extend(
            (1..=count)
                .map(|step| from + (to - from) * step as f64 / count as f64)
                .filter(|&share| share < until),
        );
        from = to;
    }
    shares.dedup();
    shares.push(until);
    shares
}
