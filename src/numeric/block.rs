//! One numeric step: from the coordinates of what is built already to those of what it solves.

mod sensitivity;

use std::sync::OnceLock;

pub(crate) use sensitivity::misses;

use super::framework::Framework;
use super::problem::{Body, Hold, Problem, Run, State};
use super::qr::{Matrix, Pattern};
use super::relax::Relaxation;
use super::scatter;
use super::track::track;
use crate::geometry::fit::best_motion;
use crate::geometry::{Fault, Motion, Real, V3};
use crate::lower::{Id, Kind, Measure, Origin};

/// How far a singular prototype is shaken on each try, relative to its size.
const NUDGES: [f64; 11] = [0.0, 1e-3, -1e-3, 0.03, -0.03, 0.07, -0.07, 0.12, -0.12, 0.25, -0.25];

#[derive(Debug)]
pub(crate) struct Block {
    pub problem: Problem,
    /// Whether the equations leave no freedom.
    pub determined: bool,
    /// The elements to return, each in the coordinates of a body or else the prototype's.
    pub outputs: Vec<(Id, Option<u32>)>,
    pattern: OnceLock<Pattern>,
    framework: Option<Framework>,
}

/// A block ready to run, in the coordinates of its prototype: centred, and scaled if determined.
struct Start<'a> {
    run: Run<'a>,
    state: State,
    /// From each body's own coordinates.
    layings: Vec<Motion<f64>>,
    centre: V3,
}

impl Block {
    pub(crate) fn new(problem: Problem, determined: bool, outputs: Vec<(Id, Option<u32>)>) -> Self {
        let framework =
            (determined && problem.is_square()).then(|| Framework::of(&problem)).flatten();
        Self { problem, determined, outputs, pattern: OnceLock::new(), framework }
    }

    /// Like [`Block::solve`] for every lane at once, as far as that is possible. Returns the lanes solved.
    #[inline(always)]
    pub(crate) fn solve_in_lanes<R: Real>(
        &self,
        inputs: &[R],
        outputs: &mut [R],
    ) -> Option<R::Mask> {
        Some(self.framework.as_ref()?.solve(&self.problem, inputs, &self.outputs, outputs))
    }

    /// Roughly the nanoseconds that it takes.
    pub(crate) fn cost(&self) -> usize {
        self.problem.width() * if self.framework.is_some() { 30 } else { 1000 }
    }

    fn riders(&self) -> impl Iterator<Item = (Id, usize)> {
        let rider =
            |(id, hold)| if let &Hold::On(body) = hold { Some((id, body as usize)) } else { None };
        (0..).zip(&self.problem.holds).filter_map(rider)
    }

    /// `inputs` has three coordinates for each rider, then the parameters of the block's values.
    /// Each output gets three coordinates. Equations that contradict each other are met as nearly
    /// as they can be, for verification to report.
    pub(crate) fn solve(&self, inputs: &[f64], outputs: &mut Vec<f64>) -> Result<(), Fault> {
        if inputs.iter().any(|x| !x.is_finite()) {
            return Err(Fault::Stuck);
        }
        let (start, state) = self.find(inputs)?;
        self.write(&start, &state, outputs);
        Ok(())
    }

    /// Whether it has neither freedom nor equations to spare. Any other block is slow to fail.
    pub(crate) fn is_tracked(&self) -> bool {
        self.determined && self.problem.is_square()
    }

    fn find(&self, inputs: &[f64]) -> Result<(Start<'_>, State), Fault> {
        if self.is_tracked() { self.by_tracking(inputs) } else { self.by_relaxing(inputs) }
    }

    fn by_tracking(&self, inputs: &[f64]) -> Result<(Start<'_>, State), Fault> {
        let mut failure = Fault::Degenerate;
        for nudge in &NUDGES[..5] {
            let start = self.start(inputs, true, *nudge);
            let pattern = self.pattern.get_or_init(|| {
                let mut matrix = Matrix::default();
                start.run.linearise(&start.state, 0.0, &mut matrix);
                Pattern::of(&matrix, self.problem.width())
            });
            match track(&start.run, pattern, start.state.clone()) {
                Ok(state) => return Ok((start, state)),
                Err(Fault::Degenerate) => {}
                Err(fault) if *nudge == 0.0 => return Err(fault),
                Err(fault) => failure = fault,
            }
        }
        Err(failure)
    }

    /// With freedom left any solution will do rather than none, so other starts are tried in turn.
    fn by_relaxing(&self, inputs: &[f64]) -> Result<(Start<'_>, State), Fault> {
        let loose = !self.determined;
        let nudges = &NUDGES[..if loose && self.problem.width() < 2000 { NUDGES.len() } else { 3 }];
        let starts = loose
            .then_some((false, 0.0))
            .into_iter()
            .chain(nudges.iter().map(|&nudge| (true, nudge)));
        let (mut goal, mut best) = (None, None);
        for (rescale, nudge) in starts {
            let start = self.start(inputs, rescale, nudge);
            let goal: &Vec<V3> = goal.get_or_insert_with(|| start.state.at.clone());
            let mut relaxation = Relaxation::new(&start.run, &self.pattern, &start.state);
            let reached = relaxation.follow(start.state.clone());
            let (flaws, state) = match relaxation.settle(reached, 150) {
                Ok(state) if loose => {
                    let state = self.without_reversals(&start.run, &relaxation, state);
                    (relaxation.reversed(&state), relaxation.approach(state, goal))
                }
                Ok(state) => (0, state),
                Err(state) => (usize::MAX, state),
            };
            if best.as_ref().is_none_or(|(least, _)| flaws < *least) {
                best = Some((flaws, (start, state)));
            }
            if flaws == 0 || (flaws < usize::MAX && nudge != 0.0) {
                break;
            }
        }
        best.map(|(_, found)| found).ok_or(Fault::Stuck)
    }

    /// Another solution with fewer reversed segments, if turning them back leads to one.
    fn without_reversals(&self, run: &Run, judge: &Relaxation, mut state: State) -> State {
        for end in [0, 1] {
            if judge.reversed(&state) == 0 {
                break;
            }
            let righted = judge.righted(&state, end);
            let riders = run.riders.iter().map(|&(id, [_, to])| (id, [to; 2])).collect();
            let mut run =
                Run { problem: run.problem, known: run.known.clone(), riders, offsets: Vec::new() };
            run.start_from(&righted);
            let mut relaxation = Relaxation::new(&run, &self.pattern, &righted);
            let reached = relaxation.follow(righted);
            match relaxation.settle(reached, 150) {
                Ok(other) if judge.reversed(&other) < judge.reversed(&state) => state = other,
                _ => {}
            }
        }
        state
    }

    fn write(&self, start: &Start, state: &State, outputs: &mut Vec<f64>) {
        outputs.clear();
        for &(id, home) in &self.outputs {
            let back = home
                .map_or(Motion::shift(start.centre), |body| start.layings[body as usize].inverse());
            outputs
                .extend(carry(&back, self.problem.system.kind(id), state.at[id as usize]).array());
        }
    }

    fn start(&self, inputs: &[f64], rescale: bool, nudge: f64) -> Start<'_> {
        let (problem, system) = (&self.problem, &*self.problem.system);
        let (coordinates, parameters) = inputs.split_at(3 * self.riders().count());
        let mut given = system.prototypes();
        let mut members = vec![Vec::new(); problem.bodies.len()];
        for ((id, body), at) in self.riders().zip(coordinates.chunks(3)) {
            given[id as usize] = V3::new(at[0], at[1], at[2]);
            members[body].push(id);
        }
        let mut run = Run::at_values(problem, parameters);
        let points = system.elements.iter().filter(|element| element.kind == Kind::Point);
        let centre = V3::mean(points.map(|element| element.prototype));
        let scale = if rescale { scale(&run, &given, &members) } else { 1.0 };
        let mut state = problem.state(self.prototype(centre, scale, nudge));
        let mut layings = Vec::new();
        for (members, &body) in members.iter().zip(&problem.bodies) {
            let pairs = |wanted: fn(Kind) -> bool| -> Vec<[V3; 2]> {
                let members = members.iter().filter(|&&id| wanted(system.kind(id)));
                members.map(|&id| [given[id as usize], state.at[id as usize]]).collect()
            };
            let points =
                Some(pairs(|kind| kind == Kind::Point)).filter(|points| !points.is_empty());
            let points = points.unwrap_or_else(|| pairs(|kind| kind.axis().is_some()));
            let laying = match body {
                Body::World => Motion::shift(-centre),
                _ => best_motion(
                    &points,
                    &pairs(|kind| kind == Kind::Direction),
                    0.3 * state.size,
                    system.is_planar(),
                ),
            };
            for &id in members {
                let (kind, from) = (system.kind(id), state.at[id as usize]);
                let to = carry(&laying, kind, given[id as usize]);
                let axis =
                    kind.axis().map(|axis| laying.rotation.vector(axis.turn(given[axis.index()])));
                let to = match (kind, axis) {
                    (Kind::Foot(_), Some(normal)) => from + normal * normal.dot(to - from),
                    (_, Some(along)) => to + along * along.dot(from - to),
                    _ => to,
                };
                run.riders.push((id, [from, to]));
            }
            state.poses.push((Motion::IDENTITY, V3::mean(points.iter().map(|pair| pair[1]))));
            layings.push(laying);
        }
        run.start_from(&state);
        Start { run, state, layings, centre }
    }

    fn prototype(&self, centre: V3, scale: f64, nudge: f64) -> Vec<V3> {
        let system = &self.problem.system;
        let size = system.size(&system.prototypes()) * scale;
        let place = |(element, id): (&crate::lower::Element, u64)| {
            let shake = [0, 1, 2].map(|c| {
                if c < system.dimension {
                    nudge * scatter((3 * id + c as u64) ^ nudge.abs().to_bits())
                } else {
                    0.0
                }
            });
            let (at, shake) = (element.prototype, V3::from(shake));
            match (element.kind, element.origin) {
                (Kind::Direction, _) => (at + shake).unit(),
                (Kind::Scalar, Origin::Unknown(_)) => {
                    V3::new(at.x + shake.x * at.x.abs().max(1.0), 0.0, 0.0)
                }
                (Kind::Scalar, _) => at * scale,
                _ => (at - centre) * scale + shake * size,
            }
        };
        system.elements.iter().zip(0..).map(place).collect()
    }
}

fn carry(motion: &Motion<f64>, kind: Kind, at: V3) -> V3 {
    match kind {
        Kind::Scalar => at,
        Kind::Direction => motion.rotation.vector(at),
        _ => motion.point(at),
    }
}

/// How many times larger the wanted shape is than its prototype.
fn scale(run: &Run, given: &[V3], members: &[Vec<Id>]) -> f64 {
    let system = &*run.problem.system;
    let prototype = run.problem.state(system.prototypes());
    let (mut wanted, mut drawn) = (0.0, 0.0);
    for equation in run
        .problem
        .equations()
        .filter(|equation| run.problem.values.scalars(equation.value).is_empty())
    {
        if let (Measure::Length(length), false) =
            (system.measure_on(equation, 0.0, |k| prototype.at[k]), equation.value.is_zero())
        {
            wanted += run.value(equation, &prototype).abs();
            drawn += length.abs();
        }
    }
    for members in members {
        let points: Vec<usize> = members
            .iter()
            .filter(|&&id| system.kind(id) == Kind::Point)
            .map(|&id| id as usize)
            .collect();
        let spread = |at: &[V3]| {
            points.windows(2).map(|pair| (at[pair[0]] - at[pair[1]]).norm()).sum::<f64>()
        };
        wanted += spread(given);
        drawn += spread(&prototype.at);
    }
    Some(wanted / drawn).filter(|scale| scale.is_normal()).unwrap_or(1.0)
}
