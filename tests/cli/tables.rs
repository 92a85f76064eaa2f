//! Tables as people save them.

use encoding_rs::{Encoding, MACINTOSH, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::{Folder, Printed, TRIANGLE, assert_has, column, texts};

const BATCH: &str = "batch triangle.toml t.csv";
const CLEAN: &str = "base,left\n5,3.5\n4.25,3\n";

fn table(content: impl AsRef<[u8]>) -> Folder {
    Folder::new().with("t.csv", content)
}

fn batch(content: impl AsRef<[u8]>) -> Printed {
    table(content).run(BATCH, 0)
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let encoded: [Vec<u8>; 4] = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        marked.into(),
    ];
    let typed = [
        "base,left\r\n5,3.5\r\n4.25,3",
        "base,left\r5,3.5\r4.25,3\r\u{1a}",
        "base\tleft\n5\t3,5\n4,25\t3\n",
        "sep=;\nbase;left\n5;3,5\n4,25;3\n",
        "base|left\n5|3.5\n4.25|3\n",
        "\"base\",\"left\"\n\"5\",\"3,5\"\n\"4,25\",\"3\"\n",
        "\n\nbase,left,,\n,,,\n5,3.5,,\n  \n4.25,3\n\n",
        "Sizes; by base, left and right\nbase,7\n\nbase,left\n5,3.5\n4.25,3\n",
        " Base , \"LEFT\"\n 5 ,\u{a0}3.5\n4.25, 3\n",
        "# base,left\n5.0e+00,3.5e+00\n4.25e+00,3.0e+00\n",
    ];
    let clean = batch(CLEAN).out;
    assert_eq!(column(&clean, "base"), [5.0, 4.25]);
    for variant in encoded.into_iter().chain(typed.map(Vec::from)) {
        let printed = batch(&variant);
        assert_eq!(printed.out, clean, "{}", variant.escape_ascii());
        assert_eq!(printed.err, "2 rows: 2 solved\n");
    }
}

#[test]
fn a_code_page_is_told_by_the_names_that_it_spells() {
    let cases: [(&'static Encoding, &str); 4] =
        [(WINDOWS_1252, "länge"), (MACINTOSH, "länge"), (WINDOWS_1251, "ось"), (SHIFT_JIS, "幅")];
    for (encoding, name) in cases {
        let model = TRIANGLE
            .replace("base =", &format!("{name:?} ="))
            .replace("\"base\"", &format!("{name:?}"));
        let folder = table(encoding.encode(&format!("{name},note\n6,{name}\n")).0)
            .with("triangle.toml", model);
        let out = folder.run(BATCH, 0).out;
        assert_eq!((column(&out, name), texts(&out, "note")), (vec![6.0], vec![name]));
    }
}

#[test]
fn a_code_page_that_shows_late_in_a_file_is_read() {
    let filler = format!("5,{}\n", "x".repeat(1000)).repeat(1100);
    let out =
        batch([b"base,note\n", filler.as_bytes(), b"5,Gr\xf6\xdfe f\xfcr T\xfcren\n"].concat()).out;
    assert_eq!(texts(&out, "note").last(), Some(&"Größe für Türen"));
}

#[test]
fn a_stray_byte_spoils_no_other_cell() {
    let printed = batch(["base,note\n5,Größe\n5,".as_bytes(), b"caf\xe9 noir\n"].concat());
    assert_eq!(texts(&printed.out, "note"), ["Größe", "café noir"]);
    assert_has(&printed.err, &["t.csv: not Unicode"]);
}

#[test]
fn rows_of_totals_are_skipped_with_a_warning() {
    let printed =
        batch("part,base,left\na,5,3\nb,4,3.5\nSubtotal,9,6.5\nc,6,3\nc Total,6,\nTotal:,15,9.5\n");
    assert_eq!(printed.out, batch("part,base,left\na,5,3\nb,4,3.5\nc,6,3\n").out);
    assert_has(&printed.err, &["t.csv: skipped 3 rows of totals, the first on line 4"]);
    assert_eq!(batch(format!("{CLEAN}Total,6.5\n")).out, batch(CLEAN).out);
}

#[test]
fn a_label_or_a_sum_alone_is_an_instance() {
    let printed = batch("part,base\na,2\nb,3\nc,5\nTotal,4\n");
    assert_eq!(column(&printed.out, "base"), [2.0, 3.0, 5.0, 4.0]);
}

#[test]
fn one_column_keeps_its_decimal_commas() {
    assert_eq!(column(&batch("Triangles, small\nbase\n4,5\n6\n").out, "base"), [4.5, 6.0]);
}

#[test]
fn an_ambiguous_number_is_refused_until_the_mark_is_given() {
    let folder = table("base;left\n5;3\n1,234;3\n");
    folder.refuses(BATCH, &["t.csv: line 3, column 1", "\"1,234\" is ambiguous", "--decimal"]);
    for (mark, value) in [("comma", 1.234), ("point", 1234.0)] {
        let out = folder.run(&format!("{BATCH} --decimal {mark}"), 0).out;
        assert_eq!(column(&out, "base"), [5.0, value]);
    }
}

#[test]
fn a_bad_cell_fails_only_its_row() {
    for end in ["\n", "\r\n", "\r"] {
        let text =
            "note,base,left\n\n\"two\nlines\",5,3\nb,five,3\nc,5,\nd,5,inf\ne,4,5,3\nf,5\ng,6,3\n";
        let printed = batch(text.replace('\n', end));
        assert_has(
            &printed.err,
            &[
                "t.csv: line 5, column 2 (\"base\"): \"five\" is not a number",
                "line 6, column 3 (\"left\"): the cell is empty",
                "line 7, column 3 (\"left\"): \"inf\" is not a finite number",
                "line 8: the row has 4 cells, but the header has 3",
                "line 9, column 3",
                "7 rows: 2 solved, 5 invalid",
            ],
        );
        assert_has(&printed.out, &["\nb,five,3,invalid,,", "\ng,6,3,solved,"]);
    }
}

#[test]
fn many_bad_rows_are_counted_but_not_all_listed() {
    let err = batch(format!("base\n{}", "?\n".repeat(500))).err;
    assert_eq!(err.lines().count(), 21);
    assert_has(&err, &["500 rows: 0 solved, 500 invalid"]);
}

#[test]
fn other_columns_are_named_and_carried_through() {
    let printed = batch("part,base,Base,letf,status\n\"x, \"\"y\"\"\",5,007,2,old\n");
    assert_has(
        &printed.err,
        &["\"part\", \"Base\", \"letf\"", "did you mean \"left\" for \"letf\"?"],
    );
    assert_has(
        &printed.out,
        &["part,base,Base,letf,input_status,status,", "\"x, \"\"y\"\"\",5,007,2,old,solved,"],
    );
}

#[test]
fn text_cannot_become_a_formula() {
    let out = batch("base,=1+1\n5,=A1\n5,@SUM(A1)\n5,-2+3\n5, +A1\n5,-2.5\n=B2,\n").out;
    assert_eq!(texts(&out, "'=1+1"), ["'=A1", "'@SUM(A1)", "'-2+3", "'+A1", "-2.5", ""]);
    assert_eq!(texts(&out, "base")[5], "'=B2");
}

#[test]
fn an_unusable_table_is_refused_with_its_cause() {
    let cases: [(&[u8], &str); 8] = [
        (b"", "the table is empty"),
        (b"bsae (mm),x\n1,2\n", "did you mean \"base\""),
        (b"5,3\n4,3\n", "no column names a parameter"),
        (b"base,left,base\n5,3,5\n", "line 1, column 3: \"base\" is already set by column 1"),
        (b"base,note\n5,\"open\n6,x\n", "line 2: a quotation mark"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
        (b"PK\x03\x04 cut short", "as an .xlsx workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", ".xls workbook"),
    ];
    for (content, cause) in cases {
        table(content).refuses(&format!("{BATCH} -o out.csv"), &["t.csv: ", cause]);
    }
    Folder::new().refuses(BATCH, &["t.csv: "]);
}

#[test]
fn a_row_past_a_limit_is_refused() {
    table(format!("base\n5{}\n", "\t".repeat(1 << 20)))
        .refuses(BATCH, &["line 2", "limit", "columns"]);
    table(format!("base\n\"{}", "5".repeat(65 << 20)))
        .refuses(BATCH, &["line 2", "limit of 64 MiB"]);
}
