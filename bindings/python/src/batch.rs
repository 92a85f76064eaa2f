//! Batches and sweeps, written into arrays that NumPy allocated.

use std::ops::ControlFlow;

use numpy::{PyReadwriteArray1, PyReadwriteArray2, PyReadwriteArray3};
use protosolve::{Error, Model, Parameter, Plan, Status, Sweep, SweepSummary, Table};
use pyo3::prelude::*;

use crate::convert::lookup;

/// A status reaches Python as its place in this list.
pub const STATUSES: [Status; 6] = [
    Status::Solved,
    Status::NoIntendedSolution,
    Status::Conflicting,
    Status::Degenerate,
    Status::NotConverged,
    Status::Invalid,
];

/// A parameter's name, its first and last values, and their count.
pub type Axis = (String, f64, f64, usize);

/// The status codes, points and extras.
#[derive(FromPyObject)]
pub struct Output<'py>(
    PyReadwriteArray1<'py, u8>,
    PyReadwriteArray3<'py, f64>,
    PyReadwriteArray2<'py, f64>,
);

impl Output<'_> {
    pub fn rows(&mut self) -> PyResult<Rows<'_>> {
        Ok(Rows {
            codes: self.0.as_slice_mut()?,
            points: self.1.as_slice_mut()?,
            extras: self.2.as_slice_mut()?,
        })
    }
}

/// The part of an output that is still to be written.
pub struct Rows<'a> {
    codes: &'a mut [u8],
    points: &'a mut [f64],
    extras: &'a mut [f64],
}

impl Rows<'_> {
    pub fn len(&self) -> usize {
        self.codes.len()
    }

    pub fn solve(mut self, plan: &Plan, table: &Table) -> Result<(), Error> {
        let mut statuses = vec![Status::Solved; self.len()];
        plan.batch_to_slices(table, &mut statuses, self.points, self.extras)?;
        append(&mut self.codes, statuses.iter().map(code));
        Ok(())
    }
}

fn code(status: &Status) -> u8 {
    STATUSES.iter().position(|known| known == status).expect("every status is listed") as u8
}

fn append<T>(rest: &mut &mut [T], values: impl ExactSizeIterator<Item = T>) {
    let cells = rest.split_off_mut(..values.len()).expect("the output has room for every row");
    cells.iter_mut().zip(values).for_each(|(cell, value)| *cell = value);
}

pub fn grid(model: &Model, axes: &[Axis]) -> PyResult<(Sweep, Vec<Parameter>)> {
    let (mut sweep, mut varied) = (Sweep::new(), Vec::new());
    for (name, from, to, count) in axes {
        let parameter = lookup(model, name)?;
        sweep = sweep.vary(parameter, *from, *to, *count);
        varied.push(parameter);
    }
    Ok((sweep, varied))
}

/// The summary, and the varied parameters' columns if the rows are kept.
pub fn sweep(
    plan: &Plan,
    sweep: &Sweep,
    varied: &[Parameter],
    mut rows: Option<Rows>,
) -> Result<(SweepSummary, Vec<Vec<f64>>), Error> {
    let mut columns = vec![Vec::new(); varied.len()];
    let summary = plan.sweep(sweep, |table, batch| {
        if let Some(rows) = &mut rows {
            append(&mut rows.codes, batch.statuses().iter().map(code));
            append(&mut rows.points, batch.points().iter().copied());
            append(&mut rows.extras, batch.extras().iter().copied());
            for (column, &parameter) in columns.iter_mut().zip(varied) {
                column.extend(table.values(parameter).unwrap_or_default());
            }
        }
        ControlFlow::Continue(())
    })?;
    Ok((summary, columns))
}
