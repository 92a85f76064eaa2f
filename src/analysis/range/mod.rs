//! Where a parameter has the intended solution.
//!
//! A survey cuts the number line into stretches that are proved to solve or to fail. It only says
//! where to look: every verdict in the result comes from solving there.

mod dimensions;
mod ends;
mod probes;
mod rounding;
mod survey;

use std::fmt;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::precise;
use crate::model::{Error, Parameter};
use crate::solve::{Failure, Plan, Solution, Status};
use dimensions::Dimensions;

/// A parameter with no bound is searched this far.
const FARTHEST: f64 = 1e30;

/// What ends an interval.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Limit {
    /// Whether the end itself has a solution.
    pub included: bool,
    /// The status just beyond the end.
    pub status: Status,
    /// The [name](crate::Step::name) of the step that fails there, if one does.
    pub step: Option<String>,
    /// The names of the constraints that cannot be met there.
    pub constraints: Vec<String>,
    /// Why, in words.
    pub reason: String,
}

/// Values at which the intended solution exists. A single value has two equal ends.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The least value, or `None` if there is none.
    pub low: Option<f64>,
    /// The greatest value, or `None` if there is none.
    pub high: Option<f64>,
    /// What causes the low end.
    pub below: Option<Limit>,
    /// What causes the high end.
    pub above: Option<Limit>,
}

/// The result of [`Plan::range`]. It displays as a few lines of text, and serialises as the report.
#[derive(Clone, Debug, PartialEq)]
pub struct ValidRange {
    parameter: String,
    intervals: Vec<Interval>,
    sampled: Vec<[Option<f64>; 2]>,
    period: Option<f64>,
}

impl ValidRange {
    /// The intervals, in ascending order.
    pub fn intervals(&self) -> &[Interval] {
        &self.intervals
    }

    /// Whether bounds show that no interval and no gap is missing.
    pub fn is_proved(&self) -> bool {
        self.sampled.is_empty()
    }

    /// The stretches that could only be sampled, where a narrow interval or gap may be missing.
    pub fn sampled(&self) -> &[[Option<f64>; 2]] {
        &self.sampled
    }

    /// If the intervals repeat for ever, after how much. Those within one period of 0 are listed.
    pub fn period(&self) -> Option<f64> {
        self.period
    }
}

/// One parameter's number line, with the others at the model's values.
struct Line<'a> {
    plan: &'a Plan,
    parameter: Parameter,
    /// The model's own value.
    home: f64,
    /// A typical size of the values.
    scale: f64,
    bounds: [f64; 2],
    /// The part that is searched.
    window: [f64; 2],
    dimensions: Dimensions<'a>,
}

impl Line<'_> {
    fn solve(&self, value: f64) -> Result<Solution, Failure> {
        self.plan.solve(&[(self.parameter, value)])
    }

    /// `None` for an end of the window that is not a bound.
    fn unless_open(&self, value: f64) -> Option<f64> {
        (!self.window.contains(&value) || self.bounds.contains(&value)).then_some(value)
    }
}

impl Plan {
    /// Every interval of a parameter in which the intended solution exists, with the other
    /// parameters at the model's values.
    ///
    /// Closed-form steps are bounded by Taylor models, so that nothing is missed for being narrow or
    /// far away. Numeric steps, and chains too long to bound within a fixed amount of work, are
    /// sampled; [`ValidRange::is_proved`] tells which happened.
    ///
    /// ```
    /// let mut model = protosolve::Model::new_2d();
    /// let side = model.parameter("side", 5.0);
    /// let a = model.point("A", [0.0, 0.0]);
    /// let b = model.point("B", [1.0, 0.0]);
    /// let c = model.point("C", [0.0, 1.0]);
    /// model.distance(a, b, 3.0);
    /// model.distance(a, c, 4.0);
    /// model.distance(b, c, side);
    /// let range = model.compile()?.range(side)?;
    /// let interval = &range.intervals()[0];
    /// assert_eq!((interval.low, interval.high), (Some(1.0), Some(7.0)));
    /// # Ok::<(), protosolve::Error>(())
    /// ```
    pub fn range(&self, parameter: Parameter) -> Result<ValidRange, Error> {
        let named = self.model().data().parameters.get(parameter.index());
        let named = named.ok_or_else(|| Error::new("the parameter belongs to another model"))?;
        let (home, bounds) = (named.item.value, [named.item.min, named.item.max]);
        let period = self.base().program.period(parameter.index());
        let reach = period.map_or(FARTHEST.max(home.abs()), |period| 2.5 * period);
        let window = [
            if bounds[0].is_finite() { bounds[0] } else { -reach },
            if bounds[1].is_finite() { bounds[1] } else { reach },
        ];
        let endless = period.is_none() && window != bounds;
        let line = Line {
            plan: self,
            parameter,
            home,
            scale: if home == 0.0 { 1.0 } else { home.abs() },
            bounds,
            window,
            dimensions: Dimensions::new(self, parameter, endless),
        };
        let (probes, mut sampled) = line.probes(&line.survey());
        let mut intervals = line.intervals(&probes);
        let period =
            period.filter(|_| intervals.iter().any(|each| each.low.or(each.high).is_some()));
        if let Some(period) = period {
            let near = |(low, high)| low < period && high > -period;
            intervals.retain(|each| each.low.zip(each.high).is_some_and(near));
            sampled.retain(|&ends| near(ends.into()));
        }
        let sampled = sampled.iter().map(|ends| ends.map(|end| line.unless_open(end))).collect();
        Ok(ValidRange { parameter: named.name.to_string(), intervals, sampled, period })
    }
}

impl Serialize for ValidRange {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ends: Vec<_> = self.intervals.iter().map(|each| [each.low, each.high]).collect();
        let limits: Vec<_> = self.intervals.iter().map(|each| [&each.below, &each.above]).collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("parameter", &self.parameter)?;
        map.serialize_entry("intervals", &ends)?;
        map.serialize_entry("limits", &limits)?;
        map.serialize_entry("proved", &self.is_proved())?;
        map.serialize_entry("sampled", &self.sampled)?;
        if let Some(period) = self.period {
            map.serialize_entry("period", &period)?;
        }
        map.end()
    }
}

impl fmt::Display for ValidRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.parameter;
        let sign = |limit: &Option<Limit>| {
            if limit.as_ref().is_none_or(|limit| limit.included) { "<=" } else { "<" }
        };
        let stretch = |ends: [Option<f64>; 2], [below, above]: [&str; 2]| match ends
            .map(|end| end.map(precise))
        {
            [None, None] => format!("any {name}"),
            [Some(low), Some(_)] if ends[0] == ends[1] => format!("{name} = {low}"),
            [Some(low), Some(high)] => format!("{low} {below} {name} {above} {high}"),
            [Some(low), None] => format!("{name} {} {low}", below.replace('<', ">")),
            [None, Some(high)] => format!("{name} {above} {high}"),
        };
        for Interval { low, high, below, above } in &self.intervals {
            writeln!(f, "{}", stretch([*low, *high], [below, above].map(sign)))?;
            for (side, limit) in [("below", below), ("above", above)] {
                let Some(Limit { reason, constraints, .. }) = limit else { continue };
                writeln!(f, "  {side}: {reason}")?;
                if !constraints.is_empty() {
                    writeln!(f, "    constraints: {}", constraints.join(", "))?;
                }
            }
        }
        if self.intervals.is_empty() {
            writeln!(f, "no value of {name} has the intended solution")?;
        }
        if let Some(period) = self.period {
            writeln!(f, "and so on, every {}", precise(period))?;
        }
        if self.is_proved() {
            return f.write_str("proved: no interval or gap is missing");
        }
        let mut places: Vec<_> =
            self.sampled.iter().take(4).map(|&ends| stretch(ends, ["<="; 2])).collect();
        places.extend((self.sampled.len() > places.len()).then(|| "and elsewhere".to_owned()));
        write!(
            f,
            "only sampled, so a narrow interval or gap may be missing, for {}",
            places.join("; ")
        )
    }
}
