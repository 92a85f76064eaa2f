//! The rotation that best lays a shape on its prototype, in the least-squares sense.

use super::frame::{Frame, Motion};
use super::real::{Angle, Real};
use super::vector::{V3, Vec3};

/// Σ sᵢ pᵢᵀ over a shape's vectors s and their prototypes p, as three terms `shape[k] prototype[k]ᵀ`
/// whose prototype vectors are orthonormal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Covariance<R> {
    pub shape: [Vec3<R>; 3],
    pub prototype: [Vec3<R>; 3],
}

const MOST_SWEEPS: usize = 12;

impl<R: Real> Covariance<R> {
    /// Adds the term `s pᵀ`.
    pub(crate) fn add(&mut self, s: Vec3<R>, p: Vec3<R>) {
        for k in 0..3 {
            self.shape[k] = self.shape[k] + s * self.prototype[k].dot(p);
        }
    }

    /// The same sum as its singular value decomposition, largest term first.
    ///
    /// One-sided Jacobi stays accurate on long thin shapes, where the quaternion and polar
    /// iterations lose the roll. It is quickest when `prototype` starts as the principal axes.
    #[inline(always)]
    pub(crate) fn decomposed(mut self) -> Self {
        for _ in 0..MOST_SWEEPS {
            if !(self.rotate(0, 1) | self.rotate(0, 2) | self.rotate(1, 2)) {
                break;
            }
        }
        self.sort(0, 1);
        self.sort(1, 2);
        self.sort(0, 1);
        self
    }

    /// Makes two shape vectors perpendicular, in the lanes where they are not yet.
    #[inline(always)]
    fn rotate(&mut self, i: usize, j: usize) -> bool {
        let (a, b) = (self.shape[i], self.shape[j]);
        let (aa, bb, ab) = (a.norm_squared(), b.norm_squared(), a.dot(b));
        let skew = (aa * bb).times(1e-28).lt(ab * ab);
        if !R::any(skew) {
            return false;
        }
        let half = (bb - aa).times(0.5);
        let run = half.abs() + (half * half + ab * ab).sqrt();
        let scale = (run * run + ab * ab).sqrt().recip();
        let (cos, sin) = (run * scale, R::select(half.is_positive(), ab, -ab) * scale);
        for vectors in [&mut self.shape, &mut self.prototype] {
            let (a, b) = (vectors[i], vectors[j]);
            vectors[i] = Vec3::select(skew, a * cos - b * sin, a);
            vectors[j] = Vec3::select(skew, a * sin + b * cos, b);
        }
        true
    }

    #[inline(always)]
    fn sort(&mut self, i: usize, j: usize) {
        let swap = self.shape[i].norm_squared().lt(self.shape[j].norm_squared());
        for vectors in [&mut self.shape, &mut self.prototype] {
            let (a, b) = (vectors[i], vectors[j]);
            (vectors[i], vectors[j]) = (Vec3::select(swap, b, a), Vec3::select(swap, a, b));
        }
    }

    /// Of a decomposed covariance: a frame in the shape, and the frame that it is best turned to.
    /// Only the two largest terms are used, so the turn is never a reflection.
    #[inline(always)]
    pub(crate) fn best_frames(&self) -> (Frame<R>, Frame<R>) {
        let [u, v, _] = self.prototype;
        (Frame::nearest(self.shape[0], self.shape[1]), Frame::from_axes(u, v))
    }

    /// The same when the turn must take the shape's unit vector `axis` to `target`.
    pub(crate) fn best_frames_about(&self, axis: Vec3<R>, target: Vec3<R>) -> (Frame<R>, Frame<R>) {
        let (from, to) = (Frame::about(axis), Frame::about(target));
        let zero = axis.x.constant(0.0);
        let mut roll = Vec3::new(zero, zero, zero);
        for k in 0..3 {
            let (s, p) = (from.coordinates(self.shape[k]), to.coordinates(self.prototype[k]));
            roll = roll + Vec3::new(s.y * p.y + s.z * p.z, s.y * p.z - s.z * p.y, zero);
        }
        let roll = roll.unit_or(zero, Vec3::new(zero.constant(1.0), zero, zero));
        (from, to.rolled(Angle { sin: roll.y, cos: roll.x }))
    }
}

/// The motion that best takes each pair's first to its second. A direction counts as an arm of
/// length `reach`.
pub(crate) fn best_motion(
    points: &[[V3; 2]],
    directions: &[[V3; 2]],
    reach: f64,
    planar: bool,
) -> Motion<f64> {
    let [pivot, target] = [0, 1].map(|end| V3::mean(points.iter().map(|pair| pair[end])));
    let mut covariance = Covariance { shape: [V3::ZERO; 3], prototype: V3::AXES };
    points.iter().for_each(|&[s, p]| covariance.add(s - pivot, p - target));
    directions.iter().for_each(|&[s, p]| covariance.add(s * reach, p * reach));
    let z = V3::AXES[2];
    let (from, to) = if planar {
        covariance.best_frames_about(z, z)
    } else {
        covariance.decomposed().best_frames()
    };
    Motion::between(from, pivot, to, target)
}
