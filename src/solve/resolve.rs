//! One instance from start to verdict, including everything that the lanes leave undecided.

use std::sync::Arc;

use super::failure::{Cause, Failure, Status};
use super::{Plan, Variant};
use crate::geometry::{Fault, V3};
use crate::lower::{Class, Equation, Kind, Role, Source, TOLERANCE};
use crate::model::{Constraint, Quoted};
use crate::plan::{Ban, Rule, witness};
use crate::program::Outcome;

/// A shape that misses by no more than this is the right one, spoilt by rounding.
const POLISHABLE: f64 = 1e-6;

/// The values of one instance, and the memory to solve it in.
pub(super) struct Attempt<'a> {
    pub parameters: &'a [f64],
    pub registers: &'a mut Vec<f64>,
    pub row: &'a mut Vec<f64>,
}

impl Plan {
    /// Fills `row`, and returns the plan that did it.
    pub(crate) fn resolve(
        &self,
        parameters: &[f64],
        registers: &mut Vec<f64>,
        row: &mut Vec<f64>,
    ) -> Result<Arc<Variant>, Failure> {
        let outcome = self.base().program.run_one(parameters, true, registers, row);
        if outcome.fault().is_none() {
            return Ok(Arc::clone(self.base()));
        }
        if let Some((constraint, message)) = self.objection(parameters) {
            return Err(Failure::invalid(self, constraint, message));
        }
        let classes: Vec<Class> = self.classes(parameters).map(|(_, class)| class).collect();
        let planned = self.base().classes().eq(classes.iter().copied());
        let mut banned = if planned { self.shared.choices.banned.clone() } else { Vec::new() };
        let outcome =
            Some(outcome).filter(|outcome| planned && outcome.fault() != Some(Fault::Unplanned));
        let mut attempt = Attempt { parameters, registers, row };
        self.attempt(&classes, &mut banned, outcome, &mut attempt)
            .or_else(|failure| self.rebuild(failure, banned, &classes, &mut attempt))
    }

    /// Runs the plan that avoids what is banned, unless its `outcome` is known, and bans any steps
    /// that prove degenerate.
    pub(super) fn attempt(
        &self,
        classes: &[Class],
        banned: &mut Vec<Ban>,
        outcome: Option<Outcome>,
        attempt: &mut Attempt,
    ) -> Result<Arc<Variant>, Failure> {
        let (parameters, Attempt { registers, row, .. }) = (attempt.parameters, attempt);
        let mut variant = self.variant(parameters, classes, banned);
        let mut outcome =
            outcome.unwrap_or_else(|| variant.program.run_one(parameters, false, registers, row));
        let mut degenerate: Option<Failure> = None;
        loop {
            let fail = |status, cause| Failure::new(self, &variant, parameters, status, cause);
            let step = outcome.fault().map_or(0, |_| variant.program.failed_step(outcome));
            let verdict = match outcome.fault() {
                None => Ok(()),
                Some(Fault::NoRoot) => Err(fail(Status::NoIntendedSolution, Cause::Step(step))),
                Some(Fault::Stuck) => Err(fail(Status::NotConverged, Cause::Step(step))),
                Some(Fault::Unverified | Fault::Unplanned) => {
                    variant.verify(parameters, row).map_err(|(status, cause)| fail(status, cause))
                }
                Some(Fault::Degenerate) => {
                    let first = degenerate
                        .take()
                        .unwrap_or_else(|| fail(Status::Degenerate, Cause::Step(step)));
                    let key = variant.construction.steps[step].key;
                    if key == 0 || banned.len() >= variant.most_bans() {
                        return Err(first);
                    }
                    banned.push(Ban::Step(key));
                    (degenerate, variant) =
                        (Some(first), self.variant(parameters, classes, banned));
                    outcome = variant.program.run_one(parameters, false, registers, row);
                    continue;
                }
            };
            return match (verdict, degenerate) {
                (Ok(()), Some(failure)) if variant.is_looser_than_usual(parameters, row) => {
                    Err(failure)
                }
                (Err(last), Some(first)) if last.status() == Status::NotConverged => Err(first),
                (verdict, _) => verdict.map(|()| variant),
            };
        }
    }

    fn classes(&self, parameters: &[f64]) -> impl Iterator<Item = (f64, Class)> {
        let lowered = &self.base().lowered;
        let nodes = lowered.values.at(parameters);
        lowered.conditions.iter().map(move |condition| {
            let value = nodes[condition.value.node as usize] * condition.value.scale;
            (value, condition.quantity.classify(value))
        })
    }

    /// Why these values are not acceptable, if they are not.
    pub(super) fn objection(&self, parameters: &[f64]) -> Option<(Option<Constraint>, String)> {
        for (parameter, &value) in self.model().data().parameters.iter().zip(parameters) {
            if let Err(error) = parameter.item.check(value) {
                return Some((
                    None,
                    format!("parameter {}: {}", Quoted(&parameter.name), error.message()),
                ));
            }
        }
        let mut classed = self.base().lowered.conditions.iter().zip(self.classes(parameters));
        let (condition, (value, _)) = classed.find(|(_, (_, class))| *class == Class::Invalid)?;
        let constraint = if let Source::Constraint(index) = condition.source {
            Some(Constraint(index))
        } else {
            None
        };
        Some((
            constraint,
            format!("its value is {value}, and {}", condition.quantity.objection(value)),
        ))
    }
}

impl Variant {
    /// The exact verdict on a row that the program's quick checks did not pass.
    fn verify(&self, parameters: &[f64], row: &mut Vec<f64>) -> Result<(), (Status, Cause)> {
        let (gauge, layout) = (self.gauge(parameters), &self.lowered.layout);
        let at = gauge.elements(layout, row);
        let error = gauge.largest_error(&at);
        if error <= TOLERANCE {
            return Ok(());
        }
        if let Some(at) = (error <= POLISHABLE).then(|| gauge.polished(at.clone())).flatten() {
            *row = layout
                .iter()
                .flat_map(|&id| at[id as usize].array().into_iter().take(gauge.system.width(id)))
                .collect();
            return Ok(());
        }
        let farthest = at.iter().map(|v| v.norm()).fold(0.0, f64::max);
        if error * gauge.size(&at) <= 16.0 * f64::EPSILON * farthest && error.is_finite() {
            let message = "the shape is too small to hold to 1e-9 where its prototype lies; draw the prototype about the origin";
            return Err((Status::Degenerate, Cause::Value(None, message.to_owned())));
        }
        let numeric =
            self.construction.steps.iter().any(|step| matches!(step.rule, Rule::Numeric { .. }));
        let unmet = gauge
            .errors(&at)
            .filter(|&(.., error)| error > TOLERANCE)
            .map(|(equation, miss, _)| (*equation, miss));
        let unmet: Vec<_> = unmet.collect();
        let collapsed = |(equation, _): &(Equation, f64)| {
            equation.operands().iter().any(|of| {
                gauge.system.kind(of.id()) == Kind::Direction && at[of.index()] == V3::ZERO
            })
        };
        if error.is_infinite() || unmet.iter().all(collapsed) {
            return Err((Status::Degenerate, Cause::Unmet(unmet)));
        }
        let mut circuits = gauge.jacobian(at).conflicts();
        if circuits.is_empty() {
            let reversed = unmet.iter().any(|(equation, miss)| {
                equation.relation.is_reversed_by(*miss) || equation.role == Role::Check
            });
            return Err((
                if numeric && !reversed {
                    Status::NotConverged
                } else {
                    Status::NoIntendedSolution
                },
                Cause::Unmet(unmet),
            ));
        }
        if numeric {
            // Least squares also stops at a shape stretched flat, whose constraints only seem dependent.
            let usual = gauge.jacobian(witness(gauge.system, gauge.values, parameters));
            if !circuits.iter().take(20).any(|circuit| usual.confirms(circuit)) {
                circuits.truncate(1);
                return Err((Status::NoIntendedSolution, Cause::Circuits(circuits)));
            }
        }
        Err((Status::Conflicting, Cause::Circuits(circuits)))
    }

    /// Whether these values leave the shape more freedom than values in general do.
    fn is_looser_than_usual(&self, parameters: &[f64], row: &[f64]) -> bool {
        let gauge = self.gauge(parameters);
        let dof = |at| gauge.jacobian(at).freedom(&[]).dof;
        !self.construction.is_rigid
            && dof(gauge.elements(&self.lowered.layout, row))
                > dof(witness(gauge.system, gauge.values, parameters))
    }
}
