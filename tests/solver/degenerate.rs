//! Exactly flat shapes, and dimensions that change the structure.

use protosolve::Status;

use crate::notation::*;
use crate::shapes::{Framework, Random, content, pairs};

#[test]
fn a_triangle_that_is_flat_but_for_rounding_solves() {
    let mut random = Random(1);
    for drawn in ["A 0 0; B 2 0; C 1 1", "A 0 0 0; B 2 0 1; C 1 1 0"] {
        let plan = plan(&format!(
            "{drawn}; let p = 1; let q = 1; let gap = 0
             distance A C = p; distance B C = q; distance A B = (p + q) * (1 + gap)"
        ));
        for _ in 0..200 {
            let (p, q) = (random.between(0.01, 9.0), random.between(0.01, 9.0));
            let solution = plan.at(&[("p", p), ("q", q)]);
            let between = solution.get("A").lerp(&solution.get("B"), p / (p + q));
            assert!((solution.get("C") - between).norm() < 1e-6);
            plan.fails(&[("p", p), ("q", q), ("gap", 1e-8)], Status::NoIntendedSolution);
        }
    }
}

#[test]
fn a_tetrahedron_that_is_flat_but_for_rounding_solves() {
    let mut random = Random(2);
    for _ in 0..100 {
        let mut framework = Framework::new(3, (0..4).map(|_| random.vector(2)).collect(), pairs(4));
        framework.prototype = vec![V::zeros(), V::x(), V::y(), V::z()];
        assert!(content(&framework.points(&solve(&framework.text()))).abs() < 1e-6);
    }
}

#[test]
fn a_distance_of_zero_is_a_coincidence_for_that_instance_alone() {
    let plan = plan("A 0 0 0; B 3 4 0; fixed A; C 9 0 0; fixed C; let d = 1; distance A B = d");
    let (apart, joined) = (plan.at(&[]), plan.at(&[("d", 0.0)]));
    apart.assert_points("B 0.6 0.8 0");
    joined.assert_points("B 0 0 0");
    assert!(apart.dof() > 0 && joined.dof() == 0);
    assert_eq!(plan.at(&[]), apart);
}

#[test]
fn a_spatial_angle_of_0_or_180_lines_the_points_up() {
    let plan = plan(
        "A 0 0 0; B 2 0 0; C 3 1 1; fixed A B; let bend = 120; distance B C = 5; angle A B C = bend",
    );
    plan.at(&[("bend", 180.0)]).assert_points("C 7 0 0");
    plan.at(&[("bend", 0.0)]).assert_points("C -3 0 0");
    assert_near(plan.at(&[("bend", 179.999)]).get("C").x, 2.0 + 5.0 * 0.001f64.to_radians().cos());
}

#[test]
fn bodies_that_share_only_points_in_a_line_are_degenerate() {
    // Two tetrahedra on ABC, whose apexes are nearest as the triangle flattens.
    let plan = plan(
        "A 0 0 0; B 4 0 0; C 2 2 0; D 2 1 2; E 2 1 -2; let ab = 5
         distance A B = ab; distance A C = 3; distance B C = 3
         distance A D = 5; distance B D = 5; distance C D = 4
         distance A E = 5; distance B E = 5; distance C E = 4",
    );
    assert_eq!(plan.at(&[]).dof(), 0);
    plan.fails(&[("ab", 6.0)], Status::Degenerate);
}

#[test]
fn a_dimension_that_no_shape_has_is_refused_by_name() {
    let plan = plan(
        "A 0 0; B 1 0; circle c A 1; let d = 1; let r = 1; distance A B = sqrt(d) - 1; radius c = r",
    );
    for (name, value, blamed) in [
        ("d", 0.25, "distance A B"),
        ("d", -1.0, "distance A B"),
        ("r", -2.0, "radius c"),
        ("r", f64::NAN, "\"r\""),
        ("r", f64::INFINITY, "\"r\""),
    ] {
        let message = plan.fails(&[(name, value)], Status::Invalid).to_string();
        assert!(message.contains(blamed), "{message}");
    }
    let error = model("A 0 0; B 1 0; distance A B = -1").compile().unwrap_err();
    assert!(error.to_string().contains("negative"), "{error}");
}

#[test]
fn each_copy_of_a_pattern_is_planned_around_its_degenerate_step() {
    // C and D are drawn apart but end on each other, so they cannot be the base for E.
    let part = "A_ 0 0; B_ 4 0; C_ -1 3; D_ 1 3; E_ 0.1 4; fixed A_ B_
         distance A_ C_ = 3; distance B_ C_ = 5; distance A_ D_ = 3; distance B_ D_ = 5
         distance C_ E_ = 4; distance D_ E_ = 4; distance A_ E_ = 5;";
    let solution = solve(&(0..30).map(|k| part.replace('_', &k.to_string())).collect::<String>());
    for k in 0..30 {
        assert_near(solution.get(&format!("E{k}")).y, 3.0);
        assert_near(solution.get(&format!("E{k}")).x.abs(), 4.0);
    }
}
