//! A SIMD vector as a number: one instance of the model in each lane.

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;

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

/// The widest vector of the instruction set `S`.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(S::f64s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self(0.0.simd_into(simd))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> $operator for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> Real for Lanes<S> {
    type Mask = S::mask64s;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(value.simd_into(self.0.token()))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        self.0.simd_lt(other.0)
    }

    #[inline(always)]
    fn le(self, other: Self) -> Self::Mask {
        self.0.simd_le(other.0)
    }

    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.select(yes.0, no.0))
    }

    #[inline(always)]
    fn any(mask: Self::Mask) -> bool {
        mask.any_true()
    }

    #[inline(always)]
    fn apply(mut self, function: Function, other: Self) -> Self {
        for (x, y) in self.lanes_mut().iter_mut().zip(other.lanes()) {
            *x = x.apply(function, *y);
        }
        self
    }
}

impl<S: Simd> Packed for Lanes<S> {
    const WIDTH: usize = S::f64s::LEN;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        self.0.as_slice()
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        self.0.as_mut_slice()
    }

    #[inline(always)]
    fn compiled<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.token().vectorize(work)
    }
}
