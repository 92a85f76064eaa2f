//! Writes a solved model for other programs, or as a new prototype.

mod dxf;
mod obj;

use std::path::Path;

use anyhow::{Result, bail};
use nalgebra::{Point3, Vector3};
use protosolve::{ConstraintKind, Definition, Entity, Model, Point};

use crate::output::extension;

/// What a solution can be saved as.
#[derive(Clone, Copy)]
pub(crate) enum Format {
    Dxf,
    Obj,
    Json,
    Toml,
}

impl Format {
    /// The format that the file's name asks for, if it suits the model.
    pub(crate) fn of(path: &Path, model: &Model) -> Result<Self> {
        let why = match (extension(path).as_str(), model.dimension()) {
            ("dxf", 2) => return Ok(Self::Dxf),
            ("obj", 3) => return Ok(Self::Obj),
            ("json", _) => return Ok(Self::Json),
            ("toml", _) => return Ok(Self::Toml),
            ("dxf", _) => "DXF is for 2D models; use .obj for this 3D one",
            ("obj", _) => "OBJ is for 3D models; use .dxf for this 2D one",
            _ => "the name must end in .dxf, .obj, .json or .toml",
        };
        bail!("cannot write {}: {why}", path.display())
    }

    /// The text of a model whose prototype is the solution.
    pub(crate) fn render(self, solved: &Model) -> Result<String> {
        Ok(match self {
            Self::Dxf => dxf::Dxf(solved).to_string(),
            Self::Obj => obj::Obj(solved).to_string(),
            Self::Json => solved.to_json()?,
            Self::Toml => solved.to_toml()?,
        })
    }
}

/// The distances of a model of points alone, which would otherwise show as nothing but dots.
fn bars(model: &Model) -> impl Iterator<Item = [Point; 2]> {
    let is_frame = model.entities().nth(model.points().len()).is_none();
    model.constraints().filter_map(move |constraint| {
        match (model.constraint_kind(constraint), model.constraint_operands(constraint)) {
            (ConstraintKind::Distance, &[Entity::Point(a), Entity::Point(b)]) if is_frame => {
                Some([a, b])
            }
            _ => None,
        }
    })
}

/// A ball around the model, to which endless lines, planes and cylinders are cut.
struct Extent {
    centre: Point3<f64>,
    radius: f64,
}

impl Extent {
    fn of(model: &Model) -> Self {
        let balls = model.entities().filter_map(|entity| match model.definition(entity) {
            Definition::Point { position } => Some((position, 0.0)),
            Definition::Circle { center, radius } | Definition::Sphere { center, radius } => {
                Some((model.position(center), radius))
            }
            _ => None,
        });
        let boxes = balls.map(|(centre, radius)| {
            (centre - Vector3::repeat(radius), centre + Vector3::repeat(radius))
        });
        let (low, high) = boxes.reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1))).unwrap_or_default();
        let radius = (high - low).norm() / 2.0;
        Self {
            centre: nalgebra::center(&low, &high),
            radius: if radius > 0.0 { radius } else { 1.0 },
        }
    }

    /// The ends of the stretch of a line that is nearest to the model.
    fn segment(&self, point: Point3<f64>, direction: Vector3<f64>) -> [Point3<f64>; 2] {
        let unit = direction.normalize();
        let middle = point + unit * unit.dot(&(self.centre - point));
        [middle - unit * self.radius, middle + unit * self.radius]
    }
}
