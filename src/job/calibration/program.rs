//! Plans test bends as flat zigzag strips, through the planner that plans and verifies any part.

use std::path::Path;

use bendplan_formats::constraints::Constraints;
use bendplan_formats::machine::Tool;
use bendplan_formats::material::Springback;
use bendplan_formats::sequence::{BendPlan, BendType, End, Level, Move};
use bendplan_formats::settings::SettingsFile;
use bendplan_formats::{FormatError, Unit, Warning};

use super::setup::Setup;
use crate::job::files::Files;
use crate::job::settings::Layer;
use crate::job::{Error, Planner, Request, document, materials};
use crate::wire::executed_angle;

/// Closer at the shallow end, where the rule is most curved.
const ARM_ANGLES: [f64; 12] = [10.0, 20.0, 30.0, 45.0, 60.0, 75.0, 90.0, 105.0, 120.0, 135.0, 155.0, 180.0];

/// The shortest leg that a protractor sits on, in millimetres and in diameters.
const LEG: f64 = 40.0;
const LEG_IN_DIAMETERS: f64 = 10.0;

const HAIRPIN: f64 = 160.0;

/// What the operator has chosen.
pub struct Wishes<'a> {
    pub tool: Option<&'a str>,
    pub former: Option<f64>,
    /// The arm's angles; empty for the usual ones.
    pub angles: &'a [f64],
}

pub struct TestBends {
    pub machine: String,
    pub tool: String,
    pub former: f64,
    pub diameter: f64,
    /// As few as the machine allows.
    pub strips: Vec<Strip>,
    pub warnings: Vec<Warning>,
}

/// One piece of wire.
pub struct Strip {
    pub plan: BendPlan,
    /// The arm's angles, from the tip.
    pub angles: Vec<f64>,
}

impl Planner {
    pub(crate) fn test_bends(&self, wishes: &Wishes) -> Result<TestBends, Error> {
        let mut setup = Setup::new(self)?;
        let (machine, error) = (setup.machine()?, Error::of("bad-settings", "options"));
        let springback = self.expected_springback(&mut setup)?;
        let (tool, former) = setup.tooling(wishes.tool, wishes.former)?;
        let diameter = setup.diameter();
        machine.check_diameter(diameter).map_err(&error)?;
        let Setup { values, mut warnings, .. } = setup;
        warnings.extend(machine.draft_warning());
        let bench =
            Bench { planner: self, values, springback, tool, diameter, radius: former + diameter / 2.0 };

        let mut strips: Vec<Strip> = Vec::new();
        let mut refusal = None;
        for angle in bench.arm_angles(wishes.angles) {
            let longer =
                strips.last().and_then(|last| bench.plan(&[&last.angles[..], &[angle]].concat()).ok());
            if longer.is_some() {
                strips.pop();
            }
            match longer.map_or_else(|| bench.plan(&[angle]), Ok) {
                Ok(strip) => strips.push(strip),
                Err(reason) => {
                    let problem = format!("the arm cannot bend to {angle} degrees ({reason})");
                    if !wishes.angles.is_empty() {
                        return Err(error(FormatError::new(problem, "leave it out of --angles")));
                    }
                    warnings
                        .push(Warning::new("angle-left-out", format!("{problem}, so that test is left out")));
                    refusal = refusal.or(Some(problem));
                }
            }
        }
        let made: Vec<f64> = strips.iter().flat_map(|strip| strip.angles.iter().copied()).collect();
        if made.chunk_by(|a, b| a.round() == b.round()).count() < 3 {
            let cause = refusal.map_or(String::new(), |problem| format!(", and {problem}"));
            let remedy = "choose other --angles, or another --tool, --former or --material";
            return Err(error(FormatError::new(format!("a fit needs three arm angles{cause}"), remedy)));
        }
        for strip in &mut strips {
            strip.plan.messages = warnings.iter().map(document::warning).collect();
        }
        Ok(TestBends {
            machine: machine.spec.name.clone(),
            tool: bench.tool.name,
            former,
            diameter,
            strips,
            warnings,
        })
    }

    /// It leaves the arm's angles as they are, but it decides the shape that is checked for collisions.
    fn expected_springback(&self, setup: &mut Setup) -> Result<Springback, Error> {
        if let Some(line) = setup.values.springback {
            return Ok(Springback::Linear(line));
        }
        let name = setup.values.material.get_or_insert_with(|| {
            let text =
                format!("the moves are checked for {}: set --material to the nearest", materials::DEFAULT);
            setup.warnings.push(Warning::new("assumed-material", text));
            materials::DEFAULT.to_owned()
        });
        let material = materials::load(name, &self.flags, &mut Files::default())?;
        setup.values.diameter = setup.values.diameter.or(material.validity.diameter);
        materials::check_diameter(&material, setup.diameter())
            .map_err(Error::of("bad-material", "options"))?;
        Ok(material.springback)
    }
}

struct Bench<'a> {
    planner: &'a Planner,
    values: SettingsFile,
    springback: Springback,
    tool: Tool,
    diameter: f64,
    /// Of the centreline.
    radius: f64,
}

impl Bench<'_> {
    /// Deepest first: a deep bend swings all the wire before it back toward the machine.
    fn arm_angles(&self, given: &[f64]) -> Vec<f64> {
        let mut angles = given.to_vec();
        if angles.is_empty() {
            let reach = self.reach().min(180.0).floor();
            angles.extend(ARM_ANGLES.into_iter().filter(|&angle| angle <= reach - 5.0).chain([reach]));
        }
        angles.sort_by(|a, b| b.total_cmp(a));
        angles
    }

    fn reach(&self) -> f64 {
        self.tool.range.max.max(-self.tool.range.min)
    }

    /// The verified program of these bends in this order, or why there is none.
    fn plan(&self, angles: &[f64]) -> Result<Strip, String> {
        if angles.iter().any(|&angle| angle > self.reach()) {
            return Err(format!("the range of `{}` ends at {}", self.tool.name, self.reach()));
        }
        let table = self.table(angles).ok_or("this material would take no set")?;
        let flags = Layer::new(self.settings(angles.len()), "options".to_owned(), Path::new(""));
        let planner = Planner { flags, machines: self.planner.machines.clone() };
        // Its own top folder, so that no folder's constraints or corrections apply to it.
        let path = Path::new("test-bends.lra.csv");
        let request = Request {
            path,
            bytes: table.as_bytes(),
            top_folder: path,
            cancelled: &|| false,
            progress: &|_| (),
        };
        let plan = planner.answer(&request, &mut Files::default());
        let Some(best) = plan.document.sequences.first() else {
            return Err(plan.texts(Level::Error).next().unwrap_or("no move is free").to_owned());
        };
        let strokes = best.moves().filter_map(|step| match step {
            Move::Bend { executed, .. } => Some(executed.abs()),
            _ => None,
        });
        let strokes: Vec<f64> = strokes.collect();
        // The table that people fill in states these angles, so nothing else may stand in for them.
        if strokes.len() != angles.len()
            || strokes.iter().zip(angles).any(|(made, asked)| (made - asked).abs() > 0.005)
        {
            return Err("it is not one plain stroke".to_owned());
        }
        Ok(Strip { plan: plan.document, angles: angles.to_vec() })
    }

    /// The strip as an LRA table.
    fn table(&self, angles: &[f64]) -> Option<String> {
        let leg = LEG
            .max(LEG_IN_DIAMETERS * self.diameter)
            .max(self.tool.grip.max(self.tool.lever) + self.diameter);
        let rows = angles.iter().enumerate().map(|(index, &executed)| {
            let side = if index % 2 == 0 { 1.0 } else { -1.0 };
            // A hairpin lays its leg back along the wire, and the next bend must be clear of that.
            let leg = if index > 0 && angles[index - 1] > HAIRPIN { 2.0 * leg } else { leg };
            Some(format!("{leg:.6},0,{:.10},{:.10}\n", side * self.kept_angle(executed)?, self.radius))
        });
        Some(format!("L,R,A,CLR\n{}{leg:.6},,,\n", rows.collect::<Option<String>>()?))
    }

    /// Round angles for the arm are easier to read and to type than round angles for the wire.
    fn kept_angle(&self, executed: f64) -> Option<f64> {
        let arm = |angle| executed_angle(&self.springback, angle, self.radius, self.diameter);
        let (mut low, mut high) = (0.0_f64, 360.0);
        for _ in 0..50 {
            let middle = low.midpoint(high);
            *(if arm(middle).is_some_and(|arm| arm > executed) { &mut high } else { &mut low }) = middle;
        }
        arm(low).filter(|arm| executed - arm < 1e-3).map(|_| low)
    }

    /// Plain moves in order from the tip, which every post can write.
    fn settings(&self, bends: usize) -> SettingsFile {
        let mut constraints = Constraints {
            order: Some((1..=bends).collect()),
            start: Some(End::First),
            recovery: Some(false),
            remedies: Some(false),
            ..Constraints::default()
        };
        for number in 1..=bends {
            let choice = constraints.bends.entry(number).or_default();
            (choice.tool, choice.kind) = (Some(self.tool.name.clone()), Some(BendType::Flexion));
        }
        SettingsFile { constraints, units: Some(Unit::Millimetre), ..self.values.clone() }
    }
}
