use protosolve::{Interval, Parameter, Plan, Status, ValidRange};
use serde_json::{Value, json};

use crate::{angle, chain, compiled, distance, example, examples, triangle};

const OPEN: f64 = f64::INFINITY;

fn range(plan: &Plan, name: &str) -> ValidRange {
    plan.range(plan.model().lookup(name).unwrap()).unwrap()
}

#[track_caller]
fn assert_ends(range: &ValidRange, expected: &[[f64; 2]]) {
    assert_eq!(range.intervals().len(), expected.len(), "{range}");
    for (interval, ends) in range.intervals().iter().zip(expected) {
        let found = [interval.low.unwrap_or(-OPEN), interval.high.unwrap_or(OPEN)];
        for (found, &end) in found.into_iter().zip(ends) {
            let near = (found - end).abs() <= 1e-10 + 1e-12 * found.abs().min(end.abs());
            assert!(found == end || near, "{found} is not {end} in\n{range}");
        }
    }
}

#[track_caller]
fn proved(model: &Value, expected: &[[f64; 2]]) -> ValidRange {
    let range = range(&compiled(model), "t");
    assert_ends(&range, expected);
    assert!(range.is_proved(), "{range}\n{:?}", range.sampled());
    range
}

#[test]
fn a_side_of_a_triangle_lies_between_the_difference_and_the_sum_of_the_others() {
    for sides in [["3", "4", "t"], ["t", "3", "4"]] {
        let range = proved(&triangle(5, sides), &[[1.0, 7.0]]);
        let above = range.intervals()[0].above.as_ref().unwrap();
        assert_eq!((above.included, above.status), (true, Status::NoIntendedSolution));
        assert_eq!(above.constraints, ["AB", "AC", "BC"]);
        assert!(above.step.is_some() && above.reason.contains("add up to 7"), "{range}");
    }
}

#[test]
fn the_range_is_found_from_a_value_outside_it() {
    proved(&triangle(900, ["3", "4", "t"]), &[[1.0, 7.0]]);
    proved(&triangle(5, ["1", "9", "min(t, 2)"]), &[]);
}

#[test]
fn expressions_give_several_intervals() {
    let root = 7f64.sqrt();
    proved(&triangle(2, ["3", "4", "t^2"]), &[[-root, -1.0], [1.0, root]]);
    proved(&triangle(9, ["3", "4", "sqrt(t - 2)"]), &[[3.0, 51.0]]);
    proved(&triangle(1, ["3", "4", "2^t"]), &[[0.0, 7f64.log2()]]);
    proved(&triangle(1, ["3", "4", "5 / t"]), &[[5.0 / 7.0, 5.0]]);
}

#[test]
fn the_apex_of_a_tetrahedron_is_open_above() {
    let plan = example("tetrahedron.toml").compile().unwrap();
    let (apex, side) = (range(&plan, "apex"), range(&plan, "side"));
    assert_ends(&apex, &[[40.0 / 3f64.sqrt(), OPEN]]);
    assert_ends(&side, &[[0.0, 55.0 * 3f64.sqrt()]]);
    assert!(apex.is_proved() && side.is_proved(), "{apex}\n{side}");
    assert_eq!(serde_json::to_value(&apex).unwrap()["intervals"][0][1], json!(null));
}

#[test]
fn narrow_and_far_intervals_and_gaps_are_found() {
    let spike = "min(t, 4 + 1e6 * abs(t - 123456.789))";
    proved(&triangle(5, ["3", "4", spike]), &[[1.0, 7.0], [123456.788997, 123456.789003]]);
    let notch = "min(5, 1e6 * abs(t + 777.7))";
    proved(&triangle(5, ["3", "4", notch]), &[[-OPEN, -777.700001], [-777.699999, OPEN]]);
    proved(
        &triangle(5, ["3", "4", "abs(t - 1e12)"]),
        &[[1e12 - 7.0, 1e12 - 1.0], [1e12 + 1.0, 1e12 + 7.0]],
    );
}

#[test]
fn rounding_at_extreme_proportions_makes_no_interval_and_no_gap() {
    proved(&triangle(5, ["3", "t", "t + 4"]), &[]);
    proved(&triangle(5, ["3", "t", "t + 1"]), &[[1.0, OPEN]]);
    proved(&triangle(5, ["3 * t", "4 * t", "5 * t"]), &[[0.0, OPEN]]);
    proved(&triangle(5, ["t", "4", "4.0000001"]), &[[1e-7, 8.0000001]]);
}

#[test]
fn two_angles_of_a_triangle_stay_under_180_degrees() {
    let mut model = triangle(json!({"value": 30, "min": -10, "max": 170}), ["3", "1", "1"]);
    let turn = |of: [&str; 2], value: Value| json!({"type": "angle", "of": of, "value": value});
    model["lines"] = json!({
        "ab": {"through": ["A", "B"]}, "ac": {"through": ["A", "C"]}, "bc": {"through": ["B", "C"]},
    });
    for angles in [
        [angle(["B", "A", "C"], "t"), angle(["A", "B", "C"], 87.5)],
        [turn(["ab", "ac"], "t".into()), turn(["ab", "bc"], 92.5.into())],
    ] {
        model["constraints"] = json!([distance("A", "B", 3), angles[0], angles[1]]);
        let range = range(&compiled(&model), "t");
        let own =
            range.intervals().iter().filter(|each| each.high > Some(1e-6)).collect::<Vec<_>>();
        let [Interval { high: Some(high), above: Some(above), .. }, ..] = own[..] else {
            panic!("{range}")
        };
        assert!((high - 92.5).abs() < 1e-9 && !above.included, "{range}");
        assert!(range.intervals().len() <= 3, "{range}");
    }
}

#[test]
fn the_tolerance_beyond_a_degenerate_end_makes_no_interval() {
    let model = json!({
        "parameters": {"t": 8},
        "points": {
            "A": [0, 0, 0], "B": [1, 0, 0.1], "C": [0.6, 0.8, 0],
            "D": [0.5, 0.5, 1], "E": [0.5, 0.2, -1],
        },
        "constraints": [
            distance("A", "B", "t"), distance("A", "C", 4), distance("B", "C", 4),
            distance("A", "D", 5), distance("B", "D", 5), distance("C", "D", 3),
            distance("A", "E", 5), distance("B", "E", 5), distance("C", "E", 3),
        ],
    });
    assert_ends(&range(&compiled(&model), "t"), &[[0.0, 8.0]]);
}

#[test]
fn bounds_end_an_interval() {
    let range = proved(&triangle(json!({"value": 5, "max": 6}), ["3", "4", "t"]), &[[1.0, 6.0]]);
    assert_eq!(range.intervals()[0].above.as_ref().unwrap().reason, "its max is 6");
    proved(&triangle(json!({"value": 5, "min": 5, "max": 5}), ["3", "4", "t"]), &[[5.0, 5.0]]);
    proved(&triangle(5, ["3", "4", "5"]), &[[-OPEN, OPEN]]);
}

#[test]
fn special_values_are_planned_apart() {
    let range = proved(&triangle(5, ["4", "4", "t"]), &[[0.0, 8.0]]);
    assert!(range.intervals()[0].below.as_ref().unwrap().included);
    proved(&triangle(0, ["4", "4", "max(t, 0)"]), &[[-OPEN, 8.0]]);
    let hinge = json!({
        "parameters": {"t": 60},
        "points": {"A": [1, 0, 0], "B": [0, 0, 0], "C": [0, 1, 0]},
        "constraints": [distance("A", "B", 3), distance("B", "C", 4), angle(["A", "B", "C"], "t")],
    });
    proved(&hinge, &[[-180.0, 180.0]]);
}

#[test]
fn a_redundant_constraint_holds_at_single_values() {
    let mut model = triangle(2, ["3", "4", "t^2"]);
    model["constraints"].as_array_mut().unwrap().push(angle(["B", "A", "C"], 90));
    let range = proved(&model, &[[-(5f64.sqrt()); 2], [5f64.sqrt(); 2]]);
    assert!(range.intervals().iter().all(|interval| interval.low == interval.high), "{range}");
    let mut model = triangle(2, ["3", "t", "sqrt(t^2 + 9)"]);
    model["constraints"].as_array_mut().unwrap().push(angle(["B", "A", "C"], 90));
    proved(&model, &[[0.0, OPEN]]);
}

#[test]
fn a_crank_turns_for_ever_or_repeats_its_intervals() {
    let mut model = example("four-bar.toml");
    let full = range(&model.compile().unwrap(), "turn");
    assert_ends(&full, &[[-OPEN, OPEN]]);
    assert!(full.is_proved() && full.period().is_none(), "{full}");
    model.set_parameter(model.lookup("crank").unwrap(), 70.0).unwrap();
    let rocking = range(&model.compile().unwrap(), "turn");
    let most = f64::acos((70.0 * 70.0 + 100.0 * 100.0 - 160.0 * 160.0) / 14e3).to_degrees();
    assert_ends(&rocking, &[-360.0, 0.0, 360.0].map(|turn| [turn - most, turn + most]));
    assert_eq!(rocking.period(), Some(360.0));
}

#[test]
fn a_numeric_block_is_sampled_and_says_so() {
    let range = range(&example("stewart.toml").compile().unwrap(), "leg1");
    assert!(!range.is_proved() && range.to_string().contains("only sampled"), "{range}");
    assert!(range.intervals().iter().any(|each| each.low < Some(112.0) && each.high > Some(112.0)));
}

/// Whether the range of a parameter is proved. It must agree with solving about the model's own value.
#[track_caller]
fn checked_by_solving(plan: &Plan, parameter: Parameter) -> bool {
    let (range, own) = (plan.range(parameter).unwrap(), plan.model().parameter_value(parameter));
    for value in (1..40).map(|k| own * 0.0731 * f64::from(k)) {
        let inside = range
            .intervals()
            .iter()
            .any(|each| (each.low.unwrap_or(-OPEN)..=each.high.unwrap_or(OPEN)).contains(&value));
        assert_eq!(
            inside,
            plan.solve(&[(parameter, value)]).is_ok(),
            "{:?} at {value}\n{range}",
            plan.model().title()
        );
    }
    range.is_proved()
}

#[test]
fn ranges_agree_with_solving_on_chains() {
    for (dimension, count) in [(2, 12), (3, 8), (3, 16)] {
        let plan = compiled(&chain(dimension, count));
        let proved = checked_by_solving(&plan, plan.model().lookup("t").unwrap());
        assert!(proved || count > 12, "{count} points");
    }
}

#[test]
fn ranges_agree_with_solving_on_every_example() {
    for (_, plan) in examples() {
        plan.model().parameters().take(2).for_each(|p| _ = checked_by_solving(&plan, p));
    }
}
