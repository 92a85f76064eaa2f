//! The exact ends of the intervals, and what causes them.

use super::probes::{Ground, Probe, minimum};
use super::{Interval, Limit, Line};
use crate::analysis::{precise, simplest};
use crate::solve::Status;

/// A residual above this is the solver's tolerance at work, not rounding.
const TOLERATED: f64 = 1e-12;

/// An interval this narrow, as a share of its values, may be the tolerance's doing alone.
const SLIVER: f64 = 1e-8;

/// An end is moved in until its residual is this share of what the solver tolerated.
const SHARE: f64 = 1.0 / 4096.0;

/// The last value that solves, and the first beyond it that does not, unless the window ends there.
#[derive(Clone, Copy)]
struct Edge {
    inside: f64,
    outside: Option<f64>,
}

/// Two neighbouring numbers, of which the first passes the test and the second does not.
fn bisect(mut yes: f64, mut no: f64, test: impl Fn(f64) -> bool) -> [f64; 2] {
    // By the numbers' order, which takes at most 64 rounds wherever they lie.
    let rank = |x: f64| (x.abs().to_bits() as i64) * if x < 0.0 { -1 } else { 1 };
    while rank(yes).abs_diff(rank(no)) > 1 {
        let middle = rank(yes).midpoint(rank(no));
        let middle = f64::from_bits(middle.unsigned_abs()).copysign(middle as f64);
        *(if test(middle) { &mut yes } else { &mut no }) = middle;
    }
    [yes, no]
}

impl Line<'_> {
    pub(super) fn intervals(&self, probes: &[Probe]) -> Vec<Interval> {
        let (mut spans, mut start) = (Vec::new(), 0usize);
        for run in probes.chunk_by(|a, b| a.solves == b.solves) {
            let end = start + run.len();
            if run[0].solves {
                let low = self.edge(run[0], probes.get(start.wrapping_sub(1)));
                spans.push([low, self.edge(run[run.len() - 1], probes.get(end))]);
            }
            start = end;
        }
        spans.retain(|edges| !self.is_spurious(edges));
        let interval = |(k, &edges): (usize, &[Edge; 2])| {
            let [low, high] = self.sharpened(edges);
            let before = spans.get(k.wrapping_sub(1)).map_or(self.window[0], |span| span[1].inside);
            let after = spans.get(k + 1).map_or(self.window[1], |span| span[0].inside);
            let below = self.limit(low, edges[0], before, "min");
            let above = self.limit(high, edges[1], after, "max");
            let (low, high) = (below.as_ref().and(Some(low)), above.as_ref().and(Some(high)));
            Interval { low, high, below, above }
        };
        spans.iter().enumerate().map(interval).collect()
    }

    fn edge(&self, last: Probe, beyond: Option<&Probe>) -> Edge {
        let Some(beyond) = beyond else { return Edge { inside: last.at, outside: None } };
        let solves = |at| match self.probe(at) {
            probe if probe.ground != Ground::Blurred => probe.solves,
            _ if beyond.ground == Ground::Special && last.ground != Ground::Special => true,
            _ if last.ground == Ground::Special && beyond.ground != Ground::Special => false,
            _ => self.solve(at).is_ok(),
        };
        let [inside, outside] = bisect(last.at, beyond.at, solves);
        Edge { inside, outside: Some(outside) }
    }

    /// Whether a span is a sliver beyond a true end, which solves by the tolerance or by luck. One
    /// between conflicts is a value that redundant constraints agree on.
    fn is_spurious(&self, edges: &[Edge; 2]) -> bool {
        let [low, high] = edges.map(|edge| edge.inside);
        let is_plain = |edge: &Edge| {
            let failure = edge.outside.and_then(|at| self.solve(at).err());
            failure.is_some_and(|failure| failure.status() != Status::Conflicting)
        };
        let is_inexact =
            |at| self.solve(at).map_or(true, |solution| solution.max_residual() > TOLERATED);
        high - low <= SLIVER * self.scale.max(high.abs())
            && !(low..=high).contains(&self.home)
            && edges.iter().any(is_plain)
            && is_inexact(low.midpoint(high))
    }

    /// The solver accepts values a little beyond a true end. There its residual climbs from rounding
    /// to the tolerance, and the foot of that climb is the end.
    fn sharpened(&self, edges: [Edge; 2]) -> [f64; 2] {
        let [low, high] = edges.map(|edge| edge.inside);
        let tolerated = edges.map(|edge| {
            let residual = edge.outside.map_or(0.0, |_| self.residual(edge.inside));
            Some(residual).filter(|residual| (TOLERATED..1.0).contains(residual))
        });
        let width = high - low;
        if let [Some(left), Some(right)] = tolerated {
            let floor = left.min(right) / 64.0;
            let climbs =
                [0.25, 0.75].iter().all(|share| self.residual(low + share * width) > floor);
            let best = if climbs { minimum(low, high, |at| self.residual(at)) } else { low };
            if climbs && self.residual(best) < floor {
                return [simplest(best - SHARE * width, best + SHARE * width); 2];
            }
        }
        [0, 1].map(|side| {
            let (end, inward) = (edges[side].inside, [1.0, -1.0][side]);
            let size = self.scale.max(end.abs());
            let (mut foot, mut doubt) = (end, (1e-12 * size).min(1e-3 * width));
            if edges[side].outside.is_none() {
                return end;
            } else if let Some(residual) = tolerated[side] {
                let is_exact = |at| self.residual(at) <= (SHARE * residual).max(2e-15);
                let depths = [1e-8, 1e-6, 1e-4].map(|depth| (depth * size).min(0.5 * width));
                if let Some(start) =
                    depths.map(|d| end + inward * d).into_iter().find(|&at| is_exact(at))
                {
                    let last = bisect(start, end, is_exact)[0];
                    foot = last + SHARE * (last - end);
                    doubt = doubt.max(0.1 * SHARE * (last - end).abs());
                }
            } else if width <= 1e-11 * size && self.probe(end).ground == Ground::Special {
                return simplest(low, high);
            }
            simplest(foot - doubt, foot + doubt)
        })
    }

    /// `next` is where the gap beyond the end closes.
    fn limit(&self, end: f64, edge: Edge, next: f64, bound: &str) -> Option<Limit> {
        let Some(outside) = edge.outside else {
            let reason = format!("its {bound} is {}", precise(self.unless_open(end)?));
            let (status, constraints) = (Status::Invalid, Vec::new());
            return Some(Limit { included: true, status, step: None, constraints, reason });
        };
        // A little way out, the numbers in the reason differ in the digits that are shown.
        let size = if end == 0.0 { self.scale } else { end.abs() };
        let reach = (1e-4 * size).min(0.5 * (next - end).abs()).copysign(next - end);
        let clear = simplest(end + reach - 0.5 * reach.abs(), end + reach + 0.5 * reach.abs());
        let own = self.solve(end).err();
        let included = own.is_none();
        let own =
            own.filter(|failure| failure.step().is_some() || !self.is_too_slender(edge.inside));
        let failure = own.or_else(|| self.solve(clear).and_then(|_| self.solve(outside)).err());
        Some(match failure {
            Some(failure) => Limit {
                included,
                status: failure.status(),
                step: failure.step().map(str::to_owned),
                constraints: failure.conflicts(),
                reason: failure.to_string(),
            },
            None => Limit {
                included,
                status: Status::NoIntendedSolution,
                step: None,
                constraints: Vec::new(),
                reason: "the constraints are met only within rounding".to_owned(),
            },
        })
    }
}
