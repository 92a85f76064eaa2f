//! The `protosolve` command line.

mod args;
mod commands;
mod console;
mod export;
mod output;
mod picture;
mod report;
mod table;
mod tally;
mod viewer;

use std::process::ExitCode;

use clap::Parser;

/// A geometric constraint solver that returns the one solution resembling your sketch.
#[derive(Parser)]
#[command(name = "protosolve", version, max_term_width = 100)]
#[command(after_help = "Exit status: 0 on success, 1 if there is no solution, 2 on bad input.")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(code) => code,
        Err(error) if console::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            console::say(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
