//! `protosolve solutions`

use std::process::ExitCode;

use anyhow::Result;
use protosolve::Alternative;

use crate::args::ModelArgs;
use crate::console::{counted, print, print_json, quoted};
use crate::report::Report;

/// List the real solutions, the intended one first
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Stop after this many
    #[arg(long, value_name = "N", default_value_t = 1000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    limit: u32,

    /// Print each solution's report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(serde::Serialize)]
struct Listing {
    solutions: Vec<Alternative>,
    complete: bool,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        let plan = self.model.compile()?;
        let mut search = plan.solutions();
        let solutions: Vec<Alternative> = search.by_ref().take(self.limit as usize).collect();
        let (count, has_more) = (solutions.len(), search.next().is_some());
        let complete = !has_more && search.is_complete();
        if self.json {
            print_json(&Listing { solutions, complete })?;
        } else {
            print(|out| {
                for (Alternative { flips, solution, .. }, number) in solutions.iter().zip(1..) {
                    let flags: Vec<String> = flips.iter().map(|name| quoted(name)).collect();
                    if flags.is_empty() {
                        writeln!(out, "solution {number}: the intended one")?;
                    } else {
                        writeln!(out, "solution {number}: --flip {}", flags.join(" --flip "))?;
                    }
                    writeln!(out, "{}", Report { model: plan.model(), solution })?;
                }
                let rest = match (has_more, complete) {
                    (true, _) => "raise --limit for more",
                    (_, true) => "there are no others",
                    _ => "there may be others",
                };
                writeln!(out, "{}; {rest}", counted(count, "solution"))
            })?;
        }
        Ok(if count == 0 { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }
}
