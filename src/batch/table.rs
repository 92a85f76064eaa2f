//! Parameter values in columns.

use crate::model::{Error, Model, Parameter, Quoted};

/// Rows of parameter values, borrowed column by column. A parameter with no column keeps the
/// model's value, and a NaN makes its row [`Invalid`](crate::Status::Invalid).
#[derive(Clone, Debug)]
pub struct Table<'a> {
    rows: usize,
    columns: Vec<(Parameter, &'a [f64])>,
}

impl<'a> Table<'a> {
    /// A table of this many rows, with no columns yet.
    pub fn new(rows: usize) -> Self {
        Self { rows, columns: Vec::new() }
    }

    /// Gives a parameter one value for each row.
    #[must_use]
    pub fn column(mut self, parameter: Parameter, values: &'a [f64]) -> Self {
        self.columns.retain(|column| column.0 != parameter);
        self.columns.push((parameter, values));
        self
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// A parameter's column, if it has one.
    pub fn values(&self, parameter: Parameter) -> Option<&'a [f64]> {
        self.columns.iter().find(|column| column.0 == parameter).map(|column| column.1)
    }

    /// The column of each of the model's parameters.
    pub(super) fn by_parameter(&self, model: &Model) -> Result<Vec<Option<&'a [f64]>>, Error> {
        let mut columns = vec![None; model.parameters().len()];
        for &(parameter, values) in &self.columns {
            let column = columns
                .get_mut(parameter.index())
                .ok_or_else(|| Error::new("a column's parameter belongs to another model"))?;
            if values.len() != self.rows {
                let name = model.name(parameter);
                return Err(Error::new(format!(
                    "column {} has {} values for {} rows",
                    Quoted(&name),
                    values.len(),
                    self.rows
                )));
            }
            *column = Some(values);
        }
        Ok(columns)
    }
}
