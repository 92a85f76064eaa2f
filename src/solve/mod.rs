//! The compiled plan, and what one instance of it returns.

mod check;
mod explain;
mod explore;
mod failure;
mod names;
mod rebuild;
mod report;
mod resolve;
mod solution;
mod steps;
mod variant;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

pub use check::Diagnosis;
pub use failure::{Conflict, Failure, Status};
pub(crate) use names::number;
pub use solution::Solution;
pub use steps::Step;
pub(crate) use variant::{Choices, Variant};

use crate::file::memory;
use crate::lower::Class;
use crate::model::{Constraint, Error, Model, Parameter, Quoted, nearest};
use crate::plan::Ban;

/// How many plans for special values are kept.
const MOST_VARIANTS: usize = 256;

/// A model compiled for solving: its construction, with every root chosen from the prototype.
///
/// A plan never changes, is cheap to clone, and can be shared between threads. A result depends on
/// the values alone, not on what was solved before.
#[derive(Clone, Debug)]
pub struct Plan {
    shared: Arc<Shared>,
}

#[derive(Debug)]
struct Shared {
    model: Model,
    /// The model's own parameter values.
    defaults: Vec<f64>,
    choices: Choices,
    base: Arc<Variant>,
    /// Plans for values that change the structure, by their classes and what they ban.
    variants: Mutex<FxHashMap<VariantKey, Arc<Variant>>>,
    remedy: OnceLock<Vec<Ban>>,
}

type VariantKey = (Vec<Class>, Vec<Ban>);

impl Model {
    /// Plans the construction of the intended solution.
    ///
    /// Fails if the model has a mistake, or a dimension that no shape can have, such as a negative
    /// distance. A model that merely has no solution compiles, and fails to solve.
    pub fn compile(&self) -> Result<Plan, Error> {
        self.validate()?;
        if !memory::can_compile(self.data()) {
            let message = "there is not enough memory to compile the model".to_owned();
            return Err(self.error_at(None, message));
        }
        let plan = Plan::new(self, Choices::default());
        match plan.objection(&plan.shared.defaults) {
            Some((constraint, message)) => Err(self.error_at(constraint, message)),
            None => Ok(plan.settle_flat_choices()),
        }
    }
}

impl Plan {
    fn new(model: &Model, choices: Choices) -> Self {
        let defaults: Vec<f64> =
            model.data().parameters.iter().map(|parameter| parameter.item.value).collect();
        let base = Arc::new(Variant::new(model, &defaults, &defaults, &choices, &choices.banned));
        Self {
            shared: Arc::new(Shared {
                model: model.clone(),
                defaults,
                choices,
                base,
                variants: Mutex::default(),
                remedy: OnceLock::new(),
            }),
        }
    }

    /// The model that was compiled.
    pub fn model(&self) -> &Model {
        &self.shared.model
    }

    pub(crate) fn base(&self) -> &Arc<Variant> {
        &self.shared.base
    }

    pub(crate) fn defaults(&self) -> &[f64] {
        &self.shared.defaults
    }

    /// The intended solution, with these parameters changed from the model's values.
    pub fn solve(&self, values: &[(Parameter, f64)]) -> Result<Solution, Failure> {
        let mut solution = Solution::empty(self);
        self.solve_into(values, &mut solution)?;
        solution.registers = Vec::new();
        Ok(solution)
    }

    /// Like [`solve`](Self::solve), but reuses the memory of an earlier solution, and allocates
    /// nothing for a closed-form plan. After a failure every number in it is NaN.
    pub fn solve_into(
        &self,
        values: &[(Parameter, f64)],
        solution: &mut Solution,
    ) -> Result<(), Failure> {
        solution.reset(self);
        let set = |&(parameter, value): &(Parameter, f64)| {
            solution.parameters.get_mut(parameter.index()).map(|slot| *slot = value)
        };
        let outcome = match values.iter().map(set).collect() {
            Some(()) => {
                self.resolve(&solution.parameters, &mut solution.registers, &mut solution.row)
            }
            None => {
                Err(Failure::invalid(self, None, "a parameter belongs to another model".to_owned()))
            }
        };
        outcome.map(|variant| solution.variant = variant).inspect_err(|_| {
            solution.row.clear();
            solution.row.resize(self.base().program.outputs.len(), f64::NAN);
        })
    }

    /// The plan that takes the other root at a step, named as [`Step::name`] has it, or the other
    /// side of a constraint that has one.
    pub fn flipped(&self, name: &str) -> Result<Plan, Error> {
        let (mut choices, steps) = (self.shared.choices.clone(), self.steps());
        let flippable = || steps.iter().filter(|step| step.is_flippable()).map(Step::name);
        let sided = |constraint: &Constraint| {
            self.base().lowered.sides.iter().any(|side| side.0 == constraint.0)
        };
        if flippable().any(|step| step == name) {
            return Ok(self.with_flipped_root(name));
        } else if let Some(constraint) = self.model().find_constraint(name).filter(sided) {
            choices.flip_side(constraint.0);
        } else {
            let message = format!(
                "no step or constraint named {} has a root or a side to flip",
                Quoted(name)
            );
            return Err(self.model().error_at(None, message).suggest(nearest(name, flippable())));
        }
        Ok(Plan::new(self.model(), choices))
    }

    fn with_flipped_root(&self, name: &str) -> Plan {
        let mut choices = self.shared.choices.clone();
        choices.flip_root(name);
        Plan::new(self.model(), choices)
    }

    /// The plan for values of these classes, without what is banned.
    fn variant(&self, parameters: &[f64], classes: &[Class], banned: &[Ban]) -> Arc<Variant> {
        let Shared { model, defaults, choices, base, variants, .. } = &*self.shared;
        if base.classes().eq(classes.iter().copied()) && banned == choices.banned {
            return Arc::clone(base);
        }
        let lock = || variants.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (classes.to_vec(), banned.to_vec());
        if let Some(variant) = lock().get(&key) {
            return Arc::clone(variant);
        }
        let variant = Arc::new(Variant::new(model, parameters, defaults, choices, banned));
        let mut variants = lock();
        if variants.len() * variant.construction.slots.len() > 4_000_000
            || variants.len() >= MOST_VARIANTS
        {
            variants.clear();
        }
        variants.insert(key, Arc::clone(&variant));
        variant
    }
}
