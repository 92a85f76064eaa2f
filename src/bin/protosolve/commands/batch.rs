//! `protosolve batch`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use protosolve::{Batch, Parameter, Plan, Status, Table};

use crate::args::{ModelArgs, Threads};
use crate::console::{progress, say, warn, warn_of_encoding};
use crate::output::{Rows, is_same_file};
use crate::table::{Chunk, MAX_FAULTS, Reader, TableArgs};
use crate::tally::Tally;

/// Solve one instance for each row of a table
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    table: TableArgs,

    /// The result, as .csv or .npy; - for CSV on standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,

    #[command(flatten)]
    threads: Threads,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let overwrites = is_same_file(&self.output, &self.table.table);
        ensure!(!overwrites, "cannot write {}: it is the table being read", self.output.display());
        let plan = self.model.compile()?;
        let parameters: Vec<Parameter> = plan.model().parameters().collect();
        let names: Vec<_> = parameters.iter().map(|&each| plan.model().name(each)).collect();
        let reader = self.table.open(&names.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        let mut columns = Vec::new();
        for (index, column) in reader.columns().iter().enumerate() {
            if let Some(parameter) = column.parameter {
                self.model.ensure_unset(&column.name, reader.name())?;
                columns.push((index, parameters[parameter]));
            }
        }
        if let Some(remark) = reader.unmatched() {
            warn(format_args!("{}: {remark}", reader.name()));
        }
        let job = Job { plan: &plan, columns, table: reader.name().to_owned() };
        say(self.threads.run(|| self.stream(&job, reader))?);
        Ok(ExitCode::SUCCESS)
    }

    /// Writes each chunk while the next is read and solved.
    fn stream(&self, job: &Job, mut reader: Reader) -> Result<Tally> {
        let names: Vec<&str> = reader.columns().iter().map(|column| &*column.name).collect();
        let mut rows = Rows::create(&self.output, job.plan, &names)?;
        let bar = progress(reader.expected_rows());
        let most = chunk_rows(job.plan.columns().len());
        let mut tally = Tally::new();
        let (mut ready, mut next) = (Solved::default(), Solved::default());
        job.solve_next(&mut reader, most, &mut ready)?;
        while ready.chunk.len() > 0 {
            let (solved, written) = rayon::join(
                || job.solve_next(&mut reader, most, &mut next),
                || rows.write(&ready.batch, |row, column| ready.chunk.cell(row, column)),
            );
            written.and(solved)?;
            for remark in job.count(&ready, &mut tally) {
                bar.suspend(|| warn(remark));
            }
            bar.inc(ready.chunk.len() as u64);
            std::mem::swap(&mut ready, &mut next);
        }
        rows.finish()?;
        bar.finish_and_clear();
        if let Some(remark) = reader.skipped() {
            warn(format_args!("{}: {remark}", reader.name()));
        }
        warn_of_encoding(reader.name(), reader.guessed_encoding());
        Ok(tally)
    }
}

/// Enough rows to fill the lanes of every thread, and few enough that results stay in the cache.
fn chunk_rows(columns: usize) -> usize {
    let (threads, columns) = (rayon::current_num_threads(), columns.max(1));
    let for_each_thread = ((1 << 17) / columns).clamp(1, 8192).next_multiple_of(64);
    (threads * for_each_thread).min((1 << 24) / columns).max(1)
}

#[derive(Default)]
struct Solved {
    chunk: Chunk,
    batch: Batch,
}

struct Job<'a> {
    plan: &'a Plan,
    /// The table's columns that set a parameter.
    columns: Vec<(usize, Parameter)>,
    table: String,
}

impl Job<'_> {
    fn solve_next(&self, reader: &mut Reader, most: usize, into: &mut Solved) -> Result<()> {
        reader.read(&mut into.chunk, most)?;
        let mut table = Table::new(into.chunk.len());
        for &(column, parameter) in &self.columns {
            table = table.column(parameter, &into.chunk.values[column]);
        }
        Ok(self.plan.batch_into(&table, &mut into.batch)?)
    }

    /// Counts the rows, and explains the first invalid ones and the first of each other failure.
    fn count(&self, solved: &Solved, tally: &mut Tally) -> Vec<String> {
        let mut remarks = Vec::new();
        for (row, &status) in solved.batch.statuses().iter().enumerate() {
            let explained = match status {
                Status::Solved => 0,
                Status::Invalid => MAX_FAULTS,
                _ => 1,
            };
            if tally.add(status) <= explained {
                remarks.extend(
                    self.explain(&solved.chunk, row).map(|why| format!("{}: {why}", self.table)),
                );
            }
        }
        remarks
    }

    fn explain(&self, chunk: &Chunk, row: usize) -> Option<String> {
        if let Some((_, fault)) = chunk.faults.iter().find(|(faulty, _)| *faulty == row) {
            return Some(fault.clone());
        }
        let value =
            |&(column, parameter): &(usize, Parameter)| (parameter, chunk.values[column][row]);
        let failure = self.plan.solve(&self.columns.iter().map(value).collect::<Vec<_>>()).err()?;
        Some(format!("line {}: {}: {failure}", chunk.lines[row], failure.status()))
    }
}
