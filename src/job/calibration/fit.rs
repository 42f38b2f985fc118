//! From readings to a rule of spring-back, or to the reason why they give none.

use bendplan_formats::calibration::Reading;
use bendplan_formats::material::{LinearSpringback, Measurement, Springback};
use bendplan_formats::{FormatError, Warning};

use super::smoother::smooth;

/// With fewer, a mistake cannot be told from a curve.
const ENOUGH_READINGS: usize = 6;
/// Root-mean-square residuals, in degrees, that deserve a warning and a refusal.
const WIDE_SCATTER: f64 = 1.0;
const USELESS_SCATTER: f64 = 5.0;
/// Degrees by which a row of a table may lie off the line between its neighbours without a warning.
const KINK: f64 = 0.8;
/// Degrees by which the fit may dip, as it does where the arm takes up play.
const MOST_DIP: f64 = 2.0;
/// Degrees by which noise may put soft wire above the arm, on average.
const MOST_GAIN: f64 = 0.25;

pub struct Fit {
    /// A line or a table.
    pub springback: Springback,
    /// The least and the greatest kept angle that the readings vouch for.
    pub angles: [f64; 2],
    /// By rising arm angle.
    pub points: Vec<Point>,
    /// The root-mean-square residual, without the outliers.
    pub rms: f64,
    pub warnings: Vec<Warning>,
}

/// A reading beside the fit.
pub struct Point {
    pub line: usize,
    pub executed: f64,
    pub measured: f64,
    pub fitted: f64,
    pub is_outlier: bool,
}

impl Point {
    pub fn residual(&self) -> f64 {
        self.measured - self.fitted
    }
}

/// The kept angle is fitted to the arm's and then inverted, because the error is in the kept angle.
pub fn fit(readings: &[Reading]) -> Result<Fit, FormatError> {
    // Wire that stayed straight says only that the arm did not go far enough.
    let (mut bent, straight): (Vec<&Reading>, Vec<_>) =
        readings.iter().partition(|each| each.bend.angle > 0.0);
    bent.sort_by(|a, b| a.bend.executed.total_cmp(&b.bend.executed));
    let (executed, measured): (Vec<f64>, Vec<f64>) =
        bent.iter().map(|each| (each.bend.executed, each.bend.angle)).unzip();
    if executed.chunk_by(|a, b| a.round() == b.round()).count() < 3 {
        let problem = "the table has bends at fewer than three arm angles";
        return Err(FormatError::new(problem, "measure at least a shallow, a middling and a deep one"));
    }
    let smoothed = smooth(&executed, &measured).ok_or_else(|| {
        FormatError::new("the readings cannot be fitted", "spread the arm angles over the tool's range")
    })?;
    let points = bent.iter().zip(&smoothed.fitted).enumerate().map(|(index, (reading, &fitted))| Point {
        line: reading.line,
        executed: reading.bend.executed,
        measured: reading.bend.angle,
        fitted,
        is_outlier: smoothed.outliers.contains(&index),
    });
    let points: Vec<Point> = points.collect();
    let kept: Vec<&Point> = points.iter().filter(|point| !point.is_outlier).collect();
    let rms = mean(kept.iter().map(|point| point.residual().powi(2))).sqrt();
    check(&kept, rms)?;
    let rows = rising_rows(&kept);
    let [first, .., last] = rows[..] else { return Err(does_not_rise()) };
    // Even for a table, the slope from end to end shows a wrong unit.
    let line = line_through(kept[0], kept[kept.len() - 1]);
    line.validate().map_err(|fault| {
        let problem = format!("these readings fit no wire, since {}", fault.problem);
        FormatError::new(problem, "give both `executed` and `measured` in degrees from straight")
    })?;
    let mut warnings = Vec::from_iter(straight.iter().map(|reading| {
        let text = format!("line {}: the wire stayed straight, so it is left out", reading.line);
        Warning::new("no-set", text)
    }));
    warnings.extend(points.iter().filter(|point| point.is_outlier).map(outlier));
    warnings.extend(kink(&rows));
    warnings.extend(doubts(kept.len(), rms));
    let springback = if smoothed.is_line { Springback::Linear(line) } else { Springback::Measured(rows) };
    Ok(Fit { springback, angles: [first.angle, last.angle], points, rms, warnings })
}

fn check(kept: &[&Point], rms: f64) -> Result<(), FormatError> {
    let mut highest = kept[0];
    for &point in kept {
        if point.fitted < highest.fitted - MOST_DIP {
            let (from, to) = (highest.line, point.line);
            let problem = format!("the arm goes further than on line {from}, and the wire is bent less");
            let remedy = "if these are the angles between the legs, name the column `included`; \
                          under `measured`, straight wire is 0 in every row";
            return Err(FormatError::new(problem, remedy).on_line(to));
        }
        highest = if point.fitted > highest.fitted { point } else { highest };
    }
    if rms > USELESS_SCATTER {
        let problem = format!("the readings scatter by {rms:.1} degrees about any rule");
        let remedy =
            "check that each is in its own row, and is the angle turned through, where straight is 0";
        return Err(FormatError::new(problem, remedy));
    }
    let gain = mean(kept.iter().map(|point| point.measured - point.executed));
    if gain > MOST_GAIN {
        return Err(FormatError::new(
            format!("the wire keeps {gain:.1} degrees more than the arm went, on average"),
            "check the arm's zero, that the columns are not swapped, and that straight wire is 0 in both",
        ));
    }
    Ok(())
}

fn does_not_rise() -> FormatError {
    FormatError::new("the measured angle does not rise with the arm's", "check which column is which")
}

/// A row for each arm angle that keeps less than every later one.
fn rising_rows(kept: &[&Point]) -> Vec<Measurement> {
    let mut rows: Vec<Measurement> = Vec::new();
    for point in kept {
        let angle = rounded(point.fitted.clamp(0.0, 360.0), 1e2);
        while rows.pop_if(|last| last.angle >= angle || last.executed == point.executed).is_some() {}
        rows.push(Measurement { executed: point.executed, angle });
    }
    rows
}

fn line_through(first: &Point, last: &Point) -> LinearSpringback {
    let factor = (last.executed - first.executed) / (last.fitted - first.fitted);
    LinearSpringback {
        factor: rounded(factor, 1e5),
        offset: rounded(first.executed - factor * first.fitted, 1e3),
    }
}

fn outlier(point: &Point) -> Warning {
    let miss = point.residual().abs();
    let is_included = (180.0 - point.measured - point.fitted).abs() < (miss / 4.0).min(2.0);
    let advice = if is_included { "it may be the angle between the legs" } else { "measure it again" };
    let (line, measured) = (point.line, rounded(point.measured, 1e3));
    Warning::new(
        "outlier",
        format!("line {line}: {measured} is {miss:.1} degrees off and is left out: {advice}"),
    )
}

/// Mistakes at a table's end, or side by side, cannot be told from a sharp turn in the true rule.
fn kink(rows: &[Measurement]) -> Option<Warning> {
    let gap = |[before, row, after]: &[Measurement; 3]| {
        let share = (row.executed - before.executed) / (after.executed - before.executed);
        (row.angle - before.angle - share * (after.angle - before.angle)).abs()
    };
    let sharpest =
        rows.array_windows().max_by(|a, b| gap(a).total_cmp(&gap(b))).filter(|rows| gap(rows) > KINK)?;
    let [from, _, to] = sharpest.map(|row| row.executed);
    let text = format!(
        "the fit turns sharply between arm angles of {from} and {to}: confirm it with more bends there"
    );
    Some(Warning::new("sharp-turn", text))
}

fn doubts(count: usize, rms: f64) -> impl Iterator<Item = Warning> {
    let few = (count < ENOUGH_READINGS).then(|| {
        let text = format!("among only {count} readings a mistake may go unseen: measure more bends");
        Warning::new("few-readings", text)
    });
    let wide = (rms > WIDE_SCATTER).then(|| {
        let text =
            format!("the readings scatter by {rms:.1} degrees: check the gauge, and the tool for play");
        Warning::new("wide-scatter", text)
    });
    few.into_iter().chain(wide)
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

fn rounded(value: f64, scale: f64) -> f64 {
    (value * scale).round() / scale + 0.0
}
