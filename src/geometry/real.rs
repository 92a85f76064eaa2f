//! The number types that formulas run on.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// A real number, a SIMD vector of them, a dual number, or a recording of how to compute one.
pub(crate) trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// A constant of the same kind as `self`, which carries the instruction set or the tape.
    fn constant(self, value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn abs(self) -> Self;
    fn lt(self, other: Self) -> Self::Mask;
    fn le(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;
    /// False only when no lane is set. Work skipped on that ground must not change any result.
    fn any(mask: Self::Mask) -> bool;
    fn apply(self, function: Function, other: Self) -> Self;

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * self.constant(factor)
    }

    #[inline(always)]
    fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    #[inline(always)]
    fn is_positive(self) -> Self::Mask {
        self.constant(0.0).lt(self)
    }

    // By selection, since the instruction sets disagree on NaN and on the sign of zero.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(other.lt(self), other, self)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.lt(other), other, self)
    }

    /// Sine and cosine of degrees. The reduction is exact, so multiples of 90 give 0 and ±1.
    #[inline(always)]
    fn sin_cos(self) -> Angle<Self> {
        let quarters = round(self.times(1.0 / 90.0));
        let rest = (self - quarters.times(90.0)).times(std::f64::consts::PI / 180.0);
        let x = Self::select(self.abs().lt(self.constant(1e15)), rest, self.constant(f64::NAN));
        let square = x * x;
        let sin = x + x * square * taylor_tail(square, const { taylor_terms(3) });
        let cos = x.constant(1.0) + square * taylor_tail(square, const { taylor_terms(2) });
        let quarters = quarters - round(quarters.times(0.25)).times(4.0);
        let whole = Angle {
            sin: quarters * (x.constant(2.0) - quarters.abs()),
            cos: x.constant(1.0) - quarters.abs(),
        };
        Angle { sin, cos }.plus(whole)
    }
}

#[inline(always)]
fn round<R: Real>(x: R) -> R {
    let shift = x.constant(1.5 * (1u64 << 52) as f64);
    (x + shift) - shift
}

/// −1/n!, 1/(n + 2)!, and so on: enough terms for full precision within 45°.
const fn taylor_terms(first: usize) -> [f64; 8] {
    let mut terms = [0.0; 8];
    let mut factorial = (first * (first - 1)) as f64;
    let mut k = 0;
    while k < terms.len() {
        terms[k] = -1.0 / factorial;
        factorial *= -(((first + 2 * k + 1) * (first + 2 * k + 2)) as f64);
        k += 1;
    }
    terms
}

#[inline(always)]
fn taylor_tail<R: Real>(square: R, terms: [f64; 8]) -> R {
    let mut sum = square.constant(terms[7]);
    for k in (0..7).rev() {
        sum = sum * square + square.constant(terms[k]);
    }
    sum
}

/// An angle as its sine and cosine, or as any positive multiple of the two.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Angle<R> {
    pub sin: R,
    pub cos: R,
}

impl<R: Real> Angle<R> {
    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            sin: self.sin * other.cos + self.cos * other.sin,
            cos: self.cos * other.cos - self.sin * other.sin,
        }
    }

    #[inline(always)]
    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(Self { sin: -other.sin, cos: other.cos })
    }

    pub(crate) fn degrees(self) -> R {
        self.sin.apply(Function::Atan2, self.cos)
    }
}

/// The functions that run lane by lane, through a library that rounds alike on every platform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Pow,
    /// In degrees.
    Atan2,
}

impl Real for f64 {
    type Mask = bool;

    #[inline(always)]
    fn constant(self, value: f64) -> f64 {
        value
    }

    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn abs(self) -> f64 {
        f64::abs(self)
    }

    #[inline(always)]
    fn lt(self, other: f64) -> bool {
        self < other
    }

    #[inline(always)]
    fn le(self, other: f64) -> bool {
        self <= other
    }

    #[inline(always)]
    fn select(mask: bool, yes: f64, no: f64) -> f64 {
        if mask { yes } else { no }
    }

    #[inline(always)]
    fn any(mask: bool) -> bool {
        mask
    }

    fn apply(self, function: Function, other: f64) -> f64 {
        match function {
            Function::Pow => libm::pow(self, other),
            Function::Atan2 => libm::atan2(self, other).to_degrees(),
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::Real;

    #[test]
    fn sine_and_cosine_match_the_library_and_are_exact_at_right_angles() {
        for tenth in -3600..=3600 {
            let degrees = f64::from(tenth) / 10.0;
            let angle = Real::sin_cos(degrees);
            assert_abs_diff_eq!(angle.sin, degrees.to_radians().sin(), epsilon = 1e-15);
            assert_abs_diff_eq!(angle.cos, degrees.to_radians().cos(), epsilon = 1e-15);
        }
        for (degrees, sin, cos) in
            [(90.0, 1.0, 0.0), (-180.0, 0.0, -1.0), (36_000_270.0, -1.0, 0.0)]
        {
            let angle = Real::sin_cos(degrees);
            assert_eq!((angle.sin, angle.cos), (sin, cos));
        }
    }
}
