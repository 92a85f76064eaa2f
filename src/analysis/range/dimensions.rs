//! What the dimensions alone say about a stretch of values.

use rustc_hash::FxHashSet;

use crate::geometry::{Taylor, V3};
use crate::lower::{Class, Condition, Id, Kind, Origin, Quantity, Relation, Value};
use crate::model::Parameter;
use crate::solve::Plan;

/// Where lengths differ by more than this, rounding in the long ones exceeds the tolerance of the
/// short ones, and whether an instance solves no longer says whether a solution exists.
const WIDEST_RATIO: f64 = 1e6;

/// No length beyond this or its inverse is told from a longer or a shorter one.
const LONGEST: f64 = 1e30;

/// Dimensions that vary by less than this share are one instance.
pub(super) const RESOLUTION: f64 = 1e-12;

pub(super) struct Dimensions<'a> {
    plan: &'a Plan,
    parameter: Parameter,
    /// Each with whether it counts as short when it is near 0.
    lengths: Vec<(Value, bool)>,
    angles: Vec<Value>,
    /// Values with unknowns in them, each with the size beyond which it is blurred.
    formulas: Vec<(Value, f64)>,
    widest_ratio: f64,
    /// A smaller shape loses its digits when it is laid on the prototype.
    smallest_shape: f64,
    /// An angle is followed no farther than this.
    widest_angle: f64,
}

pub(super) struct Reading {
    /// The class of each condition, if each stays in one.
    pub classes: Option<Vec<Class>>,
    pub invalid: bool,
    /// Above 1, rounding blurs every instance.
    pub blur: f64,
    /// Whether an angle has turned too often to follow.
    pub wound: bool,
    /// The largest share by which a dimension varies; an angle's is in radians.
    pub variation: f64,
}

fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

impl<'a> Dimensions<'a> {
    /// `endless` says that angles may go on turning, with no bound and no period.
    pub(super) fn new(plan: &'a Plan, parameter: Parameter, endless: bool) -> Self {
        let (lowered, stated) = (&plan.base().lowered, &plan.base().lowered.stated);
        let (mut lengths, mut angles, mut formulas) = (Vec::new(), Vec::new(), Vec::new());
        for condition in &lowered.conditions {
            match condition.quantity {
                Quantity::Distance | Quantity::Radius => lengths.push((condition.value, true)),
                Quantity::Angle | Quantity::Rise => angles.push(condition.value),
                _ => {}
            }
        }
        for equation in &stated.equations {
            use Relation::{Angle, Dihedral, Formula, Sweep, Turn};
            let (value, has_unknowns) =
                (equation.value, !lowered.values.scalars(equation.value).is_empty());
            match equation.relation {
                relation if has_unknowns || relation == Formula => formulas.push((value, 0.0)),
                Angle | Dihedral | Sweep | Turn => angles.push(value),
                _ => lengths.push((value, false)),
            }
        }
        let points = || stated.elements.iter().filter(|element| element.kind == Kind::Point);
        let pins = points().filter(|element| element.origin == Origin::Constant);
        let bodies = stated.rigid.iter().map(|body| V3::extent(body.1.iter().map(|each| each.1)));
        let loose = (!plan.base().construction.is_rigid).then(|| stated.size(&stated.prototypes()));
        let drawn = bodies.chain([V3::extent(pins.map(|pin| pin.prototype))]).chain(loose);
        lengths.extend(drawn.map(|size| (Value::constant(size), false)));
        let mut seen = FxHashSet::default();
        lengths.retain(|&(value, _)| !value.is_zero() && seen.insert(value));

        let mut this = Self {
            plan,
            parameter,
            lengths: Vec::new(),
            angles: Vec::new(),
            formulas: Vec::new(),
            widest_ratio: WIDEST_RATIO,
            smallest_shape: 0.0,
            widest_angle: f64::INFINITY,
        };
        let nodes = this.nodes(Taylor::fixed(plan.defaults()[parameter.index()]));
        let own = |value| this.evaluate(value, &nodes).sizes()[1];
        let longest = most(lengths.iter().map(|length| own(length.0)));
        lengths.iter_mut().for_each(|(value, short)| *short |= own(*value) > RESOLUTION * longest);
        let shorts = lengths.iter().filter(|&&(value, short)| short && own(value) > 0.0);
        let ratio = most(shorts.map(|length| longest / own(length.0)));
        for (value, limit) in &mut formulas {
            *limit = WIDEST_RATIO * most([own(*value), longest, 1.0]);
        }
        let turned = most(angles.iter().map(|&angle| own(angle)));
        let reach = most(points().map(|point| point.prototype.norm()));
        // Whatever the model's own values ask for is within reach.
        this.widest_ratio = WIDEST_RATIO.max(100.0 * ratio);
        this.smallest_shape = (10.0 * reach / WIDEST_RATIO).min(0.01 * longest).max(1.0 / LONGEST);
        this.widest_angle = if endless { turned + 720.0 } else { f64::INFINITY };
        Self { lengths, angles, formulas, ..this }
    }

    pub(super) fn parameters(&self, varied: Taylor) -> Vec<Taylor> {
        let mut parameters: Vec<_> =
            self.plan.defaults().iter().map(|&x| Taylor::fixed(x)).collect();
        parameters[self.parameter.index()] = varied;
        parameters
    }

    fn nodes(&self, varied: Taylor) -> Vec<Taylor> {
        let (values, mut nodes) = (&self.plan.base().lowered.values, Vec::new());
        values.evaluate_nodes(Taylor::fixed(1.0), &self.parameters(varied), &mut nodes);
        nodes
    }

    /// Unknowns take their prototypes' values, moved off any that would hide the parameter.
    fn evaluate(&self, value: Value, nodes: &[Taylor]) -> Taylor {
        let (values, stated) = (&self.plan.base().lowered.values, &self.plan.base().lowered.stated);
        let drawn = |k: Id| stated.prototype(stated.scalars[k as usize]).x;
        values.evaluate(value, &|k| nodes[k], &|k| Taylor::fixed(1.0137 * drawn(k) + 0.0137))
    }

    pub(super) fn read(&self, low: f64, high: f64) -> Reading {
        let nodes = self.nodes(Taylor::between(low, high));
        let at = |value| self.evaluate(value, &nodes);
        let conditions = self.plan.base().lowered.conditions.iter();
        let classes: Vec<_> = conditions.map(|each| classify(each, at(each.value))).collect();
        let (mut shortest, mut longest, mut variation) = (f64::INFINITY, [0.0; 2], 0.0);
        for &(value, short) in &self.lengths {
            let (length, [least, greatest]) = (at(value), at(value).sizes());
            longest = [most([longest[0], least]), most([longest[1], greatest])];
            shortest = if short && greatest > 0.0 { shortest.min(greatest) } else { shortest };
            variation = most([variation, length.high - length.low]);
        }
        let mut blur = most([
            longest[0] / shortest / self.widest_ratio,
            longest[0] / LONGEST,
            if longest[1] > 0.0 { self.smallest_shape / longest[1] } else { 0.0 },
        ]);
        variation /= longest[0].max(self.smallest_shape);
        let mut wound = false;
        for angle in self.angles.iter().map(|&angle| at(angle)) {
            variation = variation.max((angle.high - angle.low).to_radians());
            wound |= angle.sizes()[0] > self.widest_angle;
        }
        for (formula, limit) in self.formulas.iter().map(|&(value, limit)| (at(value), limit)) {
            let share = (formula.high - formula.low) / formula.sizes()[0];
            // It may be undefined only for the stand-ins of its unknowns, and then tells nothing.
            variation = variation.max(if formula.low.is_nan() { f64::INFINITY } else { share });
            blur = blur.max(formula.sizes()[0] / limit);
        }
        let invalid = classes.contains(&Some(Class::Invalid));
        Reading { classes: classes.into_iter().collect(), invalid, blur, wound, variation }
    }
}

/// A length that is only too long or too short for the solver counts as regular, and is blurred.
fn classify(condition: &Condition, value: Taylor) -> Option<Class> {
    let tamed =
        |x: f64| if x == 0.0 { x } else { x.abs().clamp(1.0 / LONGEST, LONGEST).copysign(x) };
    let [low, high] = [value.low, value.high].map(|end| condition.quantity.classify(tamed(end)));
    let straddles = low == Class::Invalid && value.low < 0.0 && value.high > 0.0;
    (low == high && !straddles && !value.is_unknown()).then_some(low)
}
