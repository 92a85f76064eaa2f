//! The evaluator. It chooses each op's kernel once and runs it on `N` vectors of lanes.
//!
//! Kernels use plain loops, since an iterator adapter that is not inlined would lose the
//! instruction set.

use super::tape::{Code, Op, Program, Register};
use crate::geometry::fit::Covariance;
use crate::geometry::measure::{dihedral, surely_has_length, turn, vanishes};
use crate::geometry::tetrahedron::Hinge;
use crate::geometry::triangle::{Apex, ddd, lay};
use crate::geometry::{Angle, Fault, Frame, Guard, Motion, Packed, Real, Vec3};
use crate::lower::TOLERANCE;
use crate::numeric::Block;

/// A kind of number that a program can run on.
pub(crate) trait Machine: Real {
    /// Runs `work` as a function of its own, compiled for this number's instruction set.
    fn kernel<T>(self, work: impl FnOnce() -> T) -> T;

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

/// One op's view of one vector of lanes.
struct Io<'a, R, const N: usize, const D: usize> {
    registers: &'a mut [[R; N]],
    vector: usize,
    inputs: &'a [Register],
    outputs: &'a [Register],
    factors: &'a [f64],
    zero: R,
    outcome: R,
    code: f64,
}

impl<R: Real, const N: usize, const D: usize> Guard<R> for Io<'_, R, N, D> {
    #[inline(always)]
    fn require(&mut self, holds: R::Mask, otherwise: Fault) {
        if R::any(!holds) {
            let code = self.zero.constant(self.code + f64::from(otherwise as u8));
            let first = self.zero.constant(Outcome::FINE).le(self.outcome);
            self.outcome = R::select(first & !holds, code, self.outcome);
        }
    }
}

impl<R: Real, const N: usize, const D: usize> Io<'_, R, N, D> {
    #[inline(always)]
    fn plain(&mut self) -> R {
        let value = self.registers[self.inputs[0] as usize][self.vector];
        self.inputs = &self.inputs[1..];
        value
    }

    #[inline(always)]
    fn factor(&mut self) -> R {
        let value = self.zero.constant(self.factors[0]);
        self.factors = &self.factors[1..];
        value
    }

    #[inline(always)]
    fn number(&mut self) -> R {
        self.plain() * self.factor()
    }

    #[inline(always)]
    fn vector(&mut self) -> Vec3<R> {
        let (own, rest) = self.inputs.split_at(D);
        self.inputs = rest;
        let (x, y) = (
            self.registers[own[0] as usize][self.vector],
            self.registers[own[1] as usize][self.vector],
        );
        Vec3::new(
            x,
            y,
            if D == 3 { self.registers[own[2] as usize][self.vector] } else { self.zero },
        )
    }

    #[inline(always)]
    fn apex(&mut self) -> Apex<R> {
        Apex { x: self.number(), y: self.number() }
    }

    #[inline(always)]
    fn angle(&mut self) -> Angle<R> {
        Angle { sin: self.number(), cos: self.number() }
    }

    #[inline(always)]
    fn hinge(&mut self) -> Hinge<R> {
        let (a, b, c, base) = (self.vector(), self.vector(), self.vector(), self.number());
        Hinge::new(a, b, c, base, self)
    }

    #[inline(always)]
    fn put(&mut self, value: R) {
        self.registers[self.outputs[0] as usize][self.vector] = value;
        self.outputs = &self.outputs[1..];
    }

    #[inline(always)]
    fn put_vector(&mut self, value: Vec3<R>) {
        self.put(value.x);
        self.put(value.y);
        if D == 3 {
            self.put(value.z);
        }
    }

    #[inline(always)]
    fn truth(&self, mask: R::Mask) -> R {
        R::select(mask, self.zero.constant(1.0), self.zero)
    }
}

impl Program {
    /// Runs one instance. With `guarded` off, values outside the planned class are let through.
    pub(crate) fn run_one(
        &self,
        parameters: &[f64],
        guarded: bool,
        registers: &mut Vec<[f64; 1]>,
        row: &mut Vec<f64>,
    ) -> Outcome {
        registers.resize(self.registers, [0.0]);
        registers[1..]
            .iter_mut()
            .zip(parameters)
            .for_each(|(register, &value)| *register = [value]);
        let mut outcome = [Outcome::FINE];
        self.run(registers, &mut outcome, guarded);
        row.clear();
        row.extend(self.outputs.iter().map(|&register| registers[register as usize][0]));
        Outcome(outcome[0])
    }

    /// The step at which a lane failed.
    pub(crate) fn failed_step(&self, outcome: Outcome) -> usize {
        self.ops[outcome.0 as usize / 8].step as usize
    }

    /// The parameters must be in the registers from 1 on, and each lane's outcome set.
    #[inline(always)]
    pub(crate) fn run<R: Machine, const N: usize>(
        &self,
        registers: &mut [[R; N]],
        outcomes: &mut [R; N],
        guarded: bool,
    ) {
        registers[0] = [outcomes[0].constant(1.0); N];
        if self.planar {
            self.run_in::<R, N, 2>(registers, outcomes, guarded)
        } else {
            self.run_in::<R, N, 3>(registers, outcomes, guarded)
        }
    }

    #[inline(always)]
    fn run_in<R: Machine, const N: usize, const D: usize>(
        &self,
        registers: &mut [[R; N]],
        outcomes: &mut [R; N],
        guarded: bool,
    ) {
        let zero = outcomes[0].constant(0.0);
        for (index, op) in self.ops.iter().enumerate() {
            macro_rules! each {
                (|$io:ident| $body:expr) => {
                    for (vector, outcome) in outcomes.iter_mut().enumerate() {
                        let mut $io = self.io::<R, N, D>(op, index, registers, vector, *outcome);
                        $body;
                        *outcome = $io.outcome;
                    }
                };
            }
            macro_rules! small {
                (|$io:ident| $value:expr) => {
                    each!(|$io| {
                        let value = $value;
                        $io.put(value)
                    })
                };
            }
            macro_rules! large {
                ($kernel:ident) => {
                    zero.kernel(
                        #[inline(always)]
                        || each!(|io| $kernel(&mut io)),
                    )
                };
            }
            match op.code {
                Code::Copy => small!(|io| io.number()),
                Code::Add => small!(|io| io.number() + io.number()),
                Code::Mul => small!(|io| io.plain() * io.plain()),
                Code::Div => small!(|io| io.plain() / io.plain()),
                Code::Sqrt => small!(|io| io.number().sqrt()),
                Code::Abs => small!(|io| io.plain().abs()),
                Code::Lt | Code::Le => small!(|io| {
                    let (a, b) = (io.number(), io.number());
                    io.truth(if op.code == Code::Lt { a.lt(b) } else { a.le(b) })
                }),
                Code::Select => {
                    small!(|io| R::select(io.number().is_positive(), io.number(), io.number()))
                }
                Code::Apply(function) => small!(|io| io.number().apply(function, io.number())),
                Code::Require(_) if !guarded && index < self.guards => {}
                Code::Require(fault) => each!(|io| {
                    let holds = io.number().is_positive();
                    io.require(holds, fault)
                }),
                Code::Length => small!(|io| (io.vector() - io.vector()).norm()),
                Code::SinCos => large!(sin_cos),
                Code::Ddd => large!(apex),
                Code::Lay if D == 2 => large!(laid),
                Code::Triangle if D == 2 => large!(triangle),
                Code::Hinge if D == 3 => large!(hinged),
                Code::Tetrahedron if D == 3 => large!(tetrahedron),
                Code::Torsion if D == 3 => large!(torsion),
                Code::Moments => large!(moments),
                Code::Rotation if D == 3 => large!(rotation),
                Code::Move => large!(move_points),
                Code::Extent => large!(extent),
                Code::CheckDistances => large!(check_distances),
                Code::CheckAngles if D == 3 => large!(check_angles),
                Code::CheckDihedrals if D == 3 => large!(check_dihedrals),
                Code::Numeric(block) => each!(|io| numeric(&mut io, &self.blocks[block as usize])),
                _ => unreachable!("the op is not emitted in this dimension"),
            }
        }
    }

    #[inline(always)]
    fn io<'a, R: Real, const N: usize, const D: usize>(
        &'a self,
        op: &Op,
        index: usize,
        registers: &'a mut [[R; N]],
        vector: usize,
        outcome: R,
    ) -> Io<'a, R, N, D> {
        let (inputs, outputs) = (&self.operands[op.reads()], &self.operands[op.writes()]);
        let factors = &self.factors[op.factors as usize..];
        Io {
            registers,
            vector,
            inputs,
            outputs,
            factors,
            zero: outcome.constant(0.0),
            outcome,
            code: (8 * index as i64) as f64,
        }
    }
}

macro_rules! kernels {
    ($(fn $name:ident($io:ident) $body:block)*) => {$(
        #[inline(always)]
        fn $name<R: Machine, const N: usize, const D: usize>($io: &mut Io<R, N, D>) $body
    )*};
}

kernels! {
    fn sin_cos(io) {
        let angle = io.number().sin_cos();
        io.put(angle.sin);
        io.put(angle.cos);
    }

    fn apex(io) {
        let apex = ddd(io.number(), io.number(), io.number(), io);
        io.put(apex.x);
        io.put(apex.y);
    }

    fn laid(io) {
        let point = lay(io.vector(), io.vector(), io.number(), io.apex(), io);
        io.put_vector(point);
    }

    fn triangle(io) {
        let (a, b) = (io.vector(), io.vector());
        let base = (b - a).norm();
        let apex = ddd(base, io.number(), io.number(), io);
        let point = lay(a, b, base, Apex { x: apex.x, y: apex.y * io.factor() }, io);
        io.put_vector(point);
    }

    fn hinged(io) {
        let point = io.hinge().at_distance(io.apex(), io.number(), io.factor(), io);
        io.put_vector(point);
    }

    fn tetrahedron(io) {
        let (a, b, c) = (io.vector(), io.vector(), io.vector());
        let base = (b - a).norm();
        let apex = ddd(base, io.number(), io.number(), io);
        let point = Hinge::new(a, b, c, base, io).at_distance(apex, io.number(), io.factor(), io);
        io.put_vector(point);
    }

    fn torsion(io) {
        let point = io.hinge().at_angle(io.apex(), io.angle());
        io.put_vector(point);
    }

    fn moments(io) {
        let mut sums = [Vec3::new(io.zero, io.zero, io.zero); 4];
        while !io.inputs.is_empty() {
            let point = io.vector();
            for sum in &mut sums[..=D] {
                *sum = *sum + point * io.factor();
            }
        }
        for &sum in &sums[..=D] {
            io.put_vector(sum);
        }
    }

    fn rotation(io) {
        let shape = [io.vector(), io.vector(), io.vector()];
        let prototype = [io.vector(), io.vector(), io.vector()];
        for axis in R::best_rotation(Covariance { shape, prototype }).0 {
            io.put_vector(axis);
        }
    }

    fn move_points(io) {
        let rotation = Frame([io.vector(), io.vector(), if D == 3 { io.vector() } else { Vec3::new(io.zero, io.zero, io.zero) }]);
        let motion = Motion { rotation, shift: io.vector() };
        while !io.inputs.is_empty() {
            let point = motion.point(io.vector());
            io.put_vector(point);
        }
    }

    fn extent(io) {
        let mut low = io.vector();
        let mut high = low;
        while !io.inputs.is_empty() {
            let point = io.vector();
            (low, high) = (low.min(point), high.max(point));
        }
        io.put((high - low).norm());
    }

    fn check_distances(io) {
        let tolerance = io.number();
        let mut holds = tolerance.is_positive();
        while !io.inputs.is_empty() {
            holds = holds & surely_has_length(io.vector() - io.vector(), io.number(), tolerance);
        }
        io.require(holds, Fault::Unverified);
    }

    fn check_angles(io) {
        while !io.inputs.is_empty() {
            let (a, b, c) = (io.vector(), io.vector(), io.vector());
            let holds = vanishes(turn(a - b, c - b, false).minus(io.angle()), TOLERANCE);
            io.require(holds, Fault::Unverified);
        }
    }

    fn check_dihedrals(io) {
        while !io.inputs.is_empty() {
            let holds = vanishes(dihedral([io.vector(), io.vector(), io.vector(), io.vector()]).minus(io.angle()), TOLERANCE);
            io.require(holds, Fault::Unverified);
        }
    }
}

#[inline(always)]
fn numeric<R: Machine, const N: usize, const D: usize>(io: &mut Io<R, N, D>, block: &Block) {
    let mut inputs = Vec::with_capacity(io.inputs.len());
    while !io.inputs.is_empty() {
        inputs.push(io.number());
    }
    let mut outputs = vec![io.zero; io.outputs.len()];
    io.outcome = R::solve_block(block, &inputs, &mut outputs, io.outcome, io.code);
    for output in outputs {
        io.put(output);
    }
}
