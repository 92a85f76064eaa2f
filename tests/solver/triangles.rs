//! The five triangles, by the laws of sines and cosines.

use protosolve::Status;

use crate::gauge::angle;
use crate::notation::*;
use crate::shapes::{Random, content};

/// ABC drawn with every angle acute: anticlockwise, clockwise, and in space.
const ACUTE: [&str; 3] =
    ["A 0 0; B 4 0; C 2 3", "A 0 0; B 4 0; C 2 -3", "A 0 0 1; B 4 0 0; C 2 3 2"];

#[test]
fn any_three_measures_with_a_side_rebuild_an_acute_triangle() {
    let mut random = Random(1);
    for drawn in ACUTE.into_iter().cycle().take(12) {
        let (alpha, beta) = (random.between(50.0, 85.0), random.between(50.0, 85.0));
        let angles = [alpha, beta, 180.0 - alpha - beta];
        let sides = angles.map(|angle| 7.0 * angle.to_radians().sin());
        let heads = ["distance B C", "distance A C", "distance A B"].into_iter().chain([
            "angle B A C",
            "angle A B C",
            "angle A C B",
        ]);
        let measures: Vec<String> =
            heads.zip([sides, angles].concat()).map(|(head, x)| format!("{head} = {x}")).collect();
        for chosen in (0..64u32).filter(|bits| bits.count_ones() == 3 && bits & 7 != 0) {
            let given = (0..6).filter(|k| chosen >> k & 1 == 1).map(|k| &measures[k][..]);
            let text = format!("{drawn}; {}", given.collect::<Vec<_>>().join("; "));
            let solution = solve(&text);
            for ([p, q], side) in [["B", "C"], ["A", "C"], ["A", "B"]].into_iter().zip(sides) {
                assert_near(solution.apart(p, q), side);
            }
            assert_eq!((solution.plan().count("numeric"), solution.dof()), (0, 0), "{text}");
            if solution.plan().model().dimension() == 2 {
                assert_eq!(content(&solution.all("A B C")) < 0.0, drawn.contains('-'), "{text}");
            }
        }
    }
}

#[test]
fn the_plan_names_each_triangle_as_the_paper_does() {
    for (kind, given) in [
        ("ddd", "distance A C = 4; distance B C = 4"),
        ("dad", "angle B A C = 50; distance A C = 4"),
        ("dda", "angle B A C = 50; distance B C = 4"),
        ("ada", "angle B A C = 50; angle A B C = 60"),
        ("daa", "angle B A C = 50; angle A C B = 60"),
    ] {
        let plan = plan(&format!("{}; distance A B = 5; {given}", ACUTE[2]));
        assert_eq!(plan.count(kind), 1, "{kind}: {:?}", plan.steps());
    }
}

const DDA: &str = "let bc = 6; distance A B = 10; angle B A C = 30; distance B C = bc";
const OBTUSE: [&str; 2] = ["A 0 0; B 4 0; C 1 1", "A 0 0 0; B 4 0 0; C 1 1 0.5"];

#[test]
fn dda_keeps_the_far_angle_acute_or_obtuse() {
    let drawings = ACUTE.map(|drawn| (drawn, 1.0)).into_iter();
    for (drawn, sign) in drawings.chain(OBTUSE.map(|drawn| (drawn, -1.0))) {
        let plan = plan(&format!("{drawn}; {DDA}"));
        for bc in [5.001, 6.0, 9.9] {
            let solution = plan.at(&[("bc", bc)]);
            assert_near(solution.apart("A", "C"), 75f64.sqrt() + sign * (bc * bc - 25.0).sqrt());
            let [a, b, c] = ["A", "B", "C"].map(|point| solution.get(point));
            assert_eq!(angle(a - c, b - c).cos().signum(), sign);
        }
    }
}

#[test]
fn dda_does_not_fall_back_on_the_acute_root() {
    for drawn in OBTUSE {
        let failure =
            plan(&format!("{drawn}; {DDA}")).fails(&[("bc", 13.0)], Status::NoIntendedSolution);
        assert_eq!(failure.flips().len(), 1, "{failure}");
        let flipped = failure.plan().flipped(&failure.flips()[0]).unwrap();
        assert_near(flipped.at(&[("bc", 13.0)]).apart("A", "C"), 75f64.sqrt() + 12.0);
    }
}

#[test]
fn the_roots_of_dda_meet_at_a_right_angle() {
    for drawn in ACUTE.into_iter().chain(OBTUSE) {
        let side = plan(&format!("{drawn}; {DDA}")).at(&[("bc", 5.0)]).apart("A", "C");
        assert!((side - 75f64.sqrt()).abs() < 1e-6, "{side}");
    }
}

#[test]
fn an_impossible_triangle_is_explained_with_its_numbers() {
    for (given, words) in [
        ("distance A C = 3; distance B C = 4.5", &["A–B is 10", "add up to 7.5"][..]),
        ("distance A C = 14; distance B C = 3", &["A–C is 14", "add up to 13"]),
        ("angle B A C = 30; distance B C = 4", &["is 4", "30° at A", "at least 5"]),
        ("angle B A C = 100; angle A B C = 95", &["100°", "95°", "no triangle"]),
        ("angle B A C = 100; angle A C B = 85", &["100°", "85°", "no triangle"]),
    ] {
        let given = format!("distance A B = 10; {given}");
        let names = sorted(statements(&given).iter().map(|s| s.split(" = ").next().unwrap()));
        for drawn in ACUTE {
            let failure = refusal(&format!("{drawn}; {given}"), Status::NoIntendedSolution);
            assert_eq!(sorted(failure.conflicts()), names, "{failure}");
            // In 2D an angle gives a direction, and the step is worded as a meet of loci.
            if drawn == ACUTE[2] || !given.contains("angle") {
                let message = failure.to_string().replace("B–A", "A–B").replace("C–A", "A–C");
                assert!(words.iter().all(|word| message.contains(word)), "{message}");
            }
        }
    }
}

#[test]
fn a_planar_angle_turns_through_a_whole_circle_from_the_side_drawn() {
    for side in [1.0, -1.0] {
        let plan = plan(&format!(
            "A 0 0; B 1 0; C 1 {side}; fixed A B; let turn = 45; distance A C = 2; angle B A C = turn"
        ));
        for turn in [-90.0, -1e-3, 0.0, 20.0, 90.0, 180.0, 181.0, 270.0, 360.0] {
            let (sin, cos) = f64::to_radians(turn).sin_cos();
            plan.at(&[("turn", turn)]).assert_points(&format!(
                "C {} {}",
                2.0 * cos,
                2.0 * side * sin
            ));
        }
    }
}

#[test]
fn angles_about_a_point_add_up_in_closed_form() {
    let solution = solve(
        "O 0 0; A 3 0; B 2 2; C -1 3; fixed O A; angle A O B = 25; angle B O C = 65
         distance A C = 5; distance O B = 1",
    );
    solution.assert_points("C 0 4");
    assert_eq!(solution.plan().count("numeric"), 0);
}

#[test]
fn a_shape_known_by_its_angles_is_sized_by_one_far_distance() {
    // Two equilateral triangles on AB, and the long diagonal of their rhombus.
    let solution = solve(
        "A 0 0; B 2 0; C 1 2; D 1 -1; angle B A C = 60; angle A B C = 60
         angle B A D = 60; angle A B D = 60; distance C D = 6",
    );
    assert_near(solution.apart("A", "B"), 12f64.sqrt());
    assert_eq!(solution.plan().count("numeric"), 0);
}
