//! `protosolve completions`

use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;

use crate::{Cli, console};

/// Print a completion script for a shell
#[derive(clap::Args)]
pub(crate) struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        // The generator panics when a write fails, so it gets a buffer.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "protosolve", &mut script);
        console::print(|out| out.write_all(&script))?;
        Ok(ExitCode::SUCCESS)
    }
}
