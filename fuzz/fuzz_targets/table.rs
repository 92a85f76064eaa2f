#![no_main]
// The command line's own modules, of which only the table reader is called.
#![allow(dead_code, unused_imports)]

#[path = "../../src/bin/protosolve/console.rs"]
mod console;
#[path = "../../src/bin/protosolve/table/mod.rs"]
mod table;

#[path = "../../src/bin/protosolve/output"]
mod output {
    pub(crate) mod json;
}

use std::io::{Cursor, Write};
use std::path::Path;

use clap::Parser;
use zip::write::SimpleFileOptions;

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    table: table::TableArgs,
}

type Row = (u64, Vec<Result<f64, String>>);

fn read(path: &Path, rows_at_once: usize) -> anyhow::Result<Vec<Row>> {
    let command = Command::parse_from([Path::new("batch"), path]);
    let mut reader = command.table.open(&["side", "apex", "höhe"])?;
    let (mut chunk, mut rows) = (table::Chunk::default(), Vec::new());
    loop {
        reader.read(&mut chunk, rows_at_once)?;
        if chunk.len() == 0 {
            return Ok(rows);
        }
        for (row, &line) in chunk.lines.iter().enumerate() {
            let cell = |column| chunk.cell(row, column).map_err(str::to_owned);
            rows.push((line, (0..reader.columns().len()).map(cell).collect()));
        }
    }
}

/// Checksums would turn away nearly every mutation of a whole workbook, so a sheet is wrapped in one.
fn workbook(rows: &[u8]) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kind =
            format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(
            r#"<Relationships><Relationship Id="r1" Type="{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let sheets = r#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>"#;
    let parts: [(&str, Vec<u8>); 5] = [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml").into()),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml").into()),
        ("xl/workbook.xml", sheets.into()),
        ("xl/sharedStrings.xml", "<sst><si><t>side</t></si><si><t>1,5</t></si></sst>".into()),
        ("xl/worksheets/sheet1.xml", [b"<worksheet>", rows, b"</worksheet>"].concat()),
    ];
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in parts {
        zip.start_file(name, stored).unwrap();
        zip.write_all(&content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let content = if bytes.starts_with(b"<") { &workbook(bytes) } else { bytes };
    file.write_all(content).unwrap();
    let [whole, in_pieces] =
        [1000, 2].map(|rows| read(file.path(), rows).map_err(|error| format!("{error:#}")));
    assert_eq!(whole, in_pieces);
    match whole {
        Ok(rows) => {
            assert!(rows.iter().flat_map(|row| &row.1).flatten().all(|value| value.is_finite()));
        }
        Err(message) => assert!(message.len() < 8192, "{message}"),
    }
});
