//! Arguments that ask for pictures.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use protosolve::{Batch, Plan, Plot, Sweep};

use crate::output::{Output, extension};

/// Refuses a name that promises another format, or is the model's. A stream has no extension.
pub(crate) fn ensure_svg(path: &Path) -> Result<()> {
    let is_stream = path == Path::new("-") || (path.exists() && !path.is_file());
    let name = path.display();
    ensure!(is_stream || extension(path) == "svg", "{name}: a picture's name must end in .svg");
    Ok(())
}

/// The chart of a sweep.
#[derive(clap::Args)]
pub(crate) struct PlotArgs {
    /// Save a chart: curves against one varied parameter, or a map of the statuses over two
    #[arg(long, value_name = "OUT.svg")]
    plot: Option<PathBuf>,

    /// A curve for the chart, such as P.x, or P for each coordinate; may be repeated [default: the
    /// six that change the most]
    #[arg(long, value_name = "COLUMN", requires = "plot")]
    curve: Vec<String>,
}

impl PlotArgs {
    /// Finds any fault in the arguments before the sweep has taken its time.
    pub(crate) fn begin(&self, plan: &Plan, sweep: &Sweep) -> Result<Option<Chart>> {
        let Some(path) = &self.plot else { return Ok(None) };
        ensure!(path != Path::new("-"), "--plot needs a file, since standard output is in use");
        ensure_svg(path)?;
        let curves: Vec<&str> = self.curve.iter().map(String::as_str).collect();
        Ok(Some(Chart { plot: Plot::new(plan, sweep, &curves)?, output: Output::create(path)? }))
    }
}

/// A plot on its way to a file.
pub(crate) struct Chart {
    plot: Plot,
    output: Output,
}

impl Chart {
    pub(crate) fn add(&mut self, batch: &Batch) {
        self.plot.add(batch);
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.output.write(self.plot.to_svg().as_bytes())?;
        self.output.finish()
    }
}
