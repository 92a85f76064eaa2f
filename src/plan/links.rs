//! The loci on which a cluster holds an outside element: from equations, and derived from other
//! clusters that have the element and share something with this one.

use smallvec::SmallVec;

use super::agenda::{Candidate, Planner, root_of};
use super::clusters::{ClusterId, HUB};
use super::step::{Amount, Arrow, Locus, Rule, Slot};
use crate::geometry::V3;
use crate::lower::{Id, Kind, Ref, Relation, Value};

/// More than this many loci add nothing but combinations.
const MOST_LINKS: usize = 7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub locus: Locus,
    /// None when it is derived.
    pub equation: Option<u32>,
    /// Its unit normal at the element, in the prototype. A line has its direction here.
    pub gradient: V3,
}

impl Link {
    pub(super) fn is_sphere(&self) -> bool {
        matches!(self.locus, Locus::Sphere { .. })
    }

    pub(super) fn is_line(&self) -> bool {
        matches!(self.locus, Locus::Line { .. })
    }
}

#[derive(Default)]
pub(super) struct Links {
    pub ready: SmallVec<[Link; 4]>,
    /// Those whose value waits for a scalar.
    pub waiting: Vec<Link>,
}

impl Links {
    /// A locus parallel or concentric to one that is there already is left out.
    pub(super) fn add(&mut self, link: Link) {
        let repeats = |other: &Link| match (other.locus, link.locus) {
            (Locus::Sphere { centre: a, .. }, Locus::Sphere { centre: b, .. }) => a == b,
            (
                Locus::Plane { normal: Arrow::Ray(a), .. },
                Locus::Plane { normal: Arrow::Ray(b), .. },
            ) => a.unsigned() == b.unsigned(),
            _ => false,
        };
        if self.ready.len() < MOST_LINKS && !self.ready.iter().any(repeats) {
            self.ready.push(link);
        }
    }

    pub(super) fn sphere_about(&self, slot: Slot) -> Option<&Link> {
        self.ready
            .iter()
            .find(|link| matches!(link.locus, Locus::Sphere { centre, .. } if centre == slot))
    }
}

/// Calls `visit` with each choice of `count` items, in order.
pub(super) fn choose<T: Copy>(items: &[T], count: usize, visit: &mut impl FnMut(&[T])) {
    fn extend<T: Copy>(
        items: &[T],
        count: usize,
        chosen: &mut SmallVec<[T; 4]>,
        visit: &mut impl FnMut(&[T]),
    ) {
        if chosen.len() == count {
            return visit(chosen);
        }
        for k in 0..(items.len() + chosen.len() + 1).saturating_sub(count) {
            chosen.push(items[k]);
            extend(&items[k + 1..], count, chosen, visit);
            chosen.pop();
        }
    }
    extend(items, count, &mut SmallVec::new(), visit);
}

impl Planner<'_> {
    pub(super) fn link(&self, id: Id, locus: Locus, equation: Option<u32>) -> Link {
        let gradient = match locus {
            Locus::Sphere { centre, .. } => self.system.prototype(id) - self.drawn(centre),
            Locus::Plane { normal, .. } => self.drawn_arrow(normal),
            Locus::Line { direction, .. } => self.drawn(direction),
        };
        Link { locus, equation, gradient: gradient.unit_or(0.0, V3::ZERO) }
    }

    /// Whether a cluster can use a length: a similar one knows only zero.
    pub(super) fn can_use(&self, cluster: ClusterId, length: Value) -> bool {
        !self.clusters[cluster].similar || length.is_zero()
    }

    /// Whether a cluster is a bar or a triangle of stated distances.
    pub(super) fn is_bare(&self, cluster: ClusterId) -> bool {
        let members = &self.clusters[cluster].members;
        let joined = |p: Id, q: Id| {
            self.equations_of(p).iter().take(HUB).any(|&index| {
                let equation = self.equation(index);
                equation.relation == Relation::Distance
                    && equation.operands().iter().any(|of| of.id() == q)
                    && self.is_known(equation.value)
            })
        };
        members.len() <= 3
            && self.segments.is_empty()
            && !self.clusters[cluster].similar
            && (1..members.len()).all(|k| members[..k].iter().all(|m| joined(members[k].0, m.0)))
    }

    /// The other clusters that have the element and lengths to lend, with what they share with this one.
    pub(super) fn lenders(
        &mut self,
        cluster: ClusterId,
        id: Id,
        lengths: bool,
    ) -> Vec<(ClusterId, SmallVec<[Id; 6]>)> {
        let mut homes = self.clusters.homes(id);
        homes.retain(|other| {
            let other = &self.clusters[*other];
            !other.bare && !(lengths && (other.similar || self.clusters[cluster].similar))
        });
        let shared = homes.into_iter().map(|other| (other, self.clusters.shared(cluster, other)));
        shared.filter(|(_, shared)| !shared.is_empty()).collect()
    }

    /// The direction from one point to another, if the cluster has it. A distance along a known
    /// direction is a plane, which has no root to choose and shows when it repeats another.
    fn heading(&self, cluster: ClusterId, from: Id, to: Id) -> Option<Ref> {
        let along = *self.segments.get(&[from.min(to), from.max(to)])?;
        self.within(cluster, if from < to { along } else { -along })
    }

    /// The loci of a point, a foot or a rail.
    pub(super) fn position_links(
        &mut self,
        cluster: ClusterId,
        id: Id,
        equations: &[u32],
    ) -> Links {
        let mut links = Links::default();
        for &index in equations {
            let equation = self.equation(index);
            let [first, second, axis, _] = equation.of;
            if !matches!(equation.relation, Relation::Distance | Relation::Along | Relation::OnLine)
            {
                continue;
            }
            let (other, sign) = if first.id() == id { (second, 1.0) } else { (first, -1.0) };
            let Some(origin) = self.clusters.slot(cluster, other.id()) else { continue };
            let locus = match equation.relation {
                Relation::Distance => Some(match self.heading(cluster, other.id(), id) {
                    Some(along) => Locus::Plane {
                        origin: Some(origin),
                        normal: Arrow::Ray(along),
                        height: Amount::Given(equation.value),
                    },
                    None => Locus::Sphere { centre: origin, radius: Amount::Given(equation.value) },
                }),
                Relation::OnLine => {
                    self.within(cluster, axis).map(|direction| Locus::Line { origin, direction })
                }
                _ => self.within(cluster, axis).map(|normal| {
                    let height = Amount::Given(equation.value.times(sign));
                    Locus::Plane { origin: Some(origin), normal: Arrow::Ray(normal), height }
                }),
            };
            let Some(locus) = locus.filter(|_| self.can_use(cluster, equation.value)) else {
                continue;
            };
            let link = self.link(id, locus, Some(index));
            if self.is_known(equation.value) { links.add(link) } else { links.waiting.push(link) }
        }
        for (lender, shared) in self.lenders(cluster, id, true) {
            self.derive_links(id, [cluster, lender], &shared, &mut links);
        }
        links
    }

    fn derive_links(&self, id: Id, pair: [ClusterId; 2], shared: &[Id], links: &mut Links) {
        let slots = |of: Ref| Some([self.within(pair[0], of)?, self.within(pair[1], of)?]);
        let Some(own) = self.clusters.slot(pair[1], id) else { return };
        let kind = self.system.kind(id);
        let point = shared.iter().copied().find(|&other| self.system.kind(other) == Kind::Point);
        for &other in shared {
            let (anchor, normal) = match (self.system.kind(other), point) {
                (Kind::Point, _) if kind == Kind::Point => {
                    let Some([here, there]) = slots(other.into()) else { continue };
                    let radius = Amount::Distance(there.id(), own);
                    links.add(self.link(id, Locus::Sphere { centre: here.id(), radius }, None));
                    continue;
                }
                (Kind::Foot(normal), _) => (other, normal),
                (Kind::Direction, Some(point)) => (point, other.into()),
                _ => continue,
            };
            let measurable = kind == Kind::Point
                || matches!(kind, Kind::Foot(own) if own.unsigned() == normal.unsigned());
            if let (Some(anchor), Some(normal), true) =
                (slots(anchor.into()), slots(normal), measurable)
            {
                let height = Amount::Along(own, anchor[1].id(), normal[1]);
                let plane = Locus::Plane {
                    origin: Some(anchor[0].id()),
                    normal: Arrow::Ray(normal[0]),
                    height,
                };
                links.add(self.link(id, plane, None));
            }
        }
    }

    /// The meet of loci that fix an element, whose root is the sign of their normals' determinant.
    /// A direction has the unit sphere as one more.
    pub(super) fn meet(&self, id: Id, chosen: &[Link]) -> Option<Candidate> {
        let mut links: SmallVec<[Link; 3]> = chosen.into();
        links.sort_by_key(|link| (link.is_sphere(), !link.is_line()));
        let is_direction = self.system.kind(id) == Kind::Direction;
        let normals: SmallVec<[V3; 3]> =
            (self.system.is_planar().then_some(V3::AXES[2]).into_iter())
                .chain(links.iter().map(|link| link.gradient))
                .chain(is_direction.then(|| self.system.prototype(id)))
                .collect();
        let (determinant, complete) = match normals[..] {
            [a, b, c] => (a.cross(b).dot(c), true),
            [along, c] if links[0].is_line() => (along.dot(c), true),
            [a, b] => (a.cross(b).norm(), false),
            _ => return None,
        };
        let (root, quality) = root_of(determinant);
        let has_root = complete && (is_direction || links.iter().any(Link::is_sphere));
        Some(Candidate {
            key: self.key(id, links.iter().flat_map(|link| link.locus.supports()))?,
            rule: Rule::Meet(links.iter().map(|link| link.locus).collect()),
            roots: [0, if has_root { root } else { 0 }],
            quality,
            equations: links.iter().filter_map(|link| link.equation).collect(),
        })
    }

    /// Whether some sized cluster already has the element and what these slots hold.
    pub(super) fn is_covered(&self, id: Id, supports: &[Slot]) -> bool {
        let ids: SmallVec<[Id; 5]> =
            supports.iter().map(|&slot| self.slots[slot as usize]).chain([id]).collect();
        self.clusters.common(&ids).any(|cluster| !self.clusters[cluster].similar)
    }
}
