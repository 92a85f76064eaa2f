//! A system with some elements free and some riding on rigid bodies, and its Jacobian.
//!
//! Columns are steps in the tangent space, in units of the shape's size, so a direction has no
//! column for its length and a foot none for sliding.

use std::sync::Arc;

use super::qr::Matrix;
use crate::geometry::{Dual, Frame, Motion, Real, V3};
use crate::lower::{Equation, Id, Kind, Measure, Origin, Relation, System, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hold {
    Free,
    Fixed,
    On(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Body {
    Moving,
    /// Held still, and given in coordinates of its own.
    Ground,
    /// Held still, and given in the prototype's coordinates.
    World,
}

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub system: Arc<System>,
    pub values: Arc<Values>,
    pub holds: Vec<Hold>,
    pub bodies: Vec<Body>,
    /// The first column of each element, then of each body, then the width.
    columns: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub at: Vec<V3>,
    /// For each body, how it has moved and where it turns about.
    pub poses: Vec<(Motion<f64>, V3)>,
    /// The length of a unit step.
    pub size: f64,
}

/// A problem at given values, on the way from its prototype (t = 0) to them (t = 1).
pub(crate) struct Run<'a> {
    pub problem: &'a Problem,
    pub known: Vec<f64>,
    /// Each rider's coordinates on its body at the two ends.
    pub riders: Vec<(Id, [V3; 2])>,
    /// What each equation misses by at the start. Empty when there is no way to go.
    pub offsets: Vec<V3>,
}

impl Problem {
    pub(crate) fn new(
        system: Arc<System>,
        values: Arc<Values>,
        holds: Vec<Hold>,
        bodies: Vec<Body>,
    ) -> Self {
        let dimension = system.dimension;
        let of_elements = system.elements.iter().zip(&holds);
        let of_elements = of_elements.map(|(element, &hold)| {
            usize::from(hold == Hold::Free) * element.kind.freedoms(dimension)
        });
        let of_bodies =
            bodies.iter().map(|&body| usize::from(body == Body::Moving) * 3 * (dimension - 1));
        let mut columns = vec![0];
        for count in of_elements.chain(of_bodies) {
            columns.push(columns[columns.len() - 1] + count as u32);
        }
        Self { system, values, holds, bodies, columns }
    }

    /// With everything free but the constants.
    pub(crate) fn whole(system: Arc<System>, values: Arc<Values>) -> Self {
        let hold = |id| if system.is_constant(id) { Hold::Fixed } else { Hold::Free };
        let holds = (0..system.elements.len() as Id).map(hold).collect();
        Self::new(system, values, holds, Vec::new())
    }

    pub(crate) fn width(&self) -> usize {
        self.columns[self.columns.len() - 1] as usize
    }

    pub(crate) fn is_square(&self) -> bool {
        self.row_equations().count() == self.width()
    }

    /// The number of what moves an element: its own, or its body's after the elements'.
    pub(crate) fn mover(&self, id: Id) -> usize {
        match self.holds[id as usize] {
            Hold::On(body) => self.holds.len() + body as usize,
            _ => id as usize,
        }
    }

    pub(crate) fn columns_of(&self, mover: usize) -> std::ops::Range<usize> {
        self.columns[mover] as usize..self.columns[mover + 1] as usize
    }

    pub(crate) fn equations(&self) -> impl Iterator<Item = &Equation> + Clone {
        self.system.equations.iter().filter(|equation| equation.role.counts())
    }

    /// The equation of each row of the Jacobian.
    pub(crate) fn row_equations(&self) -> impl Iterator<Item = &Equation> {
        self.equations().flat_map(|equation| {
            std::iter::repeat_n(equation, equation.relation.rows(self.system.dimension))
        })
    }

    pub(crate) fn state(&self, at: Vec<V3>) -> State {
        State { size: self.system.size(&at), at, poses: Vec::new() }
    }

    /// How an element moves with each column that moves it.
    #[inline]
    pub(crate) fn velocities(
        &self,
        state: &State,
        id: Id,
    ) -> impl Iterator<Item = (u32, V3)> + use<> {
        let (mover, mut basis) = (self.mover(id), [V3::ZERO; 6]);
        let (kind, at) = (self.system.kind(id), state.at[id as usize]);
        let columns = self.columns[mover]..self.columns[mover + 1];
        match self.holds[id as usize] {
            _ if columns.is_empty() => {}
            Hold::On(body) => {
                let (pose, centre) = state.poses[body as usize];
                let velocities = self.rigid_velocities(kind, at, pose.point(centre), state.size);
                velocities.enumerate().for_each(|(k, velocity)| basis[k] = velocity);
            }
            _ => basis[..3].copy_from_slice(&self.tangents(state, id)),
        }
        columns.enumerate().map(move |(k, column)| (column, basis[k]))
    }

    /// A unit step in each of a free element's freedoms.
    fn tangents(&self, state: &State, id: Id) -> [V3; 3] {
        let (element, at) = (&self.system.elements[id as usize], state.at[id as usize]);
        let across = |axis: V3| {
            let [_, u, v] = Frame::about(axis).0;
            [u, v, V3::ZERO]
        };
        match element.kind {
            Kind::Point => V3::AXES.map(|axis| axis * state.size),
            Kind::Direction => across(at),
            Kind::Foot(normal) => [normal.turn(state.at[normal.index()]) * state.size; 3],
            Kind::Rail(axis) => across(state.at[axis.index()]).map(|v| v * state.size),
            Kind::Scalar => {
                let own = at.x.abs().max(element.prototype.x.abs());
                let has_own = matches!(element.origin, Origin::Unknown(_))
                    && own > 1e-6 * state.size.min(1.0);
                [V3::AXES[0] * if has_own { own } else { state.size }; 3]
            }
        }
    }

    /// How an element moves with each shift, and each turn about `centre`.
    pub(crate) fn rigid_velocities(
        &self,
        kind: Kind,
        at: V3,
        centre: V3,
        size: f64,
    ) -> impl Iterator<Item = V3> {
        let (shift, arm) = match kind {
            Kind::Direction => (0.0, at),
            Kind::Scalar => (0.0, V3::ZERO),
            _ => (size, at - centre),
        };
        let turns = if self.system.is_planar() { &V3::AXES[2..] } else { &V3::AXES[..] };
        let shifts = V3::AXES[..self.system.dimension].iter().map(move |&axis| axis * shift);
        shifts.chain(turns.iter().map(move |axis| axis.cross(arm)))
    }

    /// How far a step moves an element, to first order.
    pub(crate) fn displacement(&self, state: &State, id: Id, step: &[f64]) -> V3 {
        self.velocities(state, id)
            .fold(V3::ZERO, |sum, (column, v)| sum + v * step[column as usize])
    }
}

impl<'a> Run<'a> {
    pub(crate) fn at_values(problem: &'a Problem, parameters: &[f64]) -> Self {
        Self {
            problem,
            known: problem.values.at(parameters),
            riders: Vec::new(),
            offsets: Vec::new(),
        }
    }

    /// The state after a step, with the riders where they are at `t`.
    pub(crate) fn moved(&self, state: &State, step: &[f64], t: f64) -> State {
        let (problem, mut next) = (self.problem, state.clone());
        for (id, element) in problem.system.elements.iter().enumerate() {
            if problem.holds[id] == Hold::Free {
                let at = state.at[id] + problem.displacement(state, id as Id, step);
                next.at[id] = if element.kind == Kind::Direction { at.unit() } else { at };
            }
        }
        for (body, (pose, centre)) in next.poses.iter_mut().enumerate() {
            let (shift, turn) = match step[problem.columns_of(problem.holds.len() + body)] {
                [x, y, w] => (V3::new(x, y, 0.0), V3::new(0.0, 0.0, w)),
                [x, y, z, u, v, w] => (V3::new(x, y, z), V3::new(u, v, w)),
                _ => continue,
            };
            let pivot = pose.point(*centre) + shift * state.size;
            pose.rotation = Frame(pose.rotation.0.map(|axis| axis.turned_by(turn)));
            pose.shift = pivot - pose.rotation.vector(*centre);
        }
        self.seat_riders(&mut next, t);
        next
    }

    /// An equation's value, and its slope by the scalar `by`.
    fn target(&self, equation: &Equation, state: &State, by: Option<Id>) -> Dual<1> {
        let scalar = |k: Id| {
            let value = state.at[self.problem.system.scalars[k as usize] as usize].x;
            if by == Some(k) { Dual::variable(value, 0) } else { Dual::fixed(value) }
        };
        self.problem.values.evaluate(equation.value, &|k| Dual::fixed(self.known[k]), &scalar)
    }

    pub(crate) fn value(&self, equation: &Equation, state: &State) -> f64 {
        self.target(equation, state, None).value
    }

    /// The rows of Newton's step toward the equations as they are at `t`.
    pub(crate) fn linearise(&self, state: &State, t: f64, matrix: &mut Matrix) {
        matrix.clear();
        for (k, equation) in self.problem.equations().enumerate() {
            let offset = self.offsets.get(k).map_or(V3::ZERO, |&offset| offset * (1.0 - t));
            if equation.relation.arity() <= 2 {
                self.add_rows::<6>(equation, state, offset, matrix);
            } else {
                self.add_rows::<12>(equation, state, offset, matrix);
            }
        }
    }

    fn add_rows<const N: usize>(
        &self,
        equation: &Equation,
        state: &State,
        offset: V3,
        matrix: &mut Matrix,
    ) {
        let (problem, system) = (self.problem, &*self.problem.system);
        let zero = Dual::<N>::fixed(0.0);
        let mut operands = [V3::ZERO.lift(zero); 4];
        for (k, operand) in equation.operands().iter().enumerate() {
            let at = state.at[operand.index()].array();
            operands[k] =
                operand.turn(std::array::from_fn(|c| Dual::variable(at[c], 3 * k + c)).into());
        }
        let value = self.value(equation, state) + offset.x;
        let mut add = |miss: Dual<N>, unit: f64| {
            for (operand, slopes) in equation.operands().iter().zip(miss.slopes.chunks(3)) {
                let gradient = V3::new(slopes[0], slopes[1], slopes[2]) * unit;
                for (column, velocity) in problem.velocities(state, operand.id()) {
                    matrix.add(column, gradient.dot(velocity));
                }
            }
            for &k in problem.values.scalars(equation.value) {
                let slope = self.target(equation, state, Some(k)).slopes[0];
                for (column, velocity) in problem.velocities(state, system.scalars[k as usize]) {
                    matrix.add(column, -slope * unit * velocity.x);
                }
            }
            matrix.end_row(-miss.value * unit);
        };
        let measure = system.measure(equation.relation, operands);
        let unit = if matches!(measure, Measure::Tilt(..) | Measure::Number(_)) {
            1.0
        } else {
            state.size.recip()
        };
        match measure {
            Measure::Length(x) | Measure::Number(x) => add(x - zero.constant(value), unit),
            Measure::Angle(angle) => {
                add(angle.minus(zero.constant(value).sin_cos()).degrees(), 1f64.to_radians())
            }
            Measure::Offset(miss) => {
                (miss - offset.lift(zero))
                    .array()
                    .into_iter()
                    .take(system.dimension)
                    .for_each(|x| add(x, unit));
            }
            Measure::OffsetAcross(miss, axis) | Measure::Tilt(miss, axis) => {
                for across in &Frame::about(axis.map(|x| x.value).unit_or(0.0, V3::AXES[2])).0[1..]
                {
                    add((miss - offset.lift(zero)).dot(across.lift(zero)), unit);
                }
            }
        }
    }

    /// What to scale each row by to make it a unit vector. A vanishing row stays small.
    pub(crate) fn row_weights(&self, matrix: &Matrix) -> Vec<f64> {
        let weight = |(row, equation): (usize, &Equation)| {
            let norm = matrix.row(row).iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
            let least = if equation.relation == Relation::Formula { 1e-100 } else { 1.0 };
            if norm > least { norm.recip() } else { 1.0 }
        };
        self.problem.row_equations().enumerate().map(weight).collect()
    }

    /// [`Run::linearise`] with unit rows. Returns their weights.
    pub(crate) fn jacobian(&self, state: &State, t: f64, matrix: &mut Matrix) -> Vec<f64> {
        self.linearise(state, t, matrix);
        let weights = self.row_weights(matrix);
        weights.iter().enumerate().for_each(|(row, &weight)| matrix.scale_row(row, weight));
        weights
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::lower::{Leaf, Ref, Role, Source, Value};
    use crate::model::data::Unary;
    use crate::numeric::scatter;

    #[test]
    fn every_relation_has_the_jacobian_of_its_finite_differences() {
        use Relation::*;
        for dimension in [2, 3] {
            let mut system =
                System { dimension, carried: vec![V3::new(0.3, 0.6, 0.0)], ..System::default() };
            let mut values = Values::default();
            let kinds = [
                Kind::Point,
                Kind::Point,
                Kind::Point,
                Kind::Point,
                Kind::Direction,
                Kind::Direction,
            ];
            for (k, kind) in
                kinds.into_iter().chain([Kind::Foot(4.into()), Kind::Scalar]).enumerate()
            {
                let at = V3::from(
                    [0, 1, 2]
                        .map(|c| if c < dimension { scatter((3 * k + c) as u64) } else { 0.0 }),
                );
                system.add(
                    kind,
                    Origin::Shared,
                    if kind == Kind::Direction { at.unit() } else { at },
                );
            }
            system.scalars.push(7);
            let scalar = values.leaf(Leaf::Scalar(0));
            let value = values.unary(Unary::Atan, scalar);
            let any = [
                (Distance, [0, 1, 0, 0]),
                (Angle, [0, 1, 2, 0]),
                (Along, [0, 6, 4, 0]),
                (Turn, [4, 5, 0, 0]),
            ];
            let plain =
                [(Coincide, [0, 3, 0, 0]), (Between, [0, 1, 2, 0]), (Carried(0), [0, 1, 2, 3])];
            let solid = [
                (Dihedral, [0, 1, 2, 3]),
                (Radial, [0, 1, 5, 0]),
                (Skew, [0, 4, 1, 5]),
                (Perpendicular, [4, 5, 0, 0]),
            ];
            for (relation, of) in
                any.into_iter().chain(plain).chain(solid.into_iter().filter(|_| dimension == 3))
            {
                let value = if relation.rows(dimension) == 1 { value } else { Value::ZERO };
                system.equations.push(Equation::new(
                    relation,
                    &of.map(Ref::from),
                    value,
                    Source::Definition,
                    Role::Stated,
                ));
            }
            let mut holds = vec![Hold::Free; 8];
            holds[2..4].fill(Hold::On(0));
            let riders = [2, 3].map(|id: Id| (id, [system.prototype(id); 2])).to_vec();
            let problem =
                Problem::new(Arc::new(system), Arc::new(values), holds, vec![Body::Moving]);
            let run = Run { riders, ..Run::at_values(&problem, &[]) };
            let state = State {
                poses: vec![(Motion::IDENTITY, V3::AXES[0])],
                ..problem.state(problem.system.prototypes())
            };
            let [mut here, mut there] = [Matrix::default(), Matrix::default()];
            run.linearise(&state, 1.0, &mut here);
            for column in 0..problem.width() {
                let mut step = vec![0.0; problem.width()];
                step[column] = 1e-7;
                run.linearise(&run.moved(&state, &step, 1.0), 1.0, &mut there);
                for row in 0..here.rows() {
                    assert_abs_diff_eq!(
                        here.rhs[row] - there.rhs[row],
                        here.row_times(row, &step),
                        epsilon = 1e-11
                    );
                }
            }
        }
    }
}
