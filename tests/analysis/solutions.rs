use protosolve::{Alternative, Plan, Solution};
use serde_json::{Value, json};

use crate::{angle, chain, compiled, distance, example, triangle};

fn all(plan: &Plan) -> (Vec<Alternative>, bool) {
    let mut search = plan.solutions();
    (search.by_ref().collect(), search.is_complete())
}

/// The sign of each triangle or tetrahedron of a chain, which no proper motion changes.
fn handedness(solution: &Solution) -> Vec<bool> {
    let model = solution.plan().model();
    let points: Vec<_> = model.points().map(|point| solution[point]).collect();
    let sign = |p: &[nalgebra::Point3<f64>]| {
        let normal = (p[1] - p[0]).cross(&(p[2] - p[0]));
        p.get(3).map_or(normal.z, |apex| normal.dot(&(apex - p[0]))) > 0.0
    };
    points.windows(model.dimension() + 1).map(sign).collect()
}

fn assert_meets_distances(model: &Value, solution: &Solution) {
    let at = |name: &Value| {
        solution.point(solution.plan().model().lookup(name.as_str().unwrap()).unwrap())
    };
    for edge in model["constraints"].as_array().unwrap() {
        let wanted: f64 = edge["value"].as_str().unwrap().trim_end_matches(" * t").parse().unwrap();
        assert!(((at(&edge["of"][0]) - at(&edge["of"][1])).norm() - wanted).abs() < 1e-9);
    }
}

/// Ties two points of a chain as far apart as they are drawn.
fn brace(model: &mut Value, j: usize, k: usize) {
    let (a, b) = (format!("P{j}"), format!("P{k}"));
    let [p, q]: [Vec<f64>; 2] =
        [&a, &b].map(|name| serde_json::from_value(model["points"][name].clone()).unwrap());
    let length = p.iter().zip(q).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt();
    model["constraints"].as_array_mut().unwrap().push(distance(&a, &b, length.to_string()));
}

#[test]
fn a_mast_of_8_and_a_truss_of_7_have_32_solutions() {
    for model in [chain(3, 8), chain(2, 7)] {
        let plan = compiled(&model);
        let (found, complete) = all(&plan);
        assert_eq!((found.len(), complete), (32, true));
        assert!(found[0].flips.is_empty() && found[0].solution == plan.solve(&[]).unwrap());
        let signs: std::collections::BTreeSet<_> =
            found.iter().map(|each| handedness(&each.solution)).collect();
        assert_eq!(signs.len(), 32);
        for Alternative { flips, solution, .. } in &found {
            assert_meets_distances(&model, solution);
            let flipped = flips.iter().fold(plan.clone(), |plan, name| plan.flipped(name).unwrap());
            assert_eq!(&flipped.solve(&[]).unwrap(), solution);
        }
    }
}

#[test]
fn the_search_is_lazy() {
    let mut search = compiled(&chain(3, 200)).solutions();
    assert_eq!(search.by_ref().take(5).count(), 5);
    assert!(!search.is_complete());
}

#[test]
fn redundant_distances_prune_all_but_the_mirror_image() {
    let mut model = chain(3, 40);
    (4..40).for_each(|k| brace(&mut model, k - 4, k));
    let (found, complete) = all(&compiled(&model));
    assert_eq!((found.len(), complete), (2, true));
    found.iter().for_each(|each| assert_meets_distances(&model, &each.solution));
}

#[test]
fn pruning_loses_nothing_that_trying_every_flip_finds() {
    let mut model = chain(2, 8);
    model["points"]["Q"] = json!([1.5, 2.0]);
    let ties = [distance("P0", "Q", "1.6"), distance("P5", "Q", "0.9")];
    model["constraints"].as_array_mut().unwrap().extend(ties);
    brace(&mut model, 4, 7);
    let plan = compiled(&model);
    let names: Vec<_> = plan.steps().into_iter().filter(|step| step.is_flippable()).collect();
    let solves = |&mask: &u32| {
        let chosen = names.iter().enumerate().filter(|(k, _)| mask >> k & 1 == 1);
        chosen
            .fold(plan.clone(), |plan, (_, step)| plan.flipped(step.name()).unwrap())
            .solve(&[])
            .is_ok()
    };
    let expected = (0..1 << names.len()).filter(solves).count();
    assert!(0 < expected && expected < 64, "{expected}");
    assert_eq!(all(&plan).0.len(), expected);
}

#[test]
fn an_impossible_step_ends_the_search_at_once() {
    let mut model = chain(2, 60);
    model["parameters"]["t"] = json!(50);
    let (found, complete) = all(&compiled(&model));
    assert!(found.is_empty() && complete);
}

#[test]
fn double_roots_count_once() {
    assert_eq!(all(&compiled(&triangle(7, ["3", "4", "t"]))).0.len(), 1);
    let mut model = chain(2, 30);
    for (edge, k) in model["constraints"].as_array_mut().unwrap().iter_mut().zip(0..) {
        edge["value"] = json!(1 + k % 2);
    }
    let (found, complete) = all(&compiled(&model));
    assert_eq!((found.len(), complete), (1, true));
}

#[test]
fn an_angle_keeps_its_side() {
    let mut model = triangle(0, ["4", "0", "3"]);
    model["constraints"][1] = angle(["B", "A", "C"], 30);
    let (found, complete) = all(&compiled(&model));
    assert_eq!((found.len(), complete), (2, true));
    assert!(found.iter().all(|each| handedness(&each.solution) == [true]));
}

#[test]
fn a_numeric_block_may_have_more() {
    let (found, complete) = all(&example("stewart.toml").compile().unwrap());
    assert!(found[0].flips.is_empty() && !complete);
}
