//! The Rust side of `batch.py`. For each line `ROWS THREADS` that it reads, it prints the seconds
//! that `Plan::batch` and `Plan::batch_into` take on the model named by its argument.

use std::error::Error;
use std::time::Instant;
use std::{env, io};

use protosolve::{Model, Status, Table};

fn main() -> Result<(), Box<dyn Error>> {
    let Some(path) = env::args().skip(1).find(|argument| !argument.starts_with('-')) else {
        eprintln!("run `python bindings/python/benches/batch.py`");
        return Ok(());
    };
    let plan = Model::load(path)?.compile()?;
    for line in io::stdin().lines() {
        let line = line?;
        let (rows, threads) = line.split_once(' ').ok_or("expected ROWS THREADS")?;
        let rows: usize = rows.parse()?;
        let scales: Vec<f64> = (0..rows).map(|row| 1.0 + row as f64 / rows as f64).collect();
        let table = Table::new(rows).column(plan.model().lookup("scale")?, &scales);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build()?;

        let start = Instant::now();
        let mut batch = pool.install(|| plan.batch(&table))?;
        let fresh = start.elapsed();
        pool.install(|| plan.batch_into(&table, &mut batch))?;
        let reused = start.elapsed() - fresh;
        assert!(batch.statuses().iter().all(|&status| status == Status::Solved));
        println!("{} {}", fresh.as_secs_f64(), reused.as_secs_f64());
    }
    Ok(())
}
