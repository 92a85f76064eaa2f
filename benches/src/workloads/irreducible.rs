//! Rigid models with no closed-form construction.

use fastrand::Rng;

use crate::sketch::{Factor, Kind, Sketch};
use crate::vector::{Vector, near};

fn on_circle(radius: f64, degrees: f64, z: f64) -> Vector {
    let (sin, cos) = degrees.to_radians().sin_cos();
    Vector::new(radius * cos, radius * sin, z)
}

/// A closed tube of hexagonal antiprisms with a pole at each end: 6k + 2 points.
pub(super) fn dome(rng: &mut Rng, count: usize) -> Sketch {
    let rings = (count.saturating_sub(2) / 6).max(2);
    let (wall, at) = (6 * rings, |ring: usize, k: usize| 6 * ring + k % 6);
    let place =
        |i: usize| on_circle(1.0, (60 * (i % 6) + 30 * (i / 6)) as f64, 0.8 * (i / 6) as f64);
    let poles = [-0.9, 0.8 * (rings - 1) as f64 + 0.9].map(|z| Vector::z() * z);
    let points = (0..wall).map(place).chain(poles).map(|point| near(rng, point, 0.02, 3));
    let mut sketch = Sketch::new(3, points.collect());

    let hoops = (0..wall).map(|i| [i, at(i / 6, i + 1)]);
    let struts = (6..wall).flat_map(|i| [[i - 6, i], [at(i / 6 - 1, i + 1), i]]);
    let caps = (0..6).map(|i| [i, wall]).chain((wall - 6..wall).map(|i| [i, wall + 1]));
    for (k, edge) in hoops.chain(struts).chain(caps).enumerate() {
        sketch.measure_distance(edge, Factor::cycle(k));
    }
    // Neither pole is pushed in.
    sketch.simplices = vec![vec![0, 2, 4, wall], vec![wall - 6, wall - 4, wall - 2, wall + 1]];
    sketch
}

/// Points `i` and `i + 3` are opposite.
pub(crate) fn octahedron(rng: &mut Rng) -> Sketch {
    let corner = |i: usize| Vector::ith(i % 3, if i < 3 { 1.0 } else { -1.0 });
    let mut sketch = Sketch::new(3, (0..6).map(|i| near(rng, corner(i), 0.1, 3)).collect());
    for i in 0..6 {
        for j in (i + 1..6).filter(|&j| j != i + 3) {
            sketch.measure_distance([i, j], Factor::cycle(sketch.relations.len()));
        }
    }
    // Each face has the other points behind it. By Cauchy's theorem, only one solution is convex.
    for octant in 0..8 {
        let [i, j, k] = [0, 1, 2].map(|axis| axis + 3 * (octant >> axis & 1));
        sketch.simplices.extend([i, j, k].map(|corner| vec![i, j, k, (corner + 3) % 6]));
    }
    sketch
}

/// Six legs between a fixed base and a rigid, level table.
pub(super) fn stewart(rng: &mut Rng) -> Sketch {
    let joints = |radius: f64, gap: f64, z: f64| {
        (0..6).map(move |i| on_circle(radius, 120.0 * (i / 2) as f64 + [-gap, gap][i % 2], z))
    };
    let points = joints(1.0, 15.0, 0.0).chain(joints(0.6, 45.0, 1.0));
    let mut sketch = Sketch::new(3, points.map(|point| near(rng, point, 0.02, 2)).collect());
    sketch.require(Kind::Fixed, &[0, 1, 2, 3, 4, 5]);
    sketch.require(Kind::Rigid, &[6, 7, 8, 9, 10, 11]);
    for leg in 0..6 {
        sketch.measure_distance([leg, leg + 6], Factor::cycle(leg));
        sketch.simplices.push(vec![0, 2, 4, leg + 6]);
    }
    sketch
}
