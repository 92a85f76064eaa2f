//! Saving into the source text: only the numbers that changed are replaced.

use std::ops::Range;

use super::value::{Kind, Read, Value};
use crate::model::expr::Number;
use crate::model::{Definition, Entity, Handle, Model};

/// `model` must have been read from `source`, and have changed in its numbers only.
pub(super) fn patch<'a, V: Value<'a>>(model: &Model, source: &str, root: V) -> Read<String> {
    let mut edits = Edits { model, changes: Vec::new() };
    root.entries(|section, table| match &*section.text {
        _ if table.kind() != Kind::Table => Ok(()),
        "parameters" => edits.each(table, |edits, parameter, value| {
            let number = model.parameter_value(parameter);
            match value.kind() {
                Kind::Table => edits.field(value, "value", &[number]),
                _ => edits.numbers(value, &[number]),
            }
        }),
        "unknowns" => edits.each(table, |edits, unknown, value| {
            edits.numbers(value, &[model.unknown_value(unknown)])
        }),
        "points" | "lines" | "planes" | "circles" | "spheres" | "cylinders" => {
            edits.each(table, Edits::entity)
        }
        _ => Ok(()),
    })?;

    // The tables of a TOML file may be interleaved.
    edits.changes.sort_by_key(|(span, _)| span.start);
    let (mut out, mut copied) = (String::with_capacity(source.len()), 0);
    for (span, number) in edits.changes {
        out += &source[copied..span.start];
        out += &Number(number).to_string();
        copied = span.end;
    }
    Ok(out + &source[copied..])
}

struct Edits<'m> {
    model: &'m Model,
    changes: Vec<(Range<usize>, f64)>,
}

impl Edits<'_> {
    fn each<'a, V: Value<'a>, H: Handle>(
        &mut self,
        table: V,
        edit: impl Fn(&mut Self, H, V) -> Read,
    ) -> Read {
        table.entries(|name, value| {
            let handle = self.model.lookup(&name.text).map_err(|error| value.fault(error))?;
            edit(self, handle, value)
        })
    }

    fn entity<'a, V: Value<'a>>(&mut self, entity: Entity, value: V) -> Read {
        match self.model.definition(entity) {
            Definition::Point { position } => self.numbers(value, position.coords.as_slice()),
            Definition::FreeLine { point, direction: axis }
            | Definition::FreePlane { point, normal: axis } => {
                self.field(value, "point", point.coords.as_slice())?;
                self.field(value, "direction", axis.as_slice())?;
                self.field(value, "normal", axis.as_slice())
            }
            Definition::Circle { radius, .. }
            | Definition::Sphere { radius, .. }
            | Definition::Cylinder { radius, .. } => self.field(value, "radius", &[radius]),
            _ => Ok(()),
        }
    }

    /// Does nothing if the table lacks the key.
    fn field<'a>(&mut self, table: impl Value<'a>, key: &str, wanted: &[f64]) -> Read {
        table.entries(
            |name, value| if name.text == key { self.numbers(value, wanted) } else { Ok(()) },
        )
    }

    /// Brings one number, or a list of them, up to date.
    fn numbers<'a, V: Value<'a>>(&mut self, written: V, wanted: &[f64]) -> Read {
        let mut wanted = wanted.iter();
        let mut update = |value: V| {
            let old = value.number()?;
            self.changes
                .extend(wanted.next().filter(|&&new| new != old).map(|&new| (value.span(), new)));
            Ok(())
        };
        if written.kind() == Kind::List { written.items(update) } else { update(written) }
    }
}
