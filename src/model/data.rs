//! A model's storage. Flat arenas, since a million points is ordinary use.

use std::borrow::Cow;
use std::ops::Range;
use std::path::PathBuf;
use std::sync;

use super::error::Error;
use super::handle::{Entity, Line, Parameter, Point, Unknown};
use super::names::Names;

/// Everything that the solver reads. Handles index these vectors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    /// 2 or 3. In 2D every z is 0.
    pub dimension: usize,
    pub parameters: Vec<Named<Input>>,
    /// Each with its prototype value.
    pub unknowns: Vec<Named<f64>>,
    /// The two sides of each, named by its text.
    pub equations: Vec<Named<[NodeId; 2]>>,
    pub points: Vec<Named<[f64; 3]>>,
    pub lines: Vec<Named<Flat<2>>>,
    pub planes: Vec<Named<Flat<3>>>,
    pub circles: Vec<Named<Round<Point>>>,
    /// Centre, start and end.
    pub arcs: Vec<Named<[Point; 3]>>,
    pub spheres: Vec<Named<Round<Point>>>,
    pub cylinders: Vec<Named<Round<Line>>>,
    pub constraints: Vec<ConstraintData>,
    pub operands: Vec<Entity>,
    /// Every expression, children before parents.
    pub nodes: Vec<Node>,
    /// The constraints' expressions as written, end to end.
    pub texts: String,
    pub names: Names,
    pub title: Option<Box<str>>,
    /// As JSON text.
    pub meta: Option<Box<str>>,
    /// The first mistake made through the builder.
    pub mistake: Option<Error>,
    pub file: Option<PathBuf>,
    /// The code page that the file was taken to be in, if it was not Unicode.
    pub guessed_encoding: Option<&'static str>,
    /// Kept for saving, for as long as the model differs from it in numbers only.
    pub source: Option<sync::Arc<Source>>,
}

/// The text that a model was read from.
#[derive(Debug)]
pub(crate) struct Source {
    pub syntax: Syntax,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Syntax {
    Json,
    Toml,
}

#[derive(Clone, Debug)]
pub(crate) struct Named<T> {
    pub name: Box<str>,
    pub item: T,
}

/// A parameter's value and its inclusive bounds, which are infinite when not given.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub value: f64,
    pub min: f64,
    pub max: f64,
}

/// A line or a plane.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flat<const N: usize> {
    Through([Point; N]),
    /// `axis` is the direction or the normal as written: not zero, but of any length.
    Free {
        point: [f64; 3],
        axis: [f64; 3],
    },
}

/// A circle or sphere about a point, or a cylinder about a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Round<Core> {
    pub core: Core,
    pub radius: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct ConstraintData {
    pub kind: ConstraintKind,
    /// Into [`Data::operands`], in the order written, except that a mirror always comes last.
    /// No entity occurs twice.
    pub operands: Range<u32>,
    pub value: Option<NodeId>,
    pub name: Option<Box<str>>,
    /// Into [`Data::texts`]; empty unless the value was written as an expression.
    pub text: Range<u32>,
    /// In the model's file, from 1; 0 if it was not read from one.
    pub line: u32,
}

/// The `type` of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ConstraintKind {
    Distance,
    DistanceX,
    DistanceY,
    DistanceZ,
    Angle,
    Dihedral,
    Coincident,
    On,
    Parallel,
    Perpendicular,
    Collinear,
    Coplanar,
    Horizontal,
    Vertical,
    Tangent,
    Concentric,
    Radius,
    Diameter,
    Length,
    Equal,
    Midpoint,
    Symmetric,
    Fixed,
    Rigid,
}

pub(crate) type NodeId = u32;

/// One node of an expression.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    Number(f64),
    Parameter(Parameter),
    Unknown(Unknown),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
}

/// Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Unary {
    Neg,
    Sqrt,
    Abs,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
}

impl Data {
    pub(crate) fn operands_of(&self, constraint: &ConstraintData) -> &[Entity] {
        &self.operands[constraint.operands.start as usize..constraint.operands.end as usize]
    }

    /// The expression that a constraint's value was written as, unless that is a bare number.
    pub(crate) fn text_of(&self, constraint: &ConstraintData) -> Option<&str> {
        let Range { start, end } = constraint.text;
        self.texts.get(start as usize..end as usize).filter(|text| !text.is_empty())
    }

    pub(crate) fn entity_name(&self, entity: Entity) -> &str {
        self.try_entity_name(entity).expect("the handle belongs to another model")
    }

    pub(super) fn try_entity_name(&self, entity: Entity) -> Option<&str> {
        Some(match entity {
            Entity::Point(h) => &self.points.get(h.index())?.name,
            Entity::Line(h) => &self.lines.get(h.index())?.name,
            Entity::Plane(h) => &self.planes.get(h.index())?.name,
            Entity::Circle(h) => &self.circles.get(h.index())?.name,
            Entity::Arc(h) => &self.arcs.get(h.index())?.name,
            Entity::Sphere(h) => &self.spheres.get(h.index())?.name,
            Entity::Cylinder(h) => &self.cylinders.get(h.index())?.name,
        })
    }

    /// `#index` for a constraint without a name.
    pub(crate) fn constraint_name(&self, index: usize) -> Cow<'_, str> {
        match &self.constraints[index].name {
            Some(name) => Cow::Borrowed(name),
            None => Cow::Owned(format!("#{index}")),
        }
    }
}
