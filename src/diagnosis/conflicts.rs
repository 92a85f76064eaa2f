//! Minimal sets of constraints that depend on each other and disagree.

use rustc_hash::FxHashSet;

use super::{Jacobian, is_removable};
use crate::lower::{Measure, Source, TOLERANCE};

/// More separate faults than this are not traced to their causes.
const MOST_CIRCUITS: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    pub sources: Vec<Source>,
    /// The one that is left unmet when the others hold.
    pub unmet: Source,
    /// By how much, in lengths or degrees.
    pub miss: f64,
    pub is_angle: bool,
}

impl Jacobian {
    /// The smallest circuit of each separate fault.
    pub(crate) fn conflicts(&self) -> Vec<Circuit> {
        let mut qr = self.factored(&self.basis);
        let step = qr.solve(|_| 0.0);
        let left_over =
            |row: u32| self.matrix.rhs[row as usize] - self.matrix.row_times(row as usize, &step);
        let mut unmet: Vec<(u32, f64)> =
            self.dependent.iter().map(|&row| (row, left_over(row).abs())).collect();
        let worst = unmet.iter().fold(0.0, |worst: f64, unmet| worst.max(unmet.1));
        unmet.retain(|&(_, miss)| miss > (0.1 * TOLERANCE).min(0.5 * worst) && miss > 1e-13);
        let mut circuits: Vec<Circuit> = Vec::new();
        for &(row, miss) in unmet.iter().take(MOST_CIRCUITS) {
            let shares = qr.shares(self.matrix.row(row as usize));
            let involved =
                |other: &u32| self.matrix.row_times(*other as usize, &shares).abs() > 1e-7;
            let rows = self.basis.iter().copied().filter(involved).chain([row]).collect();
            circuits.push(self.circuit(&self.trimmed(rows), row, miss));
        }
        circuits.sort_by_key(|circuit| circuit.sources.len());
        let mut blamed = FxHashSet::default();
        circuits.retain(|circuit| {
            let separate = !circuit.sources.is_empty()
                && circuit.sources.iter().all(|source| !blamed.contains(source));
            blamed.extend(circuit.sources.iter().copied().filter(|_| separate));
            separate
        });
        circuits
    }

    /// A circuit is minimal in rows. Where a constraint has several, the others may make a further
    /// constraint unnecessary.
    fn trimmed(&self, rows: Vec<u32>) -> Vec<u32> {
        let sources = self.sources(&rows);
        let belongs = |row: &u32| {
            sources.contains(&self.equation(*row).source)
                || !is_removable(self.equation(*row).source)
        };
        if sources.len() > 40 || self.matrix.rows() > 2000 {
            return rows;
        }
        let mut kept: Vec<u32> = self.pattern.order.iter().copied().filter(belongs).collect();
        let all = kept.len();
        for &source in &sources {
            let without: Vec<u32> =
                kept.iter().copied().filter(|&row| self.equation(row).source != source).collect();
            let step = self.factored(&without).solve(|_| 0.0);
            let disagrees = |&row: &u32| {
                (self.matrix.rhs[row as usize] - self.matrix.row_times(row as usize, &step)).abs()
                    > TOLERANCE
            };
            if without.iter().any(disagrees) {
                kept = without;
            }
        }
        if kept.len() < all { kept } else { rows }
    }

    fn circuit(&self, rows: &[u32], row: u32, miss: f64) -> Circuit {
        let (equation, miss) = (self.equation(row), miss / self.weights[row as usize]);
        let (miss, is_angle) =
            match self.problem.system.measure_on(equation, 0.0, |k| self.state.at[k]) {
                Measure::Angle(_) | Measure::Tilt(..) => (miss.to_degrees(), true),
                Measure::Number(_) => (miss, false),
                _ => (miss * self.state.size, false),
            };
        Circuit { sources: self.sources(rows), unmet: equation.source, miss, is_angle }
    }

    /// Whether a circuit found at another shape is dependent at this one too.
    pub(crate) fn confirms(&self, circuit: &Circuit) -> bool {
        let related =
            |row: &u32| circuit.sources.binary_search(&self.equation(*row).source).is_ok();
        let definitions: Vec<u32> = self
            .pattern
            .order
            .iter()
            .copied()
            .filter(|&row| !is_removable(self.equation(row).source))
            .collect();
        let mut qr = self.factored(&definitions);
        let mut rows = self
            .pattern
            .order
            .iter()
            .filter(|row| is_removable(self.equation(**row).source) && related(row));
        rows.any(|&row| qr.insert(self.matrix.row(row as usize), 0.0).is_some())
    }
}
