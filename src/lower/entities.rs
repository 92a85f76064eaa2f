//! Entities as elements, in an order that does not depend on the model's.

use rustc_hash::{FxHashMap, FxHashSet};

use super::condition::{Class, Condition, Quantity};
use super::system::{Equation, Id, Kind, Origin, Ref, Relation, Role, Source, System};
use super::value::{Leaf, Value, Values};
use crate::geometry::V3;
use crate::model::data::{Binary, Data, Flat, Named, Node};
use crate::model::handle::{Arc, Circle, Cylinder, Entity, Line, Plane, Point, Sphere, Unknown};

/// A line or a plane: a point of it, and its direction or normal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Carrier {
    pub anchor: Ref,
    pub axis: Ref,
}

pub(super) struct Lowering<'a> {
    pub data: &'a Data,
    pub system: System,
    pub values: Values,
    pub conditions: Vec<Condition>,
    pub sides: Vec<(u32, bool)>,
    /// The prototype's size.
    pub size: f64,
    /// What new equations are put down to.
    pub source: Source,
    /// The value of each of the model's expression nodes.
    pub expressions: Vec<Value>,
    parameters: &'a [f64],
    flipped: &'a [u32],
    known: Vec<f64>,
    seen_conditions: FxHashSet<(Value, Quantity)>,
    points: Vec<Id>,
    unknowns: Vec<Id>,
    free: FxHashMap<Entity, Carrier>,
    radii: FxHashMap<Entity, Id>,
    helpers: FxHashMap<Origin, Id>,
    scalar_values: FxHashMap<Id, Value>,
    axes: [Option<Id>; 3],
}

/// Indices sorted by name, shorter names first so that P9 comes before P10.
pub(super) fn by_name<T>(items: &[Named<T>]) -> Vec<u32> {
    let mut order: Vec<u32> = (0..items.len() as u32).collect();
    order.sort_by_key(|&k| (items[k as usize].name.len(), &items[k as usize].name));
    order
}

impl<'a> Lowering<'a> {
    pub(super) fn new(data: &'a Data, parameters: &'a [f64], flipped: &'a [u32]) -> Self {
        let mut lowering = Self {
            data,
            system: System { dimension: data.dimension, ..System::default() },
            values: Values::default(),
            conditions: Vec::new(),
            sides: Vec::new(),
            size: 1.0,
            source: Source::Definition,
            expressions: Vec::with_capacity(data.nodes.len()),
            parameters,
            flipped,
            known: Vec::new(),
            seen_conditions: FxHashSet::default(),
            points: vec![0; data.points.len()],
            unknowns: vec![0; data.unknowns.len()],
            free: FxHashMap::default(),
            radii: FxHashMap::default(),
            helpers: FxHashMap::default(),
            scalar_values: FxHashMap::default(),
            axes: [None; 3],
        };
        lowering.system.elements.reserve(data.points.len());
        lowering.system.equations.reserve(data.constraints.len());
        lowering.add_entities();
        lowering.size = lowering.system.size(&lowering.system.prototypes());
        lowering.add_expressions();
        lowering
    }

    fn add_entities(&mut self) {
        let data = self.data;
        for k in by_name(&data.points) {
            let origin = Origin::User(Entity::Point(Point(k)));
            self.points[k as usize] =
                self.system.add(Kind::Point, origin, data.points[k as usize].item.into());
        }
        for k in by_name(&data.unknowns) {
            self.unknowns[k as usize] =
                self.add_scalar(Origin::Unknown(Unknown(k)), data.unknowns[k as usize].item);
        }
        for k in by_name(&data.lines) {
            self.add_free(Entity::Line(Line(k)), data.lines[k as usize].item);
        }
        for k in by_name(&data.planes) {
            self.add_free(Entity::Plane(Plane(k)), data.planes[k as usize].item);
        }
        for k in by_name(&data.circles) {
            self.add_radius(Entity::Circle(Circle(k)), data.circles[k as usize].item.radius);
        }
        for k in by_name(&data.spheres) {
            self.add_radius(Entity::Sphere(Sphere(k)), data.spheres[k as usize].item.radius);
        }
        for k in by_name(&data.cylinders) {
            self.add_radius(Entity::Cylinder(Cylinder(k)), data.cylinders[k as usize].item.radius);
        }
        for k in by_name(&data.arcs) {
            let [centre, start, end] = data.arcs[k as usize].item.map(|p| self.point(p));
            let radius = self.length_element(centre, start);
            self.radii.insert(Entity::Arc(Arc(k)), radius);
            self.source = Source::Entity(Entity::Arc(Arc(k)));
            self.state(Relation::Distance, &[centre, end], self.scalar_values[&radius]);
        }
    }

    fn add_free<const N: usize>(&mut self, entity: Entity, flat: Flat<N>) {
        let Flat::Free { point, axis } = flat else { return };
        let origin = Origin::User(entity);
        let longest = axis.iter().fold(0.0, |longest: f64, x| longest.max(x.abs()));
        let axis = Ref::from(self.system.add(
            Kind::Direction,
            origin,
            V3::from(axis).map(|x| x / longest).unit(),
        ));
        let kind = match entity {
            Entity::Plane(_) => Kind::Foot(axis),
            _ if self.system.is_planar() => Kind::Foot(axis.turned(1)),
            _ => Kind::Rail(axis),
        };
        let anchor = self.system.add(kind, origin, point.into()).into();
        self.free.insert(entity, Carrier { anchor, axis });
    }

    fn add_radius(&mut self, entity: Entity, prototype: f64) {
        let radius = self.add_scalar(Origin::User(entity), prototype);
        self.radii.insert(entity, radius);
        self.source = Source::Entity(entity);
        self.check_not_negative(self.scalar_values[&radius]);
    }

    fn add_scalar(&mut self, origin: Origin, prototype: f64) -> Id {
        let id = self.system.add(Kind::Scalar, origin, V3::new(prototype, 0.0, 0.0));
        let value = self.values.leaf(Leaf::Scalar(self.system.scalars.len() as Id));
        self.system.scalars.push(id);
        self.scalar_values.insert(id, value);
        id
    }

    fn add_expressions(&mut self) {
        for node in &self.data.nodes {
            let value = match *node {
                Node::Number(number) => Value::constant(number),
                Node::Parameter(parameter) => self.values.leaf(Leaf::Parameter(parameter.0)),
                Node::Unknown(unknown) => self.scalar_values[&self.unknowns[unknown.index()]],
                Node::Unary(op, a) => self.values.unary(op, self.expressions[a as usize]),
                Node::Binary(op, a, b) => self.values.binary(
                    op,
                    self.expressions[a as usize],
                    self.expressions[b as usize],
                ),
            };
            self.expressions.push(value);
        }
    }

    /// The elements of a result, and the column at which each entity but a point starts.
    pub(super) fn layout(&self) -> (Vec<Id>, FxHashMap<Entity, usize>) {
        let mut radii: Vec<_> = self.radii.iter().collect();
        let mut free: Vec<_> = self.free.iter().collect();
        radii.sort_unstable();
        free.sort_unstable_by_key(|(entity, _)| **entity);
        let first_radius = self.points.len() * self.system.dimension;
        let flats =
            (first_radius + radii.len() + self.unknowns.len()..).step_by(2 * self.system.dimension);
        let columns = radii
            .iter()
            .map(|entry| *entry.0)
            .zip(first_radius..)
            .chain(free.iter().map(|entry| *entry.0).zip(flats));
        let columns = columns.collect();
        let radii = radii.into_iter().map(|(_, &id)| id);
        let free =
            free.into_iter().flat_map(|(_, carrier)| [carrier.anchor.id(), carrier.axis.id()]);
        (
            self.points
                .iter()
                .copied()
                .chain(radii)
                .chain(self.unknowns.iter().copied())
                .chain(free)
                .collect(),
            columns,
        )
    }

    pub(super) fn push(&mut self, relation: Relation, of: &[Ref], value: Value, role: Role) {
        self.system.equations.push(Equation::new(relation, of, value, self.source, role));
    }

    pub(super) fn state(&mut self, relation: Relation, of: &[Ref], value: Value) {
        self.push(relation, of, value, Role::Stated);
    }

    fn define(&mut self, relation: Relation, of: &[Ref], value: Value) {
        self.system.equations.push(Equation::new(
            relation,
            of,
            value,
            Source::Definition,
            Role::Unchecked,
        ));
    }

    pub(super) fn check_not_negative(&mut self, length: Value) {
        let shortfall = self.values.binary(Binary::Min, length, Value::ZERO);
        self.push(Relation::Length, &[], shortfall, Role::Check);
    }

    /// A value on the prototype, at the parameters being lowered for.
    pub(super) fn estimate(&mut self, value: Value) -> f64 {
        self.values.evaluate_nodes(1.0, self.parameters, &mut self.known);
        self.values.evaluate(value, &|k| self.known[k], &|k| {
            self.system.prototype(self.system.scalars[k as usize]).x
        })
    }

    /// The class of a dimension, noting that the lowering depends on it.
    pub(super) fn classify(&mut self, value: Value, quantity: Quantity) -> Class {
        if !self.values.scalars(value).is_empty() {
            return Class::Regular;
        }
        let class = quantity.classify(self.estimate(value));
        // Ordinary lengths differ only in sign, so one condition serves all multiples of a parameter.
        let by_sign =
            class == Class::Regular && !matches!(quantity, Quantity::Angle | Quantity::Rise);
        let key = if by_sign && value.scale != 0.0 {
            Value { scale: value.scale.signum(), ..value }
        } else {
            value
        };
        if (value.node != 0 || class == Class::Invalid)
            && self.seen_conditions.insert((key, quantity))
        {
            self.conditions.push(Condition { value, quantity, class, source: self.source });
        }
        class
    }

    /// The side that the prototype shows, from a measure relative to its size.
    pub(super) fn side(&mut self, measured: f64) -> f64 {
        let unclear = measured.is_nan() || measured.abs() <= 1e-9;
        let side = if unclear { 1.0 } else { measured.signum() };
        let Source::Constraint(constraint) = self.source else { return side };
        if self.sides.last().is_none_or(|last| last.0 != constraint) {
            self.sides.push((constraint, unclear));
        }
        if self.flipped.contains(&constraint) { -side } else { side }
    }

    pub(super) fn at(&self, of: Ref) -> V3 {
        self.system.prototype(of)
    }

    pub(super) fn point(&self, point: Point) -> Ref {
        self.points[point.index()].into()
    }

    pub(super) fn world_axis(&mut self, k: usize) -> Ref {
        if self.system.is_planar() && k == 1 {
            return self.world_axis(0).turned(1);
        }
        let system = &mut self.system;
        (*self.axes[k]
            .get_or_insert_with(|| system.add(Kind::Direction, Origin::Constant, V3::AXES[k])))
        .into()
    }

    /// The helper with this origin, and whether it is new.
    fn helper(&mut self, kind: Kind, origin: Origin) -> (Ref, bool) {
        if let Some(&id) = self.helpers.get(&origin) {
            return (id.into(), false);
        }
        let id = if kind == Kind::Scalar {
            self.add_scalar(origin, 0.0)
        } else {
            self.system.add(kind, origin, V3::ZERO)
        };
        let prototype =
            self.system.derive(id, 0.0, |k| self.system.prototype(k)).unwrap_or_default();
        let vanishes = kind == Kind::Direction && prototype == V3::ZERO;
        self.system.elements[id as usize].prototype =
            if vanishes { V3::AXES[0] } else { prototype };
        self.helpers.insert(origin, id);
        (id.into(), true)
    }

    /// The direction from P to Q.
    pub(super) fn segment(&mut self, p: Ref, q: Ref) -> Ref {
        let (from, to) = (p.min(q), p.max(q));
        let (direction, new) = self.helper(Kind::Direction, Origin::Segment(from.id(), to.id()));
        if new {
            let (relation, axis) = self.incidence(direction);
            self.define(relation, &[to, from, axis], Value::ZERO);
            self.system.senses.push([from, to, direction]);
        }
        if from == p { direction } else { -direction }
    }

    /// How to say that a point is on a line with this direction.
    pub(super) fn incidence(&self, direction: Ref) -> (Relation, Ref) {
        if self.system.is_planar() {
            (Relation::Along, direction.turned(1))
        } else {
            (Relation::OnLine, direction)
        }
    }

    pub(super) fn normal(&mut self, [p, q, r]: [Ref; 3]) -> Ref {
        let (normal, new) = self.helper(Kind::Direction, Origin::Normal([p.id(), q.id(), r.id()]));
        if new {
            for other in [q, r] {
                self.define(Relation::Along, &[other, p, normal], Value::ZERO);
            }
            self.system.windings.push([p, q, r, normal]);
        }
        normal
    }

    pub(super) fn midpoint(&mut self, p: Ref, q: Ref) -> Ref {
        let (middle, new) =
            self.helper(Kind::Point, Origin::Midpoint(p.min(q).id(), p.max(q).id()));
        if new {
            self.define(Relation::Between, &[middle, p, q], Value::ZERO);
        }
        middle
    }

    fn length_element(&mut self, p: Ref, q: Ref) -> Id {
        let (length, new) = self.helper(Kind::Scalar, Origin::Length(p.min(q).id(), p.max(q).id()));
        if new {
            self.define(Relation::Distance, &[p, q], self.scalar_values[&length.id()]);
        }
        length.id()
    }

    /// The points that a line or plane passes through, if it is given that way.
    pub(super) fn through(&self, entity: Entity) -> &'a [Point] {
        match entity {
            Entity::Line(line) => match &self.data.lines[line.index()].item {
                Flat::Through(points) => points,
                Flat::Free { .. } => &[],
            },
            Entity::Plane(plane) => match &self.data.planes[plane.index()].item {
                Flat::Through(points) => points,
                Flat::Free { .. } => &[],
            },
            _ => &[],
        }
    }

    /// Of a line, a plane, or a cylinder's axis.
    pub(super) fn carrier(&mut self, entity: Entity) -> Carrier {
        if let Entity::Cylinder(cylinder) = entity {
            return self.carrier(Entity::Line(self.data.cylinders[cylinder.index()].item.core));
        }
        let axis = match *self.through(entity) {
            [p, q] => self.segment(self.point(p), self.point(q)),
            [p, q, r] => self.normal([p, q, r].map(|p| self.point(p))),
            _ => return self.free[&entity],
        };
        Carrier { anchor: self.point(self.through(entity)[0]), axis }
    }

    /// A point, or the centre of a round.
    pub(super) fn centre(&self, entity: Entity) -> Ref {
        self.point(match entity {
            Entity::Point(point) => point,
            Entity::Circle(circle) => self.data.circles[circle.index()].item.core,
            Entity::Sphere(sphere) => self.data.spheres[sphere.index()].item.core,
            Entity::Arc(arc) => self.data.arcs[arc.index()].item[0],
            _ => unreachable!("validation lets only points and rounds through"),
        })
    }

    /// The radius of a round or cylinder, and zero for a point.
    pub(super) fn radius(&self, entity: Entity) -> Value {
        self.radii.get(&entity).map_or(Value::ZERO, |id| self.scalar_values[id])
    }

    /// A segment's length, or a radius.
    pub(super) fn extent(&mut self, entity: Entity) -> Value {
        let [p, q] = *self.through(entity) else { return self.radius(entity) };
        let length = self.length_element(self.point(p), self.point(q));
        self.scalar_values[&length]
    }

    /// A number for an entity that does not depend on the model's order.
    pub(super) fn rank(&self, entity: Entity) -> Id {
        match (entity, self.through(entity)) {
            (Entity::Point(point), _) => self.points[point.index()],
            (_, [first, ..]) => self.points[first.index()],
            _ => self.radii.get(&entity).copied().unwrap_or_else(|| self.free[&entity].anchor.id()),
        }
    }
}
