//! Circles, arcs, spheres and cylinders.

use std::f64::consts::PI;

use protosolve::Status;

use crate::flats::AXES_3D;
use crate::notation::*;

#[test]
fn circles_touch_inside_or_outside_as_drawn() {
    for (drawn, apart) in [("B 5 0.3", 13.0), ("B 2 0.3", 7.0)] {
        let text = format!(
            "A 0 0; {drawn}; fixed A; horizontal A B; circle big A 4; circle small B 1
             radius big = 10; diameter small = 6"
        );
        solve(&format!("{text}; tangent big small")).assert_points(&format!("B {apart} 0"));
        let gap = if apart > 10.0 { 2.0 } else { -2.0 };
        solve(&format!("{text}; distance big small = 2"))
            .assert_points(&format!("B {} 0", apart + gap));
    }
}

#[test]
fn a_clearance_passes_through_zero_into_an_overlap() {
    let discs = "A 0 0; B 9 1; fixed A; horizontal A B; circle a A 3; circle b B 2
                 radius a = 6; radius b = 2.5; let gap = 1";
    let between_tangents = "line l 3 0 0.1 1; line m 7 0 0 1; vertical l; tangent l a; tangent m b
                            distance m l = gap";
    for measured in ["distance a b = gap", between_tangents] {
        let plan = plan(&format!("{discs}; {measured}"));
        for gap in [1.0, 0.0, -1.5] {
            plan.at(&[("gap", gap)]).assert_points(&format!("B {} 0", 8.5 + gap));
        }
    }
}

#[test]
fn a_circle_of_free_radius_is_the_incircle_excircle_or_circumcircle() {
    let sides = "tangent c a; tangent c b; tangent c h";
    for (drawn, given, centre, radius) in [
        ("M 2 1", sides, "M 2 2", 2.0),
        ("M 9 9", sides, "M 12 12", 12.0),
        ("M 2 1", "on A c; on B c; on C c", "M 4 3", 5.0),
    ] {
        let solution = solve(&format!(
            "A 0 0; B 8 0; C 0 6; fixed A B C; line a A B; line b A C; line h B C
             {drawn}; circle c M 1; {given}"
        ));
        solution.assert_points(centre);
        assert_near(solution.number("c"), radius);
        assert_eq!(solution.plan().count("numeric"), 0);
    }
}

#[test]
fn apollonius_circles_have_the_curvatures_of_descartes() {
    // Radii of 1, 2 and 3 that touch each other.
    for (drawn, radius) in
        [("M 0.9 0.9; circle s M 0.3", 6.0 / 23.0), ("M 2.5 3; circle s M 7", 6.0)]
    {
        let solution = solve(&format!(
            "A 0 0; B 3 0; C 0 4; fixed A B C; circle a A 1; circle b B 2; circle c C 3; {drawn}
             radius a = 1; radius b = 2; radius c = 3; tangent s a; tangent s b; tangent s c"
        ));
        assert_near(solution.number("s"), radius);
        assert_eq!(solution.plan().count("apollonius"), 1);
    }
}

#[test]
fn a_sphere_of_free_radius_is_found_from_four_contacts() {
    let inscribed = 1.0 / (3.0 + 3f64.sqrt());
    for (given, centre, radius) in [
        (
            "plane lid X Y Z; tangent s xy; tangent s yz; tangent s zx; tangent s lid",
            inscribed,
            inscribed,
        ),
        ("on O s; on X s; on Y s; on Z s", 0.5, 0.75f64.sqrt()),
    ] {
        let solution = solve(&format!("{AXES_3D}; M 0.2 0.3 0.1; sphere s M 0.4; {given}"));
        solution.assert_points(&format!("M {centre} {centre} {centre}"));
        assert_near(solution.number("s"), radius);
        assert_eq!(solution.plan().count("numeric"), 0);
    }
}

#[test]
fn a_ball_rests_against_planes_lines_and_other_balls() {
    for (given, expected) in [
        ("tangent s yz", "M 3 3 3"),
        ("distance s yz = 2", "M 5 3 3"),
        ("tangent s z", "M 0 3 3"),
        ("sphere t O 2; radius t = sqrt(34) - 3; tangent s t", "M 4 3 3"),
        ("distance O s = sqrt(43) - 3", "M 5 3 3"),
    ] {
        let solution = solve(&format!(
            "{AXES_3D}; M 2 1 1; sphere s M 1; radius s = 3; tangent s xy; tangent zx s; {given}"
        ));
        let expected = model(expected);
        // Touching the z axis is a double root.
        let miss = solution.get("M") - expected.position(expected.lookup("M").unwrap()).coords;
        assert!(miss.norm() < 1e-4, "{given}: {solution:?}");
    }
}

#[test]
fn a_cylinder_lies_in_a_corner_and_carries_points() {
    let solution = solve(&format!(
        "{AXES_3D}; line axis 0 1 -1 1 0.1 0; cylinder rod axis 1; diameter rod = 10
         tangent rod xy; tangent zx rod
         line other 0 1.2 -1 1 0 0.1; cylinder sleeve other 2; concentric rod sleeve
         P 0 2.5 -2; on P yz; distance_y O P = 8; on P rod
         Q 0 1 -4; on Q yz; distance_y O Q = 5; distance Q rod = 2; on Q sleeve"
    ));
    solution.assert_points("P 0 8 -9; Q 0 5 -12");
    assert_near(solution.number("sleeve"), 7.0);
    assert_eq!(solution.dof(), 0);
}

#[test]
fn lengths_and_equal_radii_are_passed_on() {
    let solution = solve(
        "A 0 0; B 1 1; C 9 0; circle a A 1; circle b B 2; circle c C 3; fixed A C
         length a = 5 * pi; equal a c; concentric b c; distance A b = 2",
    );
    solution.assert_points("B 9 0");
    assert_near(solution.number("c"), 2.5);
    assert_near(solution.number("b"), 11.0);
}

#[test]
fn an_arc_runs_anticlockwise_for_its_length_up_to_a_full_turn() {
    let plan = plan("C 0 0; P 2 0; Q 1 1; fixed C P; arc a C P Q; let s = 1; length a = s");
    for s in [0.01, PI, 2.0 * PI, 12.0] {
        let (sin, cos) = (s / 2.0).sin_cos();
        plan.at(&[("s", s)]).assert_points(&format!("Q {} {}", 2.0 * cos, 2.0 * sin));
    }
    assert!(plan.outcome(&[("s", 13.0)]).is_err());
}

#[test]
fn a_fillet_stays_in_its_corner_at_any_angle() {
    let plan = plan(
        "O 0 0; X 50 0; fixed O X; Y 20 30; line a O X; line b O Y; length b = 50; let turn = 60
         angle a b = turn; C 8 5; P 5 7; Q 8 0; arc f C P Q; radius f = 2
         on P b; on Q a; tangent f a; tangent f b",
    );
    assert_eq!(plan.count("numeric"), 0);
    for turn in [8.0, 90.0, 175.0] {
        let along = 2.0 / f64::to_radians(turn / 2.0).tan();
        let solution = plan.at(&[("turn", turn)]);
        solution.assert_points(&format!("C {along} 2; Q {along} 0"));
        assert_eq!((solution.dof(), solution.redundant().len()), (0, 0));
    }
}

#[test]
fn a_radius_does_not_turn_negative() {
    let plan = plan(
        "A 0 0; B 5 0; fixed A B; circle a A 2; circle b B 3; let r = 1; radius a = r; tangent a b",
    );
    assert_near(plan.at(&[]).number("b"), 4.0);
    let message = plan.fails(&[("r", 6.5)], Status::NoIntendedSolution).to_string();
    assert!(message.contains("radius of b would be -1.5"), "{message}");
}
