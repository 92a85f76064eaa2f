//! What the Jacobian of the stated system says at a shape: its freedoms, its redundant constraints
//! and its conflicts. Rank decides, not counting.

mod conflicts;
mod freedom;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use conflicts::Circuit;

use crate::geometry::V3;
use crate::lower::{Equation, Id, Kind, Source, System, TOLERANCE, Values};
use crate::numeric::{Hold, Matrix, Pattern, Problem, Qr, RANK_TOLERANCE, Run, State};

/// The stated system at given values.
pub(crate) struct Gauge<'a> {
    pub system: &'a Arc<System>,
    pub values: &'a Arc<Values>,
    pub parameters: &'a [f64],
}

/// The stated system linearised at a shape, with the rows that depend on others picked out.
pub(crate) struct Jacobian {
    problem: Problem,
    state: State,
    matrix: Matrix,
    weights: Vec<f64>,
    pattern: Pattern,
    /// The index of each row's equation.
    equations: Vec<usize>,
    basis: Vec<u32>,
    dependent: Vec<u32>,
}

impl Gauge<'_> {
    /// Every element, from a result's row.
    pub(crate) fn elements(&self, layout: &[Id], mut row: &[f64]) -> Vec<V3> {
        let mut at = vec![V3::ZERO; self.system.elements.len()];
        for &id in layout {
            let (own, rest) = row.split_at(self.system.width(id));
            at[id as usize] = [0, 1, 2].map(|c| own.get(c).copied().unwrap_or(0.0)).into();
            row = rest;
        }
        self.derive_helpers(&mut at);
        at
    }

    fn derive_helpers(&self, at: &mut [V3]) {
        for id in 0..at.len() {
            at[id] = self.system.derive(id as Id, 0.0, |k| at[k as usize]).unwrap_or(at[id]);
        }
    }

    /// What errors of length are relative to.
    pub(crate) fn size(&self, at: &[V3]) -> f64 {
        self.system.extent(at).unwrap_or_else(|| self.system.collapsed_size())
    }

    /// Each verified equation with its miss, and its error in the units of [`TOLERANCE`].
    pub(crate) fn errors<'a>(
        &'a self,
        at: &'a [V3],
    ) -> impl Iterator<Item = (&'a Equation, f64, f64)> {
        let (known, size) = (self.values.at(self.parameters), self.size(at));
        self.system.equations.iter().filter(|equation| equation.role.is_verified()).map(
            move |equation| {
                let scalar = |k: Id| at[self.system.scalars[k as usize] as usize].x;
                let value = self.values.evaluate(equation.value, &|k| known[k], &scalar);
                let measure = self.system.measure_on(equation, 0.0, |k| at[k]);
                (equation, measure.miss(value), measure.error(value, size))
            },
        )
    }

    pub(crate) fn largest_error(&self, at: &[V3]) -> f64 {
        let finite = at.iter().all(|v| v.array().iter().all(|x| x.is_finite()));
        self.errors(at).fold(if finite { 0.0 } else { f64::INFINITY }, |largest, (.., error)| {
            largest.max(error)
        })
    }

    /// A segment of no length has no direction to move.
    fn problem(&self, at: &[V3]) -> Problem {
        let stuck = |id: Id| {
            self.system.is_constant(id)
                || (self.system.kind(id) == Kind::Direction && at[id as usize] == V3::ZERO)
        };
        let holds = (0..at.len() as Id).map(|id| if stuck(id) { Hold::Fixed } else { Hold::Free });
        Problem::new(Arc::clone(self.system), Arc::clone(self.values), holds.collect(), Vec::new())
    }

    /// Newton's method on a shape that misses only by the rounding of ill-conditioned steps.
    pub(crate) fn polished(&self, at: Vec<V3>) -> Option<Vec<V3>> {
        let problem = self.problem(&at);
        let settled = Run::at_values(&problem, self.parameters).settle(problem.state(at));
        let mut at = settled.unwrap_or_else(|nearest| nearest).at;
        self.derive_helpers(&mut at);
        (self.largest_error(&at) <= TOLERANCE).then_some(at)
    }

    pub(crate) fn jacobian(&self, at: Vec<V3>) -> Jacobian {
        let problem = self.problem(&at);
        let state = State { size: self.size(&at), ..problem.state(at) };
        let mut matrix = Matrix::default();
        let weights = Run::at_values(&problem, self.parameters).jacobian(&state, 1.0, &mut matrix);
        let pattern = Pattern::of(&matrix, problem.width());
        let counted =
            self.system.equations.iter().enumerate().filter(|(_, equation)| equation.role.counts());
        let equations = counted.flat_map(|(k, equation)| {
            std::iter::repeat_n(k, equation.relation.rows(self.system.dimension))
        });
        let (basis, dependent) = (Vec::new(), Vec::new());
        let mut jacobian = Jacobian {
            problem,
            state,
            matrix,
            weights,
            pattern,
            equations: equations.collect(),
            basis,
            dependent,
        };
        let mut qr = Qr::new(&jacobian.pattern, RANK_TOLERANCE);
        let rows = jacobian.by_precedence().into_iter();
        (jacobian.basis, jacobian.dependent) =
            rows.partition(|&row| qr.insert(jacobian.matrix.row(row as usize), 0.0).is_none());
        jacobian
    }
}

fn is_removable(source: Source) -> bool {
    matches!(source, Source::Constraint(_) | Source::Equation(_))
}

impl Jacobian {
    fn equation(&self, row: u32) -> &Equation {
        &self.problem.system.equations[self.equations[row as usize]]
    }

    /// What is found dependent comes last: what is violated, else the constraints of fewest rows,
    /// so that as many constraints as possible are redundant as wholes.
    fn by_precedence(&self) -> Vec<u32> {
        let mut sources: FxHashMap<Source, (bool, isize, usize)> = FxHashMap::default();
        for (place, &row) in self.pattern.order.iter().enumerate() {
            let (violated, rows, _) =
                sources.entry(self.equation(row).source).or_insert((false, 0, place));
            *violated |= self.matrix.rhs[row as usize].abs() > 0.1 * TOLERANCE;
            *rows -= 1;
        }
        let mut order = self.pattern.order.clone();
        order.sort_by_cached_key(|&row| {
            Some(self.equation(row).source).filter(|&s| is_removable(s)).map(|s| sources[&s])
        });
        order
    }

    fn factored(&self, rows: &[u32]) -> Qr<'_> {
        let mut qr = Qr::new(&self.pattern, RANK_TOLERANCE);
        rows.iter().for_each(|&row| {
            _ = qr.insert(self.matrix.row(row as usize), self.matrix.rhs[row as usize])
        });
        qr
    }

    fn sources(&self, rows: &[u32]) -> Vec<Source> {
        let mut sources: Vec<Source> = rows
            .iter()
            .map(|&row| self.equation(row).source)
            .filter(|&s| is_removable(s))
            .collect();
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    /// Whether no equation, nor any part of one, follows from the others.
    pub(crate) fn is_independent(&self) -> bool {
        self.dependent.is_empty()
    }

    /// Constraints that can all be removed together without adding a freedom.
    pub(crate) fn redundant(&self) -> Vec<Source> {
        let (needed, mut spare) = (self.sources(&self.basis), self.sources(&self.dependent));
        spare.retain(|source| needed.binary_search(source).is_err());
        spare
    }
}
