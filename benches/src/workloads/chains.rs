//! Chains of irregular triangles and tetrahedra, which have a closed form.

use fastrand::Rng;

use crate::sketch::{Factor, Sketch};
use crate::vector::{Vector, near};

/// Ties each point by distances to those that lie `reaches` places before it.
fn chain(
    rng: &mut Rng,
    dimension: usize,
    regular: impl Iterator<Item = Vector>,
    reaches: &[usize],
) -> Sketch {
    let points = regular.map(|point| near(rng, point, 0.05, dimension)).collect();
    let mut sketch = Sketch::new(dimension, points);
    for i in 0..sketch.points.len() {
        for earlier in reaches.iter().filter_map(|&reach| i.checked_sub(reach)) {
            sketch.measure_distance([earlier, i], Factor::cycle(sketch.relations.len()));
        }
        if i >= dimension {
            sketch.simplices.push((i - dimension..=i).collect());
        }
    }
    sketch
}

/// The Boerdijk–Coxeter helix: any four consecutive points form a regular tetrahedron of side 1.
fn tetrahelix(count: usize) -> impl Iterator<Item = Vector> {
    let (twist, radius, pitch) = ((-2.0_f64 / 3.0).acos(), 0.27_f64.sqrt(), 0.1_f64.sqrt());
    (0..count).map(move |i| {
        let (sin, cos) = (twist * i as f64).sin_cos();
        Vector::new(radius * cos, radius * sin, pitch * i as f64)
    })
}

pub(super) fn mast(rng: &mut Rng, count: usize) -> Sketch {
    chain(rng, 3, tetrahelix(count), &[1, 2, 3])
}

/// The mast with a third of its distances as angles.
pub(super) fn mixed(rng: &mut Rng, count: usize) -> Sketch {
    let mut sketch = chain(rng, 3, tetrahelix(count), &[1, 3]);
    for i in 2..count {
        sketch.measure_angle([i - 2, i - 1, i], Factor::COverB);
    }
    sketch
}

pub(super) fn truss(rng: &mut Rng, count: usize) -> Sketch {
    let zigzag = (0..count).map(|i| Vector::new(0.5 * i as f64, [0.0, 0.87][i % 2], 0.0));
    chain(rng, 2, zigzag, &[1, 2])
}
