//! The five triangles of van der Meiden and Bronsvoort.
//!
//! Each finds the apex P over a base AB of length `base`, with A at the origin and B on the x axis.
//! Angles are interior, and a negative one puts P below the base.

use super::guard::{Fault, Guard, ROUNDING, SLACK, VANISHING, half_chord};
use super::real::{Angle, Real};
use super::vector::Vec3;

/// Where the apex lies: along the base from A, and away from it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Apex<R> {
    pub x: R,
    pub y: R,
}

/// From AP and BP. The height is Heron's formula in factors, which keeps its digits on needles.
#[inline(always)]
pub(crate) fn ddd<R: Real>(base: R, ap: R, bp: R, guard: &mut impl Guard<R>) -> Apex<R> {
    let (sum, difference) = (ap + bp, ap - bp);
    let (span, overlap) = (sum - base, base - difference.abs());
    let perimeter = sum + base;
    let half = base.recip().times(0.5);
    let mut x = (difference * sum + base * base) * half;
    let mut area = span * overlap * perimeter * (base + difference.abs());
    let margin = span.min(overlap);
    if R::any(!perimeter.times(VANISHING).lt(margin)) {
        guard.require(perimeter.times(-SLACK).le(margin), Fault::NoRoot);
        guard.require(perimeter.times(ROUNDING).lt(base), Fault::Degenerate);
        let flat = margin.le(perimeter.times(ROUNDING));
        x = R::select(flat, x.min(ap).max(-ap), x);
        area = R::select(flat, base.constant(0.0), area);
    }
    Apex { x, y: area.sqrt() * half }
}

/// From AP and the angle at A.
#[inline(always)]
pub(crate) fn dad<R: Real>(ap: R, at_a: Angle<R>) -> Apex<R> {
    Apex { x: ap * at_a.cos, y: ap * at_a.sin }
}

/// From BP and the angle at A. `acute` is +1 when the angle at P is acute, and −1 when not.
#[inline(always)]
pub(crate) fn dda<R: Real>(
    base: R,
    bp: R,
    at_a: Angle<R>,
    acute: R,
    guard: &mut impl Guard<R>,
) -> Apex<R> {
    dad(third_side(base, bp, at_a, acute, guard), at_a)
}

/// A `dda` whose known angle is at the apex: from AP and the angle at P. `acute` is about B.
#[inline(always)]
pub(crate) fn dda_at_apex<R: Real>(
    base: R,
    ap: R,
    at_p: Angle<R>,
    acute: R,
    guard: &mut impl Guard<R>,
) -> Apex<R> {
    let bp = third_side(ap, base, at_p, acute, guard);
    guard.require(ap.times(ROUNDING).lt(base), Fault::Degenerate);
    let ratio = ap / base;
    Apex { x: ratio * (ap - bp * at_p.cos), y: ratio * bp * at_p.sin }
}

/// How far along its ray an angle's second arm meets the opposite side.
#[inline(always)]
fn third_side<R: Real>(
    arm: R,
    opposite: R,
    angle: Angle<R>,
    acute: R,
    guard: &mut impl Guard<R>,
) -> R {
    let scale = arm + opposite;
    let side = arm * angle.cos + acute * half_chord(opposite, arm * angle.sin, scale, guard);
    guard.require(scale.times(ROUNDING).lt(side), Fault::NoRoot);
    side
}

/// From the angles at A and B.
#[inline(always)]
pub(crate) fn ada<R: Real>(
    base: R,
    at_a: Angle<R>,
    at_b: Angle<R>,
    guard: &mut impl Guard<R>,
) -> Apex<R> {
    let tiny = base.constant(VANISHING);
    let at_p = at_a.plus(at_b).sin;
    guard.require(base.is_positive() & tiny.lt(at_a.sin.abs() + at_b.sin.abs()), Fault::Degenerate);
    let meet = (at_a.sin * at_p).is_positive() & (at_b.sin * at_p).is_positive();
    guard.require(meet & base.constant(4.0 * ROUNDING).lt(at_p.abs()), Fault::NoRoot);
    dad(base * at_b.sin / at_p, at_a)
}

/// From the angles at A and P.
#[inline(always)]
pub(crate) fn daa<R: Real>(
    base: R,
    at_a: Angle<R>,
    at_p: Angle<R>,
    guard: &mut impl Guard<R>,
) -> Apex<R> {
    let both = at_a.plus(at_p);
    ada(base, at_a, Angle { sin: both.sin, cos: -both.cos }, guard)
}

/// The apex over a base that lies in z = 0; positive y is to the left of AB.
#[inline(always)]
pub(crate) fn lay<R: Real>(
    a: Vec3<R>,
    b: Vec3<R>,
    base: R,
    apex: Apex<R>,
    guard: &mut impl Guard<R>,
) -> Vec3<R> {
    guard.require(apex.x.abs().times(ROUNDING).lt(base), Fault::Degenerate);
    let along = (b - a) * base.recip();
    a + (along * apex.x + along.left() * apex.y)
}

/// Where `p` lies relative to the base AB.
#[inline(always)]
pub(crate) fn apex_of<R: Real>(a: Vec3<R>, b: Vec3<R>, p: Vec3<R>) -> Apex<R> {
    let along = (b - a).unit();
    Apex { x: along.dot(p - a), y: along.cross(p - a).norm() }
}
