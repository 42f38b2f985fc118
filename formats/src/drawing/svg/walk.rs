//! Which elements are the drawing's curves, and where groups and `use` put them.

use std::collections::HashMap;

use roxmltree::{Node, NodeId};

use super::path::Pen;
use super::style::{Rules, Style};
use super::viewport::{Page, Viewport};
use super::{EXPORT_AGAIN, INKSCAPE, outline, unreadable};
use crate::FormatError;
use crate::drawing::collector::Collector;
use crate::drawing::limits::{Budget, MAX_NESTING};
use crate::drawing::transform::Transform;
use crate::drawing::words::quoted;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const CONTAINERS: [&str; 5] = ["svg", "g", "a", "switch", "use"];

/// `lines_before` were cut from the start of the file before it was parsed.
pub(super) fn collect<'a>(
    root: Node<'a, 'a>,
    page: &Page,
    lines_before: usize,
    collector: &mut Collector,
) -> Result<(), FormatError> {
    let line_ends = root.document().input_text().match_indices('\n').map(|(at, _)| at);
    let mut walk = Walk {
        collector,
        rules: Rules::of(root)?,
        // In reverse, so that the first of several elements with one id wins.
        by_id: root.descendants().rev().filter_map(|node| Some((node.attribute("id")?, node))).collect(),
        line_ends: std::iter::repeat_n(0, lines_before).chain(line_ends).collect(),
        enclosing: Vec::new(),
        budget: Budget::default(),
    };
    let context = Context {
        to_world: page.to_world,
        viewport: page.viewport,
        layers: Vec::new(),
        is_displayed: true,
        is_visible: true,
        is_clipped: false,
        is_filled: true,
        is_stroked: None,
    };
    walk.visit(root, &context, None)
}

/// What an element inherits.
#[derive(Clone)]
struct Context<'a> {
    to_world: Transform,
    viewport: Viewport,
    layers: Vec<&'a str>,
    is_displayed: bool,
    /// Unlike `display`, an inner element can turn this on again.
    is_visible: bool,
    is_clipped: bool,
    is_filled: bool,
    /// Scripts often leave the stroke unsaid, and still mean a line.
    is_stroked: Option<bool>,
}

struct Walk<'a, 'c> {
    collector: &'c mut Collector,
    rules: Rules<'a>,
    by_id: HashMap<&'a str, Node<'a, 'a>>,
    line_ends: Vec<usize>,
    enclosing: Vec<NodeId>,
    budget: Budget,
}

impl<'a> Walk<'a, '_> {
    fn visit(
        &mut self,
        node: Node<'a, 'a>,
        outer: &Context<'a>,
        placed_by: Option<Node>,
    ) -> Result<(), FormatError> {
        let name = node.tag_name().name();
        let is_shape = outline::OPEN.contains(&name) || outline::CLOSED.contains(&name);
        let is_container = CONTAINERS.contains(&name) || (name == "symbol" && placed_by.is_some());
        // The rest is text, pictures, definitions and the notes of editors.
        let is_drawn =
            node.tag_name().namespace().is_none_or(|space| space == SVG) && (is_shape || is_container);
        let size: usize = node.attributes().map(|attribute| 1 + attribute.value().len() / 16).sum();
        let result =
            self.budget.spend(if is_drawn { 8 + size + outer.layers.len() } else { 1 }).and_then(|()| {
                if !is_drawn {
                    return Ok(());
                }
                let context = self.context(node, outer, placed_by)?;
                if is_shape { self.shape(node, &context) } else { self.container(node, &context) }
            });
        result.map_err(|error| if error.place.is_none() { error.at(self.place(node)) } else { error })
    }

    fn context(
        &mut self,
        node: Node<'a, 'a>,
        outer: &Context<'a>,
        placed_by: Option<Node>,
    ) -> Result<Context<'a>, FormatError> {
        let style = self.rules.style(node, &mut self.budget)?;
        let is_clear = style.get("opacity").is_some_and(|opacity| opacity.parse() == Ok(0.0));
        let mut context = Context {
            to_world: outer.to_world.after(&transform(node, &style)?),
            is_displayed: outer.is_displayed && style.is_on("display") != Some(false) && !is_clear,
            is_visible: style
                .get("visibility")
                .map_or(outer.is_visible, |value| !matches!(value, "hidden" | "collapse")),
            is_clipped: outer.is_clipped
                || [style.is_on("clip-path"), style.is_on("mask")].contains(&Some(true)),
            is_filled: style.is_on("fill").unwrap_or(outer.is_filled),
            is_stroked: style.is_on("stroke").or(outer.is_stroked),
            ..outer.clone()
        };
        if let Some(layer) = layer_name(node) {
            context.layers.push(layer);
            if self.collector.is_chosen(layer) {
                (context.is_displayed, context.is_visible) = (true, true);
            }
        }
        match node.tag_name().name() {
            "svg" | "symbol" if !self.enclosing.is_empty() => {
                let (inside, viewport) = outer.viewport.inside(node, placed_by)?;
                (context.to_world, context.viewport) = (context.to_world.after(&inside), viewport);
            }
            "use" => {
                let [x, y] = outer.viewport.point(node, ["x", "y"])?;
                context.to_world = context.to_world.after(&Transform::translation([x, y, 0.0]));
            }
            _ => {}
        }
        Ok(context)
    }

    fn container(&mut self, node: Node<'a, 'a>, context: &Context<'a>) -> Result<(), FormatError> {
        if self.enclosing.contains(&node.id()) {
            return Err(FormatError::new("it includes itself", "unlink or delete the clone inside it"));
        }
        if self.enclosing.len() == MAX_NESTING {
            let problem = format!("groups are nested deeper than the limit of {MAX_NESTING}");
            return Err(FormatError::new(problem, "ungroup the drawing"));
        }
        self.enclosing.push(node.id());
        match node.tag_name().name() {
            "use" => self.follow(node, context)?,
            // Illustrator offers its own data first, to programs that have its extension.
            "switch" => {
                let is_usable = |child: &Node| {
                    child.is_element()
                        && !child.has_attribute("requiredExtensions")
                        && !matches!(child.tag_name().name(), "title" | "desc" | "metadata")
                };
                self.budget.spend(node.children().count())?;
                node.children().find(is_usable).map_or(Ok(()), |child| self.visit(child, context, None))?;
            }
            _ => node.children().try_for_each(|child| self.visit(child, context, None))?,
        }
        self.enclosing.pop();
        Ok(())
    }

    fn follow(&mut self, node: Node<'a, 'a>, context: &Context<'a>) -> Result<(), FormatError> {
        let link = node.attribute("href").or(node.attribute((XLINK, "href"))).unwrap_or_default().trim();
        if let Some(&target) = link.strip_prefix('#').and_then(|id| self.by_id.get(id)) {
            return self.visit(target, context, Some(node));
        }
        let place = self.place(node);
        if self.collector.admits(&context.layers, !context.is_displayed, || place) {
            let problem =
                format!("it places {}, which is not in this file and may be part of the wire", quoted(link));
            return Err(FormatError::new(problem, "embed what it places, or delete it"));
        }
        Ok(())
    }

    fn shape(&mut self, node: Node, context: &Context) -> Result<(), FormatError> {
        let name = node.tag_name().name();
        let is_stroked = context.is_stroked == Some(true);
        let segments = outline::segments(node, context.viewport);
        // Backgrounds, arrowheads and lettering are areas, as hatches are in a CAD drawing.
        let is_closed = outline::CLOSED.contains(&name) || segments.as_deref().is_ok_and(outline::is_closed);
        if is_closed && !is_stroked {
            if name != "rect" && context.is_filled && context.is_displayed && context.is_visible {
                let text = format!(
                    "filled shapes with no stroke are left out, the first being {}",
                    self.place(node)
                );
                self.collector.warn("ignored-surfaces", text);
            }
            return Ok(());
        }
        let is_unpainted = context.is_stroked == Some(false) && (!context.is_filled || name == "line");
        let is_hidden = !context.is_displayed || !context.is_visible || is_unpainted;
        let place = self.place(node);
        if !self.collector.admits(&context.layers, is_hidden, || place.clone()) {
            return Ok(());
        }
        if context.is_clipped {
            self.collector
                .warn("clipped-curves", format!("{place} is clipped or masked, but all of it is read"));
        }
        let mut pen = Pen::new(&context.to_world);
        for (number, segment) in (1..).zip(segments?) {
            self.budget.spend(1)?;
            self.collector.add(pen.draw(segment), &format!("{place}, point {number}"))?;
        }
        Ok(())
    }

    fn place(&self, node: Node) -> String {
        let line = 1 + self.line_ends.partition_point(|&end| end <= node.range().start);
        let id = node.attribute("id").map(|id| format!(" {}", quoted(id))).unwrap_or_default();
        format!("{}{id} at line {line}", node.tag_name().name())
    }
}

/// Inkscape marks its layers. Other programs write theirs as the outermost groups.
fn layer_name<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    let is_outermost = node.parent() == Some(node.document().root_element());
    let is_layer = node.tag_name().name() == "g"
        && (is_outermost || node.attribute((INKSCAPE, "groupmode")) == Some("layer"));
    node.attribute((INKSCAPE, "label"))
        .or(node.attribute("data-name"))
        .or(node.attribute("id"))
        .filter(|_| is_layer)
}

fn transform(node: Node, style: &Style) -> Result<Transform, FormatError> {
    let attribute = node.attribute("transform").map(str::trim).filter(|text| !matches!(*text, "" | "none"));
    let is_shifted = |origin: &str| origin.split_whitespace().any(|word| !matches!(word, "0" | "0px"));
    let has_origin = attribute.is_some() && style.get("transform-origin").is_some_and(is_shifted);
    if has_origin || style.is_on("transform").is_some_and(|is_on| is_on || attribute.is_some()) {
        return Err(FormatError::new(
            "it is moved by a CSS transform or origin, which is not read",
            EXPORT_AGAIN,
        ));
    }
    let Some(text) = attribute else { return Ok(Transform::IDENTITY) };
    let svgtypes::Transform { a, b, c, d, e, f } = text.parse().map_err(|_| unreadable("transform", text))?;
    Ok(Transform::new([[a, b, 0.0], [c, d, 0.0], [0.0, 0.0, 1.0]], [e, f, 0.0]))
}
