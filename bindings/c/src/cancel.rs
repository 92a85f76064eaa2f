//! Stopping a long call from another thread.

use crate::error::{Error, Status};

/// A switch that stops the calls it is passed to.
pub struct Cancel(protosolve::Cancel);

pub fn cancellable<T>(
    cancel: Option<&Cancel>,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    let Some(Cancel(cancel)) = cancel else { return work() };
    cancel.run(work).unwrap_or_else(|| Err(Error::new(Status::ProtosolveCancelled, "cancelled")))
}

/// A switch that is not yet thrown. The caller frees it.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_cancel_new() -> Box<Cancel> {
    Box::new(Cancel(protosolve::Cancel::new()))
}

/// Makes long calls under this switch return PROTOSOLVE_CANCELLED, now and later.
/// It may be called from any thread, or from a signal handler.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_cancel_request(cancel: Option<&Cancel>) {
    if let Some(Cancel(cancel)) = cancel {
        cancel.cancel();
    }
}

/// Frees a switch that no call is using.
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_cancel_free(cancel: Option<Box<Cancel>>) {
    drop(cancel);
}
