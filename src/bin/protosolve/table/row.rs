//! One row of a table, whatever kind of file it came from.

use std::fmt::{Display, Write};

use anyhow::Result;

/// The most columns that a table may have.
pub(super) const MAX_COLUMNS: usize = 1 << 20;

/// The most bytes in one row.
pub(super) const MAX_ROW_BYTES: usize = 64 << 20;

/// The rows of one file, in order.
pub(super) trait Source: Send {
    /// Fills `row` with the next one that is not blank, or returns false at the end.
    fn next_row(&mut self, row: &mut Row) -> Result<bool>;

    /// The legacy code page that any text so far was taken to be in.
    fn guessed_encoding(&self) -> Option<&'static str> {
        None
    }
}

/// A reusable buffer of cells.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// Where it starts in the file, from 1.
    pub line: u64,
    text: String,
    /// Each cell's end in `text`, and its value if the file stores it as a number.
    cells: Vec<(usize, Option<f64>)>,
}

impl Row {
    pub(super) fn start(&mut self, line: u64) {
        self.line = line;
        self.text.clear();
        self.cells.clear();
    }

    pub(super) fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.cells.push((self.text.len(), None));
    }

    pub(super) fn push_typed(&mut self, shown: impl Display, number: Option<f64>) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{shown}");
        self.cells.push((self.text.len(), number));
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    /// About how much memory the row takes.
    pub(super) fn bytes(&self) -> usize {
        self.text.len() + size_of_val(self.cells.as_slice())
    }

    /// The cell's text without the spaces around it; empty past the end of the row.
    pub(super) fn text(&self, column: usize) -> &str {
        let Some(&(end, _)) = self.cells.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(0, |before| self.cells[before].0);
        self.text[start..end].trim_matches(is_padding)
    }

    pub(super) fn number(&self, column: usize) -> Option<f64> {
        self.cells.get(column)?.1
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.text(column))
    }

    pub(super) fn is_blank(&self) -> bool {
        self.text.chars().all(is_padding)
    }
}

/// Spaces, and the invisible marks that pasting and old editors leave behind.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{1a}')
}

/// The first rows of a table, from which its header and its style of numbers are told.
#[derive(Default)]
pub(super) struct Sample {
    pub rows: Vec<Row>,
    /// Whether these are all the rows.
    pub complete: bool,
}

impl Sample {
    const BYTES: usize = 1 << 20;

    pub(super) fn take(source: &mut dyn Source) -> Result<Self> {
        let mut sample = Self::default();
        let mut bytes = 0;
        // A very wide table still gives its header and some values.
        while bytes < Self::BYTES || sample.rows.len() < 4 {
            let mut row = Row::default();
            if !source.next_row(&mut row)? {
                sample.complete = true;
                break;
            }
            bytes += row.bytes();
            sample.rows.push(row);
        }
        Ok(sample)
    }
}
