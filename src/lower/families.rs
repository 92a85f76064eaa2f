//! One foot for each family of parallel flats at known offsets, and one rail for each 3D line.
//!
//! Clusters can then share lines and planes as they share points.

use std::collections::VecDeque;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::reduce::Image;
use super::system::{Equation, Id, Kind, Origin, Ref, Relation, Role, Source, System};
use super::value::{Value, Values};

/// A line or a flat through an element.
type Key = (Id, Ref);

/// Keys numbered in the order they are met, the user's own feet or rails first.
#[derive(Default)]
struct Keys {
    list: Vec<Key>,
    index: FxHashMap<Key, usize>,
}

impl Keys {
    fn of_users(system: &System, wanted: fn(Kind) -> bool) -> Self {
        let mut keys = Self::default();
        for (element, id) in
            system.elements.iter().zip(0..).filter(|(element, _)| wanted(element.kind))
        {
            keys.number((id, element.kind.axis().map_or(Ref::from(id), Ref::unsigned)));
        }
        keys
    }

    fn number(&mut self, key: Key) -> usize {
        *self.index.entry(key).or_insert_with(|| {
            self.list.push(key);
            self.list.len() - 1
        })
    }

    fn ends(&mut self, equation: &Equation) -> [usize; 2] {
        [1, 0].map(|end| self.number((equation.of[end].id(), equation.of[2].unsigned())))
    }
}

/// Rewrites the equations on flats and lines, and says where the user's feet and rails went.
pub(super) fn gather(system: &mut System, values: &mut Values) -> FxHashMap<Id, Image> {
    let mut moved = FxHashMap::default();
    gather_rails(system, &mut moved);
    let flats = take(system, Relation::Along);
    let mut families = Families::new(system, values, &flats);
    families.link(system, values, &flats);
    families.halve(system, values);
    for (&(anchor, _), &(foot, offset)) in families.keys.list.iter().zip(&families.places) {
        if matches!(system.kind(anchor), Kind::Foot(_)) && anchor != foot {
            moved.insert(anchor, Image { of: foot.into(), offset });
        }
    }
    // What has moved away stays behind as an unused point.
    for &id in moved.keys() {
        let element = &mut system.elements[id as usize];
        (element.kind, element.origin, element.weight) = (Kind::Point, Origin::Shared, 0);
    }
    moved
}

fn take(system: &mut System, relation: Relation) -> Vec<Equation> {
    system.equations.extract_if(.., |equation| equation.relation == relation).collect()
}

/// The element that stands for a key's class: the user's own, or a new one.
fn representative(system: &mut System, (anchor, axis): Key, kind: fn(Ref) -> Kind) -> Id {
    let element = &mut system.elements[anchor as usize];
    if element.kind.map(Ref::unsigned) == kind(axis) {
        element.kind = kind(axis);
        return anchor;
    }
    system.add(kind(axis), Origin::Shared, system.prototype(anchor))
}

fn gather_rails(system: &mut System, moved: &mut FxHashMap<Id, Image>) {
    let lines = take(system, Relation::OnLine);
    let mut keys = Keys::of_users(system, |kind| matches!(kind, Kind::Rail(_)));
    let ends: Vec<_> = lines.iter().map(|equation| keys.ends(equation)).collect();
    let mut classes = UnionFind::new(keys.list.len());
    let mut sources = vec![Source::Definition; keys.list.len()];
    for (equation, [a, p]) in lines.iter().zip(ends) {
        classes.union(a, p);
        sources[p] = sources[p].min(equation.source);
    }
    let mut rails = FxHashMap::default();
    for (k, &(anchor, axis)) in keys.list.iter().enumerate() {
        let rail = *rails
            .entry(classes.find(k))
            .or_insert_with(|| representative(system, (anchor, axis), Kind::Rail));
        if system.kind(anchor) == Kind::Point {
            let of = [anchor.into(), rail.into(), axis];
            system.equations.push(Equation::new(
                Relation::OnLine,
                &of,
                Value::ZERO,
                sources[k],
                Role::Unchecked,
            ));
        } else if anchor != rail {
            moved.insert(anchor, Image::of(rail));
        }
    }
    for equation in &mut system.equations {
        *equation = equation.map(|of| moved.get(&of.id()).map_or(of, |image| image.of));
    }
    for id in moved.keys() {
        system.elements[*id as usize].kind = Kind::Point;
    }
}

struct Families {
    keys: Keys,
    /// Each key's foot, and its offset from it.
    places: Vec<(Id, Value)>,
}

/// Whether the offset is known before anything is built.
fn is_known(equation: &Equation, values: &Values) -> bool {
    equation.role.counts() && values.scalars(equation.value).is_empty()
}

fn state_offset(
    system: &mut System,
    [of, foot]: [Id; 2],
    value: Value,
    source: Source,
    role: Role,
) {
    let normal = system.kind(foot).axis().unwrap_or(foot.into());
    let of = [of.into(), foot.into(), normal];
    system.equations.push(Equation::new(Relation::Along, &of, value, source, role));
}

impl Families {
    /// Spans each family with a tree. An equation that closes a cycle is only verified.
    fn new(system: &mut System, values: &mut Values, flats: &[Equation]) -> Self {
        let mut keys = Keys::of_users(system, |kind| matches!(kind, Kind::Foot(_)));
        let ends: Vec<_> = flats.iter().map(|equation| keys.ends(equation)).collect();
        let mut edges: Vec<SmallVec<[(usize, Value, Source); 2]>> =
            vec![SmallVec::new(); keys.list.len()];
        for (equation, [a, p]) in
            flats.iter().zip(ends).filter(|(equation, _)| is_known(equation, values))
        {
            let value = equation.value.times(equation.of[2].sense());
            edges[a].push((p, value, equation.source));
            edges[p].push((a, -value, equation.source));
        }
        let mut places = vec![None; keys.list.len()];
        for first in 0..places.len() {
            if places[first].is_some() {
                continue;
            }
            let foot = representative(system, keys.list[first], Kind::Foot);
            let mut queue = VecDeque::from([(first, Value::ZERO, Source::Definition)]);
            while let Some((k, offset, source)) = queue.pop_front() {
                if places[k].is_some() {
                    continue;
                }
                places[k] = Some((foot, offset));
                let anchor = keys.list[k].0;
                if !matches!(system.kind(anchor), Kind::Foot(_)) {
                    state_offset(system, [anchor, foot], offset, source, Role::Unchecked);
                }
                for &(next, value, by) in edges[k].iter().filter(|edge| places[edge.0].is_none()) {
                    // Incidences go first, so that a dimension is what closes a cycle.
                    if value.is_zero() {
                        queue.push_front((next, offset, by.min(source)));
                    } else {
                        queue.push_back((next, values.add(offset, value), by));
                    }
                }
            }
        }
        Self { keys, places: places.into_iter().flatten().collect() }
    }

    /// An offset that depends on a scalar joins two feet.
    fn link(&mut self, system: &mut System, values: &mut Values, flats: &[Equation]) {
        let mut gaps: FxHashMap<[Id; 2], Value> = FxHashMap::default();
        for equation in flats {
            if is_known(equation, values) {
                continue;
            }
            let [(from, start), (to, end)] = self.keys.ends(equation).map(|k| self.places[k]);
            let reach = values.add(start, equation.value.times(equation.of[2].sense()));
            let gap = values.add(reach, -end);
            let (point, Equation { source, role, .. }) = (equation.of[0].id(), *equation);
            let mut must_vanish = |value, role| {
                system.equations.push(Equation::new(Relation::Length, &[], value, source, role));
            };
            if from == to {
                must_vanish(gap, role);
                continue;
            }
            let (pair, ordered) = if from < to { ([from, to], gap) } else { ([to, from], -gap) };
            if let Some(other) = gaps.insert(pair, ordered) {
                must_vanish(values.add(ordered, -other), Role::Hint);
            }
            state_offset(system, [to, from], gap, source, role);
            if system.kind(point) == Kind::Point {
                state_offset(system, [point, from], reach, source, Role::Hint);
            }
        }
    }

    /// A midpoint's offset in a family is the mean of its ends'.
    fn halve(&self, system: &mut System, values: &mut Values) {
        let midpoints: Vec<Equation> =
            system.equations.iter().filter(|e| e.relation == Relation::Between).copied().collect();
        let mut through: FxHashMap<Id, SmallVec<[usize; 4]>> = FxHashMap::default();
        for (k, key) in self.keys.list.iter().enumerate().filter(|_| !midpoints.is_empty()) {
            through.entry(key.0).or_default().push(k);
        }
        for equation in midpoints {
            let [m, a, b, _] = equation.of.map(Ref::id);
            for (target, first, second, weight) in [(m, a, b, 0.5), (a, m, b, 2.0), (b, m, a, 2.0)]
            {
                for &k in through.get(&first).into_iter().flatten() {
                    let ((foot, offset), normal) = (self.places[k], self.keys.list[k].1);
                    let place =
                        |point| self.keys.index.get(&(point, normal)).map(|&k| self.places[k]);
                    let Some((_, other)) = place(second).filter(|place| place.0 == foot) else {
                        continue;
                    };
                    let reach = values.add(offset.times(weight), other.times(1.0 - weight));
                    match place(target) {
                        Some((own, _)) if own == foot => continue,
                        Some((own, inset)) => {
                            state_offset(
                                system,
                                [own, foot],
                                values.add(reach, -inset),
                                equation.source,
                                Role::Hint,
                            );
                        }
                        None => {}
                    }
                    state_offset(system, [target, foot], reach, equation.source, Role::Hint);
                }
            }
        }
    }
}
