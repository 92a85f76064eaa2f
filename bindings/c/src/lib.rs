//! The C API. `cbindgen.toml` states the rules for pointers that every `unsafe` here relies on.

mod batch;
mod boundary;
mod cancel;
mod error;
mod model;
mod plan;
mod solution;

use std::ffi::{CString, c_char};

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn protosolve_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Frees a string that came through a `char **`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn protosolve_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: such a string came from `CString::into_raw`, and is freed once.
        drop(unsafe { CString::from_raw(string) });
    }
}
