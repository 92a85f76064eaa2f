//! `batch`

use crate::{Folder, apex, assert_has, assert_near, column, texts};

#[test]
fn each_row_has_its_own_status() {
    let folder = Folder::new().with("t.csv", "base,right\n5,4\n9,4\n-1,4\n5,6000\n4,4\n");
    let printed = folder.run("batch triangle.toml t.csv -o out.csv --set left=2", 0);
    assert_eq!(printed.out, "");
    assert_has(
        &printed.err,
        &[
            "t.csv: line 3: no_intended_solution: ",
            "t.csv: line 4: invalid: ",
            "t.csv: line 5: invalid: ",
            "5 rows: 2 solved, 1 no_intended_solution, 2 invalid",
        ],
    );
    let out = folder.read("out.csv");
    assert!(out.starts_with("base,right,status,A.x,A.y,B.x,B.y,C.x,C.y\n"));
    assert_eq!(
        texts(&out, "status"),
        ["solved", "no_intended_solution", "invalid", "invalid", "solved"]
    );
    assert_eq!(texts(&out, "C.x")[1..4], ["", "", ""]);
    assert_near(&[column(&out, "C.x")[4], column(&out, "C.y")[4]], &apex(4.0, 2.0, 4.0));
}

#[test]
fn a_long_table_keeps_its_order_and_its_bits_on_any_threads() {
    let bases: Vec<f64> = (0..60_000).map(|row| 2.0 + f64::from(row) / 15_001.0).collect();
    let rows: String = bases.iter().map(|base| format!("{base}\n")).collect();
    let folder = Folder::new().with("t.csv", format!("base\n{rows}"));
    let out = folder.run("batch triangle.toml t.csv --threads 1", 0).out;
    assert!(out == folder.run("batch triangle.toml t.csv --threads 3", 0).out);
    assert!(column(&out, "base") == bases);
    assert_near(&column(&out, "B.x"), &bases);
    let single = folder.run(&format!("solve triangle.toml --json --set base={}", bases[54_321]), 0);
    assert_eq!(single.point("C"), [column(&out, "C.x")[54_321], column(&out, "C.y")[54_321]]);
}

#[test]
fn a_table_comes_from_standard_input() {
    let folder = Folder::new();
    let mut command =
        assert_cmd::Command::from_std(folder.command("batch triangle.toml - -o out.csv"));
    command.write_stdin("base\n6\n").assert().success();
    assert_near(&column(&folder.read("out.csv"), "B.x"), &[6.0]);
}

#[test]
fn a_table_without_rows_gives_a_header() {
    let printed = Folder::new().with("t.csv", "base\n").run("batch triangle.toml t.csv", 0);
    assert_eq!(printed.out, "base,status,A.x,A.y,B.x,B.y,C.x,C.y\n");
    assert_eq!(printed.err, "0 rows: 0 solved\n");
}

#[test]
fn contradictory_arguments_are_refused() {
    let folder = Folder::new().with("t.csv", "base\n5\n");
    for (flags, cause) in [
        ("--set base=4", "both --set and t.csv"),
        ("-o ./t.csv", "the table being read"),
        ("-o out.xlsx", ".csv or .npy"),
        ("--threads 0", "--threads"),
        ("--sheet one", "--sheet is for workbooks"),
    ] {
        folder.refuses(&format!("batch triangle.toml t.csv {flags}"), &[cause]);
    }
}
