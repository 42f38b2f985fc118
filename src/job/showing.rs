//! Gathers what a page shows. A plan's page is made from its XML, so it shows what is run and not what was meant.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use bendplan_formats::sequence::{self, BendPlan, Level, Message, Status};
use bendplan_formats::{Keyword, Warning};
use serde_json::Value;

use super::files::{Files, sha256};
use super::plan::warning_codes;
use super::timekeeper::Effort;
use super::trial::Standard;
use super::{Error, LoadedMachine, Part, Plan, Planner, Request, document, explain, machines};
use crate::program::Witness;
use crate::report::{self, Label, MAX_PLAYED, Stage, Subject};

/// A sequence XML, with what is known of its origin.
pub struct Exhibit<'a> {
    pub xml: &'a [u8],
    /// What messages call it.
    pub name: &'a Path,
    pub part: Option<&'a Request<'a>>,
    /// Spares looking for it again.
    pub witness: Option<Witness>,
    pub warnings: Vec<Warning>,
}

pub struct Page {
    pub html: String,
    pub status: &'static str,
    pub summary: String,
    /// Its remedies and warnings, as lines for the terminal.
    pub notes: Vec<String>,
}

/// The last machine's bodies as pages take them, since a large one takes a second to simplify.
#[derive(Default)]
pub struct BodyCache(Mutex<Option<(String, Arc<Value>)>>);

impl BodyCache {
    pub fn of(&self, machine: &LoadedMachine) -> Arc<Value> {
        let mut last = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(sha256, _)| *sha256 != machine.sha256);
        let simplify =
            || (machine.sha256.clone(), report::bodies(&machine.spec.bodies, &machine.meshes).into());
        Arc::clone(&last.get_or_insert_with(simplify).1)
    }
}

impl Planner {
    /// None if the part's request is cancelled.
    pub(crate) fn page(&self, exhibit: Exhibit, cache: &BodyCache) -> Result<Option<Page>, Error> {
        let Exhibit { xml, name, part: request, witness, mut warnings } = exhibit;
        let mut plan = sequence::read(xml).map_err(Error::of("bad-plan", name.display()))?;
        if self.flags.values.machine.is_some() {
            plan.messages.retain(|message| message.code != machines::assumed().code);
        }
        let is_source = request.is_some_and(|request| plan.source.sha256 == Some(sha256(request.bytes)));
        let mut part = match request.map(|request| self.part_of(request, &plan)).transpose() {
            Err(error) if plan.status != Status::Error => return Err(error),
            loaded => loaded.ok().flatten(),
        };
        let played =
            BendPlan { sequences: plan.sequences.iter().take(MAX_PLAYED).cloned().collect(), ..plan.clone() };
        let standard = if is_source { Standard::OwnPart } else { Standard::PartFile };
        // An error is shown without a machine, which may be what is at fault.
        let trial = (plan.status != Status::Error).then(|| {
            self.try_out(name, played, part.as_mut().zip(request.map(|request| request.path)), standard)
        });
        let mut trial = trial.transpose()?;
        let witness = witness.or_else(|| {
            let is_blocked = plan.status == Status::Infeasible && trial.as_ref()?.is_as_planned();
            self.witness_for(request.filter(|_| is_source && is_blocked)?)
        });

        let mut verifications = Vec::new();
        if let Some(trial) = &mut trial {
            warnings.append(&mut trial.warnings);
            plan.sequences.splice(..trial.plan.sequences.len(), trial.plan.sequences.drain(..));
            verifications.extend(trial.verifications.drain(..).map(|found| {
                let fault = found.fault.as_ref().map(|fault| explain::fault(fault, &trial.machine.spec));
                (found, fault)
            }));
        }
        let faults = plan.sequences.iter().zip(&verifications);
        let fault = faults.filter_map(|(sequence, (_, fault))| Some((sequence.rank, fault.as_ref()?))).next();
        let verdict = Plan { document: plan, effort: Effort::default(), corners: Vec::new(), witness: None };
        let (status, summary) = match fault {
            Some((rank, fault)) => ("fault", format!("fault: in sequence {rank}, {fault}")),
            None => (verdict.document.status.word(), verdict.summary()),
        };
        warnings.retain(|warning| verdict.texts(Level::Warning).all(|known| known != warning.text));
        let remarks: Vec<Message> = warnings.iter().map(document::warning).collect();
        let listed = summary.clone() + &warning_codes(remarks.iter().chain(&verdict.document.messages));
        let label = Label { status: status.to_owned(), summary: listed, program: sha256(xml) };

        let machine = trial
            .as_ref()
            .and_then(|trial| Some((&trial.machine, trial.diameter?, cache.of(&trial.machine))));
        let stage = machine.as_ref().map(|(machine, diameter, bodies)| Stage {
            scene: machine.scene(*diameter),
            bodies,
            verifications: &verifications,
            witness: witness.as_ref(),
        });
        let drawn = part.as_ref().map(|part| &part.wire);
        let subject = Subject { plan: &verdict.document, label: &label, drawn, stage, remarks: &remarks };
        let html = report::plan_page(&subject, &|| request.is_some_and(|request| (request.cancelled)()));
        let warnings =
            warnings.iter().map(|warning| warning.text.as_str()).chain(verdict.texts(Level::Warning));
        let notes = verdict.advice().chain(warnings.map(|text| format!("warning: {text}"))).collect();
        Ok(html.map(|html| Page { html, status, summary, notes }))
    }

    fn part_of(&self, request: &Request, plan: &BendPlan) -> Result<Part, Error> {
        self.opened_as_planned(plan, |flags| {
            Part::load(request.path, request.bytes, flags, request.top_folder, &mut Files::default())
        })
    }
}
