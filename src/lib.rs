//! A geometric constraint solver that returns the one solution resembling your sketch.

mod file;
mod geometry;
mod lower;
mod model;
mod numeric;
mod plan;
mod program;

pub use model::{
    Arc, Circle, Constraint, ConstraintKind, Coordinates, Cylinder, Definition, Entity, Error, Expr,
    Handle, Line, Model, Parameter, Plane, Point, Sphere, Unknown,
};
