//! `protosolve range`

use std::process::ExitCode;

use anyhow::Result;

use crate::args::ModelArgs;
use crate::console::{print_json, print_text};

/// Find the values of a parameter at which the intended solution exists
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// The parameter
    name: String,

    /// Print the intervals as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let plan = self.model.compile()?;
        let range = plan.range(plan.model().lookup(&self.name)?)?;
        if self.json { print_json(&range) } else { print_text(&range) }?;
        Ok(if range.intervals().is_empty() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
