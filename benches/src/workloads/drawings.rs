//! 2D sketches as a CAD user constrains them.

use fastrand::Rng;

use crate::sketch::{Factor, Kind, Sketch};
use crate::vector::{Vector, height, near, uniform};

/// The corners of a rectangle, counter-clockwise from the bottom right, as signs.
const CORNERS: [[f64; 2]; 4] = [[1.0, -1.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]];

/// The radius of a pocket's fillets, roughly.
pub(crate) const FILLET: f64 = 3.0;

/// A filleted plate with a grid of filleted pockets, each placed from the plate's left and bottom
/// edges. The outline and each pocket have 12 points. Widths follow `a`, heights `b` and radii `c`.
pub(crate) fn plate(rng: &mut Rng, count: usize) -> Sketch {
    let pockets = (count / 12).saturating_sub(1);
    let columns = pockets.isqrt().max(1);
    let cell = Vector::new(50.0, 40.0, 0.0);
    let at = |column: f64, row: f64| cell.component_mul(&Vector::new(column, row, 0.0));
    let half = at(columns as f64 + 0.4, pockets.div_ceil(columns).max(1) as f64 + 0.4) / 2.0;

    let mut sketch = Sketch::new(2, Vec::new());
    let outline = rounded_rectangle(&mut sketch, half - at(0.2, 0.2), half, 2.0 * FILLET);
    sketch.require(Kind::Fixed, &[outline.anchor]);
    for k in 0..pockets {
        let centre = at((k % columns) as f64 + 0.5, (k / columns) as f64 + 0.5);
        let (centre, half) = (near(rng, centre, 1.0, 2), near(rng, 0.38 * cell, 1.0, 2));
        let pocket = rounded_rectangle(&mut sketch, centre, half, FILLET + uniform(rng, 0.3));
        measure_offset(&mut sketch, outline.left, pocket.left[0], Factor::A);
        measure_offset(&mut sketch, outline.bottom, pocket.bottom[0], Factor::B);
    }
    sketch
}

struct Contour {
    left: [usize; 2],
    bottom: [usize; 2],
    anchor: usize,
}

fn rounded_rectangle(sketch: &mut Sketch, middle: Vector, half: Vector, radius: f64) -> Contour {
    let first = sketch.points.len();
    for (k, [x, y]) in CORNERS.into_iter().enumerate() {
        let centre = middle + Vector::new(x * (half.x - radius), y * (half.y - radius), 0.0);
        let (across, up) = (Vector::x() * x * radius, Vector::y() * y * radius);
        let [start, end] = if k % 2 == 0 { [up, across] } else { [across, up] };
        sketch.points.extend([centre + start, centre, centre + end]);
    }
    let point = |k: usize| first + k % 12;
    let edges = [0, 1, 2, 3].map(|k| [point(3 * k + 11), point(3 * k)]);
    for (k, edge) in edges.iter().enumerate() {
        sketch.require([Kind::Horizontal, Kind::Vertical][k % 2], edge);
        let joint = [11, 12, 13, 14, 15].map(|step| point(3 * k + step));
        sketch.set(Kind::Fillet, &joint, radius, Factor::C);
        sketch.simplices.extend(joint.windows(3).map(<[usize]>::to_vec));
    }
    let [bottom, right, top, left] = edges;
    measure_offset(sketch, left, right[0], Factor::A);
    measure_offset(sketch, bottom, top[0], Factor::B);
    Contour { left, bottom, anchor: point(10) }
}

fn measure_offset(sketch: &mut Sketch, [from, to]: [usize; 2], point: usize, factor: Factor) {
    let of = [from, to, point];
    sketch.set(Kind::Offset, &of, height(&sketch.points, &of), factor);
    sketch.simplices.push(of.to_vec());
}

/// Separate rectangles of four points, roughly drawn. Each is free to move and to change its
/// height, and has its width given twice.
pub(super) fn parts(rng: &mut Rng, count: usize) -> Sketch {
    let mut sketch = Sketch::new(2, Vec::new());
    for part in 0..count / 4 {
        let centre = 4.0 * Vector::new((part % 100) as f64, (part / 100) as f64, 0.0);
        let corners = CORNERS.map(|[x, y]| near(rng, centre + Vector::new(x, y, 0.0), 0.05, 2));
        sketch.points.extend(corners);
        let [p, q, r, s] = [0, 1, 2, 3].map(|k| 4 * part + k);
        let width = 2.0 + uniform(rng, 0.1);
        for (level, upright) in [([s, p], [p, q]), ([q, r], [r, s])] {
            sketch.require(Kind::Horizontal, &level);
            sketch.require(Kind::Vertical, &upright);
            sketch.set(Kind::Distance, &level, width, Factor::cycle(part));
        }
        sketch.simplices.push(vec![p, q, r]);
    }
    sketch
}
