//! Writing a model afresh, with one line for each entity and constraint.

use super::VERSION;
use super::json::Json;
use super::meta::{key, quote, transcribe};
use crate::model::data::Syntax;
use crate::model::expr::Number;
use crate::model::{Constraint, Definition, Entity, Error, Handle, Model, Parameter};

pub(super) fn write(model: &Model, syntax: Syntax) -> Result<String, Error> {
    let style = Style { model, syntax };
    let mut page = Page { syntax, out: String::new() };
    page.entry("version", &VERSION.to_string());
    page.entry("dimension", &model.dimension().to_string());
    if let Some(title) = model.title() {
        page.entry("title", &quote(title, syntax));
    }
    if let Some(meta) = model.meta() {
        let copied = Json::parse(meta).and_then(|value| transcribe(meta, value, syntax));
        page.entry("meta", &copied.map_err(|fault| fault.into_error().in_file(model.file()))?);
    }
    // In TOML, plain keys must come before the first table.
    page.list("equations", model.equations().map(|text| quote(text, syntax)));
    if syntax == Syntax::Toml {
        page.list("constraints", model.constraints().map(|c| style.constraint(c)));
    }
    page.table("parameters", model.parameters().map(|p| style.named(p, &style.parameter(p))));
    let unknown = |u| style.named(u, &Number(model.unknown_value(u)).to_string());
    page.table("unknowns", model.unknowns().map(unknown));
    page.table("points", model.points().map(|h| style.entity(h.into())));
    page.table("lines", model.lines().map(|h| style.entity(h.into())));
    page.table("planes", model.planes().map(|h| style.entity(h.into())));
    page.table("circles", model.circles().map(|h| style.entity(h.into())));
    page.table("arcs", model.arcs().map(|h| style.entity(h.into())));
    page.table("spheres", model.spheres().map(|h| style.entity(h.into())));
    page.table("cylinders", model.cylinders().map(|h| style.entity(h.into())));
    if syntax == Syntax::Json {
        page.list("constraints", model.constraints().map(|c| style.constraint(c)));
        page.out += "\n}";
    }
    Ok(page.out + "\n")
}

/// The layout of the document's top level. Empty lists and tables are left out.
struct Page {
    syntax: Syntax,
    out: String,
}

impl Page {
    fn entry(&mut self, name: &str, value: &str) {
        self.out += match (self.syntax, self.out.is_empty()) {
            (Syntax::Json, true) => "{\n  ",
            (Syntax::Json, false) => ",\n  ",
            (Syntax::Toml, true) => "",
            (Syntax::Toml, false) => "\n",
        };
        self.out += &key(name, self.syntax);
        self.out += value;
    }

    fn list(&mut self, name: &str, rows: impl ExactSizeIterator<Item = String>) {
        self.bracketed(name, ["[", "]"], rows);
    }

    fn table(&mut self, name: &str, rows: impl ExactSizeIterator<Item = String>) {
        if self.syntax == Syntax::Json {
            self.bracketed(name, ["{", "}"], rows);
        } else if rows.len() > 0 {
            self.out.extend(["\n\n[", name, "]"]);
            rows.for_each(|row| self.out.extend(["\n", &row]));
        }
    }

    fn bracketed(
        &mut self,
        name: &str,
        [open, close]: [&str; 2],
        rows: impl ExactSizeIterator<Item = String>,
    ) {
        if rows.len() == 0 {
            return;
        }
        let margin = if self.syntax == Syntax::Json { "\n  " } else { "\n" };
        self.entry(name, open);
        for (index, row) in rows.enumerate() {
            self.out.extend([if index == 0 { "" } else { "," }, margin, "  ", &row]);
        }
        self.out.extend([margin, close]);
    }
}

/// The text of single rows.
struct Style<'m> {
    model: &'m Model,
    syntax: Syntax,
}

impl Style<'_> {
    fn parameter(&self, parameter: Parameter) -> String {
        let value = self.model.parameter_value(parameter);
        let (min, max) = self.model.parameter_bounds(parameter).into_inner();
        if min.is_infinite() && max.is_infinite() {
            return Number(value).to_string();
        }
        let fields = [("value", value), ("min", min), ("max", max)].into_iter();
        self.inline(fields.filter(|(_, x)| x.is_finite()).map(|(k, x)| (k, Number(x).to_string())))
    }

    fn entity(&self, entity: Entity) -> String {
        let round = |core_key, core: Entity, radius| {
            self.inline([(core_key, self.name(core)), ("radius", Number(radius).to_string())])
        };
        let value = match self.model.definition(entity) {
            Definition::Point { position } => self.coordinates(position.into()),
            Definition::LineThrough { points } => self.inline([("through", self.names(&points))]),
            Definition::PlaneThrough { points } => self.inline([("through", self.names(&points))]),
            Definition::FreeLine { point, direction } => {
                self.free(point.into(), "direction", direction.into())
            }
            Definition::FreePlane { point, normal } => {
                self.free(point.into(), "normal", normal.into())
            }
            Definition::Circle { center, radius } | Definition::Sphere { center, radius } => {
                round("center", center.into(), radius)
            }
            Definition::Cylinder { axis, radius } => round("axis", axis.into(), radius),
            Definition::Arc { center, start, end } => self.inline(
                [("center", center), ("start", start), ("end", end)]
                    .map(|(k, p)| (k, self.name(p))),
            ),
        };
        self.named(entity, &value)
    }

    fn constraint(&self, constraint: Constraint) -> String {
        let data = self.model.data();
        let stored = &data.constraints[constraint.index()];
        let value = match data.text_of(stored) {
            Some(text) => Some(quote(text, self.syntax)),
            None => self.model.constraint_text(constraint).map(String::from),
        };
        let fields = [
            ("type", Some(quote(stored.kind.name(), self.syntax))),
            ("of", Some(self.names(data.operands_of(stored)))),
            ("value", value),
            ("name", stored.name.as_ref().map(|name| quote(name, self.syntax))),
        ];
        self.inline(fields.into_iter().filter_map(|(name, value)| Some((name, value?))))
    }

    fn free(&self, point: [f64; 3], axis_key: &str, axis: [f64; 3]) -> String {
        self.inline([("point", self.coordinates(point)), (axis_key, self.coordinates(axis))])
    }

    fn coordinates(&self, xyz: [f64; 3]) -> String {
        list(xyz[..self.model.dimension()].iter().map(|&x| Number(x).to_string()))
    }

    fn named(&self, handle: impl Handle, value: &str) -> String {
        key(&self.model.name(handle), self.syntax) + value
    }

    fn name(&self, handle: impl Handle) -> String {
        quote(&self.model.name(handle), self.syntax)
    }

    fn names(&self, handles: &[impl Handle]) -> String {
        list(handles.iter().map(|&handle| self.name(handle)))
    }

    fn inline<'k>(&self, fields: impl IntoIterator<Item = (&'k str, String)>) -> String {
        let fields = fields.into_iter().map(|(name, value)| key(name, self.syntax) + &value);
        let pad = if self.syntax == Syntax::Toml { " " } else { "" };
        format!("{{{pad}{}{pad}}}", fields.collect::<Vec<_>>().join(", "))
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}
