//! Cutting the number line until bounds settle each piece, or the work allowed is done.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Line;
use super::dimensions::RESOLUTION;
use crate::geometry::{Fault, Taylor};
use crate::lower::{Class, Relation, Role};
use crate::plan::witness;
use crate::program::Program;

/// The work allowed, in operands of the program: about a second.
const BUDGET: usize = 4_000_000;

/// What a piece costs besides its program.
const OVERHEAD: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Solves,
    Fails,
    Invalid,
    /// Too short to hold more than one instance.
    Single,
    Blurred,
    /// Blurred, but only because it is not followed.
    Wound,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub low: f64,
    pub high: f64,
    pub verdict: Verdict,
}

type Programs = FxHashMap<Vec<Class>, Program>;

impl Line<'_> {
    /// Pieces that cover the window, in order. The widest are tried first.
    pub(super) fn survey(&self) -> Vec<Piece> {
        let (mut open, mut pieces) = (VecDeque::from([self.window]), Vec::new());
        let (mut programs, mut work) = (Programs::default(), 0);
        while let Some([low, high]) = open.pop_front() {
            crate::cancel::checkpoint();
            let cut = self.cut(low, high);
            let verdict = match self.judge(low, high, &mut programs, &mut work) {
                Some(verdict) => verdict,
                None if high - low <= 4.0 * f64::EPSILON * cut.abs() => Verdict::Single,
                None if !(low < cut && cut < high) => Verdict::Single,
                None if work > BUDGET && self.is_narrow(low, high) => Verdict::Unknown,
                None => {
                    open.extend([[low, cut], [cut, high]]);
                    continue;
                }
            };
            pieces.push(Piece { low, high, verdict });
        }
        pieces.sort_by(|a, b| a.low.total_cmp(&b.low));
        pieces
    }

    fn is_narrow(&self, low: f64, high: f64) -> bool {
        high - low <= self.scale.max(3.0 * low.abs().min(high.abs()))
    }

    /// At 0, or by orders of magnitude, or in half.
    fn cut(&self, low: f64, high: f64) -> f64 {
        match () {
            () if high <= 0.0 && low < 0.0 => -self.cut(-high, -low),
            () if low < 0.0 => 0.0,
            () if low == 0.0 => self.scale.min(high / 16.0),
            () if high > 4.0 * low => low.sqrt() * high.sqrt(),
            () => low.midpoint(high),
        }
    }

    /// `None` if smaller pieces may do better.
    fn judge(
        &self,
        low: f64,
        high: f64,
        programs: &mut Programs,
        work: &mut usize,
    ) -> Option<Verdict> {
        let reading = self.dimensions.read(low, high);
        *work += OVERHEAD + self.plan.base().lowered.conditions.len();
        let classes = match reading.classes {
            _ if reading.invalid => return Some(Verdict::Invalid),
            _ if reading.variation <= RESOLUTION => return Some(Verdict::Single),
            classes => classes?,
        };
        match () {
            () if reading.blur > 1.0 => return Some(Verdict::Blurred),
            () if reading.wound => return Some(Verdict::Wound),
            () if *work > BUDGET => return None,
            () => {}
        }
        let middle = low.midpoint(high);
        let program =
            programs.entry(classes).or_insert_with_key(|classes| self.program(middle, classes));
        *work += program.length() + program.cost() / 100;
        match program.bound(&self.dimensions.parameters(Taylor::between(low, high)))?.fault() {
            None => Some(Verdict::Solves),
            Some(Fault::NoRoot | Fault::Unverified) => Some(Verdict::Fails),
            // A numeric block, or a step that the solver would plan around.
            Some(_) => self.is_narrow(low, high).then_some(Verdict::Unknown),
        }
    }

    /// Where no constraint is redundant, the steps meet their lengths and angles by construction.
    /// Showing that again to 1e-9 would take far shorter pieces, so those checks are left out.
    fn program(&self, value: f64, classes: &[Class]) -> Program {
        let mut parameters = self.plan.defaults().to_vec();
        parameters[self.parameter.index()] = value;
        let variant = self.plan.variant_for(&parameters, classes);
        let gauge = variant.gauge(self.plan.defaults());
        let general = witness(gauge.system, gauge.values, gauge.parameters);
        if !gauge.jacobian(general).is_independent() {
            return variant.program.clone();
        }
        let mut lowered = variant.lowered.clone();
        std::sync::Arc::make_mut(&mut lowered.stated).equations.retain(|equation| {
            use Relation::{Angle, Dihedral, Distance};
            equation.role != Role::Stated
                || !matches!(equation.relation, Distance | Angle | Dihedral)
                || !gauge.values.scalars(equation.value).is_empty()
        });
        let inputs: Vec<_> = self.plan.model().data().parameters.iter().map(|p| p.item).collect();
        Program::compile(&lowered, &variant.construction, &inputs)
    }
}
