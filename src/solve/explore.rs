//! What the analyses need of a plan and of a solution.

use std::sync::Arc;

use super::names::Names;
use super::{Plan, Solution, Variant};
use crate::lower::Class;

impl Plan {
    /// The plan that is tried first for values of these classes.
    pub(crate) fn variant_for(&self, parameters: &[f64], classes: &[Class]) -> Arc<Variant> {
        let planned = self.base().lowered.conditions.iter().map(|condition| condition.class);
        if planned.eq(classes.iter().copied()) {
            Arc::clone(self.base())
        } else {
            self.variant(parameters, classes, &[])
        }
    }

    /// The step and the name of each root, in the order of construction.
    pub(crate) fn roots(&self) -> Vec<(usize, String)> {
        let names = Names { model: self.model(), lowered: &self.base().lowered };
        let roots = names.roots(&self.base().construction);
        roots.into_iter().map(|root| (root.step, root.name)).collect()
    }

    /// [`Plan::flipped`] for several of [`Plan::roots`] at once.
    pub(crate) fn with_roots_flipped(&self, names: &[String]) -> Plan {
        let mut choices = self.shared.choices.clone();
        names.iter().for_each(|name| choices.flip_root(name));
        if names.is_empty() { self.clone() } else { Plan::new(self.model(), choices) }
    }
}

impl Solution {
    /// The plan that served its values.
    pub(crate) fn variant(&self) -> &Variant {
        &self.variant
    }
}
