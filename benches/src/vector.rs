//! The little geometry that generating and checking need. A 2D point has z = 0.

use fastrand::Rng;

pub type Vector = nalgebra::Vector3<f64>;

pub fn uniform(rng: &mut Rng, reach: f64) -> f64 {
    reach * (2.0 * rng.f64() - 1.0)
}

/// A point within `reach` of `point` along each axis.
pub fn near(rng: &mut Rng, point: Vector, reach: f64, dimension: usize) -> Vector {
    point + Vector::from_fn(|axis, _| if axis < dimension { uniform(rng, reach) } else { 0.0 })
}

/// The angle at `b` in degrees: counter-clockwise from `a` to `c` in 2D, and unsigned in 3D.
pub fn angle([a, b, c]: [Vector; 3], dimension: usize) -> f64 {
    let normal = (a - b).cross(&(c - b));
    let sine = if dimension == 2 { normal.z } else { normal.norm() };
    sine.atan2((a - b).dot(&(c - b))).to_degrees()
}

/// The signed height of a triangle's or tetrahedron's last corner over the others.
pub fn height(points: &[Vector], corners: &[usize]) -> f64 {
    let edge = |k: usize| points[corners[k]] - points[corners[0]];
    let normal = match corners.len() {
        3 => Vector::z().cross(&edge(1)),
        _ => edge(1).cross(&edge(2)),
    };
    normal.normalize().dot(&edge(corners.len() - 1))
}
