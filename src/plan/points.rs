//! The ways to add a point to a cluster.

use smallvec::SmallVec;

use super::agenda::{Candidate, Options, Planner, Tier, root_of};
use super::clusters::ClusterId;
use super::links::{Link, Links, choose};
use super::step::{Amount, Locus, Rule, Slot, Swing};
use super::triangles::{Corner, Triangle};
use crate::geometry::V3;
use crate::geometry::apollonius::Ball;
use crate::lower::{Id, Relation};

impl Planner<'_> {
    pub(super) fn point_options(&mut self, cluster: ClusterId, id: Id, tier: Tier) -> Options {
        let equations = self.equations_near(cluster, id, true);
        let mut options =
            Options { best: self.blend(cluster, id, &equations), ..Options::default() };
        if options.best.is_some() {
            return options;
        }
        let links = self.position_links(cluster, id, &equations);
        let corners = self.corners(cluster, id, &equations);
        let count = links.ready.len() + corners.len();
        if count + links.waiting.len() < 2 {
            return options;
        }
        let axial = self.clusters[cluster].axial;
        let triangles = self.angled_triangles(id, &corners, &links);
        self.meet_line(id, &links, &mut options.best);
        if !axial {
            self.fix_point(id, &links, &triangles, &corners, &mut options.best);
        }
        if !self.system.is_planar()
            && options.best.as_ref().is_none_or(|best| best.tier() > Tier::Fork)
        {
            if axial && options.best.is_none() {
                self.one_short(id, &links, &triangles, &mut |candidate, _| {
                    candidate.keep_if_better(&mut options.best)
                });
                options.breaks_symmetry = true;
            } else if tier == Tier::Fork {
                self.one_short(id, &links, &triangles, &mut |candidate, supports| {
                    if options.fork.is_none() && !self.is_covered(id, supports) {
                        options.fork = Some((candidate, supports.into()));
                    }
                });
            } else if count >= 2 && !self.clusters[cluster].similar {
                options.later.push(Tier::Fork);
            }
        }
        if links.waiting.len() >= 2 && !axial {
            if tier == Tier::Touch {
                options.touch = self.touch(id, &links)
            } else {
                options.later.push(Tier::Touch)
            }
        }
        options
    }

    /// A midpoint, or the mirror image of one end in it.
    fn blend(&self, cluster: ClusterId, id: Id, equations: &[u32]) -> Option<Candidate> {
        equations
            .iter()
            .filter(|&&index| self.equation(index).relation == Relation::Between)
            .find_map(|&index| {
                let [middle, a, b, _] = self.equation(index).of.map(|of| of.id());
                let (a, b, share) = if id == middle {
                    (a, b, 0.5)
                } else {
                    (if id == a { b } else { a }, middle, 2.0)
                };
                let (a, b) = (self.clusters.slot(cluster, a)?, self.clusters.slot(cluster, b)?);
                Some(Candidate::sure(Rule::Blend { a, b, share }, [index]))
            })
    }

    fn meet_line(&self, id: Id, links: &Links, best: &mut Option<Candidate>) {
        for line in links.ready.iter().filter(|link| link.is_line()) {
            let others = links.ready.iter().filter(|link| {
                link.locus.supports()[1] != line.locus.supports()[1] || !link.is_line()
            });
            for candidate in others.filter_map(|other| {
                self.meet(id, &[*line, *other]).map(|c| crossing(c, line, other))
            }) {
                candidate.keep_if_better(best);
            }
        }
    }

    fn fix_point(
        &self,
        id: Id,
        links: &Links,
        triangles: &[Triangle],
        corners: &[Corner],
        best: &mut Option<Candidate>,
    ) {
        let surfaces: SmallVec<[Link; 4]> =
            links.ready.iter().filter(|link| !link.is_line()).copied().collect();
        let mut offer = |candidate: Option<Candidate>| {
            candidate.into_iter().for_each(|c| c.keep_if_better(best))
        };
        for triangle in triangles {
            if self.system.is_planar() {
                offer(self.swung(id, triangle, Swing::Flat, None));
                continue;
            }
            for link in surfaces.iter().filter(|link| {
                !link.is_sphere() || !triangle.base.contains(&link.locus.supports()[0])
            }) {
                offer(self.swung(id, triangle, Swing::Meet(link.locus), link.equation));
            }
        }
        choose(&surfaces, self.system.dimension, &mut |chosen| match chosen {
            _ if !chosen.iter().all(Link::is_sphere) => offer(self.meet(id, chosen)),
            [a, b] => offer(self.swung(id, &self.ddd(a, b), Swing::Flat, None)),
            _ => {
                // The widest face is the best to swing.
                let width = |k: &usize| {
                    chosen[*k].gradient.cross(chosen[(k + 1) % 3].gradient).norm_squared()
                };
                let k = (0..3).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
                let [a, b, c] = [0, 1, 2].map(|step| &chosen[(k + step) % 3]);
                offer(self.swung(id, &self.ddd(a, b), Swing::Meet(c.locus), c.equation));
            }
        });
        if !corners.is_empty() && !self.system.is_planar() {
            triangles.iter().for_each(|triangle| self.torsions(id, triangle, corners, best));
            choose(&surfaces, 2, &mut |pair| {
                if pair.iter().all(Link::is_sphere) {
                    self.torsions(id, &self.ddd(&pair[0], &pair[1]), corners, best);
                }
            });
        }
    }

    /// The steps that leave the point one freedom, which is a symmetry of what they stand on.
    fn one_short(
        &self,
        id: Id,
        links: &Links,
        triangles: &[Triangle],
        offer: &mut impl FnMut(Candidate, &[Slot]),
    ) {
        for triangle in triangles {
            self.swung(id, triangle, Swing::Any, None)
                .into_iter()
                .for_each(|c| offer(c, &triangle.base));
        }
        choose(&links.ready, 2, &mut |pair| {
            let candidate = match (
                pair[0].is_sphere() && pair[1].is_sphere(),
                pair.iter().any(Link::is_line),
            ) {
                (true, _) => self.swung(id, &self.ddd(&pair[0], &pair[1]), Swing::Any, None),
                (_, false) => {
                    self.meet(id, pair).map(|c| Candidate { quality: c.quality.max(1e-3), ..c })
                }
                _ => None,
            };
            let supports: SmallVec<[Slot; 4]> =
                pair.iter().flat_map(|link| link.locus.supports()).collect();
            candidate.into_iter().for_each(|candidate| offer(candidate, &supports));
        });
    }

    /// A centre and a radius together, from one contact more than a point needs.
    fn touch(&mut self, id: Id, links: &Links) -> Option<(Candidate, Id)> {
        let values = links
            .waiting
            .iter()
            .filter_map(|link| link.equation)
            .map(|index| self.equation(index).value);
        let mut scalars: Vec<Id> = values.flat_map(|value| self.unknown_scalars(value)).collect();
        scalars.sort_unstable();
        scalars.dedup();
        scalars.into_iter().find_map(|scalar| {
            let mut contacts: Vec<(Link, f64)> = links
                .waiting
                .iter()
                .filter_map(|&link| self.contact(link, scalar))
                .take(5)
                .collect();
            contacts.extend(
                links.ready.iter().filter(|link| !link.is_line()).take(3).map(|&link| (link, 0.0)),
            );
            contacts.sort_by_key(|(link, _)| !link.is_sphere());
            let mut best = None;
            choose(&contacts, self.system.dimension + 1, &mut |chosen| {
                self.apollonius(id, chosen)
                    .into_iter()
                    .for_each(|candidate| candidate.keep_if_better(&mut best));
            });
            Some((best.filter(|best| best.quality > 1e-3)?, self.system.scalars[scalar as usize]))
        })
    }

    /// A link as a locus at scalar zero, and the constant rate at which it grows with the scalar.
    fn contact(&mut self, mut link: Link, scalar: Id) -> Option<(Link, f64)> {
        let (Locus::Sphere { radius: amount, .. } | Locus::Plane { height: amount, .. }) =
            &mut link.locus
        else {
            return None;
        };
        let Amount::Given(value) = *amount else { return None };
        let [rate, rest] =
            self.with_estimates(|values, estimate| values.affine(value, scalar, &estimate))?;
        *amount = Amount::Given(rest);
        Some((link, rate.as_constant().filter(|_| self.is_known(rest))?))
    }

    /// Spheres come first, and must all grow or shrink at one rate.
    fn apollonius(&self, id: Id, contacts: &[(Link, f64)]) -> Option<Candidate> {
        let round = contacts[0].0.is_sphere();
        if contacts.iter().any(|(link, rate)| link.is_sphere() && rate.abs() != contacts[0].1.abs())
        {
            return None;
        }
        let mut gradients = [Ball { centre: V3::AXES[2], radius: 0.0 }; 4];
        for (gradient, (link, rate)) in gradients.iter_mut().zip(contacts) {
            *gradient = Ball { centre: link.gradient, radius: -rate };
        }
        let (root, quality) = root_of(Ball::determinant(gradients));
        Some(Candidate {
            key: self.key(id, contacts.iter().flat_map(|(link, _)| link.locus.supports()))?,
            rule: Rule::Touch(contacts.iter().map(|&(link, rate)| (link.locus, rate)).collect()),
            roots: [0, if round { root } else { 0 }],
            quality,
            equations: contacts.iter().filter_map(|(link, _)| link.equation).collect(),
        })
    }
}

/// Two lines meet best at right angles, where a line and a surface do head on.
fn crossing(candidate: Candidate, line: &Link, other: &Link) -> Candidate {
    let quality = if other.is_line() {
        line.gradient.cross(other.gradient).norm()
    } else {
        candidate.quality
    };
    Candidate { quality, ..candidate }
}
