//! The tetrahedron: a triangle ABP swings about its base until P meets one more constraint.

use super::guard::{Fault, Guard, ROUNDING, SLACK, VANISHING};
use super::real::{Angle, Real};
use super::triangle::Apex;
use super::vector::Vec3;

/// The base AB as an axis, and the half-plane through it that holds a third point C.
pub(crate) struct Hinge<R> {
    origin: Vec3<R>,
    base: R,
    along: Vec3<R>,
    /// Normal to ABC, as long as C's distance from the axis.
    normal: Vec3<R>,
    c: Apex<R>,
    over_height: R,
}

impl<R: Real> Hinge<R> {
    #[inline(always)]
    pub(crate) fn new(
        a: Vec3<R>,
        b: Vec3<R>,
        c: Vec3<R>,
        base: R,
        guard: &mut impl Guard<R>,
    ) -> Self {
        let along = (b - a) * base.recip();
        let normal = along.cross(c - a);
        let c = Apex { x: along.dot(c - a), y: normal.norm() };
        guard.require(c.x.abs().times(VANISHING).lt(c.y), Fault::Degenerate);
        Self { origin: a, base, along, normal, c, over_height: c.y.recip() }
    }

    #[inline(always)]
    fn point(&self, x: R, y: R, z: R) -> Vec3<R> {
        let across = self.normal.cross(self.along);
        self.origin
            + (self.along * x
                + across * (y * self.over_height)
                + self.normal * (z * self.over_height))
    }

    /// P at distance `cp` from C. `handedness` is the sign of (AB × AC) · AP.
    ///
    /// The height's square is the Cayley–Menger determinant in two factors: how far P is from
    /// lying flat on C's side of the axis, and on the far side.
    #[inline(always)]
    pub(crate) fn at_distance(
        &self,
        p: Apex<R>,
        cp: R,
        handedness: R,
        guard: &mut impl Guard<R>,
    ) -> Vec3<R> {
        let c = self.c;
        let nearest = (p.x - c.x).squared() + (p.y - c.y).squared();
        let from_near = (cp * cp - nearest) * self.over_height.times(0.5);
        let from_far = p.y + p.y - from_near;
        let (mut y, mut height) = (p.y - from_near, from_near * from_far);
        let (margin, scale) = (from_near.min(from_far) * c.y, cp * (cp + p.y + c.y));
        let flat = !scale.times(ROUNDING).lt(margin);
        if R::any(flat) {
            let within_reach = scale.times(-SLACK).le(margin);
            // A flat triangle ABP knows the square of its height, not the height, to rounding.
            let on_axis = (p.x * p.x + self.base * self.base).times(-1e-13).le(height);
            guard.require(within_reach | on_axis, Fault::NoRoot);
            y = R::select(flat & within_reach, R::select(from_near.lt(from_far), p.y, -p.y), y);
            height = R::select(flat, y.constant(0.0), height);
        }
        self.point(p.x, y, handedness * height.sqrt())
    }

    /// P at the dihedral angle C–A–B–P.
    #[inline(always)]
    pub(crate) fn at_angle(&self, p: Apex<R>, dihedral: Angle<R>) -> Vec3<R> {
        self.point(p.x, p.y * dihedral.cos, p.y * dihedral.sin)
    }
}
