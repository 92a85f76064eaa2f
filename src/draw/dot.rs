//! A plan as a graph in Graphviz's DOT language.

use rustc_hash::FxHashMap;

use super::svg::{legible, put, shortened};
use crate::{Entity, Plan, Step};

/// A list in a label names no more than this.
const MOST_NAMES: usize = 6;

impl Plan {
    /// The construction as a graph for Graphviz: a box for each step, and an arrow from the step
    /// that last placed each entity that it builds on.
    pub fn to_dot(&self) -> String {
        let mut out = String::from("digraph plan {\n");
        out.push_str("  node [shape=box, style=\"rounded,filled\", fillcolor=\"#f3f5f7\", ");
        out.push_str("color=\"#5f6b7a\", fontname=Helvetica, fontsize=11];\n");
        out.push_str(
            "  edge [color=\"#5f6b7a\", arrowsize=0.7, fontname=Helvetica, fontsize=10];\n",
        );
        let names = |entities: &[Entity]| listed(entities.iter().map(|&of| self.model().name(of)));
        let (mut placed, mut seeds) = (FxHashMap::<Entity, String>::default(), 0);
        let steps = self.steps();
        for (step, number) in steps.iter().zip(1..) {
            let node = format!("step{number}");
            put!(out, "  {node} [label=\"{number}. {}\"{}];\n", label(step, names), style(step));
            let mut inputs: Vec<(String, Vec<Entity>)> = Vec::new();
            let mut rows = FxHashMap::default();
            // Other steps find their entities afresh, perhaps for a second cluster.
            let moves = matches!(step.kind(), "merge" | "scale" | "place")
                || (number > 1 && steps[number - 2].found() == step.found());
            for &entity in step.supports().iter().chain(step.found().iter().filter(|_| moves)) {
                if !placed.contains_key(&entity) && step.supports().contains(&entity) {
                    seeds += 1;
                    let (seed, name) = (format!("start{seeds}"), names(&[entity]));
                    put!(out, "  {seed} [label=\"{name}\", shape=ellipse, fillcolor=white];\n");
                    placed.insert(entity, seed);
                }
                let Some(source) = placed.get(&entity).cloned() else { continue };
                let row = *rows.entry(source.clone()).or_insert(inputs.len());
                inputs.extend((row == inputs.len()).then(|| (source, Vec::new())));
                inputs[row].1.push(entity);
            }
            // Laying the result on the prototype takes everything, which arrows would only obscure.
            let shown = if step.kind() == "place" { inputs.len().min(1) } else { inputs.len() };
            inputs.sort_by_key(|(source, _)| {
                (source.starts_with("step"), source.len(), source.clone())
            });
            for (source, entities) in inputs.iter_mut().rev().take(shown) {
                entities.sort_unstable();
                entities.dedup();
                let bare = source.starts_with("start") || step.kind() == "place";
                let label = if bare { String::new() } else { names(entities) };
                put!(out, "  {source} -> {node} [label=\" {label}\"];\n");
            }
            placed.extend(step.found().iter().map(|&entity| (entity, node.clone())));
        }
        out + "}\n"
    }
}

fn label(step: &Step, names: impl Fn(&[Entity]) -> String) -> String {
    let found = if step.found().is_empty() { escaped(step.name()) } else { names(step.found()) };
    let mut label = format!("{}\\n{found}", step.kind());
    if !step.constraints().is_empty() {
        put!(label, "\\nby {}", listed(step.constraints().iter()));
    }
    label
}

fn style(step: &Step) -> &'static str {
    match step.kind() {
        "numeric" => ", fillcolor=\"#fdebc8\"",
        "merge" => ", fillcolor=\"#d9eafc\"",
        _ if step.is_flippable() => ", peripheries=2",
        _ => "",
    }
}

fn listed(names: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    let more = names.len().saturating_sub(MOST_NAMES);
    let shown: Vec<String> = names.take(MOST_NAMES).map(|name| escaped(name.as_ref())).collect();
    shown.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

/// Graphviz reads backslashes and HTML entities even between quotes.
fn escaped(name: &str) -> String {
    let name: String = shortened(name, 40).chars().map(legible).collect();
    name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
