//! A compiled plan.

use numpy::{PyArray1, PyReadonlyArray1};
use protosolve::{Parameter, Step, Table};
use pyo3::prelude::*;

use crate::batch::{self, Axis, Output};
use crate::convert::{entity_names, json, lookup, raise};
use crate::explore::{self, Solutions};
use crate::model::Model;
use crate::solution::Outcome;
use crate::workers::{run, run_instance};

/// Kind, name, whether it flips, what it finds, its supports, its constraints and its sentence.
type StepParts = (String, String, bool, Vec<String>, Vec<String>, Vec<String>, String);

#[pyclass(frozen, module = "protosolve._native")]
pub struct Plan(pub protosolve::Plan);

impl Plan {
    fn values(&self, named: &[(String, f64)]) -> PyResult<Vec<(Parameter, f64)>> {
        named.iter().map(|(name, value)| Ok((lookup(self.0.model(), name)?, *value))).collect()
    }
}

#[pymethods]
impl Plan {
    fn model(&self) -> Model {
        self.0.model().clone().into()
    }

    fn columns(&self) -> Vec<String> {
        self.0.columns()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn steps(&self, py: Python<'_>) -> PyResult<Vec<StepParts>> {
        let model = self.0.model();
        let parts = |step: &Step| {
            (
                step.kind().to_owned(),
                step.name().to_owned(),
                step.is_flippable(),
                entity_names(model, step.found()),
                entity_names(model, step.supports()),
                step.constraints().to_vec(),
                step.to_string(),
            )
        };
        run_instance(py, model, || self.0.steps().iter().map(parts).collect())
    }

    fn to_dot(&self, py: Python<'_>) -> PyResult<String> {
        run_instance(py, self.0.model(), || self.0.to_dot())
    }

    fn flipped(&self, py: Python<'_>, name: &str) -> PyResult<Self> {
        run_instance(py, self.0.model(), || self.0.flipped(name))?.map(Self).map_err(raise)
    }

    /// The diagnosis as JSON and as text.
    fn check(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let diagnosis = run_instance(py, self.0.model(), || self.0.check())?;
        Ok((json(&diagnosis)?, diagnosis.to_string()))
    }

    /// The valid range as JSON and as text.
    fn range(&self, py: Python<'_>, name: &str) -> PyResult<(String, String)> {
        let parameter = lookup(self.0.model(), name)?;
        let range = run(py, None, || self.0.range(parameter))?.map_err(raise)?;
        Ok((json(&range)?, range.to_string()))
    }

    fn solutions(&self, py: Python<'_>) -> PyResult<Solutions> {
        run_instance(py, self.0.model(), || Solutions(self.0.solutions()))
    }

    /// The breaks as JSON and as text.
    fn continuity(
        &self,
        py: Python<'_>,
        axes: Vec<Axis>,
        threads: Option<i64>,
    ) -> PyResult<(String, String)> {
        let (sweep, _) = batch::grid(self.0.model(), &axes)?;
        let continuity = run(py, threads, || self.0.continuity(&sweep))?.map_err(raise)?;
        Ok((json(&continuity)?, continuity.to_string()))
    }

    fn plot(
        &self,
        py: Python<'_>,
        axes: Vec<Axis>,
        curves: Vec<String>,
        threads: Option<i64>,
    ) -> PyResult<String> {
        let (sweep, _) = batch::grid(self.0.model(), &axes)?;
        run(py, threads, || explore::plot(&self.0, &sweep, &curves))?.map_err(raise)
    }

    fn solve(&self, py: Python<'_>, values: Vec<(String, f64)>) -> PyResult<Outcome> {
        let values = self.values(&values)?;
        run_instance(py, self.0.model(), || Outcome::new(&self.0, self.0.solve(&values)))
    }

    fn batch(
        &self,
        py: Python<'_>,
        columns: Vec<(String, PyReadonlyArray1<'_, f64>)>,
        mut output: Output<'_>,
        threads: Option<i64>,
    ) -> PyResult<()> {
        let rows = output.rows()?;
        let mut table = Table::new(rows.len());
        for (name, values) in &columns {
            table = table.column(lookup(self.0.model(), name)?, values.as_slice()?);
        }
        run(py, threads, || rows.solve(&self.0, &table))?.map_err(raise)
    }

    /// The summary as JSON and as text, and each axis's column if there is an output to go with it.
    #[allow(clippy::type_complexity)]
    fn sweep<'py>(
        &self,
        py: Python<'py>,
        axes: Vec<Axis>,
        mut output: Option<Output<'_>>,
        threads: Option<i64>,
    ) -> PyResult<(String, String, Vec<Bound<'py, PyArray1<f64>>>)> {
        let (sweep, varied) = batch::grid(self.0.model(), &axes)?;
        let rows = output.as_mut().map(Output::rows).transpose()?;
        let (summary, columns) =
            run(py, threads, || batch::sweep(&self.0, &sweep, &varied, rows))?.map_err(raise)?;
        let columns = columns.into_iter().map(|column| PyArray1::from_vec(py, column)).collect();
        Ok((json(&summary)?, summary.to_string(), columns))
    }
}
