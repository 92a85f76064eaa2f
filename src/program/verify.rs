//! The ops before and after construction: guards on the parameters, and every stated constraint
//! measured on the numbers that the user will get.

use std::collections::BTreeMap;

use super::emit::{Emitter, Vector};
use super::tape::{Code, Register};
use super::trace::{Conditions, Term};
use crate::geometry::locus::{Line, Plane};
use crate::geometry::{Angle, Fault, Guard, Real, V3};
use crate::lower::{Condition, Id, Kind, Lowered, Origin, Relation, System, TOLERANCE};
use crate::model::data::Input;

impl<'a> Emitter<'a> {
    /// One interval for each expression, however many dimensions are multiples of it.
    pub(super) fn guard_values(&mut self, conditions: &[Condition], parameters: &[Input]) {
        let mut intervals = BTreeMap::new();
        for Condition { value, quantity, class, .. } in
            conditions.iter().filter(|condition| condition.value.scale != 0.0)
        {
            let [a, b] = quantity.span(*class).map(|end| end / value.scale);
            let [low, high] = intervals.entry(value.node).or_insert([f64::MIN, f64::MAX]);
            (*low, *high) = (low.max(a.min(b)), high.min(a.max(b)));
        }
        let bounds = (1..).zip(parameters).map(|(k, input)| {
            (
                Term::of_register(self.recorder, k),
                [input.min.max(f64::MIN), input.max.min(f64::MAX)],
            )
        });
        for (x, [low, high]) in intervals
            .into_iter()
            .map(|(node, ends)| (self.nodes[node as usize], ends))
            .chain(bounds)
        {
            Conditions.require(x.constant(low).le(x), Fault::Unplanned);
            Conditions.require(x.le(x.constant(high)), Fault::Unplanned);
        }
        let program = &mut self.recorder.borrow_mut().program;
        program.guards = program.ops.len();
    }

    /// A free line or plane is shown by its point nearest to the prototype's.
    fn result(&self, lowered: &Lowered, id: Id) -> Vector<'a> {
        let (image, finals) = (lowered.image(id), &self.construction.finals);
        let at = self.at(image.of.onto(finals[image.of.index()]));
        let (kind, near) =
            (lowered.reduced.kind(image.of.id()), lowered.stated.prototype(id).lift(self.zero));
        match (kind, kind.axis().map(|axis| self.at(axis.onto(finals[axis.index()])))) {
            (Kind::Foot(_), Some(normal)) => {
                Plane { origin: at, normal, height: self.value(image.offset) }.project(near)
            }
            (_, Some(direction)) => Line { origin: at, direction }.project(near),
            _ => at,
        }
    }

    pub(super) fn verified_row(mut self, lowered: &Lowered) -> Vec<Register> {
        let stated = &*lowered.stated;
        let mut at: Vec<Vector> = Vec::with_capacity(stated.elements.len());
        for id in 0..stated.elements.len() as Id {
            at.push(
                stated
                    .derive(id, self.zero, |k| at[k as usize])
                    .unwrap_or_else(|| self.result(lowered, id)),
            );
        }
        self.slots = Vec::new();
        self.verify(stated, &at);
        let coordinates = |&id: &Id| {
            at[id as usize].array().into_iter().take(stated.width(id)).map(Term::register)
        };
        lowered.layout.iter().flat_map(coordinates).collect()
    }

    /// No more than the shape's size, so a check that passes with it holds.
    fn size(&self, stated: &System, at: &[Vector<'a>]) -> Term<'a> {
        let own = |kind| {
            stated
                .elements
                .iter()
                .zip(at)
                .filter(move |(e, _)| e.kind == kind && matches!(e.origin, Origin::User(_)))
        };
        let (mut points, all) = (self.zero.call(), own(Kind::Point).collect::<Vec<_>>());
        // A closed form has no coordinate that escapes the checks, so a few points serve.
        let sampled = all.len() > 4 && self.recorder.borrow().program.blocks.is_empty();
        if sampled {
            let places: Vec<usize> = (0..all.len()).collect();
            points.vectors(&V3::spread(&places, |k| all[k].0.prototype).map(|k| *all[k].1));
        } else {
            all.iter().for_each(|&(_, &point)| _ = points.vectors(&[point]));
        }
        if points.is_empty() {
            points.vectors(&[V3::ZERO.lift(self.zero)]);
        }
        let size = own(Kind::Scalar)
            .fold(points.giving(Code::Extent, 1)(0), |size, (_, radius)| size.max(radius.x.abs()));
        Conditions.require(size.lt(size.constant(f64::INFINITY)), Fault::Unverified);
        if sampled {
            return size;
        }
        Term::select(size.is_positive(), size, size.constant(stated.collapsed_size()))
    }

    fn verify(&self, stated: &System, at: &[Vector<'a>]) {
        let size = self.size(stated, at);
        let [mut distances, mut angles, mut dihedrals] = [(); 3].map(|()| self.zero.call());
        distances.numbers(&[size.times(TOLERANCE)]);
        for equation in stated.equations.iter().filter(|equation| equation.role.is_verified()) {
            let scalar = |k: Id| at[stated.scalars[k as usize] as usize].x;
            let value =
                self.construction.values.evaluate(equation.value, &|k| self.nodes[k], &scalar);
            let call = match equation.relation {
                Relation::Distance => &mut distances,
                Relation::Angle if !stated.is_planar() => &mut angles,
                Relation::Dihedral => &mut dihedrals,
                _ => {
                    let holds =
                        stated.measure_on(equation, self.zero, |k| at[k]).holds(value, size);
                    Conditions.require(holds, Fault::Unverified);
                    continue;
                }
            };
            equation.operands().iter().for_each(|of| _ = call.vectors(&[at[of.index()]]));
            if equation.relation == Relation::Distance {
                call.numbers(&[value]);
            } else {
                let Angle { sin, cos } = value.sin_cos();
                call.numbers(&[sin, cos]);
            }
        }
        for (call, code) in [
            (distances, Code::CheckDistances),
            (angles, Code::CheckAngles),
            (dihedrals, Code::CheckDihedrals),
        ] {
            if !call.is_empty() {
                _ = call.giving(code, 0);
            }
        }
    }
}
