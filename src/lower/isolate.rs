//! Solving an expression for one of its scalars.

use super::system::Id;
use super::value::{Leaf, Node, Value, Values};
use crate::model::data::{Binary, Unary};

/// An expression's value on the prototype, which picks the branch of an inverse.
pub(crate) trait Estimate: Fn(&Values, Value) -> f64 {}

impl<F: Fn(&Values, Value) -> f64> Estimate for F {}

impl Values {
    fn depends(&self, value: Value, scalar: Id) -> bool {
        self.scalars(value).contains(&scalar)
    }

    /// The value as `rate × scalar + rest`, if it has that form near the prototype.
    pub(crate) fn affine(
        &mut self,
        value: Value,
        scalar: Id,
        estimate: &impl Estimate,
    ) -> Option<[Value; 2]> {
        if !self.depends(value, scalar) {
            return Some([Value::ZERO, value]);
        }
        let parts = match self.nodes[value.node as usize] {
            Node::Leaf(Leaf::Scalar(_)) => [Value::constant(1.0), Value::ZERO],
            Node::Unary(Unary::Abs, a) => {
                self.affine(a.times(estimate(self, a).signum()), scalar, estimate)?
            }
            Node::Binary(Binary::Add, a, b) => {
                let (a, b) = (self.affine(a, scalar, estimate)?, self.affine(b, scalar, estimate)?);
                [self.add(a[0], b[0]), self.add(a[1], b[1])]
            }
            Node::Binary(op @ (Binary::Mul | Binary::Div), a, b) if !self.depends(b, scalar) => {
                self.affine(a, scalar, estimate)?.map(|part| self.binary(op, part, b))
            }
            Node::Binary(Binary::Mul, a, b) if !self.depends(a, scalar) => {
                self.affine(b, scalar, estimate)?.map(|part| self.binary(Binary::Mul, part, a))
            }
            _ => return None,
        };
        Some(parts.map(|part| part.times(value.scale)))
    }

    /// What the scalar must be for `value` to equal `target`, on the prototype's branch.
    pub(crate) fn isolate(
        &mut self,
        value: Value,
        scalar: Id,
        target: Value,
        estimate: &impl Estimate,
    ) -> Option<Value> {
        if let Some([rate, rest]) = self.affine(value, scalar, estimate) {
            let excess = self.add(target, -rest);
            return (!rate.is_zero()).then(|| self.binary(Binary::Div, excess, rate));
        }
        let target = self.binary(Binary::Div, target, Value::constant(value.scale));
        let (inner, target) = match self.nodes[value.node as usize] {
            Node::Unary(op, a) => (a, self.invert(op, target, estimate(self, a))),
            Node::Binary(op, a, b) => {
                match (op, self.depends(a, scalar), self.depends(b, scalar)) {
                    (Binary::Mul, ..) if a == b => {
                        (a, self.unary(Unary::Sqrt, target).times(estimate(self, a).signum()))
                    }
                    (_, true, true) => return None,
                    (Binary::Add, true, _) => (a, self.add(target, -b)),
                    (Binary::Add, ..) => (b, self.add(target, -a)),
                    (Binary::Mul, true, _) => (a, self.binary(Binary::Div, target, b)),
                    (Binary::Mul, ..) => (b, self.binary(Binary::Div, target, a)),
                    (Binary::Div, true, _) => (a, self.binary(Binary::Mul, target, b)),
                    (Binary::Div, ..) => (b, self.binary(Binary::Div, a, target)),
                    (Binary::Pow, true, _) => {
                        (a, self.root(target, b.as_constant()?, estimate(self, a)))
                    }
                    _ => return None,
                }
            }
            Node::One | Node::Leaf(_) => return None,
        };
        self.isolate(inner, scalar, target, estimate)
    }

    fn root(&mut self, power: Value, exponent: f64, near: f64) -> Value {
        let inverse = Value::constant(1.0 / exponent);
        if exponent == 2.0 {
            self.unary(Unary::Sqrt, power).times(near.signum())
        } else if exponent.abs() % 2.0 == 1.0 {
            let [up, down] = [power, -power].map(|side| {
                let side = self.binary(Binary::Max, side, Value::ZERO);
                self.binary(Binary::Pow, side, Value::constant(1.0 / exponent.abs()))
            });
            let root = self.add(up, -down);
            if exponent > 0.0 { root } else { self.binary(Binary::Div, Value::constant(1.0), root) }
        } else {
            self.binary(Binary::Pow, power, inverse).times(near.signum())
        }
    }

    fn invert(&mut self, op: Unary, result: Value, near: f64) -> Value {
        let mut periodic = |inverse, phase: f64, alternates: bool| {
            let half_turns = ((near - phase) / 180.0).round();
            let mirrored = alternates && half_turns % 2.0 != 0.0;
            let principal = self.unary(inverse, if mirrored { -result } else { result });
            self.add(principal, Value::constant(180.0 * half_turns))
        };
        match op {
            Unary::Sin => periodic(Unary::Asin, 0.0, true),
            Unary::Cos => periodic(Unary::Acos, 90.0, true),
            Unary::Tan => periodic(Unary::Atan, 0.0, false),
            Unary::Asin => self.unary(Unary::Sin, result),
            Unary::Acos => self.unary(Unary::Cos, result),
            Unary::Atan => self.unary(Unary::Tan, result),
            Unary::Neg => -result,
            Unary::Abs => result.times(near.signum()),
            Unary::Sqrt => self.binary(Binary::Mul, result, result),
        }
    }
}
