//! Very large, very small and very thin shapes.

use protosolve::Status;

use crate::notation::*;
use crate::shapes::{Framework, content, stacks};

#[test]
fn a_shape_is_found_at_any_scale() {
    for drawing in stacks(6).chain([Framework::shell(1, 4).sketched(1, 0.1)]) {
        for scale in [1e-9, 1e-4, 1e4, 1e9] {
            // A small shape keeps its digits only near the origin.
            let mut framework = drawing.clone();
            framework.prototype.iter_mut().for_each(|point| *point *= f64::min(scale, 1.0));
            framework.assert_found(&plan(&framework.text()).at(&[("scale", scale)]), scale);
        }
    }
}

#[test]
fn the_size_of_the_prototype_is_of_no_account() {
    for (mut framework, size) in stacks(8).zip([1e-9, 1e-9, 1e3, 1e3].into_iter().cycle()) {
        framework.prototype.iter_mut().for_each(|point| *point *= size);
        framework.assert_found(&solve(&framework.text()), 1.0);
    }
}

#[test]
fn a_shape_too_small_for_its_place_is_not_called_solved() {
    let text = "A 1000 1000; B 1003 1001; C 1001 1004
                distance A B = 3e-9; distance A C = 4e-9; distance B C = 5e-9";
    assert!(refusal(text, Status::Degenerate).to_string().contains("origin"));
}

#[test]
fn a_shape_shrunk_to_a_point_hides_no_conflict_at_any_scale() {
    for s in [1.0, 1e-6, 1e-9, 1e-12] {
        for drawn in [format!("A {s} 0; B 0 {s}; C 0 0"), format!("A {s} 0; B {s} 0; C {s} 0")] {
            let plan = plan(&format!(
                "{drawn}; let gap = 0; coincident A C; coincident B C; distance A B = gap"
            ));
            assert!(plan.at(&[]).apart("A", "B") <= 1e-15 * s);
            plan.fails(&[("gap", 1e-3 * s)], Status::Conflicting);
        }
    }
}

#[test]
fn a_needle_keeps_its_width() {
    let plan =
        plan("A 0 0; B 1 0; C 1 1; fixed A B; let w = 1; distance A C = 1; distance B C = w");
    for width in [1e-3, 1e-6, 1e-9, 1e-12] {
        let height = width * f64::sqrt(1.0 - width * width / 4.0);
        let found = plan.at(&[("w", width)]).get("C").y;
        assert!((found - height).abs() < 1e-15, "{found} for {height}");
    }
}

#[test]
fn a_spire_on_a_tiny_base_keeps_its_height_and_hand() {
    let plan = plan(
        "A 0 0 0; B 1 0 0; C 0 1 0; D 0 0 1; let w = 1
         distance A B = w; distance A C = w; distance B C = w
         distance A D = 1; distance B D = 1; distance C D = 1",
    );
    for width in [1e-2, 1e-4, 1e-6] {
        let volume = width * width * f64::sqrt(0.75 - width * width / 4.0);
        let found = content(&plan.at(&[("w", width)]).all("A B C D"));
        assert!((found / volume - 1.0).abs() < 1e-6, "{found} for {volume}");
    }
}
