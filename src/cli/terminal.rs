//! Everything that a command writes goes through here: data as it is, and lines for people in colour.

use std::io::{self, Write};

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

use super::Failure;

const GOOD: Style = AnsiColor::Green.on_default().bold();
const BAD: Style = AnsiColor::Red.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
const HINT: Style = AnsiColor::Cyan.on_default().bold();

const LABELS: [(&str, Style); 12] = [
    ("ok", GOOD),
    ("error", BAD),
    ("fault", BAD),
    ("no sequence", BAD),
    ("not written", BAD),
    ("warning", DOUBTFUL),
    ("out of time", DOUBTFUL),
    ("not planned", DOUBTFUL),
    ("outlier", DOUBTFUL),
    ("try", HINT),
    ("note", HINT),
    ("next", HINT),
];

/// Writes data to standard output byte for byte: XML, JSON or a controller's program.
pub fn print(text: &str) -> Result<(), Failure> {
    write_out(io::stdout().lock(), text)
}

/// Writes lines for people to standard output.
pub fn show(lines: &[String]) -> Result<(), Failure> {
    write_out(anstream::stdout().lock(), &painted(lines))
}

/// Writes lines for people to standard error in one piece. Its own failure there is nowhere to report.
pub fn report(lines: &[String]) {
    let _ = anstream::stderr().lock().write_all(painted(lines).as_bytes());
}

/// Users' text must not be able to add lines, steer the terminal or reverse what follows it.
pub fn plain(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'),
        " ",
    )
}

pub fn reports_in_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}

/// A reader that has had enough is no failure.
fn write_out(mut out: impl Write, text: &str) -> Result<(), Failure> {
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// The streams take the colour out again where it is not wanted.
fn painted(lines: &[String]) -> String {
    lines.iter().map(|line| paint(&plain(line)) + "\n").collect()
}

/// Colours the first label that stands alone: between the line's ends, colons or the gaps of a table.
fn paint(line: &str) -> String {
    let stands_alone = |&(at, label): &(usize, &str)| {
        let (before, after) = (&line[..at], &line[at + label.len()..]);
        (before.is_empty() || before.ends_with(": ") || before.ends_with("  "))
            && (after.is_empty() || after.starts_with(':') || after.starts_with("  "))
    };
    let found = LABELS
        .iter()
        .filter_map(|(label, style)| Some((line.match_indices(label).find(stands_alone)?, style)));
    match found.min_by_key(|((at, _), _)| *at) {
        Some(((at, label), style)) => {
            format!("{}{style}{label}{style:#}{}", &line[..at], &line[at + label.len()..])
        }
        None => line.to_owned(),
    }
}
