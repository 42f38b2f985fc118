//! The clear-text encoding of ISO 10303-21.
//!
//! One pass finds where each entity starts and ends. Its parameters are parsed only when it is asked for,
//! which most of a file never is.

mod entity;
mod string;
mod syntax;

use std::cell::Cell;

use super::{EXPORT_AGAIN, Result};
use crate::FormatError;
use crate::drawing::limits;
use syntax::Cursor;

pub(super) use entity::Entity;
pub(super) use syntax::Value;

const MAX_ENTITIES: usize = 2_000_000;

/// The work that any file may cause, and the work that each of its bytes adds. Parsing a byte costs 1.
/// Real files use a few per byte; without a bound, shared references could multiply the work endlessly.
const FREE_WORK: usize = 50_000_000;
const WORK_PER_BYTE: usize = 40;

/// The entities of an exchange file.
pub(super) struct File<'a> {
    /// In the order of their numbers.
    records: Vec<Record<'a>>,
    work_left: Cell<usize>,
}

/// An entity's number, and its text between `=` and `;`.
struct Record<'a> {
    id: u64,
    text: &'a [u8],
}

impl<'a> File<'a> {
    pub(super) fn index(bytes: &'a [u8]) -> Result<Self> {
        let mut cursor = Cursor::new(bytes);
        if *cursor.word() != *b"ISO-10303-21" {
            return Err(FormatError::new(
                "the file does not start with `ISO-10303-21`, so it is not STEP in clear text",
                "export it as STEP AP203, AP214 or AP242, neither compressed nor as XML",
            ));
        }
        let fault = |problem: &str, at: usize| {
            let line = memchr::memchr_iter(b'\n', &bytes[..at]).count() + 1;
            FormatError::new(problem, EXPORT_AGAIN).on_line(line)
        };
        let cut_off = || fault("the file is cut off before `END-ISO-10303-21;`", bytes.len());
        cursor.rest_of_statement().ok_or_else(cut_off)?;
        let mut records = Vec::new();
        loop {
            let word = cursor.word();
            let (start, is_assigned) = (cursor.position(), cursor.take(b'='));
            let text = cursor.rest_of_statement().ok_or_else(cut_off)?;
            match (syntax::entity_number(&word), is_assigned) {
                (Some(id), true) => records.push(Record { id, text }),
                (None, false) if *word == *b"END-ISO-10303-21" => break,
                (None, false) => {}
                _ => return Err(fault("an entity does not start with a number and `=`", start)),
            }
            if records.len() > MAX_ENTITIES {
                return Err(limits::too_many(MAX_ENTITIES, "entities"));
            }
        }
        records.sort_unstable_by_key(|record| record.id);
        if let Some(pair) = records.windows(2).find(|pair| pair[0].id == pair[1].id) {
            let error = FormatError::new("two entities have this number", EXPORT_AGAIN);
            return Err(error.at(format!("#{}", pair[0].id)));
        }
        Ok(Self { records, work_left: Cell::new(FREE_WORK + WORK_PER_BYTE * bytes.len()) })
    }

    /// The complex entities, and the simple ones whose type is wanted.
    pub(super) fn entities(&self, is_wanted: fn(&[u8]) -> bool) -> impl Iterator<Item = Result<Entity<'_>>> {
        let candidates = self.records.iter().filter(move |record| {
            let keyword = Cursor::new(record.text).word();
            keyword.is_empty() || is_wanted(&keyword)
        });
        candidates.map(|record| Entity::parse(self, record, 0))
    }

    /// Counts work against the file's allowance. Once that is used up, every call fails.
    pub(super) fn spend(&self, work: usize) -> Result<()> {
        self.work_left.set(self.work_left.get().saturating_sub(work));
        if self.work_left.get() == 0 {
            return Err(FormatError::new(
                "the file's entities repeat or overlap each other beyond the limit on work",
                "export the wire alone",
            ));
        }
        Ok(())
    }

    fn record(&self, id: u64) -> Option<&Record<'a>> {
        // Most exporters number without gaps.
        let guess = usize::try_from(id.checked_sub(self.records.first()?.id)?).ok();
        guess.and_then(|index| self.records.get(index)).filter(|record| record.id == id).or_else(|| {
            self.records.binary_search_by_key(&id, |record| record.id).ok().map(|index| &self.records[index])
        })
    }
}
