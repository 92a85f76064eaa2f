//! What the user has changed on the page.

use std::path::Path;

use anyhow::{Context, Result};
use protosolve::{Model, Parameter, Plan};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::output::extension;

#[derive(Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Edits {
    values: Vec<(String, f64)>,
    /// How far points of the prototype have been dragged, by index.
    moves: Vec<(usize, [f64; 3])>,
    pub flips: Vec<String>,
}

impl Edits {
    /// Whether one plan serves both.
    pub(super) fn plans_like(&self, other: &Self) -> bool {
        self.moves == other.moves && self.flips == other.flips
    }

    pub(super) fn values(&self, model: &Model) -> Result<Vec<(Parameter, f64)>> {
        self.values.iter().map(|(name, value)| Ok((model.lookup(name)?, *value))).collect()
    }

    pub(super) fn with_values(&self, mut model: Model) -> Result<Model> {
        for (parameter, value) in self.values(&model)? {
            model.set_parameter(parameter, value)?;
        }
        Ok(model)
    }

    pub(super) fn with_points(&self, mut model: Model) -> Result<Model> {
        let points: Vec<_> = model.points().collect();
        for &(index, by) in &self.moves {
            let point = *points.get(index).context("the model has no such point")?;
            model.set_point(point, model.position(point) + nalgebra::Vector3::from(by))?;
        }
        Ok(model)
    }

    pub(super) fn flip(&self, plan: Plan) -> Result<Plan> {
        Ok(self.flips.iter().try_fold(plan, |plan, step| plan.flipped(step))?)
    }

    /// The name and text of a model file that solves as the page shows.
    pub(super) fn file(&self, plan: &Plan) -> Result<Value> {
        let model = if self.flips.is_empty() {
            self.with_values(plan.model().clone())?
        } else {
            // Only the prototype can record a root.
            let solved = plan.solve(&self.values(plan.model())?);
            solved.context("a flipped root can be saved only with a solution")?.to_model()
        };
        let path = model.file().unwrap_or(Path::new("model"));
        let (ending, text) = match &*extension(path) {
            "toml" => ("toml", model.to_toml()?),
            _ => ("json", model.to_json()?),
        };
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(json!({"name": format!("{stem}.{ending}"), "text": text}))
    }
}
