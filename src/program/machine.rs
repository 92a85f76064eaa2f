//! The kinds of number that a program runs on, and how a run ends.

use crate::geometry::fit::Covariance;
use crate::geometry::{Fault, Frame, Packed, Real};
use crate::numeric::Block;

pub(crate) trait Machine: Real {
    /// Whether well-shaped figures take the quick formulas. Bounds are tighter without the choice.
    const SHORTCUTS: bool = false;

    /// Runs `work` as a function of its own, compiled for this number's instruction set.
    fn kernel<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    /// Solves a block, unless `outcome` is a fault already, and returns its fault codes.
    fn solve_block(
        block: &Block,
        inputs: &[Self],
        outputs: &mut [Self],
        outcome: Self,
        code: f64,
    ) -> Self;

    /// The turn that best lays a shape on its prototype.
    #[inline(always)]
    fn best_rotation(covariance: Covariance<Self>) -> Frame<Self> {
        let (from, to) = covariance.decomposed().best_frames();
        from.rotation_to(to)
    }
}

impl<R: Packed> Machine for R {
    const SHORTCUTS: bool = true;

    #[inline(always)]
    fn kernel<T>(self, work: impl FnOnce() -> T) -> T {
        self.compiled(work)
    }

    fn solve_block(block: &Block, inputs: &[R], outputs: &mut [R], mut outcome: R, code: f64) -> R {
        let (one, zero) = (outcome.constant(1.0), outcome.constant(0.0));
        let solved = zero.compiled(
            #[inline(always)]
            || match block.solve_in_lanes(inputs, outputs) {
                Some(solved) => R::select(solved, one, zero),
                None => zero,
            },
        );
        let mut results = Vec::new();
        for (lane, outcome) in outcome.lanes_mut().iter_mut().enumerate() {
            if *outcome == Outcome::FINE && solved.lanes()[lane] == 0.0 {
                let inputs: Vec<f64> = inputs.iter().map(|input| input.lanes()[lane]).collect();
                match block.solve(&inputs, &mut results) {
                    Ok(()) => outputs
                        .iter_mut()
                        .zip(&results)
                        .for_each(|(out, &x)| out.lanes_mut()[lane] = x),
                    Err(fault) => *outcome = code + f64::from(fault as u8),
                }
            }
        }
        outcome
    }
}

/// How a lane ended, kept as a number so that the earliest fault is the least: eight times the
/// op's index, plus the fault.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Outcome(pub f64);

impl Outcome {
    pub(crate) const FINE: f64 = f64::INFINITY;

    #[inline]
    pub(crate) fn fault(self) -> Option<Fault> {
        (self.0 != Self::FINE).then(|| Fault::ALL[self.0 as usize % 8])
    }
}
