//! Merging clusters that share a frame: three points in 3D, two in 2D, or a point and directions.

use smallvec::SmallVec;

use super::agenda::{Candidate, Planner, Task, Tier};
use super::clusters::ClusterId;
use super::step::{Amount, Arrow, Rule, Slot};
use crate::geometry::V3;
use crate::lower::{Id, Kind};

/// The part of a set of elements that best fixes a rigid motion.
pub(super) struct Span {
    pub pivot: Option<Id>,
    /// Directions, or points seen from the pivot: none, one, or in 3D two.
    pub arms: SmallVec<[Id; 2]>,
    /// The sine between two arms; 1 for a single arm in 2D; otherwise 0.
    pub quality: f64,
}

impl Planner<'_> {
    pub(super) fn span(&self, ids: &[Id]) -> Span {
        let of_kind = |kind| ids.iter().copied().filter(move |&id| self.system.kind(id) == kind);
        let pivot = of_kind(Kind::Point).next();
        let origin = pivot.map_or(V3::ZERO, |id| self.system.prototype(id));
        let reach = V3::extent(of_kind(Kind::Point).map(|id| self.system.prototype(id)));
        // A direction is exact however small the shape, so it counts as the longest arm.
        let arm = |id: Id| match self.system.kind(id) {
            Kind::Point => {
                (self.system.prototype(id) - origin) * if reach > 0.0 { reach.recip() } else { 0.0 }
            }
            _ => self.system.prototype(id) * 2.0,
        };
        let best = |skip: Option<Id>, measure: &dyn Fn(V3) -> f64| {
            let arms = of_kind(Kind::Direction)
                .chain(of_kind(Kind::Point).skip(1))
                .filter(|&id| Some(id) != skip);
            arms.max_by(|&a, &b| measure(arm(a)).total_cmp(&measure(arm(b))).then(b.cmp(&a)))
        };
        let Some(first) = best(None, &|v| v.norm()) else {
            return Span { pivot, arms: SmallVec::new(), quality: 0.0 };
        };
        let along = arm(first).unit_or(0.0, V3::ZERO);
        if self.system.is_planar() {
            return Span { pivot, arms: SmallVec::from_slice(&[first]), quality: along.norm() };
        }
        let second = best(Some(first), &|v| along.cross(v).norm());
        let quality = second.map_or(0.0, |id| along.cross(arm(id).unit_or(0.0, V3::ZERO)).norm());
        Span { pivot, arms: [first].into_iter().chain(second).collect(), quality }
    }

    pub(super) fn arrow(&self, cluster: ClusterId, pivot: Option<Id>, arm: Id) -> Option<Arrow> {
        let slot = self.clusters.slot(cluster, arm)?;
        Some(match self.system.kind(arm) {
            Kind::Direction => Arrow::Ray(slot.into()),
            _ => Arrow::Between(self.clusters.slot(cluster, pivot?)?, slot),
        })
    }

    pub(super) fn try_merge(&mut self, k: ClusterId, m: ClusterId, tier: Tier) {
        let weight = |cluster: ClusterId| {
            (self.clusters[cluster].world, self.clusters.len(cluster), !cluster)
        };
        let (kept, moved) = if weight(k) > weight(m) { (k, m) } else { (m, k) };
        let shared = self.clusters.shared(kept, moved);
        let similar = [kept, moved].map(|cluster| self.clusters[cluster].similar);
        if shared.len() == self.clusters.len(moved) && (similar[1] || !similar[0]) {
            self.clusters.retire(moved, kept);
            return;
        }
        if similar[0] != similar[1] {
            let [sized, similar] = if similar[0] { [moved, kept] } else { [kept, moved] };
            let points: SmallVec<[Id; 6]> =
                shared.iter().copied().filter(|&id| self.system.kind(id) == Kind::Point).collect();
            let span = self.span(&points);
            let between = |cluster| match self.arrow(cluster, span.pivot, *span.arms.first()?)? {
                Arrow::Between(a, b) => Some(Amount::Distance(a, b)),
                _ => None,
            };
            // Points drawn on each other are most likely held there, and so give no size.
            let drawn = || points.iter().map(|&id| self.system.prototype(id));
            let apart = V3::extent(drawn()) > 1e-12 * V3::mean(drawn()).norm();
            if let (true, Some(from), Some(to)) = (apart, between(similar), between(sized)) {
                return self.size(similar, from, to, None);
            }
        }
        if similar != [false; 2] || !self.merge(kept, moved, &shared, tier) {
            self.compare_later(k, m);
        }
    }

    /// Returns whether the two are now one.
    fn merge(&mut self, kept: ClusterId, moved: ClusterId, shared: &[Id], tier: Tier) -> bool {
        let span = self.span(shared);
        let only_directions = || {
            self.clusters[moved]
                .members
                .iter()
                .all(|member| self.system.kind(member.0) == Kind::Direction)
        };
        let axial = self.clusters[kept].axial || self.clusters[moved].axial;
        // A cluster on one axis needs only that axis.
        let needed = if axial { 1 } else { self.system.dimension - 1 };
        if span.arms.len() < needed || (span.pivot.is_none() && !only_directions()) {
            return false;
        }
        let arms = &span.arms[..needed];
        let supports = span.pivot.iter().chain(arms).filter_map(|&id| self.clusters.slot(kept, id));
        let Some(key) = self.key(Id::MAX, supports) else { return false };
        let quality = if axial { 1.0 } else { span.quality };
        // Alignment chooses no root, so only a flat frame is worth waiting for another.
        if quality < 1e-3 && tier < Tier::Flat {
            self.push(Tier::Flat, Task::Merge(kept, moved));
            return false;
        }
        let pivot = span
            .pivot
            .and_then(|id| Some([self.clusters.slot(moved, id)?, self.clusters.slot(kept, id)?]));
        let arrows = arms.iter().filter_map(|&arm| {
            Some([self.arrow(moved, span.pivot, arm)?, self.arrow(kept, span.pivot, arm)?])
        });
        let arrows = arrows.collect();
        self.clusters[kept].axial &= self.clusters[moved].axial;
        let mut members = self.clusters.retire(moved, kept);
        members.retain(|member| !self.clusters.holds(kept, member.0));
        let rule =
            Rule::Merge { members: members.iter().map(|member| member.1).collect(), pivot, arrows };
        self.carry(kept, members, Candidate { quality, key, ..Candidate::sure(rule, []) });
        true
    }

    /// Gives a similar cluster its size: what measures `from` in it should measure `to`.
    pub(super) fn size(
        &mut self,
        cluster: ClusterId,
        from: Amount,
        to: Amount,
        equation: Option<u32>,
    ) {
        let supports: [Slot; 2] = match from {
            Amount::Distance(a, b) | Amount::Along(a, b, _) => [a, b],
            _ => return,
        };
        let Some(key) = self.key(Id::MAX - 1, supports) else { return };
        let sized = self.clusters.create(self.clusters[cluster].axial);
        let members = self.clusters.retire(cluster, sized);
        let rule =
            Rule::Scale { members: members.iter().map(|member| member.1).collect(), from, to };
        self.carry(sized, members, Candidate { key, ..Candidate::sure(rule, equation) });
    }

    fn carry(&mut self, cluster: ClusterId, mut members: Vec<(Id, Slot)>, step: Candidate) {
        let first = self.add_step(step, members.iter().map(|member| member.0));
        members.iter_mut().zip(first..).for_each(|(member, slot)| member.1 = slot);
        self.join_all(cluster, &members);
    }
}
