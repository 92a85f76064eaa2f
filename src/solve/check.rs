//! Whether a model is well-, under- or over-constrained.

use std::fmt;

use rustc_hash::FxHashSet;

use super::names::{Names, listed};
use super::{Conflict, Plan, Status, Variant};
use crate::geometry::V3;
use crate::lower::{Id, Kind, Origin};
use crate::model::{Definition, Entity, Model, Point};
use crate::plan::{Rule, witness};

/// What the Jacobian says at a shape.
#[derive(Clone, Debug, Default)]
pub(super) struct Rank {
    pub dof: usize,
    pub free: Vec<Entity>,
    pub redundant: Vec<String>,
}

impl Rank {
    pub(super) fn new(
        plan: &Plan,
        variant: &Variant,
        parameters: &[f64],
        at: impl FnOnce() -> Vec<V3>,
    ) -> Self {
        if variant.uses_each_constraint_once() {
            return Self::default();
        }
        let (model, stated) = (plan.model(), &variant.lowered.stated);
        let jacobian = variant.gauge(parameters).jacobian(at());
        let redundant = Names { model, lowered: &variant.lowered }.sources(jacobian.redundant());
        if variant.construction.is_rigid {
            return Self { redundant, ..Self::default() };
        }
        let still = variant.clusters().into_iter().next().unwrap_or(vec![0]);
        let freedom = jacobian.freedom(&still);
        let own = |&id: &Id| {
            if let Origin::User(entity) = stated.elements[id as usize].origin {
                Some(entity)
            } else {
                None
            }
        };
        let moved: FxHashSet<Entity> = freedom.free.iter().filter_map(own).collect();
        Self {
            dof: freedom.dof,
            free: model.entities().filter(|&entity| moves(model, entity, &moved)).collect(),
            redundant,
        }
    }
}

fn moves(model: &Model, entity: Entity, moved: &FxHashSet<Entity>) -> bool {
    let any = |points: &[Point]| points.iter().any(|&point| moved.contains(&point.into()));
    moved.contains(&entity)
        || match model.definition(entity) {
            Definition::LineThrough { points } => any(&points),
            Definition::PlaneThrough { points } => any(&points),
            Definition::Circle { center, .. } | Definition::Sphere { center, .. } => any(&[center]),
            Definition::Arc { center, start, end } => any(&[center, start, end]),
            Definition::Cylinder { axis, .. } => moves(model, axis.into(), moved),
            _ => false,
        }
}

impl Variant {
    /// A rigid cluster with exactly as many equations as a free body needs has none to spare.
    fn uses_each_constraint_once(&self) -> bool {
        let stated = &self.lowered.stated;
        let dimension = stated.dimension;
        let free_body = (0..stated.elements.len() as Id).all(|id| !stated.is_constant(id));
        let turns_freely =
            self.construction.steps.iter().any(|step| matches!(step.rule, Rule::Triangle { .. }));
        let rows = stated
            .equations
            .iter()
            .filter(|equation| equation.role.counts())
            .map(|e| e.relation.rows(dimension));
        let freedoms: usize =
            stated.elements.iter().map(|element| element.kind.freedoms(dimension)).sum();
        self.construction.is_rigid
            && free_body
            && turns_freely
            && rows.sum::<usize>() + 3 * (dimension - 1) == freedoms
    }

    /// The user's points, as stated elements, in each rigid cluster; the largest first.
    fn clusters(&self) -> Vec<Vec<Id>> {
        let Self { lowered, construction, .. } = self;
        let mut members = vec![Vec::new(); lowered.reduced.elements.len()];
        for (element, id) in lowered.stated.elements.iter().zip(0..) {
            if element.kind == Kind::Point && element.weight > 0 {
                members[lowered.image(id).of.index()].push(id);
            }
        }
        let points = |cluster: &Vec<Id>| {
            cluster.iter().flat_map(|&id| &members[id as usize]).copied().collect()
        };
        let mut clusters: Vec<Vec<Id>> = construction.clusters.iter().map(points).collect();
        clusters.iter_mut().for_each(|cluster| cluster.sort_unstable());
        clusters.sort_by_key(|cluster| std::cmp::Reverse(cluster.len()));
        clusters
    }
}

/// How a model is constrained. It displays as a summary, and serialises with names for handles.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    pub(super) model: Model,
    pub(super) status: Status,
    pub(super) message: Option<String>,
    rank: Rank,
    faults: Vec<Conflict>,
    clusters: Vec<Vec<Point>>,
    warnings: Vec<String>,
}

impl Plan {
    /// Diagnoses the model at its own values, or in general position if these have no solution.
    pub fn check(&self) -> Diagnosis {
        let (outcome, variant) = (self.solve(&[]), self.base());
        let rank = outcome.as_ref().map(|solution| solution.rank().clone()).unwrap_or_else(|_| {
            let gauge = variant.gauge(self.defaults());
            Rank::new(self, variant, self.defaults(), || {
                witness(gauge.system, gauge.values, self.defaults())
            })
        });
        let point = |id: Id| match variant.lowered.stated.elements[id as usize].origin {
            Origin::User(Entity::Point(point)) => Some(point),
            _ => None,
        };
        let failure = outcome.err();
        Diagnosis {
            model: self.model().clone(),
            status: failure.as_ref().map_or(Status::Solved, |failure| failure.status()),
            message: failure.as_ref().map(ToString::to_string),
            rank,
            faults: failure.map_or(Vec::new(), |failure| failure.faults().to_vec()),
            clusters: variant
                .clusters()
                .into_iter()
                .map(|cluster| cluster.into_iter().filter_map(point).collect())
                .collect(),
            warnings: self.warnings(),
        }
    }
}

impl Diagnosis {
    /// How many freedoms the shape has, not counting motions of the whole.
    pub fn dof(&self) -> usize {
        self.rank.dof
    }

    /// The entities that those freedoms move, relative to the largest rigid cluster.
    pub fn free(&self) -> &[Entity] {
        &self.rank.free
    }

    /// The names of constraints that can all be removed without adding a freedom.
    pub fn redundant(&self) -> &[String] {
        &self.rank.redundant
    }

    /// Whether redundant constraints disagree at the model's own values.
    pub fn is_conflicting(&self) -> bool {
        self.status == Status::Conflicting
    }

    /// Each separate contradiction.
    pub fn faults(&self) -> &[Conflict] {
        &self.faults
    }

    /// The sets of points that the solver found to be rigid, largest first.
    pub fn clusters(&self) -> &[Vec<Point>] {
        &self.clusters
    }

    /// The places where the prototype is too flat to choose a root or a side.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(super) fn verdict(&self) -> &'static str {
        match (self.dof() > 0, !self.redundant().is_empty() || self.is_conflicting()) {
            (false, false) => "well-constrained",
            (true, false) => "under-constrained",
            (false, true) => "over-constrained",
            (true, true) => "under- and over-constrained",
        }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.verdict())?;
        if self.dof() > 0 {
            let free = listed(self.free().iter().map(|&entity| self.model.name(entity)));
            write!(f, "\nfreedoms: {}", self.dof())?;
            if !free.is_empty() {
                write!(f, ", moving {free}")?;
            }
        }
        if !self.redundant().is_empty() {
            write!(f, "\nredundant: {}", listed(self.redundant()))?;
        }
        if let Some(message) = &self.message {
            write!(f, "\n{}: {message}", self.status)?;
        }
        for cluster in self.clusters.iter().take(10) {
            write!(f, "\nrigid: {}", listed(cluster.iter().map(|&point| self.model.name(point))))?;
        }
        if self.clusters.len() > 10 {
            write!(f, "\nand {} more rigid clusters", self.clusters.len() - 10)?;
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
