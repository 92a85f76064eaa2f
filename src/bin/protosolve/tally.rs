//! Counts the rows of a batch or a sweep by status.

use std::fmt::{self, Display, Formatter};

use protosolve::Status;

use crate::console::counted;

/// Displays as `5 rows: 4 solved, 1 invalid`.
pub(crate) struct Tally(Vec<(Status, usize)>);

impl Tally {
    pub(crate) fn new() -> Self {
        Self(vec![(Status::Solved, 0)])
    }

    /// Counts a row, and returns how many now have its status.
    pub(crate) fn add(&mut self, status: Status) -> usize {
        let index = self.0.iter().position(|&(seen, _)| seen == status).unwrap_or_else(|| {
            self.0.push((status, 0));
            self.0.len() - 1
        });
        self.0[index].1 += 1;
        self.0[index].1
    }
}

impl Display for Tally {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let rows = counted(self.0.iter().map(|(_, count)| count).sum(), "row");
        let counts: Vec<_> =
            self.0.iter().map(|(status, count)| format!("{count} {status}")).collect();
        write!(f, "{rows}: {}", counts.join(", "))
    }
}
