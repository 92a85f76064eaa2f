//! Running rows through the program in lanes, on the instruction set found at run time.

use std::any::Any;

use pulp::bytemuck::cast_slice;

use crate::geometry::{Fault, Isa, Job, Lanes, Level, Packed, Real};
use crate::program::{Outcome, Program};
use crate::solve::{Plan, Status};

/// Numbers in a cache line.
const LINE: usize = 8;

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
    registers: Vec<f64>,
    parameters: Vec<f64>,
    row: Vec<f64>,
}

struct InLanes<'a, 'b>(&'a mut Workspace, &'a Plan, &'a [Option<&'a [f64]>], &'a mut Rows<'b>);

impl Job for InLanes<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self, simd: S) {
        self.0.in_lanes(simd, self.1, self.2, self.3);
    }
}

impl Workspace {
    pub(super) fn solve(
        &mut self,
        plan: &Plan,
        columns: &[Option<&[f64]>],
        rows: &mut Rows,
        level: Level,
    ) {
        crate::cancel::checkpoint();
        if fits(&plan.base().program) {
            level.run(InLanes(self, plan, columns, rows));
        } else {
            (0..rows.statuses.len()).for_each(|row| self.alone(plan, columns, rows, row));
        }
    }

    #[inline(always)]
    fn in_lanes<S: Isa>(
        &mut self,
        simd: S,
        plan: &Plan,
        columns: &[Option<&[f64]>],
        rows: &mut Rows,
    ) {
        let (program, zero) = (&plan.base().program, Lanes::splat(simd, 0.0));
        let kept = self.lanes.take().and_then(|lanes| lanes.downcast::<Vec<Lanes<S>>>().ok());
        let mut registers = kept.unwrap_or_default();
        registers.resize(program.registers, zero);
        for (register, &value) in registers[1..].iter_mut().zip(plan.defaults()) {
            *register = zero.constant(value);
        }
        let (points, extras) = program.outputs.split_at(plan.point_columns());
        let (width, fine) = (Lanes::<S>::WIDTH, zero.constant(Outcome::FINE));
        let lines_per_op = (width * points.len()).div_ceil(LINE * program.op_count().max(1));
        for start in (0..rows.statuses.len()).step_by(width) {
            let count = (rows.statuses.len() - start).min(width);
            for (register, column) in registers[1..].iter_mut().zip(columns) {
                match column.map(|column| &column[rows.first + start..]) {
                    Some(values) if count == width => {
                        register.lanes_mut().copy_from_slice(&values[..width])
                    }
                    Some(values) => register.lanes_mut()[..count].copy_from_slice(&values[..count]),
                    None => {}
                }
            }
            // A lane with no row starts as failed, so that no numeric block is solved for it.
            let mut outcome = fine;
            if count < width {
                outcome.lanes_mut()[count..].fill(0.0);
            }
            // The rows' memory is fetched bit by bit while they are computed, not waited for after.
            let mut ahead = &rows.points[start * points.len()..][..count * points.len()];
            let outcome = program.run(
                &mut registers,
                outcome,
                true,
                #[inline(always)]
                || {
                    for _ in 0..lines_per_op {
                        let Some((line, rest)) = ahead.split_at_checked(LINE) else { break };
                        simd.prefetch(&line[0]);
                        ahead = rest;
                    }
                },
            );
            for (outputs, numbers) in [(points, &mut *rows.points), (extras, &mut *rows.extras)] {
                let numbers = &mut numbers[start * outputs.len()..][..count * outputs.len()];
                transpose(&registers, outputs, numbers);
            }
            rows.statuses[start..][..count].fill(Status::Solved);
            if !Lanes::any(outcome.lt(fine)) {
                continue;
            }
            for lane in 0..count {
                match Outcome(outcome.lanes()[lane]).fault() {
                    None => {}
                    Some(Fault::NoRoot) if !plan.may_be_rebuilt() => {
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

/// Writes each lane of the output registers as a row.
#[inline(always)]
fn transpose<S: Isa>(registers: &[Lanes<S>], outputs: &[u32], rows: &mut [f64]) {
    let (side, width) = (S::F64_LANES, outputs.len());
    if width < side || rows.len() < width * Lanes::<S>::WIDTH {
        for (lane, row) in rows.chunks_mut(width.max(1)).enumerate() {
            for (cell, &register) in row.iter_mut().zip(outputs) {
                *cell = registers[register as usize].lanes()[lane];
            }
        }
        return;
    }
    for (vector, rows) in rows.chunks_exact_mut(side * width).enumerate() {
        // Stores are quicker within a cache line. The squares at the ends overlap their neighbours.
        let skew = rows.as_ptr().addr() / size_of::<f64>() % side;
        for column in (0..width + skew).step_by(side) {
            let column = column.saturating_sub(skew).min(width - side);
            let mut square = [registers[0].vectors[vector]; 8];
            for (own, &register) in square.iter_mut().zip(&outputs[column..][..side]) {
                *own = registers[register as usize].vectors[vector];
            }
            // Perfect shuffles transpose it.
            for _ in 0..side.ilog2() {
                let old = square;
                for k in 0..side / 2 {
                    [square[2 * k], square[2 * k + 1]] =
                        registers[0].simd.interleave([old[k], old[k + side / 2]]);
                }
            }
            for (lane, own) in square[..side].iter().enumerate() {
                rows[lane * width + column..][..side].copy_from_slice(cast_slice(&[*own]));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Model, Point};
    use crate::numeric::scatter;

    /// A chain whose steps go from well shaped, through flat, to impossible as `reach` grows.
    fn chain(mut model: Model) -> Model {
        let (reach, dimension) = (model.parameter("reach", 1.0), model.dimension());
        let mut points: Vec<Point> = Vec::new();
        for k in 0..9 {
            let (turn, name) = (2.3 * k as f64, format!("P{k}"));
            let point = match dimension {
                2 => model.point(&name, [0.5 * k as f64, (k % 2) as f64]),
                _ => model.point(&name, [0.5 * turn.cos(), 0.5 * turn.sin(), 0.3 * k as f64]),
            };
            for back in 1..=dimension.min(k) {
                let other = points[k - back];
                match back {
                    2 if k == 5 => model.angle(other, points[k - 1], point, reach * 60.0),
                    2 if k == 7 => model.distance(other, point, reach),
                    _ => model.distance(other, point, 1.0),
                };
            }
            points.push(point);
        }
        model
    }

    fn octahedron() -> Model {
        let mut model = Model::new_3d();
        let reach = model.parameter("reach", 1.0);
        let corner = |k: usize| {
            let at = [0, 1, 2].map(|c| if c == k % 3 { [1.0, -1.0][k / 3] } else { 0.0 });
            model.point(&format!("P{k}"), at)
        };
        let points: Vec<Point> = (0..6).map(corner).collect();
        for (i, j) in (0..6).flat_map(|j| (0..j).map(move |i| (i, j))) {
            match (i, j) {
                (0, 1) => _ = model.distance(points[i], points[j], reach),
                _ if j != i + 3 => _ = model.distance(points[i], points[j], 1.0),
                _ => {}
            }
        }
        model
    }

    #[test]
    fn every_instruction_set_gives_the_bits_of_a_single_solve() {
        let mut values: Vec<f64> = (0..40).map(|k| 1.2 + scatter(k)).collect();
        values.extend([2.0, 1e-7, 0.0, f64::NAN, 3f64.sqrt(), 2.0 - 1e-9, -1.0]);
        for model in [chain(Model::new_2d()), chain(Model::new_3d()), octahedron()] {
            let (plan, reach) = (model.compile().unwrap(), model.parameters().next().unwrap());
            let singles: Vec<_> = values.iter().map(|&x| plan.solve(&[(reach, x)])).collect();
            assert!(singles.iter().filter(|single| single.is_ok()).count() > 15);
            for level in Level::available() {
                let width = plan.point_columns();
                let mut statuses = vec![Status::Invalid; values.len()];
                let mut points = vec![0.0; values.len() * width];
                let mut rows = Rows {
                    first: 0,
                    statuses: &mut statuses,
                    points: &mut points,
                    extras: &mut [],
                };
                Workspace::default().solve(&plan, &[Some(&values)], &mut rows, level);
                for ((single, status), row) in
                    singles.iter().zip(statuses).zip(points.chunks(width))
                {
                    let bits = |row: &[f64]| row.iter().map(|x| x.to_bits()).collect::<Vec<_>>();
                    match single {
                        Ok(solution) => assert_eq!(bits(row), bits(solution.coordinates())),
                        Err(failure) => assert_eq!(status, failure.status(), "{level:?}"),
                    }
                }
            }
        }
    }
}
