//! The large ops. They use plain loops, since an iterator adapter that is not inlined would lose the
//! instruction set.

use super::machine::Machine;
use super::operands::Io;
use crate::geometry::fit::Covariance;
use crate::geometry::measure::{dihedral, surely_has_length, turn, vanishes};
use crate::geometry::tetrahedron::Hinge;
use crate::geometry::triangle::{Apex, ddd, lay};
use crate::geometry::trilateration::{Reach, in_plane, in_space};
use crate::geometry::{Fault, Frame, Guard, Motion, Vec3};
use crate::lower::TOLERANCE;
use crate::numeric::Block;

/// Puts `origin` plus the quick formula's arm where that is sound, and elsewhere the careful
/// formula's point. Each lane's own numbers decide, so its neighbours do not matter.
macro_rules! put_point {
    ($io:ident, $origin:expr, quick: $quick:expr, careful: $careful:expr) => {
        let quick = if R::SHORTCUTS { Some($quick) } else { None };
        let point = match quick {
            Some((arm, sound)) if !R::any(!sound) => $origin + arm,
            _ => {
                let (before, point) = (*$io.outcome, $careful);
                match quick {
                    Some((arm, sound)) => {
                        *$io.outcome = R::select(sound, before, *$io.outcome);
                        Vec3::select(sound, $origin + arm, point)
                    }
                    None => point,
                }
            }
        };
        $io.put_vector(point);
    };
}

macro_rules! kernels {
    ($(fn $name:ident($io:ident) $body:block)*) => {$(
        #[inline(always)]
        pub(super) fn $name<R: Machine, const D: usize>($io: &mut Io<R, D>) $body
    )*};
}

kernels! {
    fn sin_cos(io) {
        let angle = io.number().sin_cos();
        io.put(angle.sin);
        io.put(angle.cos);
    }

    fn apex(io) {
        let apex = ddd(io.number(), io.number(), io.number(), io);
        io.put(apex.x);
        io.put(apex.y);
    }

    fn laid(io) {
        let point = lay(io.vector(), io.vector(), io.number(), io.apex(), io);
        io.put_vector(point);
    }

    fn triangle(io) {
        let (a, b) = (io.vector(), io.vector());
        let (ap, bp, side) = (io.number(), io.number(), io.factor());
        put_point!(io, a, quick: in_plane(b - a, ap, bp, side), careful: {
            let base = (b - a).norm();
            let apex = ddd(base, ap, bp, io);
            lay(a, b, base, Apex { x: apex.x, y: apex.y * side }, io)
        });
    }

    fn hinged(io) {
        let (a, b, c) = (io.vector(), io.vector(), io.vector());
        let (base, p, cp, hand) = (io.number(), io.apex(), io.number(), io.factor());
        let reach = Reach { squared: p.x * p.x + p.y * p.y, along: (p.x + p.x) * base };
        put_point!(io, a, quick: in_space([b - a, c - a], reach, cp, hand), careful: {
            Hinge::new(a, b, c, base, io).at_distance(p, cp, hand, io)
        });
    }

    fn tetrahedron(io) {
        let (a, b, c) = (io.vector(), io.vector(), io.vector());
        let (ap, bp, cp, hand) = (io.number(), io.number(), io.number(), io.factor());
        let reach = Reach::of_distances(ap, bp, b - a);
        put_point!(io, a, quick: in_space([b - a, c - a], reach, cp, hand), careful: {
            let base = (b - a).norm();
            let apex = ddd(base, ap, bp, io);
            Hinge::new(a, b, c, base, io).at_distance(apex, cp, hand, io)
        });
    }

    fn torsion(io) {
        let hinge = Hinge::new(io.vector(), io.vector(), io.vector(), io.number(), io);
        let point = hinge.at_angle(io.apex(), io.angle());
        io.put_vector(point);
    }

    fn moments(io) {
        let mut sums = [Vec3::new(io.zero, io.zero, io.zero); 4];
        while !io.inputs.is_empty() {
            let point = io.vector();
            for sum in &mut sums[..=D] {
                *sum = *sum + point * io.factor();
            }
        }
        for &sum in &sums[..=D] {
            io.put_vector(sum);
        }
    }

    fn rotation(io) {
        let shape = [io.vector(), io.vector(), io.vector()];
        let prototype = [io.vector(), io.vector(), io.vector()];
        for axis in R::best_rotation(Covariance { shape, prototype }).0 {
            io.put_vector(axis);
        }
    }

    fn move_points(io) {
        let (x, y) = (io.vector(), io.vector());
        let z = if D == 3 { io.vector() } else { Vec3::new(io.zero, io.zero, io.zero) };
        let motion = Motion { rotation: Frame([x, y, z]), shift: io.vector() };
        while !io.inputs.is_empty() {
            let p = io.vector();
            io.put_vector(if D == 3 { motion.point(p) } else { x * p.x + y * p.y + motion.shift });
        }
    }

    fn extent(io) {
        let mut low = io.vector();
        let mut high = low;
        while !io.inputs.is_empty() {
            let point = io.vector();
            (low, high) = (low.min(point), high.max(point));
        }
        io.put((high - low).norm());
    }

    fn check_distances(io) {
        let tolerance = io.number();
        let mut holds = tolerance.is_positive();
        while !io.inputs.is_empty() {
            let v = io.vector() - io.vector();
            let squared = if D == 3 { v.norm_squared() } else { v.x * v.x + v.y * v.y };
            holds = holds & surely_has_length(squared, io.number(), tolerance);
        }
        io.require(holds, Fault::Unverified);
    }

    fn check_angles(io) {
        while !io.inputs.is_empty() {
            let (a, b, c) = (io.vector(), io.vector(), io.vector());
            let holds = vanishes(turn(a - b, c - b, false).minus(io.angle()), TOLERANCE);
            io.require(holds, Fault::Unverified);
        }
    }

    fn check_dihedrals(io) {
        while !io.inputs.is_empty() {
            let measured = dihedral([io.vector(), io.vector(), io.vector(), io.vector()]);
            let holds = vanishes(measured.minus(io.angle()), TOLERANCE);
            io.require(holds, Fault::Unverified);
        }
    }
}

#[inline(always)]
pub(super) fn numeric<R: Machine, const D: usize>(io: &mut Io<R, D>, block: &Block) {
    let mut inputs = Vec::with_capacity(io.inputs.len());
    while !io.inputs.is_empty() {
        inputs.push(io.number());
    }
    let mut outputs = vec![io.zero; io.outputs.len()];
    *io.outcome = R::solve_block(block, &inputs, &mut outputs, *io.outcome, io.code());
    for output in outputs {
        io.put(output);
    }
}
