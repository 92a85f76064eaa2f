//! The library's errors, reports and handles in Python's terms.

use std::io;
use std::path::Path;

use protosolve::{Entity, Error, Handle, Model};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use serde::Serialize;

pyo3::import_exception!(protosolve._errors, InputError);

pub fn raise(error: Error) -> PyErr {
    if let Some(kind) = error.io_kind() {
        return io::Error::new(kind, error.to_string()).into();
    }
    let (help, file) = (error.help().map(str::to_owned), error.file().map(Path::to_owned));
    InputError::new_err((error.to_string(), help, file, error.line(), error.column()))
}

pub fn refuse(message: impl Into<String>) -> PyErr {
    InputError::new_err((message.into(),))
}

pub fn json(report: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(report).map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

pub fn lookup<H: Handle>(model: &Model, name: &str) -> PyResult<H> {
    model.lookup(name).map_err(raise)
}

pub fn names(model: &Model, handles: impl IntoIterator<Item = impl Handle>) -> Vec<String> {
    handles.into_iter().map(|handle| model.name(handle).into_owned()).collect()
}

pub fn entity_names(model: &Model, entities: &[Entity]) -> Vec<String> {
    names(model, entities.iter().copied())
}
