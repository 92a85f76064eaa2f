//! What constraints measure on a shape.

use super::real::{Angle, Real};
use super::vector::Vec3;

/// The angle from `u` to `w`: counter-clockwise in 2D, unsigned in 3D.
#[inline(always)]
pub(crate) fn turn<R: Real>(u: Vec3<R>, w: Vec3<R>, planar: bool) -> Angle<R> {
    let normal = u.cross(w);
    Angle { sin: if planar { normal.z } else { normal.norm() }, cos: u.dot(w) }
}

/// The torsion about BC, signed as IUPAC does.
#[inline(always)]
pub(crate) fn dihedral<R: Real>([a, b, c, d]: [Vec3<R>; 4]) -> Angle<R> {
    let axis = c - b;
    let (first, second) = ((b - a).cross(axis), axis.cross(d - c));
    Angle { sin: (b - a).dot(second) * axis.norm(), cos: first.dot(second) }
}

/// Whether an angle is within `tolerance` radians of zero. One between arms of no length is not.
#[inline(always)]
pub(crate) fn vanishes<R: Real>(angle: Angle<R>, tolerance: f64) -> R::Mask {
    angle.sin.abs().lt(angle.cos.times(tolerance))
}

/// Enough, with no square root, for a vector with this squared length to be within `tolerance` of `length`.
#[inline(always)]
pub(crate) fn surely_has_length<R: Real>(squared: R, length: R, tolerance: R) -> R::Mask {
    (squared - length * length).abs().le(tolerance * length)
}
