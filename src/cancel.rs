//! Stopping a long call from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CURRENT: RefCell<Option<Cancel>> = const { RefCell::new(None) };
}

/// A switch that stops the library's long calls: compiling, solving, diagnosing, batches and sweeps.
///
/// ```
/// use protosolve::{Cancel, Model};
///
/// let mut model = Model::new_2d();
/// let (a, b) = (model.point("A", [0.0, 0.0]), model.point("B", [1.0, 0.0]));
/// model.distance(a, b, 5.0);
///
/// let cancel = Cancel::new();
/// assert!(cancel.run(|| model.compile()).is_some());
/// cancel.clone().cancel(); // usually from another thread
/// assert!(cancel.run(|| model.compile()).is_none());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

/// What a cancelled call unwinds with.
struct Cancelled;

impl Cancel {
    /// A switch that is not yet thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the calls that run under this switch or its clones, now and later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Runs `work`, or returns `None` if a library call inside it is cancelled.
    ///
    /// The call unwinds, so nothing half done is returned or kept: plans stay usable, and only a
    /// buffer that was being written holds a mixture of results. In a program built with
    /// `panic = "abort"` calls run to their end.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| under(Some(self), work)));
        outcome
            .map_err(|cause| {
                if !cause.is::<Cancelled>() {
                    std::panic::resume_unwind(cause)
                }
            })
            .ok()
    }
}

/// The switch that this thread runs under, to hand to worker threads.
pub(crate) fn current() -> Option<Cancel> {
    CURRENT.with_borrow(Clone::clone)
}

pub(crate) fn under<T>(cancel: Option<&Cancel>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Cancel>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }
    let _restore = Restore(CURRENT.replace(cancel.cloned()));
    work()
}

/// Leaves the call if it has been cancelled. Cheap enough for any loop that does real work.
pub(crate) fn checkpoint() {
    if cfg!(panic = "unwind")
        && CURRENT
            .with_borrow(|cancel| cancel.as_ref().is_some_and(|c| c.0.load(Ordering::Relaxed)))
    {
        std::panic::resume_unwind(Box::new(Cancelled));
    }
}
