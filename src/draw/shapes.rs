//! A model's entities as finite outlines in space.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::camera::{Camera, Vector, across, unit};
use crate::{ConstraintKind, Definition, Entity, Line, Model, Point};

/// A circle or an arc: `center + u cos t + v sin t`, for t from 0 to `sweep`.
#[derive(Clone, Copy)]
pub(super) struct Rim {
    pub center: Vector,
    pub u: Vector,
    pub v: Vector,
    pub sweep: f64,
}

impl Rim {
    fn full(center: Vector, [u, v]: [Vector; 2], radius: f64) -> Self {
        Self { center, u: u * radius, v: v * radius, sweep: TAU }
    }

    /// The place at this share of the sweep.
    pub(super) fn at(&self, share: f64) -> Vector {
        let (sin, cos) = libm::sincos(share * self.sweep);
        self.center + self.u * cos + self.v * sin
    }

    /// Chords that stray by about a tenth of a pixel.
    pub(super) fn chords(&self, camera: &Camera) -> Vec<Vector> {
        let count = (self.sweep * (self.u.norm() * camera.scale).sqrt() * 1.2) as usize;
        let count = count.clamp(6, 720);
        (0..=count).map(|k| self.at(k as f64 / count as f64)).collect()
    }
}

/// The geometry that a model holds.
pub(super) struct Shapes<'a> {
    pub model: &'a Model,
    /// The mean of the points.
    pub center: Vector,
    /// The root mean square of their distances from it; 0 if they have no spread.
    pub spread: f64,
    /// The length that unbounded entities are cut to.
    pub reach: f64,
    /// For each line and plane, the points that lie on it (true) or at a distance from it (false).
    related: FxHashMap<(Entity, bool), Vec<Point>>,
}

impl<'a> Shapes<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut related: FxHashMap<_, Vec<Point>> = FxHashMap::default();
        for constraint in model.constraints() {
            let kind = model.constraint_kind(constraint);
            if let [Entity::Point(point), flat @ (Entity::Line(_) | Entity::Plane(_))]
            | [flat @ (Entity::Line(_) | Entity::Plane(_)), Entity::Point(point)] =
                *model.constraint_operands(constraint)
            {
                related.entry((flat, kind == ConstraintKind::On)).or_default().push(point);
            }
        }
        let mut shapes = Self { model, center: Vector::zeros(), spread: 0.0, reach: 1.0, related };
        let mut places: Vec<Vector> = model.points().map(|point| shapes.point(point)).collect();
        if places.len() < 2 {
            places.extend(model.entities().filter_map(|flat| Some(shapes.flat(flat)?.0)));
        }
        let count = places.len().max(1) as f64;
        shapes.center = places.iter().map(|place| place / count).sum();
        let offsets = || places.iter().map(|place| place - shapes.center);
        let most = offsets().map(|offset| offset.amax()).fold(f64::MIN_POSITIVE, f64::max);
        let squares: f64 = offsets().map(|offset| (offset / most).norm_squared()).sum();
        shapes.spread = most * (squares / count).sqrt();
        let radii = model.entities().skip(model.points().len()).map(|round| shapes.radius(round));
        let reach = radii.fold(shapes.spread, f64::max);
        shapes.reach = if reach.is_normal() { reach } else { 1.0 };
        shapes
    }

    pub(super) fn point(&self, point: Point) -> Vector {
        self.model.position(point).coords
    }

    /// A place on a line and its direction, or on a plane and its normal.
    pub(super) fn flat(&self, entity: Entity) -> Option<(Vector, Vector)> {
        let (place, axis) = match self.model.definition(entity) {
            Definition::LineThrough { points: [p, q] } => {
                (self.point(p), self.point(q) - self.point(p))
            }
            Definition::PlaneThrough { points } => {
                let [p, q, r] = points.map(|point| self.point(point));
                (p, (q - p).cross(&(r - p)))
            }
            Definition::FreeLine { point, direction: axis }
            | Definition::FreePlane { point, normal: axis } => (point.coords, axis),
            _ => return None,
        };
        Some((place, unit(axis, Vector::x())))
    }

    /// 0 for what is not round.
    pub(super) fn radius(&self, entity: Entity) -> f64 {
        match self.model.definition(entity) {
            Definition::Circle { radius, .. }
            | Definition::Sphere { radius, .. }
            | Definition::Cylinder { radius, .. } => radius,
            Definition::Arc { center, start, .. } => {
                (self.point(start) - self.point(center)).norm()
            }
            _ => 0.0,
        }
    }

    /// The centre or axis of what is round, and any other entity itself.
    pub(super) fn core(&self, entity: Entity) -> Entity {
        match self.model.definition(entity) {
            Definition::Circle { center, .. }
            | Definition::Sphere { center, .. }
            | Definition::Arc { center, .. } => center.into(),
            Definition::Cylinder { axis, .. } => axis.into(),
            _ => entity,
        }
    }

    /// The place on an entity's core that is nearest to `place`.
    pub(super) fn foot(&self, entity: Entity, place: Vector) -> Vector {
        let core = self.core(entity);
        match (core, self.flat(core)) {
            (Entity::Point(point), _) => self.point(point),
            (Entity::Line(_), Some((origin, along))) => {
                origin + along * along.dot(&(place - origin))
            }
            (_, Some((origin, normal))) => place - normal * normal.dot(&(place - origin)),
            _ => place,
        }
    }

    /// The points that define an entity.
    pub(super) fn defining(&self, entity: Entity) -> Vec<Point> {
        match (entity, self.model.definition(entity)) {
            (Entity::Point(point), _) => vec![point],
            (_, Definition::LineThrough { points }) => points.into(),
            (_, Definition::PlaneThrough { points }) => points.into(),
            (_, Definition::Arc { center, start, end }) => vec![center, start, end],
            _ => Vec::new(),
        }
    }

    /// The feet of the points that define a line or plane, lie on it, or are `also_off` it.
    fn feet(&self, entity: Entity, also_off: bool) -> Vec<Vector> {
        let lists = [true, false].into_iter().filter(|&on| on || also_off);
        let related = lists.filter_map(|on| self.related.get(&(entity, on))).flatten().copied();
        let points = self.defining(entity).into_iter().chain(related);
        points.map(|point| self.foot(entity, self.point(point))).collect()
    }

    /// A segment's ends; for a free line, a piece that passes the model and its own points.
    pub(super) fn ends(&self, line: Line) -> [Vector; 2] {
        if let Definition::LineThrough { points } = self.model.definition(line) {
            return points.map(|point| self.point(point));
        }
        let middle = self.foot(line.into(), self.center);
        let along = self.flat(line.into()).map_or(Vector::x(), |flat| flat.1);
        let stations =
            self.feet(line.into(), true).into_iter().map(|foot| along.dot(&(foot - middle)));
        let (low, high) =
            stations.fold((-self.reach, self.reach), |(low, high), t| (low.min(t), high.max(t)));
        [middle + along * (low - 0.4 * self.reach), middle + along * (high + 0.4 * self.reach)]
    }

    /// The hull of a plane's points, or a rectangle near the model where they span no area.
    fn patch(&self, plane: Entity) -> Vec<Vector> {
        let [u, v] = across(self.flat(plane).map_or(Vector::z(), |flat| flat.1));
        let hull = hull(self.feet(plane, false), [u / self.reach, v / self.reach]);
        if hull.len() >= 3 {
            return hull;
        }
        let feet = self.feet(plane, true);
        let middle = mean(&feet).unwrap_or_else(|| self.foot(plane, self.center));
        let [u, v] = [u, v].map(|axis| {
            let reaches = feet.iter().map(|foot| 1.2 * axis.dot(&(foot - middle)).abs());
            axis * reaches.fold(0.7 * self.reach, f64::max)
        });
        [u + v, v - u, -u - v, u - v].map(|corner| middle + corner).into()
    }

    /// The corners of a line's or plane's outline, and otherwise those of the entity's core.
    pub(super) fn corners(&self, entity: Entity) -> Vec<Vector> {
        match self.core(entity) {
            Entity::Point(point) => vec![self.point(point)],
            Entity::Line(line) => self.ends(line).into(),
            plane => self.patch(plane),
        }
    }

    /// A circle or arc, a sphere's silhouette, or the nearer end of a cylinder.
    pub(super) fn rim(&self, entity: Entity, camera: &Camera) -> Option<Rim> {
        match self.model.definition(entity) {
            Definition::Circle { center, radius } | Definition::Sphere { center, radius } => {
                Some(Rim::full(self.point(center), [camera.right, camera.up], radius))
            }
            Definition::Arc { center, start, end } => {
                let center = self.point(center);
                let (u, w) = (self.point(start) - center, self.point(end) - center);
                let sweep = libm::atan2(u.cross(&w).z, u.dot(&w));
                let sweep = if sweep > 0.0 { sweep } else { sweep + TAU };
                Some(Rim { center, u, v: Vector::z().cross(&u), sweep })
            }
            Definition::Cylinder { axis, radius } => {
                let ([a, b], (_, along)) = (self.ends(axis), self.flat(axis.into())?);
                let near = if (a - b).dot(&camera.eye()) > 0.0 { a } else { b };
                Some(Rim::full(near, across(along), radius))
            }
            _ => None,
        }
    }

    /// The polylines that show an entity, the main one first.
    pub(super) fn outline(&self, entity: Entity, camera: &Camera) -> Vec<Vec<Vector>> {
        let Some(rim) = self.rim(entity, camera) else {
            let mut corners = self.corners(entity);
            corners.extend(matches!(entity, Entity::Plane(_)).then_some(corners[0]));
            return vec![corners];
        };
        let mut lines = vec![rim.chords(camera)];
        match self.model.definition(entity) {
            Definition::Sphere { radius, .. } => {
                lines.push(Rim::full(rim.center, across(Vector::z()), radius).chords(camera));
            }
            Definition::Cylinder { axis, radius } => {
                let [a, b] = self.ends(axis);
                let side = unit((b - a).cross(&camera.eye()), Vector::zeros()) * radius;
                lines.push(Rim { center: a + b - rim.center, ..rim }.chords(camera));
                lines.extend([vec![a + side, b + side], vec![a - side, b - side]]);
            }
            // A sketch's arc need not end at its own radius.
            Definition::Arc { end, .. } => {
                let (miss, last) = (self.point(end) - rim.at(1.0), (lines[0].len() - 1) as f64);
                lines[0]
                    .iter_mut()
                    .zip(0..)
                    .for_each(|(at, k)| *at += miss * (f64::from(k) / last));
            }
            _ => {}
        }
        lines
    }

    /// Where a note on an entity belongs.
    pub(super) fn anchor(&self, entity: Entity, camera: &Camera) -> Vector {
        match self.rim(entity, camera) {
            Some(rim) => rim.at(if rim.sweep < TAU { 0.5 } else { 0.375 }),
            None => mean(&self.corners(entity)).unwrap_or(self.center),
        }
    }
}

fn mean(places: &[Vector]) -> Option<Vector> {
    (!places.is_empty()).then(|| places.iter().sum::<Vector>() / places.len() as f64)
}

/// The convex hull in the plane of two axes, by Andrew's monotone chain.
fn hull(mut places: Vec<Vector>, [u, v]: [Vector; 2]) -> Vec<Vector> {
    // Rounded, so that noise does not shuffle the points of an upright edge.
    let column = |place: &Vector| (place.dot(&u) * 1e6).round() + 0.0;
    places.sort_by(|a, b| column(a).total_cmp(&column(b)).then(a.dot(&v).total_cmp(&b.dot(&v))));
    let turn = |a: Vector, b: Vector| a.dot(&u) * b.dot(&v) - a.dot(&v) * b.dot(&u);
    let mut hull: Vec<Vector> = Vec::new();
    for _ in 0..2 {
        let start = hull.len();
        for &place in &places {
            while matches!(hull[start..], [.., a, b] if turn(b - a, place - a) <= 1e-9) {
                hull.pop();
            }
            hull.push(place);
        }
        hull.pop();
        places.reverse();
    }
    hull
}
