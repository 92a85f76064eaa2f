//! `sweep`

use crate::{Folder, apex, assert_has, assert_near, column, texts};

#[test]
fn the_summary_counts_statuses_and_measures_the_largest_step() {
    let printed = Folder::new().run("sweep triangle.toml --vary base=4:8:3 --json", 0);
    let summary = printed.json();
    assert_eq!(summary["counts"]["solved"], 2);
    assert_eq!(summary["counts"]["no_intended_solution"], 1);
    assert_near(&[summary["max_step"].as_f64().unwrap()], &[2.0]);
    assert_eq!(printed.err, "3 rows: 2 solved, 1 no_intended_solution\n");
}

#[test]
fn the_text_summary_names_the_stretches() {
    let printed = Folder::new().run("sweep triangle.toml --vary base=1.5:9.5:9", 0);
    assert_has(&printed.out, &["base", "1.5", "6.5", "7.5", "9.5", "no_intended_solution"]);
}

#[test]
fn in_a_grid_the_last_parameter_varies_fastest() {
    let out =
        Folder::new().run("sweep triangle.toml --vary left=3:4:2 --vary base=6:4:3 -o -", 0).out;
    assert_eq!(column(&out, "left"), [3.0, 3.0, 3.0, 4.0, 4.0, 4.0]);
    assert_eq!(column(&out, "base"), [6.0, 5.0, 4.0, 6.0, 5.0, 4.0]);
    assert_near(&[column(&out, "C.x")[5], column(&out, "C.y")[5]], &apex(4.0, 4.0, 4.0));
}

#[test]
fn values_out_of_bounds_fail_only_their_rows() {
    let folder = Folder::new();
    folder.run("sweep triangle.toml --vary base=-2:2:2 -o out.csv --threads 1", 0);
    assert_eq!(texts(&folder.read("out.csv"), "status"), ["invalid", "solved"]);
}

#[test]
fn bad_ranges_are_refused() {
    for (flags, cause) in [
        ("base=1:2", "NAME=FROM:TO:COUNT"),
        ("base=1:2:0", "COUNT"),
        ("base=1:2:2.5", "COUNT"),
        ("base=1:inf:3", "finite"),
        ("bsae=1:2:3", "did you mean \"base\""),
        ("base=1:2:3 --vary base=1:2:3", "twice"),
        ("base=1:2:3 --set base=4", "both --set and --vary"),
        ("base=1:2:1e15 --vary left=1:2:1e15", "too large"),
    ] {
        Folder::new().refuses(&format!("sweep triangle.toml -o out.csv --vary {flags}"), &[cause]);
    }
}
