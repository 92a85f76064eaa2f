//! Building, reading and saving models, without solving them.

mod builder;
mod encodings;
mod expressions;
mod faults;
mod limits;
mod saving;
mod schema;

use std::path::PathBuf;

/// Every model under `examples/models`.
fn example_files() -> Vec<PathBuf> {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/models")).unwrap();
    let files: Vec<_> = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "toml" || ending == "json"))
        .collect();
    assert!(!files.is_empty());
    files
}

#[track_caller]
fn assert_says(error: &protosolve::Error, words: &str) {
    assert!(error.to_string().contains(words), "{words:?} is not in: {error}");
}
