//! What users write: entities, constraints and expressions, built in code or read from a file.

mod build;
mod constrain;
mod coordinates;
pub(crate) mod data;
mod edit;
mod error;
pub(crate) mod expr;
pub(crate) mod handle;
mod inspect;
mod kind;
pub(crate) mod limits;
pub(crate) mod names;
mod signature;

use std::sync;

pub use self::coordinates::Coordinates;
pub use self::data::ConstraintKind;
use self::data::Data;
pub use self::error::Error;
pub(crate) use self::error::{Quoted, nearest};
pub use self::expr::Expr;
pub use self::handle::{
    Arc, Circle, Constraint, Cylinder, Entity, Line, Parameter, Plane, Point, Sphere, Unknown,
};
pub use self::inspect::Definition;
pub use self::names::Handle;

/// A rough sketch, the *prototype*, and the constraints that give it its dimensions.
///
/// ```
/// use protosolve::Model;
///
/// let mut model = Model::new_2d();
/// let side = model.parameter("side", 40.0);
/// let a = model.point("A", [0.0, 0.0]);
/// let b = model.point("B", [1.0, 0.0]);
/// let c = model.point("C", [0.0, 1.0]);
/// model.distance(a, b, side);
/// model.distance(a, c, side / 2.0);
/// model.angle(b, a, c, 90.0);
/// model.validate()?;
/// # Ok::<(), protosolve::Error>(())
/// ```
///
/// Methods that add to a model return a handle and never fail. The model remembers its first
/// mistake, such as a name used twice, and [`validate`](Self::validate) or any attempt to solve or
/// save it reports that. Methods named `set_*` instead return an error and change nothing.
///
/// A handle is an index, good for the model that gave it and for that model's clones. Methods that
/// only read panic on one that is out of range, as a slice does.
///
/// Cloning is cheap: clones share their storage until one of them changes.
#[derive(Clone, Debug)]
pub struct Model {
    data: sync::Arc<Data>,
}

impl Model {
    /// An empty model in the plane.
    pub fn new_2d() -> Self {
        Self::new(2)
    }

    /// An empty model in space.
    pub fn new_3d() -> Self {
        Self::new(3)
    }

    pub(crate) fn new(dimension: usize) -> Self {
        Self { data: sync::Arc::new(Data { dimension, ..Data::default() }) }
    }

    /// Reports the first mistake made in building the model, in constant time.
    pub fn validate(&self) -> Result<(), Error> {
        self.data.mistake.clone().map_or(Ok(()), Err)
    }

    /// Its contents are consistent only if [`Self::validate`] passes.
    pub(crate) fn data(&self) -> &Data {
        &self.data
    }

    /// An error that names this model's file and, if there is one, the constraint and its line.
    pub(crate) fn error_at(&self, constraint: Option<Constraint>, message: String) -> Error {
        let error = match constraint.and_then(|c| Some((c, self.data.constraints.get(c.index())?)))
        {
            Some((handle, stored)) => {
                let name = self.data.constraint_name(handle.index());
                Error::new(message)
                    .within(format_args!("constraint {}", Quoted(&name)))
                    .on_line(stored.line as usize)
            }
            None => Error::new(message),
        };
        error.in_file(self.data.file.as_deref())
    }

    /// For changes of numbers alone, which can be written back into the source text.
    pub(crate) fn data_mut(&mut self) -> &mut Data {
        sync::Arc::make_mut(&mut self.data)
    }

    /// For every other change.
    fn restructure(&mut self) -> &mut Data {
        let data = self.data_mut();
        data.source = None;
        data
    }

    /// Remembers the first mistake.
    fn note(&mut self, outcome: Result<(), Error>) {
        if let Err(error) = outcome {
            self.data_mut().mistake.get_or_insert(error);
        }
    }
}
