//! One large change of a dimension, of the kinds that turn a sketch inside out in iterative solvers.

use std::f64::consts::PI;

use protosolve::{Plan, Solution, Status};

use crate::notation::*;
use crate::shapes::content;

/// The solution, which has neither a freedom nor a redundancy.
#[track_caller]
fn exactly(plan: &Plan, values: &[(&str, f64)]) -> Solution {
    let solution = plan.at(values);
    assert_eq!((solution.dof(), solution.redundant()), (0, Vec::new()));
    solution
}

#[test]
fn a_pocket_stays_inside_a_plate_that_shrinks() {
    let plan = plan(
        "A 0 0; B 500 0; C 500 300; D 0 300; fixed A; let w = 500
         line south A B; line east B C; line north C D; line west D A
         horizontal south; vertical east; horizontal north; vertical west
         length south = w; length east = 0.6 * w
         P 100 80; Q 400 80; R 400 220; S 100 220
         line s P Q; line e Q R; line n R S; line o S P
         distance s south = 1; distance e east = 2; distance n north = 1.5; distance o west = 3",
    );
    exactly(&plan, &[("w", 10.0)]).assert_points("C 10 6; P 3 1; Q 8 1; R 8 4.5; S 3 4.5");
    assert_eq!(plan.count("numeric"), 0);
}

#[test]
fn holes_measured_from_an_end_stay_inboard_and_in_order() {
    let plan = plan(
        "A 0 0; E 1500 0; G 1470 0; H 1440 0; fixed A; line bar A E; horizontal bar; let l = 1500
         length bar = l; on G bar; on H bar; distance E G = 4; distance G H = 7",
    );
    exactly(&plan, &[("l", 30.0)]).assert_points("E 30 0; G 26 0; H 19 0");
}

#[test]
fn a_chamfer_still_cuts_its_corner_off() {
    let plan = plan(
        "O 0 0; K 700 0; T 700 90; P 690 0; Q 700 10; fixed O; let reach = 700
         line floor O K; line wall K T; horizontal floor; vertical wall
         distance O wall = reach; length wall = 9
         on P floor; on Q wall; distance P Q = 2; angle K P Q = 30",
    );
    let cut = format!("P {} 0; Q 14 1", 14.0 - 3f64.sqrt());
    exactly(&plan, &[("reach", 14.0)]).assert_points(&cut);
}

#[test]
fn equal_chords_stay_a_convex_polygon_and_not_a_star() {
    for count in [5, 7] {
        let mut text = String::from("M 0 0; circle c M 1; let side = 1; length s0 = side");
        for k in 0..count {
            let (y, x) =
                (2.0 * PI * (f64::from(k) + 0.15 * f64::from(k % 3)) / f64::from(count)).sin_cos();
            text += &format!("; P{k} {x} {y}; on P{k} c; line s{k} P{k} P{}", (k + 1) % count);
            text.extend((k > 0).then(|| format!("; equal s0 s{k}")));
        }
        for side in [0.02, 55.0] {
            let solution = exactly(&plan(&text), &[("side", side)]);
            assert_near(solution.number("c"), side / 2.0 / (PI / f64::from(count)).sin());
            assert!(content(&solution.all("P0 P1 P2")) > 0.0);
        }
    }
}

#[test]
fn a_steep_roof_flattens_in_one_step() {
    let plan = plan(
        "A 0 0; B -1 0; C -1 6; fixed A; line run A B; line rafter A C; let pitch = 80
         horizontal run; vertical B C; distance B C = 6; angle run rafter = pitch",
    );
    for pitch in [0.7, 89.9] {
        let expected = format!("C {} 6", -6.0 / f64::to_radians(pitch).tan());
        exactly(&plan, &[("pitch", pitch)]).assert_points(&expected);
    }
}

#[test]
fn a_folding_rule_shuts_and_opens_fully_with_its_tabs_on_their_sides() {
    let plan = plan(
        "A 0 0; B 10 0; fixed A B; C 3 4; D 14 3; let p = 50; let q = 140
         distance A C = 4; angle B A C = p; distance B D = 5; angle A B D = q
         S 2 5; distance C S = 1; angle A C S = 90; T 15 2; distance D T = 2; angle B D T = 90",
    );
    exactly(&plan, &[("p", 0.0), ("q", 180.0)]).assert_points("C 4 0; S 4 1; D 15 0; T 15 -2");
    exactly(&plan, &[("p", 180.0), ("q", 0.0)]).assert_points("C -4 0; S -4 -1; D 5 0; T 5 2");
}

#[test]
fn a_left_handed_frame_stays_so_at_a_huge_size() {
    let plan = plan(
        "O 0 0 0; X 2 0.1 0; Y 0.2 2 0; Z 0 0.1 -2; W 2 0.3 -2; let size = 2
         line x O X; line y O Y; line z O Z; line w X W
         perpendicular x y; perpendicular y z; perpendicular z x; parallel w z
         length x = size; length y = 2 * size; length z = 3 * size; equal w z",
    );
    let solution = exactly(&plan, &[("size", 7e6)]);
    assert_near(content(&solution.all("O X Y Z")), -6.0 * 7e6f64.powi(3));
    assert_near(solution.apart("Z", "W"), 7e6);
}

#[test]
fn the_sides_of_a_slot_do_not_cross_as_it_fattens() {
    let plan = plan(
        "L 0 0; R 20 0.5; A 0 -2; B 20 -2; C 20 2; D 0 2; fixed L; horizontal L R; let r = 2
         line under A B; line over C D; arc right R B C; arc left L D A
         tangent under right; tangent over right; tangent over left; tangent under left
         equal left right; radius left = r; distance L R = 20",
    );
    for r in [0.04, 100.0] {
        exactly(&plan, &[("r", r)])
            .assert_points(&format!("A 0 -{r}; B 20 -{r}; C 20 {r}; D 0 {r}"));
    }
}

#[test]
fn a_bend_stays_smooth_at_both_ends() {
    let plan = plan(
        "A 0 0; B 60 0; M 60 3; C 63 3; D 63 40; fixed A; let lead = 60; let r = 3
         line first A B; arc bend M B C; line last C D; horizontal first; perpendicular first last
         tangent first bend; tangent bend last; length first = lead; radius bend = r; length last = 8",
    );
    exactly(&plan, &[("lead", 1.0), ("r", 150.0)])
        .assert_points("B 1 0; M 1 150; C 151 150; D 151 158");
}

#[test]
fn an_s_bend_does_not_become_a_cusp() {
    let plan = plan(
        "M 0 5; A 0 0; J 5 5; N 10 5; B 10 10; fixed A; let r = 5; vertical A M; vertical N B
         arc low M A J; arc high N B J; tangent low high; horizontal M J; radius low = r; radius high = 2",
    );
    for r in [0.1, 2.0, 250.0] {
        exactly(&plan, &[("r", r)]).assert_points(&format!("J {r} {r}; B {} {}", r + 2.0, r + 2.0));
    }
}

const FOUR_BAR: &str = "A 0 0; D 8 0; fixed A D; B 1 2; C 7 5; let crank = 2; let turn = 65
    distance A B = crank; angle D A B = turn; distance B C = 7; distance D C = 5";

#[test]
fn a_four_bar_stays_on_its_branch_all_the_way_round() {
    let plan = plan(FOUR_BAR);
    for turn in [-170.0, -95.0, 0.0, 180.0, 300.0] {
        let solution = exactly(&plan, &[("turn", turn)]);
        assert_near(solution.get("B").y, 2.0 * f64::to_radians(turn).sin());
        assert!(content(&solution.all("B D C")) > 0.0);
    }
}

#[test]
fn a_four_bar_past_its_toggle_has_no_pose() {
    // The coupler and the rocker are in line when BD is 12.
    let (plan, toggle) = (plan(FOUR_BAR), f64::acos((36.0 + 64.0 - 144.0) / 96.0).to_degrees());
    exactly(&plan, &[("crank", 6.0), ("turn", toggle - 1e-4)]);
    let failure =
        plan.fails(&[("crank", 6.0), ("turn", toggle + 1e-4)], Status::NoIntendedSolution);
    assert!(failure.to_string().contains("add up to 12"), "{failure}");
    assert!(failure.conflicts().contains(&"angle D A B".to_owned()));
}

#[test]
fn a_part_drawn_far_off_and_askew_lands_face_to_face() {
    // The part is a corner with edges of 7, 14 and 21, along (6, 3, 2), (-3, 2, 6) and their product.
    let plan = plan(&format!(
        "{}; P 200 -90 60; Q 206 -87 62; R 204 -102 66; S 191 -84 78; rigid P Q R S; let gap = 1
         plane sole P Q R; plane side P S Q; distance sole xy = gap; distance side zx = 3
         distance P yz = 5",
        crate::flats::AXES_3D
    ));
    let solution = plan.at(&[("gap", 0.25)]);
    solution.assert_points("P 5 -3 0.25; Q 12 -3 0.25; R 5 -17 0.25; S 5 -3 21.25");
    assert_near(solution.axis("sole").z, -1.0);
    assert_eq!(solution.dof(), 0);
}
