//! Handedness and torsion.

use protosolve::Status;

use crate::notation::*;
use crate::shapes::content;

const BASE: &str = "A 0 0 0; B 3 0 0; C 1 2 0; let apex = 6
    distance A B = 6; distance B C = 6; distance A C = 6
    distance A D = apex; distance B D = apex; distance C D = apex";

#[test]
fn the_apex_stays_on_the_side_drawn_however_slightly() {
    for height in [5.0, 1e-3, -1e-3, -5.0] {
        let plan = plan(&format!("{BASE}; D 7 -4 {height}"));
        assert_eq!((plan.count("tetrahedron"), plan.warnings().len()), (1, 0));
        for apex in [3.5, 6.0, 600.0] {
            let volume = 18.0 * f64::sqrt(3.0 * (apex * apex - 12.0));
            let solution = plan.at(&[("apex", apex)]);
            assert_near(content(&solution.all("A B C D")), volume.copysign(height));
        }
    }
}

#[test]
fn four_possible_faces_do_not_make_a_tetrahedron() {
    // Each face needs only 3; the apex needs the base's circumradius, 3.46.
    let failure =
        plan(&format!("{BASE}; D 1 1 2")).fails(&[("apex", 3.25)], Status::NoIntendedSolution);
    assert_eq!(failure.conflicts().len(), 6);
    assert!(failure.step().is_some() && failure.flips().is_empty());
    let message = failure.to_string();
    assert!(message.contains("reaches only from") && message.contains("3.25"), "{message}");
}

#[test]
fn a_flat_prototype_solves_with_a_warning() {
    let plan = plan(&format!("{BASE}; D 1 1 0"));
    assert_near(content(&plan.at(&[]).all("A B C D")).abs(), 216.0 / 2f64.sqrt());
    assert!(plan.check().warnings()[0].contains("flat"));
}

#[test]
fn a_dihedral_is_clockwise_seen_from_b_whatever_is_drawn() {
    for drawn in ["D 1 1 2", "D 1 -1 2", "D -1 0 3"] {
        let plan = plan(&format!(
            "A 1 0 0; B 0 0 0; C 0 0 2; {drawn}; fixed A B C; let twist = 60
             distance C D = 3; angle B C D = 90; dihedral A B C D = twist"
        ));
        assert_eq!(plan.count("numeric"), 0);
        for twist in [-180.0, -100.0, 0.0, 35.0, 90.0, 180.0, 400.0] {
            // Looking up the z axis, clockwise takes x to y.
            let (sin, cos) = f64::to_radians(twist).sin_cos();
            plan.at(&[("twist", twist)]).assert_points(&format!("D {} {} 2", 3.0 * cos, 3.0 * sin));
        }
    }
}

#[test]
fn a_chain_of_equal_bonds_angles_and_torsions_closes_as_a_chair() {
    // With tetrahedral angles and torsions of ±60 by turns, the seventh atom is the first.
    let mut text = String::new();
    for k in 0..7 {
        text += &format!("P{k} {k} {} {};", k % 2, k * k % 3);
        let chain = |count: i32| (k + 1 - count..=k).map(|j| format!(" P{j}")).collect::<String>();
        let links = [
            format!("distance{} = 1.5;", chain(2)),
            format!("angle{} = acos(-1/3);", chain(3)),
            format!("dihedral{} = {};", chain(4), [60, -60][k as usize % 2]),
        ];
        text.extend(links.into_iter().take(k as usize));
    }
    let solution = solve(&text);
    assert_near(solution.apart("P0", "P6"), 0.0);
    assert_eq!((solution.dof(), solution.plan().count("numeric")), (0, 0));
}

#[test]
fn three_angles_at_a_corner_keep_its_hand() {
    for hand in [1.0, -1.0] {
        let solution = solve(&format!(
            "O 0 0 0; X 1 0.2 0; Y 0.3 1 0; Z 0.2 0.4 {hand}
             distance O X = 2; distance O Y = 3; distance O Z = 5
             angle X O Y = 90; angle Y O Z = 90; angle X O Z = 90"
        ));
        assert_near(content(&solution.all("O X Y Z")), 30.0 * hand);
    }
}
