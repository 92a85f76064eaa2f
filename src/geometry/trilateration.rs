//! Well-shaped triangles and tetrahedra from squared lengths: one root and one division each.
//!
//! Squares lose digits on needles and flat figures, so each formula says in which lanes it is
//! sound. The others need the factored forms in [`super::triangle`] and [`super::tetrahedron`].

use super::real::Real;
use super::vector::Vec3;

/// Keeps a product of squared lengths clear of underflow.
const LEAST: f64 = 1e-280;

/// A sphere about A, cut by a plane across AB.
#[derive(Clone, Copy)]
pub(crate) struct Reach<R> {
    /// AP².
    pub squared: R,
    /// 2 AP · AB.
    pub along: R,
}

impl<R: Real> Reach<R> {
    /// From AP, BP and the vector AB.
    #[inline(always)]
    pub(crate) fn of_distances(ap: R, bp: R, base: Vec3<R>) -> Self {
        Self::cut(ap * ap, bp, base.norm_squared())
    }

    #[inline(always)]
    fn cut(squared: R, other: R, apart_squared: R) -> Self {
        Self { squared, along: squared - other * other + apart_squared }
    }
}

/// AP in z = 0, from AB. `side` is +1 to the left.
#[inline(always)]
pub(crate) fn in_plane<R: Real>(u: Vec3<R>, ap: R, bp: R, side: R) -> (Vec3<R>, R::Mask) {
    let uu = u.x * u.x + u.y * u.y;
    let Reach { squared, along } = Reach::cut(ap * ap, bp, uu);
    // Sixteen times the area's square.
    let area = (squared * uu).times(4.0) - along * along;
    let sound = ((uu + squared).squared().times(1e-3) + uu.constant(LEAST)).lt(area);
    let half = uu.constant(0.5) / uu;
    (u * (along * half) + u.left() * (area.sqrt() * (side * half)), sound)
}

/// AP from AB, AC and the distance CP. `handedness` is the sign of (AB × AC) · AP.
#[inline(always)]
pub(crate) fn in_space<R: Real>(
    [u, v]: [Vec3<R>; 2],
    reach: Reach<R>,
    cp: R,
    handedness: R,
) -> (Vec3<R>, R::Mask) {
    let (uu, uv, vv) = (u.norm_squared(), u.dot(v), v.norm_squared());
    let (along_u, along_v) = (reach.along, Reach::cut(reach.squared, cp, vv).along);
    let gram = uu * vv - uv * uv;
    let (s, t) = (along_u * vv - along_v * uv, along_v * uu - along_u * uv);
    // The square of twelve times the volume.
    let volume = reach.squared.times(4.0) * gram - (s * along_u + t * along_v);
    let size = uu + vv + reach.squared;
    // The cube overflows before the volume can.
    let sound = ((size.squared() * size).times(4e-4) + uu.constant(LEAST)).lt(volume);
    let half = uu.constant(0.5) / gram;
    (u * (s * half) + v * (t * half) + u.cross(v) * (volume.sqrt() * (handedness * half)), sound)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::V3;

    #[test]
    fn a_sound_result_is_the_point_that_was_measured_however_thin_the_figure() {
        let mut counts = [0; 2];
        for seed in 0..20_000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let draws = [(); 11].map(|()| 2.0 * rng.f64() - 1.0);
            let random = |k: u64| draws[k as usize];
            let (scale, thin) = (1e60_f64.powf(random(0)), 1e-3_f64.powf(1.0 + random(1)));
            let [u, v, p] = [2, 5, 8].map(|k| {
                let y = random(k + 1) * if seed % 3 == 0 { thin } else { 1.0 };
                let size = scale * if seed % 9 == k { thin } else { 1.0 };
                V3::new(random(k), y, random(k + 2) * f64::from(seed % 2 == 0)) * size
            });
            let (ap, bp, normal) = (p.norm(), (p - u).norm(), u.cross(v));
            let (found, sound) = match seed % 2 {
                0 => {
                    let reach = Reach::of_distances(ap, bp, u);
                    in_space([u, v], reach, (p - v).norm(), normal.dot(p).signum())
                }
                _ => in_plane(u, ap, bp, u.cross(p).z.signum()),
            };
            counts[usize::from(sound)] += 1;
            assert!(!sound || (found - p).norm() < 1e-11 * scale, "seed {seed}");
        }
        assert!(counts.iter().all(|&count| count > 4000), "{counts:?}");
    }
}
