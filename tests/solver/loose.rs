//! Freedom that is left is counted, named, and spent on staying put.

use protosolve::Solution;

use crate::notation::*;
use crate::shapes::{Random, stacks};

fn free(solution: &Solution) -> Vec<String> {
    sorted(solution.free().iter().map(|&entity| solution.plan().model().name(entity)))
}

#[test]
fn a_prototype_that_holds_already_comes_back_with_a_freedom_for_each_missing_edge() {
    let mut random = Random(1);
    for (framework, missing) in stacks(40).zip([1, 2, 3].into_iter().cycle()) {
        let mut framework = framework.sketched(0, 0.0);
        random.shuffle(&mut framework.edges);
        framework.edges.drain(..missing);
        let solution = solve(&framework.text());
        let moved = framework.points(&solution).into_iter().zip(&framework.shape);
        assert!(moved.map(|(p, q)| (p - q).norm()).all(|distance| distance < 1e-9));
        assert_eq!((solution.dof(), solution.redundant().len()), (missing, 0));
    }
}

#[test]
fn a_loose_model_moves_no_farther_than_to_a_known_solution() {
    let mut random = Random(2);
    for (mut framework, seed) in stacks(40).zip(0..) {
        random.shuffle(&mut framework.edges);
        framework.edges.truncate(framework.edges.len() * 2 / 3);
        let framework = framework.sketched(seed, 0.05);
        let travel = |to: &[V]| {
            to.iter().zip(&framework.prototype).map(|(p, q)| (p - q).norm_squared()).sum::<f64>()
        };
        assert!(travel(&framework.points(&solve(&framework.text()))) <= travel(&framework.shape));
    }
}

#[test]
fn a_point_goes_to_the_nearest_place_on_its_locus() {
    let plane = "A 0 0; B 10 0; P 6 8; fixed A B";
    let space = "A 0 0 0; B 10 0 0; C 0 10 0; P 2 3 6; fixed A B C";
    for (ground, locus, nearest, dof) in [
        (plane, "distance A P = 5", "P 3 4", 1),
        (plane, "line l A B; on P l", "P 6 0", 1),
        (plane, "line l A B; distance P l = -2", "P 6 -2", 1),
        (space, "distance A P = 14", "P 4 6 12", 2),
        (space, "plane f A B C; on P f", "P 2 3 0", 2),
        (space, "line l A B; on P l", "P 2 0 0", 1),
        (space, "line l A B; distance P l = sqrt(5)", "P 2 1 2", 2),
    ] {
        let solution = solve(&format!("{ground}; {locus}"));
        let expected = model(nearest);
        let miss = solution.get("P") - expected.position(expected.lookup("P").unwrap()).coords;
        assert!(miss.norm() < 1e-6, "{locus}: {solution:?}");
        assert_eq!((solution.dof(), free(&solution)), (dof, sorted(["P"])), "{locus}");
    }
}

#[test]
fn what_no_constraint_pushes_stays_put() {
    let solution = solve(
        "A 0 0; B 4 0; C 4 3; D 0 3; fixed A; circle c A 1.5
         horizontal A B; vertical B C; horizontal C D; vertical D A; distance A B = 90",
    );
    solution.assert_points("B 90 0; C 90 3; D 0 3");
    assert_near(solution.number("c"), 1.5);
    assert_eq!((solution.dof(), free(&solution)), (2, sorted(["C", "D", "c"])));
}

#[test]
fn a_slack_chain_is_pulled_nearly_straight_but_no_further() {
    let plan = plan(
        "A 0 0; B 1 2; C 2 -1; D 3 1; E 4 0; let span = 4; distance A E = span
         distance A B = 2; distance B C = 2; distance C D = 2; distance D E = 2",
    );
    for span in [0.1, 4.0, 7.999] {
        assert_eq!(plan.at(&[("span", span)]).dof(), 2);
    }
    assert_eq!(plan.outcome(&[("span", 8.1)]).unwrap_err().conflicts().len(), 5);
}

#[test]
fn many_spokes_on_one_fixed_hub_each_keep_their_direction() {
    let spoke = |k| format!("P{k} {} {}; distance O P{k} = 2", f64::cos(k), f64::sin(k));
    let spokes: Vec<String> = (0..60).map(f64::from).map(spoke).collect();
    let solution = solve(&format!("O 0 0; fixed O; {}", spokes.join(";")));
    for k in 0..60 {
        let (y, x) = f64::from(k).sin_cos();
        assert!((solution.get(&format!("P{k}")) - 2.0 * V::new(x, y, 0.0)).norm() < 1e-6);
    }
    assert_eq!(solution.dof(), 59);
}

#[test]
fn check_finds_the_rigid_parts_of_a_hinge_even_without_a_solution() {
    for (side, solvable) in [(3, true), (30, false)] {
        let plan = plan(&format!(
            "A 0 0; B 3 0; C 2 2; D 1 -2; E 5 3; F 3 5
             distance A B = 3; distance A C = 3; distance B C = 3; distance A D = 3; distance B D = 3
             distance C E = 3; distance C F = 3; distance E F = {side}"
        ));
        let (model, diagnosis) = (plan.model(), plan.check());
        let clusters =
            diagnosis.clusters().iter().map(|c| sorted(c.iter().map(|&p| model.name(p))).concat());
        assert_eq!(clusters.collect::<Vec<_>>(), ["ABCD", "CEF"]);
        assert_eq!(sorted(diagnosis.free().iter().map(|&entity| model.name(entity))), ["E", "F"]);
        assert_eq!((diagnosis.dof(), plan.outcome(&[]).is_ok()), (1, solvable));
        assert!(diagnosis.to_string().starts_with("under-constrained"));
    }
}

#[test]
fn a_body_on_a_table_can_slide_and_spin() {
    let solution = solve(
        "A 0 0 0; B 9 0 0; C 0 9 0; fixed A B C; plane table A B C
         P 1 1 5; Q 3 1 5; R 1 4 5; S 1 1 6; rigid P Q R S; plane sole P Q R
         distance sole table = 0.5",
    );
    solution.assert_points("P 1 1 0.5; Q 3 1 0.5; S 1 1 1.5");
    assert_eq!((solution.dof(), free(&solution)), (3, sorted(["P", "Q", "R", "S", "sole"])));
}

#[test]
fn a_loose_angle_opens_until_it_is_straight() {
    let solution = solve("A 0 0 0; B 10 0 0; C 7 2 1; distance A B = 10; angle B A C = 180");
    let [a, b, c] = ["A", "B", "C"].map(|name| solution.get(name));
    assert!((b - a).normalize().dot(&(c - a).normalize()) < -1.0 + 1e-12);
}

#[test]
fn a_loose_dihedral_keeps_arms_to_be_measured_on() {
    let plan = plan(
        "A 0 1 0; B 0 0 0; C 1 0 0; D 1 0 1; let twist = 90; dihedral A B C D = twist
         distance A B = 1; distance B C = 1; distance C D = 1; angle A B C = 90",
    );
    for twist in [-170.0, -100.0, -45.0, 0.0, 180.0] {
        assert_eq!(plan.at(&[("twist", twist)]).dof(), 1);
    }
}

#[test]
fn a_loose_part_travels_many_times_its_size() {
    let solution = solve(
        "A 0 0; B 9 0; C 10 1; D 10 5; fixed A; horizontal A B; vertical C D
         distance_x A C = 900; distance B C = 0.1",
    );
    assert_near(solution.get("D").x, 900.0);
    assert!(solution.get("D").y > solution.get("C").y);
}

#[test]
fn a_loose_end_does_not_pass_through_a_fixed_one() {
    let plan = plan(
        "A 0 0; B 7.5 0.5; C 7.9 30; fixed A; horizontal A B; distance B C = 30
         let slope = 75; angle B A C = slope",
    );
    for slope in [1.5, 10.0, 75.0, 120.0, 178.0] {
        assert!(plan.at(&[("slope", slope)]).get("B").x > 0.0, "{slope}");
    }
}

#[test]
fn a_crank_of_free_length_follows_its_angle_all_the_way_round() {
    let plan = plan(
        "A 0 0; D 10 0; B 1.5 4; C 12 6; T 8 9; fixed A D; let turn = 70; angle D A B = turn
         distance B C = 11; distance D C = 7; distance B T = 8; distance C T = 5",
    );
    for turn in (-180..180).step_by(10).map(f64::from) {
        let (sin, cos) = turn.to_radians().sin_cos();
        let crank = plan.at(&[("turn", turn)]).get("B").normalize();
        assert!((crank - V::new(cos, sin, 0.0)).norm() < 1e-9, "{turn}");
    }
}

#[test]
fn loose_walls_give_way_to_a_growing_ball_without_turning_over() {
    let plan = plan(
        "O 0 0 0; X 4 0 0; Y 0 4 0; Z 0 0 4; S 1 1.1 0.9; sphere s S 1; let r = 1; radius s = r
         plane f O X Y; plane g O Y Z; plane h O Z X; tangent s f; tangent s g; tangent s h",
    );
    for r in [0.01, 3.0, 7.0, 50.0] {
        let solution = plan.at(&[("r", r)]);
        let [x, y, s] = ["X", "Y", "S"].map(|name| solution.get(name) - solution.get("O"));
        assert!((x.cross(&y).normalize().dot(&s) - r).abs() < 1e-7, "{r}");
    }
}

#[test]
fn points_that_only_meet_by_implication_give_no_size_to_a_shape() {
    let part = "A_ 4 2; B_ -4 2; C_ 4 2; D_ 4 6; E_ -4 6; distance C_ D_ = 7
         line k_ A_ B_; line l_ B_ C_; line m_ E_ D_; line n_ B_ E_; line o_ C_ D_
         horizontal k_; parallel l_ m_; horizontal m_; perpendicular m_ n_; parallel n_ o_
         vertical A_ D_;";
    let solution = solve(&(0..30).map(|k| part.replace('_', &k.to_string())).collect::<String>());
    assert!((solution.get("D29") - solution.get("A29") - V::new(0.0, 7.0, 0.0)).norm() < 1e-9);
}
