//! The construction as users read it: their entities and constraints, and no helpers.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::names::{Names, listed};
use super::variant::Toss;
use super::{Plan, Variant};
use crate::lower::{Id, Kind, Origin, Source};
use crate::model::{Entity, Quoted};
use crate::plan::{self, Construction, Rule, Slot, Swing};

/// One step of a plan. It displays as a sentence.
#[derive(Clone, Debug, Serialize)]
pub struct Step {
    kind: &'static str,
    name: String,
    points: Vec<String>,
    entities: Vec<String>,
    constraints: Vec<String>,
    flippable: bool,
    description: String,
    #[serde(skip)]
    found: Vec<Entity>,
    #[serde(skip)]
    supports: Vec<Entity>,
}

impl Step {
    /// One of the triangles `ddd`, `dad`, `dda`, `ada` and `daa`; `tetrahedron`, `dihedral`, `merge`
    /// or `numeric`; or another word for a kind that the papers do not name.
    pub fn kind(&self) -> &str {
        self.kind
    }

    /// For a flippable step, a name that is unique and stays the same from run to run.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it chooses between two roots; see [`Plan::flipped`].
    pub fn is_flippable(&self) -> bool {
        self.flippable
    }

    /// The entities that it finds or moves.
    pub fn found(&self) -> &[Entity] {
        &self.found
    }

    /// The entities that it builds on.
    pub fn supports(&self) -> &[Entity] {
        &self.supports
    }

    /// The names of the constraints that it uses.
    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}

impl Plan {
    /// The steps of the construction, in order.
    pub fn steps(&self) -> Vec<Step> {
        let reader =
            Reader::new(Names { model: self.model(), lowered: &self.base().lowered }, self.base());
        (0..self.base().construction.steps.len()).flat_map(|index| reader.describe(index)).collect()
    }

    /// The places where the prototype is too flat to show which root or side is meant.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |toss| match toss {
            Toss::Root(name) => format!(
                "the prototype is flat at step {}, so it does not show which root is meant",
                Quoted(&name)
            ),
            Toss::Side(index) => {
                let name = self.model().data().constraint_name(index as usize);
                format!("the prototype does not show which side constraint {} means", Quoted(&name))
            }
        };
        self.tosses().into_iter().map(warning).collect()
    }
}

pub(super) struct Reader<'a> {
    names: Names<'a>,
    construction: &'a Construction,
    roots: FxHashMap<(usize, usize), String>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(names: Names<'a>, variant: &'a Variant) -> Self {
        let roots = names
            .roots(&variant.construction)
            .into_iter()
            .map(|root| ((root.step, root.which), root.name));
        Self { names, construction: &variant.construction, roots: roots.collect() }
    }

    /// Whether a slot holds something of the solver's own that was found without a choice.
    fn is_hidden(&self, slot: Slot) -> bool {
        let id = self.construction.slots[slot as usize];
        let element = &self.construction.system.elements[id as usize];
        let step = &self.construction.steps[self.construction.writer(slot)];
        let named = self.names.entity(id).is_some() || matches!(element.origin, Origin::Unknown(_));
        !named && step.roots == [0; 2] && !matches!(step.rule, Rule::Numeric { .. })
    }

    /// What a step stands on and the constraints it uses, seen through the helpers it reads.
    pub(super) fn grounds(&self, step: &plan::Step) -> (Vec<Slot>, Vec<Source>) {
        let sources_of = |step: &'a plan::Step| {
            step.equations.iter().map(|&k| self.construction.system.equations[k as usize].source)
        };
        let mut sources: Vec<Source> = step
            .equations
            .iter()
            .map(|&k| self.construction.system.equations[k as usize].source)
            .collect();
        let (mut open, mut seen, mut slots) =
            (self.construction.inputs(step), FxHashSet::default(), Vec::new());
        let mut next = 0;
        while let Some(&slot) = open.get(next) {
            next += 1;
            let writer = &self.construction.steps[self.construction.writer(slot)];
            if !seen.insert(slot) {
                continue;
            } else if !self.is_hidden(slot) {
                slots.push(slot);
            } else if let Some(&before) = writer.moved().get((slot - writer.first) as usize) {
                open.push(before);
            } else if seen.len() < 64 {
                sources.extend(sources_of(writer));
                open.extend(self.construction.inputs(writer));
            }
        }
        (slots, sources)
    }

    /// No step for a helper, and two for a triangle that then swings.
    pub(super) fn describe(&self, index: usize) -> Vec<Step> {
        let (construction, step) = (self.construction, &self.construction.steps[index]);
        let moves = !step.moved().is_empty();
        let outputs: Vec<Slot> = step
            .outputs()
            .filter(|&slot| construction.live[slot as usize] && !self.is_hidden(slot))
            .collect();
        if outputs.is_empty() || matches!(step.rule, Rule::Given(_)) {
            return Vec::new();
        }
        let (mut supports, sources) = self.grounds(step);
        let moved: FxHashSet<Slot> = step.moved().iter().copied().collect();
        supports.retain(|slot| !moved.contains(slot));
        let ids = |slots: &[Slot]| -> Vec<Id> {
            let mut seen = FxHashSet::default();
            slots
                .iter()
                .map(|&slot| construction.slots[slot as usize])
                .filter(|&id| seen.insert(id))
                .collect()
        };
        let (found, mut supports) = (ids(&outputs), ids(&supports));
        let is_found: FxHashSet<Id> = found.iter().copied().collect();
        supports.retain(|id| moves || !is_found.contains(id));
        let words = |ids: &[Id]| {
            let mut seen = FxHashSet::default();
            ids.iter()
                .filter_map(|&id| self.names.element(id))
                .filter(|name| seen.insert(name.clone()))
                .collect::<Vec<_>>()
        };
        let make = |kind, which: usize, supports: &[Id], sources: &[Source]| {
            let (new, old, constraints) =
                (words(&found), words(supports), self.names.sources(sources.iter().copied()));
            let all = || supports.iter().chain(&found).filter_map(|&id| self.names.entity(id));
            let named = |point: bool| {
                all()
                    .filter(|e| matches!(e, Entity::Point(_)) == point)
                    .map(|e| self.names.model.name(e).into_owned())
                    .collect()
            };
            let root = self.roots.get(&(index, which));
            Step {
                kind,
                name: root.cloned().unwrap_or_else(|| new.first().cloned().unwrap_or_default()),
                points: named(true),
                entities: named(false),
                description: sentence(kind, &new, &old, &constraints),
                constraints,
                flippable: root.is_some(),
                found: found.iter().filter_map(|&id| self.names.entity(id)).collect(),
                supports: supports.iter().filter_map(|&id| self.names.entity(id)).collect(),
            }
        };
        let Rule::Triangle { a, b, shape, swing } = step.rule else {
            return vec![make(self.kind(step), 1, &supports, &sources)];
        };
        let second = match swing {
            Swing::Flat | Swing::Any => return vec![make(shape.name(), 0, &supports, &sources)],
            Swing::Meet(_) if shape.name() == "ddd" => {
                return vec![make("tetrahedron", 1, &supports, &sources)];
            }
            Swing::Meet(_) => "tetrahedron",
            Swing::Dihedral { .. } => "dihedral",
        };
        let (own, rest) = sources.split_at(
            shape
                .amounts()
                .iter()
                .filter(|amount| matches!(amount, plan::Amount::Given(_)))
                .count(),
        );
        vec![make(shape.name(), 0, &ids(&[a, b]), own), make(second, 1, &supports, rest)]
    }

    fn kind(&self, step: &plan::Step) -> &'static str {
        let kind = self.construction.system.kind(self.construction.slots[step.first as usize]);
        match (&step.rule, kind) {
            (Rule::Numeric { .. }, _) => "numeric",
            (Rule::Merge { .. }, _) => "merge",
            (Rule::Scale { .. }, _) => "scale",
            (Rule::Place { .. }, _) => "place",
            (Rule::Touch(_), _) => "apollonius",
            (Rule::Blend { .. }, _) => "midpoint",
            (Rule::Solve { measured: Some(_), .. }, _) => "measure",
            (Rule::Solve { .. }, _) => "equation",
            (_, Kind::Direction) => "direction",
            (Rule::Offset { .. }, Kind::Point) => "distance",
            (_, Kind::Point) => "meet",
            _ => "offset",
        }
    }
}

fn sentence(kind: &str, new: &[String], old: &[String], constraints: &[String]) -> String {
    let clause = |word: &str, items: &[String]| {
        if items.is_empty() { String::new() } else { format!("{word} {}", listed(items)) }
    };
    // A flat's offset stands on its own direction, which needs no mention.
    let is_shown = |name: &&String| kind != "offset" || !new.contains(name);
    let old = &old.iter().filter(is_shown).cloned().collect::<Vec<_>>();
    let (new, by) = (listed(new), clause(", by", constraints));
    match kind {
        "place" => format!("lay {new} on the prototype"),
        "merge" => format!("bring in {new}{}", clause(" by aligning", old)),
        "scale" => format!("size {new}{by}"),
        "direction" => format!("the direction of {new}{}{by}", clause(" from", old)),
        _ => format!("{new}{}{by}", clause(" from", old)),
    }
}
