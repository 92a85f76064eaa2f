//! What has no construction: Jacobians, their rank, and tracking a block from its prototype.

mod block;
mod framework;
mod path;
mod problem;
mod qr;
mod relax;
mod track;

pub(crate) use block::{Block, misses};
pub(crate) use problem::{Body, Hold, Problem, Run, State};
pub(crate) use qr::{Matrix, Pattern, Qr, RANK_TOLERANCE};

/// A fixed pseudo-random number in −1..1 for each seed (SplitMix64's finaliser).
pub(crate) fn scatter(seed: u64) -> f64 {
    let mut x = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((x ^ x >> 31) >> 11) as f64 / (1u64 << 52) as f64 - 1.0
}

fn largest(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, x| if x.is_nan() { f64::INFINITY } else { x.abs().max(largest) })
}
