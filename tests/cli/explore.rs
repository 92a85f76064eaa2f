use serde_json::json;

use crate::{Folder, apex, assert_has, assert_near};

#[test]
fn range_gives_the_ends_and_their_causes() {
    let folder = Folder::new();
    let report = folder.run("range triangle.toml base --set left=2 --json", 0).json();
    assert_eq!((&report["intervals"], &report["proved"]), (&json!([[2.0, 6.0]]), &json!(true)));
    assert_eq!(report["limits"][0][1]["constraints"], json!(["AB", "AC", "BC"]));
    assert_has(&folder.run("range triangle.toml base", 0).out, &["1 <= base <= 7", "proved"]);
    folder.refuses("range triangle.toml bsae", &["bsae", "base"]);
}

#[test]
fn solutions_lists_the_flips_and_knows_when_it_is_complete() {
    let folder = Folder::new();
    let listing = folder.run("solutions triangle.toml --limit 2 --json", 0).json();
    let [x, y] = apex(5.0, 3.0, 4.0);
    let mirrored = &listing["solutions"][1];
    assert_near(
        &serde_json::from_value::<Vec<f64>>(mirrored["points"]["C"].clone()).unwrap(),
        &[x, -y],
    );
    assert_eq!((&mirrored["flips"], &listing["complete"]), (&json!(["C"]), &json!(true)));
    assert_eq!(folder.run("solutions triangle.toml --limit 1 --json", 0).json()["complete"], false);
    assert_has(&folder.run("solutions triangle.toml", 0).out, &["--flip", "there are no others"]);
    assert_has(&folder.run("solutions triangle.toml --set base=9", 1).out, &["0 solutions"]);
    folder.refuses("solutions triangle.toml --limit 0", &["--limit"]);
}

#[test]
fn derivatives_are_reported_by_parameter_and_point() {
    let folder = Folder::new();
    let report = folder.run("derivatives triangle.toml --json", 0).json();
    let by_left = report["derivatives"]["left"]["points"]["C"].clone();
    assert_near(&serde_json::from_value::<Vec<f64>>(by_left).unwrap(), &[0.6, 0.8]);
    assert_has(&folder.run("derivatives triangle.toml", 0).out, &["by left", "0.8", "exact"]);
    assert_has(&folder.run("derivatives triangle.toml --set base=9", 1).err, &["no_intended"]);
}

#[test]
fn a_sweep_can_assert_continuity() {
    let folder = Folder::new();
    folder.run("sweep triangle.toml --vary base=1:7:13 --assert-continuous", 0);
    let broken = folder.run("sweep triangle.toml --vary base=2:8:4 --assert-continuous --json", 1);
    assert_has(&broken.err, &["gap at base from 7"]);
    assert_eq!(
        (&broken.json()["breaks"][0]["kind"], &broken.json()["counts"]["solved"]),
        (&json!("gap"), &json!(3))
    );
}
