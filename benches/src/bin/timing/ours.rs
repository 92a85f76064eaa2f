//! Timing protosolve through its public API.

use std::collections::HashMap;
use std::error::Error;
use std::hint::black_box;
use std::ops::ControlFlow;
use std::path::Path;

use protosolve::{Batch, Model, Plan, Solution, Status, Sweep};
use protosolve_benches::problem::{Problem, Verdict};
use protosolve_benches::rows::{Rows, all_intended};
use protosolve_benches::sketch::Sketch;
use protosolve_benches::workloads::Workload;
use rayon::{ThreadPool, ThreadPoolBuilder};
use serde::Deserialize;
use serde_json::json;

use crate::Reply;
use crate::clock::Clock;

fn compile_and_solve(model: &Model) -> Result<Solution, Box<dyn Error>> {
    Ok(model.compile()?.solve(&[])?)
}

pub fn solve(clock: Clock, model: &Model, problem: &Problem) -> Reply {
    let (seconds, solution) = clock.best(|| compile_and_solve(model));
    let verdict = solution.map_or(Verdict::None, |solution| problem.judge(solution.coordinates()));
    Ok(json!({"seconds": seconds, "verdict": verdict}))
}

pub fn solve_file(clock: Clock, path: &Path, set: &[(String, f64)]) -> Reply {
    let mut model = Model::load(path)?;
    for (name, value) in set {
        let parameter = model.parameters().find(|&parameter| model.name(parameter) == *name);
        model.set_parameter(parameter.ok_or(format!("no parameter is named {name}"))?, *value)?;
    }
    let (seconds, solution) = clock.best(|| compile_and_solve(&model));
    Ok(match solution {
        Ok(solution) => json!({"seconds": seconds, "coordinates": solution.coordinates()}),
        Err(failure) => json!({"seconds": seconds, "failure": failure.to_string()}),
    })
}

pub fn diagnose(clock: Clock, model: &Model, problem: &Problem) -> Reply {
    let (seconds, outcome) = clock.best(|| {
        compile_and_solve(model).map(|s| (s.dof(), s.free().len(), s.redundant().len(), s))
    });
    let (dof, free, redundant, solution) = outcome?;
    let verdict = problem.judge(solution.coordinates());
    Ok(json!({
        "seconds": seconds, "verdict": verdict, "dof": dof, "free": free, "redundant": redundant
    }))
}

pub fn compiled(clock: Clock, model: &Model, problem: &Problem) -> Reply {
    // Enough solves in a row that reading the clock does not count.
    let repeats = (10_000 / model.points().len()).max(1);
    let values: Vec<_> = model.parameters().map(|key| (key, model.parameter_value(key))).collect();
    let plan = model.compile()?;
    let mut solution = plan.solve(&[])?;
    let (seconds, outcome) = clock
        .best(|| (0..repeats).try_for_each(|_| plan.solve_into(black_box(&values), &mut solution)));
    outcome?;
    let verdict = problem.judge(solution.coordinates());
    Ok(json!({"seconds": seconds / repeats as f64, "verdict": verdict}))
}

/// The coordinates in a report on a generated model.
pub fn reported_coordinates(path: &Path) -> Result<Vec<f64>, Box<dyn Error>> {
    #[derive(Deserialize)]
    struct Report {
        points: HashMap<String, Vec<f64>>,
    }
    let Report { points } = serde_json::from_slice(&std::fs::read(path)?)?;
    Ok((0..points.len()).filter_map(|i| points.get(&format!("P{i}"))).flatten().copied().collect())
}

/// Many instances of a workload. Times are for one row.
pub struct Bulk {
    sketch: Sketch,
    plan: Plan,
    spread: f64,
    rows: usize,
    pool: ThreadPool,
}

impl Bulk {
    pub fn new(
        workload: Workload,
        points: usize,
        rows: usize,
        threads: usize,
    ) -> Result<Self, Box<dyn Error>> {
        let sketch = workload.sketch(points);
        let plan = sketch.model(workload.edit(points)).compile()?;
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        Ok(Self { sketch, plan, spread: workload.spread(points), rows, pool })
    }

    pub fn batch(&self, clock: Clock) -> Reply {
        let (model, rows) = (self.plan.model(), Rows::new(self.rows, self.spread));
        let (table, mut batch) = (rows.table(model), Batch::default());
        let (seconds, outcome) =
            self.pool.install(|| clock.best(|| self.plan.batch_into(&table, &mut batch)));
        outcome?;
        self.reply(seconds, all_intended(&self.sketch, model, &table, &batch))
    }

    pub fn sweep(&self, clock: Clock) -> Reply {
        let model = self.plan.model();
        let first = model.parameters().next().ok_or("the model has no parameter")?;
        let sweep = Sweep::new().vary(first, 1.0 - self.spread, 1.0 + self.spread, self.rows);
        let run = || self.plan.sweep(&sweep, |_, _| ControlFlow::Continue(()));
        let (seconds, summary) = self.pool.install(|| clock.best(run));
        // A sweep keeps no results, so they are checked on a run of their own.
        let mut right = summary?.counts.get(&Status::Solved) == Some(&self.rows);
        self.plan.sweep(&sweep, |table, batch| {
            right &= all_intended(&self.sketch, model, table, batch);
            ControlFlow::Continue(())
        })?;
        self.reply(seconds, right)
    }

    fn reply(&self, seconds: f64, right: bool) -> Reply {
        let verdict = if right { Verdict::Intended } else { Verdict::None };
        Ok(json!({"seconds": seconds / self.rows as f64, "verdict": verdict}))
    }
}
