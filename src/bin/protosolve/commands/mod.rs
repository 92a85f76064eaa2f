//! The commands. Each is a module with an `Args`, whose comment is its help, and a `run`.

use std::process::ExitCode;

mod batch;
mod check;
mod completions;
mod derivatives;
mod draw;
mod plan;
mod range;
mod schema;
mod solutions;
mod solve;
mod sweep;
mod view;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Solve(solve::Args),
    Plan(plan::Args),
    Check(check::Args),
    Batch(batch::Args),
    Sweep(sweep::Args),
    Draw(draw::Args),
    Range(range::Args),
    View(view::Args),
    Solutions(solutions::Args),
    Derivatives(derivatives::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

impl Command {
    /// An error is bad input, or output that cannot be written.
    pub(crate) fn run(&self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Solve(args) => args.run(),
            Self::Plan(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Batch(args) => args.run(),
            Self::Sweep(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Range(args) => args.run(),
            Self::View(args) => args.run(),
            Self::Solutions(args) => args.run(),
            Self::Derivatives(args) => args.run(),
            Self::Schema(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}
