//! `protosolve._native`: the library as plain calls on names, numbers and JSON reports.
//!
//! The classes that users see, with their types and docstrings, are in `../protosolve`.

mod batch;
mod convert;
mod drawing;
mod explore;
mod journal;
mod model;
mod plan;
mod solution;
mod workers;

use pyo3::prelude::*;

// The pools are safe across `fork` only because the GIL guards them.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("STATUSES", batch::STATUSES.map(protosolve::Status::name))?;
    module.add_class::<model::Model>()?;
    module.add_class::<plan::Plan>()?;
    module.add_class::<explore::Solutions>()?;
    module.add_class::<solution::Solution>()?;
    module.add_class::<solution::Failure>()
}
