//! Measures for `compare.py`: one JSON request on each line of input, one reply on each of output.

mod bare;
mod clock;
mod ours;
mod peer;

use std::error::Error;
use std::io;
use std::path::PathBuf;

use protosolve::Model;
use protosolve_benches::problem::Problem;
use protosolve_benches::sketch::{Sketch, Values};
use protosolve_benches::trials::{Disturbance, Family, trial};
use protosolve_benches::workloads::Workload;
use serde::Deserialize;
use serde_json::{Value, json};

use clock::Clock;

type Reply = Result<Value, Box<dyn Error>>;

#[derive(Deserialize)]
#[serde(untagged)]
enum Case {
    Workload { workload: Workload, points: usize },
    Trial { family: Family, disturbance: Disturbance, seed: u64 },
}

#[derive(Deserialize)]
#[serde(tag = "job", rename_all = "snake_case")]
enum Job {
    /// The case as plain numbers, for a peer in another process.
    Problem {
        case: Case,
    },
    /// The verdict on that peer's answer.
    Judge {
        case: Case,
        coordinates: Vec<f64>,
    },
    /// Saves the case as a model file.
    Write {
        case: Case,
        path: PathBuf,
    },
    /// The verdict on a file that `protosolve solve --json` wrote.
    JudgeReport {
        case: Case,
        path: PathBuf,
    },
    /// Compile and solve.
    Solve {
        case: Case,
    },
    /// Compile and solve a model file, whose answer is left to the caller to check.
    SolveFile {
        path: PathBuf,
        set: Vec<(String, f64)>,
    },
    /// Compile, solve, and list the freedoms and redundancies.
    Diagnose {
        case: Case,
    },
    /// One solve with a compiled plan.
    Compiled {
        case: Case,
    },
    Batch {
        workload: Workload,
        points: usize,
        rows: usize,
        threads: usize,
    },
    Sweep {
        workload: Workload,
        points: usize,
        rows: usize,
        threads: usize,
    },
    Bare {
        points: usize,
        rows: usize,
    },
    Ezpz {
        case: Case,
        setting: f64,
    },
}

#[derive(Deserialize)]
struct Request {
    #[serde(flatten)]
    job: Job,
    /// Seconds to spend on repetitions. With 0, the job runs once.
    #[serde(default)]
    budget: f64,
}

impl Case {
    fn build(&self) -> (Sketch, Values) {
        match *self {
            Self::Workload { workload, points } => (workload.sketch(points), workload.edit(points)),
            Self::Trial { family, disturbance, seed } => trial(family, disturbance, seed),
        }
    }

    fn problem(&self) -> Problem {
        let (sketch, values) = self.build();
        Problem::new(&sketch, values)
    }

    fn model(&self) -> Model {
        let (sketch, values) = self.build();
        sketch.model(values)
    }
}

fn answer(line: &str) -> Reply {
    let Request { job, budget } = serde_json::from_str(line)?;
    let clock = Clock { budget };
    match job {
        Job::Problem { case } => Ok(serde_json::to_value(case.problem())?),
        Job::Judge { case, coordinates } => {
            Ok(json!({"verdict": case.problem().judge(&coordinates)}))
        }
        Job::Write { case, path } => {
            std::fs::write(path, case.model().to_json()?)?;
            Ok(json!({}))
        }
        Job::JudgeReport { case, path } => {
            Ok(json!({"verdict": case.problem().judge(&ours::reported_coordinates(&path)?)}))
        }
        Job::Solve { case } => ours::solve(clock, &case.model(), &case.problem()),
        Job::SolveFile { path, set } => ours::solve_file(clock, &path, &set),
        Job::Diagnose { case } => ours::diagnose(clock, &case.model(), &case.problem()),
        Job::Compiled { case } => ours::compiled(clock, &case.model(), &case.problem()),
        Job::Batch { workload, points, rows, threads } => {
            ours::Bulk::new(workload, points, rows, threads)?.batch(clock)
        }
        Job::Sweep { workload, points, rows, threads } => {
            ours::Bulk::new(workload, points, rows, threads)?.sweep(clock)
        }
        Job::Bare { points, rows } => bare::time(clock, points, rows),
        Job::Ezpz { case, setting } => peer::ezpz(clock, &case.problem(), setting),
    }
}

fn main() -> io::Result<()> {
    // Only a batch or a sweep that asks for more threads gets them.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().map_err(io::Error::other)?;
    for line in io::stdin().lines() {
        println!("{}", answer(&line?).unwrap_or_else(|error| json!({"error": error.to_string()})));
    }
    Ok(())
}
