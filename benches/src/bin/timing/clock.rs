//! Best-of-N timing.

use std::hint::black_box;
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Clock {
    /// Seconds to spend on repetitions.
    pub budget: f64,
}

impl Clock {
    /// The least time that `work` takes, and its last result.
    pub fn best<T>(self, mut work: impl FnMut() -> T) -> (f64, T) {
        self.best_from(|| (), |()| work())
    }

    /// Like [`best`](Self::best), with an input that is made anew, untimed, for each run.
    pub fn best_from<I, T>(self, input: impl Fn() -> I, mut work: impl FnMut(I) -> T) -> (f64, T) {
        let (begun, mut best, mut runs) = (Instant::now(), f64::INFINITY, 0);
        loop {
            let input = black_box(input());
            let start = Instant::now();
            let result = black_box(work(input));
            best = best.min(start.elapsed().as_secs_f64());
            runs += 1;
            // Slow work overruns the budget, up to a point, to get three runs.
            let allowed = if runs < 3 { 5.0 * self.budget } else { self.budget };
            if begun.elapsed().as_secs_f64() >= allowed {
                return (best, result);
            }
        }
    }
}
