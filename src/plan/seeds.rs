//! Where clusters start: the world, rigid bodies, and pairs that one equation joins.

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::FLAT;
use super::agenda::{Candidate, Planner, Task, Tier};
use super::step::{Amount, Rule};
use crate::geometry::V3;
use crate::lower::{Id, Kind, Relation, Role, Value};

impl Planner<'_> {
    /// The elements by part, which is what equations join. With `through_scalars`, unknown scalars join too.
    pub(super) fn components(&self, through_scalars: bool) -> Vec<Vec<Id>> {
        let system = self.system;
        let mut sets = UnionFind::<Id>::new(system.elements.len());
        for equation in system.equations.iter().filter(|equation| equation.role != Role::Check) {
            let scalars = self.unknown_scalars(equation.value).map(|k| system.scalars[k as usize]);
            let mut ids = equation
                .operands()
                .iter()
                .map(|of| of.id())
                .chain(scalars.filter(|_| through_scalars));
            if let Some(first) = ids.next() {
                ids.for_each(|id| _ = sets.union(first, id));
            }
        }
        for (element, id) in system.elements.iter().zip(0..) {
            element.kind.axis().into_iter().for_each(|axis| _ = sets.union(id, axis.id()));
        }
        let mut numbers = vec![usize::MAX; system.elements.len()];
        let mut components: Vec<Vec<Id>> = Vec::new();
        for (root, id) in sets.into_labeling().into_iter().zip(0..) {
            if numbers[root as usize] == usize::MAX {
                numbers[root as usize] = components.len();
                components.push(Vec::new());
            }
            components[numbers[root as usize]].push(id);
        }
        components
    }

    pub(super) fn start(&mut self) {
        let system = self.system;
        if (0..system.elements.len() as Id).any(|id| system.is_constant(id)) {
            for mut part in self.components(false) {
                part.retain(|&id| system.is_constant(id));
                self.start_world(&part);
            }
        }
        for (_, body) in &system.rigid {
            let ids: Vec<Id> = body.iter().map(|member| member.0).collect();
            let cluster =
                self.clusters.create(!system.is_planar() && self.span(&ids).quality < 1e-10);
            let members: Vec<_> = body.iter().map(|&(id, at)| (id, self.given(id, at))).collect();
            self.join_all(cluster, &members);
        }
        // A world axis makes the best start: coordinates then stay exact, and need no turning.
        let by_axis = |index: &u32| {
            let equation = self.equation(*index);
            equation.relation == Relation::Along && system.is_constant(equation.of[2].id())
        };
        let usable = (0..system.equations.len() as u32)
            .filter(|&index| self.equation(index).role != Role::Check);
        let (first, rest): (Vec<u32>, Vec<u32>) = usable.partition(by_axis);
        for index in first.into_iter().chain(rest) {
            let equation = self.equation(index);
            match equation.relation {
                Relation::Length | Relation::Formula => self.push(Tier::Sure, Task::Apply(index)),
                Relation::Angle => self.push(
                    Tier::Similar,
                    Task::SeedSimilar(equation.of[1].id(), equation.of[0].id()),
                ),
                _ => self.push(Tier::Seed, Task::Seed(index)),
            }
        }
        for &[p, q, _] in &system.senses {
            self.push(Tier::Similar, Task::SeedSimilar(p.id(), q.id()));
        }
    }

    fn start_world(&mut self, constants: &[Id]) {
        if constants.is_empty() {
            return;
        }
        let span = self.span(constants);
        let cluster = self.clusters.create(!self.system.is_planar() && span.quality < FLAT);
        self.clusters[cluster].world = span.pivot.is_some() && span.quality >= FLAT;
        let members: Vec<_> =
            constants.iter().map(|&id| (id, self.given(id, self.system.prototype(id)))).collect();
        self.known.extend(members.iter().copied());
        self.join_all(cluster, &members);
    }

    pub(super) fn seed(&mut self, index: u32) {
        let (equation, system) = (self.equation(index), self.system);
        let ids: SmallVec<[Id; 4]> = equation.operands().iter().map(|of| of.id()).collect();
        let [a, b, axis, _] = equation.of;
        let covered = self.clusters.common(&ids).any(|cluster| !self.clusters[cluster].similar);
        if covered || a.id() == b.id() || !self.is_known(equation.value) {
            return;
        }
        let members = match equation.relation {
            Relation::Distance => {
                return self.seed_pair([a.id(), b.id()], equation.value, Some(index));
            }
            Relation::Along | Relation::OnLine if system.kind(a.id()) == Kind::Point => {
                // The foot or rail follows from these two.
                [
                    (a.id(), self.given(a.id(), V3::ZERO)),
                    (axis.id(), self.given(axis.id(), system.prototype(axis.id()))),
                ]
            }
            Relation::Turn => {
                let first = self.given(a.id(), V3::AXES[0]);
                let rule =
                    Rule::Turn { from: a.onto(first).turned(4 - b.quarters()), by: equation.value };
                [(a.id(), first), (b.id(), self.add_step(Candidate::sure(rule, [index]), [b.id()]))]
            }
            _ => return,
        };
        let cluster =
            self.clusters.create(!system.is_planar() && equation.relation != Relation::Turn);
        self.join_all(cluster, &members);
        self.push(Tier::Sure, Task::Grow(cluster, b.id()));
    }

    /// A pair at an arbitrary distance, from which angles alone may build a shape.
    pub(super) fn seed_similar(&mut self, p: Id, q: Id) {
        if p != q && self.clusters.common(&[p, q]).next().is_none() {
            self.seed_pair([p, q], Value::constant(1.0), None);
        }
    }

    fn seed_pair(&mut self, [p, q]: [Id; 2], length: Value, equation: Option<u32>) {
        let (along, from) = (self.given(p, V3::AXES[0]).into(), self.given(p, V3::ZERO));
        let second = self.add_step(
            Candidate::sure(Rule::Offset { from, along, by: Amount::Given(length) }, equation),
            [q],
        );
        let cluster = self.clusters.create(!self.system.is_planar());
        self.clusters[cluster].similar = equation.is_none();
        self.join_all(cluster, &[(p, from), (q, second)]);
    }
}
