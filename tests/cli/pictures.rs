//! `draw`, `plan --dot` and `sweep --plot`

use crate::{Folder, assert_has};

#[test]
fn draw_writes_a_file_or_standard_output() {
    let folder = Folder::new();
    assert_eq!(folder.run("draw triangle.toml --set base=6 -o out.svg", 0).out, "");
    assert_has(&folder.read("out.svg"), &["<svg ", ">Triangle<", ">base = 6<"]);
    assert_eq!(folder.run("draw triangle.toml --set base=6", 0).out, folder.read("out.svg"));
}

#[test]
fn a_model_that_fails_is_drawn_and_exits_1() {
    let folder = Folder::new();
    let printed = folder.run("draw triangle.toml --set base=9 -o out.svg", 1);
    assert_has(&printed.err, &["triangle.toml", "no_intended_solution"]);
    assert_has(&folder.read("out.svg"), &[">AB: 9<", ">at fault<"]);
}

#[test]
fn flags_change_the_picture() {
    let folder =
        Folder::new().with("space.json", r#"{"points": {"A": [0, 0, 0], "B": [1, 2, 3]}}"#);
    let small = folder.run("draw triangle.toml --size 400x300 --hide labels,caption", 0).out;
    assert_has(&small, &["width=\"400\" height=\"300\"", ">base = 5<"]);
    assert!(!small.contains(">A</text>") && !small.contains(">Triangle<"));
    assert_has(&folder.run("draw triangle.toml --step 1", 0).out, &[">this step<"]);
    let draw = |flags: &str| folder.run(&format!("draw {flags}"), 0).out;
    assert_ne!(draw("triangle.toml --flip C"), draw("triangle.toml"));
    assert_eq!(draw("space.json --view left"), draw("space.json --view -90,0"));
    assert_ne!(draw("space.json --view left"), draw("space.json"));
}

#[test]
fn bad_arguments_leave_no_picture() {
    let folder = Folder::new();
    folder.refuses("draw triangle.toml -o out.png", &["out.png", ".svg"]);
    folder.refuses("draw triangle.toml -o triangle.toml", &[".svg"]);
    folder.refuses("draw triangle.toml -o out.svg --step 99", &["no step 99"]);
    folder.refuses("draw triangle.toml -o out.svg --view above", &["front"]);
    folder.refuses("draw triangle.toml -o out.svg --size 9x9", &["200 to 8000"]);
    folder.refuses("sweep triangle.toml --vary base=2:6:5 --plot p.svg --curve Z", &["\"Z\""]);
    folder.refuses(
        "sweep triangle.toml --vary base=2:6:5 --plot p.svg -o no/rows.csv",
        &["no/rows.csv"],
    );
    folder.refuses("sweep triangle.toml --vary base=2:6:5 --plot -", &["needs a file"]);
}

#[test]
fn a_sweep_saves_its_chart_beside_its_rows() {
    let folder = Folder::new();
    folder.run("sweep triangle.toml --vary base=4:8:3 -o rows.csv --plot p.svg --curve C.y", 0);
    assert_has(&folder.read("p.svg"), &[">C.y<", ">no intended solution (1)<"]);
    assert_eq!(folder.read("rows.csv").lines().count(), 4);
}

#[test]
fn plan_prints_a_graph() {
    let printed = Folder::new().run("plan triangle.toml --dot", 0);
    assert_has(&printed.out, &["digraph plan {", "ddd\\nC\\nby AC, BC", " -> "]);
}
