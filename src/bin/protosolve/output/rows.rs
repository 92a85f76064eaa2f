//! The result of a batch or a sweep: a row for each instance.

use std::path::Path;

use anyhow::{Result, bail};
use protosolve::{Batch, Plan};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::csv::Lines;
use super::npy::Npy;
use super::{Output, extension};
use crate::console::{quoted, warn};

/// An output file that takes rows as they are solved.
pub(crate) enum Rows {
    Csv(Csv),
    Npy(Npy),
}

impl Rows {
    /// Chooses the format by the extension. `inputs` names the columns that lead a CSV row.
    pub(crate) fn create(path: &Path, plan: &Plan, inputs: &[&str]) -> Result<Self> {
        match extension(path).as_str() {
            "csv" | "" => Ok(Self::Csv(Csv::new(Output::create(path)?, plan, inputs))),
            "npy" => {
                let (points, dimension) = (plan.model().points().len(), plan.model().dimension());
                Npy::new(Output::create(path)?, points, dimension).map(Self::Npy)
            }
            _ => bail!("cannot write {}: the name must end in .csv or .npy", path.display()),
        }
    }

    /// Appends a batch. `input(row, column)` is a leading cell's value, or else its text.
    pub(crate) fn write<'a>(
        &mut self,
        batch: &Batch,
        input: impl Fn(usize, usize) -> Result<f64, &'a str> + Sync,
    ) -> Result<()> {
        match self {
            Self::Csv(csv) => csv.write(batch, input),
            Self::Npy(npy) => npy.write(batch.len(), batch.points()),
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        match self {
            Self::Csv(mut csv) => csv.write_header().and_then(|()| csv.output.finish()),
            Self::Npy(npy) => npy.finish(),
        }
    }
}

pub(crate) struct Csv {
    output: Output,
    /// Held back until there are rows, so that early bad input leaves standard output empty.
    header: Lines,
    inputs: usize,
    /// Formatting costs more than solving, so each thread does a part.
    parts: Vec<Lines>,
}

impl Csv {
    fn new(output: Output, plan: &Plan, inputs: &[&str]) -> Self {
        let results = plan.columns();
        let results = || ["status"].into_iter().chain(results.iter().map(String::as_str));
        let taken: FxHashSet<&str> = results().collect();
        let mut header = Lines::default();
        let mut renamed = None;
        for &input in inputs {
            let mut name = input.to_owned();
            while taken.contains(name.as_str())
                || (name != input && inputs.contains(&name.as_str()))
            {
                name.insert_str(0, "input_");
                renamed.get_or_insert(input);
            }
            header.text(&name);
        }
        if let Some(first) = renamed {
            warn(format_args!(
                "columns named like a result, such as {}, get the prefix input_",
                quoted(first)
            ));
        }
        results().for_each(|name| header.text(name));
        header.end_line();
        let parts = (0..4 * rayon::current_num_threads()).map(|_| Lines::default()).collect();
        Self { output, header, inputs: inputs.len(), parts }
    }

    fn write_header(&mut self) -> Result<()> {
        self.output.write(std::mem::take(&mut self.header).bytes())
    }

    fn write<'a>(
        &mut self,
        batch: &Batch,
        input: impl Fn(usize, usize) -> Result<f64, &'a str> + Sync,
    ) -> Result<()> {
        let rows = batch.len();
        let share = rows.div_ceil(self.parts.len());
        self.parts.par_iter_mut().enumerate().for_each(|(part, lines)| {
            lines.clear();
            for row in part * share..rows.min((part + 1) * share) {
                for column in 0..self.inputs {
                    match input(row, column) {
                        Ok(value) => lines.number(value),
                        Err(text) => lines.text(text),
                    }
                }
                lines.text(batch.statuses()[row].name());
                for values in [batch.points(), batch.extras()] {
                    let width = values.len() / rows;
                    values[row * width..][..width].iter().for_each(|&value| lines.number(value));
                }
                lines.end_line();
            }
        });
        self.write_header()?;
        self.parts.iter().try_for_each(|lines| self.output.write(lines.bytes()))
    }
}
