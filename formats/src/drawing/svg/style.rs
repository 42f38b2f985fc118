//! The few CSS properties that decide whether a curve is seen.

use std::cell::Cell;

use roxmltree::Node;
use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, Rule, StyleSheet};

use super::EXPORT_AGAIN;
use crate::FormatError;
use crate::drawing::limits::Budget;

const PROPERTIES: [&str; 9] = [
    "display",
    "visibility",
    "opacity",
    "stroke",
    "fill",
    "clip-path",
    "mask",
    "transform",
    "transform-origin",
];

/// Matching backtracks, so a selector could otherwise take exponential time.
const MAX_STEPS_IN_MATCH: usize = 1000;

/// A sheet's statements times its bytes: room for about 2,000 rules, or for embedded fonts.
const MAX_SHEET_WORK: usize = 1_000_000_000;

/// The style sheets' rules that set one of the properties, the least specific first.
pub(super) struct Rules<'a>(Vec<Rule<'a>>);

/// What is declared for one element, the weakest first. Nothing in it is inherited.
pub(super) struct Style<'a>(Vec<Declaration<'a>>);

impl<'a> Rules<'a> {
    pub(super) fn of(root: Node<'a, 'a>) -> Result<Self, FormatError> {
        let sheets = root.descendants().filter(|node| node.tag_name().name() == "style");
        let texts =
            sheets.flat_map(|sheet| sheet.children()).filter(Node::is_text).filter_map(|node| node.text());
        let mut rules = Vec::new();
        for text in texts {
            // The parser counts the lines from the top for each statement that it does not know.
            if text.matches(['{', '}', ';', ',']).count().saturating_mul(text.len()) > MAX_SHEET_WORK {
                return Err(
                    FormatError::new("the style sheet is too long", EXPORT_AGAIN).at("the `style` element")
                );
            }
            rules.extend(StyleSheet::parse(text).rules);
        }
        for rule in &mut rules {
            rule.declarations.retain(|declaration| PROPERTIES.contains(&declaration.name));
        }
        rules.retain(|rule| !rule.declarations.is_empty());
        rules.sort_by_cached_key(|rule| rule.selector.specificity());
        Ok(Self(rules))
    }

    pub(super) fn style(&self, node: Node<'a, 'a>, budget: &mut Budget) -> Result<Style<'a>, FormatError> {
        // The `transform` attribute has a syntax of its own, and is read apart from the property.
        let attributes = PROPERTIES.into_iter().filter(|&name| name != "transform");
        let attribute = |name| Some(Declaration { name, value: node.attribute(name)?, important: false });
        let mut declarations: Vec<_> = attributes.filter_map(attribute).collect();
        for rule in &self.0 {
            let steps = Cell::new(0);
            if rule.selector.matches(&Element { node, steps: &steps }) {
                budget.spend(rule.declarations.len())?;
                declarations.extend(&rule.declarations);
            }
            if steps.get() > MAX_STEPS_IN_MATCH {
                return Err(FormatError::new("a selector of the style sheet is too intricate", EXPORT_AGAIN));
            }
            budget.spend(1 + steps.get())?;
        }
        // One at a time, because the tokenizer gives up at the first that it does not know: `-inkscape-stroke`.
        let inline = node.attribute("style").unwrap_or_default().split(';');
        declarations.extend(inline.filter_map(|text| DeclarationTokenizer::from(text).next()));
        declarations.sort_by_key(|declaration| declaration.important);
        Ok(Style(declarations))
    }
}

impl<'a> Style<'a> {
    pub(super) fn get(&self, name: &str) -> Option<&'a str> {
        let declaration = self.0.iter().rfind(|declaration| declaration.name == name)?;
        Some(declaration.value.trim()).filter(|&value| value != "inherit")
    }

    /// Whether the property is declared as something other than `none`, if it is declared.
    pub(super) fn is_on(&self, name: &str) -> Option<bool> {
        self.get(name).map(|value| !value.eq_ignore_ascii_case("none"))
    }
}

#[derive(Clone, Copy)]
struct Element<'a> {
    node: Node<'a, 'a>,
    steps: &'a Cell<usize>,
}

impl<'a> Element<'a> {
    fn step_to(&self, node: Option<Node<'a, 'a>>) -> Option<Self> {
        self.steps.update(|steps| steps + 1);
        node.filter(|_| self.steps.get() <= MAX_STEPS_IN_MATCH).map(|node| Self { node, ..*self })
    }
}

impl simplecss::Element for Element<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.step_to(self.node.parent_element())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.step_to(self.node.prev_sibling_element())
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.node.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.node.prev_sibling_element().is_none()
    }
}
