//! Criterion benchmarks of protosolve alone. Each checks the answer that it times.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use protosolve::{Batch, Solution};
use protosolve_benches::problem::{Problem, Verdict};
use protosolve_benches::rows::{Rows, all_intended};
use protosolve_benches::sketch::Sketch;
use protosolve_benches::workloads::Workload::{self, *};

const CASES: [(Workload, &[usize]); 8] = [
    (Mast, &[10, 100, 1000]),
    (Mixed, &[100]),
    (Truss, &[10, 100, 1000]),
    (Plate, &[12, 120]),
    (Dome, &[50]),
    (Octahedron, &[6]),
    (Stewart, &[12]),
    (Parts, &[400]),
];

const ROWS: usize = 512;

struct Case {
    workload: Workload,
    points: usize,
    sketch: Sketch,
}

impl Case {
    fn model(&self) -> protosolve::Model {
        self.sketch.model(self.workload.edit(self.points))
    }

    fn check(&self, solution: &Solution) {
        let problem = Problem::new(&self.sketch, self.workload.edit(self.points));
        assert_eq!(problem.judge(solution.coordinates()), Verdict::Intended);
    }
}

/// Runs a benchmark on every case, with its throughput in points.
fn each(c: &mut Criterion, name: &str, rows: usize, run: impl Fn(&mut criterion::Bencher, &Case)) {
    let mut group = c.benchmark_group(name);
    for (workload, sizes) in CASES {
        for &points in sizes {
            let case = Case { workload, points, sketch: workload.sketch(points) };
            let id = BenchmarkId::new(format!("{workload:?}").to_lowercase(), points);
            group.throughput(Throughput::Elements((rows * case.sketch.points.len()) as u64));
            group.bench_with_input(id, &case, &run);
        }
    }
}

fn compile_and_solve(c: &mut Criterion) {
    each(c, "compile_and_solve", 1, |bencher, case| {
        let model = case.model();
        let solve = || black_box(&model).compile().unwrap().solve(&[]).unwrap();
        case.check(&solve());
        bencher.iter(solve);
    });
}

fn compiled(c: &mut Criterion) {
    each(c, "compiled", 1, |bencher, case| {
        let plan = case.model().compile().unwrap();
        let mut solution = plan.solve(&[]).unwrap();
        bencher.iter(|| plan.solve_into(black_box(&[]), &mut solution).unwrap());
        case.check(&solution);
    });
}

fn batch(c: &mut Criterion) {
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    each(c, "batch", ROWS, |bencher, case| {
        let (model, rows) = (case.model(), Rows::new(ROWS, case.workload.spread(case.points)));
        let (plan, table) = (model.compile().unwrap(), rows.table(&model));
        let mut batch = Batch::default();
        bencher.iter(|| one_core.install(|| plan.batch_into(&table, &mut batch)).unwrap());
        assert!(all_intended(&case.sketch, &model, &table, &batch));
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20);
    targets = compile_and_solve, compiled, batch
}
criterion_main!(benches);
