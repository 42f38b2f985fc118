//! SVG drawings, in the unit that their page is measured in and with Y turned to point up.
//!
//! The tree is walked here and not by `usvg`, which rounds to `f32`, turns arcs into Béziers and passes over
//! whatever it cannot parse.

mod outline;
mod path;
mod style;
mod viewport;
mod walk;

use roxmltree::{Document, ParsingOptions};

use super::collector::Collector;
use super::words::quoted;
use super::{Drawing, ReadOptions, decode_text};
use crate::FormatError;

const EXPORT_AGAIN: &str = "save the drawing again as plain SVG";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
const MAX_NODES: u32 = 1_000_000;
/// The most text that XML entities may expand to.
const MAX_EXPANDED_BYTES: usize = 32 << 20;

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing, FormatError> {
    let text = decode_text(bytes)?;
    // XML allows nothing before its declaration, but blank lines get there when files are pasted together.
    let (blank, markup) = text.split_at(text.len() - text.trim_start().len());
    let document = parse(markup)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        let problem = format!("the file is XML that starts with {}, not SVG", quoted(root.tag_name().name()));
        return Err(FormatError::new(problem, EXPORT_AGAIN));
    }
    let page = viewport::Page::of(root).map_err(|error| error.at("the `svg` element"))?;
    let mut collector = Collector::new(options);
    walk::collect(root, &page, blank.matches('\n').count(), &mut collector)?;
    if let Some(pixels) = page.assumed_pixels_per_inch {
        let text = format!(
            "the drawing is measured in pixels, and {pixels} to the inch are assumed: save it with a size in \
             millimetres, or set --units"
        );
        collector.warn("assumed-units", text);
    }
    let no_curves = FormatError::new(
        "the drawing has no line or path, other than filled outlines",
        "draw the wire's centreline as a path with a stroke, and do not convert the stroke to an outline",
    );
    collector.finish(page.millimetres_per_unit, no_curves)
}

fn parse(text: &str) -> Result<Document<'_>, FormatError> {
    check_entities(text)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => super::limits::too_many(MAX_NODES as usize, "XML nodes"),
        _ => FormatError::new(
            format!("the file is cut off or is not XML: {}", quoted(&error.to_string())),
            EXPORT_AGAIN,
        ),
    })
}

/// Illustrator names namespaces and styles with entities. Nested or long ones could fill the memory.
fn check_entities(text: &str) -> Result<(), FormatError> {
    let references = text.matches('&').count();
    let declarations = text.matches("<!ENTITY").count();
    let is_harmless = |declaration: &str| {
        let value = declaration
            .find(['"', '\''])
            .and_then(|at| declaration[at + 1..].split_once(&declaration[at..=at]));
        value.is_some_and(|(value, _)| {
            !value.replace("&#", "").contains('&')
                && value.len().max(declarations).saturating_mul(references) <= MAX_EXPANDED_BYTES
        })
    };
    if text.split("<!ENTITY").skip(1).all(is_harmless) {
        return Ok(());
    }
    let problem =
        format!("the XML entities are nested, or may expand beyond {} MiB", MAX_EXPANDED_BYTES >> 20);
    Err(FormatError::new(problem, EXPORT_AGAIN))
}

/// The error for an attribute that cannot be parsed.
fn unreadable(name: &str, value: &str) -> FormatError {
    FormatError::new(format!("its `{name}` cannot be read: {}", quoted(value)), EXPORT_AGAIN)
}
