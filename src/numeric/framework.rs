//! Path tracking in SIMD lanes, for small frames of bars: points and bodies held by distances.
//!
//! It takes strides by the rules of [`super::track`], each lane at its own pace. It pivots as on
//! the prototype and gives up early; a lane that it leaves unfinished is tracked alone.

use super::problem::{Body, Hold, Problem};
use super::track::{CONTRACTION, LONGEST_STEP};
use crate::geometry::{Fault, Frame, Guard, Motion, Real, V3, Vec3};
use crate::lower::{Id, Kind, Relation, Value};

const MOST_COLUMNS: usize = 36;
const MOST_ITERATIONS: usize = 40;

/// A point's place in the state: a free point's own vector, or the first of its body's four.
#[derive(Clone, Copy, Debug)]
struct Joint {
    state: usize,
    /// Its place among the inputs, if it rides on a body.
    rider: Option<usize>,
    columns: [usize; 2],
    /// Centred, in units of the prototype's size.
    prototype: V3,
}

#[derive(Debug)]
pub(super) struct Framework {
    planar: bool,
    width: usize,
    joints: Vec<Joint>,
    /// In the order of their pivots.
    bars: Vec<([usize; 2], Value)>,
    /// For each pivot, the later rows and the later columns that are not structurally zero.
    fill: Vec<[Vec<usize>; 2]>,
    orientation: f64,
    /// For each body, its three widest-spread riders, its place in the state and its columns.
    bodies: Vec<([usize; 3], usize, [usize; 2])>,
    start: Vec<V3>,
}

/// Degenerate frames show as failed strides.
struct Unguarded;

impl<R: Real> Guard<R> for Unguarded {
    #[inline(always)]
    fn require(&mut self, _: R::Mask, _: Fault) {}
}

impl Framework {
    /// None if the problem is anything but a small, regular frame of bars on one ground.
    pub(super) fn of(problem: &Problem) -> Option<Self> {
        let system = &*problem.system;
        let bars = problem.equations().all(|equation| equation.relation == Relation::Distance);
        let grounds = problem.bodies.iter().filter(|&&body| body != Body::Moving).count();
        let points = system.elements.iter().all(|element| element.kind == Kind::Point);
        if !(bars && points && grounds == 1 && problem.width() <= MOST_COLUMNS) {
            return None;
        }
        let drawn = system.prototypes();
        let (centre, size) = (V3::mean(drawn.iter().copied()), system.size(&drawn));
        let drawn: Vec<V3> = drawn.iter().map(|&p| (p - centre) * size.recip()).collect();
        let columns = |mover| [problem.columns_of(mover).start, problem.columns_of(mover).end];
        let (mut start, mut bodies) = (Vec::new(), Vec::new());
        for body in 0..problem.bodies.len() {
            let riders: Vec<usize> =
                (0..drawn.len()).filter(|&k| problem.holds[k] == Hold::On(body as u32)).collect();
            let corners = V3::spread(&riders, |k| drawn[k]);
            let [a, b, c] = corners.map(|k| drawn[k]);
            let width =
                if system.is_planar() { (b - a).norm() } else { (b - a).cross(c - a).norm() };
            bodies.push((
                Some(corners).filter(|_| width > 1e-3)?,
                start.len(),
                columns(drawn.len() + body),
            ));
            start.extend(V3::AXES.into_iter().chain([a]));
        }
        let mut riders = 0..;
        let joint = |(id, &prototype): (usize, &V3)| {
            let columns = columns(problem.mover(id as Id));
            if let Hold::On(body) = problem.holds[id] {
                return Joint {
                    state: bodies[body as usize].1,
                    rider: riders.next(),
                    columns,
                    prototype,
                };
            }
            start.push(prototype);
            Joint { state: start.len() - 1, rider: None, columns, prototype }
        };
        let joints = drawn.iter().enumerate().map(joint).collect();
        let bars = problem
            .equations()
            .map(|equation| ([0, 1].map(|end| equation.of[end].index()), equation.value))
            .collect();
        let (planar, width) = (system.is_planar(), problem.width());
        Self { planar, width, joints, bars, fill: Vec::new(), orientation: 1.0, bodies, start }
            .pivoted(&drawn)
    }

    /// Orders the bars by partial pivoting on the prototype.
    fn pivoted(mut self, drawn: &[V3]) -> Option<Self> {
        let (width, mut matrix) = (self.width, vec![0.0; self.width * (self.width + 1)]);
        self.linearise(drawn, &self.start, &vec![0.0; width], &mut matrix);
        let touches = |ends: [usize; 2], column| {
            ends.iter().any(|&end| {
                (self.joints[end].columns[0]..self.joints[end].columns[1]).contains(&column)
            })
        };
        let entries = |(row, bar): (&[f64], &([usize; 2], Value))| {
            (0..width).map(|k| (row[k], touches(bar.0, k))).collect()
        };
        let mut rows: Vec<(Vec<(f64, bool)>, _)> =
            matrix.chunks(width + 1).zip(&self.bars).map(entries).zip(self.bars.clone()).collect();
        for k in 0..width {
            let best = (k..width)
                .max_by(|&a, &b| rows[a].0[k].0.abs().total_cmp(&rows[b].0[k].0.abs()))?;
            rows.swap(k, best);
            let pivot = Some(rows[k].0.clone()).filter(|pivot| pivot[k].0.abs() > 1e-4)?;
            self.orientation *= pivot[k].0.signum();
            for (row, _) in rows[k + 1..].iter_mut().filter(|row| row.0[k].1) {
                let share = row[k].0 / pivot[k].0;
                row.iter_mut()
                    .zip(&pivot)
                    .skip(k + 1)
                    .for_each(|(x, p)| *x = (x.0 - share * p.0, x.1 || p.1));
            }
        }
        let later = |k: usize, filled: &dyn Fn(usize) -> bool| {
            (k + 1..width).filter(|&other| filled(other)).collect()
        };
        self.fill = (0..width)
            .map(|k| [later(k, &|row| rows[row].0[k].1), later(k, &|column| rows[k].0[column].1)])
            .collect();
        self.bars = rows.into_iter().map(|row| row.1).collect();
        Some(self)
    }

    /// One row for each bar, in squared lengths, with its right-hand side last.
    #[inline(always)]
    fn linearise<R: Real>(
        &self,
        at: &[Vec3<R>],
        state: &[Vec3<R>],
        lengths: &[R],
        matrix: &mut [R],
    ) {
        matrix.fill(lengths[0].constant(0.0));
        for (k, &(ends, _)) in self.bars.iter().enumerate() {
            let (row, bar) =
                (&mut matrix[k * (self.width + 1)..][..=self.width], at[ends[0]] - at[ends[1]]);
            row[self.width] = (lengths[k].squared() - bar.norm_squared()).times(0.5);
            for (end, pull) in [(ends[0], bar), (ends[1], -bar)] {
                let Joint { columns: [first, last], state: place, rider, .. } = self.joints[end];
                let turn = if rider.is_some() && first < last {
                    (at[end] - state[place + 3]).cross(pull)
                } else {
                    pull
                };
                let slopes = if self.planar {
                    [pull.x, pull.y, turn.z, turn.z, turn.z, turn.z]
                } else {
                    [pull.x, pull.y, pull.z, turn.x, turn.y, turn.z]
                };
                for column in first..last {
                    row[column] = row[column] + slopes[column - first];
                }
            }
        }
    }

    /// Returns the determinant.
    #[inline(always)]
    fn eliminate<R: Real>(&self, matrix: &mut [R], step: &mut [R]) -> R {
        let (stride, mut determinant) = (self.width + 1, step[0].constant(self.orientation));
        for (k, [rows, columns]) in self.fill.iter().enumerate() {
            let (above, below) = matrix.split_at_mut((k + 1) * stride);
            let pivot = &mut above[k * stride..];
            determinant = determinant * pivot[k];
            pivot[k] = pivot[k].recip();
            for &row in rows {
                let row = &mut below[(row - k - 1) * stride..][..stride];
                let share = row[k] * pivot[k];
                row[self.width] = row[self.width] - share * pivot[self.width];
                for &column in columns {
                    row[column] = row[column] - share * pivot[column];
                }
            }
        }
        for k in (0..self.width).rev() {
            let (row, mut rest) =
                (&matrix[k * stride..][..stride], matrix[k * stride + self.width]);
            for &column in &self.fill[k][1] {
                rest = rest - row[column] * step[column];
            }
            step[k] = rest * row[k];
        }
        determinant
    }

    #[inline(always)]
    fn advance<R: Real>(&self, state: &mut [Vec3<R>], step: &[R]) {
        let zero = step[0].constant(0.0);
        for joint in &self.joints {
            if joint.rider.is_none() {
                state[joint.state] = state[joint.state] + self.vector(&step[joint.columns[0]..]);
            }
        }
        for &(_, place, [first, last]) in &self.bodies {
            if first < last {
                let turn = if self.planar {
                    Vec3::new(zero, zero, step[first + 2])
                } else {
                    self.vector(&step[first + 3..])
                };
                for axis in &mut state[place..place + 3] {
                    *axis = axis.turned_by(turn);
                }
                state[place + 3] = state[place + 3] + self.vector(&step[first..]);
            }
        }
    }

    #[inline(always)]
    fn vector<R: Real>(&self, numbers: &[R]) -> Vec3<R> {
        Vec3::new(
            numbers[0],
            numbers[1],
            if self.planar { numbers[0].constant(0.0) } else { numbers[2] },
        )
    }

    #[inline(always)]
    fn frame<R: Real>(&self, [a, b, c]: [Vec3<R>; 3]) -> Frame<R> {
        let (first, second) =
            if self.planar { (V3::AXES[2].lift(a.x), b - a) } else { (b - a, c - a) };
        Frame::spanned(first, second, &mut Unguarded)
    }

    /// Where each joint is, with the riders a share `t` of the way to their true places.
    #[inline(always)]
    fn locate<R: Real>(&self, state: &[Vec3<R>], seats: &[[Vec3<R>; 2]], t: R, at: &mut [Vec3<R>]) {
        for (k, joint) in self.joints.iter().enumerate() {
            let own = &state[joint.state..];
            at[k] = match joint.rider {
                None => own[0],
                Some(_) => {
                    let seat = seats[k][1] + (seats[k][0] - seats[k][1]) * (t.constant(1.0) - t);
                    let moves = joint.columns[0] < joint.columns[1];
                    own[3] + if moves { Frame([own[0], own[1], own[2]]).vector(seat) } else { seat }
                }
            };
        }
    }

    /// Inputs and outputs are as for [`super::Block::solve`]. Returns the lanes that it solved.
    #[inline(always)]
    pub(super) fn solve<R: Real>(
        &self,
        problem: &Problem,
        inputs: &[R],
        wanted: &[(Id, Option<u32>)],
        outputs: &mut [R],
    ) -> R::Mask {
        let (zero, one) = (inputs[0].constant(0.0), inputs[0].constant(1.0));
        let (mut at, mut nodes, mut riders) =
            (vec![V3::ZERO.lift(zero); self.joints.len()], Vec::new(), 0);
        for (k, joint) in self.joints.iter().enumerate() {
            if let Some(rider) = joint.rider {
                (at[k], riders) = (
                    Vec3::new(inputs[3 * rider], inputs[3 * rider + 1], inputs[3 * rider + 2]),
                    rider + 1,
                );
            }
        }
        problem.values.evaluate_nodes(one, &inputs[3 * riders..], &mut nodes);
        let (mut spans, mut total, mut drawn_total) = (Vec::with_capacity(self.width), zero, 0.0);
        for &([p, q], value) in &self.bars {
            let (drawn, length) = (
                (self.joints[p].prototype - self.joints[q].prototype).norm(),
                nodes[value.node as usize].times(value.scale),
            );
            spans.push((drawn, length));
            (total, drawn_total) = (total + length, drawn_total + drawn);
        }
        let shrink = one.constant(drawn_total) / total;
        let mut seats = vec![[V3::ZERO.lift(zero); 2]; self.joints.len()];
        let mut home =
            Motion { rotation: Frame([V3::ZERO.lift(zero); 3]), shift: V3::ZERO.lift(zero) };
        for &([a, b, c], place, [first, last]) in &self.bodies {
            let drawn = [a, b, c].map(|k| self.joints[k].prototype);
            let [u, v, w] = self.frame(drawn).0;
            let (given, laid) = (
                self.frame([at[a], at[b], at[c]]),
                Frame([u.lift(zero), v.lift(zero), w.lift(zero)]),
            );
            let (middle, drawn_middle) =
                ((at[a] + at[b] + at[c]) * one.constant(1.0 / 3.0), V3::mean(drawn));
            let rotation = given.rotation_to(laid);
            for (k, joint) in self.joints.iter().enumerate() {
                if joint.rider.is_some() && joint.state == place {
                    let seat = rotation.vector(at[k] - middle) * shrink
                        + (drawn_middle - drawn[0]).lift(zero);
                    seats[k] = [(joint.prototype - drawn[0]).lift(zero), seat];
                }
            }
            if first == last {
                let ([x, y, z], grow) = (laid.rotation_to(given).0, shrink.recip());
                let rotation = Frame([x * grow, y * grow, z * grow]);
                home =
                    Motion { rotation, shift: middle - rotation.vector(drawn_middle.lift(zero)) };
            }
        }
        for span in &mut spans {
            span.1 = span.1 * shrink;
        }
        let (state, solved) = self.track(&seats, &spans, &mut at);
        self.locate(&state, &seats, one, &mut at);
        for (&(id, _), output) in wanted.iter().zip(outputs.chunks_mut(3)) {
            output.copy_from_slice(&home.point(at[id as usize]).array());
        }
        solved
    }

    /// `spans` has each bar's drawn and wanted lengths. Returns the last state reached, and where that is t = 1.
    #[inline(always)]
    fn track<R: Real>(
        &self,
        seats: &[[Vec3<R>; 2]],
        spans: &[(f64, R)],
        at: &mut [Vec3<R>],
    ) -> (Vec<Vec3<R>>, R::Mask) {
        let (zero, one) = (spans[0].1.constant(0.0), spans[0].1.constant(1.0));
        let mut reached = Vec::with_capacity(self.start.len());
        for vector in &self.start {
            reached.push(vector.lift(zero));
        }
        let (mut state, mut matrix) = (reached.clone(), vec![zero; self.width * (self.width + 1)]);
        let (mut lengths, mut step) = (vec![zero; self.width], vec![zero; self.width]);
        let (mut t, mut next, mut allowed) = (zero, one, one.constant(LONGEST_STEP));
        for _ in 0..MOST_ITERATIONS {
            for (length, &(drawn, wanted)) in lengths.iter_mut().zip(spans) {
                *length = wanted + (one.constant(drawn) - wanted) * (one - next);
            }
            self.locate(&state, seats, next, at);
            self.linearise(at, &state, &lengths, &mut matrix);
            let (determinant, mut length) = (self.eliminate(&mut matrix, &mut step), zero);
            for &x in &step {
                length = x.abs().max(length);
            }
            self.advance(&mut state, &step);
            let (going, predicted) = (t.lt(one), allowed.lt(one.constant(LONGEST_STEP)));
            let fair = determinant.is_positive() & length.le(allowed);
            let near = length.lt(one.constant(1e-8))
                | (next.lt(one) & predicted & length.lt(allowed.times(0.1)));
            let (arrived, restart) = (going & fair & near, !fair | near);
            let stride = next - t;
            t = R::select(arrived, next, t);
            next = R::select(
                restart,
                (t + R::select(fair, stride + stride, stride.times(0.5))).min(one),
                next,
            );
            allowed = R::select(restart, one.constant(LONGEST_STEP), length.times(CONTRACTION));
            for (vector, kept) in state.iter_mut().zip(&mut reached) {
                *kept = Vec3::select(arrived, *vector, *kept);
                *vector = Vec3::select(restart, *kept, *vector);
            }
            if !R::any(t.lt(one) & spans[0].1.le(spans[0].1)) {
                break;
            }
        }
        (reached, one.le(t))
    }
}
