//! What the lines around a bend table state: `CLR = 3`, `after a lead of 12 mm`, `Units: inch`.

use crate::drawing::limits;
use crate::drawing::table::columns::{agree_on_unit, listed};
use crate::drawing::table::grid::Row;
use crate::drawing::table::layout::unit_in_title;
use crate::drawing::table::number::{Notation, is_number};
use crate::drawing::words::words;
use crate::{FormatError, Unit};

pub(super) const RADIUS_WORDS: &str = "clr radius biegeradius";

/// Words that make a radius another than the centreline's.
const OTHER_RADII: &str = "inner inside outer outside wire tube pin former tool innen außen";

#[derive(Default)]
pub(super) struct Stated {
    pub lead: Option<f64>,
    pub radius: Option<f64>,
}

pub(super) fn read(
    titles: &[&Row],
    notation: &Notation,
    unit: &mut Option<Unit>,
) -> Result<Stated, FormatError> {
    let mut stated = Stated::default();
    for row in titles {
        let on_line = |error: FormatError| error.on_line(row.line);
        let text = row.text().to_lowercase();
        let mut units = Vec::from_iter(unit_in_title(row));
        // As `inspect` heads its table.
        units.extend(text.starts_with("lra (mm").then(|| "mm".to_owned()));
        let is_other_radius =
            words(&text).iter().any(|word| listed(OTHER_RADII, word)) && !text.contains("clr");
        let radius_words = if is_other_radius { "" } else { RADIUS_WORDS };
        for (names, value) in [("lead", &mut stated.lead), (radius_words, &mut stated.radius)] {
            let Some((number, unit)) = quantity(&text, names) else { continue };
            let number = notation.read(number).and_then(limits::radius).map_err(on_line)?;
            if value.replace(number).is_some_and(|other| other != number) {
                return Err(on_line(FormatError::new(
                    "an earlier title gives another value",
                    "keep one of the two",
                )));
            }
            units.extend(unit.map(str::to_owned));
        }
        units.iter().try_for_each(|name| agree_on_unit(unit, name)).map_err(on_line)?;
    }
    Ok(stated)
}

/// The number after one of `names`, and its unit.
fn quantity<'a>(text: &'a str, names: &str) -> Option<(&'a str, Option<&'a str>)> {
    let tokens =
        text.split([' ', '=', ':', ';', '(', ')', '[', ']']).map(|token| token.trim_end_matches(','));
    let tokens: Vec<&str> = tokens.filter(|token| !matches!(*token, "" | "of" | "is" | "length")).collect();
    let is_unit = |token: &&str| token.parse::<Unit>().is_ok();
    tokens.iter().enumerate().filter(|(_, token)| listed(names, token)).find_map(|(at, _)| {
        let unit_before = tokens.get(at + 1).copied().filter(is_unit);
        let at = at + 1 + usize::from(unit_before.is_some());
        let token = tokens.get(at)?;
        let (number, suffix) = token.split_at(token.trim_end_matches(char::is_alphabetic).len());
        let unit = Some(suffix).filter(|suffix| !suffix.is_empty());
        is_number(number)
            .then(|| (number, unit.or(unit_before).or(tokens.get(at + 1).copied().filter(is_unit))))
    })
}
