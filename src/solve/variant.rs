//! The whole pipeline for one class of values, and the choices that the prototype leaves open.

use std::sync::{Arc, OnceLock};

use super::names::Names;
use super::{MOST_VARIANTS, Plan};
use crate::diagnosis::Gauge;
use crate::geometry::Fault;
use crate::lower::{Class, Lowered, lower};
use crate::model::Model;
use crate::plan::{Ban, Construction, FLAT, construct};
use crate::program::Program;

/// How many plans are tried in search of roots with which a flat prototype solves.
const MOST_TRIALS: usize = 64;
/// How many of them may fail in a relaxed block, which is slow.
const MOST_SLOW_TRIALS: usize = 8;
/// How many slots a search may plan in all, so that a larger model gets fewer plans.
const SEARCH_SLOTS: usize = 2_000_000;
/// How many degenerate steps are planned around in a model of few steps.
const USUAL_BANS: usize = 24;

/// Where a plan departs from what the planner reads in the prototype.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    roots: Vec<String>,
    sides: Vec<u32>,
    pub banned: Vec<Ban>,
}

fn toggle<T: PartialEq>(list: &mut Vec<T>, item: T) {
    match list.iter().position(|other| *other == item) {
        Some(place) => _ = list.remove(place),
        None => list.push(item),
    }
}

impl Choices {
    pub(crate) fn flip_root(&mut self, name: &str) {
        toggle(&mut self.roots, name.to_owned());
    }

    pub(super) fn has_flips(&self) -> bool {
        !(self.roots.is_empty() && self.sides.is_empty())
    }

    pub(crate) fn flip_side(&mut self, constraint: u32) {
        toggle(&mut self.sides, constraint);
    }
}

#[derive(Debug)]
pub(crate) struct Variant {
    pub lowered: Lowered,
    pub construction: Construction,
    pub program: Program,
    pub(super) alternatives: OnceLock<bool>,
}

impl Variant {
    /// Only the classes of `parameters` matter, so that the result can serve other values.
    pub(super) fn new(
        model: &Model,
        parameters: &[f64],
        defaults: &[f64],
        choices: &Choices,
        banned: &[Ban],
    ) -> Self {
        let lowered = lower(model.data(), parameters, &choices.sides);
        let mut construction = construct(&lowered, defaults, banned);
        if !choices.roots.is_empty() {
            for root in (Names { model, lowered: &lowered }).roots(&construction) {
                construction.steps[root.step].roots[root.which] *=
                    if choices.roots.contains(&root.name) { -1 } else { 1 };
            }
        }
        let inputs: Vec<_> =
            model.data().parameters.iter().map(|parameter| parameter.item).collect();
        let program = Program::compile(&lowered, &construction, &inputs);
        Self { lowered, construction, program, alternatives: OnceLock::new() }
    }

    /// The class of each value that it was planned for.
    pub(super) fn classes(&self) -> impl Iterator<Item = Class> {
        self.lowered.conditions.iter().map(|condition| condition.class)
    }

    pub(crate) fn gauge<'a>(&'a self, parameters: &'a [f64]) -> Gauge<'a> {
        Gauge { system: &self.lowered.stated, values: &self.construction.values, parameters }
    }

    fn plans_within(&self, slots: usize) -> usize {
        slots / self.construction.slots.len().max(1)
    }

    /// How many degenerate steps are planned around before giving up. A pattern has them in each
    /// of its copies, but each one costs a whole plan.
    pub(super) fn most_bans(&self) -> usize {
        let usual = USUAL_BANS.min(self.plans_within(4 * SEARCH_SLOTS) + 1);
        let in_pattern = (self.construction.steps.len() / 4).min(MOST_VARIANTS / 2);
        usual.max(in_pattern.min(self.plans_within(SEARCH_SLOTS)))
    }
}

/// A root or a side that the prototype does not show.
pub(super) enum Toss {
    Root(String),
    Side(u32),
}

impl Plan {
    pub(super) fn tosses(&self) -> Vec<Toss> {
        let Variant { lowered, construction, .. } = &**self.base();
        let is_flat = |step: usize| f64::from(construction.steps[step].quality) < FLAT;
        let mut tosses: Vec<Toss> =
            lowered.sides.iter().filter(|side| side.1).map(|side| Toss::Side(side.0)).collect();
        if (0..construction.steps.len()).any(is_flat) {
            let roots = Names { model: self.model(), lowered }.roots(construction);
            tosses.extend(
                roots
                    .into_iter()
                    .filter(|root| is_flat(root.step))
                    .map(|root| Toss::Root(root.name)),
            );
        }
        tosses
    }

    /// Where the prototype is flat, takes steps and roots with which the model's own values solve.
    pub(super) fn settle_flat_choices(self) -> Self {
        let doubtful =
            |plan: &Plan| plan.base().construction.steps.iter().any(|step| step.quality < 1e-3);
        if !doubtful(&self) && self.tosses().is_empty() {
            return self;
        }
        let solves = |plan: &Plan| plan.resolve(plan.defaults(), &mut Vec::new(), &mut Vec::new());
        if let Ok(variant) = solves(&self) {
            return if Arc::ptr_eq(&variant, self.base()) {
                self
            } else {
                self.without_degenerate_steps()
            };
        }
        let tosses = self.tosses();
        let budget = MOST_TRIALS.min(self.base().plans_within(SEARCH_SLOTS));
        // In order of how many are flipped, so that single flips come first.
        let mut subsets: Vec<Vec<usize>> = vec![Vec::new()];
        let mut slow = 0;
        for next in 0.. {
            let affordable = next <= budget && slow < MOST_SLOW_TRIALS;
            let Some(subset) = subsets.get(next).cloned().filter(|_| affordable) else { break };
            let later = subset.last().map_or(0, |last| last + 1)..tosses.len();
            subsets.extend(later.take(budget).map(|k| [&subset[..], &[k]].concat()));
            let mut choices = self.shared.choices.clone();
            subset.iter().for_each(|&k| match &tosses[k] {
                Toss::Root(name) => choices.flip_root(name),
                Toss::Side(constraint) => choices.flip_side(*constraint),
            });
            if next > 0 {
                let plan = Plan::new(self.model(), choices);
                match solves(&plan) {
                    Ok(_) => return plan,
                    Err(failure) => slow += usize::from(failure.case().was_slow()),
                }
            }
        }
        self
    }

    /// Makes the plan that the model's own values fall back on the one that batches run.
    fn without_degenerate_steps(mut self) -> Self {
        for _ in 0..self.base().most_bans() {
            let Variant { construction, program, .. } = &**self.base();
            let outcome = program.run_one(self.defaults(), false, &mut Vec::new(), &mut Vec::new());
            if outcome.fault() != Some(Fault::Degenerate) {
                break;
            }
            let mut choices = self.shared.choices.clone();
            choices.banned.push(Ban::Step(construction.steps[program.failed_step(outcome)].key));
            self = Plan::new(self.model(), choices);
        }
        self
    }
}
