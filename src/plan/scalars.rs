//! Equations between dimensions, ordered with the geometry (Joan-Arinyo and Soto-Riera): a scalar
//! is isolated from a formula, or measured in a cluster, as soon as it is the only one unknown.

use smallvec::SmallVec;

use super::agenda::{Candidate, Planner, Task, Tier};
use super::step::{Amount, Rule, Slot};
use crate::lower::{Equation, Id, Leaf, Ref, Relation, Value, Values};

impl Planner<'_> {
    /// Runs `work` with the means to evaluate expressions on the prototype.
    pub(super) fn with_estimates<T>(
        &mut self,
        work: impl FnOnce(&mut Values, &dyn Fn(&Values, Value) -> f64) -> T,
    ) -> T {
        self.values.evaluate_nodes(1.0, self.parameters, &mut self.nodes);
        let (system, nodes) = (self.system, &self.nodes);
        let scalar =
            |k: Id| system.scalars.get(k as usize).map_or(0.0, |&id| system.prototype(id).x);
        work(&mut self.values, &|values, value| {
            values.evaluate(value, &|k| nodes.get(k).copied().unwrap_or(1.0), &scalar)
        })
    }

    pub(super) fn apply(&mut self, index: u32) {
        let equation = self.equation(index);
        let ids: SmallVec<[Id; 4]> = equation.operands().iter().map(|of| of.id()).collect();
        let unknown: SmallVec<[Id; 2]> = self.unknown_scalars(equation.value).take(2).collect();
        let home = |similar| {
            self.clusters.common(&ids).find(|&cluster| self.clusters[cluster].similar == similar)
        };
        let in_slots = |cluster| equation.map(|of| self.within(cluster, of).unwrap_or(of));
        match (&unknown[..], home(false), home(true)) {
            (&[scalar], ..) if ids.is_empty() => self.isolate(index, scalar, None),
            (&[scalar], Some(cluster), _) => self.isolate(index, scalar, Some(in_slots(cluster))),
            ([], _, Some(cluster)) if !equation.value.is_zero() => {
                let [p, a, n, _] = in_slots(cluster).of;
                let from = match equation.relation {
                    Relation::Distance => Amount::Distance(p.id(), a.id()),
                    Relation::Along => Amount::Along(p.id(), a.id(), n),
                    _ => return,
                };
                self.size(cluster, from, Amount::Given(equation.value), Some(index));
            }
            _ => {}
        }
    }

    fn isolate(&mut self, index: u32, scalar: Id, mut measured: Option<Equation>) {
        let value = self.equation(index).value;
        let target = if measured.is_some() {
            self.values.leaf(Leaf::Scalar(Leaf::MEASURED))
        } else {
            Value::ZERO
        };
        let (near, solved) = self.with_estimates(|values, estimate| {
            (estimate(values, value), values.isolate(value, scalar, target, &estimate))
        });
        let Some(value) = solved else { return };
        if let Some(measured) = &mut measured {
            measured.value =
                Value::constant(if measured.relation == Relation::Sweep { 180.0 } else { near });
        }
        let id = self.system.scalars[scalar as usize];
        let slot = self.add_step(
            Candidate::sure(Rule::Solve { value, measured: measured.map(Box::new) }, [index]),
            [id],
        );
        self.learn(id, slot);
    }

    /// Notes a scalar as found, and queues what waited for it.
    pub(super) fn learn(&mut self, id: Id, slot: Slot) {
        self.known.insert(id, slot);
        for index in self.equations_of(id).to_vec() {
            self.push(Tier::Sure, Task::Apply(index));
            if self.is_known(self.equation(index).value) {
                self.push(Tier::Seed, Task::Seed(index));
                let operands = self.equation(index).operands().iter().copied().map(Ref::id);
                for cluster in operands.flat_map(|id| self.clusters.homes(id)).collect::<Vec<_>>() {
                    self.wake(cluster, index);
                }
            }
        }
    }
}
