//! The five triangles over a base in the cluster, and the tetrahedron that follows in 3D.

use smallvec::SmallVec;

use super::agenda::{Candidate, Planner, root_of};
use super::clusters::ClusterId;
use super::links::{Link, Links};
use super::step::{Locus, Rule, Shape, Slot, Swing};
use crate::geometry::V3;
use crate::lower::{Id, Relation, Value};

/// An angle or a dihedral between a point and a cluster.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// The equation's operands as slots, with none for the point.
    of: [Option<Slot>; 4],
    dihedral: bool,
    value: Value,
    equation: u32,
}

/// A triangle with the point at its apex, still free to swing about its base.
#[derive(Clone)]
pub(super) struct Triangle {
    pub base: [Slot; 2],
    shape: Shape,
    root: i8,
    quality: f64,
    equations: SmallVec<[u32; 4]>,
}

impl Planner<'_> {
    pub(super) fn corners(
        &self,
        cluster: ClusterId,
        id: Id,
        equations: &[u32],
    ) -> SmallVec<[Corner; 4]> {
        let corner = |&index: &u32| {
            let equation = self.equation(index);
            let dihedral = equation.relation == Relation::Dihedral;
            if !(dihedral || matches!(equation.relation, Relation::Angle | Relation::Sweep)) {
                return None;
            }
            let mut of = [None; 4];
            for (slot, operand) in
                of.iter_mut().zip(equation.operands()).filter(|(_, operand)| operand.id() != id)
            {
                *slot = Some(self.clusters.slot(cluster, operand.id())?);
            }
            let distinct = (0..4).filter(|&k| of[k].is_some() && !of[..k].contains(&of[k])).count();
            let usable = distinct + 1 == equation.relation.arity() && self.is_known(equation.value);
            usable.then_some(Corner { of, dihedral, value: equation.value, equation: index })
        };
        equations.iter().filter_map(corner).take(8).collect()
    }

    /// The triangle of two spheres.
    pub(super) fn ddd(&self, first: &Link, second: &Link) -> Triangle {
        let base = [first, second].map(|link| link.locus.supports()[0]);
        let normal = first.gradient.cross(second.gradient);
        let (side, quality) =
            root_of(if self.system.is_planar() { normal.z } else { normal.norm() });
        Triangle {
            base,
            shape: Shape::Ddd { ap: first.locus.amount(), bp: second.locus.amount() },
            root: if self.system.is_planar() { side } else { 0 },
            quality,
            equations: [first, second].iter().filter_map(|link| link.equation).collect(),
        }
    }

    /// The triangles that use an angle.
    pub(super) fn angled_triangles(
        &self,
        id: Id,
        corners: &[Corner],
        links: &Links,
    ) -> Vec<Triangle> {
        let mut triangles = Vec::new();
        let mut seen: SmallVec<[[Slot; 2]; 4]> = SmallVec::new();
        for corner in corners.iter().filter(|corner| !corner.dihedral) {
            let ends: SmallVec<[Slot; 2]> = corner.of.iter().flatten().copied().collect();
            for base in [[ends[0], ends[1]], [ends[1], ends[0]]] {
                if !seen.contains(&base) {
                    seen.push(base);
                    self.triangles_on(id, base, corners, links, &mut triangles);
                }
            }
        }
        triangles
    }

    fn triangles_on(
        &self,
        id: Id,
        base: [Slot; 2],
        corners: &[Corner],
        links: &Links,
        found: &mut Vec<Triangle>,
    ) {
        let cycle = [Some(base[0]), Some(base[1]), None];
        // Going round A, B, P counter-clockwise, an interior angle runs from the next vertex to the last.
        let [at_a, at_b, at_p] = [0, 1, 2].map(|k| {
            let [vertex, next, last] = [0, 1, 2].map(|step| cycle[(k + step) % 3]);
            corners.iter().filter(|corner| !corner.dihedral).find_map(|corner| {
                match corner.of[..3] {
                    ref of if of == [next, vertex, last] => Some((corner.value, corner.equation)),
                    ref of if of == [last, vertex, next] => Some((
                        if self.system.is_planar() { -corner.value } else { corner.value },
                        corner.equation,
                    )),
                    _ => None,
                }
            })
        });
        let [ap, bp] = base
            .map(|slot| links.sphere_about(slot).map(|link| (link.locus.amount(), link.equation)));
        let unit = |v: V3| v.unit_or(0.0, V3::ZERO);
        let (a, b, p) = (self.drawn(base[0]), self.drawn(base[1]), self.system.prototype(id));
        let sine = (0, unit(a - p).cross(unit(b - p)).norm());
        // A flat prototype's angles are 0 or 180 by accident, and say little about acuteness.
        let acuteness = |cosine: f64| (root_of(cosine).0, root_of(cosine).1.min(10.0 * sine.1));
        let mut add = |shape, (root, quality), equations: [Option<u32>; 2]| {
            found.push(Triangle {
                base,
                shape,
                root,
                quality,
                equations: equations.into_iter().flatten().collect(),
            });
        };
        if let Some((at_a, angle)) = at_a {
            if let Some((ap, side)) = ap {
                add(Shape::Dad { ap, at_a }, (0, 1.0), [side, Some(angle)]);
            }
            if let Some((bp, side)) = bp {
                add(
                    Shape::Dda { bp, at_a },
                    acuteness(unit(a - p).dot(unit(b - p))),
                    [side, Some(angle)],
                );
            }
            if let Some((at_b, other)) = at_b.filter(|_| base[0] < base[1]) {
                add(Shape::Ada { at_a, at_b }, sine, [Some(angle), Some(other)]);
            }
            if let Some((at_p, other)) = at_p {
                add(Shape::Daa { at_a, at_p }, sine, [Some(angle), Some(other)]);
            }
        }
        if let (Some((ap, side)), Some((at_p, angle))) = (ap, at_p) {
            add(
                Shape::DdaAtApex { ap, at_p },
                acuteness(unit(a - b).dot(unit(p - b))),
                [side, Some(angle)],
            );
        }
    }

    /// The step that builds a triangle and stops its swing.
    pub(super) fn swung(
        &self,
        id: Id,
        triangle: &Triangle,
        swing: Swing,
        equation: Option<u32>,
    ) -> Option<Candidate> {
        let [a, b] = triangle.base;
        let (mut root, mut quality, mut third) = (0, triangle.quality, [a; 2]);
        match swing {
            Swing::Flat => {}
            // A flat triangle that chooses no root is as good as any to start from.
            Swing::Any if triangle.root == 0 => quality = quality.max(1e-3),
            Swing::Any => {}
            Swing::Dihedral { c, .. } => {
                third = [c; 2];
                quality = if triangle.root == 0 { 1.0 } else { quality };
            }
            Swing::Meet(locus) => {
                let (along, arm) =
                    (self.drawn(b) - self.drawn(a), self.system.prototype(id) - self.drawn(a));
                let tangent = along.cross(arm).unit_or(1e-9 * along.norm() * arm.norm(), V3::ZERO);
                // Moving along the tangent leaves C when the tetrahedron is right-handed.
                let (sign, clarity) = root_of(tangent.dot(self.link(id, locus, None).gradient));
                let sign = if matches!(locus, Locus::Sphere { .. }) { sign } else { -sign };
                (root, quality, third) = (sign, quality.min(clarity), locus.supports());
            }
        }
        Some(Candidate {
            key: self.key(id, triangle.base.into_iter().chain(third))?,
            rule: Rule::Triangle { a, b, shape: triangle.shape, swing },
            roots: [triangle.root, root],
            quality,
            equations: triangle.equations.iter().copied().chain(equation).collect(),
        })
    }

    /// The steps in which a dihedral about its base stops a triangle.
    pub(super) fn torsions(
        &self,
        id: Id,
        triangle: &Triangle,
        corners: &[Corner],
        best: &mut Option<Candidate>,
    ) {
        for corner in corners.iter().filter(|corner| corner.dihedral) {
            let ([Some(c), Some(a), Some(b), None] | [None, Some(b), Some(a), Some(c)]) = corner.of
            else {
                continue;
            };
            if triangle.base == [a, b] || triangle.base == [b, a] {
                let angle = if triangle.base[0] == a { corner.value } else { -corner.value };
                if let Some(candidate) =
                    self.swung(id, triangle, Swing::Dihedral { c, angle }, Some(corner.equation))
                {
                    candidate.keep_if_better(best);
                }
            }
        }
    }
}
