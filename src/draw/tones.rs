//! Which parts are drawn in which colour.

use rustc_hash::{FxHashMap, FxHashSet};

use super::svg::INK;
use crate::{Constraint, Definition, Entity, Failure, Model, Plan, Solution};

/// In the order of painting, and of precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tone {
    Prototype,
    Later,
    Plain,
    Free,
    Redundant,
    Current,
    Fault,
}

impl Tone {
    pub(super) fn colour(self) -> &'static str {
        match self {
            Tone::Prototype => "#d3c9b8",
            Tone::Later => "#d5dae1",
            Tone::Plain => INK,
            Tone::Free => "#1673d2",
            Tone::Redundant => "#c27800",
            Tone::Current => "#8a3ffc",
            Tone::Fault => "#d92638",
        }
    }

    /// Whether the reader is meant to look at it first.
    pub(super) fn is_marked(self) -> bool {
        self > Tone::Free
    }
}

pub(super) struct Tones {
    entities: FxHashMap<Entity, Tone>,
    constraints: FxHashMap<Constraint, Tone>,
    /// The tone of everything else.
    rest: Tone,
}

impl Tones {
    fn new(rest: Tone) -> Self {
        Self { entities: FxHashMap::default(), constraints: FxHashMap::default(), rest }
    }

    pub(super) fn of_solution(solution: &Solution) -> Self {
        let mut tones = Self::new(Tone::Plain);
        tones.entities.extend(solution.free().into_iter().map(|entity| (entity, Tone::Free)));
        tones.mark(solution.plan().model(), &solution.redundant(), Tone::Redundant);
        tones
    }

    pub(super) fn of_failure(failure: &Failure) -> Self {
        let mut tones = Self::new(Tone::Plain);
        tones.entities.extend(failure.entities().iter().map(|&entity| (entity, Tone::Fault)));
        tones.mark(failure.plan().model(), &failure.conflicts(), Tone::Fault);
        tones
    }

    fn mark(&mut self, model: &Model, names: &[String], tone: Tone) {
        let constraints = names.iter().filter_map(|name| model.find_constraint(name));
        self.constraints.extend(constraints.map(|constraint| (constraint, tone)));
    }

    /// The tones of a construction in progress, if `index` is one of its steps.
    pub(super) fn at_step(self, plan: &Plan, index: Option<usize>) -> Self {
        let steps = index.map_or(Vec::new(), |_| plan.steps());
        let Some([earlier @ .., current]) = index.and_then(|index| steps.get(..=index)) else {
            return self;
        };
        let (model, mut tones) = (plan.model(), Self::new(Tone::Later));
        let found = earlier.iter().flat_map(|step| step.found().iter().chain(step.supports()));
        let before: FxHashSet<Entity> = found.chain(current.supports()).copied().collect();
        tones.entities.extend(before.into_iter().map(|entity| (entity, Tone::Plain)));
        tones.entities.extend(current.found().iter().map(|&entity| (entity, Tone::Current)));
        // What is made of points appears with the last of them.
        for entity in model.entities().skip(model.points().len()) {
            let points = match model.definition(entity) {
                Definition::LineThrough { points } => points.to_vec(),
                Definition::PlaneThrough { points } => points.to_vec(),
                Definition::Arc { center, start, end } => vec![center, start, end],
                _ => continue,
            };
            if points.into_iter().all(|point| tones.entity(point.into()) != Tone::Later) {
                tones.entities.entry(entity).or_insert(Tone::Plain);
            }
        }
        earlier.iter().for_each(|step| tones.mark(model, step.constraints(), Tone::Plain));
        tones.mark(model, current.constraints(), Tone::Current);
        tones.constraints.extend(self.constraints.into_iter().filter(|mark| mark.1 == Tone::Fault));
        tones
    }

    pub(super) fn entity(&self, entity: Entity) -> Tone {
        self.entities.get(&entity).copied().unwrap_or(self.rest)
    }

    pub(super) fn constraint(&self, constraint: Constraint) -> Tone {
        self.constraints.get(&constraint).copied().unwrap_or(self.rest)
    }

    pub(super) fn uses(&self, tone: Tone) -> bool {
        let mut tones = self.entities.values().chain(self.constraints.values());
        tone == self.rest || tones.any(|&other| other == tone)
    }
}
