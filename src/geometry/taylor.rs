//! Taylor models in one variable (Makino and Berz): a polynomial, and a bound on what it leaves out.
//!
//! A plain interval is carried along, since it is the sharper of the two on wide stretches. The
//! bounds cover truncation. The coefficients round as the solver's own numbers do.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::real::{Angle, Function, Real};

const TERMS: usize = 8;

type Polynomial = [f64; TERMS];

/// What a comparison gives over a whole stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holds {
    Never,
    Maybe,
    Always,
}

impl Holds {
    fn new(always: bool, possibly: bool) -> Self {
        match (always, possibly) {
            (true, _) => Self::Always,
            (_, true) => Self::Maybe,
            _ => Self::Never,
        }
    }
}

impl BitAnd for Holds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.min(other)
    }
}

impl BitOr for Holds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.max(other)
    }
}

impl Not for Holds {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(self == Self::Never, self == Self::Maybe)
    }
}

/// Encloses a function of a variable that runs from −1 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taylor {
    terms: Polynomial,
    remainder: f64,
    /// Both are NaN if it is undefined throughout, and infinite if it may be undefined.
    pub low: f64,
    pub high: f64,
    /// A hash of how it was computed, by which a product knows that it is a square.
    origin: u64,
}

fn mix(operation: u64, a: u64, b: u64) -> u64 {
    let x = (a ^ operation).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ b;
    x.wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(31)
}

fn norm(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term.abs()).sum()
}

/// The terms of a product that fit, and a bound on the rest.
fn product(a: &Polynomial, b: &Polynomial) -> (Polynomial, f64) {
    let mut all = [0.0; 2 * TERMS];
    for i in 0..TERMS {
        for j in 0..TERMS {
            all[i + j] += a[i] * b[j];
        }
    }
    (std::array::from_fn(|k| all[k]), norm(&all[TERMS..]))
}

fn span(terms: &Polynomial, remainder: f64) -> [f64; 2] {
    let pad = remainder + 2.0 * f64::EPSILON * norm(terms);
    let (mut low, mut high) = (terms[0] - pad, terms[0] + pad);
    for (k, &term) in terms.iter().enumerate().skip(1) {
        let (down, up) = if k % 2 == 0 { (term, term) } else { (-term.abs(), term.abs()) };
        (low, high) = (low + down.min(0.0), high + up.max(0.0));
    }
    [low, high]
}

fn hull(values: [f64; 4]) -> [f64; 2] {
    if values.iter().any(|x| x.is_nan()) {
        return Taylor::ANY;
    }
    [f64::min, f64::max].map(|pick| values.into_iter().fold(values[0], pick))
}

impl Taylor {
    const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    pub(crate) const UNKNOWN: Self = Self {
        terms: [0.0; TERMS],
        remainder: f64::INFINITY,
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
        origin: 0,
    };

    pub(crate) fn fixed(value: f64) -> Self {
        let mut terms = [0.0; TERMS];
        terms[0] = value;
        Self { terms, remainder: 0.0, low: value, high: value, origin: value.to_bits() }
    }

    /// The variable itself.
    pub(crate) fn between(low: f64, high: f64) -> Self {
        let mut terms = [0.0; TERMS];
        (terms[0], terms[1]) = (low.midpoint(high), 0.5 * (high - low));
        Self::new(terms, 0.0, [low, high], 1)
    }

    /// Narrows the polynomial's bounds and the interval by each other.
    fn new(mut terms: Polynomial, mut remainder: f64, [low, high]: [f64; 2], origin: u64) -> Self {
        if low.is_nan() || high.is_nan() || [low, high] == Self::ANY {
            return Self::UNKNOWN;
        }
        let [least, most] = span(&terms, remainder);
        if !(most - least).is_finite() || remainder > high - low {
            (terms, remainder) = (Self::fixed(low.midpoint(high)).terms, 0.5 * (high - low));
            return if low == high {
                Self::fixed(low)
            } else {
                Self { terms, remainder, low, high, origin }
            };
        }
        let (low, high) = (low.max(least).min(high), high.min(most).max(low));
        if low == high { Self::fixed(low) } else { Self { terms, remainder, low, high, origin } }
    }

    fn within(bounds: [f64; 2], origin: u64) -> Self {
        Self::new([0.0; TERMS], f64::INFINITY, bounds, origin)
    }

    fn clamped(self, low: f64, high: f64) -> Self {
        let bounds = [self.low, self.high].map(|end| end.max(low).min(high));
        Self::new(self.terms, self.remainder, bounds, self.origin)
    }

    pub(crate) fn as_constant(self) -> Option<f64> {
        (self.low == self.high || self.low.is_nan()).then_some(self.low)
    }

    pub(crate) fn is_unknown(self) -> bool {
        [self.low, self.high] == Self::ANY
    }

    /// The least and greatest absolute value.
    pub(crate) fn sizes(self) -> [f64; 2] {
        [self.low.max(-self.high).max(0.0), self.high.max(-self.low)]
    }

    /// The result where it takes no polynomials: both are constant, or one is undefined or unknown.
    fn plainly(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Option<Self> {
        match (self.as_constant(), other.as_constant()) {
            (Some(a), Some(b)) => Some(Self::fixed(operation(a, b))),
            _ if self.low.is_nan() || other.low.is_nan() => Some(Self::fixed(f64::NAN)),
            _ => (self.is_unknown() || other.is_unknown()).then_some(Self::UNKNOWN),
        }
    }

    /// Where the intervals overlap, the difference may still keep its sign.
    fn compare(self, other: Self, below: impl Fn(f64, f64) -> bool) -> Holds {
        let apart = |a: Self, b: Self| Holds::new(below(a.high, b.low), below(a.low, b.high));
        match apart(self, other) {
            Holds::Always | Holds::Maybe if self.is_unknown() || other.is_unknown() => Holds::Maybe,
            Holds::Maybe if self.origin == other.origin => Holds::new(below(0.0, 0.0), false),
            Holds::Maybe => apart(self - other, Self::fixed(0.0)),
            settled => settled,
        }
    }

    /// A power series in this, give or take `error`.
    fn series(self, coefficient: impl Fn(usize) -> f64, error: f64) -> Self {
        let horner = |sum: Self, k| sum * self + Self::fixed(coefficient(k));
        let sum = (0..TERMS).rev().fold(Self::fixed(0.0), horner);
        sum + Self::within([-error, error], self.origin)
    }

    fn power(self, exponent: Self) -> Self {
        let power = exponent.as_constant();
        if let Some(whole) = power.filter(|p| p.fract() == 0.0 && p.abs() <= 64.0) {
            let bits = whole.abs() as u32;
            let step = |x: Self, bit: u32| if bits >> bit & 1 == 1 { x * x * self } else { x * x };
            let raised = (0..7).rev().fold(Self::fixed(1.0), step);
            return if whole < 0.0 { raised.recip() } else { raised };
        }
        if self.low < 0.0 {
            let undefined = self.high < 0.0 && power.is_some_and(|p| p.fract() != 0.0);
            return if undefined { Self::fixed(f64::NAN) } else { Self::UNKNOWN };
        }
        let ([a, b], [p, q]) = ([self.low, self.high], [exponent.low, exponent.high]);
        let [low, high] = hull([(a, p), (a, q), (b, p), (b, q)].map(|(x, y)| libm::pow(x, y)));
        let Some(power) = power.filter(|_| b < 2.0 * a) else {
            return Self::within([low, high], mix(7, self.origin, exponent.origin));
        };
        let middle = a.midpoint(b);
        let excess = self.times(middle.recip()) - Self::fixed(1.0);
        let binomial = |k| (0..k).map(|j| (power - j as f64) / (j + 1) as f64).product::<f64>();
        let steepest = [a, b].map(|x| libm::pow(x / middle, power - TERMS as f64));
        let error = binomial(TERMS).abs()
            * steepest[0].max(steepest[1])
            * excess.sizes()[1].powi(TERMS as i32);
        excess.series(binomial, error).times(libm::pow(middle, power)).clamped(low, high)
    }

    /// The angle at the middle of the stretch, plus the arctangent's series for the rest.
    fn atan2(self, x: Self) -> Self {
        let (sin, cos) = (self.terms[0], x.terms[0]);
        let run = x.times(cos) + self.times(sin);
        let slope = (self.times(cos) - x.times(sin)) / run;
        let (steepest, origin) = (slope.sizes()[1], mix(8, self.origin, x.origin));
        if !(run.low > 0.0 && steepest < 0.9) {
            return Self::within([if self.low >= 0.0 { 0.0 } else { -180.0 }, 180.0], origin);
        }
        let coefficient = |k: usize| [0.0, 1.0, 0.0, -1.0][k % 4] / k.max(1) as f64;
        let turn = slope.series(coefficient, steepest.powi(TERMS as i32) / TERMS as f64);
        let angle = turn.times(1f64.to_degrees()) + Self::fixed(sin.apply(Function::Atan2, cos));
        if angle.sizes()[1] < 180.0 { angle } else { Self::within([-180.0, 180.0], origin) }
    }
}

impl Add for Taylor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.plainly(other, f64::add).unwrap_or_else(|| {
            Self::new(
                std::array::from_fn(|k| self.terms[k] + other.terms[k]),
                self.remainder + other.remainder,
                [self.low + other.low, self.high + other.high],
                mix(1, self.origin, other.origin),
            )
        })
    }
}

impl Sub for Taylor {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Taylor {
    type Output = Self;

    fn neg(self) -> Self {
        let (terms, origin) = (self.terms.map(f64::neg), self.origin ^ 1 << 63);
        Self { terms, low: -self.high, high: -self.low, origin, ..self }
    }
}

impl Mul for Taylor {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if let Some(plain) = self.plainly(other, f64::mul) {
            return plain;
        }
        match other.as_constant() {
            Some(1.0) => return self,
            Some(-1.0) => return -self,
            _ => {}
        }
        let (terms, tail) = product(&self.terms, &other.terms);
        let remainder = tail
            + self.remainder * other.sizes()[1]
            + other.remainder * (self.sizes()[1] + self.remainder);
        let (a, b, c, d) = (self.low, self.high, other.low, other.high);
        let bounds = if self.origin == other.origin {
            self.sizes().map(|size| size * size)
        } else {
            hull([a * c, a * d, b * c, b * d])
        };
        Self::new(terms, remainder, bounds, mix(2, self.origin, other.origin))
    }
}

impl Div for Taylor {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.plainly(other, f64::div).unwrap_or_else(|| self.mul(other.recip()))
    }
}

impl Real for Taylor {
    type Mask = Holds;

    fn constant(self, value: f64) -> Self {
        Self::fixed(value)
    }

    /// For the truncated series q of 1/x, the error is (1 − xq)/x.
    fn recip(self) -> Self {
        if let Some(x) = self.as_constant() {
            return Self::fixed(x.recip());
        } else if self.sizes()[0] == 0.0 {
            return Self::UNKNOWN;
        }
        let (x, mut q) = (&self.terms, Self::fixed(self.terms[0].recip()).terms);
        for k in 1..TERMS {
            q[k] = -q[0] * (1..=k).map(|j| x[j] * q[k - j]).sum::<f64>();
        }
        let remainder = (product(x, &q).1 + self.remainder * norm(&q)) / self.sizes()[0];
        Self::new(q, remainder, [self.high.recip(), self.low.recip()], mix(3, self.origin, 0))
    }

    /// For the truncated series q of √x, the error is (x − q²)/(√x + q).
    fn sqrt(self) -> Self {
        if self.as_constant().is_some() || self.high < 0.0 {
            return Self::fixed(self.high.sqrt());
        }
        let (x, mut q) = (&self.terms, Self::fixed(self.terms[0].sqrt()).terms);
        for k in 1..TERMS {
            q[k] = (x[k] - (1..k).map(|j| q[j] * q[k - j]).sum::<f64>()) / (2.0 * q[0]);
        }
        let sum = (self.low.sqrt() + span(&q, 0.0)[0]).max(0.0);
        let remainder = (product(&q, &q).1 + self.remainder) / sum;
        Self::new(q, remainder, [self.low.sqrt(), self.high.sqrt()], mix(4, self.origin, 0))
    }

    fn abs(self) -> Self {
        match () {
            () if self.high <= 0.0 => -self,
            () if self.low < 0.0 && !self.is_unknown() => {
                Self::within(self.sizes(), mix(5, self.origin, 0))
            }
            () => self,
        }
    }

    fn lt(self, other: Self) -> Holds {
        self.compare(other, |a, b| a < b)
    }

    fn le(self, other: Self) -> Holds {
        self.compare(other, |a, b| a <= b)
    }

    fn select(mask: Holds, yes: Self, no: Self) -> Self {
        match mask {
            Holds::Always => yes,
            Holds::Never => no,
            Holds::Maybe if !(yes.low + yes.high + no.low + no.high).is_finite() => Self::UNKNOWN,
            Holds::Maybe => Self::new(
                std::array::from_fn(|k| yes.terms[k].midpoint(no.terms[k])),
                0.5 * ((yes - no).sizes()[1] + yes.remainder + no.remainder),
                [yes.low.min(no.low), yes.high.max(no.high)],
                mix(6, yes.origin, no.origin),
            ),
        }
    }

    fn any(mask: Holds) -> bool {
        mask != Holds::Never
    }

    fn min(self, other: Self) -> Self {
        let least = Self::select(other.lt(self), other, self);
        let plain = least.as_constant().is_some() || least.is_unknown();
        if plain { least } else { least.clamped(f64::NEG_INFINITY, self.high.min(other.high)) }
    }

    fn max(self, other: Self) -> Self {
        -Real::min(-self, -other)
    }

    fn apply(self, function: Function, other: Self) -> Self {
        self.plainly(other, |a, b| a.apply(function, b)).unwrap_or_else(|| match function {
            Function::Pow => self.power(other),
            Function::Atan2 => self.atan2(other),
        })
    }

    fn sin_cos(self) -> Angle<Self> {
        if self.is_unknown() {
            return Angle { sin: self, cos: self };
        }
        let Angle { sin, cos } = Real::sin_cos(self.terms[0]);
        if self.as_constant().is_some() {
            return Angle { sin: Self::fixed(sin), cos: Self::fixed(cos) };
        }
        let rest = (self - Self::fixed(self.terms[0])).times(1f64.to_radians());
        let factorial = |k: usize| (1..=k).product::<usize>() as f64;
        let error = rest.sizes()[1].powi(TERMS as i32) / factorial(TERMS);
        let [sin, cos] = [0, 1].map(|phase| {
            let wave =
                rest.series(|k| [sin, cos, -sin, -cos][(k + phase) % 4] / factorial(k), error);
            Self { origin: mix(9, self.origin, phase as u64), ..wave }.clamped(-1.0, 1.0)
        });
        Angle { sin, cos }
    }
}

#[cfg(test)]
#[path = "taylor_tests.rs"]
mod tests;
