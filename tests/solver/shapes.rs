//! Frameworks of distances that are measured on a known shape, and seeded random ones.

use std::f64::consts::TAU;

use protosolve::Solution;

use crate::notation::{SolutionByName, V};

/// SplitMix64.
pub(crate) struct Random(pub u64);

impl Random {
    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    /// Each coordinate is between −1 and 1.
    pub(crate) fn vector(&mut self, dimension: usize) -> V {
        V::from_fn(|axis, _| if axis < dimension { self.between(-1.0, 1.0) } else { 0.0 })
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|k| items.swap(k, self.below(k + 1)));
    }
}

/// Twice the signed area of three points in the plane, or six times the signed volume of four.
pub(crate) fn content(corners: &[V]) -> f64 {
    let up = corners.get(3).map_or(V::z(), |apex| apex - corners[0]);
    (corners[1] - corners[0]).cross(&(corners[2] - corners[0])).dot(&up)
}

/// The points `P0`, `P1` and so on.
#[derive(Clone)]
pub(crate) struct Framework {
    pub dimension: usize,
    pub shape: Vec<V>,
    pub prototype: Vec<V>,
    pub edges: Vec<[usize; 2]>,
    /// The triangles (2D) or tetrahedra (3D) that it is stacked from, if it is.
    pub cells: Vec<Vec<usize>>,
}

impl Framework {
    /// Drawn exactly.
    pub(crate) fn new(dimension: usize, shape: Vec<V>, edges: Vec<[usize; 2]>) -> Self {
        Self { dimension, prototype: shape.clone(), shape, edges, cells: Vec::new() }
    }

    /// Each cell stands on a face of an earlier one. The prototype has nothing in common with the
    /// shape but the handedness of each cell.
    pub(crate) fn stacked(seed: u64, dimension: usize, count: usize) -> Self {
        let mut random = Random(seed);
        let base = [V::zeros(), V::x(), V::new(0.4, 0.9, 0.0)][..dimension].to_vec();
        let mut this = Self::new(dimension, base, pairs(dimension));
        let mut face: Vec<usize> = (0..dimension).collect();
        for new in dimension..count {
            let side = random.between(-1.0, 1.0).signum();
            for points in [&mut this.shape, &mut this.prototype] {
                let corners: Vec<V> = face.iter().map(|&k| points[k]).collect();
                let middle = corners.iter().sum::<V>() / dimension as f64;
                let across = corners.get(2).map_or(-V::z(), |corner| corner - corners[0]);
                let normal = (corners[1] - corners[0]).cross(&across).normalize();
                points.push(middle + normal * side + random.vector(dimension) * 0.4);
            }
            this.edges.extend(face.iter().map(|&old| [old, new]));
            this.cells.push([&face[..], &[new]].concat());
            face = this.cells[random.below(this.cells.len())].clone();
            face.remove(random.below(dimension + 1));
        }
        this
    }

    /// A closed, convex, triangulated shell: staggered rings between two poles.
    /// One ring of four is an octahedron, and two of five an icosahedron.
    pub(crate) fn shell(rings: usize, around: usize) -> Self {
        let index = |ring: usize, k: usize| 2 + ring * around + k % around;
        let (mut shape, mut edges) = (vec![V::z(), -V::z()], Vec::new());
        for (ring, k) in (0..rings).flat_map(|ring| (0..around).map(move |k| (ring, k))) {
            let (radius, z) = (TAU / 2.0 * (ring + 1) as f64 / (rings + 1) as f64).sin_cos();
            let (y, x) = (TAU * (k as f64 + 0.5 * ring as f64) / around as f64).sin_cos();
            shape.push(V::new(radius * x, radius * y, z));
            let mut others = vec![index(ring, k + 1)];
            match ring {
                0 => others.push(0),
                _ => others.extend([index(ring - 1, k), index(ring - 1, k + 1)]),
            }
            others.extend((ring + 1 == rings).then_some(1));
            edges.extend(others.into_iter().map(|other| [other, index(ring, k)]));
        }
        Self::new(3, shape, edges)
    }

    /// Draws the shape with errors of up to `roughness` in each coordinate.
    pub(crate) fn sketched(mut self, seed: u64, roughness: f64) -> Self {
        let mut random = Random(!seed);
        let shaken = |point: &V| point + random.vector(self.dimension) * roughness;
        self.prototype = self.shape.iter().map(shaken).collect();
        self
    }

    /// The model. The parameter `scale` multiplies every length, and `stretch` the first.
    pub(crate) fn text(&self) -> String {
        let mut text = String::from("let scale = 1; let stretch = 1\n");
        for (k, point) in self.prototype.iter().enumerate() {
            let coordinates = point.iter().take(self.dimension).map(|x| format!(" {x:e}"));
            text += &format!("P{k}{}\n", coordinates.collect::<String>());
        }
        for (k, &[p, q]) in self.edges.iter().enumerate() {
            let length = (self.shape[p] - self.shape[q]).norm();
            let factor = if k == 0 { "scale * stretch" } else { "scale" };
            text += &format!("distance P{p} P{q} = {length:e} * {factor}\n");
        }
        text
    }

    pub(crate) fn points(&self, solution: &Solution) -> Vec<V> {
        (0..self.shape.len()).map(|k| solution.get(&format!("P{k}"))).collect()
    }

    /// Whether each cell is right-handed at these points.
    pub(crate) fn hands(&self, points: &[V]) -> Vec<bool> {
        let corners = |cell: &Vec<usize>| cell.iter().map(|&k| points[k]).collect::<Vec<_>>();
        self.cells.iter().map(|cell| content(&corners(cell)) > 0.0).collect()
    }

    /// The solution is the shape, times `scale`, and not its mirror image.
    #[track_caller]
    pub(crate) fn assert_found(&self, solution: &Solution, scale: f64) {
        let found: Vec<V> = self.points(solution).iter().map(|point| point / scale).collect();
        for [p, q] in pairs(found.len()) {
            let [is, wanted] = [&found, &self.shape].map(|at| (at[p] - at[q]).norm());
            assert!((is - wanted).abs() < 1e-7, "P{p}–P{q} is {is}, not {wanted}");
        }
        let cells = [&found, &self.shape].map(|at| at.windows(self.dimension + 1).map(content));
        let [is, wanted] = cells;
        assert!(is.zip(wanted).all(|(is, wanted)| (is - wanted).abs() < 1e-6), "it is mirrored");
    }
}

/// Every pair of indices below `count`.
pub(crate) fn pairs(count: usize) -> Vec<[usize; 2]> {
    (0..count).flat_map(|q| (0..q).map(move |p| [p, q])).collect()
}

/// Stacked frameworks of several sizes, in 2D and 3D.
pub(crate) fn stacks(count: u64) -> impl Iterator<Item = Framework> {
    (0..count).map(|seed| Framework::stacked(seed, 2 + seed as usize % 2, 4 + seed as usize % 17))
}
