//! The ways to add a direction, a foot or a rail to a cluster.

use smallvec::SmallVec;

use super::agenda::{Candidate, Options, Planner, Tier, root_of};
use super::clusters::ClusterId;
use super::links::{Link, Links, choose};
use super::step::{Amount, Arrow, Locus, Rule, Slot};
use crate::lower::{Id, Kind, Ref, Relation, Value};

/// A point of the cluster at a known offset from a foot, or on a rail.
#[derive(Clone, Copy)]
struct Incidence {
    carrier: Id,
    point: Slot,
    offset: Value,
    equation: u32,
}

impl Planner<'_> {
    /// A foot or a rail, once its direction is there.
    pub(super) fn carrier_options(&mut self, cluster: ClusterId, id: Id) -> Options {
        let mut options = Options::default();
        let kind = self.system.kind(id);
        let Some(along) = kind.axis().and_then(|axis| self.within(cluster, axis)) else {
            return options;
        };
        let links = self.position_links(cluster, id, &self.equations_near(cluster, id, true));
        let through =
            links.ready.iter().find(|link| link.is_line() || matches!(kind, Kind::Foot(_)));
        if let Some(link) = through {
            let [from, normal] = link.locus.supports();
            let along = if let Locus::Plane { normal: Arrow::Ray(ray), .. } = link.locus {
                ray
            } else {
                along.onto(normal)
            };
            options.best = Some(Candidate::sure(
                Rule::Offset { from, along, by: link.locus.amount() },
                link.equation,
            ));
        } else {
            choose(&links.ready, 2, &mut |pair| {
                self.meet(id, pair).into_iter().for_each(|c| c.keep_if_better(&mut options.best))
            });
        }
        options
    }

    pub(super) fn direction_options(&mut self, cluster: ClusterId, id: Id, tier: Tier) -> Options {
        let (mut options, mut links) = (Options::default(), Links::default());
        let equations = self.equations_near(cluster, id, true);
        options.best = self.turns(cluster, id, &equations, &mut links);
        if options.best.is_some() {
            return options;
        }
        self.spans(cluster, id, &equations, &mut links, &mut options.best);
        let axial = self.clusters[cluster].axial;
        if !axial {
            choose(&links.ready, self.system.dimension - 1, &mut |chosen| {
                self.meet(id, chosen)
                    .into_iter()
                    .for_each(|candidate| candidate.keep_if_better(&mut options.best));
            });
        }
        if self.system.is_planar() || options.best.is_some() {
            return options;
        }
        let one_short = |link: &Link| {
            self.meet(id, &[*link]).map(|c| Candidate { quality: c.quality.min(0.2), ..c })
        };
        let mut forks = links
            .ready
            .iter()
            .filter(|link| matches!(link.locus, Locus::Plane { normal: Arrow::Between(..), .. }));
        if axial {
            (options.best, options.breaks_symmetry) =
                (links.ready.iter().find_map(one_short), true);
        } else if tier == Tier::Fork {
            let mut uncovered = forks.filter(|link| !self.is_covered(id, &link.locus.supports()));
            options.fork = uncovered
                .find_map(|link| Some((one_short(link)?, link.locus.supports()[..].into())));
        } else if forks.next().is_some() && !self.clusters[cluster].similar {
            options.later.push(Tier::Fork);
        }
        options
    }

    /// Angles to the cluster's directions. In 2D one is enough; in 3D each is a locus.
    fn turns(
        &mut self,
        cluster: ClusterId,
        id: Id,
        equations: &[u32],
        links: &mut Links,
    ) -> Option<Candidate> {
        let cone =
            |normal, height| Locus::Plane { origin: None, normal: Arrow::Ray(normal), height };
        for &index in equations {
            let equation = self.equation(index);
            if equation.relation != Relation::Turn || !self.is_known(equation.value) {
                continue;
            }
            let [d, e, ..] = equation.of;
            let (own, other, by) =
                if e.id() == id { (e, d, equation.value) } else { (d, e, -equation.value) };
            let Some(from) =
                self.within(cluster, other).map(|from| from.turned(4 - own.quarters()))
            else {
                continue;
            };
            if self.system.is_planar() {
                return Some(Candidate::sure(Rule::Turn { from, by }, [index]));
            }
            links.add(self.link(id, cone(from, Amount::Cosine(by)), Some(index)));
        }
        for (lender, shared) in self.lenders(cluster, id, false) {
            for other in
                shared.into_iter().filter(|&other| self.system.kind(other) == Kind::Direction)
            {
                let from = self.within(cluster, other.into())?;
                let like = [self.within(lender, other.into())?, self.within(lender, id.into())?];
                if self.system.is_planar() {
                    return Some(Candidate::sure(Rule::TurnLike { from, like }, []));
                }
                links.add(self.link(id, cone(from, Amount::Dot(like[0], like[1])), None));
            }
        }
        None
    }

    /// What two points of the cluster on one line or flat say about its direction.
    fn spans(
        &mut self,
        cluster: ClusterId,
        id: Id,
        equations: &[u32],
        links: &mut Links,
        best: &mut Option<Candidate>,
    ) {
        let incidence = |&index: &u32| {
            let equation = self.equation(index);
            let [point, carrier, ..] = equation.of.map(Ref::id);
            let usable = matches!(equation.relation, Relation::Along | Relation::OnLine)
                && self.system.kind(point) == Kind::Point
                && self.is_known(equation.value);
            let point = self.clusters.slot(cluster, point).filter(|_| usable)?;
            Some(Incidence { carrier, point, offset: equation.value, equation: index })
        };
        let mut incidences: SmallVec<[Incidence; 8]> =
            equations.iter().filter_map(incidence).collect();
        incidences.sort_by_key(|incidence| incidence.carrier);
        for group in incidences.chunk_by(|a, b| a.carrier == b.carrier).take(8) {
            let kind = self.system.kind(group[0].carrier);
            let Some(axis) = kind.axis() else { continue };
            choose(&group[..group.len().min(6)], 2, &mut |pair| {
                let [p, q] = [pair[0], pair[1]];
                if p.point == q.point {
                    return;
                }
                let level = p.offset == q.offset || (p.offset.is_zero() && q.offset.is_zero());
                if level && (self.system.is_planar() || matches!(kind, Kind::Rail(_))) {
                    let along = if self.system.is_planar() { axis.turned(1) } else { axis };
                    if let Some(candidate) = self.unit(id, along, [p, q]) {
                        return candidate.keep_if_better(best);
                    }
                }
                let rise = if level { Value::ZERO } else { self.values.add(q.offset, -p.offset) };
                // In 2D the locus is for the element itself, of which the normal may be a quarter turn.
                if matches!(kind, Kind::Foot(_)) && self.can_use(cluster, rise) {
                    let normal = Arrow::Between(p.point, q.point);
                    let normal =
                        if axis.quarters() == 0 { normal } else { Arrow::Across(p.point, q.point) };
                    let plane = Locus::Plane { origin: None, normal, height: Amount::Given(rise) };
                    links.add(self.link(id, plane, Some(q.equation)));
                }
            });
        }
    }

    /// The direction from one point to another, whose turn `along` lies along them.
    fn unit(&self, id: Id, along: Ref, ends: [Incidence; 2]) -> Option<Candidate> {
        let [from, to] = ends.map(|end| end.point);
        let [p, q] = [from, to].map(|slot| self.slots[slot as usize]);
        let own = self
            .segments
            .get(&[p.min(q), p.max(q)])
            .filter(|own| own.unsigned() == along.unsigned());
        let (along, quality) = match own {
            Some(&own) => (if p < q { own } else { -own }, 1.0),
            None => {
                let drawn = self.drawn(to) - self.drawn(from);
                let (sign, quality) = root_of(self.system.prototype(along).dot(drawn.unit()));
                (along.times(f64::from(sign)), quality.min(0.2))
            }
        };
        let rule = Rule::Unit { from, to, quarters: (4 - along.quarters()) % 4 };
        Some(Candidate {
            quality,
            key: self.key(id, [from, to])?,
            ..Candidate::sure(rule, ends.map(|end| end.equation))
        })
    }
}
