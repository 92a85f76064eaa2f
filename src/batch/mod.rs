//! Many instances at once: SIMD lanes across rows, and rayon across cores.

mod grid;
mod lanes;
mod summary;
mod sweep;
mod table;

use rayon::prelude::*;

pub use grid::Sweep;
pub use summary::{Stretch, SweepSummary};
pub use table::Table;

use crate::cancel;
use crate::geometry::Level;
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
        self.in_pieces(table, self.rows_of(table, batch)?, |_| ()).map(drop)
    }

    /// Makes room in a batch for a table's results.
    fn rows_of<'a>(&self, table: &Table, batch: &'a mut Batch) -> Result<Rows<'a>, Error> {
        let Batch { statuses, points, extras } = batch;
        resize(points, table.len(), self.point_columns())?;
        resize(extras, table.len(), self.base().program.outputs.len() - self.point_columns())?;
        statuses.resize(table.len(), Status::Solved);
        Ok(Rows { first: 0, statuses, points, extras })
    }

    /// Like [`batch`](Self::batch), but writes to memory that the caller owns, laid out as in [`Batch`].
    pub fn batch_to_slices(
        &self,
        table: &Table,
        statuses: &mut [Status],
        points: &mut [f64],
        extras: &mut [f64],
    ) -> Result<(), Error> {
        let program = &self.base().program;
        let widths = [1, self.point_columns(), program.outputs.len() - self.point_columns()];
        if widths.map(|width| width.saturating_mul(table.len()))
            != [statuses.len(), points.len(), extras.len()]
        {
            return Err(Error::new("the slices do not have one row for each row of the table"));
        }
        self.in_pieces(table, Rows { first: 0, statuses, points, extras }, |_| ()).map(drop)
    }

    /// Solves the rows in pieces, and returns what `then` makes of each on the thread that solved it.
    fn in_pieces<T: Send>(
        &self,
        table: &Table,
        rows: Rows,
        then: impl Fn(&Rows) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let (columns, program) = (table.by_parameter(self.model())?, &self.base().program);
        // A few pieces for each thread, each worth waking it for.
        let least = 20_000 / program.cost().max(1);
        let piece =
            (table.len() / (8 * rayon::current_num_threads())).clamp(least, least.max(4096)).max(1);
        let pieces = rows.split(piece.next_multiple_of(if lanes::fits(program) { 32 } else { 1 }));
        let solve = |workspace: &mut Workspace, mut rows: Rows| {
            workspace.solve(self, &columns, &mut rows, Level::best());
            then(&rows)
        };
        if pieces.len() <= 1 || rayon::current_num_threads() == 1 {
            let mut workspace = Workspace::default();
            return Ok(pieces.into_iter().map(|rows| solve(&mut workspace, rows)).collect());
        }
        let switch = cancel::current();
        let results = pieces.into_par_iter().map_init(Workspace::default, |workspace, rows| {
            cancel::under(switch.as_ref(), || solve(workspace, rows))
        });
        Ok(results.collect())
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
