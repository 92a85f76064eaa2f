//! Solving a grid piece by piece, so that memory stays flat, and finding its largest step.

use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::lanes::Rows;
use super::{Batch, Sweep, SweepSummary, Table};
use crate::geometry::{Isa, Job, Level};
use crate::model::Error;
use crate::solve::Plan;

/// Numbers in one piece of results for each thread: about what its cache holds.
const PIECE: usize = 1 << 17;

/// The move from an instance's neighbour to the instance.
#[derive(Clone, Copy, Default)]
struct Move {
    squared: f64,
    rows: [usize; 2],
}

impl Move {
    /// Of equal moves the earliest, however the rows were split.
    fn larger(self, other: Self) -> Self {
        let tied = other.squared == self.squared && other.rows < self.rows;
        if other.squared > self.squared || tied { other } else { self }
    }
}

/// The points of consecutive instances.
#[derive(Clone, Copy)]
struct Window<'a> {
    first: usize,
    points: &'a [f64],
}

impl Plan {
    /// Solves a sweep piece by piece, handing each piece's values and results to `each`, which can
    /// stop it. The summary covers the instances solved until then.
    pub fn sweep(
        &self,
        sweep: &Sweep,
        mut each: impl FnMut(&Table, &Batch) -> ControlFlow<()>,
    ) -> Result<SweepSummary, Error> {
        self.sweep_with(sweep, &mut each)
    }

    fn sweep_with(
        &self,
        sweep: &Sweep,
        each: &mut dyn FnMut(&Table, &Batch) -> ControlFlow<()>,
    ) -> Result<SweepSummary, Error> {
        let mut summary =
            SweepSummary { parameters: sweep.check(self)?, ..SweepSummary::default() };
        let (width, axes) = (self.point_columns(), sweep.axes().len());
        let per_thread = (PIECE / self.base().program.outputs.len().max(1)).max(1);
        let per_thread = per_thread.next_multiple_of(if width < 100_000 { 64 } else { 1 });
        let piece = per_thread * rayon::current_num_threads();
        let kept = (0..axes).map(|axis| sweep.stride(axis)).filter(|&stride| stride <= piece).max();
        let (mut columns, mut tail) = (vec![Vec::new(); axes], Vec::new());
        let (mut batch, mut again, mut largest) = <(Batch, Batch, Move)>::default();
        for first in (0..sweep.len()).step_by(piece) {
            let end = first + piece.min(sweep.len() - first);
            sweep.fill(first..end, &mut columns);
            let table = sweep.table(end - first, &columns);
            // Each thread measures the moves within its own rows while they are in its cache.
            let within = |rows: &Rows| {
                let own = Window { first: first + rows.first, points: rows.points };
                let end = own.first + rows.statuses.len();
                let along = |axis| {
                    self.largest_move(sweep, axis, own.first + sweep.stride(axis)..end, [own; 2])
                };
                (own.first..end, (0..axes).map(along).fold(Move::default(), Move::larger))
            };
            let parts = self.in_pieces(&table, self.rows_of(&table, &mut batch)?, within)?;
            largest = parts.iter().map(|part| part.1).fold(largest, Move::larger);
            summary.count(sweep, first, batch.statuses());
            let flow = each(&table, &batch);
            let here = Window { first, points: &batch.points };
            for axis in 0..axes {
                let stride = sweep.stride(axis);
                // Neighbours too far back to have been kept are solved again.
                let before = if stride <= piece {
                    Window { first: first - tail.len() / width.max(1), points: &tail }
                } else {
                    let rows = first.saturating_sub(stride)..end.saturating_sub(stride);
                    sweep.fill(rows.clone(), &mut columns);
                    self.batch_into(&sweep.table(rows.len(), &columns), &mut again)?;
                    Window { first: rows.start, points: &again.points }
                };
                let across = |(rows, _): &(Range<usize>, Move)| {
                    let end = rows.end.min(rows.start + stride);
                    let inside = (first + stride).clamp(rows.start, end);
                    self.largest_move(sweep, axis, rows.start..inside, [before, here])
                        .larger(self.largest_move(sweep, axis, inside..end, [here; 2]))
                };
                let parts =
                    parts.par_iter().with_min_len(if stride < 16 { parts.len() } else { 1 });
                largest = largest.larger(parts.map(across).reduce(Move::default, Move::larger));
            }
            if flow.is_break() || end == sweep.len() {
                break;
            }
            tail.clear();
            tail.extend_from_slice(&batch.points[(piece - kept.unwrap_or(0)) * width..]);
        }
        summary.max_step = largest.squared.sqrt();
        summary.max_step_between =
            (largest.squared > 0.0).then(|| largest.rows.map(|row| sweep.values(row)));
        Ok(summary)
    }

    /// The largest move to one of `rows` along an axis. The windows hold their neighbours, and them.
    fn largest_move(
        &self,
        sweep: &Sweep,
        axis: usize,
        rows: Range<usize>,
        windows: [Window; 2],
    ) -> Move {
        let (width, stride, level) = (self.point_columns(), sweep.stride(axis), Level::best());
        let moves = rows.filter(|&row| sweep.index(axis, row) > 0).map(|row| {
            let rows = [row - stride, row];
            let [from, to] =
                [0, 1].map(|k| &windows[k].points[(rows[k] - windows[k].first) * width..][..width]);
            let squared = match self.model().dimension() {
                2 => level.run(Farthest::<2>(from, to)),
                _ => level.run(Farthest::<3>(from, to)),
            };
            Move { squared, rows }
        });
        moves.fold(Move::default(), Move::larger)
    }
}

/// The square of how far the farthest point moves; NaN, which is never larger, if a row is unsolved.
struct Farthest<'a, const D: usize>(&'a [f64], &'a [f64]);

impl<const D: usize> Job for Farthest<'_, D> {
    type Output = f64;

    #[inline(always)]
    fn run<S: Isa>(self, _: S) -> f64 {
        // Squares are ordered as their bits are, and the compiler vectorises a maximum of integers.
        let mut most = 0;
        for (p, q) in self.0.as_chunks::<D>().0.iter().zip(self.1.as_chunks::<D>().0) {
            let mut squared = (p[0] - q[0]) * (p[0] - q[0]);
            for k in 1..D {
                squared += (p[k] - q[k]) * (p[k] - q[k]);
            }
            most = squared.to_bits().max(most);
        }
        f64::from_bits(most)
    }
}
