//! The fixed columns of an IGES file: its global section and its directory of entities.

use super::EXPORT_AGAIN;
use super::parameters::{Delimiters, Parameters};
use crate::FormatError;
use crate::drawing::words::quoted;

const FIELD_WIDTH: usize = 8;
const BODY_WIDTH: usize = 72;

pub(super) struct File<'a> {
    pub global: Parameters,
    pub entities: Vec<Entity>,
    delimiters: Delimiters,
    parameter_lines: Vec<&'a str>,
}

/// A directory entry.
pub(super) struct Entity {
    /// What pointers call it: the odd number of its first directory line.
    pub number: usize,
    pub kind: i64,
    pub form: i64,
    pub level: i64,
    /// A pointer to its transformation matrix, or 0.
    pub matrix: i64,
    pub is_blanked: bool,
    /// Whether it exists only as a piece of another entity.
    pub is_dependent: bool,
    /// The entity use flag.
    pub purpose: i64,
    /// Whether its own visibility holds for its pieces too.
    pub overrides_pieces: bool,
    /// How many lines its parameters take.
    pub line_count: usize,
    first_line: i64,
}

impl Entity {
    pub(super) fn place(&self) -> String {
        format!("entity D{} (type {})", self.number, self.kind)
    }

    pub(super) fn error(&self, problem: impl Into<String>, remedy: impl Into<String>) -> FormatError {
        FormatError::new(problem, remedy).at(self.place())
    }

    fn parse(number: usize, lines: &[&str]) -> Result<Self, FormatError> {
        let damaged = || {
            FormatError::new("the directory entry is damaged", EXPORT_AGAIN).at(format!("entity D{number}"))
        };
        let text =
            |line: usize, field: usize| lines.get(line)?.get(field * FIELD_WIDTH..(field + 1) * FIELD_WIDTH);
        let integer = |line, field| match text(line, field).ok_or_else(damaged)?.trim() {
            "" => Ok(0),
            digits => digits.parse::<i64>().map_err(|_| damaged()),
        };
        // Four numbers of two digits, whose leading zeros may be blank.
        let status: i64 =
            text(0, 8).and_then(|text| text.replace(' ', "0").parse().ok()).ok_or_else(damaged)?;
        if integer(0, 0)? != integer(1, 0)? {
            return Err(damaged());
        }
        Ok(Self {
            number,
            kind: integer(0, 0)?,
            form: integer(1, 4)?,
            level: integer(0, 4)?,
            matrix: integer(0, 6)?,
            is_blanked: status / 1_000_000 == 1,
            is_dependent: matches!(status / 10_000 % 100, 1 | 3),
            purpose: status / 100 % 100,
            overrides_pieces: status % 100 == 0,
            first_line: integer(0, 1)?,
            line_count: integer(1, 3)?.try_into().map_err(|_| damaged())?,
        })
    }
}

impl<'a> File<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, FormatError> {
        let [global, directory, parameter_lines] = sections(text)?;
        let global = global.concat();
        let delimiters = Delimiters::declared_in(&global);
        let entity = |(index, lines)| Entity::parse(2 * index + 1, lines);
        Ok(Self {
            global: Parameters::parse(&global, delimiters, "the global section".into())?,
            entities: directory.chunks(2).enumerate().map(entity).collect::<Result<_, _>>()?,
            delimiters,
            parameter_lines,
        })
    }

    /// The entity that `owner` points to.
    pub(super) fn entity(&self, pointer: i64, owner: &Entity) -> Result<&Entity, FormatError> {
        let index = usize::try_from(pointer).ok().filter(|pointer| pointer % 2 == 1);
        index.and_then(|pointer| self.entities.get(pointer / 2)).ok_or_else(|| {
            owner.error(format!("it points to D{pointer}, which is not in the file"), EXPORT_AGAIN)
        })
    }

    /// The entity's parameters, numbered from 1 as in the standard.
    pub(super) fn parameters(&self, entity: &Entity) -> Result<Parameters, FormatError> {
        let misplaced = || entity.error("its parameters are not where the directory says", EXPORT_AGAIN);
        let lines =
            usize::try_from(entity.first_line - 1).ok().and_then(|first| self.parameter_lines.get(first..));
        let lines = lines.ok_or_else(misplaced)?.iter().take(entity.line_count);
        // The last field of each line points back to the directory.
        let data =
            |line: &&'a str| &line[..line.char_indices().nth_back(FIELD_WIDTH - 1).map_or(0, |(at, _)| at)];
        let parameters =
            Parameters::parse(&lines.map(data).collect::<String>(), self.delimiters, entity.place())?;
        if parameters.integer(0)? == entity.kind { Ok(parameters) } else { Err(misplaced()) }
    }
}

/// The lines of the global, directory and parameter sections, without their letters and numbers.
fn sections(text: &str) -> Result<[Vec<&str>; 3], FormatError> {
    let mut sections = [const { Vec::new() }; 3];
    for (number, line) in (1..).zip(records(text)).filter(|(_, line)| !line.trim().is_empty()) {
        let error = |problem: String, remedy| Err(FormatError::new(problem, remedy).on_line(number));
        // Names outside ASCII shift the columns, so the section's letter is found from the right.
        let labelled = line.trim_end_matches(|c: char| c.is_ascii_digit() || c.is_ascii_whitespace());
        let (body, letter) = labelled.split_at(labelled.char_indices().next_back().map_or(0, |(at, _)| at));
        let sequence = line[labelled.len()..].trim().parse::<usize>();
        let is_full = body.len() >= BODY_WIDTH;
        let section = match letter {
            "S" if sequence.is_ok() => continue,
            "T" if is_full && !sections[0].is_empty() => return Ok(sections),
            "G" if is_full => &mut sections[0],
            "D" if is_full => &mut sections[1],
            "P" if is_full => &mut sections[2],
            "B" | "C" if is_full && number == 1 => {
                return error(
                    "the file is binary or compressed IGES".into(),
                    "export it as plain ASCII IGES",
                );
            }
            _ => {
                let problem =
                    "is not an IGES line of 80 columns, so the file is damaged, cut off or not IGES";
                return error(format!("{} {problem}", quoted(line.trim())), EXPORT_AGAIN);
            }
        };
        section.push(body);
        if sequence != Ok(section.len()) {
            return error(format!("line {letter}{} is missing or out of order", section.len()), EXPORT_AGAIN);
        }
    }
    Err(FormatError::new("the file is cut off before its terminate section", EXPORT_AGAIN))
}

/// Files from mainframes have records of 80 columns and no line ends.
fn records(text: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    const WIDTH: usize = BODY_WIDTH + FIELD_WIDTH;
    if text.trim_end().contains('\n') || !text.is_ascii() {
        return Box::new(text.lines());
    }
    Box::new((0..text.len()).step_by(WIDTH).map(|start| &text[start..text.len().min(start + WIDTH)]))
}
