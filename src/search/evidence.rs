//! Turns a step that the search found blocked back into the move that collided.

use super::Cause;
use super::graph::{Graph, NodeId, StageId};
use super::transit::Transit;
use crate::collision::Collider;
use crate::machine::{Pose, Step};
use crate::program::{Action, BlockedMove};
use crate::wire::Arc;

/// What the search was trying. It is cheap to keep, since most searches never look at it again.
#[derive(Debug, Clone, Copy)]
pub enum Tried {
    Strokes(NodeId),
    Travel(StageId, Pose, Transit),
}

impl Tried {
    /// None if `cause` is no collision.
    pub fn blocked_move(self, cause: Cause, graph: &Graph<impl Collider>) -> Option<BlockedMove> {
        let (stage, (arcs, pose, action)) = match (self, cause) {
            (Self::Travel(stage, from, transit), Cause::Travel(axis, _)) => {
                let (pose, to) = transit.preferred_leg(from, axis);
                (
                    stage,
                    (graph.stages[stage].arcs(graph.blank(stage)).collect(), pose, Action::Travel(axis, to)),
                )
            }
            (Self::Strokes(node), _) => (graph.nodes[node].stage, among_strokes(graph, node)?),
            (Self::Travel(..), _) => return None,
        };
        let mut sites: Vec<_> = graph.blank(stage).sites.iter().collect();
        sites.sort_by_key(|site| site.bend);
        let spans = sites.iter().map(|site| [site.whole.last_arc().start, site.whole.arcs[0].end()]);
        Some(BlockedMove { arcs, pose, action, spans: spans.collect() })
    }
}

fn among_strokes(graph: &Graph<impl Collider>, id: NodeId) -> Option<(Vec<Arc>, Pose, Action)> {
    let node = &graph.nodes[id];
    let &(cause, done) = node.checked.as_ref()?.as_ref().err()?;
    let (steps, plane) = (&node.setup.steps, graph.work_of(node).last_arc().plane);
    let before = graph.stages[node.stage].without(node.site, node.portion);
    let mut arcs: Vec<Arc> = before.arcs(graph.blank(node.stage)).collect();
    for (_, step) in &steps[..done] {
        if let Step::Stroke(stroke) = step {
            arcs.push(stroke.arc(plane));
        }
    }
    arcs.sort_by(|a, b| b.start.total_cmp(&a.start));
    let (pose, action) = match (cause, steps[done]) {
        (Cause::Travel(axis, _), (to, _)) => {
            let from = steps[..done].last()?.0;
            let (pose, to) = Transit::between(graph.machine, from, to).next()?.preferred_leg(from, axis);
            (pose, Action::Travel(axis, to))
        }
        (Cause::Stroke(_), (pose, Step::Stroke(stroke))) => (pose, Action::Stroke(stroke, stroke.arc(plane))),
        (Cause::Stroke(_), (_, Step::StartPush(push))) => {
            (node.last_pose(), Action::Push(push, push.arc(plane)))
        }
        _ => return None,
    };
    Some((arcs, pose, action))
}
