//! Solving a table into the caller's arrays.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use protosolve::Table;
use rayon::{ThreadBuilder, ThreadPoolBuilder};

use crate::boundary::{self, attempt, required};
use crate::cancel::{Cancel, cancellable};
use crate::error::{Error, Status};
use crate::plan::Plan;

const MOST_THREADS: usize = 1024;

/// A parameter's value in each row of a table.
#[repr(C)]
pub struct Column {
    name: *const c_char,
    values: *const f64,
}

/// Solves each of the `rows` rows of `count` columns, on `threads` threads, or on one for each
/// core if that is 0. A parameter with no column keeps the model's value.
///
/// It fills `statuses[rows]`, `points[rows][points][dimension]` and, unless that is NULL,
/// `extras[rows][extra_count]`. A row that fails gets its status and NaNs, and is no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn protosolve_plan_batch(
    plan: Option<&Plan>,
    columns: *const Column,
    count: usize,
    rows: usize,
    threads: usize,
    cancel: Option<&Cancel>,
    statuses: *mut Status,
    points: *mut f64,
    extras: *mut f64,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    attempt(error, || {
        let Plan { inner: plan, extra_names } = required(plan, "plan")?;
        let model = plan.model();
        // SAFETY: the caller passes `count` columns.
        let table = unsafe { table(model, boundary::array(columns, count, "columns")?, rows) }?;
        let point_count = rows.saturating_mul(model.points().len() * model.dimension());
        let extra_count = rows.saturating_mul(extra_names.len());
        let statuses = statuses.cast::<MaybeUninit<Status>>();
        // SAFETY: the caller passes room for a status in each row.
        let statuses = unsafe { boundary::array_mut(statuses, rows, "statuses") }?;
        // SAFETY: the caller passes room for the points of each row.
        let points = unsafe { boundary::array_mut(points, point_count, "points") }?;
        let extras = if extras.is_null() {
            &mut filled(0.0, extra_count)?[..]
        } else {
            // SAFETY: the caller passes room for the extras of each row.
            unsafe { boundary::array_mut(extras, extra_count, "extras") }?
        };
        let mut found = filled(protosolve::Status::Solved, rows)?;
        on_threads(threads, || {
            cancellable(cancel, || Ok(plan.batch_to_slices(&table, &mut found, points, extras)?))
        })?;
        for (status, found) in statuses.iter_mut().zip(found) {
            status.write(found.into());
        }
        Ok(())
    })
}

/// # Safety
/// Each column points to a string and to `rows` numbers.
unsafe fn table<'a>(
    model: &protosolve::Model,
    columns: &'a [Column],
    rows: usize,
) -> Result<Table<'a>, Error> {
    columns.iter().try_fold(Table::new(rows), |table, column| {
        // SAFETY: as the caller promises.
        let name = unsafe { boundary::text(column.name, "a column's name") }?;
        // SAFETY: as the caller promises.
        let values = unsafe { boundary::array(column.values, rows, &format!("column {name:?}")) }?;
        Ok(table.column(model.lookup(name)?, values))
    })
}

/// Running out of memory would otherwise abort the caller's process.
fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(length).map_err(|_| Error::invalid("the rows do not fit in memory"))?;
    items.resize(length, value);
    Ok(items)
}

/// The threads end with the call, so that `fork` and `dlclose` find none.
fn on_threads(
    threads: usize,
    work: impl FnOnce() -> Result<(), Error> + Send,
) -> Result<(), Error> {
    if threads > MOST_THREADS {
        return Err(Error::invalid(format!("threads is {threads}; the most is {MOST_THREADS}")));
    }
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_scoped(ThreadBuilder::run, |pool| pool.install(work))
        .map_err(|cause| Error::new(Status::ProtosolveInternal, format!("no threads: {cause}")))?
}
