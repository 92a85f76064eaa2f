//! What each dimension measures, as places in space.

use std::f64::consts::TAU;

use super::camera::{Camera, Vector, across, unit};
use super::shapes::{Rim, Shapes};
use crate::{Constraint, ConstraintKind, Entity};

/// A length between two features. `ends` differs from them only along a world axis.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub features: [Vector; 2],
    pub ends: [Vector; 2],
}

pub(super) enum Measure {
    /// Any one of these shows it.
    Linear(Vec<Span>),
    /// An arc of radius 1 about the vertex.
    Angular(Rim),
    /// A leader that points at a rim.
    Radial(Rim),
    /// Words alone.
    Note,
}

impl Shapes<'_> {
    pub(super) fn measure(&self, constraint: Constraint, camera: &Camera) -> Measure {
        use ConstraintKind::*;
        let direct = |ends| Span { features: ends, ends };
        let along = |axis: Vector, p, q| {
            let (p, q) = (self.point(p), self.point(q));
            let run = axis * axis.dot(&(q - p));
            Measure::Linear(
                [[p, p + run], [q - run, q]].map(|ends| Span { features: [p, q], ends }).into(),
            )
        };
        match (self.model.constraint_kind(constraint), self.model.constraint_operands(constraint)) {
            (Distance, &[a, b]) => {
                Measure::Linear(self.gaps(a, b).into_iter().map(direct).collect())
            }
            (DistanceX, &[Entity::Point(p), Entity::Point(q)]) => along(Vector::x(), p, q),
            (DistanceY, &[Entity::Point(p), Entity::Point(q)]) => along(Vector::y(), p, q),
            (DistanceZ, &[Entity::Point(p), Entity::Point(q)]) => along(Vector::z(), p, q),
            (Length, &[Entity::Line(line)]) => Measure::Linear(vec![direct(self.ends(line))]),
            (Radius | Diameter | Length, &[round]) => {
                self.rim(round, camera).map_or(Measure::Note, Measure::Radial)
            }
            (Angle | Dihedral, operands) => {
                let value = self.model.constraint_value(constraint).unwrap_or_default();
                let reflex = self.model.dimension() == 2 && value.abs() % 360.0 > 180.0;
                let arc = |legs| Measure::Angular(arc(legs, reflex, camera));
                self.legs(operands, camera).map_or(Measure::Note, arc)
            }
            _ => Measure::Note,
        }
    }

    /// The nearest places of two entities; several pairs where they are parallel.
    fn gaps(&self, a: Entity, b: Entity) -> Vec<[Vector; 2]> {
        let (a, b) = if self.core(b) < self.core(a) { (b, a) } else { (a, b) };
        let starts = match self.crossing(a, b).filter(|_| self.model.dimension() == 3) {
            Some(nearest) if matches!(b, Entity::Line(_)) => vec![nearest],
            _ => self.corners(a),
        };
        let gap = |p: Vector| {
            let (q, r, s) = (self.foot(b, p), self.radius(a), self.radius(b));
            let along = unit(q - p, Vector::x());
            match (q - p).norm() < r.max(s) {
                false => [p + along * r, q - along * s],
                true if r > s => [p + along * r, q + along * s],
                true => [p - along * r, q - along * s],
            }
        };
        starts.into_iter().take(8).map(gap).collect()
    }

    /// Where a line meets a plane, or comes nearest to another line, unless they are parallel.
    fn crossing(&self, line: Entity, other: Entity) -> Option<Vector> {
        let ((p, u), (q, v)) = (self.flat(line)?, self.flat(other)?);
        let normal = match (line, other) {
            (Entity::Line(_), Entity::Line(_)) => v.cross(&u.cross(&v)),
            (Entity::Line(_), _) => v,
            _ => return None,
        };
        (normal.dot(&u).abs() > 1e-9).then(|| p + u * (normal.dot(&(q - p)) / normal.dot(&u)))
    }

    /// The vertex of an angle, and the directions of its legs.
    fn legs(&self, operands: &[Entity], camera: &Camera) -> Option<[Vector; 3]> {
        let at = |entity| self.anchor(entity, camera);
        match *operands {
            [a, b, c] => Some([at(b), at(a) - at(b), at(c) - at(b)]),
            [a, b, c, d] => {
                let axis = unit(at(c) - at(b), Vector::z());
                let out = |leg: Vector| leg - axis * axis.dot(&leg);
                Some([(at(b) + at(c)) / 2.0, out(at(a) - at(b)), out(at(d) - at(c))])
            }
            [a, b] => {
                let (a, b) = (a.min(b), a.max(b));
                let ((_, u), (_, v)) = (self.flat(a)?, self.flat(b)?);
                let near = |vertex: &Vector| (vertex - at(a)).norm() < 3.0 * self.reach;
                let vertex = self.crossing(a, b).filter(near).unwrap_or_else(|| at(a));
                let v = if a.noun() == b.noun() { v } else { u - v * v.dot(&u) };
                // Of the two opposite angles, the one between the segments.
                let inward = u.dot(&(at(a) - vertex)) + v.dot(&(at(b) - vertex)) >= 0.0;
                Some(if inward { [vertex, u, v] } else { [vertex, -u, -v] })
            }
            _ => None,
        }
    }
}

fn arc([center, u, w]: [Vector; 3], reflex: bool, camera: &Camera) -> Rim {
    let (u, w) = (unit(u, camera.right), unit(w, camera.up));
    let straight = unit(camera.eye().cross(&u), across(u)[0]);
    let out = w - u * u.dot(&w);
    let v = if out.norm() > 1e-9 { out.normalize() } else { straight };
    let sweep = libm::atan2(v.dot(&w), u.dot(&w)).abs();
    if reflex { Rim { center, u, v: -v, sweep: TAU - sweep } } else { Rim { center, u, v, sweep } }
}
