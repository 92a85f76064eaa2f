//! The promises of the method, on random models.

use crate::notation::*;
use crate::shapes::{Framework, Random, stacks};

/// Closed-form, numeric, loose and redundant frameworks.
fn assorted() -> impl Iterator<Item = Framework> {
    let loose = stacks(6).map(|mut framework| {
        framework.edges.remove(2);
        framework.sketched(1, 0.1)
    });
    let braced = stacks(8).skip(2).map(|mut framework| {
        let spare = (0..5).map(|k| [k, 5]).find(|edge| !framework.edges.contains(edge));
        framework.edges.extend(spare);
        framework.sketched(2, 0.05)
    });
    let shells =
        [(1, 4), (2, 5)].map(|(rings, around)| Framework::shell(rings, around).sketched(3, 0.1));
    stacks(30).chain(loose).chain(braced).chain(shells)
}

#[test]
fn the_handedness_of_each_cell_is_all_that_a_prototype_need_get_right() {
    for framework in stacks(200) {
        let solution = solve(&framework.text());
        framework.assert_found(&solution, 1.0);
        assert_eq!(solution.plan().count("numeric"), 0);
        assert_eq!((solution.dof(), solution.redundant().len()), (0, 0));
    }
}

#[test]
fn any_other_root_turns_just_one_cell_inside_out() {
    for framework in stacks(24) {
        let (plan, drawn) = (plan(&framework.text()), framework.hands(&framework.prototype));
        let mut turned = Vec::new();
        for step in plan.steps().iter().filter(|step| step.is_flippable()) {
            let other = plan.flipped(step.name()).unwrap().at(&[]);
            let hands = framework.hands(&framework.points(&other));
            let cells: Vec<usize> = (0..hands.len()).filter(|&k| hands[k] != drawn[k]).collect();
            assert_eq!(cells.len(), 1, "{step}");
            turned.extend(cells);
        }
        turned.sort_unstable();
        assert_eq!(turned, (0..drawn.len()).collect::<Vec<_>>());
    }
}

#[test]
fn the_solution_moves_continuously_and_resembles_the_prototype_all_the_way() {
    for framework in stacks(24) {
        let (plan, drawn) = (plan(&framework.text()), framework.hands(&framework.prototype));
        let at = |stretch| Some(framework.points(&plan.outcome(&[("stretch", stretch)]).ok()?));
        let step =
            |a: &[V], b: &[V]| a.iter().zip(b).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
        let mut measured = 0;
        for k in 0..20 {
            let mut span = [k, k + 1].map(|k| 0.5 + 0.05 * f64::from(k));
            let [Some(mut low), Some(mut high)] = span.map(at) else { continue };
            assert_eq!(framework.hands(&low), drawn);
            // A jump would stay whole in the half that moves most.
            let whole = step(&low, &high);
            for _ in 0..10 {
                let middle = (span[0] + span[1]) / 2.0;
                let Some(points) = at(middle) else { break };
                if step(&low, &points) > step(&points, &high) {
                    (span[1], high) = (middle, points);
                } else {
                    (span[0], low) = (middle, points);
                }
            }
            assert!(step(&low, &high) < 0.1 * whole, "a jump within {span:?}");
            measured += 1;
        }
        assert!(measured > 0);
    }
}

#[test]
fn a_mirrored_prototype_gives_the_mirrored_solution() {
    let mirror = |point: &V| V::new(-point.x, point.y, point.z);
    for mut framework in assorted() {
        let original = framework.points(&solve(&framework.text()));
        framework.prototype = framework.prototype.iter().map(mirror).collect();
        let mirrored = framework.points(&solve(&framework.text()));
        assert!(original.iter().zip(mirrored).all(|(a, b)| (mirror(a) - b).norm() < 1e-6));
    }
}

#[test]
fn the_order_of_the_input_changes_no_bit() {
    let mut random = Random(1);
    for framework in assorted() {
        let text = framework.text();
        let mut shuffled = statements(&text);
        random.shuffle(&mut shuffled);
        let [first, second] = [solve(&text), solve(&shuffled.join(";"))];
        assert_eq!(framework.points(&first), framework.points(&second));
        assert_eq!(sorted(first.redundant()), sorted(second.redundant()));
    }
}

#[test]
fn a_solution_is_its_own_solution() {
    for framework in assorted() {
        let solution = solve(&framework.text());
        let again = solution.to_model().compile().unwrap().at(&[]);
        approx::assert_abs_diff_eq!(solution, again);
    }
}
