//! Rows of text with a delimiter between the cells.

use std::io::{BufRead, BufReader, Cursor, Read};

use anyhow::{Result, bail, ensure};
use csv_core::ReadRecordResult;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Opened;
use super::encoding;
use super::header::{Names, SEARCHED_ROWS};
use super::number::Mark;
use super::row::{MAX_COLUMNS, MAX_ROW_BYTES, Row, Sample, Source};

/// Opens the text that starts with `head` and goes on in `rest`, `size` bytes in all.
pub(super) fn open(
    head: Vec<u8>,
    rest: impl Read + Send + 'static,
    size: Option<u64>,
    names: &Names,
) -> Result<Opened> {
    let encoding = encoding::detect(&head, names.all())?;
    let start = encoding.decode(&head).0;
    let delimiter = find_delimiter(&start, names);
    let mut lines = LineCounter::default();
    lines.count(start.as_bytes());
    let rows =
        size.and_then(|size| size.saturating_mul(lines.ended).checked_div(head.len() as u64));
    let text = DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding).filter(|&encoding| encoding != UTF_8))
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(head).chain(rest));
    let mut source = Delimited::new(BufReader::with_capacity(1 << 16, text), delimiter);
    source.code_page =
        Some(encoding).filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding));
    let sample = Sample::take(&mut source)?;
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    let has_semicolons = delimiter == b';' && sample.rows.iter().any(|row| row.len() > 1);
    let usual_mark = (!has_semicolons).then_some(Mark::Point);
    Ok(Opened { source: Box::new(source), sample, usual_mark, rows })
}

/// The delimiter that gives the best header. A single column is split by none, so that its
/// decimal commas stay whole.
fn find_delimiter(head: &str, names: &Names) -> u8 {
    let score = |&delimiter: &u8| {
        let mut source = Delimited::new(head.as_bytes(), delimiter);
        let mut row = Row::default();
        let scores = std::iter::from_fn(|| {
            // The head is cut anywhere, even inside quotes; real faults are met again later.
            matches!(source.next_row(&mut row), Ok(true)).then(|| names.score(&row))
        });
        scores.take(SEARCHED_ROWS).max()
    };
    [b',', b'|', b';', b'\t'].into_iter().max_by_key(score).unwrap_or(b',')
}

/// Drives `csv_core` directly: the `csv` reader has no bound on a row's length, takes an
/// unclosed quote for a long cell, and miscounts lines after a blank one or a carriage return.
struct Delimited<R> {
    input: R,
    parser: csv_core::Reader,
    lines: LineCounter,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// The whole file's, or that of the stray cells in a file of UTF-8.
    code_page: Option<&'static Encoding>,
}

impl<R: BufRead> Delimited<R> {
    fn new(input: R, delimiter: u8) -> Self {
        Self {
            input,
            parser: csv_core::ReaderBuilder::new().delimiter(delimiter).build(),
            lines: LineCounter::default(),
            bytes: vec![0; 1024],
            ends: vec![0; 64],
            code_page: None,
        }
    }

    /// Returns false at the end of the input.
    fn skip_line_ends(&mut self) -> Result<bool> {
        loop {
            let buffer = self.input.fill_buf()?;
            let count = buffer.iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
            if count == 0 {
                return Ok(!buffer.is_empty());
            }
            self.lines.count(&buffer[..count]);
            self.input.consume(count);
        }
    }

    /// Reads one record into `bytes` and `ends`, and returns how much of each it fills.
    fn read_record(&mut self, line: u64) -> Result<(usize, usize)> {
        let (mut length, mut cells) = (0, 0);
        loop {
            let buffer = self.input.fill_buf()?;
            // A last line end closes any record, unless it falls inside quotes.
            let at_end = buffer.is_empty();
            let input = if at_end { b"\n" } else { buffer };
            let (result, read, written, ended) =
                self.parser.read_record(input, &mut self.bytes[length..], &mut self.ends[cells..]);
            if !at_end {
                self.lines.count(&buffer[..read]);
                self.input.consume(read);
            }
            length += written;
            cells += ended;
            match result {
                ReadRecordResult::Record | ReadRecordResult::End => return Ok((length, cells)),
                ReadRecordResult::InputEmpty if at_end => {
                    bail!("line {line}: a quotation mark opens a cell and is never closed")
                }
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull => {
                    ensure!(
                        length < MAX_ROW_BYTES,
                        "line {line}: the row is longer than the limit of {} MiB; \
                         is a quotation mark left open?",
                        MAX_ROW_BYTES >> 20
                    );
                    self.bytes.resize(2 * self.bytes.len(), 0);
                }
                ReadRecordResult::OutputEndsFull => {
                    ensure!(
                        cells < MAX_COLUMNS,
                        "line {line}: the row has more than the limit of {MAX_COLUMNS} columns"
                    );
                    self.ends.resize(2 * self.ends.len(), 0);
                }
            }
        }
    }
}

impl<R: BufRead + Send> Source for Delimited<R> {
    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        while self.skip_line_ends()? {
            row.start(self.lines.ended + 1);
            let (length, cells) = self.read_record(row.line)?;
            let record = &self.bytes[..length];
            let text = std::str::from_utf8(record).ok();
            let mut start = 0;
            for &end in &self.ends[..cells] {
                let cell = text.and_then(|text| text.get(start..end));
                if let Some(cell) = cell.or_else(|| std::str::from_utf8(&record[start..end]).ok()) {
                    row.push(cell);
                } else {
                    let page = self
                        .code_page
                        .get_or_insert_with(|| encoding::guess_code_page(&record[start..end]));
                    row.push(&page.decode_without_bom_handling(&record[start..end]).0);
                }
                start = end;
            }
            if !row.is_blank() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn guessed_encoding(&self) -> Option<&'static str> {
        self.code_page.map(Encoding::name)
    }
}

/// Counts line ends as an editor does: LF, CR LF, or CR alone.
#[derive(Default)]
struct LineCounter {
    ended: u64,
    previous: u8,
}

impl LineCounter {
    fn count(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.ended += u64::from(byte == b'\r' || (byte == b'\n' && self.previous != b'\r'));
            self.previous = byte;
        }
    }
}
