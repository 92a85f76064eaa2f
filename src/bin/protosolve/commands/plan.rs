//! `protosolve plan`

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use protosolve::Step;

use crate::args::ModelArgs;
use crate::console::{counted, print, print_json, print_text, printable};

/// Show the steps that construct the solution
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Print the steps as JSON
    #[arg(long)]
    json: bool,

    /// Print the steps as a graph for Graphviz
    #[arg(long, conflicts_with = "json")]
    dot: bool,
}

impl Args {
    pub(super) fn run(&self) -> Result<ExitCode> {
        if self.dot {
            return print_text(self.model.compile()?.to_dot()).map(|()| ExitCode::SUCCESS);
        }
        let steps = self.model.compile()?.steps();
        if self.json {
            print_json(&BTreeMap::from([("steps", &steps)]))?;
        } else {
            print(|out| list(out, &steps))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn list(out: &mut dyn Write, steps: &[Step]) -> io::Result<()> {
    let digits = steps.len().to_string().len();
    let width = steps.iter().map(|step| step.kind().len()).fold(0, usize::max);
    for (number, step) in (1..).zip(steps) {
        write!(out, "{number:digits$}  {:width$}  {}", step.kind(), printable(&step.to_string()))?;
        if step.is_flippable() {
            write!(out, "  [--flip {}]", shell_word(step.name()))?;
        }
        writeln!(out)?;
    }
    let total = counted(steps.len(), "step");
    match steps.iter().filter(|step| step.kind() == "numeric").count() {
        _ if steps.is_empty() => writeln!(out, "{total}"),
        0 => writeln!(out, "\n{total}, all in closed form"),
        numeric => writeln!(out, "\n{total}, {numeric} of them numeric"),
    }
}

/// The name as it can be pasted into a shell.
fn shell_word(name: &str) -> String {
    if name.chars().all(|c| c.is_alphanumeric() || "_.,:+-/".contains(c)) {
        name.to_owned()
    } else {
        format!("'{}'", printable(name).replace('\'', r"'\''"))
    }
}
