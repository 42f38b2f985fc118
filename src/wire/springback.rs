//! How far the arm must go for the wire to keep an angle.

use std::f64::consts::PI;

use bendplan_formats::material::{Measurement, Springback};

/// The angle to execute so that `angle` (a magnitude) remains, for wire of `diameter` loaded to `radius`.
/// None if no stroke leaves that angle: the wire stays elastic, or the rule gives no positive angle.
pub fn executed_angle(springback: &Springback, angle: f64, radius: f64, diameter: f64) -> Option<f64> {
    let executed = match springback {
        Springback::Linear(line) => line.factor * angle + line.offset,
        Springback::Measured(table) => interpolate(&rising(table), angle)?,
        Springback::Elastic { modulus_gpa, yield_mpa } => {
            angle / kept_share(2.0 * radius * yield_mpa / (modulus_gpa * 1000.0 * diameter))?
        }
    };
    (executed > 0.0 && executed.is_finite()).then_some(executed)
}

/// The radius to hold the wire to, so that it relaxes to `radius` over a bend of `angle`.
pub fn loaded_radius(springback: &Springback, radius: f64, angle: f64, diameter: f64) -> Option<f64> {
    if !matches!(springback, Springback::Elastic { .. }) {
        // Rules from test bends know nothing of radius; they give only the share of an angle that stays.
        let angle = angle.min(90.0);
        return Some(radius * angle / executed_angle(springback, angle, radius, diameter)?);
    }
    let (mut tight, mut loose) = (0.0_f64, radius);
    for _ in 0..60 {
        let loaded = tight.midpoint(loose);
        let relaxed = executed_angle(springback, 1.0, loaded, diameter).map(|growth| loaded * growth);
        *(if relaxed.is_some_and(|relaxed| relaxed < radius) { &mut tight } else { &mut loose }) = loaded;
    }
    Some(tight)
}

/// The least and the greatest angle of a measured table. Outside them the nearest two rows are extended.
pub fn measured_range(springback: &Springback) -> Option<[f64; 2]> {
    let Springback::Measured(table) = springback else { return None };
    let rows = rising(table);
    Some([rows.first()?.angle, rows.last()?.angle])
}

/// The share of its loaded angle that elastic, perfectly plastic round wire keeps.
/// `core` is the elastic core's share of the diameter.
fn kept_share(core: f64) -> Option<f64> {
    let moment = (5.0 - 2.0 * core * core) * (1.0 - core * core).sqrt() * core + 3.0 * core.asin();
    (core > 0.0 && core < 1.0).then(|| 1.0 - 2.0 / (3.0 * PI) * moment)
}

/// The rows that lie below every later one. Real tables wander near zero, where the arm takes up play.
fn rising(table: &[Measurement]) -> Vec<Measurement> {
    let mut rows: Vec<Measurement> = Vec::with_capacity(table.len());
    for row in table {
        while rows.last().is_some_and(|last| last.angle >= row.angle) {
            rows.pop();
        }
        rows.push(*row);
    }
    rows
}

fn interpolate(rows: &[Measurement], angle: f64) -> Option<f64> {
    let pair = rows.windows(2).find(|pair| angle <= pair[1].angle).or_else(|| rows.windows(2).last())?;
    let share = (angle - pair[0].angle) / (pair[1].angle - pair[0].angle);
    Some(pair[0].executed + share * (pair[1].executed - pair[0].executed))
}
