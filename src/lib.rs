//! A geometric constraint solver that returns the one solution resembling your sketch.

mod analysis;
mod batch;
mod cancel;
mod diagnosis;
mod draw;
mod file;
mod geometry;
mod lower;
mod model;
mod numeric;
mod plan;
mod program;
mod solve;

pub use analysis::{
    Alternative, Break, BreakKind, Continuity, Derivatives, Interval, Limit, Solutions, ValidRange,
};
pub use batch::{Batch, Stretch, Sweep, SweepSummary, Table};
pub use cancel::Cancel;
pub use draw::{Drawing, Plot};
pub use model::{
    Arc, Circle, Constraint, ConstraintKind, Coordinates, Cylinder, Definition, Entity, Error,
    Expr, Handle, Line, Model, Parameter, Plane, Point, Sphere, Unknown,
};
pub use solve::{Conflict, Diagnosis, Failure, Plan, Solution, Status, Step};
