//! The evaluator: it chooses each op's kernel once, and runs it on all lanes.

use super::kernels;
use super::machine::{Machine, Outcome};
use super::operands::Io;
use super::tape::{Code, Program};
use crate::geometry::Guard;

impl Program {
    /// Runs one instance. With `guarded` off, values outside the planned class are let through.
    pub(crate) fn run_one(
        &self,
        parameters: &[f64],
        guarded: bool,
        registers: &mut Vec<f64>,
        row: &mut Vec<f64>,
    ) -> Outcome {
        registers.resize(self.registers, 0.0);
        registers[1..].iter_mut().zip(parameters).for_each(|(register, &value)| *register = value);
        let outcome = self.run(registers, Outcome::FINE, guarded, || ());
        row.clear();
        row.extend(self.outputs.iter().map(|&register| registers[register as usize]));
        Outcome(outcome)
    }

    /// The step at which a lane failed.
    pub(crate) fn failed_step(&self, outcome: Outcome) -> usize {
        self.ops[outcome.0 as usize / 8].step as usize
    }

    /// The parameters must be in the registers from 1 on. Takes and returns each lane's [`Outcome`].
    /// `meanwhile` is called before each op.
    #[inline(always)]
    pub(crate) fn run<R: Machine>(
        &self,
        registers: &mut [R],
        mut outcome: R,
        guarded: bool,
        meanwhile: impl FnMut(),
    ) -> R {
        registers[0] = outcome.constant(1.0);
        if self.planar {
            self.run_in::<R, 2>(registers, &mut outcome, guarded, meanwhile);
        } else {
            self.run_in::<R, 3>(registers, &mut outcome, guarded, meanwhile);
        }
        outcome
    }

    #[inline(always)]
    fn run_in<R: Machine, const D: usize>(
        &self,
        registers: &mut [R],
        outcome: &mut R,
        guarded: bool,
        mut meanwhile: impl FnMut(),
    ) {
        let zero = outcome.constant(0.0);
        for (index, op) in self.ops.iter().enumerate() {
            macro_rules! io {
                () => {
                    &mut Io::<R, D>::new(self, (index, op), registers, outcome)
                };
            }
            macro_rules! small {
                (|$io:ident| $value:expr) => {{
                    let $io = io!();
                    let value = $value;
                    $io.put(value)
                }};
            }
            macro_rules! large {
                ($kernel:ident) => {
                    zero.kernel(
                        #[inline(always)]
                        || kernels::$kernel(io!()),
                    )
                };
            }
            meanwhile();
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
                Code::Require(fault) => {
                    let io = io!();
                    let holds = io.number().is_positive();
                    io.require(holds, fault)
                }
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
                Code::Numeric(block) => kernels::numeric(io!(), &self.blocks[block as usize]),
                _ => unreachable!("the op is not emitted in this dimension"),
            }
        }
    }
}
