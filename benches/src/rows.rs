//! Random rows of parameter values for a batch.

use fastrand::Rng;
use protosolve::{Batch, Model, Status, Table};

use crate::problem::{Problem, Verdict};
use crate::sketch::{Sketch, Values};
use crate::vector::uniform;

pub struct Rows([Vec<f64>; 3]);

impl Rows {
    /// Each value lies within `spread` of 1.
    pub fn new(count: usize, spread: f64) -> Self {
        let mut rng = Rng::with_seed(1);
        Self([(); 3].map(|()| (0..count).map(|_| 1.0 + uniform(&mut rng, spread)).collect()))
    }

    pub fn columns(&self) -> &[Vec<f64>; 3] {
        &self.0
    }

    pub fn table(&self, model: &Model) -> Table<'_> {
        let columns = model.parameters().zip(&self.0);
        columns.fold(Table::new(self.0[0].len()), |table, (key, values)| table.column(key, values))
    }
}

/// Whether every row of a batch is the intended solution for that row of the table.
pub fn all_intended(sketch: &Sketch, model: &Model, table: &Table, batch: &Batch) -> bool {
    let values = |row: usize| {
        let mut values: Values = [0.0; 3];
        for (value, key) in values.iter_mut().zip(model.parameters()) {
            *value = table.values(key).map_or(model.parameter_value(key), |column| column[row]);
        }
        values
    };
    let mut answers = batch.points().chunks(sketch.points.len() * sketch.dimension).enumerate();
    batch.len() == table.len()
        && batch.statuses().iter().all(|&status| status == Status::Solved)
        && answers.all(|(row, answer)| {
            Problem::new(sketch, values(row)).judge(answer) == Verdict::Intended
        })
}
