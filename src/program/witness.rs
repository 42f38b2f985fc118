//! A move that collides, with all that is needed to show it.

use super::Action;
use super::kinematics::insert;
use crate::collision::{Collider, Contact, Crossing, Scene};
use crate::machine::{Pose, Push};
use crate::wire::{Arc, Shape};

/// The first moment of contact is found to this share of its move.
const RESOLUTION: f64 = 1e-4;

/// Positions are on the wire, from the tip that leaves the nozzle first.
#[derive(Debug, Clone)]
pub struct Witness {
    /// The bends made before the move, from the feeder to the tip.
    pub arcs: Vec<Arc>,
    /// Before a travel or a stroke, and after a push.
    pub pose: Pose,
    pub action: Action,
    /// The first moment at which the move is not free.
    pub contact: Contact,
    /// The number of the bend being made or approached; none for the cut.
    pub bend: Option<usize>,
    /// The feeder-side and tip-side ends of every bend, made or not, in the order of their numbers.
    pub spans: Vec<[f64; 2]>,
}

/// A [`Witness`] whose moment of contact is yet to be found.
#[derive(Debug, Clone)]
pub struct BlockedMove {
    pub arcs: Vec<Arc>,
    pub pose: Pose,
    pub action: Action,
    pub spans: Vec<[f64; 2]>,
}

impl BlockedMove {
    /// None if the move is free in this scene.
    pub fn witness(self, scene: &Scene, bend: Option<usize>, crossing: Crossing) -> Option<Witness> {
        let contact = self.first_contact(scene, crossing)?;
        let Self { arcs, pose, action, spans } = self;
        Some(Witness { arcs, pose, action, contact, bend, spans })
    }

    /// A check names any moment of contact, so this halves its way to the shortest start of the move that has one.
    fn first_contact(&self, scene: &Scene, crossing: Crossing) -> Option<Contact> {
        let shape = Shape::new(self.arcs.iter().copied());
        let until = |share| self.contact_until(share, &shape, scene, crossing);
        let whole = until(1.0)?;
        let (mut free, mut touching) = (0.0, Contact { progress: 1.0, ..whole });
        while touching.progress - free > RESOLUTION {
            let progress = free.midpoint(touching.progress);
            match until(progress) {
                Some(contact) => touching = Contact { progress, ..contact },
                None => free = progress,
            }
        }
        // A stroke that is free all the way out touches as it springs back, or as its arm returns.
        Some(if touching.progress < 1.0 { touching } else { whole })
    }

    fn contact_until(&self, share: f64, shape: &Shape, scene: &Scene, crossing: Crossing) -> Option<Contact> {
        let pose = self.pose;
        match self.action {
            Action::Travel(axis, to) => {
                scene.travel(shape, pose, axis, pose.get(axis) + share * (to - pose.get(axis)))
            }
            Action::Stroke(stroke, _) => scene.stroke_until(share, shape, pose, &stroke, crossing),
            Action::Push(push, arc) => {
                let unfed = (1.0 - share) * push.length();
                let begun = Push { start: push.start - unfed, angle: share * push.angle, ..push };
                let mut arcs = self.arcs.clone();
                insert(&mut arcs, begun.arc(arc.plane));
                let contact =
                    scene.push(&Shape::new(arcs), Pose { feed: pose.feed - unfed, ..pose }, &begun, crossing);
                // The arm returns only from the whole push.
                contact.filter(|contact| share == 1.0 || contact.progress <= 1.0)
            }
        }
    }
}
