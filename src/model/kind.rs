//! How each kind of constraint is spelled, and what it takes.

use std::fmt;
use std::str::FromStr;

use super::{ConstraintKind, Error, Quoted, nearest};

macro_rules! kinds {
    ($($kind:ident $name:literal $operands:literal,)*) => {
        impl ConstraintKind {
            /// Every kind.
            pub const ALL: &'static [Self] = &[$(Self::$kind),*];

            /// The `type` that a file gives it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }

            /// What it applies to, in words.
            pub(super) fn operands(self) -> &'static str {
                match self {
                    $(Self::$kind => $operands,)*
                }
            }
        }
    };
}

kinds! {
    Distance "distance" "two of point, line, plane, circle and arc; a sphere and a point, plane or sphere; or a cylinder and a point",
    DistanceX "distance_x" "two points",
    DistanceY "distance_y" "two points",
    DistanceZ "distance_z" "two points",
    Angle "angle" "three points, or two of line and plane",
    Dihedral "dihedral" "four points",
    Coincident "coincident" "two points",
    On "on" "a point and an entity other than a point, or a line and a plane",
    Parallel "parallel" "two of line and plane",
    Perpendicular "perpendicular" "two of line and plane",
    Collinear "collinear" "two lines, or three points",
    Coplanar "coplanar" "four or more points",
    Horizontal "horizontal" "a line, or two points",
    Vertical "vertical" "a line, or two points",
    Tangent "tangent" "a circle, arc or sphere and another, a line or a plane; or a cylinder and a plane",
    Concentric "concentric" "two of circle, arc and sphere, or two cylinders",
    Radius "radius" "one circle, arc, sphere or cylinder",
    Diameter "diameter" "one circle, arc, sphere or cylinder",
    Length "length" "one line through two points, arc or circle",
    Equal "equal" "two lines that each go through two points, or two of circle, arc, sphere and cylinder",
    Midpoint "midpoint" "three points, the middle one first",
    Symmetric "symmetric" "two points, and a point, line (2D) or plane (3D) to mirror them in",
    Fixed "fixed" "one or more points",
    Rigid "rigid" "two or more points",
}

impl ConstraintKind {
    /// Whether it is a dimension, which needs a value. No other kind accepts one.
    pub fn has_value(self) -> bool {
        use ConstraintKind::*;
        matches!(self, Distance | DistanceX | DistanceY | DistanceZ | Radius | Diameter | Length)
            || matches!(self, Angle | Dihedral)
    }

    /// The one dimension in which it has a meaning, if not both.
    pub(super) fn only_in(self) -> Option<usize> {
        match self {
            Self::Horizontal | Self::Vertical => Some(2),
            Self::DistanceZ | Self::Dihedral | Self::Coplanar => Some(3),
            _ => None,
        }
    }
}

impl fmt::Display for ConstraintKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for ConstraintKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|kind| kind.name()).collect();
            Error::new(format!("unknown constraint type {}", Quoted(name)))
                .with_help(format!("the types are {}", names.join(", ")))
                .suggest(nearest(name, names))
        })
    }
}
