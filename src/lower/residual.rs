//! What each relation measures. Verification, Jacobians and measuring steps all read this.

use super::system::{Equation, Relation, System};
use crate::geometry::measure::{dihedral, turn, vanishes};
use crate::geometry::{Angle, Real, Vec3};

/// On lengths relative to the shape's size, on angles in radians.
pub(crate) const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Measure<R> {
    /// To equal the equation's value.
    Length(R),
    Number(R),
    Angle(Angle<R>),
    /// To vanish.
    Offset(Vec3<R>),
    /// To vanish, with only two free components, across the second vector.
    OffsetAcross(Vec3<R>, Vec3<R>),
    Tilt(Vec3<R>, Vec3<R>),
}

impl System {
    /// `at` has the operands, already turned.
    pub(crate) fn measure<R: Real>(&self, relation: Relation, at: [Vec3<R>; 4]) -> Measure<R> {
        let [a, b, c, d] = at;
        let zero = a.x.constant(0.0);
        match relation {
            Relation::Distance => Measure::Length((a - b).norm()),
            Relation::Coincide => Measure::Offset(a - b),
            Relation::Angle | Relation::Sweep => {
                Measure::Angle(turn(a - b, c - b, self.is_planar()))
            }
            Relation::Dihedral => Measure::Angle(dihedral(at)),
            Relation::Along => Measure::Length(c.dot(a - b)),
            Relation::OnLine => Measure::OffsetAcross(c.cross(a - b), c),
            Relation::Radial => Measure::Length(c.cross(a - b).norm()),
            Relation::Skew => {
                let normal = b.cross(d);
                let parallel = normal.norm().lt(zero.constant(1e-7));
                Measure::Length(R::select(
                    parallel,
                    d.cross(a - c).norm(),
                    normal.unit().dot(c - a),
                ))
            }
            Relation::Turn => Measure::Angle(turn(a, b, self.is_planar())),
            Relation::Parallel => Measure::Tilt(a - b, a + b),
            Relation::Perpendicular => {
                let Angle { sin, cos } = turn(a, b, self.is_planar());
                // A segment of no length is at right angles to everything.
                Measure::Angle(Angle { sin: cos, cos: sin.abs() + zero.constant(1e-100) })
            }
            Relation::Between => Measure::Offset(a - (b + c) * zero.constant(0.5)),
            Relation::Carried(k) => {
                let (k, u, v) = (self.carried[k as usize].lift(zero), c - b, d - b);
                let v = if self.is_planar() { u.left() } else { v };
                Measure::Offset(a - b - (u * k.x + v * k.y + u.cross(v) * k.z))
            }
            Relation::Length => Measure::Length(zero),
            Relation::Formula => Measure::Number(zero),
        }
    }

    /// Measures an equation on elements given by index.
    pub(crate) fn measure_on<R: Real>(
        &self,
        equation: &Equation,
        zero: R,
        at: impl Fn(usize) -> Vec3<R>,
    ) -> Measure<R> {
        let mut operands = [Vec3::new(zero, zero, zero); 4];
        for (vector, operand) in operands.iter_mut().zip(equation.operands()) {
            *vector = operand.turn(at(operand.index()));
        }
        self.measure(equation.relation, operands)
    }
}

impl<R: Real> Measure<R> {
    /// Whether it equals `value`, on a shape of this size.
    pub(crate) fn holds(self, value: R, size: R) -> R::Mask {
        let tolerance = value.constant(TOLERANCE);
        let within = |v: Vec3<R>, limit: R| v.norm_squared().le(limit * limit);
        match self {
            Measure::Length(length) => (length - value).abs().le(tolerance * size),
            Measure::Number(number) => (number - value).abs().le(tolerance),
            Measure::Angle(angle) => vanishes(angle.minus(value.sin_cos()), TOLERANCE),
            Measure::Offset(miss) | Measure::OffsetAcross(miss, _) => {
                within(miss, tolerance * size)
            }
            Measure::Tilt(miss, _) => within(miss, tolerance),
        }
    }
}

impl Measure<f64> {
    /// How far it is from `value`, in lengths or degrees.
    pub(crate) fn miss(self, value: f64) -> f64 {
        match self {
            Measure::Length(x) | Measure::Number(x) => (x - value).abs(),
            Measure::Angle(Angle { sin: 0.0, cos: 0.0 }) => 180.0,
            Measure::Angle(angle) => angle.minus(Real::sin_cos(value)).degrees().abs(),
            Measure::Offset(miss) | Measure::OffsetAcross(miss, _) => miss.norm(),
            Measure::Tilt(miss, _) => miss.norm().to_degrees(),
        }
    }

    /// The same in the units of [`TOLERANCE`]; infinite where it is undefined.
    pub(crate) fn error(self, value: f64, size: f64) -> f64 {
        let error = match self {
            Measure::Number(_) => self.miss(value),
            Measure::Angle(_) | Measure::Tilt(..) => self.miss(value).to_radians(),
            _ => self.miss(value) / size,
        };
        if error.is_nan() { f64::INFINITY } else { error }
    }
}
