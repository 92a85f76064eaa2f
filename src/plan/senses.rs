//! The segments and triangles that must not turn over, by each of their points.

use crate::lower::{Id, Ref, System};

pub(super) struct Senses {
    segments: Vec<[Ref; 3]>,
    triangles: Vec<[Ref; 4]>,
}

impl Senses {
    pub(super) fn of(system: &System) -> Self {
        let segments = system.senses.iter().flat_map(|&[p, q, d]| [[p, q, d], [q, p, -d]]);
        let triangles = system
            .windings
            .iter()
            .flat_map(|&[p, q, r, n]| [[p, q, r, n], [q, r, p, n], [r, p, q, n]]);
        Self { segments: sorted(segments), triangles: sorted(triangles) }
    }

    /// Each as in [`System::senses`], starting at the point.
    pub(super) fn segments(&self, point: Id) -> &[[Ref; 3]] {
        starting_at(&self.segments, point)
    }

    /// Each as in [`System::windings`], starting at the point.
    pub(super) fn triangles(&self, point: Id) -> &[[Ref; 4]] {
        starting_at(&self.triangles, point)
    }
}

fn sorted<const N: usize>(items: impl Iterator<Item = [Ref; N]>) -> Vec<[Ref; N]> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}

fn starting_at<const N: usize>(sorted: &[[Ref; N]], point: Id) -> &[[Ref; N]] {
    let rest = &sorted[sorted.partition_point(|item| item[0].id() < point)..];
    &rest[..rest.partition_point(|item| item[0].id() == point)]
}
