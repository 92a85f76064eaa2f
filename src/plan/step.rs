//! What a step computes, and from what. A [`Ref`] here turns a slot, not an element.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::geometry::{Real, V3, Vec3};
use crate::lower::{Equation, Id, Leaf, Ref, Value, Values};
use crate::numeric::Block;

pub(crate) type Slot = u32;

/// A number: a dimension, or one measured in a cluster when it is needed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Amount {
    Given(Value),
    Cosine(Value),
    Distance(Slot, Slot),
    /// P, A, n: n · (P − A).
    Along(Slot, Slot, Ref),
    Dot(Ref, Ref),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrow {
    Ray(Ref),
    /// From the first to the second.
    Between(Slot, Slot),
    /// The same, turned a quarter clockwise.
    Across(Slot, Slot),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Locus {
    Sphere {
        centre: Slot,
        radius: Amount,
    },
    /// With no origin, a locus of directions.
    Plane {
        origin: Option<Slot>,
        normal: Arrow,
        height: Amount,
    },
    Line {
        origin: Slot,
        direction: Ref,
    },
}

/// The triangle ABP over a known base AB. Angles are interior, and signed in 2D.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Ddd { ap: Amount, bp: Amount },
    Dad { ap: Amount, at_a: Value },
    Dda { bp: Amount, at_a: Value },
    DdaAtApex { ap: Amount, at_p: Value },
    Ada { at_a: Value, at_b: Value },
    Daa { at_a: Value, at_p: Value },
}

/// What stops a triangle from swinging about its base.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Swing {
    /// It lies in z = 0.
    Flat,
    /// Nothing needs to: the cluster is symmetric about the base.
    Any,
    Meet(Locus),
    Dihedral {
        c: Slot,
        angle: Value,
    },
}

/// A parameter of a numeric block.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Input {
    Coordinates(Slot),
    Number(Amount),
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Given(V3),
    Offset {
        from: Slot,
        along: Ref,
        by: Amount,
    },
    /// About z, by a dimension.
    Turn {
        from: Ref,
        by: Value,
    },
    /// In 2D, by the angle between two directions of another cluster.
    TurnLike {
        from: Ref,
        like: [Ref; 2],
    },
    /// The direction between two points, turned.
    Unit {
        from: Slot,
        to: Slot,
        quarters: u32,
    },
    /// A + share × (B − A).
    Blend {
        a: Slot,
        b: Slot,
        share: f64,
    },
    Triangle {
        a: Slot,
        b: Slot,
        shape: Shape,
        swing: Swing,
    },
    /// Spheres come last. One locus short, any of the equivalent places is taken.
    Meet(Box<[Locus]>),
    /// A centre and a scalar, from loci that grow with the scalar at these rates (Apollonius).
    Touch(Box<[(Locus, f64)]>),
    /// A scalar. The value may refer to what an equation between slots measures; an angle is
    /// taken in the turn nearest to the equation's constant.
    Solve {
        value: Value,
        measured: Option<Box<Equation>>,
    },
    Scale {
        members: Box<[Slot]>,
        from: Amount,
        to: Amount,
    },
    /// Moves members so that the first of each pair falls on the second.
    Merge {
        members: Box<[Slot]>,
        pivot: Option<[Slot; 2]>,
        arrows: SmallVec<[[Arrow; 2]; 2]>,
    },
    /// Lays a finished part on its prototype, keeping to the world a pin and these arrows.
    Place {
        members: Box<[Slot]>,
        pin: Option<Slot>,
        arrows: SmallVec<[Arrow; 2]>,
    },
    Numeric {
        block: Arc<Block>,
        inputs: Box<[Input]>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub rule: Rule,
    /// It writes `count` slots from `first`.
    pub first: Slot,
    pub count: u32,
    /// The roots chosen, ±1, or 0 for no choice: a triangle's own, then the meet's.
    pub roots: [i8; 2],
    /// How clearly the prototype shows the step, from 0 for flat to 1.
    pub quality: f32,
    /// The equations of the reduced system that it uses.
    pub equations: SmallVec<[u32; 4]>,
    /// Identifies the step across plans of one model, if it can be degenerate.
    pub key: u64,
}

enum Operand {
    Slot(Slot),
    Value(Value),
}

impl Amount {
    fn visit(self, see: &mut impl FnMut(Operand)) {
        match self {
            Amount::Given(value) | Amount::Cosine(value) => see(Operand::Value(value)),
            Amount::Distance(a, b) => [a, b].map(Operand::Slot).into_iter().for_each(see),
            Amount::Along(p, a, n) => [p, a, n.id()].map(Operand::Slot).into_iter().for_each(see),
            Amount::Dot(d, e) => [d.id(), e.id()].map(Operand::Slot).into_iter().for_each(see),
        }
    }
}

impl Arrow {
    pub(crate) fn vector<R: Real>(self, at: impl Fn(Slot) -> Vec3<R>) -> Vec3<R> {
        match self {
            Arrow::Ray(ray) => ray.turn(at(ray.id())),
            Arrow::Between(a, b) => at(b) - at(a),
            Arrow::Across(a, b) => (at(a) - at(b)).left(),
        }
    }

    pub(crate) fn slots(self) -> [Slot; 2] {
        match self {
            Arrow::Ray(ray) => [ray.id(); 2],
            Arrow::Between(a, b) | Arrow::Across(a, b) => [a, b],
        }
    }
}

impl Locus {
    /// The slots that it stands on, in the cluster that it belongs to.
    pub(crate) fn supports(self) -> [Slot; 2] {
        match self {
            Locus::Sphere { centre, .. } => [centre; 2],
            Locus::Plane { origin: Some(origin), normal, .. } => [origin, normal.slots()[0]],
            Locus::Plane { normal, .. } => normal.slots(),
            Locus::Line { origin, direction } => [origin, direction.id()],
        }
    }

    pub(crate) fn amount(self) -> Amount {
        match self {
            Locus::Sphere { radius: amount, .. } | Locus::Plane { height: amount, .. } => amount,
            Locus::Line { .. } => Amount::Given(Value::ZERO),
        }
    }

    fn visit(self, see: &mut impl FnMut(Operand)) {
        self.supports().map(Operand::Slot).into_iter().for_each(&mut *see);
        self.amount().visit(see);
    }
}

impl Shape {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Shape::Ddd { .. } => "ddd",
            Shape::Dad { .. } => "dad",
            Shape::Dda { .. } | Shape::DdaAtApex { .. } => "dda",
            Shape::Ada { .. } => "ada",
            Shape::Daa { .. } => "daa",
        }
    }

    pub(crate) fn amounts(self) -> [Amount; 2] {
        match self {
            Shape::Ddd { ap, bp } => [ap, bp],
            Shape::Dad { ap: side, at_a: angle }
            | Shape::Dda { bp: side, at_a: angle }
            | Shape::DdaAtApex { ap: side, at_p: angle } => [side, Amount::Given(angle)],
            Shape::Ada { at_a, at_b: other } | Shape::Daa { at_a, at_p: other } => {
                [at_a, other].map(Amount::Given)
            }
        }
    }
}

impl Step {
    pub(crate) fn outputs(&self) -> std::ops::Range<Slot> {
        self.first..self.first + self.count
    }

    /// The slots that it moves, if it moves a whole cluster: one for each output.
    pub(crate) fn moved(&self) -> &[Slot] {
        match &self.rule {
            Rule::Scale { members, .. }
            | Rule::Merge { members, .. }
            | Rule::Place { members, .. } => members,
            _ => &[],
        }
    }

    /// Visits the slots that its live outputs are computed from.
    pub(super) fn visit_inputs(
        &self,
        values: &Values,
        live: &[bool],
        scalar_slot: &impl Fn(Id) -> Slot,
        found: &mut impl FnMut(Slot),
    ) {
        self.moved()
            .iter()
            .zip(self.outputs())
            .filter(|(_, out)| live[*out as usize])
            .for_each(|(&slot, _)| found(slot));
        self.rule.visit(&mut |operand| match operand {
            Operand::Slot(slot) => found(slot),
            Operand::Value(value) => {
                values
                    .scalars(value)
                    .iter()
                    .filter(|&&k| k != Leaf::MEASURED)
                    .for_each(|&k| found(scalar_slot(k)));
            }
        });
    }
}

impl Rule {
    fn visit(&self, see: &mut impl FnMut(Operand)) {
        let mut slots: SmallVec<[Slot; 8]> = SmallVec::new();
        match self {
            Rule::Given(_) => {}
            Rule::Offset { from, along, by } => {
                slots.extend([*from, along.id()]);
                by.visit(see);
            }
            Rule::Turn { from, by } => {
                slots.push(from.id());
                see(Operand::Value(*by));
            }
            Rule::TurnLike { from, like } => slots.extend([from.id(), like[0].id(), like[1].id()]),
            Rule::Unit { from: a, to: b, .. } | Rule::Blend { a, b, .. } => slots.extend([*a, *b]),
            Rule::Triangle { a, b, shape, swing } => {
                slots.extend([*a, *b]);
                shape.amounts().into_iter().for_each(|amount| amount.visit(see));
                match *swing {
                    Swing::Flat | Swing::Any => {}
                    Swing::Meet(locus) => locus.visit(see),
                    Swing::Dihedral { c, angle } => {
                        slots.push(c);
                        see(Operand::Value(angle));
                    }
                }
            }
            Rule::Meet(loci) => loci.iter().for_each(|locus| locus.visit(see)),
            Rule::Touch(contacts) => contacts.iter().for_each(|(locus, _)| locus.visit(see)),
            Rule::Solve { value, measured } => {
                slots.extend(
                    measured.iter().flat_map(|equation| equation.operands()).map(|of| of.id()),
                );
                see(Operand::Value(*value));
            }
            Rule::Scale { from, to, .. } => {
                [from, to].into_iter().for_each(|amount| amount.visit(see))
            }
            Rule::Merge { pivot, arrows, .. } => {
                slots.extend(
                    pivot
                        .iter()
                        .flatten()
                        .copied()
                        .chain(arrows.iter().flatten().flat_map(|a| a.slots())),
                );
            }
            Rule::Place { pin, arrows, .. } => {
                slots.extend(pin.iter().copied().chain(arrows.iter().flat_map(|a| a.slots())))
            }
            Rule::Numeric { inputs, .. } => inputs.iter().for_each(|input| match *input {
                Input::Coordinates(slot) => slots.push(slot),
                Input::Number(amount) => amount.visit(see),
            }),
        }
        slots.into_iter().map(Operand::Slot).for_each(see);
    }
}
