//! `protosolve check`

use std::process::ExitCode;

use anyhow::Result;

use crate::args::ModelArgs;
use crate::console::{print_json, print_text};

/// Tell whether a model is well-, under- or over-constrained, and where
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Print the diagnosis as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        // The diagnosis includes the plan's warnings.
        let diagnosis = self.model.load()?.compile()?.check();
        if self.json {
            print_json(&diagnosis)?;
        } else {
            print_text(&diagnosis)?;
        }
        Ok(if diagnosis.is_conflicting() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
