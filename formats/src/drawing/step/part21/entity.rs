//! One parsed entity, with typed access to its parameters. Every error names the entity.

use super::syntax::{Cursor, Value, Word};
use super::{File, Record, string};
use crate::FormatError;
use crate::drawing::step::{EXPORT_AGAIN, Result};
use crate::drawing::{limits, words};

/// The longest chain of references that is followed. It also ends every cycle.
const MAX_DEPTH: usize = 64;

/// The work of finding an entity, beside that of parsing its bytes.
const LOOKUP_WORK: usize = 16;

pub(in crate::drawing::step) struct Entity<'a> {
    pub file: &'a File<'a>,
    pub id: u64,
    /// Empty for a complex entity.
    keyword: Word<'a>,
    /// The types of a complex entity, each with the index of its first parameter.
    parts: Vec<(Word<'a>, usize)>,
    values: Vec<Value<'a>>,
    depth: usize,
}

impl<'a> Entity<'a> {
    pub(super) fn parse(file: &'a File<'a>, record: &Record<'a>, depth: usize) -> Result<Self> {
        file.spend(record.text.len() + LOOKUP_WORK)?;
        let mut cursor = Cursor::new(record.text);
        let keyword = cursor.word();
        let mut entity = Self { file, id: record.id, keyword, parts: Vec::new(), values: Vec::new(), depth };
        if entity.parse_parameters(&mut cursor).is_none() || cursor.peek().is_some() {
            let rest = String::from_utf8_lossy(&record.text[cursor.position()..]);
            return Err(
                entity.damaged(format!("the syntax is wrong before {}", words::quoted(&(rest + ";"))))
            );
        }
        Ok(entity)
    }

    fn parse_parameters(&mut self, cursor: &mut Cursor<'a>) -> Option<()> {
        if !self.keyword.is_empty() {
            return cursor.list_into(&mut self.values, 0);
        }
        cursor.take(b'(').then_some(())?;
        while !cursor.take(b')') {
            self.parts.push((cursor.word(), self.values.len()));
            cursor.list_into(&mut self.values, 0)?;
        }
        Some(())
    }

    /// The type of a simple entity. It is empty for a complex one.
    pub fn kind(&self) -> &str {
        str::from_utf8(&self.keyword).unwrap_or("?")
    }

    /// The index at which the parameters of one type of a complex entity start.
    pub fn part(&self, kind: &str) -> Option<usize> {
        self.parts.iter().find(|(keyword, _)| **keyword == *kind.as_bytes()).map(|&(_, start)| start)
    }

    /// The index of the first parameter that `kind` itself declares, after the `inherited` ones.
    pub fn own(&self, kind: &str, inherited: usize) -> Option<usize> {
        if self.kind() == kind { Some(inherited) } else { self.part(kind) }
    }

    /// Whether any of the entity's types passes the test.
    pub fn has_kind(&self, test: impl Fn(&[u8]) -> bool) -> bool {
        test(&self.keyword) || self.parts.iter().any(|(keyword, _)| test(keyword))
    }

    pub fn values(&self) -> &[Value<'a>] {
        &self.values
    }

    pub fn value(&self, index: usize) -> Result<&Value<'a>> {
        self.values.get(index).ok_or_else(|| self.damaged(format!("parameter {} is missing", index + 1)))
    }

    pub fn number(&self, index: usize) -> Result<f64> {
        self.as_number(self.value(index)?)
    }

    /// A number above 0, such as a radius.
    pub fn size(&self, index: usize) -> Result<f64> {
        let size = self.number(index)?;
        if size > 0.0 { Ok(size) } else { Err(self.damaged(format!("the size {size} is not above 0"))) }
    }

    pub fn list(&self, index: usize) -> Result<&[Value<'a>]> {
        self.as_list(self.value(index)?)
    }

    pub fn numbers(&self, index: usize) -> Result<Vec<f64>> {
        self.list(index)?.iter().map(|value| self.as_number(value)).collect()
    }

    /// An enumeration with its dots, or nothing.
    pub fn symbol(&self, index: usize) -> &[u8] {
        if let Some(Value::Symbol(symbol)) = self.values.get(index) { symbol } else { b"" }
    }

    pub fn flag(&self, index: usize) -> Result<bool> {
        match self.symbol(index) {
            b".T." => Ok(true),
            b".F." => Ok(false),
            _ => Err(self.damaged(format!("parameter {} is neither .T. nor .F.", index + 1))),
        }
    }

    /// A string, unless it is one of the placeholders that exporters write for no name.
    pub fn name(&self, index: usize) -> Option<String> {
        let Some(Value::Text(raw)) = self.values.get(index) else { return None };
        let name = string::unescape(raw).trim().to_owned();
        let is_placeholder = name.is_empty()
            || name.eq_ignore_ascii_case("none")
            || name.starts_with("Open CASCADE STEP translator");
        (!is_placeholder).then_some(name)
    }

    pub fn child(&self, index: usize) -> Result<Self> {
        self.follow(self.value(index)?)
    }

    pub fn optional_child(&self, index: usize) -> Result<Option<Self>> {
        if matches!(self.symbol(index), b"$" | b"*") { Ok(None) } else { self.child(index).map(Some) }
    }

    /// The entities in a list.
    pub fn children(&self, index: usize) -> Result<impl Iterator<Item = Result<Self>>> {
        Ok(self.list(index)?.iter().map(|value| self.follow(value)))
    }

    /// The number that a parameter refers to, without parsing that entity.
    pub fn reference(&self, index: usize) -> Result<u64> {
        self.as_reference(self.value(index)?)
    }

    pub fn follow(&self, value: &Value) -> Result<Self> {
        let id = self.as_reference(value)?;
        if self.depth >= MAX_DEPTH {
            return Err(self.damaged(format!("references run in a cycle, or more than {MAX_DEPTH} deep")));
        }
        let record = self
            .file
            .record(id)
            .ok_or_else(|| self.damaged(format!("it refers to #{id}, which is missing")))?;
        Self::parse(self.file, record, self.depth + 1)
    }

    pub fn as_number(&self, value: &Value) -> Result<f64> {
        let Value::Number(number) = *value else { return Err(self.damaged("a number is missing")) };
        limits::bounded(number).map_err(|error| self.placed(error))
    }

    pub fn as_list<'v>(&self, value: &'v Value<'a>) -> Result<&'v [Value<'a>]> {
        if let Value::List(values) = value { Ok(values) } else { Err(self.damaged("a list is missing")) }
    }

    fn as_reference(&self, value: &Value) -> Result<u64> {
        if let Value::Reference(id) = *value { Ok(id) } else { Err(self.damaged("a reference is missing")) }
    }

    /// Passes the entity if it has this type.
    pub fn of_kind(self, kind: &str) -> Result<Self> {
        if self.kind() == kind { Ok(self) } else { Err(self.unsupported(&format!("in place of a {kind}"))) }
    }

    /// Such as `CIRCLE #12`.
    pub fn place(&self) -> String {
        let is_keyword = |kind: &&str| {
            (1..80).contains(&kind.len())
                && kind.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        };
        format!("{} #{}", Some(self.kind()).filter(is_keyword).unwrap_or("entity"), self.id)
    }

    pub fn placed(&self, error: FormatError) -> FormatError {
        error.at(self.place())
    }

    pub fn damaged(&self, problem: impl Into<String>) -> FormatError {
        self.placed(FormatError::new(problem, EXPORT_AGAIN))
    }

    /// `role` is such as `as a curve`.
    pub fn unsupported(&self, role: &str) -> FormatError {
        self.placed(FormatError::new(
            format!("this type of entity is not supported {role}"),
            "export the wire as a solid, or its centreline as lines, arcs and splines",
        ))
    }
}
