//! What users write: entities, constraints and expressions, built in code or read from a file.

pub(crate) mod data;
pub(crate) mod handle;
