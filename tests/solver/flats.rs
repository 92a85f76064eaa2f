//! Lines and planes, with their sides and senses.

use crate::notation::*;

const AXES_2D: &str = "O 0 0; X 1 0; Y 0 1; fixed O X Y; line x O X; line y O Y";
pub(crate) const AXES_3D: &str = "O 0 0 0; X 1 0 0; Y 0 1 0; Z 0 0 1; fixed O X Y Z
    line x O X; line z O Z; plane xy O X Y; plane yz O Y Z; plane zx O Z X";

#[test]
fn a_signed_distance_passes_through_zero_from_the_side_drawn() {
    for side in [1.0, -1.0] {
        let planar =
            plan(&format!("{AXES_2D}; P 2 {side}; let d = 1; distance P x = d; distance y P = 3"));
        let spatial = plan(&format!(
            "{AXES_3D}; P -2 2 {side}; let d = 1; distance P xy = d; distance P yz = 3; distance zx P = 4"
        ));
        assert_eq!(planar.count("numeric") + spatial.count("numeric"), 0);
        for d in [40.0, 1e-6, 0.0, -1e-6, -7.0] {
            planar.at(&[("d", d)]).assert_points(&format!("P 3 {}", side * d));
            spatial.at(&[("d", d)]).assert_points(&format!("P -3 4 {}", side * d));
        }
    }
}

#[test]
fn an_offset_keeps_its_side_and_its_sense() {
    for sense in [1.0, -1.0] {
        let lines = plan(&format!(
            "{AXES_2D}; P 0 -1; line l 0 -2 {sense} 0.2; let d = 1; distance l x = d; on P l; on P y"
        ));
        let planes = plan(&format!(
            "{AXES_3D}; P 0 0 1; plane f 0 0 2 0.1 0.2 {sense}; let d = 1; distance f xy = d; on P f; on P z"
        ));
        for d in [5.0, 0.0, -3.0] {
            let (line, plane) = (lines.at(&[("d", d)]), planes.at(&[("d", d)]));
            line.assert_points(&format!("P 0 {}", -d));
            plane.assert_points(&format!("P 0 0 {d}"));
            assert_near(line.axis("l").x, sense);
            assert_near(plane.axis("f").z, sense);
        }
    }
}

#[test]
fn a_point_is_found_from_any_mix_of_points_and_planes() {
    for given in [
        "distance P O = 7; distance P yz = 2; distance P zx = 3",
        "distance P O = 7; distance P X = sqrt(46); distance P zx = 3",
        "distance P O = 7; distance P X = sqrt(46); distance P Y = sqrt(44)",
    ] {
        let solution = solve(&format!("{AXES_3D}; P 1 2 -3; {given}"));
        solution.assert_points("P 2 3 -6");
        assert_eq!(solution.plan().count("numeric"), 0, "{given}");
    }
}

#[test]
fn a_free_line_or_plane_is_found_from_distances_to_points() {
    let line =
        solve("A 0 0; B 5 0; fixed A B; line l 0 2 1 0.1; distance A l = 1; distance B l = 4");
    assert!((line.axis("l") - V::new(0.8, 0.6, 0.0)).norm() < 1e-9);
    let plane = solve(&format!(
        "{AXES_3D}; plane f 0 0 3 0 0 -1; distance O f = 2; distance X f = 2.6; distance Y f = 2"
    ));
    assert!((plane.axis("f") - V::new(0.6, 0.0, -0.8)).norm() < 1e-9);
    assert_eq!(line.plan().count("numeric") + plane.plan().count("numeric"), 0);
}

#[test]
fn a_plane_turns_about_a_hinge_to_its_angle() {
    let plan =
        plan(&format!("{AXES_3D}; plane lid 0 0 0 0 -1 1; let a = 45; on x lid; angle lid xy = a"));
    for a in [0.0, 10.0, 90.0, 170.0, 180.0] {
        let (sin, cos) = f64::to_radians(a).sin_cos();
        assert!((plan.at(&[("a", a)]).axis("lid") - V::new(0.0, -sin, cos)).norm() < 1e-9, "{a}");
    }
}

#[test]
fn a_line_rises_from_a_plane_on_the_side_drawn() {
    for side in [1.0, -1.0] {
        let plan = plan(&format!(
            "{AXES_3D}; P 2 0.2 {side}; line l O P; let a = 30; length l = 2; on P zx; angle l xy = a"
        ));
        for a in [0.0, 30.0, 89.0, 90.0] {
            let (sin, cos) = f64::to_radians(a).sin_cos();
            plan.at(&[("a", a)]).assert_points(&format!("P {} 0 {}", 2.0 * cos, 2.0 * side * sin));
        }
    }
}

#[test]
fn skew_lines_keep_their_distance_and_which_is_above() {
    let solution = solve(&format!(
        "{AXES_3D}; P 0.2 0.1 -1; Q 0.5 2 -1.2; line l P Q
         on P z; parallel l xy; perpendicular l x; length l = 3; distance l x = 4"
    ));
    solution.assert_points("P 0 0 -4; Q 0 3 -4");
}

#[test]
fn planar_relations_place_a_point() {
    for (given, expected) in [
        ("midpoint P A B", "P 4 3"),
        ("midpoint B A P", "P 10 7"),
        ("symmetric A P B", "P 10 7"),
        ("symmetric B P x", "P 6 -4.333333333333"),
        ("symmetric y P A", "P -2 1.666666666667"),
        ("collinear O A P; vertical P B", "P 6 5"),
        ("line l O P; line m O A; collinear l m; distance_x O P = 12", "P 12 10"),
        ("line l A P; line m O X; equal l m; parallel l y", "P 2 2.666666666667"),
        ("line l A P; perpendicular l y; distance P y = 9", "P 9 1.666666666667"),
        ("line l O P; angle x l = 45; horizontal P Y", "P 1 1"),
    ] {
        let text =
            format!("{AXES_2D}; A 2 {}; B 6 {}; fixed A B; P 3 3; {given}", 5.0 / 3.0, 13.0 / 3.0);
        let solution = solve(&text);
        solution.assert_points(expected);
        assert_eq!((solution.dof(), solution.plan().count("numeric")), (0, 0), "{given}");
    }
}

#[test]
fn spatial_relations_place_a_point() {
    for (given, expected) in [
        ("midpoint P O A", "P 1 2 3"),
        ("symmetric A P xy", "P 2 4 -6"),
        ("symmetric A P Z", "P -2 -4 -4"),
        ("collinear O A P; distance P xy = 9", "P 3 6 9"),
        ("coplanar X Y Z P; distance_x O P = 2; distance_y O P = 3", "P 2 3 -4"),
        ("line l A P; perpendicular l xy; on P xy", "P 2 4 0"),
        ("line l A P; parallel l x; length l = 5", "P 7 4 6"),
        ("line l O P; collinear l z; length l = 5", "P 0 0 5"),
        ("line l A P; distance l yz = 2; distance l xy = 6; on P zx", "P 2 0 6"),
        ("plane f O A P; perpendicular f xy; distance P zx = 2; on P xy", "P 1 2 0"),
    ] {
        let solution = solve(&format!("{AXES_3D}; A 2 4 6; fixed A; P 3 3 4; {given}"));
        solution.assert_points(expected);
        assert_eq!(solution.dof(), 0, "{given}");
    }
}
