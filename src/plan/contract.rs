//! A set of elements as a numeric problem, with each large cluster contracted to a rigid body.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::agenda::Planner;
use super::clusters::ClusterId;
use super::links::choose;
use super::step::{Amount, Input, Slot};
use crate::lower::{
    Element, Equation, Id, Kind, Leaf, Ref, Relation, Role, Source, System, Value, Values,
};
use crate::numeric::{Body, Hold, Problem};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Against clusters that are held still. A body shows only the members that join it to the rest.
    Grounded,
    /// Everything but the world moves, and every member of a body has its weight.
    Loose,
}

pub(super) struct Contraction {
    pub problem: Problem,
    pub inputs: Vec<Input>,
    /// For each of the problem's elements, the planner's.
    pub ids: Vec<Id>,
    /// For each of the planner's elements, the problem's that stands for it.
    pub places: FxHashMap<Id, Id>,
    /// The body of each cluster that is held still.
    pub grounds: FxHashMap<ClusterId, u32>,
    pub equations: Vec<u32>,
}

struct Builder<'a, 'b> {
    planner: &'a Planner<'b>,
    system: System,
    values: Values,
    holds: Vec<Hold>,
    bodies: Vec<Body>,
    ids: Vec<Id>,
    places: FxHashMap<Id, Id>,
    riders: FxHashMap<(u32, Id), Id>,
    coordinates: Vec<Input>,
    numbers: Vec<Amount>,
    parameters: FxHashMap<Value, u32>,
    scalars: FxHashMap<Id, Id>,
}

impl Planner<'_> {
    /// The problem of finding `unknown`, which is sorted. `ground` gives the cluster that already fixes an element.
    pub(super) fn contract(
        &self,
        unknown: &[Id],
        mode: Mode,
        ground: &impl Fn(Id) -> Option<ClusterId>,
    ) -> Contraction {
        let is_unknown = |id: Id| unknown.binary_search(&id).is_ok();
        let at_hand = |id: Id| {
            is_unknown(id)
                || ground(id).is_some()
                || (self.system.kind(id) == Kind::Scalar && self.known.contains_key(&id))
        };
        let mut equations: Vec<u32> =
            unknown.iter().flat_map(|&id| self.equations_of(id)).copied().collect();
        equations.sort_unstable();
        equations.dedup();
        equations.retain(|&index| {
            self.equation(index).role.counts()
                && self.system.touched(self.equation(index), &self.values).all(at_hand)
        });
        let large = self.large_clusters(unknown, ground);
        let inside = |index: u32| {
            let equation = self.equation(index);
            let ids: SmallVec<[Id; 4]> = equation.operands().iter().map(|of| of.id()).collect();
            self.clusters.common(&ids).find(|cluster| {
                large.binary_search(cluster).is_ok() && self.is_known(equation.value)
            })
        };
        let mut joints: FxHashSet<Id> = FxHashSet::default();
        if !large.is_empty() {
            let outside = equations.iter().filter(|&&index| inside(index).is_none());
            joints.extend(
                outside.flat_map(|&index| self.equation(index).operands()).map(|of| of.id()),
            );
        }
        let is_joint = |cluster: ClusterId, id: Id| {
            let shared = || {
                self.clusters
                    .all_homes(id)
                    .any(|other| other != cluster && large.binary_search(&other).is_ok())
            };
            at_hand(id)
                && (mode == Mode::Loose || joints.contains(&id) || ground(id).is_some() || shared())
        };
        let mut builder = Builder::new(self);
        let mut grounds = FxHashMap::default();
        let mut hold = |builder: &mut Builder, id: Id| {
            if let Some(cluster) = ground(id) {
                builder.hold(id, cluster, mode, &mut grounds);
            }
        };
        let mut uncontracted: FxHashMap<ClusterId, Vec<Id>> = FxHashMap::default();
        let mut struts = Vec::new();
        for &cluster in &large {
            let mut face: Vec<Id> =
                self.clusters[cluster].members.iter().map(|member| member.0).collect();
            face.retain(|&id| is_joint(cluster, id));
            face.iter().for_each(|&id| hold(&mut builder, id));
            let span = self.span(&face);
            let solid = span.pivot.is_some() && span.quality > 1e-3;
            // Distances hold a few points with fewer unknowns than a body, and with no repeats.
            let few = face.len() == 2 || (face.len() == self.system.dimension && solid);
            if few && face.iter().all(|&id| self.system.kind(id) == Kind::Point) {
                face.sort_unstable();
                choose(&face, 2, &mut |ends| struts.push(([ends[0], ends[1]], cluster)));
            } else if solid {
                builder.add_body(cluster, &face);
            } else {
                uncontracted.insert(cluster, face);
            }
        }
        equations.retain(|&index| {
            let on_face = |face: &Vec<Id>| {
                mode == Mode::Loose
                    || self.equation(index).operands().iter().all(|of| face.contains(&of.id()))
            };
            large.is_empty()
                || inside(index)
                    .is_none_or(|cluster| uncontracted.get(&cluster).is_some_and(on_face))
        });
        for &index in &equations {
            self.equation(index).operands().iter().for_each(|of| hold(&mut builder, of.id()));
            builder.add_equation(self.equation(index));
        }
        struts.sort_unstable();
        struts.dedup_by_key(|strut| strut.0);
        struts.retain(|strut| strut.0.iter().any(|&id| ground(id).is_none()));
        struts.into_iter().for_each(|(ends, cluster)| builder.add_strut(cluster, ends));
        if mode == Mode::Loose {
            for &id in unknown {
                self.system
                    .kind(id)
                    .axis()
                    .into_iter()
                    .for_each(|axis| hold(&mut builder, axis.id()));
                builder.place(id);
            }
            // No equation need name the far end of a segment, yet the near end must not pass it.
            for &id in unknown {
                let segments = self.senses.segments(id).iter().flatten();
                for of in segments.chain(self.senses.triangles(id).iter().flatten()) {
                    hold(&mut builder, of.id());
                }
            }
        }
        builder.finish(grounds, equations)
    }

    /// The clusters worth contracting: a small one is as cheaply held by its own equations.
    fn large_clusters(
        &self,
        unknown: &[Id],
        ground: &impl Fn(Id) -> Option<ClusterId>,
    ) -> Vec<ClusterId> {
        let is_large = |id: Id, cluster: ClusterId| {
            self.clusters[cluster].points > self.system.dimension
                && !self.clusters[cluster].axial
                && ground(id) != Some(cluster)
        };
        let points = unknown.iter().copied().filter(|&id| self.system.kind(id) != Kind::Direction);
        let mut large: Vec<ClusterId> = points
            .flat_map(|id| self.clusters.all_homes(id).filter(move |&k| is_large(id, k)))
            .collect();
        large.sort_unstable();
        large.dedup();
        large
    }
}

impl<'a, 'b> Builder<'a, 'b> {
    fn new(planner: &'a Planner<'b>) -> Self {
        Self {
            planner,
            system: System { dimension: planner.system.dimension, ..System::default() },
            values: Values::default(),
            holds: Vec::new(),
            bodies: Vec::new(),
            ids: Vec::new(),
            places: FxHashMap::default(),
            riders: FxHashMap::default(),
            coordinates: Vec::new(),
            numbers: Vec::new(),
            parameters: FxHashMap::default(),
            scalars: FxHashMap::default(),
        }
    }

    fn add(&mut self, id: Id, kind: Kind, hold: Hold) -> Id {
        let (element, place) = (self.planner.system.elements[id as usize], self.ids.len() as Id);
        let first = *self.places.entry(id).or_insert(place) == place;
        self.system.elements.push(Element {
            kind,
            weight: if first { element.weight } else { 0 },
            ..element
        });
        self.holds.push(hold);
        self.ids.push(id);
        place
    }

    /// The element that stands for one of the planner's, free unless it was placed before.
    fn place(&mut self, id: Id) -> Id {
        if let Some(&place) = self.places.get(&id) {
            return place;
        }
        let kind = self.planner.system.kind(id).map(|axis| axis.onto(self.place(axis.id())));
        self.add(id, kind, Hold::Free)
    }

    fn rider(&mut self, body: u32, id: Id, slot: &impl Fn(Id) -> Option<Slot>) -> Id {
        if let Some(&rider) = self.riders.get(&(body, id)) {
            return rider;
        }
        let kind =
            self.planner.system.kind(id).map(|axis| axis.onto(self.rider(body, axis.id(), slot)));
        self.coordinates.extend(slot(id).map(Input::Coordinates));
        let rider = self.add(id, kind, Hold::On(body));
        self.riders.insert((body, id), rider);
        rider
    }

    fn hold(
        &mut self,
        id: Id,
        cluster: ClusterId,
        mode: Mode,
        grounds: &mut FxHashMap<ClusterId, u32>,
    ) {
        let planner = self.planner;
        let body = *grounds.entry(cluster).or_insert_with(|| {
            self.bodies.push(if mode == Mode::Loose { Body::World } else { Body::Ground });
            self.bodies.len() as u32 - 1
        });
        let pinned = |id| planner.known.get(&id).copied().filter(|_| mode == Mode::Loose);
        self.rider(body, id, &|id| pinned(id).or_else(|| planner.clusters.slot(cluster, id)));
    }

    /// A member that is already somewhere else rides as a copy, tied to the original.
    fn add_body(&mut self, cluster: ClusterId, face: &[Id]) {
        let (planner, body) = (self.planner, self.bodies.len() as u32);
        self.bodies.push(Body::Moving);
        let first = self.ids.len();
        face.iter()
            .for_each(|&id| _ = self.rider(body, id, &|id| planner.clusters.slot(cluster, id)));
        for copy in first as Id..self.ids.len() as Id {
            let original = self.places[&self.ids[copy as usize]];
            let (relation, axis) = match self.system.kind(original) {
                _ if original == copy => continue,
                Kind::Foot(normal) => (Relation::Along, Some(normal)),
                Kind::Rail(direction) => (Relation::OnLine, Some(direction)),
                Kind::Direction if self.system.is_planar() => (Relation::Turn, None),
                Kind::Direction => (Relation::Parallel, None),
                _ => (Relation::Coincide, None),
            };
            let of: SmallVec<[Ref; 3]> =
                [copy.into(), original.into()].into_iter().chain(axis).collect();
            self.state(relation, &of, Value::ZERO);
        }
    }

    /// A cluster that matters only for the distances between a few of its points.
    fn add_strut(&mut self, cluster: ClusterId, ends: [Id; 2]) {
        let [a, b] = ends.map(|id| self.planner.clusters.slot(cluster, id).unwrap_or_default());
        self.numbers.push(Amount::Distance(a, b));
        let value = self.values.leaf(Leaf::Parameter(self.numbers.len() as u32 - 1));
        let of = ends.map(|id| self.place(id).into());
        self.state(Relation::Distance, &of, value);
    }

    fn state(&mut self, relation: Relation, of: &[Ref], value: Value) {
        self.system.equations.push(Equation::new(
            relation,
            of,
            value,
            Source::Definition,
            Role::Unchecked,
        ));
    }

    fn add_equation(&mut self, equation: &Equation) {
        let planner = self.planner;
        let mut local = equation.map(|of| of.onto(self.place(of.id())));
        for k in planner.unknown_scalars(equation.value) {
            if !self.scalars.contains_key(&k) {
                let place = self.place(planner.system.scalars[k as usize]);
                self.scalars.insert(k, self.system.scalars.len() as Id);
                self.system.scalars.push(place);
            }
        }
        local.value =
            self.values.import(&planner.values, equation.value, &mut |part, leaf| match leaf {
                _ if planner.is_known(part) => {
                    Some(Leaf::Parameter(*self.parameters.entry(part).or_insert_with(|| {
                        self.numbers.push(Amount::Given(part));
                        self.numbers.len() as u32 - 1
                    })))
                }
                Some(Leaf::Scalar(k)) => Some(Leaf::Scalar(self.scalars[&k])),
                _ => None,
            });
        if let Relation::Carried(k) = &mut local.relation {
            self.system.carried.push(planner.system.carried[*k as usize]);
            *k = self.system.carried.len() as u32 - 1;
        }
        self.system.equations.push(local);
    }

    fn finish(mut self, grounds: FxHashMap<ClusterId, u32>, equations: Vec<u32>) -> Contraction {
        let planner = self.planner;
        let mut held: Vec<(u32, ClusterId)> =
            grounds.iter().map(|(&cluster, &body)| (body, cluster)).collect();
        held.sort_unstable();
        held.retain(|&(body, _)| self.bodies[body as usize] == Body::Ground);
        // A ground is laid on the prototype by its riders, so it needs a few points among them.
        for (body, cluster) in held {
            let is_point = |id: &Id| planner.system.kind(*id) == Kind::Point;
            let riding = self.riders.keys().filter(|key| key.0 == body && is_point(&key.1)).count();
            let points =
                planner.clusters[cluster].members.iter().map(|member| member.0).filter(is_point);
            for id in points.take(if riding < planner.system.dimension { 4 } else { 0 }) {
                self.rider(body, id, &|id| planner.clusters.slot(cluster, id));
            }
        }
        for (_, &id) in (0..).zip(&self.ids).filter(|&(place, id)| self.places[id] == place) {
            self.system.senses.extend(placed(planner.senses.segments(id), &self.places));
            self.system.windings.extend(placed(planner.senses.triangles(id), &self.places));
        }
        let inputs = self
            .coordinates
            .into_iter()
            .chain(self.numbers.into_iter().map(Input::Number))
            .collect();
        let problem =
            Problem::new(Arc::new(self.system), Arc::new(self.values), self.holds, self.bodies);
        Contraction { problem, inputs, ids: self.ids, places: self.places, grounds, equations }
    }
}

/// Those of some senses that lie wholly in a problem, in its terms. Each is taken at its least point only.
fn placed<const N: usize>(
    senses: &[[Ref; N]],
    places: &FxHashMap<Id, Id>,
) -> impl Iterator<Item = [Ref; N]> {
    senses
        .iter()
        .filter(|sense| sense[1..N - 1].iter().all(|&other| sense[0] < other))
        .filter(|sense| sense.iter().all(|of| places.contains_key(&of.id())))
        .map(|sense| sense.map(|of| of.onto(places[&of.id()])))
}
