//! The user's words for the solver's elements, equations and roots. Helpers have none.

use rustc_hash::FxHashMap;

use crate::lower::{Id, Kind, Lowered, Origin, Source};
use crate::model::{Entity, Model};
use crate::plan::{Construction, Rule, Slot};

#[derive(Clone, Copy)]
pub(super) struct Names<'a> {
    pub model: &'a Model,
    pub lowered: &'a Lowered,
}

/// A choice between two roots.
pub(super) struct Root {
    pub step: usize,
    pub which: usize,
    pub name: String,
}

/// "A, B and C", cut short if long.
pub(super) fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<T> = items.into_iter().collect();
    let words = |items: &[T]| items.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", ");
    match items.len() {
        0 | 1 => words(&items),
        count @ ..=12 => {
            format!("{} and {}", words(&items[..count - 1]), items[count - 1].as_ref())
        }
        count => format!("{} and {} more", words(&items[..10]), count - 10),
    }
}

/// Six significant digits.
pub(crate) fn number(x: f64) -> String {
    let rounded: f64 = format!("{x:.5e}").parse().unwrap_or(x);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

impl Names<'_> {
    pub(super) fn source(&self, source: Source) -> Option<String> {
        let data = self.model.data();
        match source {
            Source::Constraint(index) => Some(data.constraint_name(index as usize).into_owned()),
            Source::Equation(index) => Some(data.equations[index as usize].name.to_string()),
            Source::Entity(_) | Source::Definition => None,
        }
    }

    /// In the model's order, each once.
    pub(super) fn sources(&self, sources: impl IntoIterator<Item = Source>) -> Vec<String> {
        let mut sources: Vec<Source> = sources.into_iter().collect();
        sources.sort_unstable();
        sources.dedup();
        sources.into_iter().filter_map(|source| self.source(source)).collect()
    }

    pub(super) fn operands(&self, sources: impl IntoIterator<Item = Source>) -> Vec<Entity> {
        let data = self.model.data();
        let of = |source| match source {
            Source::Constraint(index) => {
                data.operands_of(&data.constraints[index as usize]).to_vec()
            }
            Source::Entity(entity) => vec![entity],
            _ => Vec::new(),
        };
        let mut entities: Vec<Entity> = sources.into_iter().flat_map(of).collect();
        entities.sort_unstable();
        entities.dedup();
        entities
    }

    /// The entity that an element of the reduced system stands for.
    pub(super) fn entity(&self, id: Id) -> Option<Entity> {
        let lowered = self.lowered;
        match lowered.reduced.elements[id as usize].origin {
            Origin::User(entity) => Some(entity),
            // A pin bears the name of the point that it holds.
            Origin::Constant if lowered.reduced.kind(id) == Kind::Point => {
                let stated = lowered.first_stated.get(id as usize)?;
                if let Origin::User(entity) = lowered.stated.elements[*stated as usize].origin {
                    Some(entity)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    fn stated_point(&self, id: Id) -> &str {
        match self.lowered.stated.elements[id as usize].origin {
            Origin::User(entity) => self.model.data().entity_name(entity),
            _ => "",
        }
    }

    pub(super) fn element(&self, id: Id) -> Option<String> {
        let data = self.model.data();
        match self.lowered.reduced.elements[id as usize].origin {
            Origin::Unknown(unknown) => Some(data.unknowns[unknown.index()].name.to_string()),
            Origin::Segment(p, q) | Origin::Length(p, q) => {
                Some(format!("{}–{}", self.stated_point(p), self.stated_point(q)))
            }
            Origin::Midpoint(p, q) => {
                Some(format!("the middle of {}–{}", self.stated_point(p), self.stated_point(q)))
            }
            Origin::Normal(points) => Some(points.map(|p| self.stated_point(p)).join("–")),
            _ => self.entity(id).map(|entity| data.entity_name(entity).to_owned()),
        }
    }

    pub(super) fn slot(&self, construction: &Construction, slot: Slot) -> String {
        self.element(construction.slots[slot as usize]).unwrap_or_default()
    }

    /// Each root by the name of what it places, which stays the same when the model is reordered.
    pub(super) fn roots(&self, construction: &Construction) -> Vec<Root> {
        let mut counts: FxHashMap<String, usize> = FxHashMap::default();
        let mut roots = Vec::new();
        for (index, step) in construction.steps.iter().enumerate() {
            for which in (0..2).filter(|&which| step.roots[which] != 0) {
                let mut name = self.slot(construction, step.first).replace('–', "-");
                if which == 0 && step.roots[1] != 0 && matches!(step.rule, Rule::Triangle { .. }) {
                    name.push_str(".dda");
                }
                let count = counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
                let name = if *count > 1 { format!("{name}.{count}") } else { name };
                roots.push(Root { step: index, which, name });
            }
        }
        roots
    }
}
