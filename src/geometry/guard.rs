//! How a formula says that it has no answer, without branching.

use super::real::Real;

/// A shortfall this small, relative to the lengths involved, is rounding: the figure is flat.
/// Verification has the last word on whatever is built that way.
pub(super) const SLACK: f64 = 2e-10;

/// An excess this small is rounding too. Its square root would show as a bump of 1e-8.
pub(super) const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// A sine, or a ratio of lengths, below which a direction is noise.
pub(super) const VANISHING: f64 = 1e-12;

/// Why an instance left the fast path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    /// A value is out of bounds, or calls for another plan.
    Unplanned,
    /// The loci do not meet on the prototype's side.
    NoRoot,
    /// The loci do not meet in isolated points.
    Degenerate,
    /// A numeric block gave up.
    Stuck,
    /// A constraint may not hold on the result.
    Unverified,
}

impl Fault {
    pub(crate) const ALL: [Fault; 5] =
        [Fault::Unplanned, Fault::NoRoot, Fault::Degenerate, Fault::Stuck, Fault::Unverified];
}

/// Collects a formula's conditions. The first that fails is the one that counts.
pub(crate) trait Guard<R: Real> {
    fn require(&mut self, holds: R::Mask, otherwise: Fault);
}

impl Guard<f64> for Option<Fault> {
    fn require(&mut self, holds: bool, otherwise: Fault) {
        if !holds {
            self.get_or_insert(otherwise);
        }
    }
}

/// Half the chord that a line cuts from a circle when it passes at `offset` from the centre.
/// `scale` is the size of the numbers that `offset` was computed from.
#[inline(always)]
pub(super) fn half_chord<R: Real>(radius: R, offset: R, scale: R, guard: &mut impl Guard<R>) -> R {
    let gap = radius - offset.abs();
    guard.require(scale.times(-SLACK).le(gap), Fault::NoRoot);
    R::select(gap.le(scale.times(ROUNDING)), gap.constant(0.0), gap * (radius + offset.abs()))
        .sqrt()
}
