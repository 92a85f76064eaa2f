//! Many instances at once: SIMD lanes across rows, and rayon across cores.

mod lanes;
mod sweep;
mod table;

use rayon::prelude::*;

pub use sweep::{Stretch, Sweep, SweepSummary};
pub use table::Table;

use crate::cancel;
use crate::model::Error;
use crate::solve::{Plan, Status};
use lanes::{Rows, Workspace};

/// The results of a table's rows. Each has the same bits as a single solve would give.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    statuses: Vec<Status>,
    points: Vec<f64>,
    extras: Vec<f64>,
}

impl Batch {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.statuses.len()
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.statuses.is_empty()
    }

    /// One for each row.
    pub fn statuses(&self) -> &[Status] {
        &self.statuses
    }

    /// The coordinates, `[rows, points, dimension]`; NaN in a row that is not solved.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The rest of each row, as [`Plan::columns`] lists it after the points.
    pub fn extras(&self) -> &[f64] {
        &self.extras
    }

    /// The statuses, points and extras, without a copy.
    pub fn into_parts(self) -> (Vec<Status>, Vec<f64>, Vec<f64>) {
        (self.statuses, self.points, self.extras)
    }
}

impl Plan {
    /// Solves each row of a table, on rayon's current thread pool. One bad row spoils no other.
    ///
    /// Fails only if the table does not fit the model, or the results would not fit in memory.
    pub fn batch(&self, table: &Table) -> Result<Batch, Error> {
        let mut batch = Batch::default();
        self.batch_into(table, &mut batch)?;
        Ok(batch)
    }

    /// Like [`batch`](Self::batch), but reuses the memory of an earlier one. Calling this on one
    /// piece of a table after another keeps memory flat, and gives a place to stop.
    pub fn batch_into(&self, table: &Table, batch: &mut Batch) -> Result<(), Error> {
        let widths =
            [self.point_columns(), self.base().program.outputs.len() - self.point_columns()];
        resize(&mut batch.points, table.len(), widths[0])?;
        resize(&mut batch.extras, table.len(), widths[1])?;
        batch.statuses.resize(table.len(), Status::Solved);
        self.batch_to_slices(table, &mut batch.statuses, &mut batch.points, &mut batch.extras)
    }

    /// Like [`batch`](Self::batch), but writes to memory that the caller owns, laid out as in [`Batch`].
    pub fn batch_to_slices(
        &self,
        table: &Table,
        statuses: &mut [Status],
        points: &mut [f64],
        extras: &mut [f64],
    ) -> Result<(), Error> {
        let (columns, program) = (table.by_parameter(self.model())?, &self.base().program);
        let widths = [1, self.point_columns(), program.outputs.len() - self.point_columns()];
        if widths.map(|width| width.saturating_mul(table.len()))
            != [statuses.len(), points.len(), extras.len()]
        {
            return Err(Error::new("the slices do not have one row for each row of the table"));
        }
        // A few pieces for each thread, each worth waking it for.
        let least = 20_000 / program.cost().max(1);
        let piece =
            (table.len() / (8 * rayon::current_num_threads())).clamp(least, least.max(4096)).max(1);
        let pieces = Rows { first: 0, statuses, points, extras }.split(if lanes::fits(program) {
            piece.next_multiple_of(32)
        } else {
            piece
        });
        let solve = |workspace: &mut Workspace, rows| {
            workspace.solve(self, &columns, rows, lanes::best_level())
        };
        if pieces.len() <= 1 || rayon::current_num_threads() == 1 {
            let mut workspace = Workspace::default();
            pieces.into_iter().for_each(|rows| solve(&mut workspace, rows));
        } else {
            let switch = cancel::current();
            pieces.into_par_iter().for_each_init(Workspace::default, |workspace, rows| {
                cancel::under(switch.as_ref(), || solve(workspace, rows));
            });
        }
        Ok(())
    }
}

/// Fresh memory comes zeroed from the system, so each thread touches its own pages first.
fn resize(numbers: &mut Vec<f64>, rows: usize, width: usize) -> Result<(), Error> {
    let length = rows.saturating_mul(width);
    if length > numbers.capacity() {
        *numbers = Vec::new();
        let too_large = |_| Error::new(format!("the results of {rows} rows do not fit in memory"));
        Vec::<f64>::new().try_reserve_exact(length).map_err(too_large)?;
        *numbers = vec![0.0; length];
    }
    numbers.resize(length, 0.0);
    Ok(())
}
