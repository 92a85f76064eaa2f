//! Whether the solution moves continuously over a sweep.
//!
//! Five evenly spaced instances lie on a smooth path if their fourth difference vanishes. A jump of
//! any size shows in it whole, so a stretch is halved until it is smooth or cannot be halved. There
//! a jump is a step that has stopped shrinking, which the step at a square root's end never does.

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;

use super::precise;
use crate::batch::Sweep;
use crate::cancel;
use crate::geometry::V3;
use crate::model::{Error, Parameter};
use crate::solve::{Failure, Plan, Solution, number};

/// A jump smaller than this share of the shape's size is not looked for.
const LEAST_JUMP: f64 = 1e-6;

/// How often a stretch is halved at most, and over how many halvings a jump must keep its size.
const DEEPEST: usize = 52;
const PERSISTENCE: usize = 12;

/// How many instances may be solved between five of the sweep's own.
const MOST_SOLVES: usize = 200_000;

/// This near to a gap's end, as a share of its value, rounding decides what solves.
const FLICKER: f64 = 1e-10;

/// The search ends at this many breaks.
const MOST_BREAKS: usize = 100;

/// How a solution fails to be continuous.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BreakKind {
    /// A point is in two places at values that cannot be told apart.
    Jump,
    /// There is no intended solution.
    Gap,
    /// The solution moves too wildly to follow between the sweep's values.
    Unresolved,
}

/// A place where the solution is not continuous. It displays as a sentence.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Break {
    /// What happens there.
    pub kind: BreakKind,
    /// The varied parameters where it begins.
    pub from: Vec<f64>,
    /// The varied parameters where it ends.
    pub to: Vec<f64>,
    message: String,
}

/// The result of [`Plan::continuity`]. It displays as a line for each break.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[must_use = "look at the breaks, or call `assert_continuous`"]
pub struct Continuity {
    breaks: Vec<Break>,
}

impl Continuity {
    /// Whether there is no break.
    pub fn is_continuous(&self) -> bool {
        self.breaks.is_empty()
    }

    /// The first 100 breaks.
    pub fn breaks(&self) -> &[Break] {
        &self.breaks
    }

    /// For tests.
    ///
    /// # Panics
    ///
    /// If there is a break, with a message that names its values.
    #[track_caller]
    pub fn assert_continuous(&self) {
        assert!(self.is_continuous(), "the solution is not continuous:\n{self}");
    }
}

impl fmt::Display for Break {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Display for Continuity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 10;
        let mut lines: Vec<String> = self.breaks.iter().take(SHOWN).map(Break::to_string).collect();
        lines.extend((self.breaks.len() > SHOWN).then(|| "and more".to_owned()));
        lines.extend(self.is_continuous().then(|| "continuous".to_owned()));
        f.write_str(&lines.join("\n"))
    }
}

impl Plan {
    /// Finds where the intended solution jumps or does not exist, along every line of a sweep's
    /// grid. It solves between the sweep's values wherever the points do not move smoothly, and
    /// finds jumps down to a millionth of the shape's size.
    ///
    /// ```
    /// use protosolve::{Model, Sweep};
    ///
    /// let mut model = Model::new_2d();
    /// let width = model.parameter("width", 5.0);
    /// let (a, b) = (model.point("A", [0.0, 0.0]), model.point("B", [1.0, 0.0]));
    /// model.distance(a, b, width);
    /// let sweep = Sweep::new().vary(width, 1.0, 9.0, 33);
    /// model.compile()?.continuity(&sweep)?.assert_continuous();
    /// # Ok::<(), protosolve::Error>(())
    /// ```
    pub fn continuity(&self, sweep: &Sweep) -> Result<Continuity, Error> {
        let (names, switch) = (sweep.check(self)?, cancel::current());
        let (mut breaks, axes): (Vec<Break>, Vec<_>) = (Vec::new(), sweep.axes().collect());
        let parameters: Vec<Parameter> = axes.iter().map(|axis| axis.0).collect();
        let walk = |axis: usize, first: usize| {
            let mut walk = Walk {
                plan: self,
                names: &names,
                values: parameters.iter().copied().zip(sweep.values(first)).collect(),
                axis,
                steps: Vec::new(),
                solves: 0,
                gap: None,
                breaks: Vec::new(),
            };
            walk.along(
                (0..axes[axis].3).map(|k| sweep.values(first + k * sweep.stride(axis))[axis]),
            );
            walk.breaks
        };
        // An axis of one value has no lines to walk, unless nothing else varies.
        let is_walked = |&axis: &usize| axes[axis].3 > 1 || (sweep.len() == 1 && axis == 0);
        for axis in (0..axes.len()).rev().filter(|_| !sweep.is_empty()).filter(is_walked) {
            let (stride, count) = (sweep.stride(axis), axes[axis].3);
            let (lines, piece) = (sweep.len() / count, 4 * rayon::current_num_threads());
            for start in (0..lines).step_by(piece) {
                if breaks.len() >= MOST_BREAKS {
                    break;
                }
                let found =
                    (start..lines.min(start + piece)).into_par_iter().flat_map_iter(|line| {
                        let first = line / stride * stride * count + line % stride;
                        cancel::under(switch.as_ref(), || walk(axis, first))
                    });
                breaks.par_extend(found);
            }
        }
        breaks.truncate(MOST_BREAKS);
        Ok(Continuity { breaks })
    }
}

struct Instance {
    value: f64,
    points: Result<Vec<V3>, Failure>,
    solution: Option<Solution>,
}

impl Instance {
    /// How far its points may be off, as a share of its size. Near a double root that is the
    /// square root of what the constraints miss by.
    fn doubt(&self) -> f64 {
        self.solution.as_ref().map_or(0.0, |solution| 4.0 * solution.max_residual().sqrt())
    }
}

/// One line of the grid, from one end to the other.
struct Walk<'a> {
    plan: &'a Plan,
    names: &'a [String],
    values: Vec<(Parameter, f64)>,
    axis: usize,
    /// The largest step in each of the stretches that hold the present one.
    steps: Vec<f64>,
    solves: usize,
    /// The first and last value so far of the gap that the walk is in, and why it begins.
    gap: Option<([f64; 2], Failure)>,
    breaks: Vec<Break>,
}

/// The point that moves farthest, and how far.
fn step(a: &Instance, b: &Instance) -> (usize, f64) {
    let (Ok(a), Ok(b)) = (&a.points, &b.points) else { return (0, 0.0) };
    let moves = a.iter().zip(b).map(|(&p, &q)| (p - q).norm()).enumerate();
    moves.max_by(|x, y| x.1.total_cmp(&y.1)).unwrap_or_default()
}

impl Walk<'_> {
    fn solve(&mut self, value: f64) -> Instance {
        cancel::checkpoint();
        (self.values[self.axis].1, self.solves) = (value, self.solves + 1);
        let outcome = self.plan.solve(&self.values);
        let points = outcome.as_ref().map_err(Failure::clone).map(|solution| {
            let points = self.plan.model().points();
            points.map(|point| V3::from(<[f64; 3]>::from(solution.point(point)))).collect()
        });
        Instance { value, points, solution: outcome.ok() }
    }

    fn between(&mut self, a: &Instance, b: &Instance) -> Instance {
        self.solve(a.value.midpoint(b.value))
    }

    fn along(&mut self, mut values: impl Iterator<Item = f64>) {
        let Some(mut last) = values.next().map(|first| self.solve(first)) else { return };
        self.pass(&last);
        while self.breaks.len() < MOST_BREAKS {
            let mut next: Vec<Instance> = values.by_ref().take(4).map(|x| self.solve(x)).collect();
            if let [b, c, d, e] = &next[..] {
                self.follow([&last, b, c, d, e]);
            } else {
                for (a, e) in [&last].into_iter().chain(&next).zip(&next) {
                    let c = self.between(a, e);
                    let (b, d) = (self.between(a, &c), self.between(&c, e));
                    self.follow([a, &b, &c, &d, e]);
                }
            }
            let Some(end) = next.pop() else { break };
            last = end;
        }
        self.close_gap();
    }

    fn follow(&mut self, five: [&Instance; 5]) {
        self.solves = 0;
        self.refine(five);
        if self.solves > MOST_SOLVES {
            let ends = [five[0].value, five[4].value];
            self.report(BreakKind::Unresolved, ends, "the solution moves too wildly to follow");
        }
    }

    fn refine(&mut self, five: [&Instance; 5]) {
        let shapes: Vec<&Vec<V3>> =
            five.iter().filter_map(|each| each.points.as_ref().ok()).collect();
        let size = shapes.iter().map(|shape| V3::extent(shape.iter().copied())).fold(0.0, f64::max);
        // Rounding grows with the distance from the origin, and is all that a lone point has.
        let reach = shapes.iter().filter_map(|shape| shape.first()).map(|point| point.norm());
        let least = LEAST_JUMP * reach.fold(size, |size, reach| size.max(1e-5 * reach));
        let doubt = || size * five.iter().map(|each| each.doubt()).fold(0.0, f64::max);
        let is_settled = match shapes[..] {
            [] => true,
            [a, b, c, d, e] => {
                let bends = (0..a.len()).map(|k| a[k] + e[k] - (b[k] + d[k]) * 4.0 + c[k] * 6.0);
                let bend = bends.map(|bend| bend.norm()).fold(0.0, f64::max);
                bend <= 0.5 * least || (bend < 1e-3 * size && bend <= doubt())
            }
            _ => false,
        };
        if is_settled || self.solves > MOST_SOLVES || self.breaks.len() >= MOST_BREAKS {
            return five[1..].iter().for_each(|each| self.pass(each));
        }
        let steps = [0, 1, 2, 3].map(|k| step(five[k], five[k + 1]));
        let [from, to] = [five[0].value, five[4].value];
        if self.steps.len() < DEEPEST && (to - from).abs() > 8.0 * f64::EPSILON * from.abs() {
            self.steps.push(steps.iter().fold(0.0, |most, step| step.1.max(most)));
            for half in [&five[..3], &five[2..]] {
                let (b, d) = (self.between(half[0], half[1]), self.between(half[1], half[2]));
                self.refine([half[0], &b, half[1], &d, half[2]]);
            }
            self.steps.pop();
            return;
        }
        let before = self.steps.get(self.steps.len().saturating_sub(PERSISTENCE)).unwrap_or(&0.0);
        let least = least.max(0.7 * before).max(doubt());
        for (pair, (point, length)) in five.windows(2).zip(steps) {
            if let Some(point) = self.plan.model().points().nth(point).filter(|_| length > least) {
                let words =
                    format!("{} moves by {}", self.plan.model().name(point), number(length));
                self.report(BreakKind::Jump, [pair[0].value, pair[1].value], &words);
            }
            self.pass(pair[1]);
        }
    }

    /// Instances are passed in order, so that those which fail join up into gaps.
    fn pass(&mut self, instance: &Instance) {
        match (&instance.points, &mut self.gap) {
            (Ok(_), Some(([_, end], _))) if (instance.value - *end).abs() < FLICKER * end.abs() => {
            }
            (Ok(_), _) => self.close_gap(),
            (Err(_), Some((ends, _))) => ends[1] = instance.value,
            (Err(failure), gap) => *gap = Some(([instance.value; 2], failure.clone())),
        }
    }

    fn close_gap(&mut self) {
        let Some((ends, first)) = self.gap.take() else { return };
        // The middle of a gap has plainer numbers to show than its edge.
        let failure = self.solve(ends[0].midpoint(ends[1])).points.err().unwrap_or(first);
        self.report(BreakKind::Gap, ends, &format!("{}: {failure}", failure.status()));
    }

    fn report(&mut self, kind: BreakKind, ends: [f64; 2], words: &str) {
        let [from, to] = ends.map(|end| {
            self.values[self.axis].1 = end;
            self.values.iter().map(|value| value.1).collect::<Vec<f64>>()
        });
        let place = self.names.iter().zip(&from).zip(&to).map(|((name, &from), &to)| {
            match [from, to].map(precise) {
                [from, to] if from == to || kind == BreakKind::Jump => format!("{name} = {from}"),
                [from, to] => format!("{name} from {from} to {to}"),
            }
        });
        let noun = match kind {
            BreakKind::Jump => "jump",
            BreakKind::Gap => "gap",
            BreakKind::Unresolved => "unresolved",
        };
        let message = format!("{noun} at {}: {words}", place.collect::<Vec<_>>().join(", "));
        self.breaks.push(Break { kind, from, to, message });
    }
}
