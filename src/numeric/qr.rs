//! Sparse QR by Givens rotations, one row at a time (George and Heath).
//!
//! One routine gives least squares, the determinant's sign, and which rows depend on the rows
//! before them. The sparse factorisations in the crates we know do not reveal rank.

/// An entry of a unit row that falls below this during elimination is zero.
pub(crate) const RANK_TOLERANCE: f64 = 2e-7;

/// Rows of entries, each with a right-hand side. Entries in the same column add up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    ends: Vec<usize>,
    entries: Vec<(u32, f64)>,
    pub rhs: Vec<f64>,
}

impl Matrix {
    pub(crate) fn clear(&mut self) {
        self.truncate(0);
    }

    pub(crate) fn truncate(&mut self, rows: usize) {
        self.entries.truncate(self.start(rows));
        self.ends.truncate(rows);
        self.rhs.truncate(rows);
    }

    pub(crate) fn rows(&self) -> usize {
        self.ends.len()
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    pub(crate) fn row(&self, row: usize) -> &[(u32, f64)] {
        &self.entries[self.start(row)..self.ends[row]]
    }

    pub(crate) fn add(&mut self, column: u32, value: f64) {
        self.entries.push((column, value));
    }

    pub(crate) fn end_row(&mut self, rhs: f64) {
        self.ends.push(self.entries.len());
        self.rhs.push(rhs);
    }

    pub(crate) fn scale_row(&mut self, row: usize, factor: f64) {
        let range = self.start(row)..self.ends[row];
        self.entries[range].iter_mut().for_each(|entry| entry.1 *= factor);
        self.rhs[row] *= factor;
    }

    pub(crate) fn row_times(&self, row: usize, x: &[f64]) -> f64 {
        self.row(row).iter().map(|&(column, value)| value * x[column as usize]).sum()
    }
}

/// Where R can have entries, whatever the values and the order of the rows.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// Each column's place in the order of elimination.
    places: Vec<u32>,
    starts: Vec<usize>,
    /// For each row of R, its places, the diagonal first.
    indices: Vec<u32>,
    /// The matrix's rows by their first place, which keeps elimination local.
    pub order: Vec<u32>,
}

impl Pattern {
    pub(crate) fn of(matrix: &Matrix, width: usize) -> Self {
        let places = fill_reducing_places(matrix, width);
        let placed =
            |row: u32| matrix.row(row as usize).iter().map(|entry| places[entry.0 as usize]);
        let firsts: Vec<u32> =
            (0..matrix.rows() as u32).map(|row| placed(row).min().unwrap_or(0)).collect();
        let mut order: Vec<u32> = (0..matrix.rows() as u32).collect();
        order.sort_by_key(|&row| firsts[row as usize]);
        let mut inherited: Vec<Vec<u32>> = vec![Vec::new(); width];
        let (mut starts, mut indices) = (vec![0], Vec::new());
        let mut rows = order.iter().copied().peekable();
        for place in 0..width as u32 {
            let mut own = std::mem::take(&mut inherited[place as usize]);
            own.push(place);
            while let Some(row) = rows.next_if(|&row| firsts[row as usize] == place) {
                own.extend(placed(row));
            }
            own.sort_unstable();
            own.dedup();
            if let Some(&parent) = own.get(1) {
                inherited[parent as usize].extend(&own[1..]);
            }
            indices.extend(own);
            starts.push(indices.len());
        }
        Self { places, starts, indices, order }
    }

    fn row(&self, place: usize) -> std::ops::Range<usize> {
        self.starts[place]..self.starts[place + 1]
    }
}

/// Approximate minimum degree on AᵀA.
fn fill_reducing_places(matrix: &Matrix, width: usize) -> Vec<u32> {
    let natural = || (0..width as u32).collect();
    if width <= 16 {
        return natural();
    }
    let mut neighbours: Vec<Vec<usize>> = (0..width).map(|column| vec![column]).collect();
    for row in (0..matrix.rows()).map(|row| matrix.row(row)) {
        for entry in row {
            neighbours[entry.0 as usize].extend(row.iter().map(|other| other.0 as usize));
        }
    }
    let (mut starts, mut indices) = (vec![0], Vec::new());
    for mut column in neighbours {
        column.sort_unstable();
        column.dedup();
        indices.extend(column);
        starts.push(indices.len());
    }
    let ordered = amd::order(width, &starts, &indices, &amd::Control::default());
    ordered.map_or_else(
        |_| natural(),
        |(_, places, _)| places.into_iter().map(|place| place as u32).collect(),
    )
}

/// The triangular factor of the rows inserted so far.
pub(crate) struct Qr<'a> {
    pattern: &'a Pattern,
    values: Vec<f64>,
    rhs: Vec<f64>,
    /// For each row of R, when it was filled.
    filled: Vec<Option<u32>>,
    rank: u32,
    work: Vec<f64>,
    tolerance: f64,
}

impl<'a> Qr<'a> {
    pub(crate) fn new(pattern: &'a Pattern, tolerance: f64) -> Self {
        let width = pattern.places.len();
        let (values, rhs, work) =
            (vec![0.0; pattern.indices.len()], vec![0.0; width], vec![0.0; width]);
        Self { pattern, values, rhs, filled: vec![None; width], rank: 0, work, tolerance }
    }

    /// Starts again with all of the matrix's rows.
    pub(crate) fn factor(&mut self, matrix: &Matrix) {
        self.filled.fill(None);
        self.rank = 0;
        for &row in &self.pattern.order {
            self.insert(matrix.row(row as usize), matrix.rhs[row as usize]);
        }
    }

    /// If the row depends on earlier ones, returns what is left of its right-hand side.
    pub(crate) fn insert(&mut self, row: &[(u32, f64)], mut rhs: f64) -> Option<f64> {
        crate::cancel::checkpoint();
        let mut next = self.load(row);
        while let Some(place) = next {
            let range = self.pattern.row(place);
            let (indices, values) = (&self.pattern.indices[range.clone()], &mut self.values[range]);
            let lead = std::mem::take(&mut self.work[place]);
            if lead.abs() > self.tolerance || lead.is_nan() {
                if self.filled[place].is_none() {
                    for (value, &index) in values.iter_mut().zip(indices) {
                        *value = std::mem::take(&mut self.work[index as usize]);
                    }
                    (values[0], self.rhs[place], self.filled[place]) = (lead, rhs, Some(self.rank));
                    self.rank += 1;
                    return None;
                }
            } else if self.filled[place].is_none() {
                next = indices[1..].iter().map(|&k| k as usize).find(|&k| self.work[k] != 0.0);
                continue;
            }
            if lead != 0.0 {
                let length = (values[0] * values[0] + lead * lead).sqrt();
                let (cos, sin) = (values[0] / length, lead / length);
                let rotate = |kept: &mut f64, moving: &mut f64| {
                    (*kept, *moving) = (cos * *kept + sin * *moving, cos * *moving - sin * *kept);
                };
                values[0] = length;
                for (value, &index) in values[1..].iter_mut().zip(&indices[1..]) {
                    rotate(value, &mut self.work[index as usize]);
                }
                rotate(&mut self.rhs[place], &mut rhs);
            }
            let rest = indices[1..].iter().map(|&k| k as usize);
            next = rest.clone().find(|&k| self.work[k] != 0.0);
            if rest.clone().all(|k| self.work[k].abs() <= self.tolerance) {
                rest.for_each(|k| self.work[k] = 0.0);
                break;
            }
        }
        Some(rhs)
    }

    /// Puts a row in the work vector, and returns its first place.
    fn load(&mut self, row: &[(u32, f64)]) -> Option<usize> {
        let place = |entry: &(u32, f64)| self.pattern.places[entry.0 as usize] as usize;
        row.iter().for_each(|entry| self.work[place(entry)] += entry.1);
        row.iter().map(place).min()
    }

    /// The least-squares solution. `free` gives the columns that the rows leave open.
    pub(crate) fn solve(&self, free: impl Fn(usize) -> f64) -> Vec<f64> {
        self.back_substitute(self.rhs.clone(), free)
    }

    /// A vector that every row takes to zero.
    pub(crate) fn null_vector(&self, free: impl Fn(usize) -> f64) -> Vec<f64> {
        self.back_substitute(vec![0.0; self.rhs.len()], free)
    }

    fn back_substitute(&self, mut x: Vec<f64>, free: impl Fn(usize) -> f64) -> Vec<f64> {
        for place in (0..x.len()).rev() {
            let range = self.pattern.row(place);
            let (indices, values) = (&self.pattern.indices[range.clone()], &self.values[range]);
            x[place] = if self.filled[place].is_some() {
                let known: f64 =
                    values[1..].iter().zip(&indices[1..]).map(|(v, &k)| v * x[k as usize]).sum();
                (x[place] - known) / values[0]
            } else {
                free(place)
            };
        }
        self.pattern.places.iter().map(|&place| x[place as usize]).collect()
    }

    /// For a row that depends on the inserted ones: the vector whose product with each of those is
    /// its share in the row.
    pub(crate) fn shares(&mut self, row: &[(u32, f64)]) -> Vec<f64> {
        self.load(row);
        let mut z = std::mem::replace(&mut self.work, vec![0.0; self.rhs.len()]);
        for place in (0..z.len()).filter(|&place| self.filled[place].is_some()) {
            let range = self.pattern.row(place);
            z[place] /= self.values[range.start];
            for k in range.skip(1) {
                z[self.pattern.indices[k] as usize] -= self.values[k] * z[place];
            }
        }
        self.back_substitute(z, |_| 0.0)
    }

    /// Whether a square matrix's determinant is positive, up to a sign fixed by the pattern.
    pub(crate) fn orientation(&self) -> Option<bool> {
        let mut order: Vec<u32> = self.filled.iter().copied().collect::<Option<_>>()?;
        let mut positive = true;
        for place in 0..order.len() {
            positive ^= self.values[self.pattern.starts[place]] < 0.0;
            while order[place] as usize != place {
                let other = order[place] as usize;
                order.swap(place, other);
                positive = !positive;
            }
        }
        Some(positive)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use nalgebra::{DMatrix, DVector};

    use super::*;
    use crate::numeric::scatter;

    fn banded(seed: u64, size: usize) -> (Matrix, DMatrix<f64>) {
        let entry = |i: usize, j: usize| scatter(seed * 10_000 + (i * size + j) as u64);
        let dense = DMatrix::from_fn(size, size, |i, j| {
            if (i + size - j + 1) % size < 4 { entry(i, j) } else { 0.0 }
        });
        let mut matrix = Matrix::default();
        for i in 0..size {
            (0..size)
                .filter(|&j| dense[(i, j)] != 0.0)
                .for_each(|j| matrix.add(j as u32, dense[(i, j)]));
            matrix.end_row(i as f64);
        }
        (matrix, dense)
    }

    #[test]
    fn solutions_and_signs_match_a_dense_factorisation() {
        let pattern = Pattern::of(&banded(0, 24).0, 24);
        let mut agreements = Vec::new();
        for seed in 0..20 {
            let (matrix, dense) = banded(seed, 24);
            let mut qr = Qr::new(&pattern, 0.0);
            qr.factor(&matrix);
            let product = &dense * DVector::from_vec(qr.solve(|_| 0.0));
            assert_abs_diff_eq!(product, DVector::from_vec(matrix.rhs), epsilon = 1e-7);
            agreements.push(qr.orientation() == Some(dense.determinant() > 0.0));
        }
        assert!(agreements.iter().all(|&agrees| agrees == agreements[0]));
    }

    #[test]
    fn a_dependent_row_is_found_with_its_shares() {
        let mut matrix = Matrix::default();
        for row in [
            [(0, 1.0), (1, -1.0)],
            [(1, 1.0), (2, -1.0)],
            [(2, 1.0), (3, -1.0)],
            [(0, 2.0), (2, -2.0)],
        ] {
            row.into_iter().for_each(|(column, value)| matrix.add(column, value));
            matrix.end_row(0.0);
        }
        let pattern = Pattern::of(&matrix, 4);
        let mut qr = Qr::new(&pattern, RANK_TOLERANCE);
        assert!((0..3).all(|row| qr.insert(matrix.row(row), 0.0).is_none()));
        let shares = qr.shares(matrix.row(3));
        for (row, share) in [2.0, 2.0, 0.0].into_iter().enumerate() {
            assert_abs_diff_eq!(matrix.row_times(row, &shares), share, epsilon = 1e-12);
        }
        assert!(qr.insert(matrix.row(3), 0.0).is_some());
    }
}
