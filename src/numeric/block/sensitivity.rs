//! How a block's outputs change with its inputs.

use smallvec::{SmallVec, smallvec};

use super::{Block, Start, carry};
use crate::geometry::locus::{Line, Plane};
use crate::geometry::{Dual, Fault, Frame, Motion, Real, V3, Vec3};
use crate::lower::{Equation, Id, Kind, Measure, System, Values};
use crate::numeric::{Matrix, Pattern, Qr, RANK_TOLERANCE, State};

/// The relative step of a difference. The nearest solution is found to about its square and a half.
const STEP: f64 = 1e-4;

/// What an equation misses by on a moving shape, in the rows and units of its Jacobian.
/// `known` has the nodes that depend on parameters alone.
pub(crate) fn misses<const N: usize>(
    (system, values): (&System, &Values),
    equation: &Equation,
    (at, known): (&[Vec3<Dual<N>>], &[Dual<N>]),
    size: f64,
) -> SmallVec<[Dual<N>; 3]> {
    let scalar = |k: Id| at[system.scalars[k as usize] as usize].x;
    let value = values.evaluate(equation.value, &|k| known[k], &scalar);
    let across = |miss: Vec3<Dual<N>>, axis: Vec3<Dual<N>>, unit: f64| {
        let Frame([_, u, v]) = Frame::about(axis.map(|x| x.value).unit_or(0.0, V3::AXES[2]));
        [u, v].iter().map(|w| miss.dot(w.lift(value)).times(unit)).collect()
    };
    match system.measure_on(equation, Dual::fixed(0.0), |k| at[k]) {
        Measure::Length(x) => smallvec![(x - value).times(size.recip())],
        Measure::Number(x) => smallvec![x - value],
        Measure::Angle(angle) => {
            smallvec![angle.minus(value.sin_cos()).degrees().times(1f64.to_radians())]
        }
        Measure::Offset(miss) => {
            miss.array()[..system.dimension].iter().map(|x| x.times(size.recip())).collect()
        }
        Measure::OffsetAcross(miss, axis) => across(miss, axis, size.recip()),
        Measure::Tilt(miss, axis) => across(miss, axis, 1.0),
    }
}

impl Block {
    /// [`Block::solve`] on dual numbers. The slopes are exact if the block is determined, and
    /// central differences of its nearest solution if not.
    pub(crate) fn differentiate<const N: usize>(
        &self,
        inputs: &[Dual<N>],
        outputs: &mut [Dual<N>],
    ) -> Result<(), Fault> {
        let (values, mut results): (Vec<f64>, _) =
            (inputs.iter().map(|input| input.value).collect(), Vec::new());
        let (start, state) = self.find(&values)?;
        self.write(&start, &state, &mut results);
        outputs.iter_mut().zip(results).for_each(|(output, x)| *output = Dual::fixed(x));
        for k in (0..N).filter(|&k| inputs.iter().any(|input| input.slopes[k] != 0.0)) {
            let along = |input: &Dual<N>| Dual { value: input.value, slopes: [input.slopes[k]] };
            let inputs: Vec<Dual<1>> = inputs.iter().map(along).collect();
            let slopes = if self.determined {
                self.tangent(&start, &state, &inputs)
            } else {
                let undefined = || vec![f64::NAN; outputs.len()];
                self.difference(&inputs, state.size).unwrap_or_else(undefined)
            };
            outputs.iter_mut().zip(slopes).for_each(|(output, slope)| output.slopes[k] = slope);
        }
        Ok(())
    }

    /// The implicit function theorem: the step that cancels what the inputs do to the equations.
    fn tangent(&self, start: &Start, state: &State, inputs: &[Dual<1>]) -> Vec<f64> {
        let (problem, system) = (&self.problem, &*self.problem.system);
        let (coordinates, parameters) = inputs.split_at(3 * self.riders().count());
        let (at, mut known) = (self.ridden(start, state, coordinates), Vec::new());
        problem.values.evaluate_nodes(Dual::fixed(1.0), parameters, &mut known);
        let mut matrix = Matrix::default();
        let weights = start.run.jacobian(state, 1.0, &mut matrix);
        let rows = problem.equations().flat_map(|equation| {
            misses((system, &problem.values), equation, (&at, &known), state.size)
        });
        matrix.rhs = rows.zip(weights).map(|(miss, weight)| -miss.slopes[0] * weight).collect();
        let pattern = Pattern::of(&matrix, problem.width());
        let mut qr = Qr::new(&pattern, 1e-3 * RANK_TOLERANCE);
        qr.factor(&matrix);
        let step = qr.solve(|_| 0.0);
        let velocity = |&(id, home): &(Id, Option<u32>)| {
            let own = at[id as usize].map(|x| x.slopes[0]) + problem.displacement(state, id, &step);
            let back = home.map_or(Motion::IDENTITY, |body| start.layings[body as usize].inverse());
            carry(&Motion { shift: V3::ZERO, ..back }, system.kind(id), own).array()
        };
        self.outputs.iter().flat_map(velocity).collect()
    }

    /// The solution with the bodies held still, and their riders moving on them as the inputs do.
    fn ridden(&self, start: &Start, state: &State, inputs: &[Dual<1>]) -> Vec<Vec3<Dual<1>>> {
        let (system, zero) = (&self.problem.system, Dual::fixed(0.0));
        let mut at: Vec<_> = state.at.iter().map(|at| at.lift(zero)).collect();
        for ((id, body), given) in self.riders().zip(inputs.as_chunks::<3>().0) {
            let motion = start.layings[body].then(&state.poses[body].0);
            let (kind, given) = (system.kind(id), Vec3::from(*given));
            let place = carry(&motion, kind, given.map(|x| x.value)).array();
            let turn = Motion { shift: V3::ZERO, ..motion };
            let velocity = carry(&turn, kind, given.map(|x| x.slopes[0])).array();
            at[id as usize] =
                [0, 1, 2].map(|c| Dual { value: place[c], slopes: [velocity[c]] }).into();
        }
        // The solution has slid each foot and rail along its flat.
        for (id, _) in self.riders() {
            let (origin, slid) = (at[id as usize], state.at[id as usize].lift(zero));
            at[id as usize] = match system.kind(id) {
                Kind::Foot(axis) => {
                    Plane { origin, normal: axis.turn(at[axis.index()]), height: zero }
                        .project(slid)
                }
                Kind::Rail(axis) => Line { origin, direction: at[axis.index()] }.project(slid),
                _ => origin,
            };
        }
        at
    }

    fn difference(&self, inputs: &[Dual<1>], size: f64) -> Option<Vec<f64>> {
        let coordinates = 3 * self.riders().count();
        let rate = |(k, input): (usize, &Dual<1>)| {
            let own =
                if k < coordinates { size } else { input.value.abs().max(0.1 * size.min(10.0)) };
            input.slopes[0].abs() / own
        };
        let step = STEP / inputs.iter().enumerate().map(rate).fold(0.0, f64::max);
        let [before, after] = [-step, step].map(|step| {
            let moved: Vec<f64> = inputs.iter().map(|x| x.value + step * x.slopes[0]).collect();
            let mut outputs = Vec::new();
            self.solve(&moved, &mut outputs).ok().map(|()| outputs)
        });
        Some(before?.iter().zip(after?).map(|(a, b)| (b - a) / (2.0 * step)).collect())
    }
}
