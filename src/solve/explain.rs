//! A failure in words, with the numbers.

use rustc_hash::FxHashSet;

use super::failure::{Case, Cause, Conflict, Explanation, Status};
use super::names::{Names, listed, number};
use super::steps::Reader;
use crate::diagnosis::Circuit;
use crate::geometry::{Real, triangle};
use crate::lower::{Equation, Kind, Role, Source};
use crate::model::Quoted;
use crate::plan::{Amount, Locus, Rule, Shape, Step, Swing};
use crate::program::Program;

/// Bounds the search for a flip, in slots planned.
const FLIP_BUDGET: usize = 50_000;

impl Case {
    fn names(&self) -> Names<'_> {
        Names { model: self.plan.model(), lowered: &self.variant.lowered }
    }

    pub(super) fn explain(&self) -> Explanation {
        let mut explanation = self.reason();
        explanation.flips = self.saving_flips();
        if let Some(flip) = explanation.flips.first() {
            explanation.message += &format!("; flipping step {} gives a solution", Quoted(flip));
        }
        explanation
    }

    /// Whether a block was relaxed on the way to the failure, which is too slow to repeat often.
    pub(super) fn was_slow(&self) -> bool {
        let steps = &self.variant.construction.steps;
        let run = if let Cause::Step(step) = self.cause { &steps[..=step] } else { steps };
        run.iter()
            .any(|step| matches!(&step.rule, Rule::Numeric { block, .. } if !block.is_tracked()))
    }

    /// The steps whose other root alone gives a solution, the nearest to the failure first.
    fn saving_flips(&self) -> Vec<String> {
        let construction = &self.variant.construction;
        let last = match (self.status, &self.cause) {
            (Status::NoIntendedSolution, Cause::Step(step)) => *step,
            (Status::NoIntendedSolution | Status::Conflicting, _) => usize::MAX,
            _ => return Vec::new(),
        };
        let cost = construction.slots.len() + self.variant.program.cost() / 4;

        let roots =
            self.names().roots(construction).into_iter().rev().filter(|root| root.step <= last);
        let solves = |name: &String| {
            self.plan
                .with_flipped_root(name)
                .resolve(&self.parameters, &mut Vec::new(), &mut Vec::new())
                .is_ok()
        };
        roots
            .take(if self.was_slow() { 0 } else { FLIP_BUDGET / cost.max(FLIP_BUDGET / 64) })
            .map(|root| root.name)
            .filter(solves)
            .take(8)
            .collect()
    }

    fn reason(&self) -> Explanation {
        match &self.cause {
            Cause::Value(None, message) => {
                Explanation { message: message.clone(), ..Explanation::default() }
            }
            Cause::Value(Some(constraint), message) => {
                let name = self.plan.model().name(*constraint);
                self.blame(
                    format!("constraint {}: {message}", Quoted(&name)),
                    vec![Source::Constraint(constraint.0)],
                )
            }
            Cause::Step(index) => self.failed_step(*index),
            Cause::Unmet(unmet) => self.unmet(unmet),
            Cause::Circuits(circuits) => self.circuits(circuits),
        }
    }

    fn blame(&self, message: String, sources: Vec<Source>) -> Explanation {
        let entities = self.names().operands(sources.iter().copied());
        Explanation {
            message,
            conflicts: self.names().sources(sources),
            entities,
            ..Explanation::default()
        }
    }

    fn circuits(&self, circuits: &[Circuit]) -> Explanation {
        let names = self.names();
        let fault = |circuit: &Circuit| {
            let constraints = names.sources(circuit.sources.iter().copied());
            let unmet =
                names.source(circuit.unmet).or(constraints.last().cloned()).unwrap_or_default();
            Conflict { constraints, unmet, miss: circuit.miss }
        };
        let faults: Vec<Conflict> = circuits.iter().map(fault).collect();
        let sentence = |(fault, circuit): (&Conflict, &Circuit)| {
            let (miss, unit) = (number(fault.miss), if circuit.is_angle { "°" } else { "" });
            match (&fault.constraints[..], self.status) {
                ([only], _) => format!("{only} cannot hold: it misses by {miss}{unit}"),
                (all, Status::Conflicting) => {
                    format!(
                        "{} cannot hold together: with the others met, {} misses by {miss}{unit}",
                        listed(all),
                        fault.unmet
                    )
                }
                (all, _) => format!(
                    "{} cannot be met: stretched flat, the shape misses {} by {miss}{unit}",
                    listed(all),
                    fault.unmet
                ),
            }
        };
        let mut sentences: Vec<String> =
            faults.iter().zip(circuits).take(10).map(sentence).collect();
        sentences.extend(
            (faults.len() > 10).then(|| format!("and {} more conflicts", faults.len() - 10)),
        );
        let sources = circuits.iter().flat_map(|circuit| circuit.sources.iter().copied()).collect();
        let faults = if self.status == Status::Conflicting { faults } else { Vec::new() };
        Explanation { faults, ..self.blame(sentences.join("; "), sources) }
    }

    fn unmet(&self, unmet: &[(Equation, f64)]) -> Explanation {
        let names = self.names();
        let sources: Vec<Source> = unmet.iter().map(|(equation, _)| equation.source).collect();
        let all = listed(names.sources(sources.iter().copied()));
        let negative = unmet.iter().find_map(|(equation, miss)| match equation.source {
            Source::Entity(round) if equation.role == Role::Check => Some((round, miss)),
            _ => None,
        });
        let message = match (self.status, negative) {
            (_, Some((round, miss))) => {
                format!("the radius of {} would be {}", names.model.name(round), number(-miss))
            }
            (Status::Degenerate, _) => format!("these values collapse what {all} measures"),
            (Status::NotConverged, _) => format!("the numeric solver stopped with {all} unmet"),
            _ if unmet.iter().any(|(equation, miss)| equation.relation.is_reversed_by(*miss)) => {
                format!("a segment would have to point the other way, against {all}")
            }
            _ => format!("the shape that resembles the prototype does not meet {all}"),
        };
        self.blame(message, sources)
    }

    fn failed_step(&self, index: usize) -> Explanation {
        let (construction, names) = (&self.variant.construction, self.names());
        let (reader, step) = (Reader::new(names, &self.variant), &construction.steps[index]);
        let (supports, mut sources) = reader.grounds(step);
        sources.extend(self.sides_between(&supports, step));
        let described = reader.describe(index).pop();
        let found = listed(
            step.outputs()
                .map(|slot| names.slot(construction, slot))
                .filter(|name| !name.is_empty()),
        );
        let mut seen = FxHashSet::default();
        let on = supports.iter().map(|&slot| names.slot(construction, slot));
        let on = listed(on.filter(|name| !name.is_empty() && seen.insert(name.clone())));
        let by = listed(names.sources(sources.iter().copied()));
        let reason = match (self.status, &step.rule) {
            (Status::NotConverged, _) => "the numeric solver gave up".to_owned(),
            (Status::Degenerate, Rule::Merge { .. }) => {
                "the points that their clusters share lie in a line".to_owned()
            }
            (Status::Degenerate, Rule::Numeric { .. }) => {
                "their constraints do not fix them".to_owned()
            }
            (Status::Degenerate, _) => format!("at these values {on} do not fix it"),
            (_, Rule::Numeric { .. }) => {
                "on the way from the prototype to these dimensions the shape locks".to_owned()
            }
            _ => self
                .shortfall(index, step)
                .unwrap_or_else(|| format!("nothing on the prototype's side meets {by}")),
        };
        let message = format!("cannot find {found}: {reason}");
        Explanation {
            step: described.map(|step| step.name().to_owned()),
            ..self.blame(message, sources)
        }
    }

    /// What fixes the distances that a step stands on or measures: each distance's own constraint
    /// if it has one, else the steps that built its ends.
    fn sides_between(&self, supports: &[u32], step: &Step) -> Vec<Source> {
        let construction = &self.variant.construction;
        let system = &construction.system;
        let mut points: Vec<u32> =
            supports.iter().map(|&slot| construction.slots[slot as usize]).collect();
        points.retain(|&id| system.kind(id) == Kind::Point);
        points.sort_unstable();
        points.dedup();
        let among = |equation: &&Equation| {
            let operands = equation.operands();
            !operands.is_empty() && operands.iter().all(|of| points.binary_search(&of.id()).is_ok())
        };
        let mut sources: Vec<Source> =
            system.equations.iter().filter(among).map(|equation| equation.source).collect();
        let derived = matches!(step.rule, Rule::Triangle { shape, .. } if shape.amounts().iter().any(|a| !matches!(a, Amount::Given(_))));
        let needed = (points.len() * points.len().saturating_sub(1) / 2).min(3);
        if (sources.len() < needed || derived) && !matches!(step.rule, Rule::Numeric { .. }) {
            let reader = Reader::new(self.names(), &self.variant);
            let mut open: Vec<usize> =
                supports.iter().map(|&slot| construction.writer(slot)).collect();
            let mut seen = rustc_hash::FxHashSet::default();
            while let Some(index) = open.pop().filter(|_| seen.len() < 24) {
                if seen.insert(index) {
                    let (slots, own) = reader.grounds(&construction.steps[index]);
                    sources.extend(own);
                    open.splice(0..0, slots.into_iter().map(|slot| construction.writer(slot)));
                }
            }
        }
        sources
    }

    /// Why the loci of a step do not meet, in numbers.
    fn shortfall(&self, index: usize, step: &Step) -> Option<String> {
        let construction = &self.variant.construction;
        let name = |slot| self.names().slot(construction, slot);
        let (figures, p) =
            (Program::figures(construction, index, &self.parameters), name(step.first));
        match (&step.rule, &figures[..]) {
            (&Rule::Triangle { a, b, shape, swing }, &[base, first, second, ref rest @ ..]) => {
                let corners = [name(a), name(b), p.clone()];
                let face = triangle_shortfall(
                    shape,
                    &corners,
                    [base, first, second],
                    f64::from(step.roots[0]),
                );
                let (None, Swing::Meet(Locus::Sphere { centre, .. }), &[wanted, least, most]) =
                    (&face, swing, rest)
                else {
                    return face;
                };
                let ([a, b, _], c) = (&corners, name(centre));
                let [wanted, least, most] = [wanted, least, most].map(number);
                let reach = if least == most {
                    format!("{p} lies on the line {a}–{b}, {least} from {c}")
                } else {
                    format!("swinging {p} about {a}–{b} reaches only from {least} to {most}")
                };
                Some(format!("{c}–{p} is {wanted}, but {reach}"))
            }
            (Rule::Meet(loci), &[radius, nearest]) => match loci.last()? {
                &Locus::Sphere { centre, .. } => Some(format!(
                    "{}–{p} is {}, but its other constraints keep {p} at least {} away",
                    name(centre),
                    number(radius),
                    number(nearest)
                )),
                _ => Some(format!(
                    "its angles and offsets ask for a sine or cosine of {}",
                    number(nearest)
                )),
            },
            _ => None,
        }
    }
}

fn triangle_shortfall(
    shape: Shape,
    [a, b, p]: &[String; 3],
    [base, first, second]: [f64; 3],
    root: f64,
) -> Option<String> {
    let (ab, ap, bp) = (format!("{a}–{b}"), format!("{a}–{p}"), format!("{b}–{p}"));
    let (angle, mut fault) = (Real::sin_cos(second), None);
    match shape {
        Shape::Dad { .. } => None,
        Shape::Ddd { .. } => {
            triangle::ddd(base, first, second, &mut fault);
            let mut sides = [(ab, base), (ap, first), (bp, second)];
            sides.sort_by(|x, y| y.1.total_cmp(&x.1));
            let [(long, length), (one, x), (other, y)] = sides;
            fault.map(|_| {
                format!(
                    "{long} is {}, but {one} and {other} add up to {}",
                    number(length),
                    number(x + y)
                )
            })
        }
        Shape::Dda { .. } | Shape::DdaAtApex { .. } => {
            let ((vertex, far, opposite), arm, reach) = match shape {
                Shape::Dda { .. } => ((a, p, bp), base, first),
                _ => ((p, b, ab), first, base),
            };
            triangle::dda(arm, reach, angle, root, &mut fault);
            let (least, degrees, length) =
                ((arm * angle.sin).abs(), number(second.abs()), number(reach));
            fault.map(|_| match (reach < least, root < 0.0) {
                (true, _) => format!("{opposite} is {length}, but with {degrees}° at {vertex} it must be at least {}", number(least)),
                (_, obtuse) => format!(
                    "the prototype's angle at {far} is {}, which it cannot be with {degrees}° at {vertex} and {opposite} = {length} beside an arm of {}",
                    if obtuse { "obtuse" } else { "acute" },
                    number(arm)
                ),
            })
        }
        Shape::Ada { .. } | Shape::Daa { .. } => {
            triangle::ada(base, Real::sin_cos(first), angle, &mut fault);
            let other = if matches!(shape, Shape::Ada { .. }) { b } else { p };
            fault.map(|_| {
                format!(
                    "angles of {}° at {a} and {}° at {other} make no triangle",
                    number(first.abs()),
                    number(second.abs())
                )
            })
        }
    }
}
