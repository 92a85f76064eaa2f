//! One op's operands, read and written in the order that [`Code`](super::tape::Code) lists them.

use super::machine::Outcome;
use super::tape::{Op, Program, Register};
use crate::geometry::triangle::Apex;
use crate::geometry::{Angle, Fault, Guard, Real, Vec3};

/// `D` is the dimension.
pub(super) struct Io<'a, R, const D: usize> {
    registers: &'a mut [R],
    pub inputs: &'a [Register],
    pub outputs: &'a [Register],
    factors: &'a [f64],
    pub zero: R,
    pub outcome: &'a mut R,
    index: usize,
}

impl<R: Real, const D: usize> Guard<R> for Io<'_, R, D> {
    #[inline(always)]
    fn require(&mut self, holds: R::Mask, otherwise: Fault) {
        if R::any(!holds) {
            let code = self.zero.constant(self.code() + f64::from(otherwise as u8));
            let first = self.zero.constant(Outcome::FINE).le(*self.outcome);
            *self.outcome = R::select(first & !holds, code, *self.outcome);
        }
    }
}

impl<'a, R: Real, const D: usize> Io<'a, R, D> {
    #[inline(always)]
    pub(super) fn new(
        program: &'a Program,
        (index, op): (usize, &Op),
        registers: &'a mut [R],
        outcome: &'a mut R,
    ) -> Self {
        Self {
            registers,
            inputs: &program.operands[op.reads()],
            outputs: &program.operands[op.writes()],
            factors: &program.factors[op.factors as usize..],
            zero: outcome.constant(0.0),
            outcome,
            index,
        }
    }

    /// The [`Outcome`] of this op's first kind of fault.
    #[inline(always)]
    pub(super) fn code(&self) -> f64 {
        (8 * self.index as i64) as f64
    }

    #[inline(always)]
    pub(super) fn plain(&mut self) -> R {
        let value = self.registers[self.inputs[0] as usize];
        self.inputs = &self.inputs[1..];
        value
    }

    #[inline(always)]
    pub(super) fn factor(&mut self) -> R {
        let value = self.zero.constant(self.factors[0]);
        self.factors = &self.factors[1..];
        value
    }

    #[inline(always)]
    pub(super) fn number(&mut self) -> R {
        self.plain() * self.factor()
    }

    #[inline(always)]
    pub(super) fn vector(&mut self) -> Vec3<R> {
        let (own, rest) = self.inputs.split_at(D);
        self.inputs = rest;
        let z = if D == 3 { self.registers[own[2] as usize] } else { self.zero };
        Vec3::new(self.registers[own[0] as usize], self.registers[own[1] as usize], z)
    }

    #[inline(always)]
    pub(super) fn apex(&mut self) -> Apex<R> {
        Apex { x: self.number(), y: self.number() }
    }

    #[inline(always)]
    pub(super) fn angle(&mut self) -> Angle<R> {
        Angle { sin: self.number(), cos: self.number() }
    }

    #[inline(always)]
    pub(super) fn put(&mut self, value: R) {
        self.registers[self.outputs[0] as usize] = value;
        self.outputs = &self.outputs[1..];
    }

    #[inline(always)]
    pub(super) fn put_vector(&mut self, value: Vec3<R>) {
        let (own, rest) = self.outputs.split_at(D);
        self.outputs = rest;
        self.registers[own[0] as usize] = value.x;
        self.registers[own[1] as usize] = value.y;
        if D == 3 {
            self.registers[own[2] as usize] = value.z;
        }
    }

    #[inline(always)]
    pub(super) fn truth(&self, mask: R::Mask) -> R {
        R::select(mask, self.zero.constant(1.0), self.zero)
    }
}
