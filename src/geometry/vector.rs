//! Three-vectors over any [`Real`]. A 2D vector has z = 0.
//!
//! nalgebra's vectors need scalars that can be made from nothing, which lanes and tapes are not.

use std::ops::{Add, Mul, Neg, Sub};

use super::real::Real;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Vec3<R> {
    pub x: R,
    pub y: R,
    pub z: R,
}

pub(crate) type V3 = Vec3<f64>;

impl V3 {
    pub(crate) const ZERO: V3 = Vec3::new(0.0, 0.0, 0.0);
    pub(crate) const AXES: [V3; 3] =
        [Vec3::new(1.0, 0.0, 0.0), Vec3::new(0.0, 1.0, 0.0), Vec3::new(0.0, 0.0, 1.0)];

    /// The same vector in the kind of number that `like` is.
    #[inline(always)]
    pub(crate) fn lift<R: Real>(self, like: R) -> Vec3<R> {
        Vec3::new(like.constant(self.x), like.constant(self.y), like.constant(self.z))
    }

    pub(crate) fn mean(points: impl IntoIterator<Item = V3>) -> V3 {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or(V3::ZERO);
        // Summing offsets keeps the digits of a small shape far from the origin.
        let (sum, count) = points.fold((V3::ZERO, 1.0), |(sum, n), p| (sum + (p - first), n + 1.0));
        first + sum * (1.0 / count)
    }

    /// The ends of a long stretch among some points, and the point farthest from their line.
    pub(crate) fn spread<T: Copy + PartialEq>(points: &[T], at: impl Fn(T) -> V3) -> [T; 3] {
        let farthest = |skip: &[T], away: &dyn Fn(V3) -> f64| {
            let others = points.iter().copied().filter(|p| !skip.contains(p));
            others
                .max_by(|&p, &q| away(at(p)).total_cmp(&away(at(q))))
                .unwrap_or(skip.last().copied().unwrap_or(points[0]))
        };
        let a = farthest(&[], &|p| (p - at(points[0])).norm());
        let b = farthest(&[a], &|p| (p - at(a)).norm());
        [a, b, farthest(&[a, b], &|p| (p - at(a)).cross(at(b) - at(a)).norm())]
    }

    /// The diagonal of the bounding box.
    pub(crate) fn extent(points: impl IntoIterator<Item = V3>) -> f64 {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or(V3::ZERO);
        let (low, high) = points.fold((first, first), |(low, high), p| (low.min(p), high.max(p)));
        (high - low).norm()
    }
}

impl<R> Vec3<R> {
    #[inline(always)]
    pub(crate) const fn new(x: R, y: R, z: R) -> Self {
        Self { x, y, z }
    }

    #[inline(always)]
    pub(crate) fn array(self) -> [R; 3] {
        [self.x, self.y, self.z]
    }

    pub(crate) fn map<T>(self, mut f: impl FnMut(R) -> T) -> Vec3<T> {
        Vec3::new(f(self.x), f(self.y), f(self.z))
    }
}

impl<R> From<[R; 3]> for Vec3<R> {
    #[inline(always)]
    fn from([x, y, z]: [R; 3]) -> Self {
        Self { x, y, z }
    }
}

impl<R: Real> Vec3<R> {
    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> R {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub(crate) fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    #[inline(always)]
    pub(crate) fn norm_squared(self) -> R {
        self.dot(self)
    }

    #[inline(always)]
    pub(crate) fn norm(self) -> R {
        self.norm_squared().sqrt()
    }

    #[inline(always)]
    pub(crate) fn unit(self) -> Self {
        self * self.norm().recip()
    }

    /// The unit vector, or `fallback` when this one is no longer than `least`.
    #[inline(always)]
    pub(crate) fn unit_or(self, least: R, fallback: Self) -> Self {
        Self::select(least.lt(self.norm()), self.unit(), fallback)
    }

    /// Turned about `turn`, by its length in radians to first order. Cayley's form is an exact
    /// rotation that needs no trigonometry.
    #[inline(always)]
    pub(crate) fn turned_by(self, turn: Self) -> Self {
        let (half, swept) = (turn * self.x.constant(0.5), turn.cross(self));
        self + (swept + half.cross(swept)) * (self.x.constant(1.0) + half.norm_squared()).recip()
    }

    /// A quarter turn counter-clockwise about z.
    #[inline(always)]
    pub(crate) fn left(self) -> Self {
        Self::new(-self.y, self.x, self.z)
    }

    /// Some unit vector at right angles to this unit vector; for z it is x.
    #[inline(always)]
    pub(crate) fn perpendicular(self) -> Self {
        let zero = self.x.constant(0.0);
        let steep = self.x.constant(0.5).lt(self.z.abs());
        Self::select(steep, Self::new(self.z, zero, -self.x), Self::new(-self.y, self.x, zero))
            .unit()
    }

    #[inline(always)]
    pub(crate) fn select(mask: R::Mask, yes: Self, no: Self) -> Self {
        Self::new(
            R::select(mask, yes.x, no.x),
            R::select(mask, yes.y, no.y),
            R::select(mask, yes.z, no.z),
        )
    }

    #[inline(always)]
    pub(crate) fn min(self, other: Self) -> Self {
        Self::new(self.x.min(other.x), self.y.min(other.y), self.z.min(other.z))
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        Self::new(self.x.max(other.x), self.y.max(other.y), self.z.max(other.z))
    }
}

impl<R: Real> Add for Vec3<R> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<R: Real> Sub for Vec3<R> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<R: Real> Mul<R> for Vec3<R> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: R) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}

impl<R: Real> Neg for Vec3<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y, -self.z)
    }
}
