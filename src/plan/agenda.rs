//! The work list. The most trustworthy kind of step that is possible is always taken first.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Ban;
use super::clusters::{ClusterId, Clusters, HUB};
use super::senses::Senses;
use super::step::{Arrow, Rule, Slot, Step};
use crate::geometry::V3;
use crate::lower::{Equation, Id, Kind, Ref, Role, System, Value, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tier {
    /// No root to choose.
    Sure,
    Clear,
    Fair,
    /// Looking for links through other clusters.
    Compare,
    Poor,
    Touch,
    Fork,
    Seed,
    Similar,
    Flat,
}

impl Tier {
    pub(super) fn of(quality: f64, has_root: bool) -> Self {
        match quality {
            0.3.. if has_root => Tier::Clear,
            0.3.. => Tier::Sure,
            0.1.. => Tier::Fair,
            1e-3.. => Tier::Poor,
            _ => Tier::Flat,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Task {
    Grow(ClusterId, Id),
    Merge(ClusterId, ClusterId),
    Compare(ClusterId, ClusterId),
    /// An equation may give a scalar, or a similar cluster its size.
    Apply(u32),
    Seed(u32),
    SeedSimilar(Id, Id),
}

/// A way to add an element to a cluster.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub rule: Rule,
    pub roots: [i8; 2],
    pub quality: f64,
    pub equations: SmallVec<[u32; 4]>,
    pub key: u64,
}

impl Candidate {
    /// One that cannot be degenerate, and has no root to choose.
    pub(super) fn sure(rule: Rule, equations: impl IntoIterator<Item = u32>) -> Self {
        Self {
            rule,
            roots: [0; 2],
            quality: 1.0,
            equations: equations.into_iter().collect(),
            key: 0,
        }
    }

    pub(super) fn tier(&self) -> Tier {
        Tier::of(self.quality, self.roots != [0; 2])
    }

    pub(super) fn keep_if_better(self, best: &mut Option<Candidate>) {
        if best
            .as_ref()
            .is_none_or(|best| (self.tier(), -self.quality) < (best.tier(), -best.quality))
        {
            *best = Some(self);
        }
    }
}

pub(super) struct Planner<'a> {
    pub system: &'a Arc<System>,
    pub values: Values,
    pub parameters: &'a [f64],
    pub clusters: Clusters,
    pub steps: Vec<Step>,
    pub slots: Vec<Id>,
    /// The slots of the scalars found so far, and of the constants.
    pub known: FxHashMap<Id, Slot>,
    /// For two points with a direction of their own: that from the lower to the higher.
    pub segments: FxHashMap<[Id; 2], Ref>,
    /// The nodes of `values` at `parameters`, as far as they have been needed.
    pub nodes: Vec<f64>,
    pub senses: Senses,
    banned: &'a [Ban],
    starts: Vec<u32>,
    adjacent: Vec<u32>,
    queues: [VecDeque<Task>; Tier::Flat as usize + 1],
    comparing: FxHashSet<Task>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(
        system: &'a Arc<System>,
        values: Values,
        parameters: &'a [f64],
        banned: &'a [Ban],
    ) -> Self {
        let count = system.elements.len();
        let usable = || {
            system.equations.iter().zip(0..).filter(|(equation, _)| equation.role != Role::Check)
        };
        let mut starts = vec![0u32; count + 2];
        usable()
            .flat_map(|(equation, _)| system.touched(equation, &values))
            .for_each(|id| starts[id as usize + 2] += 1);
        (2..count + 2).for_each(|k| starts[k] += starts[k - 1]);
        let mut adjacent = vec![0; starts[count + 1] as usize];
        for (equation, index) in usable() {
            for id in system.touched(equation, &values) {
                adjacent[starts[id as usize + 1] as usize] = index;
                starts[id as usize + 1] += 1;
            }
        }
        let ordered = |&[p, q, d]: &[Ref; 3]| {
            if p < q { ([p.id(), q.id()], d) } else { ([q.id(), p.id()], -d) }
        };
        Self {
            system,
            values,
            parameters,
            clusters: Clusters::new(count),
            steps: Vec::with_capacity(count + 8),
            slots: Vec::with_capacity(2 * count + 8),
            known: FxHashMap::default(),
            segments: system.senses.iter().map(ordered).collect(),
            senses: Senses::of(system),
            nodes: Vec::new(),
            banned,
            starts,
            adjacent,
            queues: Default::default(),
            comparing: FxHashSet::default(),
        }
    }

    pub(super) fn push(&mut self, tier: Tier, task: Task) {
        if self.queues[tier as usize].back() != Some(&task) {
            self.queues[tier as usize].push_back(task);
        }
    }

    /// Works until nothing more can be constructed.
    pub(super) fn run(&mut self) {
        use Tier::*;
        const TIERS: [Tier; 10] =
            [Sure, Clear, Fair, Compare, Poor, Touch, Fork, Seed, Similar, Flat];
        while let Some((tier, task)) =
            TIERS.into_iter().find_map(|t| Some((t, self.queues[t as usize].pop_front()?)))
        {
            crate::cancel::checkpoint();
            let live = |cluster| self.clusters.is_live(cluster);
            match task {
                Task::Grow(k, id) if live(k) && !self.clusters.holds(k, id) => {
                    self.grow(k, id, tier)
                }
                Task::Merge(k, m) if live(k) && live(m) => self.try_merge(k, m, tier),
                Task::Compare(k, m) if live(k) && live(m) => {
                    self.comparing.remove(&task);
                    let (small, large) =
                        if self.clusters.len(k) < self.clusters.len(m) { (k, m) } else { (m, k) };
                    for n in 0..self.clusters.len(small) {
                        self.push(Sure, Task::Grow(large, self.clusters[small].members[n].0));
                    }
                }
                Task::Apply(equation) => self.apply(equation),
                Task::Seed(equation) => self.seed(equation),
                Task::SeedSimilar(p, q) => self.seed_similar(p, q),
                _ => {}
            }
        }
        let unsized_clusters: Vec<_> =
            self.clusters.live().filter(|&k| self.clusters[k].similar).collect();
        for cluster in unsized_clusters {
            self.clusters.retire(cluster, cluster);
        }
    }

    pub(super) fn compare_later(&mut self, k: ClusterId, m: ClusterId) {
        let task = Task::Compare(k.min(m), k.max(m));
        let bare = self.clusters[k].bare && self.clusters[m].bare;
        if !bare && self.comparing.insert(task) {
            self.push(Tier::Compare, task);
        }
    }

    fn grow(&mut self, cluster: ClusterId, id: Id, tier: Tier) {
        let options = match self.system.kind(id) {
            Kind::Point => self.point_options(cluster, id, tier),
            Kind::Direction => self.direction_options(cluster, id, tier),
            _ => self.carrier_options(cluster, id),
        };
        match options.best {
            Some(best) if best.tier() <= tier || self.need_not_wait(best.tier()) => {
                self.clusters[cluster].axial &= !options.breaks_symmetry;
                let slot = self.add_step(best, [id]);
                return self.join(cluster, id, slot);
            }
            Some(best) => self.push(best.tier(), Task::Grow(cluster, id)),
            None => {}
        }
        if let Some((candidate, scalar)) = options.touch {
            let slot = self.add_step(candidate, [id, scalar]);
            self.learn(scalar, slot + 1);
            return self.join(cluster, id, slot);
        }
        if let Some((candidate, supports)) = options.fork {
            let fork = self.clusters.create(false);
            let slot = self.add_step(candidate, [id]);
            let members = supports.iter().map(|&slot| (self.slots[slot as usize], slot));
            let members: Vec<_> = members.chain([(id, slot)]).collect();
            self.join_all(fork, &members);
            self.push(Tier::Fork, Task::Grow(cluster, id));
        }
        for later in options.later.into_iter().filter(|&later| later > tier) {
            self.push(later, Task::Grow(cluster, id));
        }
    }

    /// A clear root is taken at once when there are no segments or scalars to offer a surer step.
    fn need_not_wait(&self, tier: Tier) -> bool {
        tier == Tier::Clear && self.segments.is_empty() && self.system.scalars.is_empty()
    }

    /// Returns the first slot written.
    pub(super) fn add_step(
        &mut self,
        candidate: Candidate,
        outputs: impl IntoIterator<Item = Id>,
    ) -> Slot {
        let Candidate { rule, roots, quality, equations, key } = candidate;
        let first = self.slots.len() as Slot;
        self.slots.extend(outputs);
        let count = self.slots.len() as Slot - first;
        self.steps.push(Step {
            rule,
            first,
            count,
            roots,
            quality: quality as f32,
            equations,
            key,
        });
        first
    }

    pub(super) fn given(&mut self, id: Id, at: V3) -> Slot {
        self.add_step(Candidate::sure(Rule::Given(at), []), [id])
    }

    pub(super) fn join(&mut self, cluster: ClusterId, id: Id, slot: Slot) {
        self.join_all(cluster, &[(id, slot)]);
    }

    /// Adds members, and queues what they make possible.
    pub(super) fn join_all(&mut self, cluster: ClusterId, members: &[(Id, Slot)]) {
        let before = self.clusters.len(cluster);
        for &(id, slot) in members {
            if !self.clusters.holds(cluster, id) {
                self.clusters.insert(cluster, id, slot, self.system.kind(id) == Kind::Point);
            }
        }
        self.clusters[cluster].bare = self.is_bare(cluster);
        for n in before..self.clusters.len(cluster) {
            let id = self.clusters[cluster].members[n].0;
            for other in self.clusters.homes(id).into_iter().filter(|&other| other != cluster) {
                self.queues[0].push_front(Task::Merge(cluster, other));
            }
            for index in self.equations_near(cluster, id, false) {
                self.wake(cluster, index);
            }
        }
    }

    /// Queues the operands of an equation that the cluster lacks.
    pub(super) fn wake(&mut self, cluster: ClusterId, index: u32) {
        let (equation, mut complete) = (self.equation(index), true);
        for operand in equation.operands() {
            if !self.clusters.holds(cluster, operand.id()) {
                complete = false;
                self.push(Tier::Sure, Task::Grow(cluster, operand.id()));
            }
        }
        if complete && (self.clusters[cluster].similar || !self.is_known(equation.value)) {
            self.push(Tier::Sure, Task::Apply(index));
        }
    }

    pub(super) fn equation(&self, index: u32) -> &'a Equation {
        &self.system.equations[index as usize]
    }

    pub(super) fn equations_of(&self, id: Id) -> &[u32] {
        &self.adjacent[self.starts[id as usize] as usize..self.starts[id as usize + 1] as usize]
    }

    /// An element's equations. A hub beside a small cluster is looked at from the cluster's side:
    /// the equations of its ordinary members, and if `own`, only those that name the hub.
    pub(super) fn equations_near(
        &self,
        cluster: ClusterId,
        id: Id,
        own: bool,
    ) -> SmallVec<[u32; 16]> {
        let all = self.equations_of(id);
        if all.len() <= HUB || all.len() <= 4 * self.clusters.len(cluster) {
            return all.into();
        }
        let nearby =
            self.clusters[cluster].members.iter().map(|member| self.equations_of(member.0));
        let names_it =
            |&index: &u32| !own || self.equation(index).operands().iter().any(|of| of.id() == id);
        nearby
            .flat_map(|list| &list[..if list.len() <= HUB { list.len() } else { 8 }])
            .copied()
            .filter(names_it)
            .collect()
    }

    pub(super) fn unknown_scalars(&self, value: Value) -> impl Iterator<Item = Id> {
        self.values
            .scalars(value)
            .iter()
            .copied()
            .filter(|&k| !self.known.contains_key(&self.system.scalars[k as usize]))
    }

    pub(super) fn is_known(&self, value: Value) -> bool {
        self.unknown_scalars(value).next().is_none()
    }

    /// The slot of an element in a cluster, turned likewise.
    pub(super) fn within(&self, cluster: ClusterId, of: Ref) -> Option<Ref> {
        self.clusters.slot(cluster, of.id()).map(|slot| of.onto(slot))
    }

    /// The prototype of what a slot holds.
    pub(super) fn drawn(&self, slot: impl Into<Ref>) -> V3 {
        let slot = slot.into();
        self.system.prototype(slot.onto(self.slots[slot.index()]))
    }

    pub(super) fn drawn_arrow(&self, arrow: Arrow) -> V3 {
        arrow.vector(|slot| self.drawn(slot))
    }

    /// The key of a step that finds `id` from these slots, unless it is banned.
    pub(super) fn key(&self, id: Id, supports: impl IntoIterator<Item = Slot>) -> Option<u64> {
        let mut ids: SmallVec<[Id; 8]> =
            supports.into_iter().map(|slot| self.slots[slot as usize]).collect();
        ids.sort_unstable();
        ids.dedup();
        self.allowed(FxBuildHasher.hash_one((id, &ids[..])))
    }

    pub(super) fn allowed(&self, key: u64) -> Option<u64> {
        (!self.banned.contains(&Ban::Step(key))).then_some(key)
    }
}

/// What can be done about an element beside a cluster.
#[derive(Default)]
pub(super) struct Options {
    pub best: Option<Candidate>,
    /// Whether taking `best` spends an axial cluster's symmetry.
    pub breaks_symmetry: bool,
    /// A step that also finds this scalar.
    pub touch: Option<(Candidate, Id)>,
    /// A new cluster of the element and these slots.
    pub fork: Option<(Candidate, SmallVec<[Slot; 4]>)>,
    /// Tiers at which it is worth another look.
    pub later: SmallVec<[Tier; 2]>,
}

/// The root that a determinant of unit normals shows, and how clearly.
pub(super) fn root_of(determinant: f64) -> (i8, f64) {
    let quality = if determinant.is_nan() { 0.0 } else { determinant.abs() };
    (if quality >= super::FLAT && determinant < 0.0 { -1 } else { 1 }, quality)
}
