//! A run of rows that are read, solved and written together.

use super::header::Column;

/// Values by column, as the solver takes them, and the text that is carried to the output.
#[derive(Debug, Default)]
pub(crate) struct Chunk {
    /// Where each row starts in the file.
    pub lines: Vec<u64>,
    /// For each column, a value for each row: NaN where unreadable. Empty for a carried column.
    pub values: Vec<Vec<f64>>,
    /// What is wrong with the first few rows that cannot be read, by their index.
    pub faults: Vec<(usize, String)>,
    text: String,
    /// The end in `text` of every cell, row by row. A cell that has a value has no text.
    ends: Vec<usize>,
}

impl Chunk {
    pub(super) fn clear(&mut self, columns: &[Column]) {
        self.lines.clear();
        self.values.resize_with(columns.len(), Vec::new);
        self.values.iter_mut().for_each(Vec::clear);
        self.faults.clear();
        self.text.clear();
        self.ends.clear();
    }

    pub(super) fn push_text(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    /// Takes back the cells that have no line yet.
    pub(super) fn drop_unfinished_row(&mut self) {
        let rows = self.len();
        self.values.iter_mut().for_each(|column| column.truncate(rows));
        self.ends.truncate(rows * self.values.len());
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// About how much memory the rows take.
    pub(super) fn bytes(&self) -> usize {
        self.text.len() + 16 * self.ends.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.lines.len()
    }

    /// The cell's value, or its text if it has none.
    pub(crate) fn cell(&self, row: usize, column: usize) -> Result<f64, &str> {
        let index = row * self.values.len() + column;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let value = self.values[column].get(row).copied().filter(|value| !value.is_nan());
        value.ok_or(&self.text[start..self.ends[index]])
    }
}
