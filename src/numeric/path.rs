//! The way from the prototype, at t = 0, to the wanted values and places, at t = 1.

use super::problem::{Hold, Run, State};
use crate::geometry::measure::turn;
use crate::geometry::{Angle, Real, V3};
use crate::lower::{Equation, Kind, Measure, Relation};

/// In degrees: an angle that turns further in one stride could be taken for another.
const WIDEST_TURN: f64 = 30.0;

impl Run<'_> {
    /// Takes the misses at this state as the ones to shrink along the way.
    pub(crate) fn start_from(&mut self, state: &State) {
        let offset = |equation: &Equation| {
            let value = self.value(equation, state);
            let miss = match self.problem.system.measure_on(equation, 0.0, |k| state.at[k]) {
                Measure::Length(x) | Measure::Number(x) => x - value,
                Measure::Angle(angle) => match equation.relation {
                    Relation::Dihedral => angle.minus(Real::sin_cos(value)).degrees(),
                    Relation::Sweep => angle.degrees().rem_euclid(360.0) - value,
                    _ => shortest_unless_opened(angle.degrees(), value),
                },
                Measure::Offset(v) | Measure::OffsetAcross(v, _) | Measure::Tilt(v, _) => return v,
            };
            V3::new(miss, 0.0, 0.0)
        };
        self.offsets = self.problem.equations().map(offset).collect();
    }

    pub(crate) fn seat_riders(&self, state: &mut State, t: f64) {
        let system = &self.problem.system;
        for &(id, [from, to]) in &self.riders {
            let Hold::On(body) = self.problem.holds[id as usize] else { continue };
            let pose = state.poses[body as usize].0;
            state.at[id as usize] = match system.kind(id) {
                Kind::Direction => {
                    pose.rotation.vector(swung(to, from, 1.0 - t, system.is_planar()))
                }
                _ => pose.point(to + (from - to) * (1.0 - t)),
            };
        }
    }

    /// The longest stride in t that turns no angle and no riding direction too far.
    pub(crate) fn longest_stride(&self) -> f64 {
        use Relation::{Angle, Dihedral, Sweep, Turn};
        let angular = |(equation, _): &(&Equation, _)| {
            matches!(equation.relation, Angle | Sweep | Dihedral | Turn)
        };
        let angles = self.problem.equations().zip(&self.offsets).filter(angular);
        let directions =
            self.riders.iter().filter(|rider| self.problem.system.kind(rider.0) == Kind::Direction);
        let widest = angles
            .map(|(_, offset)| offset.x.abs())
            .chain(directions.map(|&(_, [from, to])| turn(from, to, false).degrees()))
            .fold(WIDEST_TURN, f64::max);
        WIDEST_TURN / widest.min(3600.0)
    }
}

/// A direction turned by a share of its angle to another. A chord would race through the middle.
fn swung(direction: V3, toward: V3, share: f64, planar: bool) -> V3 {
    if share == 0.0 {
        return direction;
    }
    let any = if planar { direction.left() } else { direction.perpendicular() };
    let side = direction.cross(toward).cross(direction).unit_or(1e-9, any);
    let Angle { sin, cos } = Real::sin_cos(share * turn(direction, toward, false).degrees());
    direction * cos + side * sin
}

/// An angle's miss. It opens the long way round only toward a value on its own side.
fn shortest_unless_opened(measured: f64, value: f64) -> f64 {
    let miss = measured - value;
    if measured.abs() > 170.0 && miss.abs() > 180.0 {
        miss - 360.0 * (miss / 360.0).round()
    } else {
        miss
    }
}
