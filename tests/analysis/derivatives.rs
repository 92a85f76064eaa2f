use approx::assert_abs_diff_eq;
use protosolve::{Parameter, Plan, Table};
use serde_json::json;

use crate::{angle, chain, compiled, distance, examples, triangle};

/// The central difference of a whole row.
fn difference(plan: &Plan, parameter: Parameter) -> Option<Vec<f64>> {
    let own = plan.model().parameter_value(parameter);
    let step = 2e-5 * own.abs().max(1.0);
    let values = [own - step, own + step];
    let batch = plan.batch(&Table::new(2).column(parameter, &values)).unwrap();
    let halves =
        [batch.points(), batch.extras()].map(|numbers| numbers.split_at(numbers.len() / 2));
    let pairs = halves.into_iter().flat_map(|(before, after)| before.iter().zip(after));
    pairs.map(|(a, b)| Some((b - a) / (2.0 * step)).filter(|slope| slope.is_finite())).collect()
}

#[track_caller]
fn assert_matches_differences(name: &str, plan: &Plan, exact: Option<bool>) {
    let derivatives = plan.solve(&[]).unwrap().derivatives();
    assert!(exact.is_none_or(|exact| exact == derivatives.is_exact()), "{name}");
    for parameter in plan.model().parameters() {
        let (found, by) = (derivatives.by(parameter), plan.model().name(parameter));
        let Some(expected) = difference(plan, parameter) else { continue };
        let found = found.unwrap_or_else(|| panic!("{name} has no derivative by {by}"));
        let largest = expected.iter().fold(1e-3, |most: f64, x| most.max(x.abs()));
        let tolerance = largest * if derivatives.is_exact() { 1e-6 } else { 1e-4 };
        assert_eq!(found.len(), expected.len());
        for ((a, b), column) in found.iter().zip(expected).zip(plan.columns()) {
            assert!((a - b).abs() <= tolerance, "{name}: {column} by {by} is {a}, not {b}");
        }
    }
}

#[test]
fn they_agree_with_finite_differences_on_every_example() {
    for (name, plan) in examples() {
        let is_fixed = plan.solve(&[]).unwrap().dof() == 0;
        assert_matches_differences(&name, &plan, is_fixed.then_some(true));
    }
    assert_matches_differences("mast", &compiled(&chain(3, 12)), Some(true));
}

#[test]
fn they_match_the_law_of_cosines() {
    let mut model = triangle(5, ["1", "4.5", "t"]);
    model["constraints"][0] = json!({"type": "fixed", "of": ["A", "B"]});
    let plan = compiled(&model);
    let (c, t) = (plan.model().lookup("C").unwrap(), plan.model().lookup("t").unwrap());
    let velocity = plan.solve(&[(t, 4.0)]).unwrap().derivatives().point(c, t).unwrap();
    let x: f64 = (1.0 + 4.5 * 4.5 - 16.0) / 2.0;
    let expected = [-4.0, 4.0 * x / (4.5 * 4.5 - x * x).sqrt(), 0.0];
    assert_abs_diff_eq!(velocity.as_slice(), &expected[..], epsilon = 1e-12);
}

/// The fit's iteration has nothing to do on a regular shape that is drawn exactly.
#[test]
fn the_fit_turns_with_a_symmetric_shape() {
    let edges =
        ["AC", "AD", "BC", "BD", "CD"].map(|edge| distance(&edge[..1], &edge[1..], "sqrt(8)"));
    let model = json!({
        "parameters": {"t": 8f64.sqrt()},
        "points": {"A": [1, 1, 1], "B": [1, -1, -1], "C": [-1, 1, -1], "D": [-1, -1, 1]},
        "constraints": ([&edges[..], &[distance("A", "B", "t")]].concat()),
    });
    assert_matches_differences("regular", &compiled(&model), Some(true));
}

#[test]
fn they_pass_through_a_numeric_block_whose_bodies_change_shape() {
    let edges = ["AB", "BC", "CA", "DE", "EF", "FD", "AD", "BE", "CF"];
    let values = ["p", "10.2", "9.7", "q", "3.1", "2.9", "r", "4.9", "4.8"];
    let sides =
        edges.iter().zip(values).map(|(edge, value)| distance(&edge[..1], &edge[1..], value));
    let plan = compiled(&json!({
        "parameters": {"p": 10, "q": 3, "r": 4.7},
        "points": {
            "A": [0, 0], "B": [10, 0], "C": [5, 8.7], "D": [4.3, 1.3], "E": [6.7, 3.1], "F": [4, 4.3],
        },
        "constraints": sides.collect::<Vec<_>>(),
    }));
    assert!(plan.steps().iter().any(|step| step.kind() == "numeric"));
    assert_matches_differences("prism", &plan, Some(true));
}

#[test]
fn a_shape_with_freedom_follows_its_nearest_solution() {
    let plan = compiled(&json!({
        "parameters": {"t": 2.3, "u": 1.1},
        "points": {"A": [0, 0], "B": [2, 0], "C": [2.2, 1], "D": [0.1, 1.3]},
        "constraints": [
            distance("A", "B", "t"), distance("B", "C", "u"), distance("C", "D", 2), distance("D", "A", 1.2),
        ],
    }));
    assert_matches_differences("quadrilateral", &plan, Some(false));
}

#[test]
fn there_is_none_where_the_solution_does_not_move_smoothly() {
    let mut held = triangle(5, ["3", "4", "t"]);
    held["constraints"].as_array_mut().unwrap().push(angle(["B", "A", "C"], 90));
    for model in [triangle(7, ["3", "4", "t"]), triangle(0, ["4", "4", "t"]), held] {
        let plan = compiled(&model);
        let derivatives = plan.solve(&[]).unwrap().derivatives();
        assert_eq!(derivatives.by(plan.model().lookup("t").unwrap()), None, "{model}");
        assert_eq!(serde_json::to_value(&derivatives).unwrap()["derivatives"], json!({"t": null}));
    }
}
