//! Running a program on a whole stretch of one parameter's values.

use super::machine::{Machine, Outcome};
use super::tape::{Code, Program};
use crate::geometry::fit::Covariance;
use crate::geometry::{Fault, Frame, Taylor, V3};
use crate::numeric::Block;

/// Frequencies with no common period within this many turns of the slowest have none.
const MOST_TURNS: u32 = 12;

impl Machine for Taylor {
    /// A block has no bounds, so it is stuck unless its inputs stay the same.
    fn solve_block(
        block: &Block,
        inputs: &[Self],
        outputs: &mut [Self],
        outcome: Self,
        code: f64,
    ) -> Self {
        if outcome.as_constant() != Some(Outcome::FINE) {
            return outcome;
        }
        let inputs: Option<Vec<f64>> = inputs.iter().map(|input| input.as_constant()).collect();
        let mut results = Vec::new();
        let solved = inputs.map_or(Err(Fault::Stuck), |inputs| block.solve(&inputs, &mut results));
        outputs.iter_mut().zip(results).for_each(|(output, x)| *output = Self::fixed(x));
        solved.map_or_else(|fault| Self::fixed(code + f64::from(fault as u8)), |()| outcome)
    }

    /// No constraint depends on a free turn, and any turn is easier to bound than the best.
    fn best_rotation(covariance: Covariance<Self>) -> Frame<Self> {
        Frame(V3::AXES.map(|axis| axis.lift(covariance.shape[0].x)))
    }
}

impl Program {
    /// Runs one instance on any kind of number, without the guards on its parameters. Returns the
    /// outcome and the row.
    pub(super) fn run_on<R: Machine>(&self, zero: R, parameters: &[R]) -> (R, Vec<R>) {
        let mut registers = vec![zero; self.registers];
        registers[1..].iter_mut().zip(parameters).for_each(|(register, &x)| *register = x);
        let outcome = self.run(&mut registers, zero.constant(Outcome::FINE), false, || ());
        (outcome, self.outputs.iter().map(|&output| registers[output as usize]).collect())
    }

    /// The outcome that all these values share, if the bounds show that they share one.
    pub(crate) fn bound(&self, parameters: &[Taylor]) -> Option<Outcome> {
        self.run_on(Taylor::fixed(0.0), parameters).0.as_constant().map(Outcome)
    }

    /// A measure of the work in one run, without its numeric blocks.
    pub(crate) fn length(&self) -> usize {
        self.operands.len()
    }

    /// After how much the results repeat, if a parameter acts through sines and cosines alone.
    pub(crate) fn period(&self, parameter: usize) -> Option<f64> {
        // How fast each register grows with the parameter; 0 for a constant or a wave.
        let mut slopes = vec![0.0; self.registers];
        slopes[1 + parameter] = 1.0;
        let mut frequencies = Vec::new();
        for (index, op) in self.ops.iter().enumerate() {
            let inputs = self.operands[op.reads()].iter().map(|&input| slopes[input as usize]);
            let terms = inputs.clone().zip(&self.factors[op.factors as usize..]);
            let mut slope = 0.0;
            match op.code {
                _ if inputs.clone().all(|slope| slope == 0.0) => {}
                Code::Copy | Code::Add => slope = terms.map(|(x, factor)| x * factor).sum(),
                Code::SinCos => frequencies.extend(terms.map(|(x, factor)| (x * factor).abs())),
                // A guard that only keeps a value finite.
                Code::Le if index < self.guards && terms.clone().any(|t| t.1.abs() > 1e50) => {}
                _ => return None,
            }
            self.operands[op.writes()].iter().for_each(|&output| slopes[output as usize] = slope);
        }
        let slowest = frequencies.iter().copied().reduce(f64::min)?;
        let is_whole = |x: f64| (x - x.round()).abs() < 1e-12 * x;
        (1..=MOST_TURNS)
            .map(|turns| f64::from(turns) / slowest)
            .find(|period| frequencies.iter().all(|frequency| is_whole(frequency * period)))
            .map(|period| 360.0 * period)
    }
}
