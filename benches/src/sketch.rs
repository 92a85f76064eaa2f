//! A parametric model in terms that every solver can be given.

use std::collections::HashMap;

use protosolve::{Expr, Line, Model, Point};
use serde::Serialize;

use crate::vector::{Vector, angle};

/// The values of the parameters `a`, `b` and `c`.
pub type Values = [f64; 3];

/// What a dimension's constant is multiplied by.
#[derive(Clone, Copy, Debug)]
pub enum Factor {
    One,
    A,
    B,
    C,
    COverB,
}

impl Factor {
    /// Deals the parameters out in turn.
    pub fn cycle(index: usize) -> Self {
        [Self::A, Self::B, Self::C][index % 3]
    }

    pub fn at(self, [a, b, c]: Values) -> f64 {
        match self {
            Self::One => 1.0,
            Self::A => a,
            Self::B => b,
            Self::C => c,
            Self::COverB => c / b,
        }
    }

    fn times(self, constant: f64) -> Expr {
        let factor = match self {
            Self::One => return constant.into(),
            Self::A => "a",
            Self::B => "b",
            Self::C => "c",
            Self::COverB => "c / b",
        };
        format!("{constant} * {factor}").into()
    }
}

/// A kind of constraint on points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Distance,
    /// At the second of three points, in degrees.
    Angle,
    /// The third point lies this far to the left of the line through the first two.
    Offset,
    Horizontal,
    Vertical,
    /// `[before, start, centre, end, after]`: a counter-clockwise arc of this radius, tangent to
    /// the edges before–start and end–after.
    Fillet,
    Fixed,
    Rigid,
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub kind: Kind,
    pub of: Vec<usize>,
    pub constant: f64,
    pub factor: Factor,
}

#[derive(Clone, Debug)]
pub struct Sketch {
    pub dimension: usize,
    /// The prototype.
    pub points: Vec<Vector>,
    pub relations: Vec<Relation>,
    /// Triangles (2D) or tetrahedra (3D) that the intended solution orients as the prototype does.
    pub simplices: Vec<Vec<usize>>,
}

impl Sketch {
    pub fn new(dimension: usize, points: Vec<Vector>) -> Self {
        Self { dimension, points, relations: Vec::new(), simplices: Vec::new() }
    }

    /// Adds a constraint that has no value.
    pub fn require(&mut self, kind: Kind, of: &[usize]) {
        self.set(kind, of, 0.0, Factor::One);
    }

    pub fn set(&mut self, kind: Kind, of: &[usize], constant: f64, factor: Factor) {
        self.relations.push(Relation { kind, of: of.to_vec(), constant, factor });
    }

    /// Adds a distance whose constant is measured on the present points.
    pub fn measure_distance(&mut self, of: [usize; 2], factor: Factor) {
        self.set(Kind::Distance, &of, (self.points[of[0]] - self.points[of[1]]).norm(), factor);
    }

    /// Adds an angle whose constant is measured on the present points.
    pub fn measure_angle(&mut self, of: [usize; 3], factor: Factor) {
        self.set(Kind::Angle, &of, angle(of.map(|i| self.points[i]), 3), factor);
    }

    /// The sketch as protosolve's model, with these as its parameters' values.
    pub fn model(&self, values: Values) -> Model {
        let mut model = if self.dimension == 2 { Model::new_2d() } else { Model::new_3d() };
        for (name, value) in ["a", "b", "c"].into_iter().zip(values) {
            model.parameter(name, value);
        }
        let points: Vec<Point> = (self.points.iter().enumerate())
            .map(|(i, point)| model.point(&format!("P{i}"), &point.as_slice()[..self.dimension]))
            .collect();
        let mut lines = HashMap::new();
        let mut line = |model: &mut Model, i: usize, j: usize| -> Line {
            let add = || model.line_through(&format!("L{i}_{j}"), points[i], points[j]);
            *lines.entry((i, j)).or_insert_with(add)
        };
        for Relation { kind, of, constant, factor } in &self.relations {
            let (p, value) = (|k: usize| points[of[k]], factor.times(*constant));
            match kind {
                Kind::Distance => model.distance(p(0), p(1), value),
                Kind::Angle => model.angle(p(0), p(1), p(2), value),
                Kind::Fixed => model.fixed((0..of.len()).map(p)),
                Kind::Rigid => model.rigid((0..of.len()).map(p)),
                Kind::Offset | Kind::Horizontal | Kind::Vertical => {
                    let edge = line(&mut model, of[0], of[1]);
                    match kind {
                        Kind::Offset => model.distance(p(2), edge, value),
                        Kind::Horizontal => model.horizontal(edge),
                        _ => model.vertical(edge),
                    }
                }
                Kind::Fillet => {
                    let arc = model.arc(&format!("F{}", of[2]), p(2), p(1), p(3));
                    for k in [0, 3] {
                        let edge = line(&mut model, of[k], of[k + 1]);
                        model.tangent(arc, edge);
                    }
                    model.radius(arc, value)
                }
            };
        }
        model
    }
}
