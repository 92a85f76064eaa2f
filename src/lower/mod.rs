//! Each entity and constraint as equations on points, directions and scalars.
//!
//! The stated system says what the model says, and results are verified and diagnosed on it. The
//! reduced system has one element for each class of coincident points, parallel directions and
//! flats at known offsets, and is what the planner sees.

mod condition;
mod constraints;
mod entities;
mod families;
mod isolate;
mod reduce;
mod residual;
mod system;
mod tangency;
mod value;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(crate) use condition::{Class, Condition, Quantity};
pub(crate) use reduce::Image;
pub(crate) use residual::{Measure, TOLERANCE};
pub(crate) use system::{Element, Equation, Id, Kind, Origin, Ref, Relation, Role, Source, System};
pub(crate) use value::{Leaf, Value, Values};

use crate::model::Entity;
use crate::model::data::Data;

/// A model at one class of parameter values, ready to plan.
#[derive(Clone, Debug)]
pub(crate) struct Lowered {
    pub values: Values,
    pub stated: Arc<System>,
    pub reduced: Arc<System>,
    /// Where each stated element is in the reduced system. Empty when the two are the same.
    pub images: Vec<Image>,
    /// The stated elements that a result holds: the points in the model's order, then radii,
    /// unknowns, free lines and free planes.
    pub layout: Vec<Id>,
    /// Where the numbers of each round, free line and free plane start in a result.
    pub columns: FxHashMap<Entity, usize>,
    /// For each reduced element, the first stated one that it stands for.
    pub first_stated: Vec<Id>,
    /// What the values must satisfy for this lowering to apply.
    pub conditions: Vec<Condition>,
    /// The constraints that have a side, and whether the prototype fails to show it.
    pub sides: Vec<(u32, bool)>,
}

/// `flipped` lists the constraints that take the side that the prototype does not.
pub(crate) fn lower(data: &Data, parameters: &[f64], flipped: &[u32]) -> Lowered {
    let mut lowering = entities::Lowering::new(data, parameters, flipped);
    lowering.add_constraints();
    let (layout, columns) = lowering.layout();
    let entities::Lowering { system, mut values, conditions, sides, .. } = lowering;
    let stated = Arc::new(system);
    let (reduced, images) = match reduce::reduce(&stated, &mut values) {
        Some((reduced, images)) => (Arc::new(reduced), images),
        None => (Arc::clone(&stated), Vec::new()),
    };
    let mut first_stated = vec![0; if images.is_empty() { 0 } else { reduced.elements.len() }];
    images
        .iter()
        .enumerate()
        .rev()
        .for_each(|(id, image)| first_stated[image.of.index()] = id as Id);
    Lowered { values, stated, reduced, images, layout, columns, first_stated, conditions, sides }
}

impl Lowered {
    pub(crate) fn image(&self, stated: Id) -> Image {
        self.images.get(stated as usize).copied().unwrap_or(Image::of(stated))
    }
}
