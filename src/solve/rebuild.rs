//! Redundant constraints allow more than one construction, and a rough prototype may mislead some
//! of them. So a failure stands only after a search among those that leave out other equations.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::failure::{Cause, Failure, Status};
use super::resolve::Attempt;
use super::{Plan, Variant};
use crate::lower::{Class, Kind, Source};
use crate::plan::{Ban, Rule, Step};

const FEWEST_REBUILDS: usize = 8;
const MOST_REBUILDS: usize = 64;
const MOST_SLOW_REBUILDS: usize = 2;

/// The quality from which the prototype shows a root clearly.
const CLEAR: f32 = 0.6;

/// How much less likely a construction is for each equation that it leaves out.
const DOUBT_PER_BAN: f32 = 0.5;

/// A construction to try.
struct Lead {
    /// It grows with how clearly the prototype shows each root that the construction avoids.
    doubt: f32,
    banned: Vec<Ban>,
}

#[derive(Clone, Copy, PartialEq)]
enum Search {
    /// Once for a plan, at the model's own values. It doubts any triangle or tetrahedron.
    Wide,
    /// For each instance that fails, so it doubts only unclear roots.
    Narrow,
}

impl Search {
    fn doubts(self, step: &Step) -> bool {
        let is_simplex = matches!(step.rule, Rule::Triangle { .. });
        step.roots != [0; 2] && (step.quality < CLEAR || (self == Self::Wide && is_simplex))
    }

    /// How many constructions to try: fewer for a model that is slow to plan or to run.
    fn budget(self, variant: &Variant) -> usize {
        let microseconds =
            variant.construction.system.equations.len() + variant.program.cost() / 1000;
        let most = if self == Self::Wide { 128 * MOST_REBUILDS / microseconds.max(1) } else { 0 };
        most.clamp(FEWEST_REBUILDS, MOST_REBUILDS)
    }
}

impl Variant {
    /// Whether counting shows that some part has equations to spare.
    fn has_alternatives(&self) -> bool {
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

    fn has_unclear_roots(&self) -> bool {
        self.construction.steps.iter().any(|step| Search::Narrow.doubts(step))
    }

    /// Whether each element has more equations than freedoms.
    fn overdetermined(&self) -> Vec<bool> {
        let system = &self.construction.system;
        let mut rows = vec![0; system.elements.len()];
        for equation in &system.equations {
            for operand in equation.operands() {
                rows[operand.index()] += equation.relation.rows(system.dimension);
            }
        }
        let spare = |(rows, id)| {
            system.is_constant(id) || rows > system.kind(id).freedoms(system.dimension)
        };
        rows.into_iter().zip(0..).map(spare).collect()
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
    fn may_be_misled(&self) -> bool {
        matches!(self.status(), Status::Conflicting | Status::NoIntendedSolution)
    }

    /// A lead for each equation of the least clear steps that may have caused it.
    fn leads(&self, after: &Lead, search: Search) -> Vec<Lead> {
        let case = self.case();
        let (steps, system) = (&case.variant.construction.steps, &case.variant.construction.system);
        let last = if let Cause::Step(step) = case.cause { step } else { steps.len() - 1 };
        let mut suspects: Vec<_> = steps[..=last].iter().filter(|s| search.doubts(s)).collect();
        if suspects.is_empty() {
            return Vec::new();
        }
        if let Cause::Circuits(circuits) = &case.cause {
            let blamed: BTreeSet<Source> =
                circuits.iter().flat_map(|circuit| circuit.sources.iter().copied()).collect();
            let is_blamed = |&k: &u32| blamed.contains(&system.equations[k as usize].source);
            suspects.retain(|step| step.equations.iter().any(is_blamed));
        }
        suspects.sort_by(|a, b| a.quality.total_cmp(&b.quality));
        let spare = case.variant.overdetermined();
        let used =
            suspects.iter().flat_map(|step| step.equations.iter().map(|&k| (k, step.quality)));
        used.filter(|&(k, _)| {
            system.equations[k as usize].operands().iter().all(|of| spare[of.index()])
        })
        .take(MOST_REBUILDS)
        .map(|(k, quality)| {
            let mut banned = [&after.banned[..], &[Ban::Equation(k)]].concat();
            banned.sort_unstable();
            Lead { doubt: after.doubt + DOUBT_PER_BAN + quality, banned }
        })
        .collect()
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
    /// Whether another construction may solve what the planned one does not.
    pub(crate) fn may_be_rebuilt(&self) -> bool {
        self.allows_search(self.base())
            && (self.base().has_unclear_roots() || !self.remedy().is_empty())
    }

    /// Another construction would ignore a flip.
    fn allows_search(&self, variant: &Variant) -> bool {
        !self.shared.choices.has_flips() && variant.has_alternatives()
    }

    /// What to leave out so that the model's own values solve, or come nearest to it.
    fn remedy(&self) -> &[Ban] {
        self.shared.remedy.get_or_init(|| {
            let classes: Vec<Class> = self.base().classes().collect();
            let attempt = &mut Attempt {
                parameters: self.defaults(),
                registers: &mut Vec::new(),
                row: &mut Vec::new(),
            };
            let mut start = Lead { doubt: 0.0, banned: self.shared.choices.banned.clone() };
            match self.attempt(&classes, &mut start.banned, None, attempt) {
                Err(failure) if failure.may_be_misled() => {
                    let open = failure.leads(&start, Search::Wide);
                    self.search(failure, open, Search::Wide, &classes, attempt).0
                }
                _ => Vec::new(),
            }
        })
    }

    pub(super) fn rebuild(
        &self,
        failure: Failure,
        banned: Vec<Ban>,
        classes: &[Class],
        attempt: &mut Attempt,
    ) -> Result<Arc<Variant>, Failure> {
        if !failure.may_be_misled() || !self.allows_search(&failure.case().variant) {
            return Err(failure);
        }
        let mut open = failure.leads(&Lead { doubt: 0.0, banned }, Search::Narrow);
        if self.base().classes().eq(classes.iter().copied()) && !self.remedy().is_empty() {
            open.push(Lead { doubt: 0.0, banned: self.remedy().to_vec() });
        }
        self.search(failure, open, Search::Narrow, classes, attempt).1
    }

    /// Follows the likeliest leads. Returns the best outcome, and its bans unless it is the first.
    fn search(
        &self,
        mut best: Failure,
        mut open: Vec<Lead>,
        search: Search,
        classes: &[Class],
        attempt: &mut Attempt,
    ) -> (Vec<Ban>, Result<Arc<Variant>, Failure>) {
        let first = Arc::clone(&best.case().variant);
        let (mut tried, mut best_bans, mut slow) = (BTreeSet::new(), Vec::new(), 0);
        while !open.is_empty() && slow < MOST_SLOW_REBUILDS && tried.len() < search.budget(&first) {
            let likeliest =
                (0..open.len()).min_by(|&a, &b| open[a].doubt.total_cmp(&open[b].doubt));
            let mut lead = open.remove(likeliest.unwrap_or(0));
            if !tried.insert(lead.banned.clone())
                || self.variant(attempt.parameters, classes, &lead.banned).numeric_steps()
                    > first.numeric_steps()
            {
                continue;
            }
            let failure = match self.attempt(classes, &mut lead.banned, None, attempt) {
                Ok(variant) => return (lead.banned, Ok(variant)),
                Err(failure) => failure,
            };
            slow += usize::from(failure.case().was_slow());
            let nearer = failure.badness() < (best.badness().0, 0.5 * best.badness().1);
            // Progress makes up for the ban.
            lead.doubt -= if nearer { DOUBT_PER_BAN } else { 0.0 };
            open.extend(failure.leads(&lead, search));
            if nearer {
                (best, best_bans) = (failure, lead.banned);
            }
        }
        (best_bans, Err(best))
    }
}
