//! The models that speed is measured on.
//!
//! Each dimension is a constant of its own times a parameter, so no two steps share arithmetic.

mod chains;
pub(crate) mod drawings;
pub(crate) mod irreducible;

use fastrand::Rng;
use serde::Deserialize;

use crate::sketch::{Sketch, Values};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Workload {
    Mast,
    Mixed,
    Truss,
    Dome,
    Plate,
    Octahedron,
    Stewart,
    Parts,
}

impl Workload {
    /// The model with about this many points. The octahedron and the platform have one size.
    pub fn sketch(self, points: usize) -> Sketch {
        let rng = &mut Rng::with_seed(2005);
        match self {
            Self::Mast => chains::mast(rng, points),
            Self::Mixed => chains::mixed(rng, points),
            Self::Truss => chains::truss(rng, points),
            Self::Dome => irreducible::dome(rng, points),
            Self::Plate => drawings::plate(rng, points),
            Self::Octahedron => irreducible::octahedron(rng),
            Self::Stewart => irreducible::stewart(rng),
            Self::Parts => drawings::parts(rng, points),
        }
    }

    /// How far from 1 the parameters can go with the model still solvable.
    pub fn spread(self, points: usize) -> f64 {
        if self == Self::Dome && points > 300 { 0.002 } else { 0.03 }
    }

    /// The values at which one solve is timed. The prototype does not satisfy them.
    pub fn edit(self, points: usize) -> Values {
        [2.0, -1.0, 1.0].map(|thirds| 1.0 + self.spread(points) * thirds / 3.0)
    }
}
