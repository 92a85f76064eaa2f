//! Finds a table's header, and pairs its columns with the model's parameters.

use std::cmp::Reverse;

use anyhow::{Result, anyhow, bail};
use rustc_hash::FxHashMap;

use super::number::is_number;
use super::row::{Row, Sample};
use crate::console::{closest, listed, quoted};

/// The header is among this many rows from the top, blank ones aside.
pub(super) const SEARCHED_ROWS: usize = 100;

/// A column of the table.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// The parameter's name if it sets one, or else the header's text.
    pub name: String,
    /// The parameter that it sets, as an index into the names given.
    pub parameter: Option<usize>,
    /// Its place in the file, from 0.
    pub(super) position: usize,
}

impl Column {
    /// Names this column's cell on a line, for a message.
    pub(crate) fn place(&self, line: u64) -> String {
        format!("line {line}, column {} ({})", self.position + 1, quoted(&self.name))
    }
}

/// The parameters' names, as a header may spell them.
pub(super) struct Names<'a> {
    all: &'a [&'a str],
    folded: FxHashMap<String, Vec<usize>>,
}

impl<'a> Names<'a> {
    pub(super) fn new(all: &'a [&'a str]) -> Self {
        let mut folded = FxHashMap::<_, Vec<_>>::default();
        for (index, name) in all.iter().enumerate() {
            folded.entry(fold(name)).or_default().push(index);
        }
        Self { all, folded }
    }

    pub(super) fn all(&self) -> &'a [&'a str] {
        self.all
    }

    /// The parameters that this text may name.
    fn matching(&self, text: &str) -> &[usize] {
        let Some(alike) = self.folded.get(&fold(text)) else { return &[] };
        alike
            .iter()
            .find(|&&index| self.all[index] == bare(text))
            .map_or(alike, std::slice::from_ref)
    }

    /// How like a header the row is: by its parameters, its lack of numbers, and its width.
    pub(super) fn score(&self, row: &Row) -> (usize, bool, usize) {
        let named = row.texts().filter(|text| !self.matching(text).is_empty()).count();
        let words = !row.texts().any(is_number);
        (named, words, if words { row.texts().filter(|text| !text.is_empty()).count() } else { 0 })
    }

    fn likeliest(&self, rows: &[Row]) -> Option<usize> {
        let searched = 0..rows.len().min(SEARCHED_ROWS);
        searched.min_by_key(|&index| Reverse(self.score(&rows[index])))
    }

    /// Which row is the header, if any names a parameter.
    pub(super) fn header_index(&self, rows: &[Row]) -> Option<usize> {
        self.likeliest(rows).filter(|&index| self.score(&rows[index]).0 > 0)
    }

    /// Takes the header and all above it out of the sample, and returns it with its columns.
    pub(super) fn take_header(&self, sample: &mut Sample) -> Result<(Row, Vec<Column>)> {
        let index = self.header_index(&sample.rows).ok_or_else(|| self.refusal(&sample.rows))?;
        sample.rows.drain(..index);
        let header = sample.rows.remove(0);
        let exact =
            |column: usize, parameter: usize| bare(header.text(column)) == self.all[parameter];
        let mut set_by: Vec<Option<usize>> = vec![None; self.all.len()];
        let mut columns: Vec<Column> = Vec::new();
        for (position, text) in header.texts().enumerate() {
            columns.push(Column { name: text.to_owned(), parameter: None, position });
            let place = || format!("line {}, column {}", header.line, position + 1);
            match *self.matching(text) {
                [] => {}
                [parameter] => match set_by[parameter] {
                    // An area `A` may stand beside a side `a`.
                    Some(other) if exact(other, parameter) != exact(position, parameter) => {
                        set_by[parameter] =
                            Some(if exact(other, parameter) { other } else { position });
                    }
                    Some(other) => bail!(
                        "{}: {} is already set by column {}",
                        place(),
                        quoted(self.all[parameter]),
                        other + 1
                    ),
                    None => set_by[parameter] = Some(position),
                },
                ref several => bail!(
                    "{}: {} could be any of the parameters {}; spell it exactly",
                    place(),
                    quoted(text),
                    listed(several.iter().map(|&index| self.all[index]))
                ),
            }
        }
        for (parameter, position) in set_by.into_iter().enumerate() {
            if let Some(position) = position {
                let name = self.all[parameter].to_owned();
                columns[position] = Column { name, parameter: Some(parameter), position };
            }
        }
        // Spreadsheets save empty columns that were once formatted.
        let is_used =
            |at| !sample.complete || sample.rows.iter().any(|row| !row.text(at).is_empty());
        columns.retain(|column| !column.name.is_empty() || is_used(column.position));
        Ok((header, columns))
    }

    /// A remark on the columns that set nothing, if there are any.
    pub(super) fn unmatched(&self, columns: &[Column]) -> Option<String> {
        let mut unset: Vec<Option<&str>> = self.all.iter().copied().map(Some).collect();
        columns.iter().filter_map(|column| column.parameter).for_each(|index| unset[index] = None);
        let unset: Vec<&str> = unset.into_iter().flatten().collect();
        let extra =
            columns.iter().filter(|column| column.parameter.is_none() && !column.name.is_empty());
        let extra: Vec<&str> = extra.map(|column| column.name.as_str()).collect();
        let hints = hints(&extra, &unset);
        match extra[..] {
            [] => None,
            [one] => Some(format!("the column {} names no parameter{hints}", quoted(one))),
            _ => Some(format!("the columns {} name no parameter{hints}", listed(&extra))),
        }
    }

    fn refusal(&self, rows: &[Row]) -> anyhow::Error {
        let Some(header) = self.likeliest(rows).map(|index| &rows[index]) else {
            return anyhow!("the table is empty");
        };
        if self.all.is_empty() {
            return anyhow!("the model has no parameters for a table to set");
        }
        let texts: Vec<&str> = header.texts().filter(|text| !text.is_empty()).collect();
        anyhow!(
            "line {}: no column names a parameter: the header has {}, and the model has {}{}",
            header.line,
            listed(&texts),
            listed(self.all),
            hints(&texts, self.all)
        )
    }
}

/// Suggests a parameter for the first few columns that resemble one.
fn hints(columns: &[&str], parameters: &[&str]) -> String {
    let hint = |column: &&str| {
        let without_unit = column.split(['(', '[', '/']).next().unwrap_or(column).trim();
        let parameter = closest(without_unit, parameters.iter().copied())?;
        Some(format!("; did you mean {} for {}?", quoted(parameter), quoted(column)))
    };
    columns.iter().take(64).filter_map(hint).take(3).collect::<String>().replace("?;", ";")
}

/// Without NumPy's comment sign, or the quotes that a space after the delimiter leaves in a cell.
fn bare(text: &str) -> &str {
    text.strip_prefix("# ").unwrap_or(text).trim_matches('"')
}

/// The same for any letter case, and for spaces or hyphens in place of underscores.
fn fold(text: &str) -> String {
    let words = bare(text).split(|c: char| c.is_whitespace() || c == '-' || c == '_');
    let folded = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_").to_lowercase();
    if folded.is_empty() { text.to_owned() } else { folded }
}
