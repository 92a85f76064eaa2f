//! SIMD vectors as a number: one instance of the model in each lane.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use pulp::bytemuck::{cast_slice, cast_slice_mut};

use super::isa::Isa;
use super::real::{Function, Real};

/// A number that holds actual values, one in each lane.
pub(crate) trait Packed: Real {
    const WIDTH: usize;

    fn lanes(&self) -> &[f64];
    fn lanes_mut(&mut self) -> &mut [f64];

    /// Runs `work` as a function of its own, compiled for this number's instruction set.
    fn compiled<T>(self, work: impl FnOnce() -> T) -> T;
}

impl Packed for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn compiled<T>(self, work: impl FnOnce() -> T) -> T {
        // Out of line in unoptimised builds, whose stack frames would otherwise be huge.
        #[inline]
        fn call<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        call(work)
    }
}

/// Vectors work in pairs: one's square root hides the other's latency, and an op is decoded once.
const VECTORS: usize = 2;

/// An array with an expression's value for each vector. A closure might be left out of line.
macro_rules! each {
    (|$k:ident| $value:expr) => {
        [
            {
                let $k = 0;
                $value
            },
            {
                let $k = 1;
                $value
            },
        ]
    };
}

/// The widest vectors of the instruction set `S`.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Lanes<S: Isa> {
    pub vectors: [S::f64s; VECTORS],
    pub simd: S,
}

#[derive(Clone, Copy)]
pub(crate) struct Masks<S: Isa> {
    vectors: [S::m64s; VECTORS],
    simd: S,
}

impl<S: Isa> Lanes<S> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f64) -> Self {
        Self { vectors: [simd.splat_f64s(value); VECTORS], simd }
    }
}

/// A method that applies one of pulp's to each vector of its operands.
macro_rules! lanewise {
    ($method:ident($($other:ident)?) -> $result:ident = $pulp:ident) => {
        #[inline(always)]
        fn $method(self $(, $other: Self)?) -> $result<S> {
            let simd = self.simd;
            $result { vectors: each!(|k| simd.$pulp(self.vectors[k] $(, $other.vectors[k])?)), simd }
        }
    };
}

macro_rules! operators {
    ($type:ident: $($operator:ident $method:ident($($other:ident)?) = $pulp:ident,)*) => {$(
        impl<S: Isa> $operator for $type<S> {
            type Output = Self;

            lanewise!($method($($other)?) -> $type = $pulp);
        }
    )*};
}

operators! { Lanes:
    Add add(other) = add_f64s,
    Sub sub(other) = sub_f64s,
    Mul mul(other) = mul_f64s,
    Div div(other) = div_f64s,
    Neg neg() = neg_f64s,
}

operators! { Masks:
    BitAnd bitand(other) = and_m64s,
    BitOr bitor(other) = or_m64s,
    Not not() = not_m64s,
}

impl<S: Isa> Real for Lanes<S> {
    type Mask = Masks<S>;

    lanewise!(sqrt() -> Lanes = sqrt_f64s);
    lanewise!(abs() -> Lanes = abs_f64s);
    lanewise!(lt(other) -> Masks = less_than_f64s);
    lanewise!(le(other) -> Masks = less_than_or_equal_f64s);

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn select(Masks { vectors, simd }: Masks<S>, yes: Self, no: Self) -> Self {
        Self {
            vectors: each!(|k| simd.select_f64s(vectors[k], yes.vectors[k], no.vectors[k])),
            simd,
        }
    }

    #[inline(always)]
    fn any(Masks { vectors: [first, second], simd }: Masks<S>) -> bool {
        simd.any(simd.or_m64s(first, second))
    }

    #[inline(always)]
    fn apply(mut self, function: Function, other: Self) -> Self {
        for (x, y) in self.lanes_mut().iter_mut().zip(other.lanes()) {
            *x = x.apply(function, *y);
        }
        self
    }
}

impl<S: Isa> Packed for Lanes<S> {
    const WIDTH: usize = VECTORS * S::F64_LANES;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        cast_slice(&self.vectors)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(&mut self.vectors)
    }

    #[inline(always)]
    fn compiled<T>(self, work: impl FnOnce() -> T) -> T {
        // One function with every kernel in it would take minutes to compile.
        #[inline(never)]
        fn apart<S: Isa, T>(simd: S, work: impl FnOnce() -> T) -> T {
            simd.vectorize(work)
        }
        apart(self.simd, work)
    }
}
