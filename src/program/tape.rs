//! The instructions. Each reads a run of registers and constant factors, and writes registers.

use std::sync::Arc;

use crate::geometry::{Fault, Function};
use crate::numeric::Block;

/// Register 0 holds 1, and the parameters follow.
pub(super) type Register = u32;

/// The operands are listed in order. A vector is two or three registers; a number is a register
/// and a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Code {
    Copy,
    Add,
    Mul,
    Div,
    Sqrt,
    Abs,
    /// A condition is 1 or 0.
    Lt,
    Le,
    Select,
    Apply(Function),
    SinCos,
    Require(Fault),
    /// A, B.
    Length,
    /// base, ap, bp → x, y.
    Ddd,
    /// A, B, base, x, y → P, in 2D.
    Lay,
    /// A, B, ap, bp, side → P, in 2D.
    Triangle,
    /// A, B, C, base, x, y, cp, handedness → P.
    Hinge,
    /// A, B, C, ap, bp, cp, handedness → P.
    Tetrahedron,
    /// A, B, C, base, x, y, sin, cos → P.
    Torsion,
    /// For each point: P and a factor for each sum → the weighted sum, then one for each axis.
    Moments,
    /// A covariance's shape vectors and prototype axes → the best rotation.
    Rotation,
    /// A rotation, a shift, then each point → each point.
    Move,
    /// Each point → the bounding box's diagonal.
    Extent,
    /// The tolerance, then for each: P, Q, distance.
    CheckDistances,
    /// For each: A, B, C, sin, cos.
    CheckAngles,
    /// For each: A, B, C, D, sin, cos.
    CheckDihedrals,
    /// Numbers in and out of the nth block.
    Numeric(u32),
}

impl Code {
    /// Whether it must run even if nothing reads its outputs.
    pub(super) fn is_check(self) -> bool {
        matches!(
            self,
            Code::Require(_) | Code::CheckDistances | Code::CheckAngles | Code::CheckDihedrals
        )
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Op {
    pub code: Code,
    /// The step that it belongs to.
    pub step: u32,
    /// Where its inputs start among the registers; its outputs follow them.
    pub start: u32,
    pub inputs: u32,
    pub outputs: u32,
    pub factors: u32,
}

impl Op {
    pub(super) fn reads(&self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.inputs) as usize
    }

    pub(super) fn writes(&self) -> std::ops::Range<usize> {
        self.reads().end..self.reads().end + self.outputs as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(super) planar: bool,
    pub(super) ops: Vec<Op>,
    pub(super) operands: Vec<Register>,
    pub(super) factors: Vec<f64>,
    pub(super) blocks: Vec<Arc<Block>>,
    /// How many ops at the start only guard the parameters.
    pub(super) guards: usize,
    pub parameters: usize,
    pub registers: usize,
    pub outputs: Vec<Register>,
}

impl Program {
    pub(crate) fn op_count(&self) -> usize {
        self.ops.len()
    }

    /// Roughly the nanoseconds that one instance takes in lanes.
    pub(crate) fn cost(&self) -> usize {
        self.operands.len() / 4 + self.blocks.iter().map(|block| block.cost()).sum::<usize>()
    }
}
