//! Splitting what has no construction into its smallest solvable blocks: a matching of independent
//! equations to freedoms, then its strongly connected components.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::agenda::{Candidate, Planner};
use super::clusters::ClusterId;
use super::contract::{Contraction, Mode};
use super::step::{Amount, Input, Rule, Slot};
use crate::geometry::{Motion, V3};
use crate::lower::{Id, Kind, Relation, Role, System, Values};
use crate::numeric::{Block, Matrix, Pattern, Problem, Qr, RANK_TOLERANCE, Run, State, scatter};

/// A shape in general position that has the system's incidences and angles between directions, so
/// that its Jacobian has the rank that the solution's will.
pub(crate) fn witness(system: &System, values: &Arc<Values>, parameters: &[f64]) -> Vec<V3> {
    let size = system.size(&system.prototypes());
    let shaken = (system.elements.iter().zip(0u64..)).map(|(element, id)| {
        let shake =
            V3::from([0, 1, 2].map(|c| {
                if c < system.dimension { 0.01 * scatter(7 * id + c as u64) } else { 0.0 }
            }));
        match element.kind {
            _ if system.is_constant(id as Id) => element.prototype,
            Kind::Direction => (element.prototype + shake).unit(),
            Kind::Scalar => element.prototype * (1.0 + shake.x),
            _ => element.prototype + shake * size,
        }
    });
    let at = shaken.collect();
    let mut structure = system.clone();
    structure.equations.retain(|equation| {
        use Relation::*;
        let metric =
            matches!(equation.relation, Distance | Angle | Sweep | Dihedral | Radial | Skew);
        equation.role != Role::Check && (!metric || !values.scalars(equation.value).is_empty())
    });
    if structure.equations.is_empty() {
        return at;
    }
    let problem = Problem::whole(Arc::new(structure), Arc::clone(values));
    let run = Run::at_values(&problem, parameters);
    run.settle(problem.state(at)).unwrap_or_else(|nearest| nearest).at
}

/// The rows of a problem's Jacobian that do not depend on each other, each as the movers it involves.
fn independent_rows(
    problem: &Problem,
    parameters: &[f64],
    at: Vec<V3>,
) -> Vec<SmallVec<[usize; 4]>> {
    let centre = V3::mean(
        at.iter()
            .zip(&problem.system.elements)
            .filter(|(_, e)| e.kind == Kind::Point)
            .map(|(&p, _)| p),
    );
    let state = State {
        poses: vec![(Motion::IDENTITY, centre); problem.bodies.len()],
        ..problem.state(at)
    };
    let mut matrix = Matrix::default();
    Run::at_values(problem, parameters).jacobian(&state, 1.0, &mut matrix);
    let pattern = Pattern::of(&matrix, problem.width());
    let mut qr = Qr::new(&pattern, RANK_TOLERANCE);
    let equations: Vec<_> = problem.row_equations().collect();
    let rows = pattern
        .order
        .iter()
        .map(|&row| row as usize)
        .filter(|&row| qr.insert(matrix.row(row), 0.0).is_none());
    let movers = |row: usize| {
        let movers =
            problem.system.touched(equations[row], &problem.values).map(|id| problem.mover(id));
        movers.filter(|&mover| !problem.columns_of(mover).is_empty()).collect()
    };
    rows.map(movers).collect()
}

/// Gives each row to one of its movers, none getting more than it has freedoms.
fn assign(rows: &[SmallVec<[usize; 4]>], capacities: &[usize]) -> Vec<SmallVec<[usize; 6]>> {
    let mut owned: Vec<SmallVec<[usize; 6]>> = vec![SmallVec::new(); capacities.len()];
    // For each mover, the last search that reached it, the row that led there, and that row's owner.
    let mut reached = vec![(usize::MAX, 0, None); capacities.len()];
    for new in 0..rows.len() {
        let mut queue = VecDeque::from([(new, None)]);
        let spare = std::iter::from_fn(|| {
            let (row, owner) = queue.pop_front()?;
            Some(rows[row].iter().copied().find(|&mover| {
                if reached[mover].0 != new {
                    reached[mover] = (new, row, owner);
                    queue.extend(owned[mover].iter().map(|&next| (next, Some(mover))));
                }
                owned[mover].len() < capacities[mover]
            }))
        });
        let mut taker = spare.flatten().next();
        while let Some(mover) = taker {
            let (_, row, owner) = reached[mover];
            owned[mover].push(row);
            owner.into_iter().for_each(|owner: usize| owned[owner].retain(|kept| *kept != row));
            taker = owner;
        }
    }
    owned
}

/// The sets of elements that the equations fix, each after those it needs.
fn determined_sets(contraction: &Contraction, rows: &[SmallVec<[usize; 4]>]) -> Vec<Vec<Id>> {
    let problem = &contraction.problem;
    let capacities: Vec<usize> = (0..problem.holds.len() + problem.bodies.len())
        .map(|m| problem.columns_of(m).len())
        .collect();
    let owned = assign(rows, &capacities);
    let mut needs = DiGraph::<Vec<Id>, ()>::new();
    capacities.iter().for_each(|_| _ = needs.add_node(Vec::new()));
    for (place, &id) in (0..).zip(&contraction.ids) {
        needs[petgraph::graph::node_index(problem.mover(place))].push(id);
    }
    needs.extend_with_edges((0..owned.len()).flat_map(|m| {
        owned[m].iter().flat_map(move |&row| rows[row].iter().map(move |&n| (m as u32, n as u32)))
    }));
    let mut loose: Vec<bool> =
        owned.iter().zip(&capacities).map(|(rows, &capacity)| rows.len() < capacity).collect();
    let mut sets = Vec::new();
    for component in kosaraju_scc(&needs) {
        if component
            .iter()
            .any(|&m| loose[m.index()] || needs.neighbors(m).any(|n| loose[n.index()]))
        {
            component.iter().for_each(|m| loose[m.index()] = true);
        } else if capacities[component[0].index()] > 0 {
            sets.push(component.iter().flat_map(|&m| needs[m].iter().copied()).collect());
        }
    }
    sets
}

impl Planner<'_> {
    /// The sized cluster that holds a whole part.
    pub(super) fn whole(&self, part: &[Id]) -> Option<ClusterId> {
        self.clusters.all_homes(part[0]).find(|&cluster| self.clusters.len(cluster) == part.len())
    }

    /// Solves each block that the largest cluster of its part and the blocks before it fix, and
    /// goes back to construction after each.
    pub(super) fn solve_determined_blocks(&mut self) {
        let count = self.system.elements.len();
        if self.system.scalars.is_empty()
            && count > 0
            && self.clusters.all_homes(0).any(|k| self.clusters.len(k) == count)
        {
            return;
        }
        let mut grounds = vec![None; count];
        for part in self.components(false) {
            let ground = self.ground_of(&part);
            part.iter().for_each(|&id| grounds[id as usize] = ground);
        }
        for group in self.components(true) {
            self.solve_group(&group, &grounds);
        }
    }

    fn ground_of(&self, part: &[Id]) -> Option<ClusterId> {
        let constants: Vec<Id> =
            part.iter().copied().filter(|&id| self.system.is_constant(id)).collect();
        let fits = |&cluster: &ClusterId| {
            let pinned =
                constants.len() < 2 || constants.iter().all(|&id| self.clusters.holds(cluster, id));
            pinned && !self.clusters[cluster].axial && self.clusters.len(cluster) > 1
        };
        let points = part.iter().filter(|&&id| self.system.kind(id) == Kind::Point);
        let clusters = points.flat_map(|&id| self.clusters.all_homes(id));
        let rank = |&cluster: &ClusterId| {
            (
                self.clusters[cluster].world,
                self.clusters[cluster].points,
                self.clusters.len(cluster),
                !cluster,
            )
        };
        clusters.filter(fits).max_by_key(rank).or_else(|| self.whole(part))
    }

    fn solve_group(&mut self, group: &[Id], grounds: &[Option<ClusterId>]) {
        let ground = |planner: &Self, id: Id| {
            grounds[id as usize]
                .map(|cluster| planner.clusters.survivor(cluster))
                .filter(|&k| planner.clusters.holds(k, id))
        };
        let open = |planner: &Self, ids: &[Id]| -> Vec<Id> {
            let found = |&id: &Id| {
                planner.system.kind(id) == Kind::Scalar && planner.known.contains_key(&id)
            };
            let mut open: Vec<Id> = ids
                .iter()
                .copied()
                .filter(|id| ground(planner, *id).is_none() && !found(id))
                .collect();
            open.sort_unstable();
            open.dedup();
            open
        };
        let unknown = open(self, group);
        if unknown.iter().all(|&id| self.equations_of(id).is_empty()) {
            return;
        }
        let all = self.contract(&unknown, Mode::Grounded, &|id| ground(self, id));
        let parameters = self.estimate_inputs(&all);
        let at = witness(&all.problem.system, &all.problem.values, &parameters);
        let shape: FxHashMap<Id, V3> =
            all.places.iter().map(|(&id, &place)| (id, at[place as usize])).collect();
        let rows = independent_rows(&all.problem, &parameters, at);
        let count = unknown.len();
        for set in determined_sets(&all, &rows) {
            let mut unknown = open(self, &set);
            let ranked = unknown.len() == count && rows.len() == all.problem.width();
            let placeable = unknown
                .iter()
                .all(|&id| grounds[id as usize].is_some() || self.system.kind(id) == Kind::Scalar);
            let Some(key) = self
                .allowed(FxBuildHasher.hash_one(&unknown))
                .filter(|_| placeable && !unknown.is_empty())
            else {
                continue;
            };
            let block = self.contract(&unknown, Mode::Grounded, &|id| ground(self, id));
            // The rest of a body follows by merging.
            unknown.retain(|id| block.places.contains_key(id));
            // Counting is not rank: the matching may have promised more than the equations hold.
            let at = block
                .ids
                .iter()
                .map(|id| shape.get(id).copied().unwrap_or(self.system.prototype(*id)))
                .collect();
            let parameters = self.estimate_inputs(&block);
            let home = |id: Id| Some(self.clusters.survivor(grounds[id as usize]?));
            let body = |id: Id| home(id).and_then(|cluster| block.grounds.get(&cluster).copied());
            let complete = !unknown.is_empty()
                && unknown.iter().all(|&id| body(id).is_some() || home(id).is_none());
            let rank = || independent_rows(&block.problem, &parameters, at).len();
            if !complete || (!ranked && rank() < block.problem.width()) {
                continue;
            }
            let outputs = unknown.iter().map(|&id| (block.places[&id], body(id))).collect();
            let homes: Vec<_> = unknown.iter().map(|&id| home(id)).collect();
            let first = self.add_block(block, true, outputs, &unknown, key);
            for ((&id, home), slot) in unknown.iter().zip(homes).zip(first..) {
                match home {
                    Some(cluster) => self.join(cluster, id, slot),
                    None => self.learn(id, slot),
                }
            }
            self.run();
        }
    }

    /// A block's parameters, as the prototype has them.
    fn estimate_inputs(&mut self, contraction: &Contraction) -> Vec<f64> {
        let estimate = |input: &Input| match *input {
            Input::Number(Amount::Given(value)) => {
                Some(self.with_estimates(|values, estimate| estimate(values, value)))
            }
            Input::Number(_) => Some(1.0),
            Input::Coordinates(_) => None,
        };
        contraction.inputs.iter().filter_map(estimate).collect()
    }

    pub(super) fn add_block(
        &mut self,
        from: Contraction,
        determined: bool,
        outputs: Vec<(Id, Option<u32>)>,
        ids: &[Id],
        key: u64,
    ) -> Slot {
        let block = Arc::new(Block::new(from.problem, determined, outputs));
        let rule = Rule::Numeric { block, inputs: from.inputs.into() };
        self.add_step(
            Candidate { key, ..Candidate::sure(rule, from.equations) },
            ids.iter().copied(),
        )
    }
}
