//! What the analyses need of a plan and of a solution.

use std::sync::Arc;

use super::{Plan, Variant};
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
}
