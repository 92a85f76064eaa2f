//! What a sweep found.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::Sweep;
use crate::solve::Status;

/// A summary keeps no more stretches than this.
const MOST_STRETCHES: usize = 10_000;

/// Neighbouring instances with one status, along the parameter that varies fastest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    /// What they have in common.
    pub status: Status,
    /// The varied parameters at the first of them.
    pub from: Vec<f64>,
    /// The varied parameters at the last.
    pub to: Vec<f64>,
    /// How many there are.
    pub count: usize,
}

/// What a sweep found. It displays as a few lines of text.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SweepSummary {
    /// The names of the varied parameters.
    pub parameters: Vec<String>,
    /// How many instances have each status.
    pub counts: BTreeMap<Status, usize>,
    /// The farthest that any point moves between two neighbouring solved instances.
    pub max_step: f64,
    /// The varied parameters at those two.
    pub max_step_between: Option<[Vec<f64>; 2]>,
    /// The first 10,000 stretches.
    pub stretches: Vec<Stretch>,
}

impl SweepSummary {
    pub(super) fn count(&mut self, sweep: &Sweep, mut row: usize, mut statuses: &[Status]) {
        let line = sweep.axes().last().map_or(1, |(.., count)| count);
        while let Some(&status) = statuses.first() {
            let count = statuses
                .iter()
                .take(line - row % line)
                .take_while(|&&other| other == status)
                .count();
            *self.counts.entry(status).or_default() += count;
            let full = self.stretches.len() >= MOST_STRETCHES;
            match self.stretches.last_mut() {
                Some(last)
                    if !row.is_multiple_of(line)
                        && last.status == status
                        && last.to == sweep.values(row - 1) =>
                {
                    (last.to, last.count) = (sweep.values(row + count - 1), last.count + count);
                }
                _ if full => {}
                _ => self.stretches.push(Stretch {
                    status,
                    from: sweep.values(row),
                    to: sweep.values(row + count - 1),
                    count,
                }),
            }
            (row, statuses) = (row + count, &statuses[count..]);
        }
    }

    fn span(&self, from: &[f64], to: &[f64]) -> String {
        use crate::solve::number;
        let each = self.parameters.iter().zip(from).zip(to).map(|((name, &from), &to)| {
            if from == to {
                format!("{name} = {}", number(from))
            } else {
                format!("{name} from {} to {}", number(from), number(to))
            }
        });
        each.collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for SweepSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for stretch in self.stretches.iter().take(20) {
            writeln!(
                f,
                "{}: {} ({})",
                self.span(&stretch.from, &stretch.to),
                stretch.status,
                stretch.count
            )?;
        }
        if self.stretches.len() > 20 {
            writeln!(f, "and more stretches")?;
        }
        write!(f, "largest step: {}", crate::solve::number(self.max_step))?;
        self.max_step_between
            .as_ref()
            .map_or(Ok(()), |[from, to]| write!(f, ", with {}", self.span(from, to)))
    }
}
