//! Spending the freedom that is left: in the shape on staying near the prototype, and in each
//! part's position on the best rigid fit.

use std::sync::Arc;

use super::agenda::{Candidate, Planner};
use super::clusters::ClusterId;
use super::contract::Mode;
use super::step::{Rule, Slot};
use super::{Construction, FLAT};
use crate::lower::{Id, Kind};

const NO_SLOT: Slot = Slot::MAX;

impl Planner<'_> {
    pub(super) fn finish(mut self) -> Construction {
        let system = self.system;
        let mut parts = self.components(false);
        parts.retain(|part| {
            system.kind(part[0]) != Kind::Scalar
                && part.iter().any(|&id| system.elements[id as usize].weight > 0)
        });
        let members =
            |cluster| self.clusters[cluster].members.iter().map(|member| member.0).collect();
        let clusters: Vec<Vec<Id>> =
            self.clusters.live().filter(|&k| self.clusters[k].points > 1).map(members).collect();
        let mut homes: Vec<Option<ClusterId>> = vec![None; system.elements.len()];
        for part in &parts {
            let whole = self.whole(part).filter(|&cluster| self.clusters[cluster].points > 0);
            part.iter().for_each(|&id| homes[id as usize] = whole);
        }
        let all_scalars = system.scalars.iter().all(|id| self.known.contains_key(id));
        let is_rigid =
            all_scalars && matches!(&parts[..], [part] if homes[part[0] as usize].is_some());
        let mut finals = vec![NO_SLOT; system.elements.len()];
        if !is_rigid {
            for group in self.components(true) {
                self.solve_loose(&group, &homes, &mut finals);
            }
        }
        for part in &parts {
            let cluster = match homes[part[0] as usize] {
                _ if part.iter().any(|&id| finals[id as usize] != NO_SLOT) => {
                    self.gather(part, &finals)
                }
                Some(cluster) => cluster,
                None => continue,
            };
            self.place(part, cluster, &mut finals);
        }
        for (element, id) in system.elements.iter().zip(0..) {
            if let Some(&slot) = self.known.get(&id) {
                finals[id as usize] = slot;
            } else if finals[id as usize] == NO_SLOT
                && (element.weight > 0 || element.kind == Kind::Scalar)
            {
                finals[id as usize] = self.given(id, element.prototype);
            }
        }
        let live = self.drop_dead_steps(&finals);
        let (system, values) = (Arc::clone(system), Arc::new(self.values));
        Construction {
            system,
            values,
            steps: self.steps,
            slots: self.slots,
            live,
            finals,
            clusters,
            is_rigid,
        }
    }

    /// One block for a group that still has freedom. Its results are in the world's coordinates.
    fn solve_loose(&mut self, group: &[Id], homes: &[Option<ClusterId>], finals: &mut [Slot]) {
        let is_scalar = |id: Id| self.system.kind(id) == Kind::Scalar;
        let open = |&id: &Id| {
            if is_scalar(id) { !self.known.contains_key(&id) } else { homes[id as usize].is_none() }
        };
        let bound = |&id: &Id| {
            self.equations_of(id).iter().any(|&index| self.equation(index).role.counts())
        };
        if !group.iter().filter(|id| open(id)).any(bound) {
            return;
        }
        // Pins that fix no frame are held by themselves, under an empty cluster's number.
        let pins = self.clusters.create(false);
        let ground = |id: Id| {
            let world = self.clusters.all_homes(id).find(|&cluster| self.clusters[cluster].world);
            world.or(self.system.is_constant(id).then_some(pins))
        };
        let (held, unknown): (Vec<Id>, Vec<Id>) =
            group.iter().partition(|&&id| ground(id).is_some());
        for id in held {
            let slot = ground(id).and_then(|cluster| self.clusters.slot(cluster, id));
            finals[id as usize] = slot.unwrap_or_else(|| self.known[&id]);
        }
        let block = self.contract(&unknown, Mode::Loose, &ground);
        let outputs = unknown.iter().map(|id| (block.places[id], None)).collect();
        let first = self.add_block(block, false, outputs, &unknown, 0);
        unknown.iter().zip(first..).for_each(|(&id, slot)| finals[id as usize] = slot);
    }

    fn gather(&mut self, part: &[Id], finals: &[Slot]) -> ClusterId {
        let cluster = self.clusters.create(false);
        for &id in part {
            self.clusters.insert(
                cluster,
                id,
                finals[id as usize],
                self.system.kind(id) == Kind::Point,
            );
        }
        let constants: Vec<Id> =
            part.iter().copied().filter(|&id| self.system.is_constant(id)).collect();
        let span = self.span(&constants);
        let has_points = part.iter().any(|&id| self.system.kind(id) == Kind::Point);
        self.clusters[cluster].world =
            !has_points || (span.pivot.is_some() && span.quality >= FLAT);
        cluster
    }

    fn place(&mut self, part: &[Id], cluster: ClusterId, finals: &mut [Slot]) {
        let shown = part.iter().copied().filter(|&id| self.system.elements[id as usize].weight > 0);
        let (ids, members): (Vec<Id>, Vec<Slot>) =
            shown.filter_map(|id| Some((id, self.clusters.slot(cluster, id)?))).unzip();
        if self.clusters[cluster].world {
            return ids.iter().zip(members).for_each(|(&id, slot)| finals[id as usize] = slot);
        }
        let constants: Vec<Id> =
            part.iter().copied().filter(|&id| self.system.is_constant(id)).collect();
        let span = self.span(&constants);
        let arms = &span.arms[..span.arms.len().min(if span.quality >= FLAT { 2 } else { 1 })];
        let arrows = arms.iter().filter_map(|&arm| self.arrow(cluster, span.pivot, arm));
        let arrows = arrows.filter(|&arrow| self.drawn_arrow(arrow).norm() > 0.0).collect();
        let pin = span.pivot.and_then(|id| self.clusters.slot(cluster, id));
        let first = self.add_step(
            Candidate::sure(Rule::Place { members: members.into(), pin, arrows }, []),
            ids.iter().copied(),
        );
        ids.iter().zip(first..).for_each(|(&id, slot)| finals[id as usize] = slot);
    }

    /// Returns which slots the result depends on.
    fn drop_dead_steps(&mut self, finals: &[Slot]) -> Vec<bool> {
        let mut live = vec![false; self.slots.len()];
        finals.iter().filter(|&&slot| slot != NO_SLOT).for_each(|&slot| live[slot as usize] = true);
        let mut inputs = Vec::new();
        for step in self.steps.iter().rev() {
            if step.outputs().any(|slot| live[slot as usize]) {
                // A fit weighs every member, whether or not its place is asked for.
                if matches!(step.rule, Rule::Place { .. }) {
                    step.outputs().for_each(|slot| live[slot as usize] = true);
                }
                let scalar = |k: Id| finals[self.system.scalars[k as usize] as usize];
                step.visit_inputs(&self.values, &live, &scalar, &mut |slot| inputs.push(slot));
                inputs.drain(..).for_each(|slot| live[slot as usize] = true);
            }
        }
        self.steps.retain(|step| step.outputs().any(|slot| live[slot as usize]));
        live
    }
}
