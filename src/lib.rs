//! A geometric constraint solver that returns the one solution resembling your sketch.
//!
//! A [`Model`] is a rough sketch, the *prototype*, with constraints that carry its dimensions. It
//! compiles once into a [`Plan`], which gives a verified [`Solution`] or a [`Failure`] for any values
//! of the parameters. Lengths have no unit, and angles are in degrees.
//!
//! ```
//! use protosolve::Model;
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
//! assert!(plan.solve(&[(reach, 1.1)])?[c].y > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # When there is no solution
//!
//! A [`Failure`] has a [`Status`], names the constraints at fault, and gives the reason in numbers.
//! Models also come from TOML and JSON, by [`Model::load`] or from text:
//!
//! ```
//! use protosolve::{Model, Status};
//!
//! let model = Model::from_toml(r#"
//!     points = { A = [0, 0], B = [4, 0], C = [2, 2] }
//!     constraints = [
//!       { type = "distance", of = ["A", "B"], value = 10, name = "base" },
//!       { type = "distance", of = ["A", "C"], value = 3, name = "left" },
//!       { type = "distance", of = ["B", "C"], value = 4, name = "right" },
//!     ]
//! "#)?;
//! let failure = model.compile()?.solve(&[]).unwrap_err();
//! assert_eq!(failure.status(), Status::NoIntendedSolution);
//! assert_eq!(failure.conflicts(), ["base", "left", "right"]);
//! assert!(failure.to_string().contains("add up to 7"));
//! # Ok::<(), protosolve::Error>(())
//! ```
//!
//! # Too few constraints, or too many
//!
//! What no constraint holds stays near the prototype, and constraints that repeat each other are
//! accepted while they agree. The [`Solution`] lists both; so does [`Plan::check`], which needs none.
//!
//! ```
//! # let mut model = protosolve::Model::new_2d();
//! let centre = model.point("O", [0.0, 0.0]);
//! let rim = model.circle("rim", centre, 1.0);
//! let pin = model.point("pin", [3.0, 4.0]);
//! let top = model.point("top", [0.0, 20.0]);
//! model.fixed([centre, top]);
//! model.radius(rim, 10.0);
//! model.diameter(rim, 20.0);
//! model.on(pin, rim);
//!
//! let solution = model.compile()?.solve(&[])?;
//! assert!((solution[pin].x - 6.0).abs() < 1e-6);
//! assert_eq!((solution.dof(), solution.free()), (1, vec![pin.into()]));
//! assert_eq!(solution.redundant().len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Many instances
//!
//! [`Plan::batch`] solves each row of a [`Table`], in SIMD lanes on every core, to the same bits as
//! single solves. [`Plan::sweep`] does so over a grid, in constant memory.
//!
//! ```
//! use protosolve::{Model, Status, Table};
//!
//! let mut model = Model::new_3d();
//! let length = model.parameter("length", 1.0);
//! let a = model.point("A", [0.0, 0.0, 0.0]);
//! let b = model.point("B", [0.0, 0.0, 1.0]);
//! model.fixed([a]);
//! model.distance(a, b, length);
//!
//! let batch = model.compile()?.batch(&Table::new(3).column(length, &[2.0, -1.0, 8.0]))?;
//! assert_eq!(batch.statuses(), [Status::Solved, Status::Invalid, Status::Solved]);
//! let last = &batch.points()[2 * 6..]; // [rows, points, dimension]
//! assert!((last[5] - 8.0).abs() < 1e-9);
//! # Ok::<(), protosolve::Error>(())
//! ```
//!
//! # Further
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

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
