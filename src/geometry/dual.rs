//! Forward-mode differentiation.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::real::{Angle, Function, Real};

/// A value with its derivatives by `N` variables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<const N: usize> {
    pub value: f64,
    pub slopes: [f64; N],
}

impl<const N: usize> Dual<N> {
    #[inline(always)]
    pub(crate) fn fixed(value: f64) -> Self {
        Self { value, slopes: [0.0; N] }
    }

    #[inline(always)]
    pub(crate) fn variable(value: f64, index: usize) -> Self {
        let mut dual = Self::fixed(value);
        dual.slopes[index] = 1.0;
        dual
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self { value, slopes: std::array::from_fn(|k| self.slopes[k] * slope) }
    }

    #[inline(always)]
    fn chain_both(self, other: Self, value: f64, by_self: f64, by_other: f64) -> Self {
        let slopes = std::array::from_fn(|k| self.slopes[k] * by_self + other.slopes[k] * by_other);
        Self { value, slopes }
    }
}

/// A cusp has no slope to follow; zero keeps the rest of a Jacobian usable.
fn finite(slope: f64) -> f64 {
    if slope.is_finite() { slope } else { 0.0 }
}

macro_rules! operators {
    ($($operator:ident $method:ident |$a:pat_param, $b:pat_param| $by_a:expr, $by_b:expr;)*) => {$(
        impl<const N: usize> $operator for Dual<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.value, other.value);
                self.chain_both(other, self.value.$method(other.value), $by_a, $by_b)
            }
        }
    )*};
}

operators! {
    Add add |_, _| 1.0, 1.0;
    Sub sub |_, _| 1.0, -1.0;
    Mul mul |a, b| b, a;
    Div div |a, b| 1.0 / b, -a / (b * b);
}

impl<const N: usize> Neg for Dual<N> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self.chain(-self.value, -1.0)
    }
}

impl<const N: usize> Real for Dual<N> {
    type Mask = bool;

    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::fixed(value)
    }

    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, finite(0.5 / root))
    }

    fn abs(self) -> Self {
        if self.value < 0.0 { -self } else { self }
    }

    fn lt(self, other: Self) -> bool {
        self.value < other.value
    }

    fn le(self, other: Self) -> bool {
        self.value <= other.value
    }

    fn select(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }

    fn any(mask: bool) -> bool {
        mask
    }

    fn apply(self, function: Function, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        let value = a.apply(function, b);
        let (by_a, by_b) = match function {
            Function::Pow => (b * libm::pow(a, b - 1.0), value * libm::log(a)),
            Function::Atan2 => {
                let rate = (1.0 / (a * a + b * b)).to_degrees();
                (b * rate, -a * rate)
            }
        };
        self.chain_both(other, value, finite(by_a), finite(by_b))
    }

    fn sin_cos(self) -> Angle<Self> {
        let Angle { sin, cos } = Real::sin_cos(self.value);
        Angle { sin: self.chain(sin, cos.to_radians()), cos: self.chain(cos, -sin.to_radians()) }
    }
}
