//! Many instances give what each gives alone.

use std::ops::ControlFlow;

use protosolve::{Batch, Plan, Status, Sweep, Table};

use crate::examples::examples;
use crate::notation::*;
use crate::shapes::{Framework, Random, stacks};

fn bits(numbers: &[f64]) -> Vec<Option<u64>> {
    numbers.iter().map(|x| (!x.is_nan()).then(|| x.to_bits())).collect()
}

/// Values about the model's own, among them some that fail, are special or are no numbers.
fn columns(plan: &Plan, rows: usize) -> Vec<Vec<f64>> {
    let (model, mut random) = (plan.model(), Random(1));
    let mut factor = || match random.below(60) {
        k @ 0..5 => [0.0, -1.0, f64::NAN, 4.0, 0.1][k],
        _ => random.between(0.9, 1.1),
    };
    let column =
        |parameter| (0..rows).map(|_| model.parameter_value(parameter) * factor()).collect();
    model.parameters().map(column).collect()
}

fn batch(plan: &Plan, columns: &[Vec<f64>]) -> Batch {
    let all = plan.model().parameters().zip(columns);
    let table =
        all.fold(Table::new(columns[0].len()), |table, (p, values)| table.column(p, values));
    plan.batch(&table).unwrap()
}

fn plans() -> Vec<Plan> {
    let mut loose = Framework::stacked(1, 2, 6).sketched(1, 0.1);
    loose.edges.remove(2);
    let frameworks = stacks(4).chain([loose, Framework::shell(1, 4).sketched(2, 0.1)]);
    frameworks.map(|framework| plan(&framework.text())).chain(examples()).collect()
}

#[test]
fn each_row_has_the_bits_and_the_status_of_a_single_solve() {
    let mut seen = Vec::new();
    for plan in plans() {
        let (model, rows) = (plan.model(), 45);
        let columns = columns(&plan, rows);
        let batch = batch(&plan, &columns);
        let (width, extra) = (batch.points().len() / rows, batch.extras().len() / rows);
        for (row, &status) in batch.statuses().iter().enumerate() {
            let values: Vec<_> = model.parameters().zip(columns.iter().map(|c| c[row])).collect();
            let points = &batch.points()[row * width..][..width];
            let extras = &batch.extras()[row * extra..][..extra];
            match plan.solve(&values) {
                Ok(solution) => {
                    crate::gauge::assert_holds(&solution);
                    assert_eq!(
                        (status, bits(points)),
                        (Status::Solved, bits(solution.coordinates()))
                    );
                    let radii = model.entities().filter_map(|entity| solution.radius(entity));
                    let numbers: Vec<f64> =
                        radii.chain(model.unknowns().map(|x| solution.unknown(x))).collect();
                    assert_eq!(bits(&extras[..numbers.len()]), bits(&numbers));
                }
                Err(failure) => {
                    assert_eq!(status, failure.status(), "{failure}");
                    assert!(points.iter().chain(extras).all(|x| x.is_nan()));
                }
            }
            seen.push(status);
        }
    }
    let wanted = [Status::Solved, Status::NoIntendedSolution, Status::Invalid];
    assert!(wanted.iter().all(|status| seen.contains(status)));
}

#[test]
fn a_row_does_not_depend_on_its_neighbours() {
    for plan in plans() {
        let mut columns = columns(&plan, 37);
        let forward = batch(&plan, &columns);
        columns.iter_mut().for_each(|column| column.reverse());
        let backward = batch(&plan, &columns);
        let rows = backward.points().chunks(forward.points().len() / 37);
        assert_eq!(
            bits(forward.points()),
            bits(&rows.rev().flatten().copied().collect::<Vec<_>>())
        );
        assert!(forward.statuses().iter().eq(backward.statuses().iter().rev()));
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    for (framework, rows) in [(Framework::stacked(3, 3, 20), 3001), (Framework::shell(1, 4), 301)] {
        let plan = plan(&framework.text());
        let columns = columns(&plan, rows);
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let batch = pool.install(|| batch(&plan, &columns));
            (bits(batch.points()), batch.statuses().to_vec())
        });
        assert!(one == two && one == five);
    }
}

#[test]
fn a_sweep_solves_exactly_where_the_triangle_exists() {
    let plan =
        plan("A 0 0; B 4 0; C 1 2; fixed A B; let d = 3; distance A C = 3; distance B C = d");
    let d = plan.model().lookup("d").unwrap();
    let mut rows = 0;
    let summary = plan.sweep(&Sweep::new().vary(d, 0.5, 8.0, 31), |table, batch| {
        for (&value, row) in table.values(d).unwrap().iter().zip(batch.points().chunks(6)) {
            assert_eq!(value, 0.5 + 0.25 * f64::from(rows));
            match plan.solve(&[(d, value)]) {
                Ok(single) => assert_eq!(bits(row), bits(single.coordinates())),
                Err(_) => assert!(row[4].is_nan()),
            }
            rows += 1;
        }
        ControlFlow::Continue(())
    });
    let summary = summary.unwrap();
    let solved = &summary.stretches[1];
    assert_eq!((rows, solved.status, solved.from[0], solved.to[0]), (31, Status::Solved, 1.0, 7.0));
    // The longest chord of C's circle is the last, from d = 6.75 to the flat triangle.
    assert_near(summary.max_step, f64::sqrt(18.0 + 0.75 * (25.0 - 6.75 * 6.75)));
}

#[test]
fn a_reused_solution_keeps_nothing_of_the_last() {
    let plan = plan(&Framework::stacked(4, 3, 9).text());
    let stretch = plan.model().lookup("stretch").unwrap();
    let mut reused = plan.at(&[("scale", 7.0)]);
    assert!(plan.solve_into(&[(stretch, 100.0)], &mut reused).is_err());
    assert!(reused.coordinates().iter().all(|x| x.is_nan()));
    plan.solve_into(&[], &mut reused).unwrap();
    assert_eq!(reused, plan.at(&[]));
}
