//! Sets of elements whose relative positions are known. An element may be in many.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::step::Slot;
use crate::lower::Id;

pub(super) type ClusterId = u32;

/// An element in more clusters or equations than this is a hub. Scans of a hub are cut short, or
/// go the other way round, so that planning stays near linear.
pub(super) const HUB: usize = 48;

#[derive(Clone, Debug, Default)]
pub(super) struct Cluster {
    pub members: Vec<(Id, Slot)>,
    pub points: usize,
    /// In 3D, it is unchanged by a turn about some axis.
    pub axial: bool,
    /// Its shape is known but not its size.
    pub similar: bool,
    /// Every distance in it is an equation's, so it has nothing to lend.
    pub bare: bool,
    /// It holds the world's pins, in the world's coordinates, and never moves.
    pub world: bool,
    /// What it became part of. Itself, if it was given up.
    successor: Option<ClusterId>,
}

#[derive(Default)]
struct Overlap {
    seen: [usize; 2],
    shared: SmallVec<[Id; 6]>,
}

pub(super) struct Clusters {
    list: Vec<Cluster>,
    homes: Vec<SmallVec<[(ClusterId, Slot); 2]>>,
    /// The memberships that come after an element's first [`HUB`].
    overflow: FxHashMap<(ClusterId, Id), Slot>,
    overlaps: FxHashMap<[ClusterId; 2], Overlap>,
}

impl std::ops::Index<ClusterId> for Clusters {
    type Output = Cluster;

    fn index(&self, cluster: ClusterId) -> &Cluster {
        &self.list[cluster as usize]
    }
}

impl std::ops::IndexMut<ClusterId> for Clusters {
    fn index_mut(&mut self, cluster: ClusterId) -> &mut Cluster {
        &mut self.list[cluster as usize]
    }
}

impl Clusters {
    pub(super) fn new(elements: usize) -> Self {
        let homes = vec![SmallVec::new(); elements];
        Self {
            list: Vec::new(),
            homes,
            overflow: FxHashMap::default(),
            overlaps: FxHashMap::default(),
        }
    }

    pub(super) fn create(&mut self, axial: bool) -> ClusterId {
        self.list.push(Cluster { axial, ..Cluster::default() });
        (self.list.len() - 1) as ClusterId
    }

    pub(super) fn is_live(&self, cluster: ClusterId) -> bool {
        self[cluster].successor.is_none()
    }

    pub(super) fn live(&self) -> impl Iterator<Item = ClusterId> {
        (0..self.list.len() as ClusterId).filter(|&cluster| self.is_live(cluster))
    }

    pub(super) fn survivor(&self, mut cluster: ClusterId) -> ClusterId {
        while let Some(next) = self[cluster].successor.filter(|&next| next != cluster) {
            cluster = next;
        }
        cluster
    }

    pub(super) fn len(&self, cluster: ClusterId) -> usize {
        self[cluster].members.len()
    }

    pub(super) fn slot(&self, cluster: ClusterId, id: Id) -> Option<Slot> {
        let homes = &self.homes[id as usize];
        if homes.len() > 8 && self.len(cluster) < homes.len().min(HUB) {
            return self[cluster]
                .members
                .iter()
                .find(|member| member.0 == id)
                .map(|member| member.1);
        }
        let near = homes.iter().take(HUB).find(|home| home.0 == cluster).map(|home| home.1);
        near.or_else(|| {
            if homes.len() > HUB { self.overflow.get(&(cluster, id)).copied() } else { None }
        })
    }

    pub(super) fn holds(&self, cluster: ClusterId, id: Id) -> bool {
        self.slot(cluster, id).is_some()
    }

    /// The clusters that hold an element.
    pub(super) fn all_homes(&self, id: Id) -> impl Iterator<Item = ClusterId> {
        self.homes[id as usize].iter().map(|home| home.0).filter(|&cluster| self.is_live(cluster))
    }

    /// The same, but for a hub only the first.
    pub(super) fn homes(&self, id: Id) -> SmallVec<[ClusterId; 8]> {
        self.homes[id as usize]
            .iter()
            .take(HUB)
            .map(|home| home.0)
            .filter(|&cluster| self.is_live(cluster))
            .collect()
    }

    /// The clusters that hold all of these.
    pub(super) fn common<'a>(&'a self, ids: &'a [Id]) -> impl Iterator<Item = ClusterId> + 'a {
        let rarest = ids.iter().copied().min_by_key(|&id| self.homes[id as usize].len());
        let candidates = rarest.into_iter().flat_map(|id| self.all_homes(id));
        candidates.filter(|&cluster| ids.iter().all(|&id| self.holds(cluster, id)))
    }

    pub(super) fn insert(&mut self, cluster: ClusterId, id: Id, slot: Slot, is_point: bool) {
        self[cluster].members.push((id, slot));
        self[cluster].points += usize::from(is_point);
        self.homes[id as usize].push((cluster, slot));
        if self.homes[id as usize].len() > HUB {
            self.overflow.insert((cluster, id), slot);
        }
    }

    /// Ends a cluster, and returns its members.
    pub(super) fn retire(&mut self, cluster: ClusterId, successor: ClusterId) -> Vec<(Id, Slot)> {
        self[cluster].successor = Some(successor);
        let members = std::mem::take(&mut self[cluster].members);
        for &(id, _) in &members {
            let homes = &mut self.homes[id as usize];
            if homes.len() <= HUB {
                homes.retain(|home| home.0 != cluster);
            } else if let Some(place) = homes.iter().take(HUB).position(|home| home.0 == cluster) {
                homes.swap_remove(place);
            }
        }
        members
    }

    /// The elements that two clusters share. Between large ones only new members are looked up.
    pub(super) fn shared(&mut self, a: ClusterId, b: ClusterId) -> SmallVec<[Id; 6]> {
        let (small, large) = if self.len(a) <= self.len(b) { (a, b) } else { (b, a) };
        let found = |from: ClusterId,
                     skip: usize,
                     within: ClusterId,
                     clusters: &Self|
         -> SmallVec<[Id; 6]> {
            let ids = clusters[from].members[skip..].iter().map(|member| member.0);
            ids.filter(|&id| clusters.holds(within, id)).collect()
        };
        if self.len(small) <= 16 {
            return found(small, 0, large, self);
        }
        let pair = [a.min(b), a.max(b)];
        let mut shared = match self.overlaps.remove(&pair) {
            Some(Overlap { seen, mut shared }) => {
                shared.extend(found(pair[0], seen[0], pair[1], self));
                shared.extend(found(pair[1], seen[1], pair[0], self));
                shared
            }
            None => found(small, 0, large, self),
        };
        shared.sort_unstable();
        shared.dedup();
        self.overlaps.insert(
            pair,
            Overlap { seen: pair.map(|cluster| self.len(cluster)), shared: shared.clone() },
        );
        shared
    }
}
