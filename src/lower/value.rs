//! Expressions with constants folded. A constant factor stays outside the node, so the thousands
//! of dimensions that are multiples of one parameter share its arithmetic.

use std::hash::{Hash, Hasher};
use std::ops::Neg;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::system::Id;
use crate::geometry::{Function, Real};
use crate::model::data::{Binary, Unary};

/// `scale` times a node of [`Values`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub scale: f64,
    pub node: u32,
}

impl Value {
    pub(crate) const ZERO: Value = Value::constant(0.0);

    pub(crate) const fn constant(scale: f64) -> Self {
        Self { scale, node: 0 }
    }

    pub(crate) fn as_constant(self) -> Option<f64> {
        (self.node == 0).then_some(self.scale)
    }

    pub(crate) fn is_zero(self) -> bool {
        self.as_constant() == Some(0.0)
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { scale: self.scale * factor, node: self.node }
    }

    fn unscaled(self) -> Self {
        Self { scale: 1.0, node: self.node }
    }
}

impl Neg for Value {
    type Output = Self;

    fn neg(self) -> Self {
        self.times(-1.0)
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        (self.scale.to_bits(), self.node) == (other.scale.to_bits(), other.node)
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.scale.to_bits(), self.node).hash(state);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Leaf {
    Parameter(u32),
    /// The nth of a system's scalars.
    Scalar(Id),
}

impl Leaf {
    /// Stands for a measurement in the result of isolating a scalar.
    pub(crate) const MEASURED: Id = Id::MAX;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    One,
    Leaf(Leaf),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
}

/// An arena of nodes, each stored once, children first.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    pub(super) nodes: Vec<Node>,
    scalars: Vec<SmallVec<[Id; 4]>>,
    index: FxHashMap<Node, u32>,
}

impl Default for Values {
    fn default() -> Self {
        Self { nodes: vec![Node::One], scalars: vec![SmallVec::new()], index: FxHashMap::default() }
    }
}

impl Values {
    fn intern(&mut self, node: Node) -> Value {
        if let Some(&node) = self.index.get(&node) {
            return Value { scale: 1.0, node };
        }
        let mut scalars: SmallVec<[Id; 4]> = match node {
            Node::Leaf(Leaf::Scalar(scalar)) => SmallVec::from_slice(&[scalar]),
            Node::One | Node::Leaf(_) => SmallVec::new(),
            Node::Unary(_, a) => self.scalars(a).into(),
            Node::Binary(_, a, b) => {
                self.scalars(a).iter().chain(self.scalars(b)).copied().collect()
            }
        };
        scalars.sort_unstable();
        scalars.dedup();
        let id = self.nodes.len() as u32;
        self.nodes.push(node);
        self.scalars.push(scalars);
        self.index.insert(node, id);
        Value { scale: 1.0, node: id }
    }

    pub(crate) fn leaf(&mut self, leaf: Leaf) -> Value {
        self.intern(Node::Leaf(leaf))
    }

    /// The scalars that a value depends on.
    pub(crate) fn scalars(&self, value: Value) -> &[Id] {
        &self.scalars[value.node as usize]
    }

    pub(crate) fn unary(&mut self, op: Unary, a: Value) -> Value {
        match (op, a.as_constant()) {
            (_, Some(a)) => Value::constant(unary(op, a)),
            (Unary::Neg, _) => -a,
            (Unary::Abs, _) => self.intern(Node::Unary(op, a.unscaled())).times(a.scale.abs()),
            _ => self.intern(Node::Unary(op, a)),
        }
    }

    pub(crate) fn binary(&mut self, op: Binary, a: Value, b: Value) -> Value {
        match (op, a.as_constant(), b.as_constant()) {
            (_, Some(a), Some(b)) => Value::constant(binary(op, a, b)),
            (Binary::Sub, ..) => self.binary(Binary::Add, a, -b),
            (Binary::Add, Some(0.0), _) => b,
            (Binary::Add, _, Some(0.0)) => a,
            (Binary::Mul, Some(a), _) => b.times(a),
            (Binary::Mul, _, Some(b)) => a.times(b),
            (Binary::Div, _, Some(b)) => Value { scale: a.scale / b, node: a.node },
            (Binary::Mul | Binary::Div, ..) => self
                .intern(Node::Binary(op, a.unscaled(), b.unscaled()))
                .times(binary(op, a.scale, b.scale)),
            _ => self.intern(Node::Binary(op, a, b)),
        }
    }

    pub(crate) fn add(&mut self, a: Value, b: Value) -> Value {
        self.binary(Binary::Add, a, b)
    }

    pub(crate) fn abs(&mut self, a: Value) -> Value {
        self.unary(Unary::Abs, a)
    }

    /// Extends `known` to every node. Those that depend on a scalar get a placeholder.
    pub(crate) fn evaluate_nodes<R: Real>(&self, one: R, parameters: &[R], known: &mut Vec<R>) {
        for (node, scalars) in self.nodes.iter().zip(&self.scalars).skip(known.len()) {
            let get = |value: Value| known[value.node as usize].times(value.scale);
            let result = match *node {
                Node::Leaf(Leaf::Parameter(k)) => parameters[k as usize],
                Node::Unary(op, a) if scalars.is_empty() => unary(op, get(a)),
                Node::Binary(op, a, b) if scalars.is_empty() => binary(op, get(a), get(b)),
                _ => one,
            };
            known.push(result);
        }
    }

    /// The nodes at these parameter values, for [`Values::evaluate`].
    pub(crate) fn at(&self, parameters: &[f64]) -> Vec<f64> {
        let mut known = Vec::with_capacity(self.nodes.len());
        self.evaluate_nodes(1.0, parameters, &mut known);
        known
    }

    /// `known` gives the nodes that depend on parameters alone.
    pub(crate) fn evaluate<R: Real>(
        &self,
        value: Value,
        known: &impl Fn(usize) -> R,
        scalar: &impl Fn(Id) -> R,
    ) -> R {
        let get = |value| self.evaluate(value, known, scalar);
        let result = match self.nodes[value.node as usize] {
            Node::Leaf(Leaf::Scalar(k)) => scalar(k),
            Node::Unary(op, a) if !self.scalars(value).is_empty() => unary(op, get(a)),
            Node::Binary(op, a, b) if !self.scalars(value).is_empty() => binary(op, get(a), get(b)),
            _ => known(value.node as usize),
        };
        result.times(value.scale)
    }

    /// Copies a value from another arena. `replace` must give every leaf, and may give any node.
    pub(crate) fn import(
        &mut self,
        from: &Values,
        value: Value,
        replace: &mut impl FnMut(Value, Option<Leaf>) -> Option<Leaf>,
    ) -> Value {
        let node = from.nodes[value.node as usize];
        let leaf = if let Node::Leaf(leaf) = node { Some(leaf) } else { None };
        if node == Node::One {
            return value;
        }
        let copy = match (replace(value.unscaled(), leaf), node) {
            (Some(leaf), _) => self.leaf(leaf),
            (_, Node::Unary(op, a)) => {
                let a = self.import(from, a, replace);
                self.unary(op, a)
            }
            (_, Node::Binary(op, a, b)) => {
                let (a, b) = (self.import(from, a, replace), self.import(from, b, replace));
                self.binary(op, a, b)
            }
            _ => self.intern(node),
        };
        copy.times(value.scale)
    }
}

fn unary<R: Real>(op: Unary, x: R) -> R {
    let one = x.constant(1.0);
    let other_side = || ((one - x) * (one + x)).sqrt();
    match op {
        Unary::Neg => -x,
        Unary::Sqrt => x.sqrt(),
        Unary::Abs => x.abs(),
        Unary::Sin => x.sin_cos().sin,
        Unary::Cos => x.sin_cos().cos,
        Unary::Tan => x.sin_cos().sin / x.sin_cos().cos,
        Unary::Asin => x.apply(Function::Atan2, other_side()),
        Unary::Acos => other_side().apply(Function::Atan2, x),
        Unary::Atan => x.apply(Function::Atan2, one),
    }
}

fn binary<R: Real>(op: Binary, a: R, b: R) -> R {
    match op {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => a / b,
        Binary::Pow => a.apply(Function::Pow, b),
        // A selection would let an undefined second operand pass unnoticed.
        Binary::Min => R::select(b.le(b), a.min(b), b),
        Binary::Max => R::select(b.le(b), a.max(b), b),
    }
}
