//! Questions about a plan as a whole: where it solves, how smoothly, and what else would.

mod continuity;
mod derivatives;
mod range;
mod solutions;

pub use continuity::{Break, BreakKind, Continuity};
pub use derivatives::Derivatives;
pub use range::{Interval, Limit, ValidRange};
pub use solutions::{Alternative, Solutions};

/// Twelve significant digits, which is as many as an end or a jump is found to.
fn precise(x: f64) -> String {
    let x = format!("{x:.11e}").parse().unwrap_or(x) + 0.0;
    if x == 0.0 || (1e-5..1e15).contains(&f64::abs(x)) { format!("{x}") } else { format!("{x:e}") }
}

/// The number with the fewest digits from `low` to `high`.
fn simplest(low: f64, high: f64) -> f64 {
    let middle = low.midpoint(high);
    let rounded = (0..16).filter_map(|digits| format!("{middle:.digits$e}").parse().ok());
    [0.0].into_iter().chain(rounded).find(|x| (low..=high).contains(x)).unwrap_or(middle)
}
