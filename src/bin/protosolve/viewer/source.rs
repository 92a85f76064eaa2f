//! The model's file, read again when it changes.

use std::time::SystemTime;

use anyhow::Result;
use protosolve::{ConstraintKind, Model, Parameter, Plan};
use serde_json::{Value, json};

use super::edits::Edits;
use crate::args::ModelArgs;

const MOST_SLIDERS: usize = 200;

pub(super) struct Source<'a> {
    args: &'a ModelArgs,
    stamp: Stamp,
    /// Of the last version that had no mistake.
    plan: Plan,
    description: Value,
    /// The plan for the latest edits, which a moving slider asks for again and again.
    edited: Option<(Edits, Plan)>,
}

/// None while the file is missing, or for a pipe, which can be read only once.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(args: &ModelArgs) -> Stamp {
    let metadata = args.path.metadata().ok().filter(|metadata| metadata.is_file())?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl<'a> Source<'a> {
    pub(super) fn open(args: &'a ModelArgs) -> Result<Self> {
        let stamp = stamp(args);
        let plan = args.load()?.compile()?;
        let description = description(plan.model(), format!("{stamp:?}"));
        Ok(Self { args, stamp, plan, description, edited: None })
    }

    pub(super) fn model(&self) -> &Model {
        self.plan.model()
    }

    /// What the page needs to know of the file as it is now.
    pub(super) fn describe(&mut self) -> Value {
        let stamp = stamp(self.args);
        if stamp != self.stamp {
            match Self::open(self.args) {
                Ok(fresh) => *self = fresh,
                Err(error) => {
                    (self.stamp, self.description["error"]) = (stamp, format!("{error:#}").into());
                }
            }
        }
        self.description.clone()
    }

    /// The plan with the dragged points and flipped roots, at the file's own values.
    pub(super) fn plan(&mut self, edits: &Edits) -> Result<Plan> {
        match &self.edited {
            _ if edits.plans_like(&Edits::default()) => Ok(self.plan.clone()),
            Some((known, plan)) if known.plans_like(edits) => Ok(plan.clone()),
            _ => {
                let plan = edits.flip(edits.with_points(self.model().clone())?.compile()?)?;
                Ok(self.edited.insert((edits.clone(), plan)).1.clone())
            }
        }
    }
}

fn description(model: &Model, revision: String) -> Value {
    let slider = |parameter| {
        let bounds = model.parameter_bounds(parameter);
        json!({
            "name": model.name(parameter),
            "value": model.parameter_value(parameter),
            "bounds": [bounds.start(), bounds.end()],
            "travel": travel(model, parameter),
        })
    };
    let file = model.file().and_then(|file| file.file_name()).unwrap_or_default().to_string_lossy();
    json!({
        "revision": revision,
        "title": model.title().unwrap_or(&file),
        "file": file,
        "dimension": model.dimension(),
        "parameters": model.parameters().take(MOST_SLIDERS).map(slider).collect::<Vec<_>>(),
        "more_parameters": model.parameters().len().saturating_sub(MOST_SLIDERS),
    })
}

/// The ends of a parameter's slider: its bounds, or failing those a guess from its value and use.
fn travel(model: &Model, parameter: Parameter) -> [f64; 2] {
    let (name, value) = (model.name(parameter), model.parameter_value(parameter));
    let driven = model.constraints().take(10_000).find(|&constraint| {
        model.constraint_text(constraint).is_some_and(|text| text.trim_matches('`') == name)
    });
    let reach = if value == 0.0 { 1.0 } else { (2.5 * value.abs()).min(1e300) };
    let [low, high] = match driven.map(|constraint| model.constraint_kind(constraint)) {
        Some(ConstraintKind::Angle) if model.dimension() == 2 => [0.0, 360.0],
        Some(ConstraintKind::Angle) => [0.0, 180.0],
        Some(ConstraintKind::Dihedral) => [-180.0, 180.0],
        _ if value > 0.0 => [0.0, reach],
        _ => [-reach, reach],
    };
    let bounds = model.parameter_bounds(parameter);
    let end = |bound: f64, guess: f64| if bound.is_finite() { bound } else { guess };
    [end(*bounds.start(), low.min(value)), end(*bounds.end(), high.max(value))]
}
