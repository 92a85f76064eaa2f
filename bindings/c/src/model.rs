//! Reading a model, and the names in it.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::OnceLock;

use protosolve::Handle;

use crate::boundary::{self, boxed, c_string, nth, produce};
use crate::error::{Error, Status};

/// A rough sketch, the prototype, and the constraints that give it its dimensions.
pub struct Model {
    pub(crate) inner: protosolve::Model,
    point_names: OnceLock<Vec<CString>>,
    parameter_names: OnceLock<Vec<CString>>,
}

impl Model {
    fn new(inner: protosolve::Model) -> Self {
        Self { inner, point_names: OnceLock::new(), parameter_names: OnceLock::new() }
    }

    fn names(&self, handles: impl Iterator<Item = impl Handle>) -> Vec<CString> {
        handles.map(|handle| c_string(&self.inner.name(handle))).collect()
    }
}

/// Reads a JSON or TOML file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn protosolve_model_load(
    path: *const c_char,
    model: Option<&mut MaybeUninit<*mut Model>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(model, error, || {
        // SAFETY: the caller passes a string.
        let path = unsafe { boundary::text(path, "path") }?;
        Ok(boxed(Model::new(protosolve::Model::load(path)?)))
    })
}

/// Reads a model from JSON or TOML text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn protosolve_model_parse(
    text: *const c_char,
    model: Option<&mut MaybeUninit<*mut Model>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
) -> Status {
    produce(model, error, || {
        // SAFETY: the caller passes a string.
        let text = unsafe { boundary::text(text, "text") }?;
        Ok(boxed(Model::new(protosolve::Model::from_bytes(text, "model")?)))
    })
}

/// 2 or 3.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_dimension(model: Option<&Model>) -> usize {
    model.map_or(0, |model| model.inner.dimension())
}

/// The number of points.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_point_count(model: Option<&Model>) -> usize {
    model.map_or(0, |model| model.inner.points().len())
}

/// A point's name, in the order that every array of points has; NULL past the last.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_point_name(
    model: Option<&Model>,
    index: usize,
) -> *const c_char {
    model.map_or(ptr::null(), |model| {
        nth(model.point_names.get_or_init(|| model.names(model.inner.points())), index)
    })
}

/// The number of parameters.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_parameter_count(model: Option<&Model>) -> usize {
    model.map_or(0, |model| model.inner.parameters().len())
}

/// A parameter's name; NULL past the last.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_parameter_name(
    model: Option<&Model>,
    index: usize,
) -> *const c_char {
    model.map_or(ptr::null(), |model| {
        nth(model.parameter_names.get_or_init(|| model.names(model.inner.parameters())), index)
    })
}

/// The value that the model gives a parameter; NaN past the last.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_parameter_value(model: Option<&Model>, index: usize) -> f64 {
    let value =
        |model: &Model| Some(model.inner.parameter_value(model.inner.parameters().nth(index)?));
    model.and_then(value).unwrap_or(f64::NAN)
}

/// Frees a model. Plans made from it stay usable.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_model_free(model: Option<Box<Model>>) {
    drop(model);
}
