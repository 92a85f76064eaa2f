//! Running a program on dual numbers.

use nalgebra::{Matrix3, Vector3};

use super::machine::{Machine, Outcome};
use super::tape::Program;
use crate::geometry::fit::Covariance;
use crate::geometry::{Dual, Frame, V3, Vec3};
use crate::numeric::Block;

impl<const N: usize> Machine for Dual<N> {
    fn solve_block(
        block: &Block,
        inputs: &[Self],
        outputs: &mut [Self],
        outcome: Self,
        _: f64,
    ) -> Self {
        if outcome.value != Outcome::FINE || block.differentiate(inputs, outputs).is_err() {
            outputs.fill(Self { value: f64::NAN, slopes: [f64::NAN; N] });
        }
        outcome
    }

    /// The iteration has no slopes to follow where it starts at its answer, as on a symmetric shape.
    /// So the turn is found on the values, and its rate from the torque Σ Rs × p, which stays zero.
    fn best_rotation(covariance: Covariance<Self>) -> Frame<Self> {
        let values = |vectors: [Vec3<Self>; 3]| vectors.map(|vector| vector.map(|x| x.value));
        let (shape, prototype) = (values(covariance.shape), values(covariance.prototype));
        let best = f64::best_rotation(Covariance { shape, prototype });
        let zero = Self::fixed(0.0);
        let rotation = Frame(best.0.map(|axis| axis.lift(zero)));
        let (mut torque, mut moment) = (V3::ZERO.lift(zero), Matrix3::zeros());
        for k in 0..3 {
            torque = torque + rotation.vector(covariance.shape[k]).cross(covariance.prototype[k]);
            let [s, p] = [best.vector(shape[k]), prototype[k]].map(|v| Vector3::from(v.array()));
            moment += s * p.transpose();
        }
        let size = moment.trace();
        let stiffness = Matrix3::identity() - (moment + moment.transpose()) / (2.0 * size);
        let Some(eigen) = stiffness.try_symmetric_eigen(f64::EPSILON, 100).filter(|_| size > 0.0)
        else {
            return rotation;
        };
        let mut spin = V3::ZERO.lift(zero);
        // A shape in a line has an axis of no stiffness, about which a turn moves nothing.
        for k in (0..3).filter(|&k| eigen.eigenvalues[k] > 1e-13) {
            let axis = V3::from(<[f64; 3]>::from(eigen.eigenvectors.column(k).into_owned()));
            let rate = torque.dot(axis.lift(zero)) / Self::fixed(size * eigen.eigenvalues[k]);
            spin = spin + axis.lift(zero) * Self { value: 0.0, ..rate };
        }
        Frame(rotation.0.map(|axis| axis + spin.cross(axis)))
    }
}

impl Program {
    /// The row of an instance that solves, with its slopes.
    pub(crate) fn slopes<const N: usize>(&self, parameters: &[Dual<N>]) -> Vec<Dual<N>> {
        self.run_on(Dual::fixed(0.0), parameters).1
    }

    /// Whether a numeric block has freedom left.
    pub(crate) fn has_loose_block(&self) -> bool {
        self.blocks.iter().any(|block| !block.determined)
    }
}
