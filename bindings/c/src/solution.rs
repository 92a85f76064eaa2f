//! Solving one instance.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::ptr;

use crate::boundary::{self, boxed, json, produce, required};
use crate::cancel::{Cancel, cancellable};
use crate::error::{Error, Status};
use crate::plan::Plan;

/// A parameter's value.
#[repr(C)]
pub struct Value {
    name: *const c_char,
    value: f64,
}

/// The intended solution at some values. Every constraint has been measured on it.
pub struct Solution(protosolve::Solution);

/// Finds the intended solution, with `count` parameters changed from the model's values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn protosolve_plan_solve(
    plan: Option<&Plan>,
    values: *const Value,
    count: usize,
    cancel: Option<&Cancel>,
    solution: Option<&mut MaybeUninit<*mut Solution>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(solution, error, || {
        let plan = &required(plan, "plan")?.inner;
        let mut changes = Vec::new();
        // SAFETY: the caller passes `count` values.
        for value in unsafe { boundary::array(values, count, "values") }? {
            // SAFETY: the caller passes a string.
            let name = unsafe { boundary::text(value.name, "a value's name") }?;
            changes.push((plan.model().lookup(name)?, value.value));
        }
        cancellable(cancel, || Ok(Solution(plan.solve(&changes)?))).map(boxed)
    })
}

/// The coordinates, `[points][dimension]`.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_solution_points(solution: Option<&Solution>) -> *const f64 {
    solution.map_or(ptr::null(), |solution| solution.0.coordinates().as_ptr())
}

/// Writes the JSON report: every entity, the freedoms that are left, and redundant constraints.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_solution_report(
    solution: Option<&Solution>,
    cancel: Option<&Cancel>,
    report: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(report, error, || {
        let solution = &required(solution, "solution")?.0;
        Ok(cancellable(cancel, || json(solution))?.into_raw())
    })
}

/// Frees a solution.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_solution_free(solution: Option<Box<Solution>>) {
    drop(solution);
}
