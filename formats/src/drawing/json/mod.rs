//! The part file in JSON.

mod tree;

use super::words::{is_misspelling, quoted, words};
use super::{Corner, Drawing, Geometry, decode_text, limits};
use crate::material::LinearSpringback;
use crate::text::is_in_code_page;
use crate::{FormatError, Unit, Warning};
use tree::Json;

const FORMAT: f64 = 1.0;
const KEYS: [&str; 7] = ["points", "radius", "diameter", "material", "springback", "name", "format"];
/// What `inspect --json` adds to a part file. All of it follows from the other keys.
const DERIVED_KEYS: [&str; 8] =
    ["orders", "length", "deviation", "openings", "bends", "joints", "lead", "warnings"];

pub(super) fn read(bytes: &[u8]) -> Result<Drawing, FormatError> {
    let members = match Json::parse(&decode_text(bytes)?)? {
        Json::Object(members) => members,
        other => return Err(unexpected(&other, r#"one object such as {"points": [[0, 0, 0], [50, 0, 0]]}"#)),
    };
    // First, because a newer format may change the meaning of every other key.
    optional(&members, "format", check_format)?;
    let mut warnings = check_other_keys(&members)?;
    if is_in_code_page(bytes) {
        let text = "the file is not in UTF-8, so its text is read as Windows-1252 and may be garbled";
        warnings.push(Warning::new("assumed-encoding", text));
    }
    let mut corners = optional(&members, "points", corners)?.ok_or_else(|| {
        FormatError::new("the key `points` is missing", "list the wire's ends and corners under `points`")
    })?;
    optional(&members, "radius", |value| set_radii(&mut corners, value))?;
    Ok(Drawing {
        geometry: Geometry::Corners(corners),
        millimetres_per_unit: Some(1.0),
        name: optional(&members, "name", text)?.flatten(),
        diameter: optional(&members, "diameter", positive)?,
        material: optional(&members, "material", text)?.flatten(),
        springback: optional(&members, "springback", springback)?,
        warnings,
    })
}

/// Reads a key unless it is absent or null. An error without a finer place is put at the key.
fn optional<T>(
    members: &[(String, Json)],
    key: &str,
    read: impl FnOnce(&Json) -> Result<T, FormatError>,
) -> Result<Option<T>, FormatError> {
    match members.iter().find(|(written, _)| written.trim().eq_ignore_ascii_case(key)) {
        None | Some((_, Json::Null)) => Ok(None),
        Some((_, value)) => read(value)
            .map(Some)
            .map_err(|error| if error.place.is_some() { error } else { error.at(place_of(key)) }),
    }
}

fn place_of(key: &str) -> String {
    format!("key {}", quoted(key))
}

fn check_format(value: &Json) -> Result<(), FormatError> {
    match *value {
        Json::Number(FORMAT) => Ok(()),
        Json::Number(format) if format > FORMAT => Err(FormatError::new(
            format!("format {format} is newer than format {FORMAT}, which this version reads"),
            "upgrade bendplan",
        )),
        _ => Err(unexpected(value, "the number 1")),
    }
}

/// Refuses the unknown keys that were meant to change the part, and warns of the rest.
fn check_other_keys(members: &[(String, Json)]) -> Result<Vec<Warning>, FormatError> {
    let mut ignored = Vec::new();
    for (written, value) in members {
        let key = written.trim().to_lowercase();
        let refuse =
            |problem: &str, remedy: &str| Err(FormatError::new(problem, remedy).at(place_of(written)));
        match (key.as_str(), value) {
            (key, _) if KEYS.contains(&key) || DERIVED_KEYS.contains(&key) => {}
            ("unit" | "units", Json::Text(unit)) if unit.parse() == Ok(Unit::Millimetre) => {}
            ("unit" | "units", _) => {
                return refuse(
                    "a JSON part is always in millimetres",
                    "convert the numbers to millimetres and remove this key",
                );
            }
            ("closed", Json::Bool(true)) => {
                return refuse(
                    "a wire has two ends",
                    "repeat the first point at the end and remove this key",
                );
            }
            _ => match intended_key(&key) {
                Some(ours) => {
                    return refuse(
                        &format!("this key is unknown, but looks like `{ours}`"),
                        &format!("rename it to `{ours}`, or remove it"),
                    );
                }
                None => ignored.push(quoted(written)),
            },
        }
    }
    const LISTED: usize = 10;
    let mut warnings: Vec<_> =
        ignored.iter().take(LISTED).map(|key| format!("the unknown key {key} is ignored")).collect();
    if ignored.len() > LISTED {
        warnings.push(format!("{} more unknown keys are ignored", ignored.len() - LISTED));
    }
    Ok(warnings.into_iter().map(|text| Warning::new("unknown-key", text)).collect())
}

fn intended_key(key: &str) -> Option<&'static str> {
    let letters = words(key).concat();
    match letters.as_str() {
        "r" | "rad" | "clr" | "radii" | "bendradii" => Some("radius"),
        "d" | "dia" | "diam" | "wiredia" => Some("diameter"),
        "factor" | "offset" => Some("springback"),
        "wirematerial" => Some("material"),
        _ => KEYS
            .into_iter()
            .find(|ours| is_misspelling(&letters, ours))
            .or_else(|| ["radius", "diameter", "springback"].into_iter().find(|ours| letters.contains(ours))),
    }
}

fn corners(value: &Json) -> Result<Vec<Corner>, FormatError> {
    let Json::List(points) = value else {
        return Err(unexpected(value, "a list of points such as [[0, 0, 0], [50, 0, 0]]"));
    };
    limits::check_point_count(points.len())?;
    let mut dimensions = None;
    let mut corners = Vec::with_capacity(points.len());
    for (index, written) in points.iter().enumerate() {
        let place = format!("point {}", index + 1);
        let coordinates = match written {
            Json::List(coordinates) if matches!(coordinates.len(), 2 | 3) => coordinates,
            _ => return Err(unexpected(written, "[x, y, z] or [x, y]").at(place)),
        };
        let expected = *dimensions.get_or_insert(coordinates.len());
        if coordinates.len() != expected {
            let problem =
                format!("this point has {} coordinates, but point 1 has {expected}", coordinates.len());
            return Err(FormatError::new(problem, "give z for every point or for none").at(place));
        }
        let mut point = [0.0; 3];
        for (axis, coordinate) in point.iter_mut().zip(coordinates) {
            *axis = number(coordinate).map_err(|error| error.at(&place))?;
        }
        corners.push(Corner { point, radius: 0.0, place });
    }
    Ok(corners)
}

/// `points` holds at least the two ends.
fn set_radii(points: &mut [Corner], value: &Json) -> Result<(), FormatError> {
    let radius = |value: &Json| match value {
        Json::Null => Ok(0.0),
        _ => number(value).and_then(limits::radius),
    };
    let corner_count = points.len() - 2;
    let radii = match value {
        Json::List(list) => {
            let place = |index: usize| format!("key `radius`, item {}", index + 1);
            let items = list.iter().enumerate();
            items
                .map(|(index, item)| radius(item).map_err(|error| error.at(place(index))))
                .collect::<Result<_, _>>()?
        }
        single => vec![radius(single)?; corner_count],
    };
    let at_corners = match radii.len() {
        count if count == corner_count => &radii[..],
        count if count == points.len() => &radii[1..=corner_count],
        count => {
            return Err(FormatError::new(
                format!("the list has a length of {count}, but the number of corners is {corner_count}"),
                "give one number for all, one for each corner, or one for each point",
            ));
        }
    };
    for (corner, &radius) in points[1..].iter_mut().zip(at_corners) {
        corner.radius = radius;
    }
    Ok(())
}

fn springback(value: &Json) -> Result<LinearSpringback, FormatError> {
    let members = match value {
        Json::Object(members) if !members.is_empty() => members,
        _ => return Err(unexpected(value, r#"values such as {"factor": 1.02, "offset": 0.5}"#)),
    };
    let mut springback = LinearSpringback { factor: 1.0, offset: 0.0 };
    for (key, value) in members {
        match key.trim().to_lowercase().as_str() {
            "factor" => positive(value).map(|factor| springback.factor = factor),
            "offset" => number(value).map(|offset| springback.offset = offset),
            _ => Err(FormatError::new("this key is unknown", "use only `factor` and `offset` here")),
        }
        .map_err(|error| error.at(place_of(&format!("springback.{key}"))))?;
    }
    Ok(springback)
}

fn number(value: &Json) -> Result<f64, FormatError> {
    match *value {
        Json::Number(number) => limits::bounded(number),
        _ => Err(unexpected(value, "a number without quotes")),
    }
}

fn positive(value: &Json) -> Result<f64, FormatError> {
    let number = number(value)?;
    if number > 0.0 { Ok(number) } else { Err(unexpected(value, "a number above 0")) }
}

/// Blank text counts as absent.
fn text(value: &Json) -> Result<Option<String>, FormatError> {
    match value {
        // The sequence XML could not hold them.
        Json::Text(text)
            if text
                .trim()
                .contains(|c: char| c.is_ascii_control() || matches!(c, '\u{fffe}' | '\u{ffff}')) =>
        {
            Err(FormatError::new(format!("{} holds a control character", quoted(text)), "remove it"))
        }
        Json::Text(text) => Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty())),
        _ => Err(unexpected(value, "text in double quotes")),
    }
}

fn unexpected(found: &Json, wanted: &str) -> FormatError {
    FormatError::new(format!("{} does not fit here", found.describe()), format!("write {wanted}"))
}
