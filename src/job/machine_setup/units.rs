//! Which unit a mesh is likely to be in. An STL file does not say.

use std::ops::RangeInclusive;

use bendplan_formats::Unit;

use super::names::Kind;
use crate::wire::Vec3;

/// Each with the doubt that its rarity earns.
const UNITS: [(Unit, f64); 4] =
    [(Unit::Millimetre, 0.0), (Unit::Inch, 0.7), (Unit::Metre, 0.7), (Unit::Centimetre, 1.2)];

/// Meshes of one folder were mostly exported alike.
const DOUBT_OF_DIFFERING: f64 = 1.5;

/// How much less doubtful another unit must be before a person is told that theirs looks wrong.
const DOUBT_WORTH_TELLING: f64 = 2.0;

const ANY_BODY: RangeInclusive<f64> = 8.0..=3000.0;

/// What is known of a mesh.
#[derive(Debug, Clone)]
pub struct Evidence {
    /// In the file's own numbers.
    pub size: Vec3,
    /// Of its longest side, in millimetres.
    usual: RangeInclusive<f64>,
}

impl Evidence {
    pub fn new(size: Vec3, name: &str, is_on_tool: bool) -> Self {
        let unnamed = if is_on_tool { 4.0..=300.0 } else { ANY_BODY };
        Self { size, usual: Kind::of_thing(name).map_or(unnamed, Kind::usual_size) }
    }

    /// The units that give it a usual size, the likeliest first.
    pub fn plausible_units(&self) -> Vec<Unit> {
        let mut units = UNITS.map(|(unit, _)| unit).to_vec();
        units.retain(|unit| self.usual.contains(&(self.size.max() * unit.millimetres())));
        units.sort_by(|&a, &b| self.doubt(a).total_cmp(&self.doubt(b)));
        units
    }

    pub fn speaks_against(&self, unit: Unit) -> bool {
        let likeliest = self.plausible_units().into_iter().next();
        likeliest.is_some_and(|other| self.doubt(unit) > self.doubt(other) + DOUBT_WORTH_TELLING)
    }

    /// Like a negative log-likelihood: 0 is an everyday body in millimetres.
    fn doubt(&self, unit: Unit) -> f64 {
        let longest = (self.size.max() * unit.millimetres()).max(1e-9).ln();
        let (least, most) = (self.usual.start().ln(), self.usual.end().ln());
        let outside = (least - longest).max(longest - most).max(0.0);
        let off_centre = (longest - least.midpoint(most)).abs();
        let rarity = UNITS.iter().find(|(each, _)| *each == unit).map_or(0.0, |&(_, rarity)| rarity);
        let converted = if unit == Unit::Inch && self.was_converted_to_inches() { 2.5 } else { 0.0 };
        3.0 * outside + 0.2 * off_centre + rarity - converted
    }

    /// A body drawn in millimetres and exported in inches has sides such as 3.5433, which is 90 mm.
    fn was_converted_to_inches(&self) -> bool {
        let is_round =
            |value: f64, step: f64, slack: f64| (value - (value / step).round() * step).abs() < slack;
        let tells = |side: f64| !is_round(side, 0.01, 1e-4) && is_round(side * 25.4, 1.0, 3e-3);
        self.size.iter().filter(|&&side| tells(side)).count() >= 2
    }
}

/// A unit for each mesh of one folder.
pub fn propose(meshes: &[Evidence]) -> Vec<Unit> {
    let least = |options: [(Unit, f64); 4]| {
        options.into_iter().fold(options[0], |best, other| if other.1 < best.1 { other } else { best })
    };
    let best_for = |mesh: &Evidence, common: Unit| {
        least(UNITS.map(|(unit, _)| {
            (unit, mesh.doubt(unit) + if unit == common { 0.0 } else { DOUBT_OF_DIFFERING })
        }))
    };
    let (common, _) =
        least(UNITS.map(|(unit, _)| (unit, meshes.iter().map(|mesh| best_for(mesh, unit).1).sum())));
    meshes.iter().map(|mesh| best_for(mesh, common).0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proposed(meshes: &[(&str, [f64; 3])]) -> Vec<String> {
        let meshes: Vec<_> =
            meshes.iter().map(|&(name, size)| Evidence::new(size.into(), name, false)).collect();
        propose(&meshes).iter().map(Unit::to_string).collect()
    }

    #[test]
    fn a_small_part_follows_its_folder() {
        assert_eq!(proposed(&[("feeder", [300.0, 60.0, 60.0]), ("screw", [3.0, 3.0, 5.0])]), ["mm", "mm"]);
        assert_eq!(
            proposed(&[("feeder", [12.0, 2.5, 2.5]), ("pin", [0.25, 0.25, 0.5]), ("rail", [20.0, 1.0, 1.0])]),
            ["in"; 3]
        );
    }

    #[test]
    fn a_mesh_that_cannot_be_in_its_folders_unit_gets_its_own() {
        let meshes = [("feeder", [300.0, 60.0, 60.0]), ("head", [0.2, 0.09, 0.14]), ("pin", [5.0, 5.0, 9.0])];
        assert_eq!(proposed(&meshes), ["mm", "m", "mm"]);
    }

    #[test]
    fn sides_that_are_whole_millimetres_tell_of_inches() {
        assert_eq!(proposed(&[("part", [520.0 / 25.4, 90.0 / 25.4, 70.0 / 25.4])]), ["in"]);
        assert_eq!(proposed(&[("part", [20.5, 3.5, 2.75])]), ["mm"]);
    }
}
