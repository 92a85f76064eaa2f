//! A geometric constraint solver that returns the one solution resembling your sketch.
//!
//! A [`Model`] is a rough sketch, the *prototype*, with constraints that carry its dimensions. It
//! compiles once into a [`Plan`], which gives a verified [`Solution`] or a [`Failure`] for any values
//! of the parameters. Lengths have no unit, and angles are in degrees.
//!
//! ```
//! use protosolve::{Model, Status};
//!
//! let mut model = Model::new_2d();
//! let reach = model.parameter("reach", 5.0);
//! let (a, b) = (model.point("A", [0.0, 0.0]), model.point("B", [4.0, 0.0]));
//! let c = model.point("C", [1.0, 1.0]); // drawn above AB, so it stays there
//! model.fixed([a, b]);
//! model.distance(a, c, 3.0);
//! model.distance(b, c, reach);
//!
//! let plan = model.compile()?;
//! assert!((plan.solve(&[])?[c].y - 3.0).abs() < 1e-9);
//! let failure = plan.solve(&[(reach, 8.0)]).unwrap_err();
//! assert_eq!(failure.status(), Status::NoIntendedSolution);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | read or write a file | [`Model::load`], [`Model::to_toml`], [`Solution::to_model`] |
//! | solve many instances | [`Plan::batch`], [`Plan::sweep`], [`Plan::solve_into`] |
//! | find freedoms and conflicts | [`Plan::check`] |
//! | follow or change the construction | [`Plan::steps`], [`Plan::flipped`], [`Plan::solutions`] |
//! | learn how parameters act | [`Plan::range`], [`Plan::continuity`], [`Solution::derivatives`] |
//! | draw | [`Solution::to_svg`], [`Plot`], [`Plan::to_dot`] |
//! | stop a long call | [`Cancel`] |
//!
//! Vectors and points are [`nalgebra`]'s. The default feature `cli` builds the command line alone,
//! so a library can turn it off.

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
