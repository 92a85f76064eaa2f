//! Positions and directions as callers give them.

use nalgebra::{Point2, Point3, Vector2, Vector3};

use super::Error;

/// A position or direction, made from an array, a slice, or a nalgebra point or vector.
///
/// A 3D model needs three coordinates. A 2D model takes two, or three of which the last is 0.
#[derive(Clone, Copy, Debug)]
pub struct Coordinates {
    pub(super) xyz: [f64; 3],
    count: usize,
}

impl Coordinates {
    pub(super) fn check_position(self, dimension: usize) -> Result<(), Error> {
        if let Some(bad) = self.xyz.iter().find(|x| !x.is_finite()) {
            return Err(Error::new(format!("the coordinate {bad} is not finite")));
        }
        if self.count == dimension || (self.count == 3 && self.xyz[2] == 0.0) {
            return Ok(());
        }
        Err(Self::miscounted(self.count, dimension))
    }

    pub(super) fn check_direction(self, dimension: usize) -> Result<(), Error> {
        self.check_position(dimension)?;
        if self.xyz == [0.0; 3] {
            return Err(Error::new("a direction or normal cannot be zero"));
        }
        Ok(())
    }

    pub(crate) fn miscounted(count: usize, dimension: usize) -> Error {
        Error::new(format!("a {dimension}D model needs {dimension} coordinates, not {count}"))
    }
}

impl From<&[f64]> for Coordinates {
    fn from(values: &[f64]) -> Self {
        let xyz = std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(0.0));
        Self { xyz, count: values.len() }
    }
}

macro_rules! from_fixed {
    ($($source:ty => $count:literal),*) => {$(
        impl From<$source> for Coordinates {
            fn from(values: $source) -> Self {
                <[f64; $count]>::from(values).as_slice().into()
            }
        }
    )*};
}

from_fixed!(
    [f64; 2] => 2, Point2<f64> => 2, Vector2<f64> => 2,
    [f64; 3] => 3, Point3<f64> => 3, Vector3<f64> => 3
);
