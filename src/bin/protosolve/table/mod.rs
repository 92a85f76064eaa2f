//! Reads tables of parameter values as people save them, a chunk at a time.

mod chunk;
mod delimited;
mod encoding;
mod header;
mod number;
mod row;
mod totals;
mod workbook;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

pub(crate) use self::chunk::Chunk;
pub(crate) use self::header::Column;
use self::header::Names;
pub(crate) use self::number::is_number;
use self::number::{Mark, Style, Unreadable};
use self::row::{Row, Sample, Source};
use self::totals::Totals;
use crate::console::quoted;

/// How many bad rows are described; the rest are only counted.
pub(crate) const MAX_FAULTS: usize = 20;

/// The encoding and the delimiter are told from this many bytes.
const HEAD_BYTES: u64 = 1 << 20;

const CHUNK_BYTES: usize = 8 << 20;

/// A table and how to read it.
#[derive(clap::Args)]
pub(crate) struct TableArgs {
    /// CSV or .xlsx file whose header names parameters; - for standard input
    #[arg(value_name = "TABLE", value_hint = clap::ValueHint::FilePath)]
    pub table: PathBuf,

    /// The table's decimal mark, where a number such as 1,234 leaves it in doubt
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,

    /// The workbook's sheet, where several name parameters
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
}

/// A file whose first rows have been read.
struct Opened {
    source: Box<dyn Source>,
    sample: Sample,
    /// The decimal mark that such a file has unless its cells show otherwise.
    usual_mark: Option<Mark>,
    /// About how many rows there are, if the file's size tells.
    rows: Option<u64>,
}

/// An open table, past its header.
pub(crate) struct Reader {
    name: String,
    sampled: std::vec::IntoIter<Row>,
    source: Box<dyn Source>,
    /// The header's cells, empty ones included.
    width: usize,
    columns: Vec<Column>,
    unmatched: Option<String>,
    style: Style,
    faults: usize,
    totals: Totals,
    /// The line of the first row of totals, and how many there were.
    skipped: Option<(u64, usize)>,
    expected_rows: Option<u64>,
}

impl TableArgs {
    /// Opens the table for a model with these parameters.
    pub(crate) fn open(&self, parameters: &[&str]) -> Result<Reader> {
        let name = if self.is_stdin() {
            "standard input".into()
        } else {
            self.table.display().to_string()
        };
        let names = Names::new(parameters);
        let Opened { source, mut sample, usual_mark, rows } =
            self.open_source(&names).context(name.clone())?;
        let (header, columns) = names.take_header(&mut sample).context(name.clone())?;
        let read = columns.iter().filter(|column| column.parameter.is_some());
        let written = read.flat_map(|column| {
            let as_text = sample.rows.iter().filter(|row| row.number(column.position).is_none());
            as_text.map(|row| row.text(column.position))
        });
        let style = self.decimal.map_or_else(|| Style::infer(written, usual_mark), Style::Given);
        Ok(Reader {
            name,
            expected_rows: if sample.complete { Some(sample.rows.len() as u64) } else { rows },
            sampled: sample.rows.into_iter(),
            source,
            width: header.len(),
            unmatched: names.unmatched(&columns),
            columns,
            style,
            faults: 0,
            totals: Totals::default(),
            skipped: None,
        })
    }

    fn is_stdin(&self) -> bool {
        self.table == Path::new("-")
    }

    fn open_source(&self, names: &Names) -> Result<Opened> {
        let mut input: Box<dyn Read + Send> = if self.is_stdin() {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(&self.table)?)
        };
        let mut head = Vec::new();
        input.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        if head.starts_with(b"PK\x03\x04") {
            ensure!(self.table.is_file(), "a workbook must be given as a file, not through a pipe");
            return workbook::open(File::open(&self.table)?, self.sheet.as_deref(), names);
        }
        ensure!(
            !head.starts_with(b"\xd0\xcf\x11\xe0"),
            "this is an .xls workbook or one with a password; save it as plain .xlsx or as CSV"
        );
        ensure!(self.sheet.is_none(), "--sheet is for workbooks, and this is text");
        let size = self.table.metadata().ok().filter(|file| file.is_file()).map(|file| file.len());
        delimited::open(head, input, size, names)
    }
}

impl Reader {
    /// What messages call the table.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// About how many rows there are, for a progress bar.
    pub(crate) fn expected_rows(&self) -> Option<u64> {
        self.expected_rows
    }

    /// A remark on the columns that set no parameter, if there are any.
    pub(crate) fn unmatched(&self) -> Option<&str> {
        self.unmatched.as_deref()
    }

    /// A remark on the rows of totals so far, if there were any.
    pub(crate) fn skipped(&self) -> Option<String> {
        Some(match self.skipped? {
            (line, 1) => format!("line {line}: skipped a row of totals"),
            (line, count) => format!("skipped {count} rows of totals, the first on line {line}"),
        })
    }

    /// The legacy code page that any text so far was taken to be in.
    pub(crate) fn guessed_encoding(&self) -> Option<&str> {
        self.source.guessed_encoding()
    }

    /// Replaces the chunk's rows with the next ones, at most `rows`; with none at the end.
    pub(crate) fn read(&mut self, chunk: &mut Chunk, rows: usize) -> Result<()> {
        self.fill(chunk, rows).with_context(|| self.name.clone())
    }

    fn fill(&mut self, chunk: &mut Chunk, rows: usize) -> Result<()> {
        chunk.clear(&self.columns);
        let mut row = Row::default();
        while chunk.len() < rows && chunk.bytes() < CHUNK_BYTES {
            match self.sampled.next() {
                Some(sampled) => row = sampled,
                None if self.source.next_row(&mut row)? => {}
                None => break,
            }
            let fault = self.append(&row, chunk)?;
            let values = chunk.values.iter().filter_map(|column| column.last().copied());
            if self.totals.is_total(&row, values) {
                self.skipped.get_or_insert((row.line, 0)).1 += 1;
                chunk.drop_unfinished_row();
                continue;
            }
            if let Some(fault) = fault {
                chunk.faults.push((chunk.len(), fault));
                self.faults += 1;
            }
            chunk.lines.push(row.line);
        }
        Ok(())
    }

    /// Adds the row's cells, and describes its first fault while more are wanted.
    fn append(&self, row: &Row, chunk: &mut Chunk) -> Result<Option<String>> {
        let describe = self.faults < MAX_FAULTS;
        // A stray delimiter shifts the cells after it, so none of the row can be trusted.
        let shifted = (self.width..row.len()).any(|position| !row.text(position).is_empty());
        let mut fault = (shifted && describe).then(|| {
            format!(
                "line {}: the row has {} cells, but the header has {}",
                row.line,
                row.len(),
                self.width
            )
        });
        for (index, column) in self.columns.iter().enumerate() {
            let mut text = row.text(column.position);
            if column.parameter.is_some() {
                let mut value = f64::NAN;
                match row.number(column.position).map_or_else(|| self.style.read(text), Ok) {
                    _ if shifted => {}
                    Ok(number) => (value, text) = (number, ""),
                    // With nothing to go by, the doubt is about the whole file.
                    Err(why @ Unreadable::Ambiguous(..))
                        if matches!(self.style, Style::Usual(_)) =>
                    {
                        bail!(cell_fault(row, column, why))
                    }
                    Err(why) if describe && fault.is_none() => {
                        fault = Some(cell_fault(row, column, why))
                    }
                    Err(_) => {}
                }
                chunk.values[index].push(value);
            }
            chunk.push_text(text);
        }
        Ok(fault)
    }
}

fn cell_fault(row: &Row, column: &Column, why: Unreadable) -> String {
    let cell = match why {
        Unreadable::Empty => "the cell".to_owned(),
        _ => quoted(row.text(column.position)),
    };
    format!("{}: {cell} {why}", column.place(row.line))
}
