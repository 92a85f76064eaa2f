//! Each type of constraint as equations. Sides and senses are read from the prototype here.

use std::cmp::Ordering;
use std::f64::consts::TAU;

use smallvec::SmallVec;

use super::condition::{Class, Quantity};
use super::entities::{Carrier, Lowering, by_name};
use super::system::{Kind, Origin, Ref, Relation, Role, Source};
use super::tangency::Contacts;
use super::value::Value;
use crate::geometry::V3;
use crate::model::data::{Binary, ConstraintData, ConstraintKind};
use crate::model::handle::Entity;

/// The order in which two operands are taken.
fn precedence(entity: Entity) -> u8 {
    match entity {
        Entity::Point(_) => 0,
        Entity::Line(_) => 1,
        Entity::Plane(_) => 2,
        Entity::Circle(_) | Entity::Arc(_) | Entity::Sphere(_) => 3,
        Entity::Cylinder(_) => 4,
    }
}

impl Lowering<'_> {
    pub(super) fn add_constraints(&mut self) {
        let data = self.data;
        let contacts = Contacts::find(self);
        for k in self.canonical_order() {
            self.source = Source::Constraint(k);
            self.add_constraint(&data.constraints[k as usize], &contacts);
        }
        for k in by_name(&data.equations) {
            self.source = Source::Equation(k);
            let [left, right] =
                data.equations[k as usize].item.map(|node| self.expressions[node as usize]);
            let difference = self.values.add(left, -right);
            let size = [left, right].into_iter().fold(Value::constant(1.0), |size, side| {
                let side = self.values.abs(side);
                self.values.binary(Binary::Max, size, side)
            });
            let relative = self.values.binary(Binary::Div, difference, size);
            self.push(Relation::Formula, &[], difference, Role::Unchecked);
            self.push(Relation::Formula, &[], relative, Role::Check);
        }
    }

    fn canonical_order(&self) -> Vec<u32> {
        let data = self.data;
        let key = |(constraint, k): (&ConstraintData, u32)| {
            let ranks = data.operands_of(constraint).iter().map(|&entity| self.rank(entity));
            let (last, first) =
                ranks.fold((0, u32::MAX), |(last, first), rank| (rank.max(last), rank.min(first)));
            ((last, constraint.kind, first), k)
        };
        let tie = |a: u32, b: u32| {
            let [x, y] = [a, b].map(|k| &data.constraints[k as usize]);
            let names = |c| data.operands_of(c).iter().map(|&entity| data.entity_name(entity));
            let value = |c: &ConstraintData| c.value.map(|node| data.evaluate(node));
            (names(x).cmp(names(y)))
                .then_with(|| {
                    value(x).zip(value(y)).map_or(Ordering::Equal, |(x, y)| x.total_cmp(&y))
                })
                .then_with(|| {
                    data.constraint_name(a as usize).cmp(&data.constraint_name(b as usize))
                })
        };
        let mut keyed: Vec<_> = data.constraints.iter().zip(0..).map(key).collect();
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| tie(a.1, b.1)));
        keyed.into_iter().map(|(_, k)| k).collect()
    }

    fn add_constraint(&mut self, constraint: &ConstraintData, contacts: &Contacts) {
        use ConstraintKind::*;
        let of = self.data.operands_of(constraint);
        let value = constraint.value.map_or(Value::ZERO, |node| self.expressions[node as usize]);
        let mut pair = [of[0], of[of.len() - 1]];
        if precedence(pair[0]) > precedence(pair[1]) {
            pair.swap(0, 1);
        }
        let [a, b] = pair;
        let points: SmallVec<[Ref; 4]> = of
            .iter()
            .filter(|entity| matches!(entity, Entity::Point(_)))
            .map(|&p| self.centre(p))
            .collect();
        match (constraint.kind, &points[..]) {
            (Distance, &[p, q]) => self.between_points(p, q, value),
            (Distance | On | Tangent, _) => {
                self.classify(value, Quantity::Signed);
                match contacts.shared_point(a, b).filter(|_| constraint.kind == Tangent) {
                    Some(point) => self.smooth_joint(a, b, point),
                    None => self.gap(a, b, value, Role::Stated),
                }
            }
            (DistanceX, &[p, q]) => self.along_world(0, p, q, value),
            (DistanceY, &[p, q]) => self.along_world(1, p, q, value),
            (DistanceZ, &[p, q]) => self.along_world(2, p, q, value),
            (Horizontal | Vertical, _) => {
                self.level(usize::from(constraint.kind == Horizontal), a, &points)
            }
            (Angle, &[a, b, c]) => self.corner([a, b, c], value),
            (Angle, _) => self.inclination(a, b, value),
            (Dihedral, _) => {
                self.classify(value, Quantity::Signed);
                self.state(Relation::Dihedral, &points, value);
            }
            (Parallel, _) => self.parallel(a, b),
            (Perpendicular, _) => self.align(a, b, precedence(a) != precedence(b)),
            (Collinear | Coplanar, [_, ..]) => self.flatten(&points, constraint.kind == Coplanar),
            (Collinear | Concentric, _) if matches!(a, Entity::Line(_) | Entity::Cylinder(_)) => {
                self.parallel(a, b);
                let anchor = self.carrier(a).anchor;
                self.off_carrier(anchor, b, Value::ZERO, Role::Stated);
            }
            (Coincident | Concentric, _) => {
                self.between_points(self.centre(a), self.centre(b), Value::ZERO)
            }
            (Radius, _) => self.set_radius(a, value),
            (Diameter, _) => self.set_radius(a, value.times(0.5)),
            (Length, _) => self.set_length(a, value),
            (Equal, _) => {
                let (a, b) = (self.extent(a), self.extent(b));
                let difference = self.values.add(a, -b);
                self.state(Relation::Length, &[], difference);
            }
            (Midpoint, _) => self.state(Relation::Between, &points, Value::ZERO),
            (Symmetric, &[p, q, centre]) => {
                self.state(Relation::Between, &[centre, p, q], Value::ZERO)
            }
            (Symmetric, &[p, q]) => {
                self.mirror(p, q, of.iter().copied().max_by_key(|&e| precedence(e)).unwrap_or(b))
            }
            (Fixed, _) => {
                for &point in &points {
                    let pin = self.system.add(Kind::Point, Origin::Constant, self.at(point));
                    self.state(Relation::Coincide, &[point, pin.into()], Value::ZERO);
                }
            }
            (Rigid, _) => self.rigid(&points),
            _ => unreachable!("validation has checked the operands"),
        }
    }

    fn between_points(&mut self, p: Ref, q: Ref, value: Value) {
        match self.classify(value, Quantity::Distance) {
            Class::Least => self.state(Relation::Coincide, &[p, q], Value::ZERO),
            _ => self.state(Relation::Distance, &[p, q], value),
        }
    }

    /// Keeps `b` at `value` from `a`, rim to rim. Incidence and tangency are gaps of zero.
    pub(super) fn gap(&mut self, a: Entity, b: Entity, value: Value, role: Role) {
        let (r, q) = (self.radius(a), self.radius(b));
        match (precedence(a), precedence(b)) {
            (0, 1 | 2) => self.off_carrier(self.centre(a), b, value, role),
            (0, 3) => {
                let (point, centre) = (self.centre(a), self.centre(b));
                let reach = self.beyond_rim((self.at(point) - self.at(centre)).norm(), q, value);
                self.push(Relation::Distance, &[point, centre], reach, role);
            }
            (3, 3) => {
                let sum = if self.is_nested(a, b) {
                    let difference = self.values.add(r, -q);
                    [self.values.abs(difference), -value]
                } else {
                    [self.values.add(r, q), value]
                };
                let reach = self.values.add(sum[0], sum[1]);
                self.push(Relation::Distance, &[self.centre(a), self.centre(b)], reach, role);
            }
            (0, 4) => self.rim_off_carrier(self.centre(a), b, q, value, role),
            (_, 3) => self.rim_off_carrier(self.centre(b), a, q, value, role),
            (_, 4) => {
                self.parallel(b, a);
                let anchor = self.carrier(b).anchor;
                self.rim_off_carrier(anchor, a, q, value, role);
            }
            (1, 1) if !self.system.is_planar() => self.skew(a, b, value),
            _ => {
                self.parallel(a, b);
                let anchor = self.carrier(a).anchor;
                self.off_carrier(anchor, b, value, role);
            }
        }
    }

    /// Whether one round holds the other in the prototype.
    pub(super) fn is_nested(&mut self, a: Entity, b: Entity) -> bool {
        let largest = self.estimate(self.radius(a)).max(self.estimate(self.radius(b)));
        (self.at(self.centre(a)) - self.at(self.centre(b))).norm() < largest
    }

    /// The distance from a round's core, for a gap on the side of the rim that the prototype is on.
    fn beyond_rim(&mut self, measured: f64, radius: Value, gap: Value) -> Value {
        if gap.is_zero() {
            return radius;
        }
        let outside = (measured - self.estimate(radius)) / self.size;
        let gap = gap.times(self.side(outside));
        self.values.add(radius, gap)
    }

    fn rim_off_carrier(
        &mut self,
        point: Ref,
        entity: Entity,
        radius: Value,
        gap: Value,
        role: Role,
    ) {
        let Carrier { anchor, axis } = self.carrier(entity);
        let (arm, axis) = (self.at(point) - self.at(anchor), self.at(axis));
        let measured = if matches!(entity, Entity::Plane(_)) {
            arm.dot(axis).abs()
        } else {
            arm.cross(axis).norm()
        };
        let reach = self.beyond_rim(measured, radius, gap);
        self.off_carrier(point, entity, reach, role);
    }

    /// The normal of a plane or a 2D line. A 3D line has none.
    pub(super) fn across(&self, entity: Entity, axis: Ref) -> Option<Ref> {
        match entity {
            Entity::Plane(_) => Some(axis),
            _ => self.system.is_planar().then(|| axis.turned(1)),
        }
    }

    fn off_carrier(&mut self, point: Ref, entity: Entity, value: Value, role: Role) {
        let Carrier { anchor, axis } = self.carrier(entity);
        if let Some(normal) = self.across(entity, axis) {
            let measured = self.at(normal).dot(self.at(point) - self.at(anchor)) / self.size;
            let value = if value.is_zero() { value } else { value.times(self.side(measured)) };
            return self.push(Relation::Along, &[point, anchor, normal], value, role);
        }
        let value = self.values.abs(value);
        match self.classify(value, Quantity::Distance) {
            Class::Least => self.push(Relation::OnLine, &[point, anchor, axis], Value::ZERO, role),
            _ => self.push(Relation::Radial, &[point, anchor, axis], value, role),
        }
    }

    fn skew(&mut self, a: Entity, b: Entity, value: Value) {
        let (a, b) = (self.carrier(a), self.carrier(b));
        let measured =
            self.at(a.axis).cross(self.at(b.axis)).dot(self.at(b.anchor) - self.at(a.anchor));
        let side = self.side(measured / self.size);
        let value = self.values.abs(value);
        self.state(Relation::Skew, &[a.anchor, a.axis.times(side), b.anchor, b.axis], value);
    }

    fn along_world(&mut self, axis: usize, p: Ref, q: Ref, value: Value) {
        self.classify(value, Quantity::Signed);
        let axis = self.world_axis(axis);
        self.state(Relation::Along, &[q, p, axis], value);
    }

    /// Keeps a line, or two points, square to a world axis.
    fn level(&mut self, axis: usize, line: Entity, points: &[Ref]) {
        let ends: SmallVec<[Ref; 2]> = self.through(line).iter().map(|&p| self.point(p)).collect();
        let normal = self.world_axis(axis);
        if let (&[p, q], _) | (_, &[p, q]) = (points, &ends[..]) {
            self.state(Relation::Along, &[q, p, normal], Value::ZERO);
            if !ends.is_empty() {
                let along = normal.turned(1);
                self.system.senses.push([
                    p,
                    q,
                    along.times(self.at(along).dot(self.at(q) - self.at(p))),
                ]);
            }
        } else {
            let direction = self.carrier(line).axis;
            self.state(Relation::Perpendicular, &[direction, normal], Value::ZERO);
        }
    }

    fn parallel(&mut self, a: Entity, b: Entity) {
        self.align(a, b, matches!(a, Entity::Plane(_)) == matches!(b, Entity::Plane(_)));
    }

    /// Lays two entities' directions or normals along each other, or else at right angles.
    fn align(&mut self, a: Entity, b: Entity, along: bool) {
        let (d, e) = (self.carrier(a).axis, self.carrier(b).axis);
        if along {
            self.same_direction(d, e.times(self.at(d).dot(self.at(e))));
        } else {
            self.state(Relation::Perpendicular, &[d, e], Value::ZERO);
        }
    }

    pub(super) fn same_direction(&mut self, d: Ref, e: Ref) {
        let relation = if self.system.is_planar() { Relation::Turn } else { Relation::Parallel };
        self.state(relation, &[d, e], Value::ZERO);
    }

    /// In 2D the arms are directions, which lets angles add up about a point.
    fn corner(&mut self, [a, b, c]: [Ref; 3], value: Value) {
        if !self.system.is_planar() {
            let size = self.values.abs(value);
            if !matches!(self.classify(size, Quantity::Angle), Class::Least | Class::Greatest) {
                return self.state(Relation::Angle, &[a, b, c], size);
            }
        }
        let (d, e) = (self.segment(b, a), self.segment(b, c));
        let signed = self.turn(d, e, value);
        if self.system.is_planar()
            && signed.as_constant().is_none_or(|degrees| degrees % 180.0 != 0.0)
        {
            self.push(Relation::Angle, &[a, b, c], signed, Role::Hint);
        }
    }

    /// Returns the value as the equation has it.
    fn turn(&mut self, d: Ref, e: Ref, value: Value) -> Value {
        let (class, value) = if self.system.is_planar() {
            (
                self.classify(value, Quantity::Signed),
                value.times(self.side(self.at(d).cross(self.at(e)).z)),
            )
        } else {
            let size = self.values.abs(value);
            (self.classify(size, Quantity::Angle), size)
        };
        match class {
            Class::Least => self.same_direction(d, e),
            Class::Greatest => self.same_direction(d, -e),
            _ => self.state(Relation::Turn, &[d, e], value),
        }
        value
    }

    fn inclination(&mut self, a: Entity, b: Entity, value: Value) {
        let (d, e) = (self.carrier(a).axis, self.carrier(b).axis);
        if precedence(a) == precedence(b) {
            self.turn(d, e, value);
            return;
        }
        let normal = e.times(self.side(self.at(d).dot(self.at(e))));
        let size = self.values.abs(value);
        if self.classify(size, Quantity::Rise) == Class::Greatest {
            return self.same_direction(d.times(value.as_constant().unwrap_or(1.0)), normal);
        }
        let from_normal = self.values.add(Value::constant(90.0), -value);
        self.state(Relation::Turn, &[d, normal], from_normal);
    }

    fn set_radius(&mut self, round: Entity, value: Value) {
        self.classify(value, Quantity::Radius);
        let difference = self.values.add(self.radius(round), -value);
        self.state(Relation::Length, &[], difference);
    }

    fn set_length(&mut self, curve: Entity, value: Value) {
        if let [p, q] = *self.through(curve) {
            return self.between_points(self.point(p), self.point(q), value);
        }
        let Entity::Arc(arc) = curve else { return self.set_radius(curve, value.times(1.0 / TAU)) };
        self.classify(value, Quantity::Radius);
        let [centre, start, end] = self.data.arcs[arc.index()].item.map(|p| self.point(p));
        let sweep = self.values.binary(Binary::Div, value.times(360.0 / TAU), self.radius(curve));
        self.state(Relation::Sweep, &[start, centre, end], sweep);
        let spare = self.values.add(self.radius(curve).times(TAU), -value);
        self.check_not_negative(spare);
    }

    fn mirror(&mut self, p: Ref, q: Ref, mirror: Entity) {
        let middle = self.midpoint(p, q);
        self.off_carrier(middle, mirror, Value::ZERO, Role::Stated);
        let axis = self.carrier(mirror).axis;
        let (relation, axis) = self.incidence(self.across(mirror, axis).unwrap_or(axis));
        self.state(relation, &[q, p, axis], Value::ZERO);
    }

    /// Keeps points on one line, or in one plane.
    fn flatten(&mut self, points: &[Ref], plane: bool) {
        let [a, b, c] = V3::spread(points, |p| self.at(p));
        let (relation, axis) = if plane {
            (Relation::Along, self.normal([a, b, c]))
        } else {
            let direction = self.segment(a, b);
            self.incidence(direction)
        };
        for &point in points.iter().filter(|&&p| p != a && p != b && !(plane && p == c)) {
            self.state(relation, &[point, a, axis], Value::ZERO);
        }
    }

    fn rigid(&mut self, points: &[Ref]) {
        let [a, b, c] = V3::spread(points, |p| self.at(p));
        let (u, v) = (self.at(b) - self.at(a), self.at(c) - self.at(a));
        let solid = !self.system.is_planar() && u.cross(v).norm() > 1e-10 * u.norm_squared();
        let (c, v) = if solid {
            (c, v)
        } else {
            (b, u.unit_or(0.0, V3::AXES[0]).perpendicular() * u.norm())
        };
        let base = [(a, b), (a, c), (b, c)];
        for &(p, q) in &base[..if solid { 3 } else { 1 }] {
            self.between_points(p, q, Value::constant((self.at(p) - self.at(q)).norm()));
        }
        let normal = u.cross(v);
        for &point in points.iter().filter(|&&p| p != a && p != b && p != c) {
            let arm = self.at(point) - self.at(a);
            let volumes =
                V3::new(arm.cross(v).dot(normal), u.cross(arm).dot(normal), arm.dot(normal));
            let mut coordinates = volumes * normal.norm_squared().max(f64::MIN_POSITIVE).recip();
            if !solid && !self.system.is_planar() {
                coordinates.y = 0.0;
            }
            self.state(
                Relation::Carried(self.system.carried.len() as u32),
                &[point, a, b, c],
                Value::ZERO,
            );
            self.system.carried.push(coordinates);
        }
        let body = points.iter().map(|&p| (p.id(), self.at(p) - self.at(a))).collect();
        self.system.rigid.push((self.source, body));
    }
}
