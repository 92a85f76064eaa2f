//! Evenly spaced values of one or more parameters, solved in pieces so that memory stays flat.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::ControlFlow;

use rayon::prelude::*;
use serde::Serialize;

use super::{Batch, Table};
use crate::model::{Error, Parameter, Quoted};
use crate::solve::{Plan, Status};

/// Numbers in one piece of results for each thread: about what its cache holds.
const PIECE: usize = 1 << 17;

/// A summary keeps no more stretches than this.
const MOST_STRETCHES: usize = 10_000;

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

    fn index(&self, axis: usize, row: usize) -> usize {
        row / self.stride(axis) % self.axes[axis].count
    }

    pub(crate) fn values(&self, row: usize) -> Vec<f64> {
        self.axes.iter().enumerate().map(|(k, axis)| axis.value(self.index(k, row))).collect()
    }

    fn fill(&self, rows: impl Iterator<Item = usize> + Clone, columns: &mut [Vec<f64>]) {
        for (k, (axis, column)) in self.axes.iter().zip(columns).enumerate() {
            let stride = self.stride(k);
            column.clear();
            column.extend(rows.clone().map(|row| axis.value(row / stride % axis.count)));
        }
    }

    fn table<'a>(&self, rows: usize, columns: &'a [Vec<f64>]) -> Table<'a> {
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

/// Neighbouring instances with one status, along the parameter that varies fastest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    /// What they have in common.
    pub status: Status,
    /// The varied parameters at the first of them.
    pub from: Vec<f64>,
    /// The varied parameters at the last.
    pub to: Vec<f64>,
    /// How many there are.
    pub count: usize,
}

/// What a sweep found. It displays as a few lines of text.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepSummary {
    /// The names of the varied parameters.
    pub parameters: Vec<String>,
    /// How many instances have each status.
    pub counts: BTreeMap<Status, usize>,
    /// The farthest that any point moves between two neighbouring solved instances.
    pub max_step: f64,
    /// The varied parameters at those two.
    pub max_step_between: Option<[Vec<f64>; 2]>,
    /// The first 10,000 stretches.
    pub stretches: Vec<Stretch>,
}

impl Plan {
    /// Solves a sweep piece by piece, handing each piece's values and results to `each`, which can
    /// stop it. The summary covers the instances solved until then.
    pub fn sweep(
        &self,
        sweep: &Sweep,
        mut each: impl FnMut(&Table, &Batch) -> ControlFlow<()>,
    ) -> Result<SweepSummary, Error> {
        let mut summary =
            SweepSummary { parameters: sweep.check(self)?, ..SweepSummary::default() };
        let (width, dimension) = (self.point_columns(), self.model().dimension());
        let per_thread = (PIECE / self.base().program.outputs.len().max(1))
            .max(if width < 100_000 { 64 } else { 1 });
        let piece = per_thread
            * rayon::current_num_threads()
            * if rayon::current_num_threads() > 1 { 8 } else { 1 };
        let (mut columns, mut batch, mut earlier) =
            (vec![Vec::new(); sweep.axes.len()], Batch::default(), Batch::default());
        for first in (0..sweep.len()).step_by(piece) {
            let count = piece.min(sweep.len() - first);
            sweep.fill(first..first + count, &mut columns);
            let table = sweep.table(count, &columns);
            self.batch_into(&table, &mut batch)?;
            summary.count(sweep, first, batch.statuses());
            let flow = each(&table, &batch);
            for axis in (0..sweep.axes.len()).filter(|_| width > 0) {
                // A neighbour in an earlier piece is solved again, which costs no memory.
                let stride = sweep.stride(axis);
                let outside = count.min(stride);
                let any_outside = (first..first + outside).any(|row| sweep.index(axis, row) > 0);
                sweep.fill(
                    (first..first + outside)
                        .map(|row| row.saturating_sub(stride))
                        .filter(|_| any_outside),
                    &mut columns,
                );
                self.batch_into(
                    &sweep.table(if any_outside { outside } else { 0 }, &columns),
                    &mut earlier,
                )?;
                let step = |row: usize| {
                    let before = if row < stride {
                        &earlier.points[row * width..]
                    } else {
                        &batch.points[(row - stride) * width..]
                    };
                    (farthest(&batch.points[row * width..][..width], before, dimension), row)
                };
                let rows = (0..count)
                    .into_par_iter()
                    .with_min_len(per_thread)
                    .filter(|&row| sweep.index(axis, first + row) > 0);
                let (step, row) =
                    rows.map(step).reduce(|| (0.0, 0), |a, b| if b.0 > a.0 { b } else { a });
                if step > summary.max_step {
                    summary.max_step = step;
                    summary.max_step_between =
                        Some([first + row - stride, first + row].map(|row| sweep.values(row)));
                }
            }
            if flow.is_break() {
                break;
            }
        }
        Ok(summary)
    }
}

/// How far the farthest point moves; 0 if either row is unsolved.
fn farthest(a: &[f64], b: &[f64], dimension: usize) -> f64 {
    fn squared<const D: usize>(a: &[f64], b: &[f64]) -> f64 {
        let moves = a.as_chunks::<D>().0.iter().zip(b.as_chunks::<D>().0);
        let squares =
            moves.map(|(p, q)| p.iter().zip(q).map(|(x, y)| (x - y) * (x - y)).sum::<f64>());
        squares.fold(0.0, |most, square| if square > most { square } else { most })
    }
    (if dimension == 2 { squared::<2>(a, b) } else { squared::<3>(a, b) }).sqrt()
}

impl SweepSummary {
    fn count(&mut self, sweep: &Sweep, mut row: usize, mut statuses: &[Status]) {
        let line = sweep.axes.last().map_or(1, |axis| axis.count);
        while let Some(&status) = statuses.first() {
            let count = statuses
                .iter()
                .take(line - row % line)
                .take_while(|&&other| other == status)
                .count();
            *self.counts.entry(status).or_default() += count;
            let full = self.stretches.len() >= MOST_STRETCHES;
            match self.stretches.last_mut() {
                Some(last)
                    if !row.is_multiple_of(line)
                        && last.status == status
                        && last.to == sweep.values(row - 1) =>
                {
                    (last.to, last.count) = (sweep.values(row + count - 1), last.count + count);
                }
                _ if full => {}
                _ => self.stretches.push(Stretch {
                    status,
                    from: sweep.values(row),
                    to: sweep.values(row + count - 1),
                    count,
                }),
            }
            (row, statuses) = (row + count, &statuses[count..]);
        }
    }

    fn span(&self, from: &[f64], to: &[f64]) -> String {
        use crate::solve::number;
        let each = self.parameters.iter().zip(from).zip(to).map(|((name, &from), &to)| {
            if from == to {
                format!("{name} = {}", number(from))
            } else {
                format!("{name} from {} to {}", number(from), number(to))
            }
        });
        each.collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for SweepSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for stretch in self.stretches.iter().take(20) {
            writeln!(
                f,
                "{}: {} ({})",
                self.span(&stretch.from, &stretch.to),
                stretch.status,
                stretch.count
            )?;
        }
        if self.stretches.len() > 20 {
            writeln!(f, "and more stretches")?;
        }
        write!(f, "largest step: {}", crate::solve::number(self.max_step))?;
        self.max_step_between
            .as_ref()
            .map_or(Ok(()), |[from, to]| write!(f, ", with {}", self.span(from, to)))
    }
}
