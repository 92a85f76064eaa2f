//! A verified result.

use std::sync::{Arc, OnceLock};

use approx::AbsDiffEq;
use nalgebra::{Point3, Unit, Vector3};

use super::check::Rank;
use super::{Plan, Variant};
use crate::geometry::V3;
use crate::model::data::Flat;
use crate::model::{Definition, Entity, Line, Model, Plane, Point, Unknown};

/// The intended solution at some values. Every constraint has been measured on it.
///
/// It serialises as the report. Two solutions compare by their numbers, exactly or through `approx`.
#[derive(Clone)]
pub struct Solution {
    pub(super) plan: Plan,
    pub(super) variant: Arc<Variant>,
    pub(super) parameters: Vec<f64>,
    pub(super) row: Vec<f64>,
    pub(super) registers: Vec<f64>,
    points: OnceLock<Vec<Point3<f64>>>,
    rank: OnceLock<Rank>,
}

impl Solution {
    pub(super) fn empty(plan: &Plan) -> Self {
        let (parameters, row, registers) = (Vec::new(), Vec::new(), Vec::new());
        let (points, rank) = (OnceLock::new(), OnceLock::new());
        Self {
            plan: plan.clone(),
            variant: Arc::clone(plan.base()),
            parameters,
            row,
            registers,
            points,
            rank,
        }
    }

    pub(super) fn reset(&mut self, plan: &Plan) {
        if !Arc::ptr_eq(&self.plan.shared, &plan.shared) {
            (self.plan, self.variant) = (plan.clone(), Arc::clone(plan.base()));
        }
        self.parameters.clear();
        self.parameters.extend(plan.defaults());
        self.points.take();
        self.rank.take();
    }

    /// The plan that gave it.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The value of each parameter, in the model's order.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// The points' coordinates, `[points, dimension]`, in the model's order.
    pub fn coordinates(&self) -> &[f64] {
        &self.row[..self.plan.point_columns()]
    }

    fn vector(&self, start: usize) -> Vector3<f64> {
        let own = &self.row[start..start + self.plan.model().dimension()];
        Vector3::new(own[0], own[1], own.get(2).copied().unwrap_or(0.0))
    }

    /// A point's position. In 2D its z is 0. Indexing gives the same.
    pub fn point(&self, point: Point) -> Point3<f64> {
        self.vector(point.index() * self.plan.model().dimension()).into()
    }

    /// A point of a line, and its direction. A segment of no length has the zero vector.
    pub fn line(&self, line: Line) -> (Point3<f64>, Unit<Vector3<f64>>) {
        match self.plan.model().data().lines[line.index()].item {
            Flat::Through([p, q]) => (self.point(p), unit(self.point(q) - self.point(p))),
            Flat::Free { .. } => self.free_flat(line.into()),
        }
    }

    /// A point of a plane, and its normal.
    pub fn plane(&self, plane: Plane) -> (Point3<f64>, Unit<Vector3<f64>>) {
        match self.plan.model().data().planes[plane.index()].item {
            Flat::Through(points) => {
                let [p, q, r] = points.map(|point| self.point(point));
                (p, unit((q - p).cross(&(r - p))))
            }
            Flat::Free { .. } => self.free_flat(plane.into()),
        }
    }

    fn free_flat(&self, entity: Entity) -> (Point3<f64>, Unit<Vector3<f64>>) {
        let start = self.variant.lowered.columns[&entity];
        (
            self.vector(start).into(),
            Unit::new_unchecked(self.vector(start + self.plan.model().dimension())),
        )
    }

    /// The radius of a circle, arc, sphere or cylinder.
    pub fn radius(&self, round: impl Into<Entity>) -> Option<f64> {
        let round = Some(round.into())
            .filter(|entity| !matches!(entity, Entity::Line(_) | Entity::Plane(_)))?;
        self.variant.lowered.columns.get(&round).map(|&column| self.row[column])
    }

    /// The value found for an unknown.
    pub fn unknown(&self, unknown: Unknown) -> f64 {
        let data = self.plan.model().data();
        let radii =
            data.circles.len() + data.arcs.len() + data.spheres.len() + data.cylinders.len();
        self.row[self.plan.point_columns() + radii..][..data.unknowns.len()][unknown.index()]
    }

    pub(crate) fn elements(&self) -> Vec<V3> {
        self.variant.gauge(&self.parameters).elements(&self.variant.lowered.layout, &self.row)
    }

    pub(super) fn rank(&self) -> &Rank {
        self.rank.get_or_init(|| {
            Rank::new(&self.plan, &self.variant, &self.parameters, || self.elements())
        })
    }

    /// How many freedoms the shape has left, not counting motions of the whole.
    pub fn dof(&self) -> usize {
        self.rank().dof
    }

    /// The entities that those freedoms move, relative to the largest rigid cluster.
    pub fn free(&self) -> Vec<Entity> {
        self.rank().free.clone()
    }

    /// The names of constraints that can all be removed without adding a freedom.
    pub fn redundant(&self) -> Vec<String> {
        self.rank().redundant.clone()
    }

    /// The largest error of any constraint: relative to the shape's size, or in radians.
    pub fn max_residual(&self) -> f64 {
        self.variant.gauge(&self.parameters).largest_error(&self.elements())
    }

    /// The model with this solution as its prototype, and these values as its parameters'.
    pub fn to_model(&self) -> Model {
        let source = self.plan.model();
        let mut model = source.clone();
        let data = model.data_mut();
        let free = |(point, axis): (Point3<f64>, Unit<Vector3<f64>>)| {
            (point.into(), axis.into_inner().into())
        };
        data.parameters
            .iter_mut()
            .zip(&self.parameters)
            .for_each(|(parameter, &value)| parameter.item.value = value);
        source
            .unknowns()
            .for_each(|unknown| data.unknowns[unknown.index()].item = self.unknown(unknown));
        for entity in source.entities() {
            let radius = self.radius(entity).unwrap_or_default();
            match (entity, source.definition(entity)) {
                (Entity::Point(point), _) => {
                    data.points[point.index()].item = self.point(point).into()
                }
                (Entity::Line(line), Definition::FreeLine { .. }) => {
                    let (point, axis) = free(self.line(line));
                    data.lines[line.index()].item = Flat::Free { point, axis };
                }
                (Entity::Plane(plane), Definition::FreePlane { .. }) => {
                    let (point, axis) = free(self.plane(plane));
                    data.planes[plane.index()].item = Flat::Free { point, axis };
                }
                (Entity::Circle(circle), _) => data.circles[circle.index()].item.radius = radius,
                (Entity::Sphere(sphere), _) => data.spheres[sphere.index()].item.radius = radius,
                (Entity::Cylinder(cylinder), _) => {
                    data.cylinders[cylinder.index()].item.radius = radius
                }
                _ => {}
            }
        }
        model
    }
}

fn unit(vector: Vector3<f64>) -> Unit<Vector3<f64>> {
    Unit::try_new(vector, 0.0).unwrap_or(Unit::new_unchecked(vector))
}

impl std::ops::Index<Point> for Solution {
    type Output = Point3<f64>;

    fn index(&self, point: Point) -> &Point3<f64> {
        &self
            .points
            .get_or_init(|| self.plan.model().points().map(|point| self.point(point)).collect())
            [point.index()]
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.row == other.row
    }
}

impl AbsDiffEq for Solution {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        1e-9
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        self.row[..].abs_diff_eq(&other.row[..], epsilon)
    }
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_map().entries(self.plan.columns().iter().zip(&self.row)).finish()
    }
}
