//! Adding variables and entities. A faulty one is stored too, so that its handle can be used.

use std::ops::RangeInclusive;

use super::data::{Data, Flat, Input, Named, Round};
use super::names::Variable;
use super::{
    Arc, Circle, Coordinates, Cylinder, Entity, Error, Expr, Line, Model, Parameter, Plane, Point,
    Quoted, Sphere, Unknown, limits,
};

/// # Adding variables and entities
impl Model {
    /// Adds an input that can be set anew for each solve.
    pub fn parameter(&mut self, name: &str, value: f64) -> Parameter {
        self.bounded_parameter(name, value, f64::NEG_INFINITY..=f64::INFINITY)
    }

    /// Adds a parameter that refuses values outside `bounds`, either end of which may be infinite.
    pub fn bounded_parameter(
        &mut self,
        name: &str,
        value: f64,
        bounds: RangeInclusive<f64>,
    ) -> Parameter {
        let (min, max) = bounds.into_inner();
        let input = Input { value, min, max };
        let data = self.restructure();
        let handle = Parameter(store(&mut data.parameters, name, input));
        let named = data.register_variable(name, Variable::Parameter(handle));
        self.note_about("parameter", name, named.and_then(|()| input.check(value)));
        handle
    }

    /// Adds a number for the solver to find, starting from its `prototype` value.
    pub fn unknown(&mut self, name: &str, prototype: f64) -> Unknown {
        let data = self.restructure();
        let handle = Unknown(store(&mut data.unknowns, name, prototype));
        let named = data.register_variable(name, Variable::Unknown(handle));
        self.note_about("unknown", name, named.and(check_finite(prototype)));
        handle
    }

    /// Adds an equation such as `"x - 2*y = 1.5*v"`, over variables that were added before it.
    pub fn equation(&mut self, text: &str) {
        let data = self.restructure();
        let outcome = data.parse_equation(text).and_then(|sides| {
            store(&mut data.equations, text, sides);
            limits::check_count(data.equations.len(), limits::CONSTRAINTS, "equations")
        });
        self.note(outcome);
    }

    /// Adds the equation `left = right`.
    pub fn equate(&mut self, left: impl Into<Expr>, right: impl Into<Expr>) {
        match (left.into().text(&self.data), right.into().text(&self.data)) {
            (Ok(left), Ok(right)) => self.equation(&format!("{left} = {right}")),
            (Err(error), _) | (_, Err(error)) => self.note(Err(error)),
        }
    }

    /// Adds a point at its place in the prototype.
    pub fn point(&mut self, name: &str, position: impl Into<Coordinates>) -> Point {
        let position = position.into();
        let data = self.restructure();
        let checked = position.check_position(data.dimension);
        let handle = Point(store(&mut data.points, name, position.xyz));
        self.admit(handle, name, checked)
    }

    /// Adds the line directed from one point to another, which is also their segment.
    pub fn line_through(&mut self, name: &str, from: Point, to: Point) -> Line {
        let data = self.restructure();
        let checked = data.check_distinct(&[from.into(), to.into()]);
        let handle = Line(store(&mut data.lines, name, Flat::Through([from, to])));
        self.admit(handle, name, checked)
    }

    /// Adds a free line, which depends on no point of the model.
    pub fn line(
        &mut self,
        name: &str,
        point: impl Into<Coordinates>,
        direction: impl Into<Coordinates>,
    ) -> Line {
        let data = self.restructure();
        let (line, checked) = free_flat(point.into(), direction.into(), data.dimension);
        let handle = Line(store(&mut data.lines, name, line));
        self.admit(handle, name, checked)
    }

    /// Adds the plane through three points, with the normal PQ × PR (3D).
    pub fn plane_through(&mut self, name: &str, p: Point, q: Point, r: Point) -> Plane {
        let data = self.restructure();
        let checked = data.check_distinct(&[p, q, r].map(Entity::from));
        let handle = Plane(store(&mut data.planes, name, Flat::Through([p, q, r])));
        self.admit(handle, name, checked)
    }

    /// Adds a free plane, which depends on no point of the model (3D).
    pub fn plane(
        &mut self,
        name: &str,
        point: impl Into<Coordinates>,
        normal: impl Into<Coordinates>,
    ) -> Plane {
        let data = self.restructure();
        let (plane, checked) = free_flat(point.into(), normal.into(), data.dimension);
        let handle = Plane(store(&mut data.planes, name, plane));
        self.admit(handle, name, checked)
    }

    /// Adds a circle (2D). The radius is the prototype's, and is free until constrained.
    pub fn circle(&mut self, name: &str, center: Point, radius: f64) -> Circle {
        let data = self.restructure();
        let checked = data.check_round(center.into(), radius);
        let handle = Circle(store(&mut data.circles, name, Round { core: center, radius }));
        self.admit(handle, name, checked)
    }

    /// Adds a counter-clockwise arc (2D), which keeps its ends equally far from its centre.
    pub fn arc(&mut self, name: &str, center: Point, start: Point, end: Point) -> Arc {
        let data = self.restructure();
        let checked = data.check_distinct(&[center, start, end].map(Entity::from));
        let handle = Arc(store(&mut data.arcs, name, [center, start, end]));
        self.admit(handle, name, checked)
    }

    /// Adds a sphere (3D). The radius is the prototype's, and is free until constrained.
    pub fn sphere(&mut self, name: &str, center: Point, radius: f64) -> Sphere {
        let data = self.restructure();
        let checked = data.check_round(center.into(), radius);
        let handle = Sphere(store(&mut data.spheres, name, Round { core: center, radius }));
        self.admit(handle, name, checked)
    }

    /// Adds an infinite cylinder (3D). The radius is the prototype's, and is free until constrained.
    pub fn cylinder(&mut self, name: &str, axis: Line, radius: f64) -> Cylinder {
        let data = self.restructure();
        let checked = data.check_round(axis.into(), radius);
        let handle = Cylinder(store(&mut data.cylinders, name, Round { core: axis, radius }));
        self.admit(handle, name, checked)
    }

    /// Names an entity that has just been stored, and notes what is wrong with it.
    fn admit<H>(&mut self, handle: H, name: &str, checked: Result<(), Error>) -> H
    where
        H: Into<Entity> + Copy,
    {
        let entity = handle.into();
        let only_in = match entity {
            Entity::Point(_) | Entity::Line(_) => None,
            Entity::Circle(_) | Entity::Arc(_) => Some(2),
            Entity::Plane(_) | Entity::Sphere(_) | Entity::Cylinder(_) => Some(3),
        };
        let data = self.data_mut();
        let named = data.register_entity(name, entity);
        let outcome = named.and(data.check_dimension(only_in, "it")).and(checked);
        self.note_about(entity.noun(), name, outcome);
        handle
    }

    pub(super) fn note_about(&mut self, noun: &str, name: &str, outcome: Result<(), Error>) {
        self.note(outcome.map_err(|error| error.within(format_args!("{noun} {}", Quoted(name)))));
    }
}

fn store<T>(arena: &mut Vec<Named<T>>, name: &str, item: T) -> u32 {
    arena.push(Named { name: name.into(), item });
    (arena.len() - 1) as u32
}

pub(super) fn free_flat<const N: usize>(
    point: Coordinates,
    axis: Coordinates,
    dimension: usize,
) -> (Flat<N>, Result<(), Error>) {
    let checked = point.check_position(dimension).and(axis.check_direction(dimension));
    (Flat::Free { point: point.xyz, axis: axis.xyz }, checked)
}

pub(super) fn check_finite(value: f64) -> Result<(), Error> {
    if value.is_finite() { Ok(()) } else { Err(Error::new(format!("{value} is not finite"))) }
}

impl Data {
    pub(super) fn check_round(&self, core: Entity, radius: f64) -> Result<(), Error> {
        self.check_distinct(&[core])?;
        check_finite(radius)?;
        if radius < 0.0 {
            return Err(Error::new(format!("the radius {radius} is negative")));
        }
        Ok(())
    }
}

impl Input {
    /// Whether the parameter may take this value.
    pub(crate) fn check(&self, value: f64) -> Result<(), Error> {
        let Self { min, max, .. } = *self;
        check_finite(value)?;
        let fault = if min.is_nan() || max.is_nan() || min > max {
            format!("nothing lies between its min, {min}, and its max, {max}")
        } else if value < min {
            format!("{value} is below its min, {min}")
        } else if value > max {
            format!("{value} is above its max, {max}")
        } else {
            return Ok(());
        };
        Err(Error::new(fault))
    }
}
