//! A number that records how it is computed.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::tape::{Code, Op, Program, Register};
use crate::geometry::{Angle, Fault, Function, Guard, Real, Vec3};

/// A program whose registers are each written once.
pub(super) struct Recorder {
    pub program: Program,
    pub step: u32,
    /// Each small op so far, with the hash of its code, registers and factors.
    seen: HashTable<(u32, u32)>,
}

impl Recorder {
    pub(super) fn new(planar: bool, parameters: usize) -> Self {
        let program =
            Program { planar, parameters, registers: 1 + parameters, ..Program::default() };
        Self { program, step: 0, seen: HashTable::with_capacity(200) }
    }

    /// Records a small op, or finds the same one recorded before. Returns its first output.
    fn share(&mut self, code: Code, inputs: &[Register], factors: &[f64]) -> Register {
        let mixed = inputs.iter().zip(factors).fold(0, |mixed: u64, (&input, factor)| {
            FxBuildHasher.hash_one((mixed, input, factor.to_bits()))
        });
        let (hash, program) = (FxBuildHasher.hash_one((code, mixed)) as u32, &self.program);
        // The table reads both ends of a hash.
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(index, other): &(u32, u32)| {
            let op = &program.ops[index as usize];
            let mut pairs = factors.iter().zip(&program.factors[op.factors as usize..]);
            (other, op.code) == (hash, code)
                && program.operands[op.reads()] == *inputs
                && pairs.all(|(a, b)| a.to_bits() == b.to_bits())
        };
        if let Some(&(index, _)) = self.seen.find(spread(hash), same) {
            let outputs = &program.operands[program.ops[index as usize].writes()];
            return outputs.first().copied().unwrap_or_default();
        }
        let entry = (program.ops.len() as u32, hash);
        self.seen.insert_unique(spread(hash), entry, |entry| spread(entry.1));
        let outputs = match code {
            Code::Require(_) => 0,
            Code::SinCos => 2,
            _ => 1,
        };
        self.record(code, inputs, factors, outputs)
    }

    /// Returns the first output.
    fn record(
        &mut self,
        code: Code,
        inputs: &[Register],
        factors: &[f64],
        outputs: usize,
    ) -> Register {
        let program = &mut self.program;
        let (start, first) = (program.operands.len() as u32, program.registers as Register);
        let (inputs_len, factors_start) = (inputs.len() as u32, program.factors.len() as u32);
        program.ops.push(Op {
            code,
            step: self.step,
            start,
            inputs: inputs_len,
            outputs: outputs as u32,
            factors: factors_start,
        });
        program.operands.extend(inputs);
        program.operands.extend(first..first + outputs as Register);
        program.factors.extend(factors);
        program.registers += outputs;
        first
    }
}

/// A constant factor times a register.
#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    recorder: &'a RefCell<Recorder>,
    factor: f64,
    register: Register,
}

impl<'a> Term<'a> {
    pub(super) fn of_register(recorder: &'a RefCell<Recorder>, register: Register) -> Self {
        Self { recorder, factor: 1.0, register }
    }

    pub(super) fn as_constant(self) -> Option<f64> {
        (self.register == 0 || self.factor == 0.0).then_some(self.factor)
    }

    fn with_factor(self, factor: f64) -> Self {
        Self { factor, register: if factor == 0.0 { 0 } else { self.register }, ..self }
    }

    /// A register that holds exactly this number.
    pub(super) fn register(self) -> Register {
        if self.factor == 1.0 {
            self.register
        } else {
            Self::op(Code::Copy, &[self.with_factor(self.factor + 0.0)]).register
        }
    }

    fn op<const N: usize>(code: Code, inputs: &[Self; N]) -> Self {
        let (registers, factors) = (inputs.map(|x| x.register), inputs.map(|x| x.factor));
        let recorder = inputs[0].recorder;
        Self::of_register(recorder, recorder.borrow_mut().share(code, &registers, &factors))
    }

    fn fold(self, other: Self, known: impl Fn(f64, f64) -> f64, code: Code) -> Self {
        match self.as_constant().zip(other.as_constant()) {
            Some((a, b)) => self.constant(known(a, b)),
            None => Self::op(code, &[self, other]),
        }
    }

    /// Starts a large op.
    pub(super) fn call(self) -> Call<'a> {
        let dimension = if self.recorder.borrow().program.planar { 2 } else { 3 };
        Call {
            zero: self.constant(0.0),
            dimension,
            registers: SmallVec::new(),
            factors: SmallVec::new(),
        }
    }
}

impl Add for Term<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (self.factor, other.factor) {
            (0.0, _) => other,
            (_, 0.0) => self,
            (a, b) if self.register == other.register && (self.register == 0 || a == -b) => {
                self.with_factor(a + b)
            }
            _ => {
                // One order and one sign, so that a − b and b − a share an op.
                let (a, b) =
                    if self.register <= other.register { (self, other) } else { (other, self) };
                let sign = b.factor.signum();
                Self::op(Code::Add, &[a.times(sign), b.times(sign)]).with_factor(sign)
            }
        }
    }
}

impl Sub for Term<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Term<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.with_factor(-self.factor)
    }
}

impl Mul for Term<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (a, b) = if self.register <= other.register { (self, other) } else { (other, self) };
        let product = if a.register == 0 {
            b
        } else {
            Self::op(Code::Mul, &[a.with_factor(1.0), b.with_factor(1.0)])
        };
        product.with_factor(a.factor * b.factor)
    }
}

impl Div for Term<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let plain = other.register == 0 || self.factor == 0.0;
        let quotient = if plain {
            self
        } else {
            Self::op(Code::Div, &[self.with_factor(1.0), other.with_factor(1.0)])
        };
        quotient.with_factor(self.factor / other.factor)
    }
}

/// A term that is 1 or 0.
#[derive(Clone, Copy)]
pub(super) struct Truth<'a>(Term<'a>);

impl BitAnd for Truth<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(Term::select(self, other.0, self.0.constant(0.0)))
    }
}

impl BitOr for Truth<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(Term::select(self, self.0.constant(1.0), other.0))
    }
}

impl Not for Truth<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.constant(1.0) - self.0)
    }
}

impl<'a> Real for Term<'a> {
    type Mask = Truth<'a>;

    fn constant(self, value: f64) -> Self {
        Self { factor: value, register: 0, ..self }
    }

    fn times(self, factor: f64) -> Self {
        self.with_factor(self.factor * factor)
    }

    fn sqrt(self) -> Self {
        self.as_constant()
            .map_or_else(|| Self::op(Code::Sqrt, &[self]), |x| self.constant(x.sqrt()))
    }

    fn abs(self) -> Self {
        let size =
            if self.register == 0 { self } else { Self::op(Code::Abs, &[self.with_factor(1.0)]) };
        size.with_factor(self.factor.abs())
    }

    fn lt(self, other: Self) -> Truth<'a> {
        Truth(self.fold(other, |a, b| f64::from(a < b), Code::Lt))
    }

    fn le(self, other: Self) -> Truth<'a> {
        Truth(self.fold(other, |a, b| f64::from(a <= b), Code::Le))
    }

    fn select(mask: Truth<'a>, yes: Self, no: Self) -> Self {
        match mask.0.as_constant() {
            Some(0.0) => no,
            None if (yes.factor, yes.register) != (no.factor, no.register) => {
                Self::op(Code::Select, &[mask.0, yes, no])
            }
            _ => yes,
        }
    }

    fn any(_: Truth<'a>) -> bool {
        true
    }

    fn apply(self, function: Function, other: Self) -> Self {
        match (function, other.as_constant()) {
            (Function::Pow, Some(2.0)) => self * self,
            (Function::Pow, Some(0.5)) => self.sqrt(),
            _ => self.fold(other, |a, b| a.apply(function, b), Code::Apply(function)),
        }
    }

    fn sin_cos(self) -> Angle<Self> {
        if let Some(Angle { sin, cos }) = self.as_constant().map(Real::sin_cos) {
            return Angle { sin: self.constant(sin), cos: self.constant(cos) };
        }
        let sin = Self::op(Code::SinCos, &[self.with_factor(self.factor.abs())]);
        Angle {
            sin: sin.times(self.factor.signum()),
            cos: Self { register: sin.register + 1, ..sin },
        }
    }
}

/// Records each condition as an op.
pub(super) struct Conditions;

impl<'a> Guard<Term<'a>> for Conditions {
    fn require(&mut self, holds: Truth<'a>, otherwise: Fault) {
        if holds.0.as_constant() != Some(1.0) {
            Term::op(Code::Require(otherwise), &[holds.0]);
        }
    }
}

/// The operands of a large op, in the order that its kernel reads them.
pub(super) struct Call<'a> {
    zero: Term<'a>,
    dimension: usize,
    registers: SmallVec<[Register; 16]>,
    factors: SmallVec<[f64; 8]>,
}

impl<'a> Call<'a> {
    pub(super) fn vectors(&mut self, vectors: &[Vec3<Term<'a>>]) -> &mut Self {
        for vector in vectors {
            self.registers
                .extend(vector.array()[..self.dimension].iter().map(|term| term.register()));
        }
        self
    }

    pub(super) fn numbers(&mut self, numbers: &[Term<'a>]) -> &mut Self {
        self.registers.extend(numbers.iter().map(|term| term.register));
        self.factors.extend(numbers.iter().map(|term| term.factor));
        self
    }

    pub(super) fn factors(&mut self, factors: &[f64]) -> &mut Self {
        self.factors.extend_from_slice(factors);
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.registers.is_empty()
    }

    /// Records it with this many output registers, and returns the nth on request.
    pub(super) fn giving(
        &self,
        code: Code,
        outputs: usize,
    ) -> impl Fn(usize) -> Term<'a> + use<'a> {
        let recorder = self.zero.recorder;
        let first = recorder.borrow_mut().record(code, &self.registers, &self.factors, outputs);
        move |k| Term::of_register(recorder, first + k as Register)
    }

    pub(super) fn giving_vectors(
        &self,
        code: Code,
        count: usize,
    ) -> impl Fn(usize) -> Vec3<Term<'a>> + use<'a> {
        let (output, zero, dimension) =
            (self.giving(code, count * self.dimension), self.zero, self.dimension);
        move |k| {
            Vec3::from(
                [0, 1, 2].map(|c| if c < dimension { output(k * dimension + c) } else { zero }),
            )
        }
    }
}
