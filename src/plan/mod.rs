//! The order of construction: clusters grow by triangles, tetrahedra and meets of loci, and merge
//! on what they share. What is left over becomes numeric blocks.
//!
//! The planner reads the prototype, for roots and for well-shaped steps, but no dimension.

mod agenda;
mod blocks;
mod clusters;
mod contract;
mod directions;
mod finish;
mod links;
mod merge;
mod points;
mod scalars;
mod seeds;
mod senses;
mod step;
mod triangles;

use std::sync::Arc;

pub(crate) use blocks::witness;
pub(crate) use step::{Amount, Arrow, Input, Locus, Rule, Shape, Slot, Step, Swing};

use crate::lower::{Id, Lowered, Role, System, Values};

/// Below this quality the prototype is flat at a step, and shows no root.
pub(crate) const FLAT: f64 = 1e-7;

/// Steps that compute slots: the coordinates of one element in one cluster, each written once.
#[derive(Clone, Debug)]
pub(crate) struct Construction {
    pub system: Arc<System>,
    pub values: Arc<Values>,
    pub steps: Vec<Step>,
    /// The element that each slot holds.
    pub slots: Vec<Id>,
    /// Whether the result depends on a slot.
    pub live: Vec<bool>,
    /// The slot with each element's final value, for the user's elements and all scalars.
    pub finals: Vec<Slot>,
    /// The rigid clusters, as they stood before any freedom was spent.
    pub clusters: Vec<Vec<Id>>,
    /// Whether the model is a single rigid cluster with no free scalar.
    pub is_rigid: bool,
}

/// What a construction must do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Ban {
    /// The step with this [`Step::key`], which the values make degenerate.
    Step(u64),
    /// A redundant equation of the reduced system. It is still verified.
    Equation(u32),
}

pub(crate) fn construct(lowered: &Lowered, parameters: &[f64], banned: &[Ban]) -> Construction {
    crate::cancel::checkpoint();
    let mut system = Arc::clone(&lowered.reduced);
    for &ban in banned {
        if let Ban::Equation(index) = ban {
            Arc::make_mut(&mut system).equations[index as usize].role = Role::Check;
        }
    }
    let mut planner = agenda::Planner::new(&system, lowered.values.clone(), parameters, banned);
    planner.start();
    planner.run();
    planner.solve_determined_blocks();
    planner.finish()
}

impl Construction {
    /// The step that writes a slot.
    pub(crate) fn writer(&self, slot: Slot) -> usize {
        self.steps.partition_point(|step| step.first <= slot) - 1
    }

    /// The slots that a step reads, scalars included.
    pub(crate) fn inputs(&self, step: &Step) -> Vec<Slot> {
        let mut inputs = Vec::new();
        let scalar = |k: Id| self.finals[self.system.scalars[k as usize] as usize];
        step.visit_inputs(&self.values, &self.live, &scalar, &mut |slot| inputs.push(slot));
        inputs
    }
}
