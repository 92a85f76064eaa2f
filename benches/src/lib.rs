//! Generated models, and a check of their answers that does not rely on any solver.

pub mod problem;
pub mod rows;
pub mod sketch;
pub mod trials;
mod vector;
pub mod workloads;
