//! The search for other solutions, and the chart of a sweep.

use std::ops::ControlFlow;

use protosolve::{Error, Plan, Plot, Sweep};
use pyo3::prelude::*;

use crate::solution::Solution;
use crate::workers::run;

#[pyclass(module = "protosolve._native")]
pub struct Solutions(pub protosolve::Solutions);

#[pymethods]
impl Solutions {
    /// The next solution, and the flips that lead to it.
    fn advance(&mut self, py: Python<'_>) -> PyResult<Option<(Solution, Vec<String>)>> {
        let found = run(py, None, || self.0.next())?;
        Ok(found.map(|found| (Solution(found.solution), found.flips)))
    }

    fn is_complete(&self) -> bool {
        self.0.is_complete()
    }
}

pub fn plot(plan: &Plan, sweep: &Sweep, curves: &[String]) -> Result<String, Error> {
    let mut plot = Plot::new(plan, sweep, &curves.iter().map(String::as_str).collect::<Vec<_>>())?;
    plan.sweep(sweep, |_, batch| {
        plot.add(batch);
        ControlFlow::Continue(())
    })?;
    Ok(plot.to_svg())
}
