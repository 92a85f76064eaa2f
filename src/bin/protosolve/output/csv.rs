//! Formats CSV in memory, so that threads can each do a part.

use crate::table::is_number;

/// Lines of CSV under construction.
#[derive(Default)]
pub(crate) struct Lines(Vec<u8>);

impl Lines {
    /// Adds the shortest text that reads back as the same number; NaN is an empty cell.
    pub(crate) fn number(&mut self, value: f64) {
        if !value.is_nan() {
            let mut buffer = zmij::Buffer::new();
            let text = buffer.format(value);
            self.0.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
        }
        self.0.push(b',');
    }

    /// Adds text so that no spreadsheet takes it for a formula.
    pub(crate) fn text(&mut self, text: &str) {
        // Quoting semicolons and tabs keeps the cell whole where those are the delimiter.
        let quote = text.contains([',', '"', '\n', '\r', ';', '\t']);
        self.0.extend(quote.then_some(b'"'));
        if is_formula(text) {
            self.0.push(b'\'');
        }
        for byte in text.bytes() {
            self.0.extend((byte == b'"').then_some(b'"'));
            self.0.push(byte);
        }
        self.0.extend(quote.then_some(b'"'));
        self.0.push(b',');
    }

    pub(crate) fn end_line(&mut self) {
        self.0.pop_if(|last| *last == b',');
        self.0.push(b'\n');
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }
}

fn is_formula(text: &str) -> bool {
    let signs = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    text.starts_with(['\t', '\r', '\n'])
        || (text.trim_start().starts_with(signs) && !is_number(text))
}
