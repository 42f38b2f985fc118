//! The sequence XML as a tree that owns its text. The only way to get one is through the schema.

use std::collections::BTreeMap;

const SCHEMA: &str = include_str!("../../../docs/sequence.xsd");

#[derive(Debug, Clone, PartialEq)]
pub struct Element {
    pub name: String,
    pub text: String,
    pub children: Vec<Element>,
    attributes: BTreeMap<String, String>,
}

impl Element {
    #[track_caller]
    pub fn parse(xml: &str) -> Self {
        let validator = uppsala::XsdValidator::from_schema(&uppsala::parse(SCHEMA).unwrap()).unwrap();
        let faults = validator.validate(&uppsala::parse(xml).unwrap());
        assert!(faults.is_empty(), "against the schema: {faults:?}\n{xml}");
        Self::from_node(roxmltree::Document::parse(xml).unwrap().root_element())
    }

    fn from_node(node: roxmltree::Node) -> Self {
        Self {
            name: node.tag_name().name().to_owned(),
            text: node.text().unwrap_or_default().trim().to_owned(),
            children: node.children().filter(roxmltree::Node::is_element).map(Self::from_node).collect(),
            attributes: node.attributes().map(|a| (a.name().to_owned(), a.value().to_owned())).collect(),
        }
    }

    pub fn optional(&self, attribute: &str) -> Option<&str> {
        self.attributes.get(attribute).map(String::as_str)
    }

    #[track_caller]
    pub fn get(&self, attribute: &str) -> &str {
        self.optional(attribute).unwrap_or_else(|| panic!("no `{attribute}` in {:?}", self.attributes))
    }

    #[track_caller]
    pub fn number(&self, attribute: &str) -> f64 {
        self.get(attribute).parse().unwrap()
    }

    /// The elements of this name at any depth, in the order written.
    pub fn all(&self, name: &str) -> Vec<&Self> {
        (self.children.iter())
            .flat_map(|child| if child.name == name { vec![child] } else { child.all(name) })
            .collect()
    }

    #[track_caller]
    pub fn first(&self, name: &str) -> &Self {
        self.all(name).first().unwrap_or_else(|| panic!("no <{name}> in {self:?}"))
    }

    /// This attribute of each element of this name that has it.
    pub fn each(&self, name: &str, attribute: &str) -> Vec<&str> {
        self.all(name).iter().filter_map(|element| element.optional(attribute)).collect()
    }

    /// The codes of the messages of this level.
    pub fn codes(&self, level: &str) -> Vec<&str> {
        self.all("message").iter().filter(|m| m.get("level") == level).map(|m| m.get("code")).collect()
    }

    #[track_caller]
    pub fn message(&self, code: &str) -> &Self {
        let messages = self.all("message");
        messages.iter().find(|m| m.get("code") == code).unwrap_or_else(|| panic!("no {code} in {messages:?}"))
    }
}

#[test]
#[should_panic(expected = "against the schema")]
fn a_document_that_breaks_the_schema_is_noticed() {
    Element::parse(
        r#"<bendPlan xmlns="urn:bendplan:sequence:1" status="fine"><source file="a"/></bendPlan>"#,
    );
}
