//! The units that a representation's context assigns. Other units in the file do not count.

use super::Result;
use super::part21::Entity;

#[derive(Debug, Clone, Copy)]
pub(super) struct Units {
    /// The unit of length in millimetres, if the context has one.
    pub millimetres: Option<f64>,
    /// The unit of angle in radians.
    pub radians: f64,
}

impl Units {
    pub(super) fn of(context: &Entity) -> Result<Self> {
        let mut units = Self { millimetres: None, radians: 1.0 };
        let Some(assigned) = context.own("GLOBAL_UNIT_ASSIGNED_CONTEXT", 2) else { return Ok(units) };
        for unit in context.children(assigned)? {
            let unit = unit?;
            let si_name = unit.own("SI_UNIT", 1).map(|start| unit.symbol(start + 1));
            if unit.part("LENGTH_UNIT").is_some() || si_name == Some(b".METRE.") {
                units.millimetres = in_base_units(&unit)?.map(|metres| metres * 1e3);
            } else if unit.part("PLANE_ANGLE_UNIT").is_some() {
                units.radians = in_base_units(&unit)?.unwrap_or(1.0);
            }
        }
        Ok(units)
    }

    /// The unit of length in millimetres, assumed where there is none.
    pub(super) fn scale(self) -> f64 {
        self.millimetres.unwrap_or(1.0)
    }
}

/// The unit in metres or radians. A unit that is only a name has no size.
fn in_base_units(unit: &Entity) -> Result<Option<f64>> {
    if let Some(start) = unit.own("SI_UNIT", 1) {
        return Ok(Some(match unit.symbol(start) {
            b"$" => 1.0,
            b".KILO." => 1e3,
            b".HECTO." => 1e2,
            b".DECA." => 1e1,
            b".DECI." => 1e-1,
            b".CENTI." => 1e-2,
            b".MILLI." => 1e-3,
            b".MICRO." => 1e-6,
            b".NANO." => 1e-9,
            _ => return Err(unit.damaged("the unit's prefix is not one from nano to kilo")),
        }));
    }
    let Some(start) = unit.own("CONVERSION_BASED_UNIT", 1) else { return Ok(None) };
    let measure = unit.child(start + 1)?;
    let start = measure.part("MEASURE_WITH_UNIT").unwrap_or(0);
    let factor = measure.size(start)?;
    match in_base_units(&measure.child(start + 1)?)?.map(|base| base * factor) {
        Some(size) if !(1e-9..=1e4).contains(&size) => Err(unit.damaged("the unit has no plausible size")),
        size => Ok(size),
    }
}
