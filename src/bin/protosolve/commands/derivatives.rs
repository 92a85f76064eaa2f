//! `protosolve derivatives`

use std::process::ExitCode;

use anyhow::Result;

use crate::args::ModelArgs;
use crate::console::{print_json, print_text, say};

/// Find how fast every point moves with every parameter
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Print the derivatives as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let outcome = self.model.compile()?.solve(&[]).map(|solution| solution.derivatives());
        match &outcome {
            Ok(derivatives) if self.json => print_json(derivatives)?,
            Ok(derivatives) => print_text(derivatives)?,
            Err(failure) if self.json => print_json(failure)?,
            Err(failure) => {
                say(format_args!("{}: {}: {failure}", self.model.path.display(), failure.status()));
            }
        }
        Ok(if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}
