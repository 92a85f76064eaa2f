//! Constraints that repeat others, and agree with them.

use protosolve::Status;

use crate::notation::*;
use crate::shapes::{Framework, Random, pairs, stacks};

/// With up to `count` more edges.
pub(crate) fn braced(mut framework: Framework, count: usize, random: &mut Random) -> Framework {
    let mut spare = pairs(framework.shape.len());
    spare.retain(|edge| !framework.edges.contains(edge));
    random.shuffle(&mut spare);
    framework.edges.extend(spare.into_iter().take(count));
    framework
}

#[test]
fn as_many_are_redundant_as_were_added_and_the_rest_is_rigid() {
    let mut random = Random(1);
    for (bare, seed) in stacks(40).zip(0..) {
        let framework = braced(bare.clone(), 3, &mut random).sketched(seed, 0.03);
        let text = framework.text();
        let solution = solve(&text);
        framework.assert_found(&solution, 1.0);
        let redundant = solution.redundant();
        assert_eq!(redundant.len(), framework.edges.len() - bare.edges.len());
        let mut rest = statements(&text);
        rest.retain(|statement| {
            !redundant.iter().any(|name| statement.starts_with(&format!("{name} ")))
        });
        let rest = plan(&rest.join(";")).check();
        assert_eq!((rest.dof(), rest.redundant().len()), (0, 0));
    }
}

#[test]
fn a_redundant_constraint_is_measured_again_at_each_instance() {
    let plan = plan(
        "A 0 0; B 5 0; C 0 2; let hypotenuse = 13; let leg = 5
         distance A B = 12; distance A C = leg; angle B A C = 90; distance B C = hypotenuse",
    );
    assert_eq!((plan.count("numeric"), plan.at(&[]).redundant().len()), (0, 1));
    assert!(plan.check().to_string().starts_with("over-constrained"));
    plan.fails(&[("leg", 9.0)], Status::Conflicting);
    plan.fails(&[("leg", 5.000001)], Status::Conflicting);
    assert_near(plan.at(&[("leg", 9.0), ("hypotenuse", 15.0)]).apart("A", "C"), 9.0);
}

#[test]
fn three_angles_that_add_up_to_180_are_no_conflict() {
    for drawn in ["A 0 0; B 5 0; C 2 3", "A 0 0 0; B 5 0 1; C 2 3 0"] {
        let plan = plan(&format!(
            "{drawn}; let p = 40; let q = 75; distance A B = 8
             angle C A B = p; angle A B C = q; angle B C A = 180 - p - q"
        ));
        for (p, q) in [(40.0, 75.0), (174.0, 2.0), (0.5, 90.0)] {
            let solution = plan.at(&[("p", p), ("q", q)]);
            let sine = |degrees: f64| degrees.to_radians().sin();
            assert_near(solution.apart("B", "C"), 8.0 * sine(p) / sine(p + q));
            assert_eq!(solution.redundant().len(), 1);
            assert!(solution.redundant()[0].starts_with("angle"));
        }
    }
}

#[test]
fn a_constraint_that_is_only_half_implied_is_needed() {
    // The mast is upright already, and the wire runs over its foot: `on` adds only the height.
    let plan = plan(
        "O 0 0 0; X 4 0 0; Y 0 4 0; fixed O X Y; plane deck O X Y; let h = 3
         T 0.4 0.3 2; line mast O T; perpendicular mast deck
         U -3 0.5 2; W 4 -0.2 3; line wire U W; on T wire
         distance_x O U = -2; distance_y O U = 0; distance_z O U = h
         distance_x O W = 6; distance_y O W = 0; distance_z O W = h + 4",
    );
    for h in [3.0, 250.0] {
        let solution = plan.at(&[("h", h)]);
        solution.assert_points(&format!("T 0 0 {}", h + 1.0));
        assert_eq!(solution.dof(), 0);
        assert!(!solution.redundant().contains(&"on T wire".to_owned()));
    }
}

/// Two bipyramids that share their tips, P0 and P1.
pub(crate) fn double_banana() -> Framework {
    let waist = [V::new(1.0, 0.0, 0.1), V::new(2.0, 1.0, 0.0), V::new(2.0, -1.0, -0.2)];
    let shape = [V::z() * 2.0, -V::z() * 2.0].into_iter().chain(waist).chain(waist.map(|p| -p));
    let one = pairs(5).into_iter().skip(1);
    let edges = one.flat_map(|edge| [edge, edge.map(|k| if k < 2 { k } else { k + 3 })]);
    Framework::new(3, shape.collect(), edges.collect()).sketched(1, 0.1)
}

#[test]
fn the_double_banana_has_a_freedom_and_a_redundancy_at_once() {
    let framework = double_banana();
    assert_eq!(framework.edges.len(), 3 * 8 - 6);
    let solution = solve(&framework.text());
    assert_near(solution.apart("P0", "P1"), 4.0);
    assert_eq!((solution.dof(), solution.redundant().len(), solution.free().len()), (1, 1, 3));
    assert!(solution.plan().check().to_string().starts_with("under- and over-constrained"));
}

#[test]
fn a_theorem_makes_a_constraint_redundant_only_at_the_solution() {
    // The diagonals of a rhombus are perpendicular; those of this sketch are not.
    let solution = solve(
        "A 0 0; B 5 1; C 7 4; D 1 3; line ac A C; line bd B D; perpendicular ac bd
         distance A B = 5; distance B C = 5; distance C D = 5; distance D A = 5; distance A C = 8",
    );
    assert_near(solution.apart("B", "D"), 6.0);
    assert_eq!((solution.dof(), solution.redundant().len()), (0, 1));
}

#[test]
fn a_brace_that_agrees_keeps_a_very_rough_sketch_solvable() {
    let mut random = Random(2);
    for bare in stacks(30).filter(|framework| framework.shape.len() <= 10) {
        let framework = braced(bare, 1, &mut random);
        framework.assert_found(&solve(&framework.text()), 1.0);
    }
}

#[test]
fn a_flip_that_a_brace_forbids_is_a_conflict_and_is_not_undone() {
    let plan = plan(
        "A 0 0; B 4 0; C 4 3; D 0 3; distance A B = 4; distance B C = 3; distance C D = 4
         distance D A = 3; distance A C = 5; distance B D = 5",
    );
    for step in plan.steps().iter().filter(|step| step.is_flippable()) {
        plan.flipped(step.name()).unwrap().fails(&[], Status::Conflicting);
    }
}
