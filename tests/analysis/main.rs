//! Ranges, derivatives, other solutions and continuity, against geometry.

mod continuity;
mod derivatives;
mod range;
mod solutions;

use std::path::Path;

use protosolve::{Model, Plan};
use serde_json::{Value, json};

fn compiled(model: &Value) -> Plan {
    Model::from_json(&model.to_string()).unwrap().compile().unwrap()
}

fn distance(a: &str, b: &str, value: impl Into<Value>) -> Value {
    json!({"type": "distance", "of": [a, b], "value": value.into(), "name": format!("{a}{b}")})
}

fn angle(of: [&str; 3], value: impl Into<Value>) -> Value {
    json!({"type": "angle", "of": of, "value": value.into()})
}

/// ABC with the sides AB, AC and BC, in terms of a parameter `t`.
fn triangle(t: impl Into<Value>, [ab, ac, bc]: [&str; 3]) -> Value {
    json!({
        "parameters": {"t": t.into()},
        "points": {"A": [0, 0], "B": [1, 0], "C": [0.3, 0.8]},
        "constraints": [distance("A", "B", ab), distance("A", "C", ac), distance("B", "C", bc)],
    })
}

/// Each point is tied to the `dimension` points before it: a strip of triangles in 2D, and a mast
/// of tetrahedra in 3D. The first edge is `t` times as long as drawn.
fn chain(dimension: usize, count: usize) -> Value {
    let place = |k: usize| {
        let (k, wobble) = (k as f64, 0.04 * (7.3 * k as f64).sin());
        match dimension {
            2 => vec![0.5 * k + wobble, 0.87 * (k % 2.0) - wobble],
            _ => vec![0.52 * (2.3 * k).cos() + wobble, 0.52 * (2.3 * k).sin(), 0.32 * k - wobble],
        }
    };
    let points: serde_json::Map<_, _> =
        (0..count).map(|k| (format!("P{k}"), place(k).into())).collect();
    let edges = (1..count).flat_map(|k| (k.saturating_sub(dimension)..k).map(move |j| (j, k)));
    let edge = |(j, k)| {
        let length =
            place(j).iter().zip(place(k)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
        let value = if k == 1 { format!("{length} * t") } else { length.to_string() };
        distance(&format!("P{j}"), &format!("P{k}"), value)
    };
    json!({"parameters": {"t": 1}, "points": points, "constraints": edges.map(edge).collect::<Vec<_>>()})
}

fn example(name: &str) -> Model {
    Model::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/models").join(name)).unwrap()
}

fn examples() -> Vec<(String, Plan)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/models");
    let names =
        folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap());
    let models = names.filter(|name| name.ends_with(".toml") || name.ends_with(".json"));
    let plans: Vec<_> =
        models.map(|name| (name.clone(), example(&name).compile().unwrap())).collect();
    assert!(plans.len() >= 9);
    plans
}
