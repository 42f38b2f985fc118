//! The sections of a DXF file, reduced to what bears on the centreline.

use std::collections::{HashMap, HashSet};

use super::groups::{EXPORT_AGAIN, Group, Groups};
use super::record::Record;
use crate::drawing::limits::{self, MAX_PIECES};
use crate::{FormatError, Xyz};

/// The longest polyline, with room for tables and annotation.
const MAX_RECORDS: usize = 5 * MAX_PIECES;
/// The longest LWPOLYLINE, with widths and bulges.
const MAX_GROUPS_IN_RECORD: usize = 10 * MAX_PIECES;

#[derive(Default)]
pub(super) struct Document<'a> {
    /// The value of `$INSUNITS`.
    pub unit_code: Option<f64>,
    /// The layers that are off or frozen, in upper case.
    pub hidden_layers: HashSet<String>,
    /// The frozen ones, which also hide whatever a block on them holds on other layers.
    pub frozen_layers: HashSet<String>,
    /// By name in upper case. External references are left out.
    pub blocks: HashMap<String, Block<'a>>,
    pub entities: Vec<Record<'a>>,
    /// Whether any block is shown through a clipping boundary.
    pub has_clipping: bool,
}

pub(super) struct Block<'a> {
    /// The point that lands on the insertion point.
    pub base: Xyz,
    pub entities: Vec<Record<'a>>,
}

impl<'a> Document<'a> {
    pub(super) fn read(groups: impl Groups<'a>) -> Result<Self, FormatError> {
        let next = Record { kind: String::new(), position: groups.position(), groups: Vec::new() };
        let mut records = Records { groups, next, count: 0 };
        // Whatever precedes the first code 0 is a preamble of comments.
        records.next_record()?;
        let mut document = Self::default();
        loop {
            let start = records.next_record()?;
            match start.kind.as_str() {
                "EOF" => return Ok(document),
                "SECTION" => document.add_section(&start, records.section(&start)?)?,
                _ => return Err(start.error("this stands outside every section", EXPORT_AGAIN)),
            }
        }
    }

    fn add_section(&mut self, start: &Record, records: Vec<Record<'a>>) -> Result<(), FormatError> {
        match start.text(2).unwrap_or_default().to_uppercase().as_str() {
            "HEADER" => {
                let names_unit = |text: &str| text.eq_ignore_ascii_case("$INSUNITS");
                let variable = start.groups.windows(2).find(|pair| pair[0].text().is_some_and(names_unit));
                self.unit_code = variable.map(|pair| start.number_in(&pair[1])).transpose()?;
            }
            "TABLES" => {
                for layer in records.iter().filter(|record| record.kind == "LAYER") {
                    let is_off = layer.number(62)?.is_some_and(|colour| colour < 0.0);
                    let is_frozen = layer.has_flag(70, 1)?;
                    let name = layer.name(2).map(|name| name.to_uppercase());
                    self.frozen_layers.extend(name.clone().filter(|_| is_frozen));
                    self.hidden_layers.extend(name.filter(|_| is_off || is_frozen));
                }
            }
            "BLOCKS" => self.add_blocks(records)?,
            "ENTITIES" => self.entities.extend(records),
            "OBJECTS" => self.has_clipping = records.iter().any(|record| record.kind == "SPATIAL_FILTER"),
            _ => {}
        }
        Ok(())
    }

    fn add_blocks(&mut self, records: Vec<Record<'a>>) -> Result<(), FormatError> {
        const EXTERNAL: i32 = 4 | 8;
        let mut records = records.into_iter();
        while let Some(block) = records.next() {
            let content = records.by_ref().take_while(|record| record.kind != "ENDBLK");
            match block.text(2).unwrap_or_default().to_uppercase() {
                _ if block.kind != "BLOCK" => {
                    return Err(block.error("this stands outside every block", EXPORT_AGAIN));
                }
                // This block is normally empty, but whatever it holds is part of the drawing.
                name if name == "*MODEL_SPACE" || name == "$MODEL_SPACE" => self.entities.extend(content),
                _ if block.has_flag(70, EXTERNAL)? => content.for_each(drop),
                name => {
                    let [x, y, z] =
                        [10, 20, 30].map(|code| block.number(code).map(Option::unwrap_or_default));
                    let empty = Block { base: [x?, y?, z?], entities: Vec::new() };
                    self.blocks.entry(name).or_insert(empty).entities.extend(content);
                }
            }
        }
        Ok(())
    }
}

struct Records<'a, G> {
    groups: G,
    /// The record whose code 0 was read last, still without groups.
    next: Record<'a>,
    count: usize,
}

impl<'a, G: Groups<'a>> Records<'a, G> {
    /// The records up to the section's end.
    fn section(&mut self, start: &Record) -> Result<Vec<Record<'a>>, FormatError> {
        let mut records = Vec::new();
        loop {
            let record = self.next_record()?;
            match record.kind.as_str() {
                "ENDSEC" => return Ok(records),
                "SECTION" | "EOF" => return Err(start.error("this section has no ENDSEC", EXPORT_AGAIN)),
                _ => records.push(record),
            }
        }
    }

    fn next_record(&mut self) -> Result<Record<'a>, FormatError> {
        let mut record =
            Record { kind: self.next.kind.clone(), position: self.next.position, groups: Vec::new() };
        self.count += 1;
        if self.count > MAX_RECORDS {
            return Err(limits::too_many(MAX_RECORDS, "entities and objects").at(record.position.to_string()));
        }
        if record.kind != "EOF" {
            record.groups = self.read_groups()?;
        }
        Ok(record)
    }

    /// Reads up to and including the next code 0.
    fn read_groups(&mut self) -> Result<Vec<Group<'a>>, FormatError> {
        let mut groups = Vec::new();
        // Between `102 {NAME` and `102 }` an application may use any code for its own ends.
        let mut in_private_data = false;
        loop {
            let group = self.groups.next_group()?;
            let position = self.groups.position();
            match group.code {
                0 => {
                    let kind = group.text().unwrap_or_default().to_uppercase();
                    self.next = Record { kind, position, groups: Vec::new() };
                    return Ok(groups);
                }
                102 => in_private_data = group.text().is_some_and(|text| text.starts_with('{')),
                // Comments and extended data.
                999.. => {}
                _ if in_private_data => {}
                _ if groups.len() == MAX_GROUPS_IN_RECORD => {
                    return Err(limits::too_many(MAX_GROUPS_IN_RECORD, "values in one entity")
                        .at(position.to_string()));
                }
                _ => groups.push(group),
            }
        }
    }
}
