//! A part that has been formed for one machine, and is ready to be searched.

use bendplan_formats::FormatError;
use bendplan_formats::sequence::{End, Sequence};

use super::operator::Orders;
use super::{Error, LoadedMachine, Part, document};
use crate::collision::{Crossing, Scene};
use crate::machine::{Formed, Shop, form};
use crate::program::{Bench, Program, Verification};
use crate::search::{Outcome, Problem, Progress, search};
use crate::wire::DEFAULT_TOLERANCE;

/// How far a program may be from the formed part that it was planned from, besides a pushed bend's own error.
const PLANNING_ERROR: f64 = 0.02;

pub struct Workpiece<'a> {
    pub part: &'a Part,
    pub machine: &'a LoadedMachine,
    pub formed: Formed,
    orders: Orders,
    /// A pushed bend may come out as its strokes or as the true arc, which lie up to this far apart.
    either_form: f64,
}

impl<'a> Workpiece<'a> {
    /// `name` is the part's file, for errors.
    pub fn new(part: &'a Part, machine: &'a LoadedMachine, name: &str) -> Result<Self, Error> {
        let mut orders = part.orders(machine).map_err(Error::of("bad-constraints", name))?;
        let left_after_fitting = (part.tolerance() - part.fit_deviation).max(part.tolerance() / 4.0);
        let formed = form(&part.wire, &part.shop(&orders), left_after_fitting)
            .map_err(Error::of("cannot-form", name))?;
        orders.rules.crossings = crossings(&formed, &machine.scene(part.diameter));
        let pushed = formed.bends.iter().filter(|bend| bend.options.iter().any(|(_, kind)| kind.is_pushed()));
        let either_form = pushed.map(|bend| bend.error).fold(0.0, f64::max);
        Ok(Self { part, machine, formed, orders, either_form })
    }

    pub fn shop(&self) -> Shop<'_> {
        self.part.shop(&self.orders)
    }

    /// For each bend, whether it closes a loop.
    pub fn crossings(&self) -> &[Crossing] {
        &self.orders.rules.crossings
    }

    /// With a wire so thick that later moves clear a pushed bend in either form.
    pub fn collider(&self) -> Scene<'_> {
        Scene { diameter: self.part.diameter + 2.0 * self.either_form, ..self.scene() }
    }

    pub fn search(&self, top: usize, stop: impl FnMut(&Progress) -> bool) -> Outcome {
        let (shop, collider) = (&self.shop(), &self.collider());
        search(&Problem { shop, formed: &self.formed, rules: &self.orders.rules, collider, top }, stop)
    }

    /// The made part's greatest distance from the drawing.
    pub fn deviation(&self) -> f64 {
        self.formed.deviation + self.part.fit_deviation
    }

    pub fn sequence(&self, program: &Program) -> Sequence {
        document::sequence(program, &self.orders.machine, self.orders.rules.objective, self.deviation())
    }

    pub fn verify(&self, sequence: &Sequence) -> Verification {
        let (wanted, tolerance) = (self.formed.wire.piece(), PLANNING_ERROR + 2.0 * self.either_form);
        Bench { scene: self.scene(), wanted: Some(&wanted), tolerance, measures_gaps: false }.verify(sequence)
    }

    fn scene(&self) -> Scene<'_> {
        Scene { machine: &self.orders.machine, ..self.machine.scene(self.part.diameter) }
    }
}

/// For each bend, whether it lies between two stretches that touch in the finished part.
fn crossings(formed: &Formed, scene: &Scene) -> Vec<Crossing> {
    let (piece, arcs) = (formed.wire.piece(), formed.wire.arcs(End::First));
    let spans = formed
        .bends
        .iter()
        .map(|bend| [piece.cut, arcs[bend.arcs.end - 1].start, arcs[bend.arcs.start].end()]);
    spans
        .map(
            |span| if scene.is_in_loop(&piece.shape, span) { Crossing::Allowed } else { Crossing::Forbidden },
        )
        .collect()
}

impl Part {
    pub(super) fn tolerance(&self) -> f64 {
        self.settings.first(|layer| layer.values.tolerance).unwrap_or(DEFAULT_TOLERANCE)
    }

    pub(super) fn orders(&self, machine: &LoadedMachine) -> Result<Orders, FormatError> {
        Orders::new(&self.settings.constraints(), &machine.spec, self.wire.bends.len())
    }

    pub(super) fn shop<'a>(&'a self, orders: &'a Orders) -> Shop<'a> {
        let Orders { machine, wishes, tail_correction, .. } = orders;
        Shop {
            machine,
            diameter: self.diameter,
            springback: &self.springback,
            wishes,
            tail_correction: *tail_correction,
        }
    }
}
