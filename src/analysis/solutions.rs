//! The other solutions: a search through the choices of root (Bouma et al., section 5.3).
//!
//! A branch that fails jumps back to the last root that the failure depends on (Prosser's
//! conflict-directed backjumping), so choices that cannot mend it are never tried.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use crate::geometry::fit::best_motion;
use crate::geometry::{Fault, V3};
use crate::lower::{Id, Kind, Origin, System};
use crate::plan::{Rule, Slot};
use crate::solve::{Plan, Solution, Status, Variant};

/// The slots that may be planned between one solution and the next: some seconds' worth.
const BUDGET: usize = 2_000_000;

/// Shapes this close, relative to their size, are one. A double root splits by about 1e-8.
const ALIKE: f64 = 2e-7;

/// A miss above this is more than polishing can mend.
const MISSED: f64 = 1e-6;

/// The roots that are flipped to build a shape, unless it took another construction.
type Roots = Option<Vec<usize>>;

/// One solution, and how to get it. It serialises as the solution's report with the key `flips`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Alternative {
    /// The names to give [`Plan::flipped`], one after another. None for the intended solution.
    pub flips: Vec<String>,
    /// The solution. Its [plan](Solution::plan) has those roots flipped.
    #[serde(flatten)]
    pub solution: Solution,
}

/// The iterator of [`Plan::solutions`].
#[derive(Debug)]
pub struct Solutions {
    plan: Plan,
    /// Each root's step and name, in the order of construction.
    roots: Vec<(usize, String)>,
    /// The roots to flip next, in order; `None` at the end.
    flipped: Option<Vec<usize>>,
    /// For each flipped root, the earlier roots to blame for what happened before it was flipped.
    blamed: Vec<BTreeSet<usize>>,
    /// The shapes so far and their flipped roots, by the bits of a size that no motion changes.
    seen: BTreeMap<u64, Vec<(Vec<V3>, Roots)>>,
    exhaustive: bool,
}

impl Plan {
    /// The real solutions at the model's values, found as they are asked for: the intended one
    /// first if it exists, and no two alike up to a proper motion. Every constraint keeps its side.
    ///
    /// ```
    /// let mut model = protosolve::Model::new_2d();
    /// let a = model.point("A", [0.0, 0.0]);
    /// let b = model.point("B", [1.0, 0.0]);
    /// let c = model.point("C", [0.0, 1.0]);
    /// model.distance(a, b, 3.0);
    /// model.distance(a, c, 4.0);
    /// model.distance(b, c, 5.0);
    /// let mut solutions = model.compile()?.solutions();
    /// assert_eq!(solutions.by_ref().count(), 2); // the triangle and its mirror image
    /// assert!(solutions.is_complete());
    /// # Ok::<(), protosolve::Error>(())
    /// ```
    pub fn solutions(&self) -> Solutions {
        let construction = &self.base().construction;
        let is_numeric = construction.steps.iter().any(|s| matches!(s.rule, Rule::Numeric { .. }));
        Solutions {
            plan: self.clone(),
            roots: self.roots(),
            flipped: Some(Vec::new()),
            blamed: Vec::new(),
            seen: BTreeMap::new(),
            exhaustive: !is_numeric,
        }
    }
}

impl Iterator for Solutions {
    type Item = Alternative;

    fn next(&mut self) -> Option<Alternative> {
        for _ in 0..(BUDGET / (self.plan.base().construction.slots.len() + 10)).max(8) {
            crate::cancel::checkpoint();
            let flipped = self.flipped.clone()?;
            let flips: Vec<String> = flipped.iter().map(|&k| self.roots[k].1.clone()).collect();
            let plan = self.plan.with_roots_flipped(&flips);
            let mut blame: BTreeSet<usize> = (0..self.roots.len()).collect();
            let behind = steps_behind_failure(plan.base(), plan.defaults());
            if let Some(steps) = &behind {
                blame.retain(|&root| steps[self.roots[root].0]);
            }
            // The intended solution may come from another construction, if this one fails.
            match (behind.is_none() || flips.is_empty()).then(|| plan.solve(&[])) {
                Some(Ok(solution)) => {
                    // A step that was planned around may have roots of its own.
                    let is_own =
                        behind.is_some() || std::ptr::eq(solution.variant(), &**plan.base());
                    self.exhaustive &=
                        is_own && (plan.base().construction.is_rigid || solution.dof() == 0);
                    let roots = (behind.is_none() && is_own).then(|| flipped.clone());
                    let Some(twin) = self.remember(&solution, roots) else {
                        self.advance(blame);
                        return Some(Alternative { flips, solution });
                    };
                    // A flip that changes nothing is at a double root, and so is all that follows it.
                    if let Some((&last, _)) =
                        flipped.split_last().filter(|(_, rest)| Some(*rest) == twin.as_deref())
                    {
                        blame.retain(|&root| root <= last);
                    }
                }
                Some(Err(failure)) => {
                    let undecided = [Status::Degenerate, Status::NotConverged];
                    self.exhaustive &= !undecided.contains(&failure.status());
                }
                None => {}
            }
            self.advance(blame);
        }
        self.exhaustive &= self.flipped.take().is_none();
        None
    }
}

impl std::iter::FusedIterator for Solutions {}

impl Solutions {
    /// Whether the search has ended and there are no other solutions. Numeric steps, freedom in the
    /// shape, degenerate steps and a search that gives up all leave room for more.
    pub fn is_complete(&self) -> bool {
        self.flipped.is_none() && self.exhaustive
    }

    /// Flips the last root to blame that has not been flipped, and restores those after it.
    fn advance(&mut self, mut blame: BTreeSet<usize>) {
        let Some(flipped) = &mut self.flipped else { return };
        while let Some(root) = blame.pop_last() {
            let kept = flipped.partition_point(|&other| other <= root);
            flipped.truncate(kept);
            self.blamed.truncate(kept);
            if flipped.last() != Some(&root) {
                flipped.push(root);
                return self.blamed.push(blame);
            }
            flipped.pop();
            blame.extend(self.blamed.pop().unwrap_or_default());
        }
        self.flipped = None;
    }

    /// Keeps a new shape, or returns the flipped roots of the one that it repeats.
    fn remember(&mut self, solution: &Solution, roots: Roots) -> Option<Roots> {
        let (system, at) = (&*solution.variant().lowered.stated, solution.elements());
        let size = system.size(&at);
        let points: Vec<V3> = own(system, Kind::Point).map(|id| at[id]).collect();
        let centre = V3::mean(points.iter().copied());
        let spread = points.iter().map(|&p| (p - centre).norm()).sum::<f64>();
        let doubt = 2.0 * ALIKE * size * points.len() as f64;
        let near = (spread - doubt).max(0.0).to_bits()..=(spread + doubt).to_bits();
        let mut earlier = self.seen.range(near).flat_map(|(_, shapes)| shapes);
        if let Some((_, roots)) = earlier.find(|(other, _)| are_alike(system, &at, other, size)) {
            return Some(roots.clone());
        }
        self.seen.entry(spread.abs().to_bits()).or_default().push((at, roots));
        None
    }
}

/// The user's elements of a kind.
fn own(system: &System, kind: Kind) -> impl Iterator<Item = usize> {
    let is_own =
        move |&id: &usize| system.elements[id].kind == kind && system.elements[id].weight > 0;
    (0..system.elements.len()).filter(is_own)
}

/// Whether a proper motion takes one shape to the other.
fn are_alike(system: &System, a: &[V3], b: &[V3], size: f64) -> bool {
    let pairs = |kind| own(system, kind).map(|id| [a[id], b[id]]).collect::<Vec<_>>();
    let motion =
        best_motion(&pairs(Kind::Point), &pairs(Kind::Direction), size, system.is_planar());
    let is_alike = |(id, element): (usize, &crate::lower::Element)| {
        let miss = motion.point(a[id]) - b[id];
        let apart = match (element.kind, element.origin) {
            (Kind::Point, _) => miss.norm() / size,
            (Kind::Direction, _) => (motion.rotation.vector(a[id]) - b[id]).norm(),
            (Kind::Foot(axis), _) => miss.dot(axis.turn(b[axis.index()])).abs() / size,
            (Kind::Rail(axis), _) => miss.cross(b[axis.index()]).norm() / size,
            (_, Origin::Unknown(_)) => (a[id] - b[id]).norm() / a[id].norm().max(size),
            (Kind::Scalar, _) => (a[id] - b[id]).norm() / size,
        };
        element.weight == 0 || apart <= ALIKE
    };
    system.elements.iter().enumerate().all(is_alike)
}

/// For each step, whether a plan's failure depends on it. `None` if any may be to blame.
fn steps_behind_failure(variant: &Variant, parameters: &[f64]) -> Option<Vec<bool>> {
    let Variant { lowered, construction, program, .. } = variant;
    let mut row = Vec::new();
    let outcome = program.run_one(parameters, false, &mut Vec::new(), &mut row);
    let mut open: Vec<Slot> = match outcome.fault()? {
        Fault::NoRoot => construction.steps.get(program.failed_step(outcome))?.outputs().collect(),
        Fault::Unverified => {
            let gauge = variant.gauge(parameters);
            let at = gauge.elements(&lowered.layout, &row);
            let slot = |id: Id| {
                let found = construction.finals[lowered.image(id).of.index()];
                let is_plain = matches!(gauge.system.kind(id), Kind::Point | Kind::Scalar);
                (is_plain && gauge.system.elements[id as usize].weight > 0).then_some(found)
            };
            let unmet =
                gauge.errors(&at).filter(|&(.., error)| error > MISSED && error.is_finite());
            let operands = unmet.filter_map(|(equation, ..)| {
                gauge.system.touched(equation, gauge.values).map(slot).collect::<Option<Vec<_>>>()
            });
            // The constraint that was settled first blames the fewest roots.
            operands.min_by_key(|slots| slots.iter().map(|&slot| unplaced(variant, slot)).max())?
        }
        _ => return None,
    };
    let mut behind = vec![false; construction.steps.len()];
    while let Some(slot) = open.pop() {
        let index = construction.writer(unplaced(variant, slot));
        if !std::mem::replace(&mut behind[index], true) {
            open.extend(construction.inputs(&construction.steps[index]));
        }
    }
    Some(behind)
}

/// A slot as it was before its part was laid on the prototype, which changes no constraint.
fn unplaced(variant: &Variant, slot: Slot) -> Slot {
    let step = &variant.construction.steps[variant.construction.writer(slot)];
    match &step.rule {
        Rule::Place { members, .. } => members[(slot - step.first) as usize],
        _ => slot,
    }
}
