use approx::assert_abs_diff_eq;
use nalgebra::Vector3;
use protosolve::{BreakKind, Continuity, Sweep};
use serde_json::{Value, from_value, json};

use crate::{chain, compiled, distance, example, triangle};

fn along(model: &Value, from: f64, to: f64, count: usize) -> Continuity {
    let plan = compiled(model);
    plan.continuity(&Sweep::new().vary(plan.model().lookup("t").unwrap(), from, to, count)).unwrap()
}

#[track_caller]
fn assert_only(continuity: &Continuity, kind: BreakKind, ends: [f64; 2]) {
    let [only] = continuity.breaks() else { panic!("{continuity}") };
    assert_eq!(only.kind, kind, "{only}");
    assert_abs_diff_eq!(&[only.from[0], only.to[0]][..], &ends[..], epsilon = 1e-8);
}

#[test]
fn square_root_ends_kinks_and_steep_slopes_are_continuous() {
    for count in [1, 2, 7, 101] {
        along(&triangle(5, ["3", "4", "t"]), 1.0, 7.0, count).assert_continuous();
        along(&triangle(5, ["3", "4", "7 - abs(t)"]), 3.0, -2.9, count).assert_continuous();
        along(&triangle(5, ["3", "4", "7 - sqrt(t)"]), 0.0, 4.0, count).assert_continuous();
        along(&triangle(5, ["3", "4", "4 + atan(1e7 * t) / 45"]), -1.0, 1.3, count)
            .assert_continuous();
    }
}

/// B passes through A, and C, which keeps to the left of AB, changes sides.
#[test]
fn a_point_that_changes_sides_jumps() {
    let model = json!({
        "parameters": {"t": 2},
        "points": {"A": [0, 0], "B": [1, 0], "C": [0.5, 1]},
        "constraints": [
            {"type": "fixed", "of": ["A"]},
            {"type": "horizontal", "of": ["A", "B"]},
            {"type": "distance_x", "of": ["A", "B"], "value": "t - 0.3"},
            distance("A", "C", 4), distance("B", "C", 4),
        ],
    });
    let continuity = along(&model, -1.0, 1.0, 8);
    assert!(!continuity.is_continuous());
    assert!(
        continuity.breaks().iter().all(|each| (each.from[0] - 0.3).abs() < 1e-8),
        "{continuity}"
    );
}

#[test]
fn a_small_jump_is_found_among_large_steps() {
    let side = "t - 1e-4 * (t^2 - 10) / abs(t^2 - 10)";
    for count in [2, 9, 200] {
        let continuity = along(&triangle(5, ["3", "4", side]), 2.0, 6.0, count);
        assert_only(&continuity, BreakKind::Jump, [10f64.sqrt(); 2]);
        assert!(continuity.to_string().starts_with("jump at t = 3.16227766017: "), "{continuity}");
    }
}

#[test]
fn a_gap_is_found_with_its_ends_even_between_two_values() {
    assert_only(&along(&triangle(5, ["3", "4", "t"]), 2.0, 9.0, 15), BreakKind::Gap, [7.0, 9.0]);
    let dip = triangle(5, ["3", "4", "7.001 - abs(t - 0.123)"]);
    assert_only(&along(&dip, -3.0, 3.0, 7), BreakKind::Gap, [0.122, 0.124]);
}

#[test]
#[should_panic(expected = "gap at t from 8 to 9")]
fn the_assertion_names_the_values() {
    along(&triangle(5, ["3", "4", "t"]), 8.0, 9.0, 3).assert_continuous();
}

#[test]
fn a_redundant_distance_leaves_two_gaps_and_no_jump_within_its_tolerance() {
    let mut model = chain(3, 6);
    let place = |name: &str| -> [f64; 3] { from_value(model["points"][name].clone()).unwrap() };
    let length = (Vector3::from(place("P0")) - Vector3::from(place("P5"))).norm();
    model["constraints"].as_array_mut().unwrap().push(distance("P0", "P5", length));
    let continuity = along(&model, 0.99, 1.01, 9);
    let [before, after] = continuity.breaks() else { panic!("{continuity}") };
    assert_eq!([before.kind, after.kind], [BreakKind::Gap; 2]);
    assert_abs_diff_eq!(&[before.to[0], after.from[0]][..], &[1.0; 2][..], epsilon = 1e-6);
}

#[test]
fn a_grid_is_walked_along_every_axis() {
    let plan = example("four-bar.toml").compile().unwrap();
    let [crank, turn] = ["crank", "turn"].map(|name| plan.model().lookup(name).unwrap());
    let grid = |most| Sweep::new().vary(crank, 10.0, most, 4).vary(turn, 0.0, 360.0, 13);
    plan.continuity(&grid(55.0)).unwrap().assert_continuous();
    let locked = plan.continuity(&grid(70.0)).unwrap();
    let starts_at = |at: [f64; 2]| {
        locked
            .breaks()
            .iter()
            .any(|each| each.from.iter().zip(at).all(|(a, b)| (a - b).abs() < 1e-6))
    };
    let most = f64::acos((70.0 * 70.0 + 100.0 * 100.0 - 160.0 * 160.0) / 14e3).to_degrees();
    assert!(starts_at([70.0, most]) && starts_at([60.0, 180.0]), "{locked}");
    assert!(plan.continuity(&grid(f64::NAN)).is_err());
}

#[test]
fn a_numeric_block_is_continuous() {
    let plan = example("stewart.toml").compile().unwrap();
    let sweep = Sweep::new().vary(plan.model().lookup("leg1").unwrap(), 100.0, 125.0, 9);
    plan.continuity(&sweep).unwrap().assert_continuous();
}
