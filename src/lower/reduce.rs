//! One element for each class of coincident points and of parallel directions.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::families;
use super::system::{Equation, Id, Kind, Origin, Ref, Relation, System};
use super::value::{Value, Values};
use crate::geometry::V3;

/// A stated element in the reduced system.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub of: Ref,
    /// How far a flat lies from its family's foot, along that foot's normal.
    pub offset: Value,
}

impl Image {
    pub(super) fn of(of: impl Into<Ref>) -> Self {
        Self { of: of.into(), offset: Value::ZERO }
    }
}

/// A union-find whose members may be turns of their root. A constant is always the root.
struct Classes<'a> {
    stated: &'a System,
    parents: Vec<Ref>,
}

impl Classes<'_> {
    fn root(&mut self, mut of: Ref) -> Ref {
        while self.parents[of.index()].id() != of.id() {
            let parent = self.parents[of.index()];
            self.parents[of.index()] = parent.onto(self.parents[parent.index()]);
            of = of.onto(self.parents[of.index()]);
        }
        of
    }

    /// A join that contradicts earlier ones is left out, for verification to find.
    fn join(&mut self, a: Ref, b: Ref) {
        let mut roots = [self.root(a), self.root(b)];
        roots.sort_by_key(|root| (!self.stated.is_constant(root.id()), root.id()));
        let [keep, lose] = roots;
        if keep.id() != lose.id() {
            self.parents[lose.index()] = keep.turned(4 - lose.quarters());
        }
    }

    /// Joins two directions in the sense that the prototype shows.
    fn align(&mut self, a: Ref, b: Ref) {
        self.join(a, b.times(self.stated.prototype(a).dot(self.stated.prototype(b))));
    }

    /// Returns whether nothing more is left of the equation.
    fn absorb(&mut self, equation: &Equation) -> bool {
        let [a, b, ..] = equation.of;
        let planar = self.stated.is_planar();
        match (equation.relation, equation.value.as_constant()) {
            (Relation::Coincide | Relation::Parallel, _) => self.join(a, b),
            (Relation::Perpendicular, _) if planar => self.align(a.turned(1), b),
            (Relation::Turn, Some(degrees)) if planar && degrees % 90.0 == 0.0 => {
                self.join(a.turned((degrees / 90.0).rem_euclid(4.0) as u32), b);
            }
            _ => return false,
        }
        true
    }

    /// Two points lie along one direction only.
    fn join_segments(&mut self, equations: &[Equation]) {
        let mut segments: FxHashMap<(Ref, Ref), Ref> = FxHashMap::default();
        for (element, id) in self.stated.elements.iter().zip(0..) {
            let Origin::Segment(p, q) = element.origin else { continue };
            let (p, q, direction) = (self.root(p.into()), self.root(q.into()), Ref::from(id));
            let direction = if p < q { direction } else { -direction };
            if p != q {
                self.join(*segments.entry((p.min(q), p.max(q))).or_insert(direction), direction);
            }
        }
        for equation in equations.iter().filter(|equation| equation.value.is_zero()) {
            let direction = match equation.relation {
                Relation::Along if self.stated.is_planar() => equation.of[2].turned(1),
                Relation::OnLine => equation.of[2],
                _ => continue,
            };
            let (p, q) = (self.root(equation.of[0]), self.root(equation.of[1]));
            if let Some(&segment) = segments.get(&(p.min(q), p.max(q))) {
                self.align(segment, direction);
            }
        }
    }
}

/// The reduced system and the images of the stated elements, unless there is nothing to reduce.
pub(super) fn reduce(stated: &System, values: &mut Values) -> Option<(System, Vec<Image>)> {
    let plain =
        stated.elements.iter().all(|element| matches!(element.kind, Kind::Point | Kind::Scalar));
    if plain && stated.equations.iter().all(|equation| equation.relation != Relation::Coincide) {
        return None;
    }
    let mut classes =
        Classes { stated, parents: (0..stated.elements.len() as Id).map(Ref::from).collect() };
    let mut equations: Vec<Equation> =
        stated.equations.iter().filter(|e| !classes.absorb(e)).copied().collect();
    classes.join_segments(&equations);
    let (mut reduced, map) = merge_elements(&mut classes);
    let to = |of: Ref| of.onto(map[of.index()]);
    equations.retain_mut(|equation| {
        *equation = simplify(equation.map(to));
        let idle = equation.operands().iter().all(|operand| operand.id() == equation.of[0].id());
        !idle || !values.scalars(equation.value).is_empty()
    });
    reduced.equations = equations;
    reduced.scalars = stated.scalars.iter().map(|&id| to(id.into()).id()).collect();
    reduced.senses =
        stated.senses.iter().map(|sense| sense.map(to)).filter(|[p, q, _]| p != q).collect();
    reduced.windings = stated.windings.iter().map(|winding| winding.map(to)).collect();
    reduced.rigid = stated.rigid.clone();
    for (point, _) in reduced.rigid.iter_mut().flat_map(|(_, body)| body) {
        *point = to((*point).into()).id();
    }
    let moved = families::gather(&mut reduced, values);
    copy_axes_to_each_part(&mut reduced);
    let image = |of: &Ref| moved.get(&of.id()).copied().unwrap_or(Image::of(*of));
    Some((reduced, map.iter().map(image).collect()))
}

/// An element for each class, at the mean of its members, and where each stated element went.
fn merge_elements(classes: &mut Classes) -> (System, Vec<Ref>) {
    let stated = classes.stated;
    let mut reduced = System {
        dimension: stated.dimension,
        carried: stated.carried.clone(),
        ..System::default()
    };
    let roots: Vec<Ref> =
        (0..stated.elements.len() as Id).map(|id| classes.root(id.into())).collect();
    let mut new_ids = vec![None; roots.len()];
    let mut sums: Vec<(V3, f64)> = Vec::new();
    let mut map = Vec::with_capacity(roots.len());
    for (element, root) in stated.elements.iter().zip(&roots) {
        let id: Id = *new_ids[root.index()].get_or_insert_with(|| {
            reduced.elements.push(stated.elements[root.index()]);
            reduced.elements[sums.len()].weight = 0;
            sums.push((V3::ZERO, 0.0));
            (sums.len() - 1) as Id
        });
        let (class, (sum, count)) = (&mut reduced.elements[id as usize], &mut sums[id as usize]);
        class.weight += element.weight;
        class.kind = class.kind.map(|axis| axis.onto(map[axis.index()]));
        *sum = *sum + (root.turned(2 * root.quarters()).turn(element.prototype) - class.prototype);
        *count += 1.0;
        map.push(root.onto(id));
    }
    for (class, (sum, count)) in reduced.elements.iter_mut().zip(sums) {
        if class.origin != Origin::Constant && count > 1.0 {
            let mean = class.prototype + sum * count.recip();
            class.prototype = if class.kind == Kind::Direction {
                mean.unit_or(1e-6, class.prototype)
            } else {
                mean
            };
        }
    }
    (reduced, map)
}

/// The same equation in the form that the planner knows.
fn simplify(equation: Equation) -> Equation {
    let [a, b, c, d] = equation.of;
    match equation.relation {
        Relation::Perpendicular => {
            Equation { relation: Relation::Turn, value: Value::constant(90.0), ..equation }
        }
        Relation::Skew if b.id() == d.id() => {
            let relation =
                if equation.value.is_zero() { Relation::OnLine } else { Relation::Radial };
            Equation { relation, of: [a, c, d, d], ..equation }
        }
        _ => equation,
    }
}

/// The world's axes join nothing: two level shapes still move apart freely.
fn copy_axes_to_each_part(system: &mut System) {
    let is_axis: Vec<bool> = (system.elements.iter())
        .map(|element| element.kind == Kind::Direction && element.origin == Origin::Constant)
        .collect();
    let own = |equation: &Equation| {
        equation.operands().iter().map(|of| of.id()).find(|&id| !is_axis[id as usize])
    };
    let mut parts = UnionFind::<Id>::new(is_axis.len());
    for equation in &system.equations {
        for of in equation.operands().iter().filter(|of| !is_axis[of.index()]) {
            parts.union(own(equation).unwrap_or(of.id()), of.id());
        }
    }
    let mut copies: FxHashMap<(Id, Id), Id> = FxHashMap::default();
    let mut elements = std::mem::take(&mut system.elements);
    let mut copy = |elements: &mut Vec<_>, owner: Id, of: Ref| {
        if !is_axis[of.index()] {
            return of;
        }
        of.onto(*copies.entry((parts.find_mut(owner), of.id())).or_insert_with(|| {
            elements.push(elements[of.index()]);
            (elements.len() - 1) as Id
        }))
    };
    for equation in &mut system.equations {
        if let Some(owner) = own(equation) {
            *equation = equation.map(|of| copy(&mut elements, owner, of));
        }
    }
    for id in 0..is_axis.len() {
        let kind = elements[id].kind;
        elements[id].kind = kind.map(|axis| copy(&mut elements, id as Id, axis));
    }
    for [p, _, direction] in &mut system.senses {
        *direction = copy(&mut elements, p.id(), *direction);
    }
    for [p, .., normal] in &mut system.windings {
        *normal = copy(&mut elements, p.id(), *normal);
    }
    system.elements = elements;
}
