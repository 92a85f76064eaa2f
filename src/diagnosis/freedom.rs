//! The freedoms of the shape: the Jacobian's null space, less the motions of the whole.

use nalgebra::{DMatrix, DVector};

use super::Jacobian;
use crate::geometry::V3;
use crate::lower::{Id, Kind};
use crate::numeric::scatter;

#[derive(Clone, Debug, Default)]
pub(crate) struct Freedom {
    pub dof: usize,
    /// The elements that the freedoms move.
    pub free: Vec<Id>,
}

/// The right singular vectors whose singular values are, or are not, negligible.
fn directions(matrix: &DMatrix<f64>, negligible: bool) -> DMatrix<f64> {
    let width = matrix.ncols();
    let square = matrix.clone().resize_vertically(matrix.nrows().max(width), 0.0).qr().r();
    let Some(svd) = (width > 0).then(|| square.try_svd(false, true, f64::EPSILON, 1000)).flatten()
    else {
        return DMatrix::zeros(width, 0);
    };
    let chosen: Vec<usize> =
        (0..width).filter(|&k| (svd.singular_values[k] <= 1e-6) == negligible).collect();
    let mut vectors =
        svd.v_t.map_or(DMatrix::zeros(width, 0), |v| v.select_rows(&chosen).transpose());
    if !negligible {
        // Scaled so that the matrix takes them to unit vectors.
        vectors
            .column_iter_mut()
            .zip(&chosen)
            .for_each(|(mut vector, &k)| vector /= svd.singular_values[k]);
    }
    vectors
}

impl Jacobian {
    /// The motions of the whole that the constraints allow, one in each column.
    fn whole_motions(&self) -> DMatrix<f64> {
        let (problem, state) = (&self.problem, &self.state);
        let elements = || problem.system.elements.iter().zip(&state.at).zip(0..);
        let centre = V3::mean(
            elements()
                .filter(|((element, _), _)| element.kind == Kind::Point)
                .map(|((_, &at), _)| at),
        );
        let mut motions = DMatrix::zeros(problem.width(), 3 * (problem.system.dimension - 1));
        for ((element, &at), id) in elements() {
            for (k, velocity) in
                problem.rigid_velocities(element.kind, at, centre, state.size).enumerate()
            {
                for (column, unit) in problem.velocities(state, id) {
                    motions[(column as usize, k)] = velocity.dot(unit) / unit.norm_squared();
                }
            }
        }
        let motions = &motions * directions(&motions, false);
        let strain = |row, k| self.matrix.row_times(row, motions.column(k).as_slice());
        &motions * directions(&DMatrix::from_fn(self.matrix.rows(), motions.ncols(), strain), true)
    }

    /// `reference` is what to regard as standing still, as far as the whole can move.
    pub(crate) fn freedom(&self, reference: &[Id]) -> Freedom {
        let (problem, whole) = (&self.problem, self.whole_motions());
        let dof = (problem.width() - self.basis.len()).saturating_sub(whole.ncols());
        if dof == 0 {
            return Freedom::default();
        }
        let mut motion =
            DVector::from_vec(self.factored(&self.basis).null_vector(|k| scatter(k as u64)));
        let still: Vec<usize> =
            reference.iter().flat_map(|&id| problem.columns_of(id as usize)).collect();
        let part = whole.select_rows(&still);
        let inverse = directions(&part, false);
        motion -= &whole * (&inverse * (&part * &inverse).tr_mul(&motion.select_rows(&still)));
        let least = 1e-8 * motion.amax();
        let moves =
            |&id: &Id| problem.columns_of(id as usize).any(|column| motion[column].abs() > least);
        Freedom { dof, free: (0..problem.holds.len() as Id).filter(moves).collect() }
    }
}
