//! One instance as the page shows it: the picture, the diagnosis and the steps.

use anyhow::Result;
use protosolve::{Drawing, Failure, Plan, Solution};
use serde::Deserialize;
use serde_json::{Value, json};

use super::edits::Edits;

/// No list on the page is longer.
const MOST_ROWS: usize = 100;

/// How the page is looking at the model.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Look {
    view: Option<[f64; 2]>,
    size: Option<[u32; 2]>,
    /// A failure shows the prototype, which may be of quite another size than the solution.
    solution: Option<Frame>,
    prototype: Option<Frame>,
    step: Option<usize>,
    hidden: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
struct Frame {
    center: [f64; 3],
    scale: f64,
}

impl Look {
    fn drawing(&self, frame: Option<Frame>) -> Drawing {
        let shown = |part: &str| !self.hidden.iter().any(|hidden| hidden == part);
        let mut drawing = Drawing::new()
            .caption(false)
            .prototype(shown("prototype"))
            .labels(shown("labels"))
            .dimensions(shown("dimensions"));
        if let Some([azimuth, elevation]) = self.view {
            drawing = drawing.view(azimuth, elevation);
        }
        if let Some([width, height]) = self.size {
            drawing = drawing.size(width, height);
        }
        if let Some(Frame { center, scale }) = frame {
            drawing = drawing.frame(center.into(), scale);
        }
        self.step.into_iter().fold(drawing, Drawing::step)
    }
}

pub(super) fn scene(plan: &Plan, edits: &Edits, look: &Look) -> Result<Value> {
    let mut scene = match plan.solve(&edits.values(plan.model())?) {
        Ok(solution) => solved(&solution, look),
        Err(failure) => failed(&failure, look),
    };
    let steps = plan.steps();
    let first = look.step.unwrap_or(0).saturating_sub(MOST_ROWS / 2);
    let first = first.min(steps.len().saturating_sub(MOST_ROWS));
    let rows = steps.iter().enumerate().skip(first).take(MOST_ROWS).map(|(index, step)| {
        let flip = step.is_flippable().then(|| step.name());
        json!({"index": index, "kind": step.kind(), "text": step.to_string(), "flip": flip})
    });
    scene["steps"] = rows.collect();
    scene["step_count"] = steps.len().into();
    scene["warnings"] = some(plan.warnings());
    Ok(scene)
}

fn solved(solution: &Solution, look: &Look) -> Value {
    let model = solution.plan().model();
    let coordinates = solution.coordinates().chunks(model.dimension());
    let points = model.points().zip(coordinates).map(|(point, at)| json!([model.name(point), at]));
    let unknowns = model.unknowns().map(|each| json!([model.name(each), [solution.unknown(each)]]));
    json!({
        "svg": solution.draw(&look.drawing(look.solution)),
        "status": "solved",
        "dof": solution.dof(),
        "free": some(solution.free().into_iter().map(|entity| model.name(entity).into_owned())),
        "redundant": some(solution.redundant()),
        "numbers": unknowns.chain(points).take(MOST_ROWS).collect::<Value>(),
    })
}

fn failed(failure: &Failure, look: &Look) -> Value {
    json!({
        "svg": failure.draw(&look.drawing(look.prototype)),
        "status": failure.status(),
        "message": failure.to_string(),
        "conflicts": some(failure.conflicts()),
        "failed_step": failure.step(),
    })
}

/// The first few, and a count of the rest.
fn some(texts: impl IntoIterator<Item = String>) -> Value {
    let mut texts = texts.into_iter();
    let mut shown: Vec<String> = texts.by_ref().take(20).collect();
    shown.extend(
        Some(texts.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")),
    );
    shown.into()
}
