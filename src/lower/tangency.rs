//! Tangency at a point that both curves pass through. As a distance it is a double root; as a right
//! or straight angle it is regular, and a smooth joint cannot fold into a cusp.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::entities::Lowering;
use super::system::{Id, Ref, Relation, Role};
use super::value::Value;
use crate::model::data::ConstraintKind;
use crate::model::handle::Entity;

/// The points known to lie on each entity that has a tangency, sorted by class of coincident points.
#[derive(Default)]
pub(super) struct Contacts(FxHashMap<Entity, Vec<(Id, Ref)>>);

impl Contacts {
    pub(super) fn find(lowering: &Lowering) -> Self {
        let data = lowering.data;
        let of_kind = |kind| {
            data.constraints.iter().filter(move |c| c.kind == kind).map(|c| data.operands_of(c))
        };
        let mut on: FxHashMap<Entity, Vec<Ref>> = FxHashMap::default();
        for &entity in of_kind(ConstraintKind::Tangent).flatten() {
            let points = match entity {
                Entity::Arc(arc) => &data.arcs[arc.index()].item[1..],
                _ => lowering.through(entity),
            };
            on.insert(entity, points.iter().map(|&p| lowering.point(p)).collect());
        }
        if on.is_empty() {
            return Self::default();
        }
        for of in of_kind(ConstraintKind::On) {
            if let [Entity::Point(point), curve] | [curve, Entity::Point(point)] = *of {
                on.entry(curve).and_modify(|points| points.push(lowering.point(point)));
            }
        }
        let mut same = UnionFind::<Id>::new(data.points.len());
        for of in of_kind(ConstraintKind::Coincident) {
            same.union(lowering.centre(of[0]).id(), lowering.centre(of[1]).id());
        }
        let classed = |points: Vec<Ref>| {
            let mut points: Vec<_> = points.into_iter().map(|p| (same.find(p.id()), p)).collect();
            points.sort_unstable();
            points
        };
        Self(on.into_iter().map(|(entity, points)| (entity, classed(points))).collect())
    }

    pub(super) fn shared_point(&self, a: Entity, b: Entity) -> Option<Ref> {
        let (on_a, on_b) =
            (self.0.get(&a)?, self.0.get(&b).filter(|_| !matches!(b, Entity::Cylinder(_)))?);
        let on_both =
            |(class, _): &&(Id, Ref)| on_a.binary_search_by_key(class, |entry| entry.0).is_ok();
        on_b.iter().filter(on_both).map(|entry| entry.1).min()
    }
}

impl Lowering<'_> {
    /// The round `b` touches `a` at `point`.
    pub(super) fn smooth_joint(&mut self, a: Entity, b: Entity, point: Ref) {
        let centre = self.centre(b);
        if matches!(a, Entity::Line(_) | Entity::Plane(_)) {
            let axis = self.carrier(a).axis;
            let relation =
                if matches!(a, Entity::Line(_)) { Relation::Along } else { Relation::OnLine };
            self.state(relation, &[centre, point, axis], Value::ZERO);
            if let Some(normal) = self.across(a, axis) {
                let inward = normal.times(self.at(normal).dot(self.at(centre) - self.at(point)));
                self.system.senses.push([point, centre, inward]);
            }
        } else {
            let (d, e) = (self.segment(point, self.centre(a)), self.segment(point, centre));
            let nested = self.is_nested(a, b);
            self.same_direction(d, if nested { e } else { -e });
        }
        self.gap(a, b, Value::ZERO, Role::CheckedHint);
    }
}
