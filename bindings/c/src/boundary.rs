//! What crosses the boundary: checked pointers one way, and results but no panic the other.
//!
//! Handles cross as `Option<&T>` and `Option<Box<T>>`, which have the layout of a nullable pointer.

use std::ffi::{CStr, CString, c_char};
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use serde::Serialize;

use crate::error::{Error, Status};

/// Runs the body of a function that can fail.
pub fn attempt(
    error: Option<&mut MaybeUninit<*mut Error>>,
    body: impl FnOnce() -> Result<(), Error>,
) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str);
        let text = text.or(cause.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Error::new(Status::ProtosolveInternal, format!("internal error: {text}")))
    });
    let status = outcome.as_ref().map_or_else(Error::status, |()| Status::ProtosolveOk);
    if let Some(error) = error {
        error.write(outcome.err().map_or(ptr::null_mut(), boxed));
    }
    status
}

/// Like [`attempt`], for a function that hands something to the caller.
pub fn produce<T>(
    result: Option<&mut MaybeUninit<*mut T>>,
    error: Option<&mut MaybeUninit<*mut Error>>,
    body: impl FnOnce() -> Result<*mut T, Error>,
) -> Status {
    attempt(error, || {
        let result = required(result, "the place for the result")?.write(ptr::null_mut());
        *result = body()?;
        Ok(())
    })
}

pub fn boxed<T>(value: T) -> *mut T {
    Box::into_raw(Box::new(value))
}

pub fn required<T>(pointer: Option<T>, what: &str) -> Result<T, Error> {
    pointer.ok_or_else(|| Error::invalid(format!("{what} is NULL")))
}

/// C cannot hold a NUL inside a string, though a name in a model can.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

pub fn json(report: &impl Serialize) -> Result<CString, Error> {
    let unwritable = |cause| Error::new(Status::ProtosolveInternal, cause);
    serde_json::to_string(report).map(|text| c_string(&text)).map_err(unwritable)
}

pub fn nth(names: &[CString], index: usize) -> *const c_char {
    names.get(index).map_or(ptr::null(), |name| name.as_ptr())
}

/// # Safety
/// `text` is null or a NUL-terminated string that outlives `'a`.
pub unsafe fn text<'a>(text: *const c_char, what: &str) -> Result<&'a str, Error> {
    required((!text.is_null()).then_some(()), what)?;
    // SAFETY: it is not null, and the caller promises the rest.
    let text = unsafe { CStr::from_ptr(text) };
    text.to_str().map_err(|_| Error::invalid(format!("{what} is not UTF-8")))
}

/// # Safety
/// `start` is null or points to `length` items that outlive `'a`.
pub unsafe fn array<'a, T>(start: *const T, length: usize, what: &str) -> Result<&'a [T], Error> {
    if length == 0 {
        return Ok(&[]);
    }
    check_array(start, length, what)?;
    // SAFETY: it is aligned, not null and not too long, and the caller promises the rest.
    Ok(unsafe { slice::from_raw_parts(start, length) })
}

/// # Safety
/// As for [`array`], and nothing else uses the items during `'a`.
pub unsafe fn array_mut<'a, T>(
    start: *mut T,
    length: usize,
    what: &str,
) -> Result<&'a mut [T], Error> {
    if length == 0 {
        return Ok(&mut []);
    }
    check_array(start, length, what)?;
    // SAFETY: it is aligned, not null and not too long, and the caller promises the rest.
    Ok(unsafe { slice::from_raw_parts_mut(start, length) })
}

fn check_array<T>(start: *const T, length: usize, what: &str) -> Result<(), Error> {
    let fault = match () {
        () if start.is_null() => "is NULL",
        () if !start.is_aligned() => "is not aligned",
        () if length > isize::MAX as usize / size_of::<T>() => "is longer than any array",
        () => return Ok(()),
    };
    Err(Error::invalid(format!("{what} {fault}")))
}
