//! Where the solved shape is laid.

use nalgebra::Matrix3;

use crate::notation::*;
use crate::shapes::stacks;

#[test]
fn the_shape_lies_at_the_best_rigid_fit_on_the_prototype() {
    for framework in stacks(100) {
        let found = framework.points(&plan(&framework.text()).at(&[("scale", 3.0)]));
        let [centre, drawn_centre] =
            [&found, &framework.prototype].map(|at| at.iter().sum::<V>() / at.len() as f64);
        assert!((centre - drawn_centre).norm() < 1e-9);
        let products = found
            .iter()
            .zip(&framework.prototype)
            .map(|(p, q)| (p - centre) * (q - centre).transpose());
        let covariance: Matrix3<f64> = products.sum();
        // No turn improves the fit to first order, and none is better further off (Kabsch).
        assert!((covariance - covariance.transpose()).norm() < 1e-7 * covariance.norm());
        let least = if framework.dimension == 2 {
            covariance.trace()
        } else {
            covariance.trace() - covariance.symmetric_eigenvalues().max()
        };
        assert!(least > 0.0);
    }
}

#[test]
fn one_fixed_point_leaves_only_a_turn_about_it() {
    solve("A 1 1; B 4 5; fixed A; distance A B = 10").assert_points("A 1 1; B 7 9");
}

#[test]
fn two_fixed_points_leave_only_a_turn_about_their_line() {
    solve("A 0 0 0; B 0 0 6; C 3 4 1; fixed A B; distance A C = 5; distance B C = 5")
        .assert_points("A 0 0 0; B 0 0 6; C 2.4 3.2 3");
}

#[test]
fn world_axes_leave_only_a_shift() {
    solve("A 0 0; B 4 2; horizontal A B; distance A B = 10").assert_points("A -3 1; B 7 1");
    solve("A 0 0; B 2 -4; vertical A B; distance A B = 10").assert_points("A 1 3; B 1 -7");
    solve("A 0 0 0; B 2 2 2; distance_x A B = -4; distance_y A B = 0; distance_z A B = 6")
        .assert_points("A 3 1 -2; B -1 1 4");
}

#[test]
fn separate_parts_are_laid_each_on_its_own_prototype() {
    solve("A 0 0; B 2 0; C 50 0; D 50 2; E 7 7; distance A B = 4; distance C D = 1")
        .assert_points("A -1 0; B 3 0; C 50 0.5; D 50 1.5; E 7 7");
}

#[test]
fn coincident_points_meet_halfway() {
    solve("A 0 0 0; B 2 4 6; coincident A B").assert_points("A 1 2 3; B 1 2 3");
}
