//! `protosolve sweep`

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use protosolve::{Continuity, Parameter, Plan, Sweep, SweepSummary};

use crate::args::{ModelArgs, Threads, number};
use crate::console::{print_json, print_text, progress, quoted, say};
use crate::output::Rows;
use crate::picture::{Chart, PlotArgs};
use crate::tally::Tally;

/// Solve over evenly spaced values of a parameter, or a grid of several
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// COUNT values, ends included; repeat for a grid, in which the last varies fastest
    #[arg(long, required = true, value_name = "NAME=FROM:TO:COUNT", value_parser = axis)]
    vary: Vec<Axis>,

    /// Save every instance, as .csv or .npy; - for CSV on standard output in place of the summary
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Look between the values too, and exit 1 where the solution jumps or does not exist
    #[arg(long)]
    assert_continuous: bool,

    /// Print the summary as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    plot: PlotArgs,

    #[command(flatten)]
    threads: Threads,
}

#[derive(serde::Serialize)]
struct Findings<'a> {
    #[serde(flatten)]
    summary: &'a SweepSummary,
    #[serde(flatten)]
    continuity: &'a Option<Continuity>,
}

#[derive(Clone)]
struct Axis {
    name: String,
    from: f64,
    to: f64,
    count: usize,
}

fn axis(text: &str) -> Result<Axis, String> {
    let (name, values) = text.rsplit_once('=').unwrap_or_default();
    let [from, to, count] = values.split(':').collect::<Vec<_>>()[..] else {
        return Err("expected NAME=FROM:TO:COUNT, such as width=10:50:41".into());
    };
    // As a float, so that 1e6 will do.
    let count = number(count)?;
    if count.fract() != 0.0 || !(1.0..=1e15).contains(&count) {
        return Err("COUNT must be a whole number from 1 to 1e15".into());
    }
    Ok(Axis {
        name: name.trim().to_owned(),
        from: number(from)?,
        to: number(to)?,
        count: count as usize,
    })
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let rows_on_stdout = self.output.as_deref() == Some(Path::new("-"));
        ensure!(!(rows_on_stdout && self.json), "--json and -o - cannot share standard output");
        let plan = self.model.compile()?;
        let (mut sweep, mut varied) = (Sweep::new(), Vec::new());
        for Axis { name, from, to, count } in &self.vary {
            let parameter = plan.model().lookup(name)?;
            self.model.ensure_unset(name, "--vary")?;
            ensure!(!varied.contains(&parameter), "{} is varied twice", quoted(name));
            sweep = sweep.vary(parameter, *from, *to, *count);
            varied.push(parameter);
        }
        let (summary, tally) = self.threads.run(|| self.stream(&plan, &sweep, &varied))?;
        let check = || self.threads.run(|| Ok(plan.continuity(&sweep)?));
        let continuity = self.assert_continuous.then(check).transpose()?;
        if self.json {
            print_json(&Findings { summary: &summary, continuity: &continuity })?;
        } else if !rows_on_stdout {
            print_text(&summary)?;
        }
        say(tally);
        continuity.iter().for_each(say);
        let passed = continuity.as_ref().is_none_or(Continuity::is_continuous);
        Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }

    fn stream(
        &self,
        plan: &Plan,
        sweep: &Sweep,
        varied: &[Parameter],
    ) -> Result<(SweepSummary, Tally)> {
        let names: Vec<&str> = self.vary.iter().map(|axis| &*axis.name).collect();
        let mut chart = self.plot.begin(plan, sweep)?;
        let mut rows =
            self.output.as_deref().map(|path| Rows::create(path, plan, &names)).transpose()?;
        let bar = progress(Some(sweep.len() as u64));
        let mut tally = Tally::new();
        let mut written = Ok(());
        let summary = plan.sweep(sweep, |table, batch| {
            for &status in batch.statuses() {
                tally.add(status);
            }
            bar.inc(batch.len() as u64);
            chart.iter_mut().for_each(|chart| chart.add(batch));
            if let Some(rows) = &mut rows {
                let values: Vec<&[f64]> =
                    varied.iter().filter_map(|&each| table.values(each)).collect();
                written = rows.write(batch, |row, column| Ok(values[column][row]));
            }
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written?;
        let summary = summary?;
        rows.map_or(Ok(()), Rows::finish)?;
        chart.map_or(Ok(()), Chart::finish)?;
        Ok((summary, tally))
    }
}
