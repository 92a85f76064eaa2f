//! Parts with no construction, which are tracked from the prototype.

use std::f64::consts::TAU;

use nalgebra::Rotation3;
use protosolve::Status;

use crate::notation::*;
use crate::shapes::{Framework, Random, pairs};

/// Two rigid hexagons and six legs.
fn stewart(tilt: V) -> Framework {
    let ring = |radius: f64, spread: f64, k: usize| {
        let turn = TAU / 3.0 * (k / 2) as f64 + [-spread, spread][k % 2];
        V::new(turn.cos(), turn.sin(), [0.0, 0.15, -0.2][k % 3]) * radius
    };
    let top = (0..6).map(|k| Rotation3::new(tilt) * ring(3.0, 0.8, k) + V::z() * 5.0 + tilt);
    let shape = (0..6).map(|k| ring(5.0, 0.25, k)).chain(top).collect();
    let plate = pairs(6).into_iter().filter(|&[p, q]| p % 2 == 0 || q % 2 == 0);
    let plates = plate.flat_map(|[p, q]| [[p, q], [p + 6, q + 6]]);
    Framework::new(3, shape, (0..6).map(|k| [k, k + 6]).chain(plates).collect())
}

/// K3,3 on a hexagon that lies on no conic.
fn bipartite() -> Framework {
    let corner = |k: usize| {
        let (y, x) = (TAU * k as f64 / 6.0).sin_cos();
        V::new(x, y, 0.0) * [2.0, 0.7][k % 2]
    };
    let edges = pairs(6).into_iter().filter(|[p, q]| (p + q) % 2 == 1).collect();
    Framework::new(2, (0..6).map(corner).collect(), edges)
}

#[test]
fn a_rough_prototype_at_any_size_leads_to_its_shape() {
    let shells = [(1, 4), (2, 5), (4, 8)].map(|(rings, around)| Framework::shell(rings, around));
    for (exact, roughness) in shells.into_iter().chain([bipartite()]).zip([0.2, 0.12, 0.02, 0.1]) {
        for seed in 0..5 {
            let framework = exact.clone().sketched(seed, roughness);
            let plan = plan(&framework.text());
            assert_eq!(plan.count("numeric"), 1);
            for scale in [1e-3, 1.0, 1e3] {
                framework.assert_found(&plan.at(&[("scale", scale)]), scale);
            }
            assert_eq!(plan.check().to_string().lines().next(), Some("well-constrained"));
        }
    }
}

#[test]
fn a_stewart_platform_goes_from_rest_to_the_pose_of_its_legs() {
    let mut random = Random(1);
    for _ in 0..10 {
        let mut framework = stewart(random.vector(3) * 0.3);
        framework.prototype = stewart(V::zeros()).shape;
        let solution = solve(&framework.text());
        framework.assert_found(&solution, 1.0);
        assert_eq!((solution.plan().count("numeric"), solution.dof()), (1, 0));
    }
}

#[test]
fn an_octahedron_follows_its_closed_form() {
    // A square of side 2 between two apexes.
    let mut text = String::from(
        "let slant = 2; N 0.1 0 1; S 0 0.2 -1.3; P0 1 0 0.1; P1 0 1.2 0; P2 -1 0.1 0; P3 0 -1 -0.1",
    );
    for k in 0..4 {
        let next = (k + 1) % 4;
        text += &format!(
            "; distance P{k} P{next} = 2; distance N P{k} = slant; distance S P{k} = slant"
        );
    }
    let plan = plan(&text);
    for slant in [1.45, 2.0, 3.0, 40.0] {
        assert_near(
            plan.at(&[("slant", slant)]).apart("N", "S"),
            2.0 * f64::sqrt(slant * slant - 2.0),
        );
    }
    let failure = plan.fails(&[("slant", 1.3)], Status::NoIntendedSolution);
    assert_eq!(failure.conflicts().len(), 12, "{failure}");
}

#[test]
fn tracking_and_construction_agree_on_a_model_that_both_solve() {
    // An equation that cannot be isolated hides that BC is simply `d`.
    let common = "A 0 0; B 4 0; C 1 -2; fixed A B; let d = 3; distance A C = 3";
    let direct = plan(&format!("{common}; distance B C = d"));
    let tracked = plan(&format!(
        "{common}; find x = 3.6; find y = 3; distance B C = x; distance_x C B = y
         equation x^3 + x + y = d^3 + d + (d^2 + 7) / 8"
    ));
    assert_eq!((direct.count("numeric"), tracked.count("numeric")), (0, 1));
    for d in [1.05, 2.0, 5.0, 6.95] {
        let [built, found] = [&direct, &tracked].map(|plan| plan.at(&[("d", d)]).get("C"));
        assert!((built - found).norm() < 1e-9, "{built} and {found}");
    }
}

#[test]
fn construction_resumes_after_a_block() {
    let mut framework = Framework::shell(1, 4);
    framework.shape.extend([V::new(1.0, 1.0, 1.0), V::new(1.5, 1.5, -0.3)]);
    framework.edges.extend([[0, 6], [2, 6], [3, 6], [2, 7], [3, 7], [6, 7]]);
    let framework = framework.sketched(2, 0.1);
    let solution = solve(&framework.text());
    framework.assert_found(&solution, 1.0);
    assert_eq!((solution.plan().count("numeric"), solution.plan().count("tetrahedron")), (1, 2));
}

#[test]
fn a_dent_in_the_prototype_stays_a_dent() {
    let mut dented = Framework::shell(2, 5);
    // The pole's mirror image in its ring has the same edges as the convex shell.
    dented.shape[0].z = 2.0 * dented.shape[2].z - 1.0;
    let dented = dented.sketched(3, 0.05);
    dented.assert_found(&solve(&dented.text()), 1.0);
}
