//! Redundant constraints allow more than one construction. A rough prototype may mislead one of
//! them, so a failure stands only if its least clear roots cannot be avoided.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::failure::{Cause, Failure, Status};
use super::resolve::Attempt;
use super::{Plan, Variant};
use crate::lower::{Class, Kind};
use crate::plan::Rule;

const MOST_REBUILDS: usize = 16;

/// A root that the prototype shows this clearly is never second-guessed.
const CLEAR: f32 = 0.6;

impl Variant {
    /// Whether counting shows that some part has equations to spare.
    pub(crate) fn has_alternatives(&self) -> bool {
        *self.alternatives.get_or_init(|| {
            let (system, steps) = (&self.construction.system, &self.construction.steps);
            let counted = system.equations.iter().filter(|equation| equation.role.counts());
            let rows: usize =
                counted.map(|equation| equation.relation.rows(system.dimension)).sum();
            let used: BTreeSet<u32> =
                system.equations.iter().flat_map(|e| e.operands()).map(|of| of.id()).collect();
            let freedoms = |kind: Kind| kind.freedoms(system.dimension);
            let moving = used
                .iter()
                .filter(|&&id| !system.is_constant(id))
                .map(|&id| freedoms(system.kind(id)));
            let placed =
                steps.iter().filter(|step| matches!(step.rule, Rule::Place { .. })).count();
            rows + placed * 3 * (system.dimension - 1)
                > moving.sum::<usize>() + system.scalars.len()
                && steps.len() < 20_000
        })
    }

    /// Whether another construction may solve what this one does not.
    pub(crate) fn may_be_rebuilt(&self) -> bool {
        let steps = &self.construction.steps;
        self.has_alternatives() && steps.iter().any(|s| s.roots != [0; 2] && s.quality < CLEAR)
    }

    fn numeric_steps(&self) -> usize {
        self.construction
            .steps
            .iter()
            .filter(|step| matches!(step.rule, Rule::Numeric { .. }))
            .count()
    }
}

impl Failure {
    /// The keys of the steps that may have caused it, the least clear first.
    fn suspects(&self) -> Vec<u64> {
        let case = self.case();
        let steps = &case.variant.construction.steps;
        let last = if let Cause::Step(step) = case.cause { step } else { steps.len() - 1 };
        let mut rooted: Vec<_> = steps[..=last]
            .iter()
            .filter(|step| step.roots != [0; 2] && step.quality < CLEAR)
            .collect();
        if let Cause::Circuits(circuits) = &case.cause {
            let blamed = |&k: &u32| {
                circuits.iter().any(|c| {
                    c.sources
                        .contains(&case.variant.construction.system.equations[k as usize].source)
                })
            };
            rooted.retain(|step| step.equations.iter().any(blamed));
        }
        rooted.sort_by(|a, b| a.quality.total_cmp(&b.quality));
        rooted.iter().map(|step| step.key).collect()
    }

    /// Less is nearer to a solution.
    fn badness(&self) -> (u8, f64) {
        match (&self.case().cause, self.status()) {
            (Cause::Circuits(circuits), Status::Conflicting) => {
                (0, circuits.iter().map(|circuit| circuit.miss).sum())
            }
            _ => (1, 0.0),
        }
    }
}

impl Plan {
    pub(super) fn rebuild(
        &self,
        mut best: Failure,
        mut banned: Vec<u64>,
        classes: &[Class],
        attempt: &mut Attempt,
    ) -> Result<Arc<Variant>, Failure> {
        let first = Arc::clone(&best.case().variant);
        if !matches!(best.status(), Status::Conflicting | Status::NoIntendedSolution)
            || !first.has_alternatives()
        {
            return Err(best);
        }
        let mut suspects = best.suspects().into_iter();
        for _ in 0..MOST_REBUILDS {
            let Some(key) = suspects.next() else { break };
            let mut trial = [&banned[..], &[key]].concat();
            if self.variant(attempt.parameters, classes, &trial).numeric_steps()
                > first.numeric_steps()
            {
                continue;
            }
            match self.attempt(classes, &mut trial, None, attempt) {
                Ok(variant) => return Ok(variant),
                Err(failure) if failure.badness() < (best.badness().0, 0.5 * best.badness().1) => {
                    (suspects, best, banned) = (failure.suspects().into_iter(), failure, trial);
                }
                Err(_) => {}
            }
        }
        Err(best)
    }
}
