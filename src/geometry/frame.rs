//! Alignment: orthonormal frames, and the rigid motion from one to another.

use super::guard::{Fault, Guard, VANISHING};
use super::real::{Angle, Real};
use super::vector::{V3, Vec3};

/// Three right-handed unit axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame<R>(pub [Vec3<R>; 3]);

impl<R: Real> Frame<R> {
    /// The frame with its first axis along `first` and its second toward `second`.
    #[inline(always)]
    pub(crate) fn spanned(first: Vec3<R>, second: Vec3<R>, guard: &mut impl Guard<R>) -> Self {
        let u = first.unit();
        // Crossing twice leaves the axes square even when the two vectors are nearly parallel.
        let v = u.cross(second).cross(u);
        guard.require(second.norm().times(VANISHING).lt(v.norm()), Fault::Degenerate);
        Self::from_axes(u, v.unit())
    }

    /// Like [`Frame::spanned`], with any axes that fit where the two vectors leave a choice.
    #[inline(always)]
    pub(crate) fn nearest(first: Vec3<R>, second: Vec3<R>) -> Self {
        let zero = first.x.constant(0.0);
        let u = first.unit_or(zero, V3::AXES[0].lift(zero));
        let v = u.cross(second).cross(u);
        let spans = v.norm().is_positive();
        let other = if R::any(!spans) { u.perpendicular() } else { v };
        Self::from_axes(u, v.unit_or(zero, other))
    }

    /// Some frame whose first axis is this unit vector.
    pub(crate) fn about(axis: Vec3<R>) -> Self {
        Self::from_axes(axis, axis.perpendicular())
    }

    #[inline(always)]
    pub(super) fn from_axes(u: Vec3<R>, v: Vec3<R>) -> Self {
        Self([u, v, u.cross(v)])
    }

    /// Where the x, y and z axes go when this frame is turned to `other`.
    #[inline(always)]
    pub(crate) fn rotation_to(self, other: Self) -> Self {
        let [u, v, w] = self.0;
        let (x, y, z) =
            (Vec3::new(u.x, v.x, w.x), Vec3::new(u.y, v.y, w.y), Vec3::new(u.z, v.z, w.z));
        Self([other.vector(x), other.vector(y), other.vector(z)])
    }

    /// Turned about its first axis.
    pub(crate) fn rolled(self, by: Angle<R>) -> Self {
        let [u, v, w] = self.0;
        Self([u, v * by.cos + w * by.sin, w * by.cos - v * by.sin])
    }

    #[inline(always)]
    pub(crate) fn coordinates(&self, v: Vec3<R>) -> Vec3<R> {
        Vec3::new(self.0[0].dot(v), self.0[1].dot(v), self.0[2].dot(v))
    }

    #[inline(always)]
    pub(crate) fn vector(&self, coordinates: Vec3<R>) -> Vec3<R> {
        self.0[0] * coordinates.x + self.0[1] * coordinates.y + self.0[2] * coordinates.z
    }
}

/// A proper rigid motion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion<R> {
    /// Where the x, y and z axes go.
    pub rotation: Frame<R>,
    pub shift: Vec3<R>,
}

impl<R: Real> Motion<R> {
    /// The motion that takes one frame to another, and the point `pivot` to `target`.
    pub(crate) fn between(from: Frame<R>, pivot: Vec3<R>, to: Frame<R>, target: Vec3<R>) -> Self {
        let rotation = from.rotation_to(to);
        Self { rotation, shift: target - rotation.vector(pivot) }
    }

    #[inline(always)]
    pub(crate) fn point(&self, p: Vec3<R>) -> Vec3<R> {
        self.rotation.vector(p) + self.shift
    }
}

impl Motion<f64> {
    pub(crate) const IDENTITY: Self = Self::shift(V3::ZERO);

    pub(crate) const fn shift(shift: V3) -> Self {
        Self { rotation: Frame(V3::AXES), shift }
    }

    pub(crate) fn then(&self, next: &Self) -> Self {
        Self {
            rotation: Frame(self.rotation.0.map(|axis| next.rotation.vector(axis))),
            shift: next.point(self.shift),
        }
    }

    pub(crate) fn inverse(&self) -> Self {
        Self::between(self.rotation, self.shift, Frame(V3::AXES), V3::ZERO)
    }
}
