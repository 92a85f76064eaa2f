//! The value of an expression at the numbers that the model itself holds.

use crate::model::data::{Binary, Data, Node, NodeId, Unary};

impl Data {
    /// The parser bounds the depth of this recursion.
    pub(crate) fn evaluate(&self, node: NodeId) -> f64 {
        match self.nodes[node as usize] {
            Node::Number(value) => value,
            Node::Parameter(parameter) => self.parameters[parameter.index()].item.value,
            Node::Unknown(unknown) => self.unknowns[unknown.index()].item,
            Node::Unary(operation, x) => unary(operation, self.evaluate(x)),
            Node::Binary(operation, x, y) => binary(operation, self.evaluate(x), self.evaluate(y)),
        }
    }
}

fn unary(operation: Unary, x: f64) -> f64 {
    match operation {
        Unary::Neg => -x,
        Unary::Sqrt => x.sqrt(),
        Unary::Abs => x.abs(),
        Unary::Sin => libm::sin(x.to_radians()),
        Unary::Cos => libm::cos(x.to_radians()),
        Unary::Tan => libm::tan(x.to_radians()),
        Unary::Asin => libm::asin(x).to_degrees(),
        Unary::Acos => libm::acos(x).to_degrees(),
        Unary::Atan => libm::atan(x).to_degrees(),
    }
}

fn binary(operation: Binary, x: f64, y: f64) -> f64 {
    match operation {
        // `min`, `max` and `pow` would otherwise hide an undefined operand.
        _ if x.is_nan() || y.is_nan() => f64::NAN,
        Binary::Add => x + y,
        Binary::Sub => x - y,
        Binary::Mul => x * y,
        Binary::Div => x / y,
        Binary::Pow => libm::pow(x, y),
        Binary::Min => x.min(y),
        Binary::Max => x.max(y),
    }
}
