//! Compiling a model, and reading the plan.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::ptr;

use crate::boundary::{self, boxed, c_string, json, nth, produce, required};
use crate::cancel::{Cancel, cancellable};
use crate::error::{Error, Status};
use crate::model::Model;

/// A model compiled for solving, with every root chosen from the prototype.
pub struct Plan {
    pub(crate) inner: protosolve::Plan,
    pub(crate) extra_names: Vec<CString>,
}

impl Plan {
    fn new(inner: protosolve::Plan) -> Self {
        let coordinates = inner.model().points().len() * inner.model().dimension();
        let extra_names =
            inner.columns()[coordinates..].iter().map(|name| c_string(name)).collect();
        Self { inner, extra_names }
    }
}

/// Plans the construction of the intended solution. A model that has none still compiles.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_compile(
    model: Option<&Model>,
    cancel: Option<&Cancel>,
    plan: Option<&mut MaybeUninit<*mut Plan>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(plan, error, || {
        let model = &required(model, "model")?.inner;
        cancellable(cancel, || Ok(Plan::new(model.compile()?))).map(boxed)
    })
}

/// Makes the plan that takes the other root at a step, or the other side of a constraint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn protosolve_plan_flipped(
    plan: Option<&Plan>,
    name: *const c_char,
    cancel: Option<&Cancel>,
    flipped: Option<&mut MaybeUninit<*mut Plan>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(flipped, error, || {
        let plan = &required(plan, "plan")?.inner;
        // SAFETY: the caller passes a string.
        let name = unsafe { boundary::text(name, "name") }?;
        cancellable(cancel, || Ok(Plan::new(plan.flipped(name)?))).map(boxed)
    })
}

/// Lists the steps of the construction, with their names, as a JSON array.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_plan_steps(
    plan: Option<&Plan>,
    steps: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(steps, error, || Ok(json(&required(plan, "plan")?.inner.steps())?.into_raw()))
}

/// Finds out whether the model is well-, under- or over-constrained, and where, as JSON.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_plan_check(
    plan: Option<&Plan>,
    cancel: Option<&Cancel>,
    diagnosis: Option<&mut MaybeUninit<*mut c_char>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(diagnosis, error, || {
        let plan = &required(plan, "plan")?.inner;
        Ok(cancellable(cancel, || json(&plan.check()))?.into_raw())
    })
}

/// How many numbers a batch gives for each row besides the points: radii, unknowns, and free
/// lines and planes.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_plan_extra_count(plan: Option<&Plan>) -> usize {
    plan.map_or(0, |plan| plan.extra_names.len())
}

/// The name of one of those numbers, such as "hole.radius"; NULL past the last.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_plan_extra_name(plan: Option<&Plan>, index: usize) -> *const c_char {
    plan.map_or(ptr::null(), |plan| nth(&plan.extra_names, index))
}

/// Frees a plan. Its solutions stay usable.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_plan_free(plan: Option<Box<Plan>>) {
    drop(plan);
}
