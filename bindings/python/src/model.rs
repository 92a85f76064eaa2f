//! A model, with names in place of handles.

use std::path::PathBuf;

use protosolve::{ConstraintKind, Entity, Error, Expr, Handle};
use pyo3::prelude::*;

use crate::convert::{entity_names, lookup, names, raise, refuse};
use crate::journal::Journal;
use crate::plan::Plan;
use crate::workers::run_instance;

#[derive(FromPyObject)]
enum Value {
    Number(f64),
    Text(String),
}

/// Name, type, operands, value and the value's text.
type Constraint = (String, &'static str, Vec<String>, Option<f64>, Option<String>);

#[pyclass(module = "protosolve._native")]
pub struct Model(Journal);

impl From<protosolve::Model> for Model {
    fn from(model: protosolve::Model) -> Self {
        Self(Journal::new(model))
    }
}

impl Model {
    fn set(
        &mut self,
        edit: impl Fn(&mut protosolve::Model) -> Result<(), Error> + Send + Sync + 'static,
    ) -> PyResult<()> {
        self.0.apply(edit).map_err(raise)
    }

    fn add<T>(
        &mut self,
        edit: impl Fn(&mut protosolve::Model) -> T + Send + Sync + 'static,
    ) -> PyResult<()> {
        self.set(move |model| {
            edit(model);
            Ok(())
        })
    }

    fn find<H: Handle>(&self, name: &str) -> PyResult<H> {
        lookup(self.0.model(), name)
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(dimension: i64) -> PyResult<Self> {
        match dimension {
            2 => Ok(protosolve::Model::new_2d().into()),
            3 => Ok(protosolve::Model::new_3d().into()),
            _ => Err(refuse(format!("the dimension must be 2 or 3, not {dimension}"))),
        }
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| protosolve::Model::load(path)).map(Self::from).map_err(raise)
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| protosolve::Model::from_json(text)).map(Self::from).map_err(raise)
    }

    #[staticmethod]
    fn from_toml(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| protosolve::Model::from_toml(text)).map(Self::from).map_err(raise)
    }

    #[staticmethod]
    fn json_schema() -> &'static str {
        protosolve::Model::json_schema()
    }

    fn to_json(&self) -> PyResult<String> {
        self.0.model().to_json().map_err(raise)
    }

    fn to_toml(&self) -> PyResult<String> {
        self.0.model().to_toml().map_err(raise)
    }

    fn copy(&self) -> Self {
        self.0.model().clone().into()
    }

    fn compile(&self, py: Python<'_>) -> PyResult<Plan> {
        let model = self.0.model();
        run_instance(py, model, || model.compile())?.map(Plan).map_err(raise)
    }

    fn parameter(&mut self, name: String, value: f64, min: f64, max: f64) -> PyResult<()> {
        self.add(move |model| model.bounded_parameter(&name, value, min..=max))
    }

    fn unknown(&mut self, name: String, prototype: f64) -> PyResult<()> {
        self.add(move |model| model.unknown(&name, prototype))
    }

    fn equation(&mut self, text: String) -> PyResult<()> {
        self.add(move |model| model.equation(&text))
    }

    fn point(&mut self, name: String, position: Vec<f64>) -> PyResult<()> {
        self.add(move |model| model.point(&name, &position[..]))
    }

    fn line(&mut self, name: String, point: Vec<f64>, direction: Vec<f64>) -> PyResult<()> {
        self.add(move |model| model.line(&name, &point[..], &direction[..]))
    }

    fn line_through(&mut self, name: String, p: &str, q: &str) -> PyResult<()> {
        let (p, q) = (self.find(p)?, self.find(q)?);
        self.add(move |model| model.line_through(&name, p, q))
    }

    fn plane(&mut self, name: String, point: Vec<f64>, normal: Vec<f64>) -> PyResult<()> {
        self.add(move |model| model.plane(&name, &point[..], &normal[..]))
    }

    fn plane_through(&mut self, name: String, p: &str, q: &str, r: &str) -> PyResult<()> {
        let (p, q, r) = (self.find(p)?, self.find(q)?, self.find(r)?);
        self.add(move |model| model.plane_through(&name, p, q, r))
    }

    fn circle(&mut self, name: String, center: &str, radius: f64) -> PyResult<()> {
        let center = self.find(center)?;
        self.add(move |model| model.circle(&name, center, radius))
    }

    fn arc(&mut self, name: String, center: &str, start: &str, end: &str) -> PyResult<()> {
        let (center, start, end) = (self.find(center)?, self.find(start)?, self.find(end)?);
        self.add(move |model| model.arc(&name, center, start, end))
    }

    fn sphere(&mut self, name: String, center: &str, radius: f64) -> PyResult<()> {
        let center = self.find(center)?;
        self.add(move |model| model.sphere(&name, center, radius))
    }

    fn cylinder(&mut self, name: String, axis: &str, radius: f64) -> PyResult<()> {
        let axis = self.find(axis)?;
        self.add(move |model| model.cylinder(&name, axis, radius))
    }

    fn constrain(
        &mut self,
        kind: &str,
        of: Vec<String>,
        value: Option<Value>,
        name: Option<String>,
    ) -> PyResult<String> {
        let kind: ConstraintKind = kind.parse().map_err(raise)?;
        let of: Vec<Entity> = of.iter().map(|name| self.find(name)).collect::<PyResult<_>>()?;
        let value = value.map(|value| match value {
            Value::Number(number) => Expr::from(number),
            Value::Text(text) => Expr::from(text),
        });
        self.add(move |model| {
            let constraint = model.constrain(kind, &of, value.clone());
            name.as_ref().map(|name| model.name_constraint(constraint, name))
        })?;
        let model = self.0.model();
        Ok(names(model, model.constraints().next_back()).concat())
    }

    fn set_parameter(&mut self, name: &str, value: f64) -> PyResult<()> {
        let parameter = self.find(name)?;
        self.set(move |model| model.set_parameter(parameter, value))
    }

    fn set_unknown(&mut self, name: &str, value: f64) -> PyResult<()> {
        let unknown = self.find(name)?;
        self.set(move |model| model.set_unknown(unknown, value))
    }

    fn set_point(&mut self, name: &str, position: Vec<f64>) -> PyResult<()> {
        let point = self.find(name)?;
        self.set(move |model| model.set_point(point, &position[..]))
    }

    fn set_line(&mut self, name: &str, point: Vec<f64>, direction: Vec<f64>) -> PyResult<()> {
        let line = self.find(name)?;
        self.set(move |model| model.set_line(line, &point[..], &direction[..]))
    }

    fn set_plane(&mut self, name: &str, point: Vec<f64>, normal: Vec<f64>) -> PyResult<()> {
        let plane = self.find(name)?;
        self.set(move |model| model.set_plane(plane, &point[..], &normal[..]))
    }

    fn set_radius(&mut self, name: &str, radius: f64) -> PyResult<()> {
        let round: Entity = self.find(name)?;
        self.set(move |model| model.set_radius(round, radius))
    }

    fn set_title(&mut self, title: String) -> PyResult<()> {
        self.set(move |model| model.set_title(&title))
    }

    fn dimension(&self) -> usize {
        self.0.model().dimension()
    }

    fn title(&self) -> Option<&str> {
        self.0.model().title()
    }

    fn meta(&self) -> Option<&str> {
        self.0.model().meta()
    }

    fn file(&self) -> Option<PathBuf> {
        self.0.model().file().map(PathBuf::from)
    }

    fn guessed_encoding(&self) -> Option<&str> {
        self.0.model().guessed_encoding()
    }

    fn parameters(&self) -> Vec<(String, f64)> {
        let model = self.0.model();
        model.parameters().map(|p| (model.name(p).into(), model.parameter_value(p))).collect()
    }

    fn bounds(&self, name: &str) -> PyResult<(f64, f64)> {
        Ok(self.0.model().parameter_bounds(self.find(name)?).into_inner())
    }

    fn unknowns(&self) -> Vec<(String, f64)> {
        let model = self.0.model();
        model.unknowns().map(|u| (model.name(u).into(), model.unknown_value(u))).collect()
    }

    fn equations(&self) -> Vec<&str> {
        self.0.model().equations().collect()
    }

    fn entities(&self) -> Vec<(String, &'static str)> {
        let model = self.0.model();
        model.entities().map(|entity| (model.name(entity).into(), entity.noun())).collect()
    }

    fn point_names(&self) -> Vec<String> {
        names(self.0.model(), self.0.model().points())
    }

    fn point_count(&self) -> usize {
        self.0.model().points().len()
    }

    fn point_index(&self, name: &str) -> PyResult<usize> {
        self.find(name).map(protosolve::Point::index)
    }

    fn positions(&self) -> Vec<[f64; 3]> {
        let model = self.0.model();
        model.points().map(|point| model.position(point).into()).collect()
    }

    fn constraints(&self) -> Vec<Constraint> {
        let model = self.0.model();
        let describe = |constraint| {
            (
                model.name(constraint).into(),
                model.constraint_kind(constraint).name(),
                entity_names(model, model.constraint_operands(constraint)),
                model.constraint_value(constraint),
                model.constraint_text(constraint).map(String::from),
            )
        };
        model.constraints().map(describe).collect()
    }
}
