//! The formulas, each written once and generic over the kind of number.
//!
//! Nothing here branches on a value or uses fused multiply-add, so one instance, SIMD lanes and
//! every instruction set give the same bits. Everything is inlined, because a function that is
//! left out of line loses the instruction set that its caller was dispatched to.

pub(crate) mod apollonius;
mod dual;
pub(crate) mod fit;
mod frame;
mod guard;
mod isa;
mod lanes;
pub(crate) mod locus;
pub(crate) mod measure;
mod real;
mod taylor;
pub(crate) mod tetrahedron;
pub(crate) mod triangle;
pub(crate) mod trilateration;
mod vector;

pub(crate) use dual::Dual;
pub(crate) use frame::{Frame, Motion};
pub(crate) use guard::{Fault, Guard};
pub(crate) use isa::{Isa, Job, Level};
pub(crate) use lanes::{Lanes, Packed};
pub(crate) use real::{Angle, Function, Real};
pub(crate) use taylor::Taylor;
pub(crate) use vector::{V3, Vec3};
