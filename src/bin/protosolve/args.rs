//! Arguments that several commands share.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use protosolve::{Model, Plan};

use crate::console::{quoted, warn, warn_of_encoding};

/// A model file, and values for its parameters.
#[derive(clap::Args)]
pub(crate) struct ModelArgs {
    /// The model, in JSON or TOML
    #[arg(value_name = "MODEL", value_hint = clap::ValueHint::FilePath)]
    pub path: PathBuf,

    /// Give a parameter another value; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(String, f64)>,
}

impl ModelArgs {
    pub(crate) fn load(&self) -> Result<Model> {
        let mut model = Model::load(&self.path)?;
        warn_of_encoding(self.path.display(), model.guessed_encoding());
        for (name, value) in &self.set {
            model.set_parameter(model.lookup(name)?, *value)?;
        }
        Ok(model)
    }

    /// Loads and compiles the model, and prints the plan's warnings.
    pub(crate) fn compile(&self) -> Result<Plan> {
        let plan = self.load()?.compile()?;
        let warnings = plan.warnings();
        const SHOWN: usize = 5;
        for warning in warnings.iter().take(SHOWN) {
            warn(format_args!("{}: {warning}", self.path.display()));
        }
        if warnings.len() > SHOWN {
            warn(format_args!("and {} more", warnings.len() - SHOWN));
        }
        Ok(plan)
    }

    /// Refuses a `--set` that `source` would silently override.
    pub(crate) fn ensure_unset(&self, name: &str, source: &str) -> Result<()> {
        let is_set = self.set.iter().any(|(set, _)| set == name);
        ensure!(!is_set, "{} is given by both --set and {source}", quoted(name));
        Ok(())
    }
}

/// How many cores to use.
#[derive(clap::Args)]
pub(crate) struct Threads {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub(crate) fn run<T: Send>(&self, job: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.build().context("cannot start the threads")?.install(job)
    }
}

fn setting(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.rsplit_once('=').ok_or("expected NAME=VALUE, such as width=40")?;
    Ok((name.trim().to_owned(), number(value)?))
}

/// A finite number in an argument.
pub(crate) fn number(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("{} is not a finite number", quoted(text))),
        Err(_) if text.contains(',') => {
            Err(format!("{} has a comma; write a decimal point", quoted(text)))
        }
        Err(_) => Err(format!("{} is not a number", quoted(text))),
    }
}
