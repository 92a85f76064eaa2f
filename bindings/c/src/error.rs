//! Statuses, and errors with their reasons.

use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::ptr;

use crate::boundary::{c_string, json};

/// The outcome of a call, or of one row of a batch.
#[repr(i32)]
#[derive(Clone, Copy)]
// The variants are named as C needs them, having no namespaces.
#[allow(clippy::enum_variant_names)]
pub enum Status {
    /// The call succeeded, or the row is solved.
    ProtosolveOk = 0,
    /// No solution resembles the prototype at these values.
    ProtosolveNoIntendedSolution = 1,
    /// Redundant constraints disagree.
    ProtosolveConflicting = 2,
    /// These values leave the shape undetermined.
    ProtosolveDegenerate = 3,
    /// A numeric step gave up without showing that there is no solution.
    ProtosolveNotConverged = 4,
    /// A file, name, value or argument is not acceptable.
    ProtosolveInvalid = 5,
    /// The call was cancelled.
    ProtosolveCancelled = 6,
    /// A fault in the library, or a lack of threads.
    ProtosolveInternal = 7,
}

impl From<protosolve::Status> for Status {
    fn from(status: protosolve::Status) -> Self {
        match status {
            protosolve::Status::Solved => Self::ProtosolveOk,
            protosolve::Status::NoIntendedSolution => Self::ProtosolveNoIntendedSolution,
            protosolve::Status::Conflicting => Self::ProtosolveConflicting,
            protosolve::Status::Degenerate => Self::ProtosolveDegenerate,
            protosolve::Status::NotConverged => Self::ProtosolveNotConverged,
            protosolve::Status::Invalid => Self::ProtosolveInvalid,
            _ => Self::ProtosolveInternal,
        }
    }
}

/// Why a call failed.
pub struct Error {
    status: Status,
    message: CString,
    report: Option<CString>,
}

impl Error {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self { status, message: c_string(&message.to_string()), report: None }
    }

    pub fn invalid(message: impl Display) -> Self {
        Self::new(Status::ProtosolveInvalid, message)
    }

    pub fn status(&self) -> Status {
        self.status
    }
}

impl From<protosolve::Error> for Error {
    fn from(error: protosolve::Error) -> Self {
        Self::invalid(error)
    }
}

impl From<protosolve::Failure> for Error {
    fn from(failure: protosolve::Failure) -> Self {
        Self { report: json(&failure).ok(), ..Self::new(failure.status().into(), failure) }
    }
}

/// The reason, in words.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_error_message(error: Option<&Error>) -> *const c_char {
    error.map_or(ptr::null(), |error| error.message.as_ptr())
}

/// The JSON report of an instance that has no solution, or NULL for any other error.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_error_report(error: Option<&Error>) -> *const c_char {
    error.and_then(|error| error.report.as_ref()).map_or(ptr::null(), |report| report.as_ptr())
}

/// Frees an error.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_error_free(error: Option<Box<Error>>) {
    drop(error);
}
