//! Random models whose intended solution is known by construction.
//!
//! Each has two shapes that orient every simplex alike. The dimensions are measured on one, and the
//! other is the prototype. The orientations leave one solution, so it is the first shape.

use fastrand::Rng;
use serde::Deserialize;

use crate::sketch::{Factor, Kind, Sketch, Values};
use crate::vector::{Vector, height, near, uniform};
use crate::workloads::{drawings, irreducible};

const CHAIN_POINTS: usize = 20;
const PLATE_POINTS: usize = 36;

/// How often a point is drawn before its model is begun again.
const DRAWS: usize = 1000;

/// The least height of a simplex, relative to its longest edge. A flatter one shows no side.
const THICKNESS: f64 = 0.15;

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Family {
    Chain { dimension: usize, angles: bool },
    Octahedron,
    Plate,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Disturbance {
    /// Each coordinate is drawn up to this far off, relative to an edge or a fillet's radius.
    Rough(f64),
    /// Dimensions differ from the prototype's by up to this factor, either way.
    Resized(f64),
}

/// A sketch, and the values to solve it at.
pub fn trial(family: Family, disturbance: Disturbance, seed: u64) -> (Sketch, Values) {
    let rng = &mut Rng::with_seed(seed);
    loop {
        let sketch = match (family, disturbance) {
            (Family::Chain { dimension, angles }, _) => chain(rng, dimension, angles, disturbance),
            (Family::Octahedron, _) => octahedron(rng, disturbance),
            (Family::Plate, Disturbance::Rough(amount)) => {
                let plate = drawings::plate(rng, PLATE_POINTS);
                roughen(rng, plate, amount * drawings::FILLET)
            }
            (Family::Plate, Disturbance::Resized(factor)) => {
                let [a, b, c] = [(); 3].map(|()| factor.powf(uniform(rng, 1.0)));
                // Larger fillets would swallow the edges between them.
                if c < 3.0 * a.min(b) {
                    return (drawings::plate(rng, PLATE_POINTS), [a, b, c]);
                }
                None
            }
        };
        if let Some(sketch) = sketch {
            return (sketch, [1.0; 3]);
        }
    }
}

/// Triangles or tetrahedra, each on a random face of the last.
fn chain(rng: &mut Rng, dimension: usize, angles: bool, by: Disturbance) -> Option<Sketch> {
    let mut bases: Vec<Vec<usize>> = (0..=dimension).map(|i| (0..i).collect()).collect();
    for i in dimension..CHAIN_POINTS - 1 {
        let mut base = bases[i].clone();
        base[rng.usize(..dimension)] = i;
        bases.push(base);
    }
    let simplex = |i: usize| [&bases[i][..], &[i]].concat();
    let length = |points: &[Vector], i: usize, j: usize| (points[i] - points[j]).norm();
    let around_base = |rng: &mut Rng, points: &[Vector], reach: f64| {
        let base = &bases[points.len()];
        let centre = base.iter().map(|&j| points[j] / base.len() as f64).sum();
        near(rng, centre, reach, dimension)
    };

    let shape = grow(
        |points| around_base(rng, points, 1.3),
        |points, i| {
            bases[i].iter().all(|&j| (0.7..1.3).contains(&length(points, i, j)))
                && (i < dimension || thickness(points, &simplex(i)).abs() > 2.0 * THICKNESS)
        },
    )?;
    let alike = |points: &[Vector], i: usize| i < dimension || agrees(&shape, points, &simplex(i));
    let (wanted, prototype) = match by {
        Disturbance::Rough(amount) => {
            let drawn = grow(|points| near(rng, shape[points.len()], amount, dimension), alike)?;
            (shape, drawn)
        }
        Disturbance::Resized(factor) => {
            let within = |points: &[Vector], i, j| {
                (1.0 / factor..factor).contains(&(length(points, i, j) / length(&shape, i, j)))
            };
            let resized = grow(
                |points| {
                    let reach = factor.powf(uniform(rng, 1.0));
                    around_base(rng, points, reach)
                },
                |points, i| bases[i].iter().all(|&j| within(points, i, j)) && alike(points, i),
            )?;
            (resized, shape)
        }
    };

    let mut sketch = Sketch::new(dimension, wanted);
    for (i, base) in bases.iter().enumerate() {
        let as_angle = angles && base.len() > 1 && rng.bool();
        if as_angle {
            sketch.measure_angle([base[0], base[1], i], Factor::One);
        }
        for &j in &base[usize::from(as_angle)..] {
            sketch.measure_distance([j, i], Factor::One);
        }
    }
    sketch.simplices = (dimension..CHAIN_POINTS).map(simplex).collect();
    sketch.points = prototype;
    Some(sketch)
}

/// Places one point after another, drawing each until it is accepted.
fn grow(
    mut draw: impl FnMut(&[Vector]) -> Vector,
    accept: impl Fn(&[Vector], usize) -> bool,
) -> Option<Vec<Vector>> {
    let mut points = Vec::new();
    for i in 0..CHAIN_POINTS {
        (0..DRAWS).find(|_| {
            points.truncate(i);
            points.push(draw(&points));
            accept(&points, i)
        })?;
    }
    Some(points)
}

fn octahedron(rng: &mut Rng, by: Disturbance) -> Option<Sketch> {
    let mut sketch = irreducible::octahedron(rng);
    match by {
        Disturbance::Rough(amount) => roughen(rng, sketch, amount * 2.0_f64.sqrt()),
        Disturbance::Resized(factor) => {
            let prototype = sketch.points.clone();
            for point in &mut sketch.points {
                *point *= factor.powf(uniform(rng, 1.0));
            }
            for relation in std::mem::take(&mut sketch.relations) {
                sketch.measure_distance([relation.of[0], relation.of[1]], Factor::One);
            }
            let wanted = std::mem::replace(&mut sketch.points, prototype);
            let convex = sketch.simplices.iter().all(|s| agrees(&sketch.points, &wanted, s));
            convex.then_some(sketch)
        }
    }
}

/// Moves every point that is not fixed, without turning a simplex over.
fn roughen(rng: &mut Rng, mut sketch: Sketch, reach: f64) -> Option<Sketch> {
    let exact = sketch.points.clone();
    let fixed =
        |i: &usize| sketch.relations.iter().any(|r| r.kind == Kind::Fixed && r.of.contains(i));
    for i in (0..exact.len()).filter(|i| !fixed(i)) {
        (0..DRAWS).find(|_| {
            sketch.points[i] = near(rng, exact[i], reach, sketch.dimension);
            // A plate's simplices are thin to begin with, so the bound is relative.
            let kept = |s: &Vec<usize>| height(&sketch.points, s) / height(&exact, s) > THICKNESS;
            sketch.simplices.iter().filter(|s| s.contains(&i)).all(kept)
        })?;
    }
    Some(sketch)
}

/// Whether `other` orients a simplex as `shape` does, and clearly so.
fn agrees(shape: &[Vector], other: &[Vector], simplex: &[usize]) -> bool {
    thickness(other, simplex) * height(shape, simplex).signum() > THICKNESS
}

fn thickness(points: &[Vector], simplex: &[usize]) -> f64 {
    let from = |&i: &usize| simplex.iter().map(move |&j| (points[i] - points[j]).norm());
    height(points, simplex) / simplex.iter().flat_map(from).fold(0.0, f64::max)
}
