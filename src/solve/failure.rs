//! Why an instance has no solution.

use std::fmt;
use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::{Plan, Variant};
use crate::diagnosis::Circuit;
use crate::lower::Equation;
use crate::model::{Constraint, Entity};

/// The outcome of one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// Every constraint was measured on the result, and holds to 1e-9.
    Solved,
    /// No solution resembles the prototype at these values.
    NoIntendedSolution,
    /// Redundant constraints disagree.
    Conflicting,
    /// These values leave the shape undetermined.
    Degenerate,
    /// A numeric step gave up without showing that there is no solution.
    NotConverged,
    /// A value is not finite, is out of bounds, or makes a dimension impossible.
    Invalid,
}

impl Status {
    /// Its name in reports, such as `no_intended_solution`.
    pub fn name(self) -> &'static str {
        match self {
            Status::Solved => "solved",
            Status::NoIntendedSolution => "no_intended_solution",
            Status::Conflicting => "conflicting",
            Status::Degenerate => "degenerate",
            Status::NotConverged => "not_converged",
            Status::Invalid => "invalid",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Constraints that cannot hold together, though without any one of them the rest can.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// Their names. An equation is named by its text.
    pub constraints: Vec<String>,
    /// The one that is left unmet when the others hold.
    pub unmet: String,
    /// By how much it misses, in lengths or degrees.
    pub miss: f64,
}

#[derive(Debug)]
pub(super) enum Cause {
    Value(Option<Constraint>, String),
    Step(usize),
    /// Equations that do not hold on the result, each with its miss.
    Unmet(Vec<(Equation, f64)>),
    Circuits(Vec<Circuit>),
}

#[derive(Debug, Default)]
pub(super) struct Explanation {
    pub message: String,
    pub conflicts: Vec<String>,
    pub faults: Vec<Conflict>,
    pub entities: Vec<Entity>,
    pub step: Option<String>,
    pub flips: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Case {
    pub plan: Plan,
    pub variant: Arc<Variant>,
    pub parameters: Vec<f64>,
    pub status: Status,
    pub cause: Cause,
    explanation: OnceLock<Explanation>,
}

/// An instance with no intended solution. It displays as the reason, and serialises as the report.
///
/// The reason is worked out when it is first asked for.
#[derive(Clone)]
pub struct Failure(Arc<Case>);

impl Failure {
    pub(super) fn new(
        plan: &Plan,
        variant: &Arc<Variant>,
        parameters: &[f64],
        status: Status,
        cause: Cause,
    ) -> Self {
        let (plan, variant, parameters) = (plan.clone(), Arc::clone(variant), parameters.to_vec());
        Self(Arc::new(Case {
            plan,
            variant,
            parameters,
            status,
            cause,
            explanation: OnceLock::new(),
        }))
    }

    pub(super) fn invalid(plan: &Plan, constraint: Option<Constraint>, message: String) -> Self {
        Self::new(plan, plan.base(), &[], Status::Invalid, Cause::Value(constraint, message))
    }

    pub(super) fn case(&self) -> &Case {
        &self.0
    }

    fn explanation(&self) -> &Explanation {
        self.0.explanation.get_or_init(|| self.0.explain())
    }

    /// The plan that gave it.
    pub fn plan(&self) -> &Plan {
        &self.0.plan
    }

    /// The value of each parameter, in the model's order; none if the status is [`Status::Invalid`].
    pub fn parameters(&self) -> &[f64] {
        &self.0.parameters
    }

    /// Never [`Status::Solved`].
    pub fn status(&self) -> Status {
        self.0.status
    }

    /// The names of the constraints that drive the failing step, or that contradict each other.
    pub fn conflicts(&self) -> Vec<String> {
        self.explanation().conflicts.clone()
    }

    /// Each separate contradiction, when the status is [`Status::Conflicting`].
    pub fn faults(&self) -> &[Conflict] {
        &self.explanation().faults
    }

    /// The entities that the failing step or the conflicting constraints involve.
    pub fn entities(&self) -> &[Entity] {
        &self.explanation().entities
    }

    /// Steps whose other root would give a solution; see [`Plan::flipped`]. The search covers the
    /// last 64 roots before the failure, and fewer in a very large model.
    pub fn flips(&self) -> &[String] {
        &self.explanation().flips
    }

    /// The [name](crate::Step::name) of the step that failed, if one did.
    pub fn step(&self) -> Option<&str> {
        self.explanation().step.as_deref()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.explanation().message)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.status())
    }
}

impl std::error::Error for Failure {}
