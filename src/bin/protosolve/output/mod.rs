//! Writes files and streams.

mod csv;
mod file;
pub(crate) mod json;
mod npy;
mod pending;
mod rows;

use std::path::Path;

pub(crate) use self::file::Output;
pub(crate) use self::rows::Rows;

/// The extension in lower case, which chooses the format; empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether both paths lead to one existing file.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && a.canonicalize().ok() == b.canonicalize().ok()
}
