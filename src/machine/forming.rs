//! Turns a drawn wire into arcs that the machine's formers give, within the tolerance.

use std::ops::Range;

use bendplan_formats::sequence::BendType::{self, Edge, Flexion, Generated, Interpolated, Strike};
use bendplan_formats::{FormatError, Keyword, Warning};

use super::Shop;
use super::strike::{Balance, Polygon, polygon};
use crate::wire::{self, Bend, DEFAULT_SPLIT_ANGLE, ROUNDING, Wire, setback};

/// How each bend may use the tolerance, from the fewest strokes on. The first that keeps the whole part within it is taken.
const ATTEMPTS: [(Balance, f64); 12] = [
    (Balance::Error, 1.0),
    (Balance::Length, 1.0),
    (Balance::Length, 0.93),
    (Balance::Length, 0.85),
    (Balance::Length, 0.75),
    (Balance::Length, 0.65),
    (Balance::Length, 0.5),
    (Balance::Length, 0.35),
    (Balance::Length, 0.2),
    (Balance::Length, 0.1),
    (Balance::Length, 0.04),
    (Balance::Length, 0.01),
];

/// Beyond this angle, rounding a sharp corner cuts off more than the radius.
const ACUTE: f64 = 120.01;

/// A part as this machine will make it.
#[derive(Debug, Clone)]
pub struct Formed {
    /// Every arc has a former's radius, so a large radius is several.
    pub wire: Wire,
    /// One for each drawn bend.
    pub bends: Vec<FormedBend>,
    /// The greatest distance from the drawing.
    pub deviation: f64,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Clone)]
pub struct FormedBend {
    /// Its arcs among the formed wire's.
    pub arcs: Range<usize>,
    /// As it is meant, with sharp corners rounded.
    pub drawn: Bend,
    /// From each of the drawn tangent points to the nearest of several arcs.
    pub margin: f64,
    /// How far those arcs are from the drawn one.
    pub error: f64,
    /// The tools and types that may make it, best first.
    pub options: Vec<(usize, BendType)>,
}

/// The former for a bend, and the polygon if one arc on it will not do.
struct Choice {
    radius: f64,
    polygon: Option<Polygon>,
}

/// Chooses each bend's former and strokes, or says why the machine cannot make the part within `tolerance`.
pub fn form(drawn: &Wire, shop: &Shop, tolerance: f64) -> Result<Formed, FormatError> {
    let radii = (drawn.bends.iter().enumerate()).map(|(index, bend)| radii_for(shop, index, bend));
    let radii: Vec<Vec<f64>> = radii.collect::<Result<_, _>>()?;
    let target = with_corners_rounded(drawn, |index| radii[index][0])?;
    let mut refusal = None;
    for (balance, share) in ATTEMPTS {
        let choose = |(index, bend)| choose(shop, index, bend, &radii[index], share * tolerance, balance);
        let choices: Vec<Choice> = target.bends.iter().enumerate().map(choose).collect();
        match assemble(drawn, &target, &choices, shop) {
            Ok((formed, drift)) if drift <= tolerance => return corrected(formed, shop),
            Ok((_, drift)) => refusal = Some(beyond_tolerance(&target, &choices, &radii, drift, tolerance)),
            Err(overlap) => refusal = Some(overlap),
        }
    }
    Err(refusal.unwrap_or_else(|| FormatError::new("the part cannot be formed", "raise --tolerance")))
}

/// `drawn` as it is meant: corners that are sharp, or tighter than `smallest` of their index, are rounded to that.
/// This leaves their legs in place, so it is exempt from the tolerance. Widening a U does not.
pub fn with_corners_rounded(drawn: &Wire, smallest: impl Fn(usize) -> f64) -> Result<Wire, FormatError> {
    let is_corner = |bend: &Bend| bend.joint_count(DEFAULT_SPLIT_ANGLE) == 1;
    with_radii(&drawn.with_room_at_corners(&smallest), |index, bend| {
        if is_corner(bend) { bend.radius.max(smallest(index)) } else { bend.radius }
    })
}

fn radii_for(shop: &Shop, index: usize, bend: &Bend) -> Result<Vec<f64>, FormatError> {
    let mut radii = shop.radii(index, bend.radius);
    let wish = shop.wishes[index];
    if wish.kind.is_some_and(BendType::is_pushed) {
        radii.retain(|&radius| radius < bend.radius - ROUNDING);
    }
    if radii.is_empty() {
        let tool = wish.tool.map_or("no tool makes".into(), |tool| {
            format!("`{}` does not make", shop.machine.tools[tool].name)
        });
        let kind = wish.kind.unwrap_or(Flexion).word();
        let problem = format!(
            "bend {} is to be {kind}, and {tool} such bends of radius {:.3} mm",
            index + 1,
            bend.radius
        );
        return Err(FormatError::new(problem, "choose another type or tool for it").at(&bend.place));
    }
    Ok(radii)
}

fn choose(shop: &Shop, index: usize, bend: &Bend, radii: &[f64], tolerance: f64, balance: Balance) -> Choice {
    let miss = |radius: &f64| (radius - bend.radius).abs();
    let nearest = radii.iter().copied().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(bend.radius);
    let single = Choice { radius: nearest, polygon: None };
    let half = (bend.angle / 2.0).to_radians();
    let error = miss(&nearest) * if bend.angle <= DEFAULT_SPLIT_ANGLE { 1.0 / half.cos() - 1.0 } else { 2.0 };
    let is_single = match shop.wishes[index].kind {
        Some(Flexion) => true,
        Some(Generated | Interpolated) => false,
        _ => error <= tolerance.max(1e-4),
    };
    // The largest former takes the fewest strokes, but one on a tool that can push goes first.
    let mut smaller = radii.iter().rev().copied().filter(|&radius| radius < bend.radius - 1e-4);
    let pushed = smaller.clone().find(|&former| shop.can_push(index, bend.radius, former));
    let Some(radius) = pushed.or_else(|| smaller.next()).filter(|_| !is_single) else { return single };
    // A pushed bend and its strokes must leave the wire at one feed.
    let balance = if pushed.is_some() { Balance::Length } else { balance };
    polygon(bend.radius - radius, bend.angle, tolerance, balance)
        .map_or(single, |polygon| Choice { radius, polygon: Some(polygon) })
}

/// The formed part, and its distance from `target`.
fn assemble(
    drawn: &Wire,
    target: &Wire,
    choices: &[Choice],
    shop: &Shop,
) -> Result<(Formed, f64), FormatError> {
    let single = |index: usize, bend: &Bend| {
        if choices[index].polygon.is_some() { bend.radius } else { choices[index].radius }
    };
    let smooth = with_radii(target, single)?;
    let mut wire = Wire { bends: Vec::new(), ..smooth.clone() };
    let (mut bends, mut warnings) = (Vec::<FormedBend>::new(), Vec::new());
    for (index, (bend, choice)) in smooth.bends.iter().zip(choices).enumerate() {
        let (margin, error) =
            choice.polygon.as_ref().map_or((0.0, 0.0), |polygon| (polygon.margin, polygon.error));
        let first = wire.bends.len();
        let straight = bend.straight + margin + bends.last().map_or(0.0, |previous| previous.margin);
        let lead = Bend { straight, radius: choice.radius, ..bend.clone() };
        match &choice.polygon {
            None => wire.bends.push(lead),
            Some(polygon) => {
                wire.bends.extend(polygon.angles.iter().enumerate().map(|(stroke, &angle)| match stroke {
                    0 => Bend { angle, ..lead.clone() },
                    _ => Bend { straight: polygon.side, rotation: 0.0, angle, ..lead.clone() },
                }))
            }
        }
        let joins = |other: usize, link: usize| {
            choices.get(other).is_some_and(|choice| choice.polygon.is_some())
                && smooth.bends[link].straight < ROUNDING
        };
        let kinds: &[BendType] = match choice.polygon {
            None => &[Flexion],
            Some(_) if joins(index.wrapping_sub(1), index) || joins(index + 1, index + 1) => {
                &[Generated, Interpolated, Edge, Strike]
            }
            Some(_) => &[Interpolated, Generated, Edge, Strike],
        };
        let as_drawn = &drawn.bends[index];
        let mut options = shop.options(index, target.bends[index].radius, choice.radius, kinds);
        options.retain(|(_, kind)| choice.polygon.is_some() || !kind.is_pushed());
        bends.push(FormedBend {
            arcs: first..wire.bends.len(),
            drawn: target.bends[index].clone(),
            margin,
            error,
            options,
        });
        if as_drawn.radius > 0.0 && as_drawn.radius < target.bends[index].radius - ROUNDING {
            let text = format!(
                "bend {} is drawn with a radius of {:.3} mm and is bent on the smallest former, to {:.3} mm",
                index + 1,
                as_drawn.radius,
                choice.radius
            );
            warnings.push(Warning::new("radius-enlarged", text));
        } else if as_drawn.radius == 0.0 && as_drawn.angle > ACUTE {
            let cut_off = choice.radius * (1.0 / (bend.angle / 2.0).to_radians().cos() - 1.0);
            let text = format!(
                "bend {} is a sharp corner of {:.1} degrees, and the wire turns {cut_off:.1} mm short of its point: \
                 draw it with a radius",
                index + 1,
                as_drawn.angle
            );
            warnings.push(Warning::new("corner-cut-off", text));
        }
    }
    wire.tail += bends.last().map_or(0.0, |last| last.margin);
    let in_place = bends.iter().map(|bend| bend.error).fold(wire::deviation(target, &smooth), f64::max);
    let drift = in_place.max(wire.piece().drift(&target.piece(), false));
    let deviation = drift.max(wire::deviation(drawn, &smooth));
    Ok((Formed { wire, bends, deviation, warnings }, drift))
}

fn beyond_tolerance(
    target: &Wire,
    choices: &[Choice],
    radii: &[Vec<f64>],
    drift: f64,
    tolerance: f64,
) -> FormatError {
    let strain = |index: &usize| {
        let (bend, choice) = (&target.bends[*index], &choices[*index]);
        choice
            .polygon
            .as_ref()
            .map_or((choice.radius - bend.radius).abs() * bend.angle, |polygon| polygon.error)
    };
    let Some(index) = (0..choices.len()).rev().max_by(|a, b| strain(a).total_cmp(&strain(b))) else {
        return FormatError::new("the tolerance is finer than the arithmetic", "raise --tolerance");
    };
    let problem = format!(
        "no former gives the radius of {:.3} mm of bend {}: the nearest leaves the part {drift:.3} mm \
         from the drawing, beyond the tolerance of {tolerance:.3} mm",
        target.bends[index].radius,
        index + 1
    );
    let offered: Vec<String> = radii[index].iter().map(|radius| format!("{radius:.3}")).collect();
    let remedy = format!("draw it with a radius of {} mm, or raise --tolerance", offered.join(" or "));
    FormatError::new(problem, remedy).at(&target.bends[index].place)
}

/// Corrections make up for what a first-off part showed, so they are no deviation from the drawing.
fn corrected(mut formed: Formed, shop: &Shop) -> Result<Formed, FormatError> {
    let corrections = shop.wishes.iter().map(|wish| wish.length_correction).chain([shop.tail_correction]);
    for (leg, correction) in corrections.enumerate().filter(|&(_, correction)| correction != 0.0) {
        let margins: f64 =
            formed.bends[leg.saturating_sub(1)..].iter().take(leg.min(1) + 1).map(|bend| bend.margin).sum();
        let straight = match formed.bends.get(leg) {
            Some(bend) => &mut formed.wire.bends[bend.arcs.start].straight,
            None => &mut formed.wire.tail,
        };
        if *straight + correction < margins {
            let problem = format!(
                "straight {} is {:.3} mm long and cannot be corrected by {correction} mm",
                leg + 1,
                *straight - margins
            );
            return Err(FormatError::new(problem, "correct it by less"));
        }
        *straight += correction;
    }
    Ok(formed)
}

/// Changes radii and keeps the corner points.
fn with_radii(drawn: &Wire, radius_of: impl Fn(usize, &Bend) -> f64) -> Result<Wire, FormatError> {
    let mut wire = drawn.clone();
    for (index, bend) in drawn.bends.iter().enumerate() {
        let radius = radius_of(index, bend);
        let gain = setback(bend.radius - radius, bend.angle / bend.joint_count(DEFAULT_SPLIT_ANGLE) as f64);
        wire.bends[index].radius = radius;
        wire.bends[index].straight += gain;
        *wire.straight_after(index) += gain;
    }
    let count = wire.bends.len();
    for leg in 0..=count {
        let straight = if leg == count { &mut wire.tail } else { &mut wire.bends[leg].straight };
        let shortfall = -*straight;
        *straight = straight.max(0.0);
        if shortfall > ROUNDING {
            return Err(overlap(&wire, leg, shortfall));
        }
    }
    Ok(wire)
}

fn overlap(wire: &Wire, leg: usize, shortfall: f64) -> FormatError {
    let count = wire.bends.len();
    let bend = &wire.bends[leg.min(count - 1)];
    let what = match leg {
        0 => "bend 1 runs off the end of the wire".to_owned(),
        _ if leg == count => format!("bend {count} runs off the end of the wire"),
        _ => format!("bends {leg} and {} overlap", leg + 1),
    };
    let problem = format!("{what} once rounded on this machine's formers");
    let remedy = format!("leave {shortfall:.3} mm more straight wire there, or check --units");
    FormatError::new(problem, remedy).at(&bend.place)
}
