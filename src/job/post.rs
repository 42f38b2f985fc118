//! Posts by name or by file, and the machine that a written program is posted for.

use std::path::Path;

use bendplan_formats::post::{self, PostFile};
use bendplan_formats::sequence::{BendPlan, Layout, Move, Sequence};
use bendplan_formats::{FormatError, Warning};

use super::files::{Files, MAX_TOML_BYTES, remedy_for_missing};
use super::{Error, Planner, machines};

/// Millimetres by which two accounts of one distance may differ.
const SLACK: f64 = 0.05;

/// Turns plans into programs for one kind of controller.
#[derive(Debug, Clone)]
pub struct Post(PostFile);

impl Post {
    /// The built-in post with this name, or else the file at this path.
    pub fn load(name: &str, files: &mut Files) -> Result<Self, Error> {
        if let Some(built_in) = post::built_in(name) {
            return Ok(Self(built_in));
        }
        let error = Error::of("bad-post", name);
        let bytes =
            files.read_if_present(Path::new(name), MAX_TOML_BYTES).map_err(&error)?.ok_or_else(|| {
                let known = post::built_in_names();
                let remedy = format!("name a post file or one of {}", known.join(", "));
                let remedy = remedy_for_missing(Path::new(name), &known, &remedy);
                error(FormatError::new("this post is neither built in nor a file", remedy))
            })?;
        post::read(&bytes).map(Self).map_err(error)
    }

    /// The same post, with `--rotation` in place of its own sense of rotation.
    pub fn with_flags_of(mut self, planner: &Planner) -> Self {
        self.0.left_handed = planner.flags.values.reading.left_handed.unwrap_or(self.0.left_handed);
        self
    }

    /// Of its programs, without the dot.
    pub fn extension(&self) -> &str {
        &self.0.extension
    }

    /// The best program of a plan that the planner made, or why this post refuses it.
    pub fn render(&self, plan: &BendPlan) -> Result<String, Error> {
        let error = Error::of("cannot-post", &plan.source.file);
        let sequence = post::ranked(plan, 1).map_err(&error)?;
        check_is_no_draft(plan).map_err(&error)?;
        let layout = stated_layout(plan).ok_or_else(|| error(unknown_machine()))?;
        self.0.render(plan, sequence, layout).map_err(error)
    }
}

impl Planner {
    /// The program of this rank in the XML from `path`, which a person may have written.
    pub(crate) fn post(
        &self,
        Post(post): &Post,
        (path, plan): (&Path, &BendPlan),
        rank: usize,
        warnings: &mut Vec<Warning>,
    ) -> Result<String, Error> {
        let error = Error::of("cannot-post", path.display());
        let sequence = post::ranked(plan, rank).map_err(&error)?;
        check_is_no_draft(plan).map_err(&error)?;
        let layout = self.layout_for(plan, sequence, warnings)?.ok_or_else(|| error(unknown_machine()))?;
        check_agreement(plan, sequence, &layout).map_err(&error)?;
        post.render(plan, sequence, &layout).map_err(error)
    }

    fn layout_for(
        &self,
        plan: &BendPlan,
        sequence: &Sequence,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<Layout>, Error> {
        let load = |name: &str| {
            let machine = self.machines.load(name, &self.flags, &mut Files::default())?;
            Ok::<_, Error>(Layout::from(&machine.spec))
        };
        match (&self.flags.values.machine, &plan.machine) {
            (Some(name), _) => return load(name).map(Some),
            (None, Some(stated)) if stated.layout.is_none() && machines::is_built_in(&stated.name) => {
                return load(&stated.name).map(Some);
            }
            (None, Some(stated)) => return Ok(stated.layout.clone()),
            (None, None) => {}
        }
        for name in machines::built_in_names() {
            let layout = load(name)?;
            if sequence
                .moves()
                .all(|each| !matches!(each, Move::Bend { tool, .. } if layout.tool_at(tool).is_none()))
            {
                let text = format!(
                    "the XML names no machine, so {name} is assumed, whose feed starts at {} mm: set --machine",
                    layout.cutter
                );
                warnings.push(Warning::new("assumed-machine", text));
                return Ok(Some(layout));
            }
        }
        Ok(None)
    }
}

fn stated_layout(plan: &BendPlan) -> Option<&Layout> {
    plan.machine.as_ref()?.layout.as_ref()
}

fn unknown_machine() -> FormatError {
    FormatError::new("the XML does not say where its machine's cutter and tools are", "set --machine")
}

/// A controller's program carries no warning to the person who runs it.
fn check_is_no_draft(plan: &BendPlan) -> Result<(), FormatError> {
    if plan.messages.iter().all(|message| message.code != machines::DRAFT) {
        return Ok(());
    }
    Err(FormatError::new(
        "it was planned on a draft machine, whose dimensions are guesses",
        "confirm each GUESS in the machine file, delete `draft = true` there, and plan again",
    ))
}

/// The moves were checked on one machine only, and a feed that starts elsewhere shifts every bend.
fn check_agreement(plan: &BendPlan, sequence: &Sequence, layout: &Layout) -> Result<(), FormatError> {
    let is_near = |a: f64, b: f64| (a - b).abs() <= SLACK;
    let is_same = |stated: &Layout| {
        let has = |(name, at): &(String, f64)| layout.tool_at(name).is_some_and(|found| is_near(found, *at));
        stated.rolls == layout.rolls && is_near(stated.cutter, layout.cutter) && stated.tools.iter().all(has)
    };
    if !stated_layout(plan).is_none_or(is_same) {
        let problem = "it was planned for a machine with another cutter, roll or tools";
        return Err(FormatError::new(problem, "plan it again for this machine, or leave out --machine"));
    }
    let last_feed =
        sequence.moves().rev().find_map(|each| if let Move::Feed(to) = each { Some(to) } else { None });
    match last_feed.map(|feed| feed - layout.cutter) {
        Some(length) if sequence.cut_length > 0.0 && !is_near(length, sequence.cut_length) => {
            let problem =
                format!("its moves cut {length:.3} mm, and its `cutLength` is {}", sequence.cut_length);
            Err(FormatError::new(problem, "check --machine, or correct `cutLength`"))
        }
        _ => Ok(()),
    }
}
