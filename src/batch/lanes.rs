//! Running rows through the program in lanes, on the instruction set found at run time.

use std::any::Any;
use std::sync::OnceLock;

use fearless_simd::{Level, Simd, dispatch};

use crate::geometry::{Fault, Lanes, Packed, Real};
use crate::program::{Outcome, Program};
use crate::solve::{Plan, Status};

/// Vectors run together, so that one's square roots hide the other's latency.
const VECTORS: usize = 2;

pub(super) fn best_level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(Level::new)
}

/// Whether the registers of a full set of lanes take a reasonable amount of memory.
pub(super) fn fits(program: &Program) -> bool {
    program.registers < 1 << 20
}

/// Consecutive rows of a batch.
pub(super) struct Rows<'a> {
    pub first: usize,
    pub statuses: &'a mut [Status],
    pub points: &'a mut [f64],
    pub extras: &'a mut [f64],
}

impl<'a> Rows<'a> {
    pub(super) fn split(self, rows: usize) -> Vec<Rows<'a>> {
        let Self { first, statuses, mut points, mut extras } = self;
        let widths = [points.len(), extras.len()].map(|length| length / statuses.len().max(1));
        let piece = |(k, statuses): (usize, &'a mut [Status])| Rows {
            first: first + k * rows,
            points: points.split_off_mut(..widths[0] * statuses.len()).unwrap_or_default(),
            extras: extras.split_off_mut(..widths[1] * statuses.len()).unwrap_or_default(),
            statuses,
        };
        statuses.chunks_mut(rows).enumerate().map(piece).collect()
    }
}

/// One thread's memory.
#[derive(Default)]
pub(super) struct Workspace {
    /// Registers of whichever lane type is in use.
    lanes: Option<Box<dyn Any>>,
    registers: Vec<[f64; 1]>,
    parameters: Vec<f64>,
    row: Vec<f64>,
}

impl Workspace {
    pub(super) fn solve(
        &mut self,
        plan: &Plan,
        columns: &[Option<&[f64]>],
        mut rows: Rows,
        level: Level,
    ) {
        crate::cancel::checkpoint();
        if fits(&plan.base().program) {
            dispatch!(level, simd => self.in_lanes(simd, plan, columns, &mut rows));
        } else {
            (0..rows.statuses.len()).for_each(|row| self.alone(plan, columns, &mut rows, row));
        }
    }

    #[inline(always)]
    fn in_lanes<S: Simd>(
        &mut self,
        simd: S,
        plan: &Plan,
        columns: &[Option<&[f64]>],
        rows: &mut Rows,
    ) {
        let (program, zero, width) = (&plan.base().program, Lanes::zero(simd), Lanes::<S>::WIDTH);
        let kept =
            self.lanes.take().and_then(|lanes| lanes.downcast::<Vec<[Lanes<S>; VECTORS]>>().ok());
        let mut registers = kept.unwrap_or_default();
        registers.resize(program.registers, [zero; VECTORS]);
        for (register, &value) in registers[1..].iter_mut().zip(plan.defaults()) {
            *register = [zero.constant(value); VECTORS];
        }
        let (points, extras) = program.outputs.split_at(plan.point_columns());
        for start in (0..rows.statuses.len()).step_by(VECTORS * width) {
            let count = (rows.statuses.len() - start).min(VECTORS * width);
            for (register, column) in registers[1..].iter_mut().zip(columns) {
                let values =
                    column.map_or(&[][..], |column| &column[rows.first + start..][..count]);
                for (vector, values) in register.iter_mut().zip(values.chunks(width)) {
                    vector.lanes_mut()[..values.len()].copy_from_slice(values);
                }
            }
            // A lane with no row starts as failed, so that no numeric block is solved for it.
            let mut outcomes = [zero.constant(Outcome::FINE); VECTORS];
            for lane in count..VECTORS * width {
                outcomes[lane / width].lanes_mut()[lane % width] = 0.0;
            }
            program.run(&mut registers, &mut outcomes, true);
            transpose(
                &registers,
                points,
                &mut rows.points[start * points.len()..][..count * points.len()],
            );
            transpose(
                &registers,
                extras,
                &mut rows.extras[start * extras.len()..][..count * extras.len()],
            );
            for lane in 0..count {
                match Outcome(outcomes[lane / width].lanes()[lane % width]).fault() {
                    None => rows.statuses[start + lane] = Status::Solved,
                    Some(Fault::NoRoot) if !plan.base().has_alternatives() => {
                        self.finish(rows, start + lane, Status::NoIntendedSolution)
                    }
                    Some(_) => self.alone(plan, columns, rows, start + lane),
                }
            }
        }
        self.lanes = Some(registers);
    }

    #[inline(never)]
    fn alone(&mut self, plan: &Plan, columns: &[Option<&[f64]>], rows: &mut Rows, row: usize) {
        self.parameters.clear();
        self.parameters.extend(
            columns
                .iter()
                .zip(plan.defaults())
                .map(|(column, &own)| column.map_or(own, |c| c[rows.first + row])),
        );
        let outcome = plan.resolve(&self.parameters, &mut self.registers, &mut self.row);
        self.finish(rows, row, outcome.map_or_else(|failure| failure.status(), |_| Status::Solved));
    }

    fn finish(&self, rows: &mut Rows, row: usize, status: Status) {
        let widths =
            [rows.points.len(), rows.extras.len()].map(|length| length / rows.statuses.len());
        let (points, extras) = (
            &mut rows.points[row * widths[0]..][..widths[0]],
            &mut rows.extras[row * widths[1]..][..widths[1]],
        );
        rows.statuses[row] = status;
        if status == Status::Solved {
            points.copy_from_slice(&self.row[..widths[0]]);
            extras.copy_from_slice(&self.row[widths[0]..]);
        } else {
            points.fill(f64::NAN);
            extras.fill(f64::NAN);
        }
    }
}

/// Writes each lane of the output registers as a row, a cache line's worth of columns at a time.
#[inline(always)]
fn transpose<R: Packed>(registers: &[[R; VECTORS]], outputs: &[u32], rows: &mut [f64]) {
    let (groups, rest) = outputs.as_chunks::<8>();
    for (k, group) in groups.iter().enumerate() {
        let sources = group.map(|register| &registers[register as usize]);
        for (lane, row) in rows.chunks_exact_mut(outputs.len()).enumerate().take(VECTORS * R::WIDTH)
        {
            for (cell, source) in row[8 * k..][..8].iter_mut().zip(sources) {
                *cell = source[lane / R::WIDTH].lanes()[lane % R::WIDTH];
            }
        }
    }
    for (column, &register) in rest.iter().enumerate() {
        for (lane, row) in rows.chunks_exact_mut(outputs.len()).enumerate().take(VECTORS * R::WIDTH)
        {
            row[8 * groups.len() + column] =
                registers[register as usize][lane / R::WIDTH].lanes()[lane % R::WIDTH];
        }
    }
}
