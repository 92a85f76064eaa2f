//! The meet of three loci, each a plane or a sphere. In 2D the third is the plane z = 0.

use super::guard::{Fault, Guard, VANISHING, half_chord};
use super::real::Real;
use super::vector::Vec3;

/// The points X with `normal` · (X − `origin`) = `height`. The normal may have any length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane<R> {
    pub origin: Vec3<R>,
    pub normal: Vec3<R>,
    pub height: R,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sphere<R> {
    pub centre: Vec3<R>,
    pub radius: R,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<R> {
    pub origin: Vec3<R>,
    /// Of unit length.
    pub direction: Vec3<R>,
}

impl<R: Real> Plane<R> {
    /// How far the plane lies beyond `p`, in lengths of the normal.
    fn beyond(&self, p: Vec3<R>) -> R {
        self.height - self.normal.dot(p - self.origin)
    }

    /// The point of the plane nearest to `p`.
    pub(crate) fn project(&self, p: Vec3<R>) -> Vec3<R> {
        p + self.normal * (self.beyond(p) / self.normal.norm_squared())
    }

    /// The common line, directed along the cross product of the normals.
    pub(crate) fn meet(&self, other: &Self, guard: &mut impl Guard<R>) -> Line<R> {
        let direction = self.normal.cross(other.normal);
        let least =
            (self.normal.norm_squared() * other.normal.norm_squared()).times(VANISHING * VANISHING);
        guard.require(least.lt(direction.norm_squared()), Fault::Degenerate);
        let start = self.project(self.origin);
        let toward = direction.cross(self.normal);
        let origin = start + toward * (other.beyond(start) / direction.norm_squared());
        Line { origin, direction: direction.unit() }
    }
}

impl<R: Real> Sphere<R> {
    /// The plane that holds the circle in which the two meet. Its normal is the difference of
    /// their gradients, so putting it in the place of `other` keeps the sign of every root.
    pub(crate) fn radical_plane(&self, other: &Self) -> Plane<R> {
        let normal = self.centre - other.centre;
        let powers = (other.radius - self.radius) * (other.radius + self.radius);
        Plane { origin: self.centre, normal, height: (powers - normal.norm_squared()).times(0.5) }
    }
}

impl<R: Real> Line<R> {
    pub(crate) fn project(&self, p: Vec3<R>) -> Vec3<R> {
        self.origin + self.direction * self.direction.dot(p - self.origin)
    }

    pub(crate) fn meet_plane(&self, plane: &Plane<R>, guard: &mut impl Guard<R>) -> Vec3<R> {
        let rate = plane.normal.dot(self.direction);
        let least = plane.normal.norm_squared().times(VANISHING * VANISHING);
        guard.require(least.lt(rate * rate), Fault::Degenerate);
        self.origin + self.direction * (plane.beyond(self.origin) / rate)
    }

    /// `root` is the sign of direction · (point − centre), the rule of Fudos and Hoffmann.
    pub(crate) fn meet_sphere(
        &self,
        sphere: &Sphere<R>,
        root: R,
        guard: &mut impl Guard<R>,
    ) -> Vec3<R> {
        let foot = self.project(sphere.centre);
        let offset = (foot - sphere.centre).norm();
        foot + self.direction
            * (root * half_chord(sphere.radius, offset, sphere.radius + offset, guard))
    }
}
