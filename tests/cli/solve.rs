//! The commands that take one instance: `solve`, `plan` and `check`.

use crate::{Folder, TRIANGLE, apex, assert_has, assert_near};

fn with_second_base(value: f64) -> Folder {
    let again = format!(
        "[[constraints]]\nname = 'again'\ntype = 'distance'\nof = ['B', 'A']\nvalue = {value}"
    );
    Folder::new().with("triangle.toml", format!("{TRIANGLE}\n{again}"))
}

#[test]
fn the_text_report_is_a_table() {
    let printed = Folder::new().run("solve triangle.toml", 0);
    let expected = "Triangle

point         x         y
A      0.000000  0.000000
B      5.000000  0.000000
C      1.800000  2.400000

solved: fully constrained, largest residual ";
    assert!(printed.out.starts_with(expected), "{}", printed.out);
    assert_eq!(printed.err, "");
}

#[test]
fn set_changes_parameters() {
    let printed = Folder::new().run("solve triangle.toml --json --set base=6 --set left=5", 0);
    assert_eq!(printed.json()["status"], "solved");
    assert_near(&printed.point("C"), &apex(6.0, 5.0, 4.0));
}

#[test]
fn no_solution_is_status_1_and_writes_no_file() {
    let folder = Folder::new();
    let printed = folder.run("solve triangle.toml --set base=10 -o out.dxf", 1);
    assert_eq!(printed.out, "");
    assert_has(&printed.err, &["triangle.toml: no_intended_solution", "10", "\"AC\""]);
    assert_eq!(folder.files(), ["triangle.toml"]);
    let report = folder.run("solve triangle.toml --set base=10 --json", 1).json();
    assert_eq!(report["status"], "no_intended_solution");
}

#[test]
fn bad_input_is_status_2_with_nothing_on_standard_output() {
    let folder = Folder::new().with("broken.json", "{\n\"points\": {\"A\": [0, }}");
    for command in ["solve", "plan", "check"] {
        for (arguments, cause) in [
            ("missing.toml", "missing.toml"),
            ("broken.json", "broken.json:2:"),
            ("triangle.toml --set bsae=1", "did you mean \"base\""),
            ("triangle.toml --set base", "NAME=VALUE"),
            ("triangle.toml --set base=1,5", "decimal point"),
            ("triangle.toml --set base=nan", "finite"),
            ("triangle.toml --set base=-1", "negative"),
            ("triangle.toml --set right=6000", "\"right\""),
        ] {
            folder.refuses(&format!("{command} {arguments} --json"), &[cause]);
        }
    }
    folder.refuses("solve triangle.toml -o out.obj", &["out.obj", ".dxf"]);
    folder.refuses("solve triangle.toml -o out.step", &["out.step", ".toml"]);
    folder.refuses("solve triangle.toml --flip nothing", &["nothing"]);
}

#[test]
fn a_flip_that_is_saved_stays_and_so_do_comments() {
    let folder = Folder::new();
    let plan = folder.run("plan triangle.toml --json", 0).json();
    let steps = plan["steps"].as_array().unwrap();
    let last = steps.iter().rfind(|step| step["flippable"] == true).unwrap();
    let name = last["name"].as_str().unwrap();
    assert_has(&folder.run("plan triangle.toml", 0).out, &[name, "all in closed form"]);

    let mut flip = folder.command("solve triangle.toml --set left=4 -o triangle.toml --flip");
    assert!(flip.arg(name).output().unwrap().status.success());
    assert_has(&folder.read("triangle.toml"), &["base = 5 # along x", "# above the base"]);
    let [x, y] = apex(5.0, 4.0, 4.0);
    assert_near(&folder.run("solve triangle.toml --json", 0).point("C"), &[x, -y]);
}

#[test]
fn a_model_is_saved_in_the_other_syntax() {
    let folder = Folder::new();
    folder.run("solve triangle.toml -o triangle.json", 0);
    let saved: serde_json::Value = serde_json::from_str(&folder.read("triangle.json")).unwrap();
    assert_eq!(saved["title"], "Triangle");
    assert_near(&[saved["points"]["C"][1].as_f64().unwrap()], &[2.4]);
}

#[test]
fn only_a_conflict_fails_the_check() {
    assert!(Folder::new().run("check triangle.toml --json", 0).json().is_object());
    assert_has(&with_second_base(5.0).run("check triangle.toml", 0).out, &["redundant"]);
    assert_has(&with_second_base(6.0).run("check triangle.toml", 1).out, &["AB", "again"]);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(&Folder::new().run(&format!("completions {shell}"), 0).out, &["sweep", "vary"]);
    }
}

#[test]
fn the_schema_describes_a_model() {
    assert!(Folder::new().run("schema", 0).json()["properties"]["constraints"].is_object());
}
