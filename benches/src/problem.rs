//! One instance of a sketch as plain numbers: what a peer is given, and what answers are held to.

use serde::Serialize;

use crate::sketch::{Kind, Relation, Sketch, Values};
use crate::vector::{Vector, angle, height};

/// Relative for lengths, in radians for angles. Every solver's own tolerance is tighter.
const TOLERANCE: f64 = 1e-6;

/// A constraint with its value worked out. A 2D angle is signed.
#[derive(Debug, Serialize)]
pub struct Rule {
    pub kind: Kind,
    pub of: Vec<usize>,
    pub value: f64,
}

#[derive(Debug, Serialize)]
pub struct Problem {
    pub dimension: usize,
    /// The prototype, `[points, dimension]`.
    pub start: Vec<f64>,
    pub rules: Vec<Rule>,
    #[serde(skip)]
    simplices: Vec<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Every constraint holds, and every simplex of the sketch keeps its orientation.
    Intended,
    /// Every constraint holds, on another branch.
    Other,
    /// Not a solution.
    None,
}

impl Rule {
    /// A fillet as two radii and two right angles. As tangencies its joints would be double roots.
    pub fn fillet_parts(&self) -> [Self; 4] {
        let rule = |kind, of: &[usize], value| Self { kind, of: of.to_vec(), value };
        [
            rule(Kind::Distance, &self.of[1..3], self.value),
            rule(Kind::Distance, &self.of[2..4], self.value),
            rule(Kind::Angle, &self.of[..3], -90.0),
            rule(Kind::Angle, &self.of[2..], -90.0),
        ]
    }
}

impl Problem {
    pub fn new(sketch: &Sketch, values: Values) -> Self {
        let Sketch { dimension, ref points, .. } = *sketch;
        let rule = |&Relation { kind, ref of, constant, factor }: &Relation| {
            let mut value = constant * factor.at(values);
            if kind == Kind::Angle {
                value = value.copysign(angle([0, 1, 2].map(|k| points[of[k]]), dimension));
            }
            Rule { kind, of: of.clone(), value }
        };
        let rules = sketch.relations.iter().map(rule).collect();
        let start = points.iter().flat_map(|point| point.iter().take(dimension)).copied().collect();
        Self { dimension, start, rules, simplices: sketch.simplices.clone() }
    }

    /// Judges an answer by its coordinates alone, whatever its solver says of it.
    pub fn judge(&self, coordinates: &[f64]) -> Verdict {
        if coordinates.len() != self.start.len() {
            return Verdict::None;
        }
        let (start, found) = (self.points(&self.start), self.points(coordinates));
        let kept = |corners: &Vec<usize>| height(&start, corners) * height(&found, corners) > 0.0;
        if !self.rules.iter().all(|rule| self.holds(rule, &start, &found)) {
            Verdict::None
        } else if self.simplices.iter().all(kept) {
            Verdict::Intended
        } else {
            Verdict::Other
        }
    }

    fn points(&self, coordinates: &[f64]) -> Vec<Vector> {
        let point = |p: &[f64]| Vector::new(p[0], p[1], p.get(2).copied().unwrap_or(0.0));
        coordinates.chunks_exact(self.dimension).map(point).collect()
    }

    /// Sides are ignored here, so that a flipped answer counts as another solution.
    fn holds(&self, rule: &Rule, start: &[Vector], found: &[Vector]) -> bool {
        let Rule { kind, of, value } = rule;
        let small = |error: f64| error.abs() <= TOLERANCE;
        let apart = |points: &[Vector], i: usize, j: usize| (points[i] - points[j]).norm();
        let direction = || (found[of[1]] - found[of[0]]).normalize();
        match kind {
            Kind::Distance => small(apart(found, of[0], of[1]) / value - 1.0),
            Kind::Angle => {
                small((angle([0, 1, 2].map(|k| found[of[k]]), 3) - value.abs()).to_radians())
            }
            Kind::Offset => small(height(found, of).abs() / value - 1.0),
            Kind::Horizontal => small(direction().y),
            Kind::Vertical => small(direction().x),
            Kind::Fixed => of.iter().all(|&i| small((found[i] - start[i]).norm())),
            Kind::Rigid => of.iter().all(|&i| {
                of.iter().all(|&j| i == j || small(apart(found, i, j) / apart(start, i, j) - 1.0))
            }),
            Kind::Fillet => rule.fillet_parts().iter().all(|part| self.holds(part, start, found)),
        }
    }
}
