//! Tables for people, and numbers as they are shown.

use unicode_width::UnicodeWidthStr;

use super::terminal::plain;

const GAP: &str = "  ";

/// Cells in columns that are as wide on screen as their widest cell.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(headings: &[&str]) -> Self {
        Self(vec![headings.iter().map(|heading| plain(heading)).collect()])
    }

    /// A short row is blank to its end.
    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        self.0.push(cells.into_iter().map(|cell| plain(cell.as_ref())).collect());
    }

    /// The headings, then each row. Columns of numbers are aligned to the right.
    pub fn lines(&self) -> Vec<String> {
        let count = self.0.iter().map(Vec::len).max().unwrap_or(0);
        let columns: Vec<(usize, bool)> = (0..count).map(|column| self.layout(column)).collect();
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&columns).map(|(cell, &(width, is_numeric))| {
                let padding = " ".repeat(width - cell.width());
                if is_numeric { padding + cell } else { format!("{cell}{padding}") }
            });
            cells.collect::<Vec<_>>().join(GAP).trim_end().to_owned()
        };
        self.0.iter().map(line).collect()
    }

    /// The column's width, and whether most of its cells are numbers.
    fn layout(&self, column: usize) -> (usize, bool) {
        let cells = || self.0.iter().map(|row| row.get(column).map_or("", String::as_str));
        let filled = || cells().skip(1).filter(|cell| !matches!(*cell, "" | "-"));
        let numbers = filled().filter(|cell| cell.parse().is_ok_and(f64::is_finite)).count();
        (
            cells().map(UnicodeWidthStr::width).max().unwrap_or(0),
            numbers == filled().count() || 2 * numbers > filled().count(),
        )
    }
}

/// With exactly this many decimals, and never as -0.
pub fn fixed(value: f64, decimals: u8) -> String {
    format!("{:.*}", usize::from(decimals), round(value, decimals))
}

/// Without floating-point dust.
pub fn tidy(value: f64) -> f64 {
    round(value, 6)
}

/// Adding zero turns -0 into 0.
pub fn round(value: f64, decimals: u8) -> f64 {
    let scale = 10_f64.powi(decimals.into());
    (value * scale).round() / scale + 0.0
}

/// As in `1 bend` and `2 bends`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_by_their_width_on_screen() {
        let mut table = Table::new(&["part", "cost", "note"]);
        table.row(["フック", &fixed(12.345, 1), "wide"]);
        table.row(["e\u{301}\u{1b}[2J", &fixed(-0.01, 1)]);
        table.row(["x", "-", "two\nlines"]);
        let wanted =
            ["part    cost  note", "フック  12.3  wide", "e\u{301} [2J    0.0", "x          -  two lines"];
        assert_eq!(table.lines(), wanted);
    }
}
