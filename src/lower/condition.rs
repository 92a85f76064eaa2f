//! Values that change a model's structure, or that it cannot have.

use super::system::Source;
use super::value::Value;

/// Squares of lengths stay finite, and distinct from zero, between this and its inverse.
const LARGEST: f64 = 1e60;

/// An angle this close to 0 or 180 is meant to be exactly that.
const ANGLE_SLACK: f64 = 1e-10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantity {
    /// A distance between points, or from a 3D line: zero takes more than one freedom.
    Distance,
    Radius,
    /// The size of a 3D angle: 0 and 180 take two freedoms.
    Angle,
    /// The size of an angle between a line and a plane: 90 takes two.
    Rise,
    Signed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Regular,
    Least,
    Greatest,
    Invalid,
}

/// A dimension and the class that it was lowered for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    pub value: Value,
    pub quantity: Quantity,
    pub class: Class,
    pub source: Source,
}

impl Quantity {
    /// The values of a class, ends included.
    pub(crate) fn span(self, class: Class) -> [f64; 2] {
        let greatest = if self == Quantity::Angle { 180.0 } else { 90.0 };
        match (self, class) {
            (Quantity::Distance, Class::Regular) => [1.0 / LARGEST, LARGEST],
            (Quantity::Distance, Class::Least) => [0.0, 0.0],
            (Quantity::Radius, Class::Regular) => [0.0, LARGEST],
            (Quantity::Signed, Class::Regular) => [-LARGEST, LARGEST],
            (Quantity::Angle, Class::Regular) => [ANGLE_SLACK, greatest - ANGLE_SLACK],
            (Quantity::Angle, Class::Least) => [0.0, ANGLE_SLACK],
            (Quantity::Rise, Class::Regular) => [0.0, greatest - ANGLE_SLACK],
            (Quantity::Angle | Quantity::Rise, Class::Greatest) => {
                [greatest - ANGLE_SLACK, greatest + ANGLE_SLACK]
            }
            _ => [f64::INFINITY, f64::NEG_INFINITY],
        }
    }

    pub(crate) fn classify(self, value: f64) -> Class {
        let contains =
            |&class: &Class| (self.span(class)[0]..=self.span(class)[1]).contains(&value);
        [Class::Regular, Class::Least, Class::Greatest]
            .into_iter()
            .find(contains)
            .unwrap_or(Class::Invalid)
    }

    /// Why an invalid value is so.
    pub(crate) fn objection(self, value: f64) -> &'static str {
        match self {
            _ if !value.is_finite() => "that is not a finite number",
            Quantity::Distance if value < 0.0 => "a distance between points cannot be negative",
            Quantity::Radius if value < 0.0 => "a radius or a length cannot be negative",
            Quantity::Angle => "an angle in 3D is at most 180",
            Quantity::Rise => "a line rises at most 90 from a plane",
            _ => "lengths must lie between 1e-60 and 1e60",
        }
    }
}
