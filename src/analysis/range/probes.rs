//! Solving at the values that a survey points to, and sampling what it left unknown.

use rayon::prelude::*;

use super::Line;
use super::survey::{Piece, Verdict};
use crate::analysis::simplest;
use crate::cancel;
use crate::lower::{Class, TOLERANCE};
use crate::plan::Rule;
use crate::solve::Status;

/// About the nanoseconds to spend on samples, and the least and most to take.
const SAMPLING: usize = 100_000_000;
const SAMPLES: [usize; 2] = [200, 2000];

/// How many dips in the miss of redundant constraints are searched for a value that meets them.
const MOST_DIPS: usize = 32;

/// Up to this blur, a closed-form step that finds no root is right.
const ROOTS_HOLD: f64 = 1e5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ground {
    Regular,
    /// Invalid or planned apart, so that it says nothing about its neighbours.
    Special,
    /// Rounding decides whether it solves.
    Blurred,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Probe {
    pub at: f64,
    pub solves: bool,
    pub ground: Ground,
    /// By how much redundant constraints disagree; 0 if it solves, and NaN if it fails otherwise.
    miss: f64,
}

impl Line<'_> {
    pub(super) fn probe(&self, at: f64) -> Probe {
        let (reading, base) = (self.dimensions.read(at, at), self.plan.base());
        let is_special = |classes: &Vec<Class>| {
            let usual = base.lowered.conditions.iter().map(|condition| {
                if condition.value.as_constant().is_some() {
                    condition.class
                } else {
                    Class::Regular
                }
            });
            !usual.eq(classes.iter().copied())
        };
        let unsolved = |ground| Probe { at, solves: false, ground, miss: f64::NAN };
        let is_numeric =
            || base.construction.steps.iter().any(|step| matches!(step.rule, Rule::Numeric { .. }));
        let blurred = reading.blur > 1.0 || reading.wound;
        if reading.invalid {
            return unsolved(Ground::Special);
        } else if reading.wound || reading.blur > ROOTS_HOLD || (blurred && is_numeric()) {
            return unsolved(Ground::Blurred);
        }
        let is_slender = || !is_numeric() && self.is_too_slender(at);
        let failure = self.solve(at).err().filter(|_| !is_slender());
        let status = failure.as_ref().map(|failure| failure.status());
        let rootless = || {
            status == Some(Status::NoIntendedSolution)
                && failure.as_ref().is_some_and(|failure| failure.step().is_some())
        };
        let ground = match () {
            () if blurred && !rootless() => Ground::Blurred,
            // Only a class that the parameter brings about is special.
            () if reading.classes.as_ref().is_some_and(is_special) && self.changes_class(at) => {
                Ground::Special
            }
            () => Ground::Regular,
        };
        let miss = match (&failure, status) {
            (Some(failure), Some(Status::Conflicting)) => {
                failure.faults().iter().map(|fault| fault.miss).sum()
            }
            (Some(_), _) => f64::NAN,
            (None, _) => 0.0,
        };
        Probe { at, solves: failure.is_none(), ground, miss }
    }

    fn changes_class(&self, at: f64) -> bool {
        let reach = 1e-6 * self.scale.max(at.abs());
        self.dimensions.read(at - reach, at + reach).classes.is_none()
    }

    /// Probes in order, with at most one end of an interval between two neighbours, and the
    /// stretches for which that is not proved.
    pub(super) fn probes(&self, pieces: &[Piece]) -> (Vec<Probe>, Vec<[f64; 2]>) {
        let runs =
            || pieces.chunk_by(|a, b| a.verdict == b.verdict && a.verdict != Verdict::Blurred);
        let mut values = vec![self.home.clamp(self.window[0], self.window[1])];
        let mut sampled: Vec<[f64; 2]> = Vec::new();
        let mut searched = Vec::new();
        for run in runs() {
            let (low, high, verdict) = (run[0].low, run[run.len() - 1].high, run[0].verdict);
            let inner = self.unwarp(self.warp(low).midpoint(self.warp(high))).clamp(low, high);
            values.extend([low, inner, simplest(low, high), high]);
            // Within the tolerance of an end, the solver accepts or plans around what bounds refuse.
            let is_wide = || self.dimensions.read(low, high).variation > 10.0 * TOLERANCE;
            let is_sampled = match verdict {
                Verdict::Fails if self.plan.may_be_rebuilt() => is_wide(),
                Verdict::Solves | Verdict::Fails => {
                    let probe = self.probe(inner);
                    is_wide()
                        && probe.ground == Ground::Regular
                        && probe.solves != (verdict == Verdict::Solves)
                }
                Verdict::Invalid | Verdict::Single | Verdict::Blurred => false,
                Verdict::Wound => true,
                Verdict::Unknown => is_wide(),
            };
            searched.extend((is_sampled && verdict != Verdict::Wound).then_some([low, high]));
            match sampled.last_mut() {
                Some(last) if is_sampled && last[1] == low => last[1] = high,
                _ => sampled.extend(is_sampled.then_some([low, high])),
            }
        }
        values.extend(self.samples(&searched));
        values.sort_by(f64::total_cmp);
        values.dedup();
        let switch = cancel::current();
        let probe = |&at: &f64| cancel::under(switch.as_ref(), || self.probe(at));
        let mut probes: Vec<Probe> = values.par_iter().map(probe).collect();
        let is_dip = |three: &&[Probe]| {
            let within = |ends: &[f64; 2]| (ends[0]..=ends[1]).contains(&three[1].at);
            three[1].miss > 0.0
                && three[1].miss < three[0].miss.min(f64::INFINITY)
                && three[1].miss <= three[2].miss.min(f64::INFINITY)
                && searched.iter().any(within)
        };
        let mut dips: Vec<&[Probe]> = probes.windows(3).filter(is_dip).collect();
        dips.sort_by(|a, b| a[1].miss.total_cmp(&b[1].miss));
        let floor = |dip: &&[Probe]| {
            self.probe(minimum(dip[0].at, dip[2].at, |at| self.probe(at).miss.min(f64::INFINITY)))
        };
        let floors: Vec<Probe> = dips.iter().take(MOST_DIPS).map(floor).collect();
        probes.extend(floors);
        probes.sort_by(|a, b| a.at.total_cmp(&b.at));
        self.settle_blurred(&mut probes);
        (probes, sampled)
    }

    /// Even near the model's own value, and by orders of magnitude far from it.
    fn warp(&self, value: f64) -> f64 {
        libm::asinh((value - self.home) / self.scale)
    }

    fn unwarp(&self, warped: f64) -> f64 {
        self.home + self.scale * libm::sinh(warped)
    }

    fn samples(&self, stretches: &[[f64; 2]]) -> Vec<f64> {
        let count = (SAMPLING / (20 * self.plan.base().program.cost()).max(1))
            .clamp(SAMPLES[0], SAMPLES[1]);
        let total: f64 = stretches.iter().map(|ends| self.warp(ends[1]) - self.warp(ends[0])).sum();
        let spread = |&[low, high]: &[f64; 2]| {
            let (from, width) = (self.warp(low), self.warp(high) - self.warp(low));
            let share = (count as f64 * width / total) as usize;
            let at = move |k| self.unwarp(from + width * k as f64 / share as f64).clamp(low, high);
            (1..share).map(at)
        };
        stretches.iter().flat_map(spread).collect()
    }

    /// Blurred values go with the regular ones beside them. If those disagree, the solver decides.
    fn settle_blurred(&self, probes: &mut [Probe]) {
        let mut start = 0;
        while start < probes.len() {
            let end =
                start + probes[start..].iter().take_while(|p| p.ground == Ground::Blurred).count();
            let [before, after] = [start.wrapping_sub(1), end].map(|k| {
                probes
                    .get(k)
                    .filter(|probe| probe.ground == Ground::Regular)
                    .map(|probe| probe.solves)
            });
            let agreed = before.or(after).filter(|_| before.zip(after).is_none_or(|(a, b)| a == b));
            for probe in &mut probes[start..end] {
                probe.solves = agreed.unwrap_or_else(|| self.solve(probe.at).is_ok());
            }
            start = end + 1;
        }
    }
}

/// Where a function with one valley is least, by golden sections.
pub(super) fn minimum(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105;
    let mut best = low + SHARE * (high - low);
    let mut least = function(best);
    for _ in 0..80 {
        let far = if best - low > high - best { low } else { high };
        let trial = best + SHARE * (far - best);
        if least == 0.0 || trial == best {
            break;
        }
        let (value, mut dropped) = (function(trial), trial);
        if value < least {
            (dropped, best, least) = (best, trial, value);
        }
        *(if dropped < best { &mut low } else { &mut high }) = dropped;
    }
    best
}
