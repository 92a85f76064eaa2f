//! Evenly spaced values of one or more parameters.

use std::ops::Range;

use super::Table;
use crate::model::{Error, Parameter, Quoted};
use crate::solve::Plan;

#[derive(Clone, Copy, Debug)]
struct Axis {
    parameter: Parameter,
    from: f64,
    to: f64,
    count: usize,
}

impl Axis {
    /// The ends are exact, and so is every value of a round series such as −1, −0.9, …, 0.
    fn value(&self, index: usize) -> f64 {
        let (k, last) = (index as f64, (self.count - 1) as f64);
        match index {
            0 => self.from,
            _ if index + 1 == self.count => self.to,
            _ => (self.from * (last - k) + self.to * k) / last,
        }
    }
}

/// A grid of parameter values. The last parameter varies fastest.
#[derive(Clone, Debug, Default)]
pub struct Sweep {
    axes: Vec<Axis>,
}

impl Sweep {
    /// A sweep that varies nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `count` evenly spaced values of a parameter, ends included.
    #[must_use]
    pub fn vary(mut self, parameter: Parameter, from: f64, to: f64, count: usize) -> Self {
        self.axes.push(Axis { parameter, from, to, count });
        self
    }

    /// Each varied parameter with its `from`, `to` and `count`, as given to [`vary`](Self::vary).
    pub fn axes(&self) -> impl ExactSizeIterator<Item = (Parameter, f64, f64, usize)> {
        self.axes.iter().map(|axis| (axis.parameter, axis.from, axis.to, axis.count))
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.axes.iter().fold(1, |rows, axis| rows.saturating_mul(axis.count))
    }

    /// Whether it has no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many rows apart two neighbours along an axis are.
    pub(crate) fn stride(&self, axis: usize) -> usize {
        self.axes[axis + 1..].iter().map(|axis| axis.count).product()
    }

    pub(super) fn index(&self, axis: usize, row: usize) -> usize {
        row / self.stride(axis) % self.axes[axis].count
    }

    pub(crate) fn values(&self, row: usize) -> Vec<f64> {
        self.axes.iter().enumerate().map(|(k, axis)| axis.value(self.index(k, row))).collect()
    }

    pub(super) fn fill(&self, rows: Range<usize>, columns: &mut [Vec<f64>]) {
        for (k, (axis, column)) in self.axes.iter().zip(columns).enumerate() {
            let stride = self.stride(k);
            let (mut index, mut repeats) = (self.index(k, rows.start), rows.start % stride);
            column.clear();
            column.extend(rows.clone().map(|_| {
                let value = axis.value(index);
                repeats += 1;
                if repeats == stride {
                    (index, repeats) = (if index + 1 == axis.count { 0 } else { index + 1 }, 0);
                }
                value
            }));
        }
    }

    pub(super) fn table<'a>(&self, rows: usize, columns: &'a [Vec<f64>]) -> Table<'a> {
        self.axes
            .iter()
            .zip(columns)
            .fold(Table::new(rows), |table, (axis, column)| table.column(axis.parameter, column))
    }

    pub(crate) fn check(&self, plan: &Plan) -> Result<Vec<String>, Error> {
        let mut names: Vec<String> = Vec::new();
        for axis in &self.axes {
            let named = plan.model().data().parameters.get(axis.parameter.index());
            let name = &named
                .ok_or_else(|| Error::new("a swept parameter belongs to another model"))?
                .name;
            let fault = match () {
                () if names.iter().any(|other| **other == **name) => "is varied twice",
                () if !(axis.from.is_finite() && axis.to.is_finite()) => {
                    "must be varied between finite numbers"
                }
                () if self.len() == usize::MAX => "makes the grid too large",
                () => {
                    names.push(name.to_string());
                    continue;
                }
            };
            return Err(Error::new(format!("parameter {} {fault}", Quoted(name))));
        }
        Ok(names)
    }
}
