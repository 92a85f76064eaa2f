//! Measures a solution against the definitions of the constraints, with none of the solver's
//! geometry. The `solve` fuzz target uses it too.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::Vector3;
use protosolve::{ConstraintKind, Definition, Entity, Model, Point, Solution};

type V = Vector3<f64>;

/// Ten times the solver's promise: one constraint may be several equations, whose errors add up.
const TOLERANCE: f64 = 1e-8;

/// Panics if a constraint does not hold.
pub(crate) fn assert_holds(solution: &Solution) {
    let (drawn, solved) = (solution.plan().model(), solution.to_model());
    let gauge = Gauge::new(drawn, solution);
    assert!(solution.coordinates().iter().all(|x| x.is_finite()), "{solution:?}");
    for constraint in drawn.constraints() {
        let (kind, of) = (drawn.constraint_kind(constraint), drawn.constraint_operands(constraint));
        let error = gauge.error(kind, of, solved.constraint_value(constraint).unwrap_or(0.0));
        let name = drawn.name(constraint);
        assert!(error <= TOLERANCE, "{kind} {name} misses by {error:e} in {solution:?}");
    }
    for entity in drawn.entities() {
        let radius = gauge.radius(entity);
        assert!(radius / gauge.size >= -TOLERANCE, "a radius of {radius} in {solution:?}");
        if let Definition::Arc { center, start, end } = drawn.definition(entity) {
            for point in [start, end] {
                let miss = (gauge.at(point) - gauge.at(center)).norm() - radius;
                assert!(gauge.length(miss) <= TOLERANCE, "an arc is not round in {solution:?}");
            }
        }
    }
}

pub(crate) fn angle(u: V, v: V) -> f64 {
    u.cross(&v).norm().atan2(u.dot(&v))
}

/// The torsion about BC, with IUPAC's sign.
pub(crate) fn torsion([a, b, c, d]: [V; 4]) -> f64 {
    let (u, v, w) = (b - a, c - b, d - c);
    (v.norm() * u.dot(&v.cross(&w))).atan2(u.cross(&v).dot(&v.cross(&w)))
}

fn wrapped(radians: f64) -> f64 {
    ((radians + PI).rem_euclid(TAU) - PI).abs()
}

/// A point, line or plane, and a radius about it.
#[derive(Clone, Copy)]
struct Shape {
    /// 0, 1 or 2.
    dimension: usize,
    anchor: V,
    /// A unit direction or normal.
    axis: V,
    /// How far the points are spread that give the axis.
    lever: f64,
    radius: f64,
}

impl Shape {
    /// From the core, without the radius.
    fn distance(&self, point: V) -> f64 {
        let arm = point - self.anchor;
        [arm.norm(), arm.cross(&self.axis).norm(), arm.dot(&self.axis).abs()][self.dimension]
    }
}

fn largest(lengths: impl Iterator<Item = f64>) -> Option<f64> {
    lengths.filter(|&length| length > 0.0).reduce(f64::max)
}

/// A shape that has shrunk to one point is measured by its prototype.
fn collapsed_size(model: &Model) -> f64 {
    let drawn: Vec<V> = model.points().map(|point| model.position(point).coords).collect();
    largest(drawn.iter().flat_map(|p| drawn.iter().map(move |q| (p - q).norm())))
        .or_else(|| largest(drawn.iter().map(V::norm)))
        .map_or(1.0, |size| size.min(1.0))
}

struct Gauge<'a> {
    model: &'a Model,
    solution: &'a Solution,
    size: f64,
}

impl<'a> Gauge<'a> {
    fn new(model: &'a Model, solution: &'a Solution) -> Self {
        let mut gauge = Self { model, solution, size: 0.0 };
        let shapes: Vec<Shape> = model.entities().map(|entity| gauge.shape(entity)).collect();
        let reach = |a: &Shape, b: &Shape| (a.anchor - b.anchor).norm().max(a.radius);
        let reaches = shapes.iter().flat_map(|a| shapes.iter().map(move |b| reach(a, b)));
        // Where everything has come to nearly one place, only rounding is left.
        let rounding = largest(shapes.iter().map(|shape| 1e-6 * shape.anchor.norm()));
        let size = largest(reaches).unwrap_or_else(|| collapsed_size(model));
        gauge.size = size.max(rounding.unwrap_or(0.0));
        gauge
    }

    fn at(&self, point: Point) -> V {
        self.solution[point].coords
    }

    fn radius(&self, entity: Entity) -> f64 {
        self.solution.radius(entity).unwrap_or(0.0)
    }

    fn length(&self, miss: f64) -> f64 {
        miss.abs() / self.size
    }

    /// Rounding blurs a direction that only nearly coincident points give.
    fn blurred(&self, error: f64, lever: f64) -> f64 {
        if lever > 0.0 { error.abs() * (1e6 * lever / self.size).min(1.0) } else { 0.0 }
    }

    fn shape(&self, entity: Entity) -> Shape {
        let radius = self.radius(entity);
        let shape = |dimension, anchor, axis: V, lever| Shape {
            dimension,
            anchor,
            axis: axis.try_normalize(0.0).unwrap_or(axis),
            lever,
            radius,
        };
        let round = |centre| shape(0, self.at(centre), V::zeros(), f64::INFINITY);
        match (entity, self.model.definition(entity)) {
            (Entity::Point(point), _) => round(point),
            (_, Definition::LineThrough { points }) => {
                let [p, q] = points.map(|point| self.at(point));
                shape(1, p, q - p, (q - p).norm())
            }
            (_, Definition::PlaneThrough { points }) => {
                let [p, q, r] = points.map(|point| self.at(point));
                let normal = (q - p).cross(&(r - p));
                shape(
                    2,
                    p,
                    normal,
                    normal.norm() / ((q - p).norm() + (r - p).norm() + f64::MIN_POSITIVE),
                )
            }
            (Entity::Line(line), _) => {
                let (point, direction) = self.solution.line(line);
                shape(1, point.coords, *direction, f64::INFINITY)
            }
            (Entity::Plane(plane), _) => {
                let (point, normal) = self.solution.plane(plane);
                shape(2, point.coords, *normal, f64::INFINITY)
            }
            (_, Definition::Cylinder { axis, .. }) => Shape { radius, ..self.shape(axis.into()) },
            (
                _,
                Definition::Circle { center, .. }
                | Definition::Sphere { center, .. }
                | Definition::Arc { center, .. },
            ) => round(center),
            _ => unreachable!("a new kind of entity"),
        }
    }

    /// Relative to the size, or in radians. Where there are sides, either will do.
    fn error(&self, kind: ConstraintKind, of: &[Entity], value: f64) -> f64 {
        use ConstraintKind::*;
        let point = |entity: &Entity| if let Entity::Point(p) = entity { Some(*p) } else { None };
        let points: Vec<Point> = of.iter().filter_map(point).collect();
        let at: Vec<V> = points.iter().map(|&point| self.at(point)).collect();
        let mut shapes: Vec<Shape> = of.iter().map(|&entity| self.shape(entity)).collect();
        shapes.sort_by_key(|shape| shape.dimension);
        let (a, b) = (shapes[0], shapes[shapes.len() - 1]);
        let turned = |measured: f64| {
            wrapped(measured - value.to_radians()).min(wrapped(measured + value.to_radians()))
        };
        let (cosine, sine) = (a.axis.dot(&b.axis).abs(), a.axis.cross(&b.axis).norm());
        let [along, across] =
            if a.dimension == b.dimension { [sine, cosine] } else { [cosine, sine] };
        let error = match (kind, &at[..]) {
            (Distance | On | Tangent | Coincident, _) => self.gap([a, b], value, along),
            (DistanceX, &[p, q]) => self.length(q.x - p.x - value),
            (DistanceY, &[p, q]) => self.length(q.y - p.y - value),
            (DistanceZ, &[p, q]) => self.length(q.z - p.z - value),
            (Horizontal, &[p, q]) => self.length(q.y - p.y),
            (Vertical, &[p, q]) => self.length(q.x - p.x),
            (Horizontal, _) => a.axis.y * (a.lever / self.size).min(1.0),
            (Vertical, _) => a.axis.x * (a.lever / self.size).min(1.0),
            (Angle, &[p, q, r]) => {
                self.blurred(turned(angle(p - q, r - q)), (p - q).norm().min((r - q).norm()))
            }
            (Angle, _) if a.dimension == b.dimension => turned(angle(a.axis, b.axis)),
            (Angle, _) => turned(FRAC_PI_2 - angle(a.axis, b.axis)),
            (Dihedral, &[p, q, r, s]) => {
                let arms = [p - q, s - r].map(|arm| arm.cross(&(r - q)).norm() / self.size);
                self.blurred(
                    wrapped(torsion([p, q, r, s]) - value.to_radians()),
                    arms[0].min(arms[1]),
                )
            }
            (Parallel, _) => along,
            (Perpendicular, _) => across,
            (Collinear, [_, ..]) => self.length(thickness(&at, 1)),
            (Coplanar, _) => self.length(thickness(&at, 2)),
            (Collinear | Concentric, _) => along.max(self.length(b.distance(a.anchor))),
            (Radius, _) => self.length(a.radius - value),
            (Diameter, _) => self.length(2.0 * a.radius - value),
            (Length, _) => self.curve(of[0], value),
            (Equal, _) if matches!(of[0], Entity::Line(_)) => self.length(a.lever - b.lever),
            (Equal, _) => self.length(a.radius - b.radius),
            (Midpoint, &[m, p, q]) | (Symmetric, &[p, q, m]) => {
                self.length(((p + q) / 2.0 - m).norm())
            }
            (Symmetric, &[p, q]) => {
                let normal = if b.dimension == 2 { b.axis } else { V::z().cross(&b.axis) };
                self.length((p - normal * 2.0 * normal.dot(&(p - b.anchor)) - q).norm())
            }
            (Fixed, _) => {
                let moved =
                    |&point: &Point| (self.solution[point] - self.model.position(point)).norm();
                self.length(points.iter().map(moved).fold(0.0, f64::max))
            }
            (Rigid, _) => self.strain(&points),
            _ => unreachable!("a new kind of constraint"),
        };
        self.blurred(error, a.lever.min(b.lever))
    }

    /// Rim to rim, inside or outside. `tilt` is how far two flats are from parallel.
    fn gap(&self, [a, b]: [Shape; 2], value: f64, tilt: f64) -> f64 {
        let skew = self.model.dimension() == 3 && a.dimension == 1 && b.dimension == 1;
        let apart = if skew && tilt > 1e-7 {
            (b.anchor - a.anchor).dot(&a.axis.cross(&b.axis)).abs() / tilt
        } else {
            b.distance(a.anchor)
        };
        let rims = [a.radius + b.radius, (a.radius - b.radius).abs()];
        let reaches = rims.into_iter().flat_map(|rim| [rim + value, rim - value]);
        let miss = self
            .length(reaches.map(|reach| (apart - reach.abs()).abs()).fold(f64::INFINITY, f64::min));
        if a.dimension == 0 || skew { miss } else { miss.max(tilt) }
    }

    fn curve(&self, curve: Entity, length: f64) -> f64 {
        let shape = self.shape(curve);
        match self.model.definition(curve) {
            Definition::Arc { start, end, .. } if shape.radius > 0.0 => {
                let [u, v] = [start, end].map(|point| self.at(point) - shape.anchor);
                let sweep = u.cross(&v).z.atan2(u.dot(&v));
                self.length(shape.radius * wrapped(sweep - length / shape.radius))
                    .max((length - TAU * shape.radius) / self.size)
            }
            Definition::LineThrough { .. } => self.length(shape.lever - length),
            _ => self.length(shape.radius - length / TAU),
        }
    }

    /// The largest change of a distance, or of a signed area or volume.
    fn strain(&self, points: &[Point]) -> f64 {
        let drawn: Vec<V> = points.iter().map(|&point| self.model.position(point).coords).collect();
        let solved: Vec<V> = points.iter().map(|&point| self.at(point)).collect();
        let mut largest: f64 = 0.0;
        for i in 0..points.len() {
            for j in 0..i {
                let [before, after] = [&drawn, &solved].map(|at| {
                    let [u, v, w] = [i, j, 1].map(|k| (at[k] - at[0]) / self.size);
                    let up = if self.model.dimension() == 2 { V::z() } else { w };
                    V::new((u - v).norm(), u.cross(&v).dot(&up), 0.0)
                });
                largest = largest.max((before - after).norm());
            }
        }
        largest
    }
}

/// How far points stand off the line (1) or plane (2) through the most widely spread of them.
fn thickness(points: &[V], dimension: usize) -> f64 {
    let mut arms: Vec<V> = points.iter().map(|point| point - points[0]).collect();
    let longest = |arms: &[V]| *arms.iter().max_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap();
    for _ in 0..dimension {
        let unit = longest(&arms).try_normalize(0.0).unwrap_or_default();
        arms.iter_mut().for_each(|arm| *arm -= unit * unit.dot(arm));
    }
    longest(&arms).norm()
}
