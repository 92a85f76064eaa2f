//! Path tracking for a block with as many equations as freedoms.
//!
//! A stride counts only if Newton's method contracts fast from the last point and the Jacobian's
//! determinant keeps its sign, so the path cannot jump to another branch.

use super::largest;
use super::problem::{Run, State};
use super::qr::{Matrix, Pattern, Qr, RANK_TOLERANCE};
use crate::geometry::Fault;

const MOST_STRIDES: usize = 4000;
const SHORTEST_STRIDE: f64 = 1e-8;

/// Each of Newton's steps must be this much shorter than the last.
pub(super) const CONTRACTION: f64 = 0.25;

/// The first of them, relative to the shape's size.
pub(super) const LONGEST_STEP: f64 = 0.5;

/// The solution at t = 1. [`Fault::Degenerate`] means that the start is singular.
pub(super) fn track(run: &Run, pattern: &Pattern, mut state: State) -> Result<State, Fault> {
    let mut newton =
        Newton { run, matrix: Matrix::default(), qr: Qr::new(pattern, 1e-3 * RANK_TOLERANCE) };
    let orientation = newton.factor(&state, 0.0).ok_or(Fault::Degenerate)?;
    let longest = run.longest_stride();
    let (mut t, mut stride) = (0.0, longest);
    for _ in 0..MOST_STRIDES {
        let next = if t + stride > 1.0 - 1e-12 { 1.0 } else { t + stride };
        match newton.correct(&state, next, orientation) {
            Some((reached, _)) if next == 1.0 => return Ok(reached),
            Some((reached, easy)) => {
                (state, stride, t) =
                    (reached, longest.min((next - t) * if easy { 2.0 } else { 1.0 }), next);
            }
            None if stride > SHORTEST_STRIDE => stride = 0.5 * (next - t),
            // The path ends in a fold. If that is where we are going, the root is a double one.
            None if t > 1.0 - 1e-5 => {
                run.seat_riders(&mut state, 1.0);
                return run.settle(state).map_err(|_| Fault::NoRoot);
            }
            None => return Err(if t < 1e-6 { Fault::Degenerate } else { Fault::NoRoot }),
        }
    }
    Err(Fault::Stuck)
}

struct Newton<'a> {
    run: &'a Run<'a>,
    matrix: Matrix,
    qr: Qr<'a>,
}

impl Newton<'_> {
    fn factor(&mut self, state: &State, t: f64) -> Option<bool> {
        self.run.jacobian(state, t, &mut self.matrix);
        self.qr.factor(&self.matrix);
        self.qr.orientation()
    }

    /// The point of the path at `t`, and whether it was easily reached. The first step is the predictor.
    fn correct(&mut self, from: &State, t: f64, orientation: bool) -> Option<(State, bool)> {
        let mut state = from.clone();
        self.run.seat_riders(&mut state, t);
        let (mut allowed, mut easy) = (LONGEST_STEP, true);
        for iteration in 0..12 {
            if self.factor(&state, t)? != orientation {
                return None;
            }
            let step = self.qr.solve(|_| 0.0);
            let length = largest(&step);
            let miss = largest(&self.matrix.rhs);
            if miss < 1e-15 {
                return Some((state, easy));
            }
            if length > allowed {
                // Rounding has stopped the contraction.
                return (miss < 1e-14).then_some((state, easy));
            }
            easy &= iteration != 1 || length < 0.4 * allowed;
            state = self.run.moved(&state, &step, t);
            let near = if t < 1.0 {
                iteration > 0 && length < 0.1 * allowed
            } else {
                length < 1e-12 || (length < 1e-8 && length < 1e-3 * allowed)
            };
            if near {
                return Some((state, easy));
            }
            allowed = CONTRACTION * length;
        }
        None
    }
}
