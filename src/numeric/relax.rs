//! Solving with freedom to spare, or with equations to spare.
//!
//! Steps are damped least squares in a metric that counts the user's points most, so what no
//! constraint pushes stays put. A length that should stay positive stiffens as it shrinks, so it does not pass
//! through zero while anything else can give way.

use std::sync::OnceLock;

use super::largest;
use super::problem::{Hold, Run, State};
use super::qr::{Matrix, Pattern, Qr};
use crate::geometry::V3;
use crate::lower::{Element, Id, Kind, Origin, Ref, Relation};

const SETTLED: f64 = 2e-15;
const GOOD_ENOUGH: f64 = 1e-11;
const LEAST_DAMPING: f64 = 1e-8;
const HELPER_MASS: f64 = 1e-6;

/// A path that needs more has left the shapes that exist, and is not worth following.
const MOST_FORCED_STRIDES: usize = 20;

/// What it costs to move an element by the shape's size, or to turn it by a radian.
fn mass(element: &Element) -> f64 {
    let each = match (element.kind, element.origin) {
        (Kind::Point, _) => 1.0,
        (Kind::Scalar, Origin::Unknown(_)) => 1e-4,
        (Kind::Scalar, _) => 0.25,
        _ => 0.05,
    };
    each * f64::from(element.weight)
}

pub(super) struct Relaxation<'a> {
    run: &'a Run<'a>,
    pattern: &'a OnceLock<Pattern>,
    matrix: Matrix,
    weights: Vec<f64>,
    /// The lengths that should stay positive, at the start and relative to the size.
    lengths: Vec<f64>,
}

impl Run<'_> {
    /// The nearest state that satisfies the equations, or else the one that misses them least.
    pub(crate) fn settle(&self, state: State) -> Result<State, State> {
        Relaxation::new(self, &OnceLock::new(), &state).settle(state, 100)
    }
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(run: &'a Run<'a>, pattern: &'a OnceLock<Pattern>, start: &State) -> Self {
        let mut relaxation = Self {
            run,
            pattern,
            matrix: Matrix::default(),
            weights: Vec::new(),
            lengths: Vec::new(),
        };
        relaxation.lengths = relaxation.lengths(start).collect();
        relaxation
    }

    fn radii(&self) -> impl Iterator<Item = Id> + use<'a> {
        let system = &*self.run.problem.system;
        system
            .scalars
            .iter()
            .copied()
            .filter(|&id| !matches!(system.elements[id as usize].origin, Origin::Unknown(_)))
    }

    /// What should stay positive, as two points and the direction in which to measure between them:
    /// segments, the heights of triangles that span planes, and the arms of angles.
    fn segments(&self, state: &State) -> impl Iterator<Item = (Id, Id, V3)> {
        let (problem, at) = (self.run.problem, |of: Ref| of.turn(state.at[of.index()]));
        let sensed = problem.system.senses.iter().map(move |&[p, q, d]| (p, q, at(d)));
        let heights = problem.system.windings.iter().flat_map(move |&[p, q, r, n]| {
            [[p, q, r], [q, r, p], [r, p, q]].map(|[p, q, r]| (p, q, (at(r) - at(p)).cross(at(n))))
        });
        let arms = problem
            .equations()
            .filter(|equation| matches!(equation.relation, Relation::Angle | Relation::Sweep))
            .flat_map(|equation| equation.operands().windows(2))
            .map(move |ends| (ends[0], ends[1], at(ends[1]) - at(ends[0])));
        let all = sensed.chain(heights).chain(arms);
        all.map(|(p, q, along)| (p.id(), q.id(), along.unit_or(0.0, V3::ZERO)))
    }

    fn lengths(&self, state: &State) -> impl Iterator<Item = f64> {
        let at = |id: Id| state.at[id as usize];
        self.segments(state)
            .map(move |(p, q, along)| along.dot(at(q) - at(p)))
            .chain(self.radii().map(move |id| at(id).x))
            .map(|length| length / state.size)
    }

    /// Whether a step takes more than this share of any length that has not given way already.
    fn shrinks(&self, from: &State, to: &State, share: f64) -> bool {
        let pairs = self.lengths(from).zip(self.lengths(to)).zip(&self.lengths);
        pairs.into_iter().any(|((from, to), &start)| {
            start > 1e-9 && from > 1e-3 * start && to < (1.0 - share) * from
        })
    }

    /// Whether each length has passed through zero, or has yet to.
    fn reversals(&self, state: &State) -> impl Iterator<Item = bool> {
        self.lengths(state)
            .zip(&self.lengths)
            .map(|(now, &start)| start.abs() > 1e-9 && now < -1e-9)
    }

    pub(super) fn reversed(&self, state: &State) -> usize {
        self.reversals(state).filter(|&reversed| reversed).count()
    }

    /// A start with each reversed segment turned back, by moving one of its free ends.
    pub(super) fn righted(&self, state: &State, end: usize) -> State {
        let mut righted = state.clone();
        let reversed = self.segments(state).zip(self.reversals(state)).filter(|pair| pair.1);
        for ((p, q, along), _) in reversed {
            let (at, [p, q]) = (&mut righted.at, [p as usize, q as usize]);
            let back = along * (2.0 * along.dot(at[q] - at[p]).min(0.0));
            let ends = [(q, -back), (p, back)];
            let is_free = |&(id, _): &(usize, V3)| self.run.problem.holds[id] == Hold::Free;
            if let Some((id, shift)) = [ends[end], ends[1 - end]].into_iter().find(is_free) {
                at[id] = at[id] + shift;
            }
        }
        righted
    }

    /// Linearises, and returns the misses' norm.
    fn linearise(&mut self, state: &State, t: f64, reweigh: bool) -> f64 {
        self.run.linearise(state, t, &mut self.matrix);
        if reweigh {
            self.weights = self.run.row_weights(&self.matrix);
        }
        self.weights
            .iter()
            .enumerate()
            .for_each(|(row, &weight)| self.matrix.scale_row(row, weight));
        let norm = self.matrix.rhs.iter().map(|miss| miss * miss).sum::<f64>().sqrt();
        if norm.is_nan() { f64::INFINITY } else { norm }
    }

    /// An element's displacement from its goal, and its mass for a unit of that.
    fn strain(&self, state: &State, id: usize, goal: &[V3]) -> (V3, f64) {
        let element = &self.run.problem.system.elements[id];
        let unit = match element.kind {
            Kind::Direction => 1.0,
            Kind::Scalar => {
                self.run.problem.velocities(state, id as Id).next().map_or(1.0, |v| v.1.x)
            }
            _ => state.size,
        };
        let away = goal.get(id).map_or(V3::ZERO, |&goal| state.at[id] - goal);
        let away = match element.kind {
            Kind::Foot(normal) => {
                let normal = normal.turn(state.at[normal.index()]);
                normal * normal.dot(away)
            }
            Kind::Rail(axis) => away - state.at[axis.index()] * state.at[axis.index()].dot(away),
            _ => away,
        };
        (away, (unit * unit).recip())
    }

    /// The step that best meets the linearised equations, drawn toward `goal` if that is not empty.
    fn step(&mut self, state: &State, damping: f64, goal: &[V3]) -> Vec<f64> {
        let (problem, rows) = (self.run.problem, self.weights.len());
        let mut metric = vec![(HELPER_MASS, 0.0); problem.width()];
        for (id, element) in
            problem.system.elements.iter().enumerate().filter(|(_, element)| element.weight > 0)
        {
            let (away, per_unit) = self.strain(state, id, goal);
            for (column, velocity) in problem.velocities(state, id as Id) {
                let (inertia, pull) = &mut metric[column as usize];
                *inertia += mass(element) * per_unit * velocity.norm_squared();
                *pull -= mass(element) * per_unit * velocity.dot(away);
            }
        }
        for (column, (inertia, pull)) in metric.into_iter().enumerate() {
            self.matrix.add(column as u32, damping * inertia.sqrt());
            self.matrix.end_row(damping * pull / inertia.sqrt());
        }
        self.stiffen(state, damping);
        let pattern = self.pattern.get_or_init(|| Pattern::of(&self.matrix, problem.width()));
        let mut qr = Qr::new(pattern, 0.0);
        qr.factor(&self.matrix);
        self.matrix.truncate(rows);
        qr.solve(|_| 0.0)
    }

    fn stiffen(&mut self, state: &State, damping: f64) {
        let problem = self.run.problem;
        let stiffness = |(now, &start): (f64, &f64)| {
            if start > 1e-9 && now > 0.0 {
                (2.0 * start / now - 3.0).clamp(0.0, 100.0).powi(2) * damping / state.size
            } else {
                0.0
            }
        };
        let stiffnesses: Vec<f64> = self.lengths(state).zip(&self.lengths).map(stiffness).collect();
        let segments: Vec<_> =
            self.segments(state).map(|(p, q, along)| (Some(p), q, along)).collect();
        let radii = self.radii().map(|id| (None, id, V3::AXES[0]));
        for ((from, to, along), stiffness) in segments.into_iter().chain(radii).zip(stiffnesses) {
            for (id, sign) in from.map(|id| (id, -stiffness)).into_iter().chain([(to, stiffness)]) {
                for (column, velocity) in problem.velocities(state, id) {
                    self.matrix.add(column, sign * along.dot(velocity));
                }
            }
            self.matrix.end_row(0.0);
        }
    }

    /// Follows the equations from t = 0 to 1, in strides over which they are nearly linear.
    pub(super) fn follow(&mut self, mut state: State) -> State {
        let longest = self.run.longest_stride();
        let (mut t, mut stride, mut patience) = (0.0, longest, MOST_FORCED_STRIDES);
        for _ in 0..2000 {
            let next = f64::min(t + stride, 1.0);
            let mut seated = state.clone();
            self.run.seat_riders(&mut seated, next);
            let miss = self.linearise(&seated, next, true);
            if miss <= SETTLED && next == 1.0 {
                return seated;
            }
            let damping = (0.1 * largest(&self.matrix.rhs)).clamp(LEAST_DAMPING, 0.01);
            let step = self.step(&seated, damping, &[]);
            let expected: Vec<f64> = (0..self.matrix.rows())
                .map(|row| self.matrix.rhs[row] - self.matrix.row_times(row, &step))
                .collect();
            let trial = self.run.moved(&seated, &step, next);
            self.linearise(&trial, next, false);
            let surprise = expected
                .iter()
                .zip(&self.matrix.rhs)
                .map(|(a, b)| (a - b) * (a - b))
                .sum::<f64>()
                .sqrt();
            let fair = surprise <= 0.25 * miss + SETTLED
                && (largest(&step) <= 0.5 || surprise <= 0.01)
                && !self.shrinks(&seated, &trial, 0.5);
            let forced = stride < 1e-3 * t.min(1.0 - t).max(1e-9);
            if fair || forced {
                state = if fair { trial } else { self.descend(seated, next, 3).0 };
                state.size = self.run.problem.system.size(&state.at).max(0.25 * state.size);
                stride = longest
                    .min((next - t) * if surprise < 0.1 * miss || forced { 2.0 } else { 1.0 });
                t = next;
                patience -= usize::from(!fair);
                if t == 1.0 || patience == 0 {
                    break;
                }
            } else {
                stride = 0.5 * (next - t);
                // What the last stride left unmet would spoil this one however short it is.
                state = self.descend(state, t, 1).0;
            }
        }
        self.run.seat_riders(&mut state, 1.0);
        state
    }

    /// Levenberg–Marquardt with damping that shrinks with the miss, which converges fast even
    /// where equations repeat each other. Returns the largest miss too.
    fn descend(&mut self, mut state: State, t: f64, iterations: usize) -> (State, f64) {
        let mut miss = self.linearise(&state, t, true);
        let (mut worst, mut caution) = (largest(&self.matrix.rhs), 0.3);
        for _ in 0..iterations {
            if worst <= SETTLED || caution > 1e9 {
                break;
            }
            let step = self.step(&state, (caution * worst.min(0.1)).max(1e-3 * LEAST_DAMPING), &[]);
            let trial = self.run.moved(&state, &step, t);
            let trial_miss = self.linearise(&trial, t, false);
            if trial_miss < miss && largest(&step) <= 1.0 {
                let stalled = trial_miss > miss * if worst < 1e-13 { 0.5 } else { 1.0 - 1e-12 };
                (state, miss, worst, caution) =
                    (trial, trial_miss, largest(&self.matrix.rhs), (caution / 4.0).max(1e-4));
                if stalled {
                    break;
                }
            } else if worst < 1e-13 {
                break;
            } else {
                caution *= 8.0;
                self.linearise(&state, t, false);
            }
        }
        (state, worst)
    }

    pub(super) fn settle(&mut self, state: State, iterations: usize) -> Result<State, State> {
        let (state, miss) = self.descend(state, 1.0, iterations);
        if miss <= GOOD_ENOUGH { Ok(state) } else { Err(state) }
    }

    fn energy(&self, state: &State, goal: &[V3]) -> f64 {
        let each = self.run.problem.system.elements.iter().enumerate().map(|(id, element)| {
            let (away, per_unit) = self.strain(state, id, goal);
            mass(element) * per_unit * away.norm_squared()
        });
        each.sum()
    }

    /// Slides a solution along its freedoms to where it is nearest to `goal`.
    pub(super) fn approach(&mut self, mut state: State, goal: &[V3]) -> State {
        let (problem, first) = (self.run.problem, state.clone());
        let (mut rate, mut last): (f64, Option<Vec<f64>>) = (1.0, None);
        self.lengths = self.lengths(&state).collect();
        self.linearise(&state, 1.0, true);
        let weights = self.weights.clone();
        for _ in 0..60 {
            for id in (0..goal.len()).filter(|&id| problem.holds[id] == Hold::Free) {
                if problem.system.kind(id as Id).axis().is_some() {
                    state.at[id] = goal[id] + self.strain(&state, id, goal).0;
                }
            }
            self.linearise(&state, 1.0, true);
            // The nearest shape may be one in which an angle has no arm to be measured on.
            if self.weights.iter().zip(&weights).any(|(now, first)| *now < 0.05 * first) {
                break;
            }
            let slide = self.step(&state, 1e-6, goal);
            if largest(&slide) < 1e-10 {
                break;
            }
            if let Some(last) = last {
                // The secant along the last slide (Barzilai and Borwein).
                let (along, before) = last
                    .iter()
                    .zip(&slide)
                    .fold((0.0, 0.0), |(a, b), (l, s)| (a + l * s, b + l * l));
                rate = if along < before { rate * before / (before - along) } else { 2.0 * rate }
                    .min(20.0);
            }
            rate = rate.min(0.2 / largest(&slide));
            let energy = self.energy(&state, goal) * (1.0 + 1e-14);
            let better = (0..4).find_map(|attempt| {
                rate *= if attempt > 0 { 0.3 } else { 1.0 };
                let step: Vec<f64> = slide.iter().map(|x| x * rate).collect();
                let trial = self.settle(self.run.moved(&state, &step, 1.0), 12).ok()?;
                (self.energy(&trial, goal) < energy && !self.shrinks(&first, &trial, 0.7))
                    .then_some(trial)
            });
            let Some(better) = better else { break };
            (state, last) = (better, Some(slide));
        }
        state
    }
}
