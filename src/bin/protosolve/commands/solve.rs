//! `protosolve solve`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use protosolve::Status;

use crate::args::ModelArgs;
use crate::console::{listed, print_json, print_text, say};
use crate::export::Format;
use crate::output::Output;
use crate::report::{Report, Verdict};

/// Find the solution that resembles the prototype
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Take the other root at a step that `plan` names; may be repeated
    #[arg(long, value_name = "STEP")]
    flip: Vec<String>,

    /// Save the solution as .dxf (2D) or .obj (3D), or as the prototype of a .json or .toml model
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let mut plan = self.model.compile()?;
        let format =
            self.output.as_deref().map(|path| Format::of(path, plan.model())).transpose()?;
        for step in &self.flip {
            plan = plan.flipped(step)?;
        }
        let file = self.model.path.display();
        let solution = match plan.solve(&[]) {
            Ok(solution) => solution,
            Err(failure) if failure.status() == Status::Invalid => bail!("{file}: {failure}"),
            Err(failure) if self.json => return print_json(&failure).map(|()| ExitCode::FAILURE),
            Err(failure) => {
                say(format_args!("{file}: {}: {failure}", failure.status()));
                if !failure.conflicts().is_empty() {
                    say(format_args!("conflicts: {}", listed(failure.conflicts())));
                }
                return Ok(ExitCode::FAILURE);
            }
        };
        if let Some((path, format)) = self.output.as_deref().zip(format) {
            Output::save(path, format.render(&solution.to_model())?.as_bytes())?;
        }
        let report = Report { model: plan.model(), solution: &solution };
        match (self.json, format) {
            (true, _) => print_json(&solution)?,
            (false, Some(_)) => print_text(Verdict(&report))?,
            (false, None) => print_text(report)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}
