//! Reading a model back.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::path::Path;

use nalgebra::{Point3, Vector3};

use super::data::{Flat, Round};
use super::{
    Arc, Circle, Constraint, ConstraintKind, Cylinder, Entity, Line, Model, Parameter, Plane,
    Point, Sphere, Unknown,
};

/// How an entity is defined. Coordinates and radii are the prototype's; in 2D every z is 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Definition {
    Point { position: Point3<f64> },
    LineThrough { points: [Point; 2] },
    FreeLine { point: Point3<f64>, direction: Vector3<f64> },
    PlaneThrough { points: [Point; 3] },
    FreePlane { point: Point3<f64>, normal: Vector3<f64> },
    Circle { center: Point, radius: f64 },
    Arc { center: Point, start: Point, end: Point },
    Sphere { center: Point, radius: f64 },
    Cylinder { axis: Line, radius: f64 },
}

macro_rules! iterators {
    ($($arena:ident: $handle:ident),*) => {$(
        #[doc = concat!("The ", stringify!($arena), ", in the order they were added.")]
        pub fn $arena(
            &self,
        ) -> impl ExactSizeIterator<Item = $handle> + DoubleEndedIterator + Clone + use<> {
            (0..self.data.$arena.len() as u32).map($handle)
        }
    )*};
}

/// # Reading
impl Model {
    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.data.dimension
    }

    /// The model's title.
    pub fn title(&self) -> Option<&str> {
        self.data.title.as_deref()
    }

    /// The file's `meta` entry, as JSON text.
    pub fn meta(&self) -> Option<&str> {
        self.data.meta.as_deref()
    }

    /// The file that the model was read from.
    pub fn file(&self) -> Option<&Path> {
        self.data.file.as_deref()
    }

    iterators! {
        parameters: Parameter, unknowns: Unknown, points: Point, lines: Line, planes: Plane,
        circles: Circle, arcs: Arc, spheres: Sphere, cylinders: Cylinder, constraints: Constraint
    }

    /// Every entity: points, lines, planes, circles, arcs, spheres, then cylinders.
    pub fn entities(&self) -> impl Iterator<Item = Entity> + Clone + use<> {
        (self.points().map(Entity::from))
            .chain(self.lines().map(Entity::from))
            .chain(self.planes().map(Entity::from))
            .chain(self.circles().map(Entity::from))
            .chain(self.arcs().map(Entity::from))
            .chain(self.spheres().map(Entity::from))
            .chain(self.cylinders().map(Entity::from))
    }

    /// The equations as written, which is also what reports call them.
    pub fn equations(&self) -> impl ExactSizeIterator<Item = &str> {
        self.data.equations.iter().map(|equation| &*equation.name)
    }

    /// Where a point is in the prototype. In 2D its z is 0.
    pub fn position(&self, point: Point) -> Point3<f64> {
        self.data.points[point.index()].item.into()
    }

    /// What an entity is made from.
    pub fn definition(&self, entity: impl Into<Entity>) -> Definition {
        let data = self.data();
        match entity.into() {
            Entity::Point(point) => Definition::Point { position: self.position(point) },
            Entity::Line(line) => match data.lines[line.index()].item {
                Flat::Through(points) => Definition::LineThrough { points },
                Flat::Free { point, axis } => {
                    Definition::FreeLine { point: point.into(), direction: axis.into() }
                }
            },
            Entity::Plane(plane) => match data.planes[plane.index()].item {
                Flat::Through(points) => Definition::PlaneThrough { points },
                Flat::Free { point, axis } => {
                    Definition::FreePlane { point: point.into(), normal: axis.into() }
                }
            },
            Entity::Circle(circle) => {
                let Round { core: center, radius } = data.circles[circle.index()].item;
                Definition::Circle { center, radius }
            }
            Entity::Arc(arc) => {
                let [center, start, end] = data.arcs[arc.index()].item;
                Definition::Arc { center, start, end }
            }
            Entity::Sphere(sphere) => {
                let Round { core: center, radius } = data.spheres[sphere.index()].item;
                Definition::Sphere { center, radius }
            }
            Entity::Cylinder(cylinder) => {
                let Round { core: axis, radius } = data.cylinders[cylinder.index()].item;
                Definition::Cylinder { axis, radius }
            }
        }
    }

    /// A parameter's value.
    pub fn parameter_value(&self, parameter: Parameter) -> f64 {
        self.data.parameters[parameter.index()].item.value
    }

    /// The values that a parameter may take. An end without a bound is infinite.
    pub fn parameter_bounds(&self, parameter: Parameter) -> RangeInclusive<f64> {
        let input = self.data.parameters[parameter.index()].item;
        input.min..=input.max
    }

    /// An unknown's value in the prototype.
    pub fn unknown_value(&self, unknown: Unknown) -> f64 {
        self.data.unknowns[unknown.index()].item
    }

    /// A constraint's type.
    pub fn constraint_kind(&self, constraint: Constraint) -> ConstraintKind {
        self.data.constraints[constraint.index()].kind
    }

    /// What a constraint applies to, in the order given, except that a mirror comes last.
    pub fn constraint_operands(&self, constraint: Constraint) -> &[Entity] {
        self.data.operands_of(&self.data.constraints[constraint.index()])
    }

    /// A dimension's value at the model's parameter values and its unknowns' prototype values.
    pub fn constraint_value(&self, constraint: Constraint) -> Option<f64> {
        self.data.constraints[constraint.index()].value.map(|node| self.data.evaluate(node))
    }

    /// A dimension's value as it was written, such as `"apex + 5"` or `"90"`.
    pub fn constraint_text(&self, constraint: Constraint) -> Option<Cow<'_, str>> {
        match self.data.text_of(&self.data.constraints[constraint.index()]) {
            Some(text) => Some(Cow::Borrowed(text)),
            None => {
                Some(super::expr::Number(self.constraint_value(constraint)?).to_string().into())
            }
        }
    }
}
