//! The two outcomes of one instance.

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use protosolve::{Entity, Plan};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::{entity_names, json, lookup, refuse};
use crate::drawing::drawing;
use crate::model::Model;
use crate::workers::{run, run_instance};

#[derive(IntoPyObject)]
pub enum Outcome {
    Solved(Solution),
    Failed(Failure),
}

impl Outcome {
    /// Explains a failure at once, while the call can still be cancelled.
    pub fn new(plan: &Plan, outcome: Result<protosolve::Solution, protosolve::Failure>) -> Self {
        match outcome {
            Ok(solution) => Self::Solved(Solution(solution)),
            Err(failure) => {
                let entities = entity_names(plan.model(), failure.entities());
                Self::Failed(Failure { failure, entities })
            }
        }
    }
}

#[pyclass(frozen, module = "protosolve._native")]
pub struct Solution(pub protosolve::Solution);

impl Solution {
    fn model(&self) -> &protosolve::Model {
        self.0.plan().model()
    }
}

#[pymethods]
impl Solution {
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let shape = [self.model().points().len(), self.model().dimension()];
        PyArray1::from_slice(py, self.0.coordinates()).reshape(shape)
    }

    fn plan(&self) -> crate::plan::Plan {
        crate::plan::Plan(self.0.plan().clone())
    }

    /// A row of results for each parameter, and whether they are exact.
    fn derivatives<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyArray2<f64>>, bool)> {
        let (parameters, columns) = (self.model().parameters(), self.0.plan().columns().len());
        let shape = [parameters.len(), columns];
        let (rows, exact) = run_instance(py, self.model(), || {
            let (derivatives, none) = (self.0.derivatives(), vec![f64::NAN; columns]);
            let rows = parameters.flat_map(|each| derivatives.by(each).unwrap_or(&none));
            (rows.copied().collect(), derivatives.is_exact())
        })?;
        Ok((PyArray1::from_vec(py, rows).reshape(shape)?, exact))
    }

    fn parameters(&self) -> &[f64] {
        self.0.parameters()
    }

    fn line(&self, name: &str) -> PyResult<[[f64; 3]; 2]> {
        let (point, direction) = self.0.line(lookup(self.model(), name)?);
        Ok([point.into(), direction.into_inner().into()])
    }

    fn plane(&self, name: &str) -> PyResult<[[f64; 3]; 2]> {
        let (point, normal) = self.0.plane(lookup(self.model(), name)?);
        Ok([point.into(), normal.into_inner().into()])
    }

    fn radius(&self, name: &str) -> PyResult<f64> {
        let round: Entity = lookup(self.model(), name)?;
        let none = || refuse(format!("{} {name:?} has no radius", round.noun()));
        self.0.radius(round).filter(|_| !matches!(round, Entity::Point(_))).ok_or_else(none)
    }

    fn unknown(&self, name: &str) -> PyResult<f64> {
        Ok(self.0.unknown(lookup(self.model(), name)?))
    }

    fn freedom(&self, py: Python<'_>) -> PyResult<(usize, Vec<String>, Vec<String>)> {
        run_instance(py, self.model(), || {
            (self.0.dof(), entity_names(self.model(), &self.0.free()), self.0.redundant())
        })
    }

    fn max_residual(&self) -> f64 {
        self.0.max_residual()
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        run_instance(py, self.model(), || json(&self.0))?
    }

    fn to_model(&self) -> Model {
        self.0.to_model().into()
    }

    fn draw(&self, options: &Bound<'_, PyDict>) -> PyResult<String> {
        let drawing = drawing(options)?;
        run(options.py(), None, || self.0.draw(&drawing))
    }
}

#[pyclass(frozen, module = "protosolve._native")]
pub struct Failure {
    failure: protosolve::Failure,
    #[pyo3(get)]
    entities: Vec<String>,
}

#[pymethods]
impl Failure {
    fn report(&self) -> PyResult<String> {
        json(&self.failure)
    }

    fn draw(&self, options: &Bound<'_, PyDict>) -> PyResult<String> {
        let drawing = drawing(options)?;
        run(options.py(), None, || self.failure.draw(&drawing))
    }
}
