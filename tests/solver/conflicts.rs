//! Constraints that cannot hold together.

use protosolve::Status;

use crate::notation::*;
use crate::redundant::double_banana;
use crate::shapes::{Framework, Random, pairs};

/// A stepped shaft in outline, with three widths and their total.
const STEPS: &str = "A 0 0; B 2 1; C 5 2; D 7 3; fixed A; let total = 31
    distance_x A B = 7; distance_x B C = 11; distance_x C D = 13; distance_x A D = total
    distance_y A B = 2; distance_y B C = 2; distance_y C D = 5";

const WIDTHS: [&str; 4] = ["distance_x A B", "distance_x A D", "distance_x B C", "distance_x C D"];

#[test]
fn only_the_chain_that_disagrees_is_blamed_and_the_miss_is_given() {
    let plan = plan(STEPS);
    plan.at(&[]).assert_points("D 31 9");
    for miss in [1e-5, 0.02, -20.0] {
        let failure = plan.fails(&[("total", 31.0 + miss)], Status::Conflicting);
        assert_eq!(sorted(failure.conflicts()), WIDTHS);
        assert_near(failure.faults()[0].miss, f64::abs(miss));
    }
    let message = plan.fails(&[("total", 31.25)], Status::Conflicting).to_string();
    assert!(message.contains("misses by 0.25"), "{message}");
}

#[test]
fn separate_faults_are_each_reported() {
    let text = format!(
        "{}; E 9 3; F 8 5; distance D E = 2; horizontal D E
         angle E D F = 60; angle D E F = 60; angle D F E = 63",
        STEPS.replace("31", "33")
    );
    let failure = refusal(&text, Status::Conflicting);
    let [angles, widths] = failure.faults() else { panic!("{failure}") };
    assert_eq!(sorted(&angles.constraints), ["angle D E F", "angle D F E", "angle E D F"]);
    assert_eq!(sorted(&widths.constraints), WIDTHS);
    assert_near(angles.miss, 3.0);
    assert_near(widths.miss, 2.0);
    let diagnosis = failure.plan().check();
    assert!(diagnosis.is_conflicting() && diagnosis.faults() == failure.faults());
}

#[test]
fn without_any_one_of_a_conflict_the_model_solves() {
    for seed in 0..20 {
        // A complete graph one point larger than a simplex, and further points stacked on it.
        let dimension = 2 + seed as usize % 2;
        let mut framework = Framework::stacked(seed, dimension, 10).sketched(seed, 0.01);
        let core = pairs(dimension + 2);
        let missing: Vec<_> = core.iter().filter(|edge| !framework.edges.contains(edge)).collect();
        framework.edges.extend(missing);
        let text = framework.text();
        let wrong = [("stretch", 1.0 + Random(seed).between(1e-5, 1e-4))];
        let blamed = sorted(plan(&text).fails(&wrong, Status::Conflicting).conflicts());
        assert_eq!(blamed, sorted(core.iter().map(|[p, q]| format!("distance P{p} P{q}"))));
        for name in blamed {
            let mut rest = statements(&text);
            rest.retain(|statement| !statement.starts_with(&format!("{name} ")));
            assert!(plan(&rest.join(";")).at(&wrong).redundant().is_empty());
        }
    }
}

#[test]
fn relations_without_values_conflict_too() {
    for (given, blamed) in [
        ("parallel l m; perpendicular l m", &["parallel l m", "perpendicular l m"][..]),
        ("horizontal l; vertical m; angle l m = 70", &["angle l m", "horizontal l", "vertical m"]),
        ("fixed A B", &["distance A B", "fixed A B"]),
        ("equal l m", &["distance A B", "distance C D", "equal l m"]),
    ] {
        let text = format!(
            "A 0 0; B 4 1; C 1 2; D 3 5; line l A B; line m C D
             distance A B = 4; distance C D = 3; {given}"
        );
        assert_eq!(sorted(refusal(&text, Status::Conflicting).conflicts()), blamed);
    }
}

#[test]
fn bananas_of_different_lengths_conflict_as_a_whole() {
    let failure = plan(&double_banana().text()).fails(&[("stretch", 1.01)], Status::Conflicting);
    assert_eq!(failure.conflicts().len(), 18);
}

#[test]
fn equations_are_blamed_by_their_text() {
    let text = "A 0 0; B 1 0; find x = 1; find y = 1; distance A B = x
                equation x + y = 5; equation x - y = 1; equation 2 * y = 5";
    let blamed = sorted(refusal(text, Status::Conflicting).conflicts());
    assert_eq!(blamed, ["2 * y = 5", "x + y = 5", "x - y = 1"]);
}
