//! Unknowns, measurements and bounds.

use protosolve::{Model, Status};

use crate::notation::*;

const CORNER: &str = "A 0 0; B 3 0; C 0 2; fixed A; horizontal A B; vertical A C";

#[test]
fn a_dimension_with_a_free_unknown_only_measures() {
    let solution = solve(&format!(
        "{CORNER}; distance A B = 15; distance A C = 8
         find span = 1; find slope = 10; distance B C = span; angle A B C = slope"
    ));
    assert_near(solution.number("span"), 17.0);
    assert_near(solution.number("slope"), 8f64.atan2(15.0).to_degrees());
    assert_eq!(
        (solution.dof(), solution.redundant().len(), solution.plan().count("numeric")),
        (0, 0, 0)
    );
}

#[test]
fn a_measured_length_drives_a_later_step() {
    let plan = plan(&format!(
        "{CORNER}; let w = 4; distance A B = w; distance A C = 12; find span = 1; find arm = 1
         distance B C = span; equation 2 * arm + 1 = span; D 6 0; horizontal B D; distance B D = arm"
    ));
    assert_eq!(plan.count("numeric"), 0);
    plan.at(&[("w", 5.0)]).assert_points("D 11 0");
    plan.at(&[("w", 35.0)]).assert_points("D 53 0");
}

#[test]
fn a_cycle_through_geometry_takes_the_root_that_is_drawn() {
    for (drawn, expected) in [("B 3 0; C 0 1", "B 12 0; C 0 5"), ("B 1 0; C 0 3", "B 5 0; C 0 12")]
    {
        let guesses = if drawn.starts_with("B 3") {
            "find w = 3; find h = 1"
        } else {
            "find w = 1; find h = 3"
        };
        let plan = plan(&format!(
            "A 0 0; {drawn}; {guesses}; fixed A; horizontal A B; vertical A C; let area = 60
             distance A B = w; distance A C = h; distance B C = 13; equation w * h = area"
        ));
        plan.at(&[]).assert_points(expected);
        // The square has the most: 84.5.
        plan.fails(&[("area", 90.0)], Status::NoIntendedSolution);
    }
}

#[test]
fn an_equation_is_solved_on_the_branch_of_the_prototype() {
    for (equation, drawn, expected) in [
        ("x^2 = 49", 1.0, 7.0),
        ("x^2 = 49", -1.0, -7.0),
        ("abs(x - 1) = 3", 0.0, -2.0),
        ("sin(x) = 0.5", 20.0, 30.0),
        ("sin(x) = 0.5", 120.0, 150.0),
        ("cos(x) = 0.5", -20.0, -60.0),
        ("tan(x) = 1", 200.0, 225.0),
        ("12 / sqrt(x) = 4", 1.0, 9.0),
        ("2^x = 32", 1.0, 5.0),
        ("x^3 + x = 130", 1.0, 5.0),
        ("max(x, 2) + min(x, 1) = 7", 3.0, 6.0),
    ] {
        let solution = solve(&format!("A 0 0; find x = {drawn}; equation {equation}"));
        assert!((solution.number("x") - expected).abs() < 1e-9, "{equation}: {solution:?}");
    }
}

#[test]
fn simultaneous_equations_size_a_shape() {
    let solution = solve(&format!(
        "{CORNER}; find w = 1; find h = 1; distance A B = w; distance A C = h
         equation 2 * (w + h) = 50; equation w - h = 7"
    ));
    solution.assert_points("B 16 0; C 0 9");
}

#[test]
fn an_equation_with_no_real_root_is_not_solved() {
    for equation in ["x^2 = -4", "sin(x) = 2", "sqrt(x) = -1", "x^2 + x = -1"] {
        let plan = plan(&format!("A 0 0; find x = 1; equation {equation}"));
        assert_eq!(plan.outcome(&[]).unwrap_err().conflicts(), [equation]);
    }
}

#[test]
fn a_value_out_of_bounds_is_refused_by_name() {
    let mut model = Model::new_2d();
    let width = model.bounded_parameter("width", 5.0, 2.0..=8.0);
    let (a, b) = (model.point("A", [0.0, 0.0]), model.point("B", [1.0, 0.0]));
    model.distance(a, b, width);
    let plan = model.compile().unwrap();
    for (bound, beyond) in [(2.0, 1.999), (8.0, 8.001)] {
        assert_near(plan.at(&[("width", bound)]).apart("A", "B"), bound);
        let message = plan.fails(&[("width", beyond)], Status::Invalid).to_string();
        assert!(message.contains("width") && message.contains(&beyond.to_string()), "{message}");
    }
}

#[test]
fn equations_with_no_root_fail() {
    let text = "A 0 0; find x = 0; find y = 0; equation x = abs(y); equation x^2 = sqrt(x) - 5";
    assert!(plan(text).outcome(&[]).is_err());
}
