//! A circle or sphere of unknown radius r from its contacts, as a point (x, y, z, r) in 4-space.

use super::guard::{Fault, Guard, SLACK, VANISHING};
use super::locus::{Plane, Sphere};
use super::real::Real;
use super::vector::Vec3;

/// A locus of the centre whose radius or height grows by `rate` for each unit of r.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contact<L, R> {
    pub locus: L,
    pub rate: R,
}

/// A vector of 4-space: a centre and a radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball<R> {
    pub centre: Vec3<R>,
    pub radius: R,
}

impl<R: Real> Ball<R> {
    fn dot(self, other: Self) -> R {
        self.centre.dot(other.centre) + self.radius * other.radius
    }

    fn plus(self, other: Self, times: R) -> Self {
        Self {
            centre: self.centre + other.centre * times,
            radius: self.radius + other.radius * times,
        }
    }

    /// The vector whose dot product with any x is the determinant of x, a, b and c.
    fn cross([a, b, c]: [Self; 3]) -> Self {
        let (bc, ca, ab) =
            (b.centre.cross(c.centre), c.centre.cross(a.centre), a.centre.cross(b.centre));
        Self { centre: bc * a.radius + ca * b.radius + ab * c.radius, radius: -a.centre.dot(bc) }
    }

    /// Of the contacts' gradients, this determinant's sign tells the two roots apart.
    pub(crate) fn determinant([x, a, b, c]: [Self; 4]) -> R {
        x.dot(Self::cross([a, b, c]))
    }
}

impl<R: Real> Contact<Plane<R>, R> {
    fn gradient(&self) -> Ball<R> {
        Ball { centre: self.locus.normal, radius: -self.rate }
    }
}

impl<R: Real> Contact<Sphere<R>, R> {
    /// The linear contact that the two imply; they must grow or shrink at the same rate.
    pub(crate) fn radical(&self, other: &Self) -> Contact<Plane<R>, R> {
        let rate = other.rate * other.locus.radius - self.rate * self.locus.radius;
        Contact { locus: self.locus.radical_plane(&other.locus), rate }
    }
}

/// Four linear contacts, by Cramer's rule.
pub(crate) fn from_planes<R: Real>(
    planes: [Contact<Plane<R>, R>; 4],
    guard: &mut impl Guard<R>,
) -> Ball<R> {
    let rows = planes.map(|plane| plane.gradient());
    let determinant = Ball::determinant(rows);
    let least =
        rows.iter().fold(determinant.constant(VANISHING * VANISHING), |p, row| p * row.dot(*row));
    guard.require(least.lt(determinant * determinant), Fault::Degenerate);
    let origin = planes[0].locus.origin;
    (0..4).fold(Ball { centre: origin, radius: determinant.constant(0.0) }, |sum, k| {
        let plane = planes[k].locus;
        let side = plane.height - plane.normal.dot(origin - plane.origin);
        let others = Ball::cross([1, 2, 3].map(|step| rows[(k + step) % 4]));
        sum.plus(others, side.times(if k % 2 == 0 { 1.0 } else { -1.0 }) / determinant)
    })
}

/// Three linear contacts leave a line, which meets the round contact's cone twice.
pub(crate) fn from_sphere<R: Real>(
    sphere: Contact<Sphere<R>, R>,
    [a, b, c]: [Contact<Plane<R>, R>; 3],
    root: R,
    guard: &mut impl Guard<R>,
) -> Ball<R> {
    let Contact { locus: Sphere { centre, radius }, rate } = sphere;
    let along = Ball::cross([a.gradient(), b.gradient(), c.gradient()]);
    let locus = Plane { origin: centre, normal: along.centre, height: rate.constant(0.0) };
    let start = from_planes([Contact { locus, rate: -along.radius }, a, b, c], guard);
    let (offset, reach, growth) =
        (start.centre - centre, radius + rate * start.radius, rate * along.radius);
    let square = along.centre.norm_squared() - growth * growth;
    let half = offset.dot(along.centre) - reach * growth;
    let rest = offset.norm_squared() - reach * reach;
    let discriminant = half * half - square * rest;
    let scale = along.dot(along) * (offset.norm_squared() + reach * reach);
    guard.require(scale.times(-SLACK).le(discriminant), Fault::NoRoot);
    let radical = root * discriminant.max(scale.constant(0.0)).sqrt();
    // Of the two forms of a quadratic's root, take the one that does not cancel.
    let t =
        R::select((root * half).is_positive(), -rest / (half + radical), (radical - half) / square);
    let ball = start.plus(along, t);
    guard.require((radius + rate * ball.radius).is_positive(), Fault::NoRoot);
    ball
}
