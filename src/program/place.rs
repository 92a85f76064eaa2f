//! The steps that move a whole cluster: sizing it, merging it, and laying it on the prototype.

use nalgebra::{Matrix3, Vector3};

use super::emit::{Emitter, Vector};
use super::tape::Code;
use super::trace::{Conditions, Term};
use crate::geometry::fit::Covariance;
use crate::geometry::{Fault, Frame, Guard, Motion, Real, V3};
use crate::lower::{Element, Kind};
use crate::plan::{Arrow, Slot, Step};

impl<'a> Emitter<'a> {
    fn element(&self, slot: Slot) -> &'a Element {
        &self.construction.system.elements[self.construction.slots[slot as usize] as usize]
    }

    fn live_members(&self, step: &'a Step) -> impl Iterator<Item = (Slot, Slot)> + use<'a> {
        let live = &self.construction.live;
        step.moved().iter().copied().zip(step.outputs()).filter(|&(_, to)| live[to as usize])
    }

    pub(super) fn scale(&mut self, step: &'a Step, from: Term<'a>, to: Term<'a>) {
        Conditions.require(self.zero.constant(1e-12).lt(from.abs()), Fault::Degenerate);
        let ratio = to / from;
        Conditions.require(self.zero.le(ratio), Fault::NoRoot);
        for (old, new) in self.live_members(step) {
            let is_direction = self.element(old).kind == Kind::Direction;
            self.slots[new as usize] =
                if is_direction { self.at(old) } else { self.at(old) * ratio };
        }
    }

    /// The frame that one or two vectors span; in 2D its first axis is z.
    fn frame(&self, mut vectors: impl Iterator<Item = Vector<'a>>) -> Frame<Term<'a>> {
        let mut vectors =
            self.is_planar().then(|| V3::AXES[2].lift(self.zero)).into_iter().chain(&mut vectors);
        let first = vectors.next().unwrap_or(V3::AXES[0].lift(self.zero));
        Conditions.require(first.norm_squared().is_positive(), Fault::Degenerate);
        vectors.next().map_or_else(
            || Frame::about(first.unit()),
            |second| Frame::spanned(first, second, &mut Conditions),
        )
    }

    pub(super) fn merge(
        &mut self,
        step: &'a Step,
        pivot: Option<[Slot; 2]>,
        arrows: &[[Arrow; 2]],
    ) {
        let [from, to] =
            [0, 1].map(|end| self.frame(arrows.iter().map(|pair| self.arrow(pair[end]))));
        let [pivot, target] =
            pivot.map_or([V3::ZERO.lift(self.zero); 2], |pair| pair.map(|slot| self.at(slot)));
        self.carry(step, Motion::between(from, pivot, to, target));
    }

    fn carry(&mut self, step: &'a Step, motion: Motion<Term<'a>>) {
        let (mut call, mut points) = (self.zero.call(), Vec::new());
        let fixed_turn = motion
            .rotation
            .0
            .iter()
            .flat_map(|axis| axis.array())
            .all(|x| x.as_constant().is_some());
        call.vectors(&motion.rotation.0[..self.construction.system.dimension])
            .vectors(&[motion.shift]);
        for (old, new) in self.live_members(step) {
            if self.element(old).kind == Kind::Direction {
                self.slots[new as usize] = motion.rotation.vector(self.at(old));
            } else if fixed_turn {
                self.slots[new as usize] = motion.point(self.at(old));
            } else {
                call.vectors(&[self.at(old)]);
                points.push(new);
            }
        }
        if !points.is_empty() {
            let moved = call.giving_vectors(Code::Move, points.len());
            points
                .into_iter()
                .enumerate()
                .for_each(|(k, slot)| self.slots[slot as usize] = moved(k));
        }
    }

    pub(super) fn place(&mut self, step: &'a Step, pin: Option<Slot>, arrows: &[Arrow]) {
        let (dimension, zero) = (self.construction.system.dimension, self.zero);
        let of_kind = |kind| {
            step.moved()
                .iter()
                .map(|&slot| (slot, self.element(slot)))
                .filter(move |(_, e)| e.kind == kind)
        };
        let points = || {
            of_kind(Kind::Point)
                .map(|(slot, element)| (slot, element.prototype, f64::from(element.weight)))
        };
        let repeated = of_kind(Kind::Point)
            .flat_map(|(_, e)| std::iter::repeat_n(e.prototype, e.weight as usize));
        let target = pin.map_or_else(|| V3::mean(repeated), |pin| self.element(pin).prototype);
        let (axes, spreads) =
            principal_axes(points().map(|(_, p, weight)| (p - target, weight)), dimension);
        let (mut call, mut mass, mut lever) = (zero.call(), 0.0, V3::ZERO);
        for (slot, prototype, weight) in points() {
            let arm = Frame(axes).coordinates(prototype - target) * weight;
            call.vectors(&[self.at(slot)]).factors(&[weight]).factors(&arm.array()[..dimension]);
            (mass, lever) = (mass + weight, lever + arm);
        }
        let sums = call.giving_vectors(Code::Moments, dimension + 1);
        let pivot =
            pin.map_or_else(|| sums(0) * zero.constant(mass.max(1.0).recip()), |pin| self.at(pin));
        let moment = |k: usize| {
            if k < dimension && spreads[k] > 0.0 {
                sums(k + 1) - pivot * zero.constant(lever.array()[k])
            } else {
                V3::ZERO.lift(zero)
            }
        };
        let mut covariance = Covariance {
            shape: [0, 1, 2].map(moment),
            prototype: axes.map(|axis| axis.lift(zero)),
        };
        // Where the points leave a turn open, the lines and planes settle it.
        if spreads[dimension - 2] <= 1e-12 * spreads[0] {
            let reach = covariance.shape[0].norm().times(1e-7);
            let reach = Term::select(reach.is_positive(), reach, zero.constant(1.0));
            of_kind(Kind::Direction).for_each(|(slot, e)| {
                covariance.add(self.at(slot) * reach, e.prototype.lift(zero))
            });
        }
        let drawn = |arrow: &Arrow| arrow.vector(|slot| self.element(slot).prototype).lift(zero);
        let from = self.frame(arrows.iter().map(|&arrow| self.arrow(arrow)));
        let to = self.frame(arrows.iter().map(drawn));
        let rotation = match arrows.len() + usize::from(self.is_planar()) {
            0 => {
                let rotation = zero
                    .call()
                    .vectors(&covariance.shape)
                    .vectors(&covariance.prototype)
                    .giving_vectors(Code::Rotation, 3);
                Frame([0, 1, 2].map(rotation))
            }
            1 => {
                let (from, to) = covariance.best_frames_about(from.0[0], to.0[0]);
                from.rotation_to(to)
            }
            _ => from.rotation_to(to),
        };
        self.carry(step, Motion { rotation, shift: target.lift(zero) - rotation.vector(pivot) });
    }
}

/// The axes of weighted arms and the spread along each, widest first. In 2D the last is z.
fn principal_axes(arms: impl Iterator<Item = (V3, f64)>, dimension: usize) -> ([V3; 3], [f64; 3]) {
    let scatter = arms.fold(Matrix3::zeros(), |sum, (arm, weight)| {
        let arm = Vector3::from(arm.array());
        sum + arm * arm.transpose() * weight
    });
    let eigen = (scatter / scatter.trace())
        .try_symmetric_eigen(f64::EPSILON, 100)
        .filter(|_| dimension == 3 && scatter.trace().is_normal());
    let Some(eigen) = eigen else { return (V3::AXES, [scatter.trace(); 3]) };
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let axes = order.map(|k| V3::from(<[f64; 3]>::from(eigen.eigenvectors.column(k).into_owned())));
    (axes, order.map(|k| eigen.eigenvalues[k].max(f64::MIN_POSITIVE)))
}
