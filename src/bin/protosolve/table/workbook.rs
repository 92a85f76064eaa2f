//! Rows of an .xlsx workbook.

use std::fs::File;
use std::io::{self, BufReader, Read};

use anyhow::{Context, Result, bail, ensure};
use calamine::{Cell, DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader};

use super::Opened;
use super::header::Names;
use super::number::Mark;
use super::row::{MAX_COLUMNS, MAX_ROW_BYTES, Row, Sample, Source};
use crate::console::{listed, quoted};

/// Sheets are streamed, but the other parts, such as the shared strings, are held in memory.
const MAX_HELD_BYTES: u64 = 128 << 20;
const MAX_SHEET_BYTES: u64 = 4 << 30;

const UNREADABLE: &str = "cannot read it as an .xlsx workbook";

type Book = Xlsx<BufReader<File>>;

/// Opens the sheet of this name, or else the only one whose header names a parameter.
pub(super) fn open(file: File, sheet: Option<&str>, names: &Names) -> Result<Opened> {
    check_sizes(&file).context(UNREADABLE)?;
    let mut book = Book::new(BufReader::new(file)).context(UNREADABLE)?;
    let sheet = match sheet {
        Some(sheet) => sheet.to_owned(),
        None => choose_sheet(&mut book, names)?,
    };
    let sheets = book.sheet_names();
    ensure!(
        sheets.contains(&sheet),
        "no sheet is named {}; it has {}",
        quoted(&sheet),
        listed(&sheets)
    );
    // The reader borrows the workbook, and is in use until the program ends.
    let mut source = Sheet::new(Box::leak(Box::new(book)), &sheet)?;
    let sample = Sample::take(&mut source)?;
    let rows = Some(u64::from(source.cells.dimensions().end.0)).filter(|&last| last > 0);
    Ok(Opened { source: Box::new(source), sample, usual_mark: Some(Mark::Point), rows })
}

/// Refuses a small file that unpacks to fill the memory.
fn check_sizes(file: &File) -> Result<()> {
    let mut archive = zip::ZipArchive::new(BufReader::new(file))?;
    let mut held = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_ascii_lowercase();
        if name.contains("worksheets/") {
            let limit = MAX_SHEET_BYTES >> 30;
            ensure!(part.size() <= MAX_SHEET_BYTES, "a sheet is over the limit of {limit} GiB");
        } else if name.ends_with(".xml") || name.ends_with(".rels") {
            held += io::copy(&mut part.take(MAX_HELD_BYTES + 1), &mut io::sink())?;
            let limit = MAX_HELD_BYTES >> 20;
            ensure!(
                held <= MAX_HELD_BYTES,
                "its text and styles are over the limit of {limit} MiB"
            );
        }
    }
    Ok(())
}

fn choose_sheet(book: &mut Book, names: &Names) -> Result<String> {
    let visible: Vec<String> = (book.sheets_metadata().iter())
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut fitting = Vec::new();
    for name in &visible {
        let sample = Sample::take(&mut Sheet::new(book, name)?)?;
        if names.header_index(&sample.rows).is_some() {
            fitting.push(name);
        }
    }
    if fitting.len() > 1 {
        bail!("the sheets {} all name parameters; choose one with --sheet", listed(&fitting));
    }
    fitting.pop().or(visible.first()).cloned().context("the workbook has no visible sheet")
}

struct Sheet<'a> {
    cells: XlsxCellReader<'a, BufReader<File>>,
    /// The first cell that is in no row yet.
    next: Option<Cell<DataRef<'a>>>,
}

impl<'a> Sheet<'a> {
    fn new(book: &'a mut Book, name: &str) -> Result<Self> {
        let mut cells = book.worksheet_cells_reader(name).context(UNREADABLE)?;
        let next = cells.next_cell().context(UNREADABLE)?;
        Ok(Self { cells, next })
    }
}

impl Source for Sheet<'_> {
    fn next_row(&mut self, row: &mut Row) -> Result<bool> {
        while let Some(first) = &self.next {
            let index = first.get_position().0;
            let line = u64::from(index) + 1;
            row.start(line);
            while let Some(cell) = self.next.take_if(|cell| cell.get_position().0 == index) {
                let column = cell.get_position().1 as usize;
                ensure!(
                    (row.len()..MAX_COLUMNS).contains(&column) && row.bytes() <= MAX_ROW_BYTES,
                    "line {line}: the row is too long, or its cells are out of order"
                );
                push(row, column, cell.get_value());
                self.next = self.cells.next_cell().with_context(|| format!("line {line}"))?;
            }
            if !row.is_blank() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn push(row: &mut Row, column: usize, value: &DataRef<'_>) {
    // A cell may be stored for its formatting alone.
    if *value == DataRef::Empty {
        return;
    }
    while row.len() < column {
        row.push("");
    }
    match value {
        DataRef::Int(number) => row.push_typed(number, Some(*number as f64)),
        DataRef::Float(number) => row.push_typed(number, Some(*number)),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            row.push(text)
        }
        DataRef::SharedString(text) => row.push(text),
        DataRef::Bool(truth) => row.push(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::Error(error) => row.push_typed(error, None),
        // As text, so that a 1.5 which the spreadsheet took for 1 May fails its row.
        DataRef::DateTime(time) => row.push(&date_text(time)),
        DataRef::Empty => {}
    }
}

fn date_text(time: &calamine::ExcelDateTime) -> String {
    /// The serial number of the year 10000.
    const LAST_DAY: f64 = 2_958_466.0;
    let days = time.as_f64();
    if time.is_duration() || !(1.0..LAST_DAY).contains(&days) {
        let sign = if days < 0.0 { "-" } else { "" };
        let seconds = (days.abs() * 86_400.0).round() as u64;
        return format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    match time.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, _) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
    }
}
