//! `protosolve schema`

use std::process::ExitCode;

use anyhow::Result;
use protosolve::Model;

use crate::console::print_text;

/// Print the JSON Schema of model files, for editors
#[derive(clap::Args)]
pub(crate) struct Args {}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        print_text(Model::json_schema())?;
        Ok(ExitCode::SUCCESS)
    }
}
