//! Reads a post's file.

use std::collections::BTreeMap;

use super::{Axis, AxisSettings, PostFile, Slot, page};
use crate::settings::HANDS;
use crate::toml_file::{self, Table, Value};
use crate::{FormatError, Keyword, Unit};

const BUILT_IN: [(&str, &str); 5] = [
    ("linuxcnc", include_str!("../../../posts/linuxcnc.toml")),
    ("grbl", include_str!("../../../posts/grbl.toml")),
    ("lra", include_str!("../../../posts/lra.toml")),
    ("ybc", include_str!("../../../posts/ybc.toml")),
    ("csv", include_str!("../../../posts/lra.toml")),
];

const KEYS: &[&str] = &[
    "format",
    "base",
    "extension",
    "units",
    "decimals",
    "moves",
    "rotation",
    "max_line",
    "crlf",
    "axes",
    "templates",
];

/// The names of the built-in posts.
pub fn built_in_names() -> [&'static str; BUILT_IN.len()] {
    BUILT_IN.map(|(name, _)| name)
}

/// The built-in post with this name.
pub fn built_in(name: &str) -> Option<PostFile> {
    let (_, text) = BUILT_IN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
    Some(read(text.as_bytes()).expect("the built-in posts are tested"))
}

/// Reads a post, and compiles its templates so that a slip in one shows before any part needs it.
pub fn read(bytes: &[u8]) -> Result<PostFile, FormatError> {
    toml_file::read(bytes, |file| {
        let file = file.allow_only(KEYS)?;
        file.require("format", "format = 1")?;
        let base = file.get("base").map(|base| base.one_of(&built_in_names())).transpose()?;
        let mut post = base.and_then(built_in).unwrap_or_else(blank);
        if base.is_none() {
            file.require("extension", "extension = \"nc\"")?;
        }
        read_settings(file, &mut post)?;
        if let Some(axes) = file.get("axes") {
            read_axes(axes, &mut post)?;
        }
        if let Some(templates) = file.get("templates") {
            read_templates(templates, &mut post)?;
        }
        check_slots(&post).map_err(|fault| fault.on_line(file.get("templates").map_or(1, Value::line)))?;
        Ok(post)
    })
}

fn blank() -> PostFile {
    let axis = |(letter, speed): (&str, f64)| AxisSettings { letter: letter.into(), sign: 1.0, speed };
    PostFile {
        extension: String::new(),
        left_handed: false,
        units: Unit::Millimetre,
        decimals: 3,
        relative: false,
        max_line: usize::MAX,
        crlf: false,
        axes: [("X", 50.0), ("A", 60.0), ("B", 60.0), ("C", 60.0)].map(axis),
        templates: BTreeMap::new(),
    }
}

fn read_settings(file: Table<'_>, post: &mut PostFile) -> Result<(), FormatError> {
    if let Some(value) = file.get("extension") {
        let name = value.name()?.trim_start_matches('.');
        let is_plain = (1..=8).contains(&name.len()) && name.chars().all(|c| c.is_ascii_alphanumeric());
        // A program stands beside its XML, under the same name but for the extension.
        if !is_plain || name.eq_ignore_ascii_case("xml") {
            let remedy = "give up to 8 letters and digits, other than `xml`";
            return Err(value.error(format!("`extension` cannot be `{name}`"), remedy));
        }
        post.extension = name.to_owned();
    }
    if let Some(value) = file.get("units") {
        post.units = value.unit()?;
    }
    if let Some(value) = file.get("decimals") {
        value.number_in(&(0.0..=8.0), "")?;
        post.decimals = value.count()?;
    }
    if let Some(value) = file.get("moves") {
        post.relative = value.one_of(&["absolute", "relative"])? == "relative";
    }
    if let Some(value) = file.get("rotation") {
        post.left_handed = value.one_of(&HANDS)? == HANDS[1];
    }
    if let Some(value) = file.get("max_line") {
        post.max_line = value.count()?;
    }
    if let Some(value) = file.get("crlf") {
        post.crlf = value.flag()?;
    }
    Ok(())
}

fn read_axes(axes: Value<'_>, post: &mut PostFile) -> Result<(), FormatError> {
    let table = axes.table(Axis::WORDS)?;
    for (word, settings) in Axis::WORDS.iter().zip(&mut post.axes) {
        let Some(axis) = table.get(word) else { continue };
        let axis = axis.table(&["letter", "sign", "speed"])?;
        if let Some(value) = axis.get("letter") {
            settings.letter = value.name()?.to_owned();
        }
        if let Some(value) = axis.get("sign") {
            settings.sign = value.number()?;
            if settings.sign.abs() != 1.0 {
                return Err(value.error("`sign` is neither 1 nor -1", "give -1 to reverse the axis"));
            }
        }
        if let Some(value) = axis.get("speed") {
            settings.speed = value.number_in(&(0.1..=1e5), "mm or degrees a second")?;
        }
    }
    Ok(())
}

fn read_templates(templates: Value<'_>, post: &mut PostFile) -> Result<(), FormatError> {
    let table = templates.table(Slot::WORDS)?;
    for &slot in Slot::ALL {
        let Some(value) = table.get(slot.word()) else { continue };
        let source = value.text()?;
        page::check_syntax(slot, source).map_err(|fault| fault.on_line(value.line()))?;
        if source.trim().is_empty() {
            post.templates.remove(&slot);
        } else {
            post.templates.insert(slot, source.to_owned());
        }
    }
    Ok(())
}

fn check_slots(post: &PostFile) -> Result<(), FormatError> {
    let of_moves = [Slot::Feed, Slot::Roll, Slot::Turret, Slot::Tool, Slot::Bend, Slot::Point];
    let needed: &[Slot] =
        if post.has(Slot::Row) { &[Slot::Cut] } else { &[Slot::Feed, Slot::Bend, Slot::Cut] };
    if let Some(slot) = needed.iter().find(|&&slot| !post.has(slot)) {
        let problem = format!("there is no `{}` template", slot.word());
        return Err(FormatError::new(
            problem,
            "under [templates], give `cut`, and `feed` and `bend` or else `row`",
        ));
    }
    if post.has(Slot::Row) {
        return of_moves.iter().find(|&&slot| post.has(slot)).map_or(Ok(()), |slot| {
            let problem = format!("a post with a `row` template never uses `{}`", slot.word());
            Err(FormatError::new(problem, "remove one of them"))
        });
    }
    let slots = [Slot::Feed, Slot::Roll, Slot::Turret, Slot::Bend];
    let used: Vec<Axis> =
        Axis::ALL.iter().zip(slots).filter(|&(_, slot)| post.has(slot)).map(|(&axis, _)| axis).collect();
    for (index, &axis) in used.iter().enumerate() {
        let letter = &post.axis(axis).letter;
        if let Some(other) =
            used[..index].iter().find(|&&other| post.axis(other).letter.eq_ignore_ascii_case(letter))
        {
            let problem =
                format!("the {} and the {} both have the letter {letter}", other.word(), axis.word());
            return Err(FormatError::new(problem, "give each its own under [axes]"));
        }
    }
    Ok(())
}
