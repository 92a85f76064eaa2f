//! Telling a shape that misses its constraints from one too slender to be measured.
//!
//! As two angles of a triangle near 180° its apex runs off, and the rounding of its coordinates
//! exceeds the tolerance of an angle between short arms. The solution exists there all the same.

use super::Line;
use crate::diagnosis::Gauge;
use crate::geometry::{Fault, V3};
use crate::lower::{Equation, Kind, Origin, Relation, TOLERANCE};

/// How many units in the last place a coordinate may be off.
const ULPS: f64 = 32.0;

/// An angle that is off by more radians than this says nothing about the shape.
const MOST_EXCUSED: f64 = 0.01;

impl Line<'_> {
    /// The solution's largest error beyond what rounding explains; infinite if there is none.
    pub(super) fn residual(&self, at: f64) -> f64 {
        match self.solve(at) {
            Ok(solution) => {
                net_error(&solution.variant().gauge(solution.parameters()), &solution.elements())
            }
            Err(_) => self.unverified_error(at).unwrap_or(f64::INFINITY),
        }
    }

    /// Whether the steps build a shape there that only rounding keeps from being verified.
    pub(super) fn is_too_slender(&self, at: f64) -> bool {
        self.unverified_error(at).is_some_and(|error| error <= TOLERANCE)
    }

    fn unverified_error(&self, at: f64) -> Option<f64> {
        let (variant, mut parameters) = (self.plan.base(), self.plan.defaults().to_vec());
        parameters[self.parameter.index()] = at;
        let mut row = Vec::new();
        let outcome = variant.program.run_one(&parameters, true, &mut Vec::new(), &mut row);
        let is_built = outcome.fault() == Some(Fault::Unverified);
        let gauge = variant.gauge(&parameters);
        (is_built && row.iter().all(|x| x.is_finite()))
            .then(|| net_error(&gauge, &gauge.elements(&variant.lowered.layout, &row)))
    }
}

fn net_error(gauge: &Gauge, at: &[V3]) -> f64 {
    let elements = &gauge.system.elements;
    let points = at.iter().zip(elements).filter(|(_, element)| element.kind == Kind::Point);
    let noise = ULPS * f64::EPSILON * points.map(|(p, _)| p.norm()).fold(0.0, f64::max);
    let shortest_arm = |equation: &Equation| {
        let (of, mut arms) = (equation.operands(), Vec::new());
        if matches!(equation.relation, Relation::Angle | Relation::Sweep | Relation::Dihedral) {
            arms.extend(of.windows(2).map(|pair| at[pair[0].index()] - at[pair[1].index()]));
        }
        arms.extend(of.iter().filter_map(|each| match elements[each.index()].origin {
            Origin::Segment(p, q) => Some(at[p as usize] - at[q as usize]),
            _ => None,
        }));
        arms.iter().map(|arm| arm.norm()).fold(f64::INFINITY, f64::min)
    };
    let net = |(equation, _, error): (&Equation, f64, f64)| {
        error - (noise / shortest_arm(equation)).min(MOST_EXCUSED)
    };
    gauge.errors(at).map(net).fold(0.0, f64::max)
}
