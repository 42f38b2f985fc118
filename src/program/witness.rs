//! A move that collides, with all that is needed to show it.

use super::Action;
use crate::collision::Contact;
use crate::machine::Pose;
use crate::wire::Arc;

/// Positions are on the wire, from the tip that leaves the nozzle first.
#[derive(Debug, Clone)]
pub struct Witness {
    /// The bends made before the move, from the feeder to the tip.
    pub arcs: Vec<Arc>,
    /// Before a travel or a stroke, and after a push.
    pub pose: Pose,
    pub action: Action,
    pub contact: Contact,
    /// The number of the bend being made or approached; none for the cut.
    pub bend: Option<usize>,
    /// The feeder-side and tip-side ends of every bend, made or not, in the order of their numbers.
    pub spans: Vec<[f64; 2]>,
}
