//! The floor for a batch: the mast as a bare SIMD chain of trilaterations, with no fit to the
//! prototype, no verification, and one number stored for each row.

use std::hint::black_box;
use std::ops::{Add, Div, Mul, Sub};

use protosolve_benches::problem::Verdict;
use protosolve_benches::rows::Rows;
use protosolve_benches::sketch::{Factor, Sketch};
use protosolve_benches::workloads::Workload;
use pulp::{Arch, Simd, WithSimd};
use serde_json::json;

use crate::Reply;
use crate::clock::Clock;

/// Independent chains in flight, which hide the latency of the division and the square root.
const CHAINS: usize = 4;

/// The squared constants of a point's distances to the three before it, nearest first.
type Link = [f64; 3];

pub fn time(clock: Clock, points: usize, rows: usize) -> Reply {
    if points < 4 || !rows.is_multiple_of(8 * CHAINS) {
        return Err(format!("needs 4 points, and rows in blocks of {}", 8 * CHAINS).into());
    }
    let sketch = Workload::Mast.sketch(points);
    let table = Rows::new(rows, Workload::Mast.spread(points));
    let (links, mut spans) = (links(&sketch), vec![0.0; rows]);
    let (seconds, ()) =
        clock.best(|| Arch::new().dispatch(Run(black_box(&links), table.columns(), &mut spans)));

    // The distance from the first point to the last depends on every step.
    let model = sketch.model([1.0; 3]);
    let batch = model.compile()?.batch(&table.table(&model))?;
    let right = batch.points().chunks(3 * points).zip(spans).all(|(row, span)| {
        let expected: f64 = (0..3).map(|k| (row[k] - row[row.len() - 3 + k]).powi(2)).sum();
        (span / expected - 1.0).abs() < 1e-9
    });
    let verdict = if right { Verdict::Intended } else { Verdict::None };
    Ok(json!({"seconds": seconds / rows as f64, "verdict": verdict}))
}

/// The first link is the first triangle: its sides 0–1, 1–2 and 0–2.
fn links(mast: &Sketch) -> Vec<Link> {
    let (triples, _) = mast.relations.as_chunks::<3>();
    let in_turn = |factors: [Factor; 3]| matches!(factors, [Factor::A, Factor::B, Factor::C]);
    assert!(triples.iter().all(|triple| in_turn(triple.each_ref().map(|r| r.factor))));
    triples.iter().map(|triple| triple.each_ref().map(|r| r.constant * r.constant)).collect()
}

// Closures and `map` are avoided below: one that is not inlined loses the instruction set.

struct Run<'a>(&'a [Link], &'a [Vec<f64>; 3], &'a mut [f64]);

impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        run(simd, self.0, self.1, self.2);
    }
}

#[derive(Clone, Copy)]
struct Wide<S: Simd>(S, S::f64s);

impl<S: Simd> Wide<S> {
    #[inline(always)]
    fn splat(simd: S, value: f64) -> Self {
        Self(simd, simd.splat_f64s(value))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt_f64s(self.1))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $pulp:ident),*) => {$(
        impl<S: Simd> $operator for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$pulp(self.1, other.1))
            }
        }
    )*};
}

operators!(Add add add_f64s, Sub sub sub_f64s, Mul mul mul_f64s, Div div div_f64s);

impl<S: Simd> Mul<f64> for Wide<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::splat(self.0, factor)
    }
}

#[inline(always)]
fn run<S: Simd>(simd: S, links: &[Link], columns: &[Vec<f64>; 3], spans: &mut [f64]) {
    let (zero, width) = (Wide::splat(simd, 0.0), S::F64_LANES);
    for (block, spans) in spans.chunks_exact_mut(CHAINS * width).enumerate() {
        let mut squares = [[zero; 3]; CHAINS];
        let mut chains = [[[zero; 3]; 3]; CHAINS];
        for (k, (squares, chain)) in squares.iter_mut().zip(&mut chains).enumerate() {
            for (square, column) in squares.iter_mut().zip(columns) {
                let values = &column[(block * CHAINS + k) * width..][..width];
                let value = Wide(simd, S::as_simd_f64s(values).0[0]);
                *square = value * value;
            }
            let [base, far, near] = scaled(*squares, links[0]);
            let x = (base + near - far) * 0.5 / base.sqrt();
            chain[1][0] = base.sqrt();
            chain[2] = [x, (near - x * x).sqrt(), zero];
        }
        for &link in &links[1..] {
            for (squares, chain) in squares.iter().zip(&mut chains) {
                *chain = [chain[1], chain[2], trilaterate(simd, chain, scaled(*squares, link))];
            }
        }
        for (chain, spans) in chains.iter().zip(spans.chunks_exact_mut(width)) {
            S::as_mut_simd_f64s(spans).0[0] = dot(chain[2], chain[2]).1;
        }
    }
}

type Triple<S> = [Wide<S>; 3];

#[inline(always)]
fn scaled<S: Simd>([a, b, c]: Triple<S>, link: Link) -> Triple<S> {
    [a * link[0], b * link[1], c * link[2]]
}

#[inline(always)]
fn dot<S: Simd>(u: Triple<S>, v: Triple<S>) -> Wide<S> {
    u[0] * v[0] + u[1] * v[1] + u[2] * v[2]
}

/// Every tetrahedron of the mast has one handedness, so the root is always the same.
#[inline(always)]
fn trilaterate<S: Simd>(
    simd: S,
    [p, q, r]: &[Triple<S>; 3],
    [to_r, to_q, to_p]: Triple<S>,
) -> Triple<S> {
    let u = [q[0] - p[0], q[1] - p[1], q[2] - p[2]];
    let v = [r[0] - p[0], r[1] - p[1], r[2] - p[2]];
    let (uu, uv, vv) = (dot(u, u), dot(u, v), dot(v, v));
    let (along_u, along_v) = ((to_p - to_q + uu) * 0.5, (to_p - to_r + vv) * 0.5);
    let inverse = Wide::splat(simd, 1.0) / (uu * vv - uv * uv);
    let s = (along_u * vv - along_v * uv) * inverse;
    let t = (along_v * uu - along_u * uv) * inverse;
    let h = ((to_p - s * along_u - t * along_v) * inverse).sqrt();
    [
        p[0] + s * u[0] + t * v[0] + h * (u[1] * v[2] - u[2] * v[1]),
        p[1] + s * u[1] + t * v[1] + h * (u[2] * v[0] - u[0] * v[2]),
        p[2] + s * u[2] + t * v[2] + h * (u[0] * v[1] - u[1] * v[0]),
    ]
}
