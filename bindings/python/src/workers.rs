//! Running library calls without the GIL, so that Ctrl-C stops them and `fork` does not hang them.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use protosolve::{Cancel, Model};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::refuse;
use crate::journal::size;

/// How often the waiting thread looks for a signal.
const POLL: Duration = Duration::from_millis(40);

/// One instance of a model this small is over before anyone could interrupt it.
const SMALL: usize = 500;

const MOST_THREADS: i64 = 1024;
const MOST_POOLS: usize = 4;

struct Pools {
    process: u32,
    by_threads: Vec<(Option<i64>, Arc<ThreadPool>)>,
}

/// Locked only under the GIL, and so never at the moment that Python forks.
static POOLS: Mutex<Pools> = Mutex::new(Pools { process: 0, by_threads: Vec::new() });

/// Rayon's global pool will not do: a forked child inherits it without its threads.
fn pool(_gil: Python<'_>, threads: Option<i64>) -> PyResult<Arc<ThreadPool>> {
    if let Some(count) = threads.filter(|count| !(1..=MOST_THREADS).contains(count)) {
        return Err(refuse(format!("threads must be from 1 to {MOST_THREADS}, not {count}")));
    }
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if pools.process != std::process::id() {
        pools.process = std::process::id();
        // Dropping the parent's pools would wait on locks that its threads may have held.
        std::mem::forget(std::mem::take(&mut pools.by_threads));
    }
    if let Some((_, pool)) = pools.by_threads.iter().find(|(count, _)| *count == threads) {
        return Ok(Arc::clone(pool));
    }
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0) as usize)
        .thread_name(|index| format!("protosolve-{index}"))
        .build()
        .map(Arc::new)
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    if pools.by_threads.len() == MOST_POOLS {
        pools.by_threads.remove(0);
    }
    pools.by_threads.push((threads, Arc::clone(&pool)));
    Ok(pool)
}

/// Runs `work` on a pool while this thread serves signals. A handler's exception cancels it.
pub fn run<T: Send>(
    py: Python<'_>,
    threads: Option<i64>,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    let (pool, cancel) = (pool(py, threads)?, &Cancel::new());
    let outcome = py.detach(|| {
        pool.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::sync_channel(1);
            scope.spawn(move |_| _ = sender.send(cancel.run(work)));
            loop {
                match receiver.recv_timeout(POLL) {
                    Err(RecvTimeoutError::Timeout) => {
                        // The interpreter may be shutting down under a daemon thread.
                        let signals = Python::try_attach(|py| py.check_signals());
                        signals.transpose().inspect_err(|_| cancel.cancel())?;
                    }
                    outcome => return PyResult::Ok(outcome.ok().flatten()),
                }
            }
        })
    });
    outcome?.ok_or_else(|| PyRuntimeError::new_err("the call ended without a result"))
}

/// For serial work on one instance: a small model is not worth the change of thread.
pub fn run_instance<T: Send>(
    py: Python<'_>,
    model: &Model,
    work: impl FnOnce() -> T + Send,
) -> PyResult<T> {
    if size(model) <= SMALL { Ok(py.detach(work)) } else { run(py, None, work) }
}
