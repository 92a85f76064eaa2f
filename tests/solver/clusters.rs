//! Shapes that no order of single points builds: rigid parts that are joined in cycles.

use crate::notation::*;
use crate::shapes::{Framework, Random, pairs};

/// Holds two points apart, through a simplex on each of them that shares a face of new points with
/// the other. At each further level, the same again stands for one edge at either end.
fn span(framework: &mut Framework, [p, q]: [usize; 2], level: usize, random: &mut Random) {
    if level == 0 {
        return framework.edges.push([p, q]);
    }
    let (dimension, first) = (framework.dimension, framework.shape.len());
    let (from, to) = (framework.shape[p], framework.shape[q]);
    let side = (to - from).cross(&if dimension == 2 { V::z() } else { random.vector(3) });
    let side = side.normalize() * (to - from).norm();
    let up = side.cross(&(to - from).normalize());
    for offset in [side, -side + up * (dimension - 2) as f64, -side - up].iter().take(dimension) {
        framework.shape.push(from.lerp(&to, random.between(0.4, 0.6)) + offset * 0.5);
    }
    framework.edges.extend(pairs(dimension).iter().map(|pair| pair.map(|k| first + k)));
    for (end, k) in [p, q].into_iter().flat_map(|end| (0..dimension).map(move |k| (end, k))) {
        span(framework, [end, first + k], if k == 0 { level - 1 } else { 0 }, random);
    }
}

#[test]
fn planar_clusters_in_cycles_within_cycles_are_merged_in_closed_form() {
    for level in 1..=4 {
        let corners = vec![V::zeros(), V::new(9.0, 0.0, 0.0), V::new(4.0, 8.0, 0.0)];
        let (mut framework, mut random) = (Framework::new(2, corners, Vec::new()), Random(2));
        pairs(3).into_iter().for_each(|pair| span(&mut framework, pair, level, &mut random));
        let framework = framework.sketched(3, 0.1);
        let solution = solve(&framework.text());
        framework.assert_found(&solution, 1.0);
        assert!(solution.plan().count("merge") >= 2);
        assert_eq!((solution.plan().count("numeric"), solution.dof()), (0, 0));
    }
}

#[test]
fn a_distance_measured_in_one_cluster_builds_another() {
    // The sixth edge of a tetrahedron is a bipyramid, which is left free to spin about it.
    let corners = vec![V::zeros(), V::x() * 5.0, V::y() * 4.0, V::z() * 6.0];
    let mut framework = Framework::new(3, corners, pairs(4)[1..].to_vec());
    span(&mut framework, [0, 1], 1, &mut Random(4));
    let solution = solve(&framework.sketched(5, 0.2).text());
    assert_near(solution.apart("P0", "P1"), 5.0);
    assert_eq!((solution.dof(), solution.plan().count("tetrahedron")), (1, 3));
}

#[test]
fn three_bodies_hinged_in_a_ring_are_one() {
    // Each pair shares an edge from P0, and each body has a further point of its own.
    let mut random = Random(6);
    let mut shape = vec![V::zeros(), V::x() * 4.0, V::y() * 4.0, V::z() * 4.0];
    let mut edges = vec![[0, 1], [0, 2], [0, 3]];
    for (p, q, out) in [(1, 2, V::z()), (2, 3, V::x()), (3, 1, V::y())] {
        let (k, middle) = (shape.len(), (shape[p] + shape[q]) / 2.0);
        shape
            .extend([middle - out * 3.0, middle * 1.5 + out].map(|at| at + random.vector(3) * 0.2));
        edges.extend([[k, k + 1], [0, k], [0, k + 1], [p, k], [p, k + 1], [q, k], [q, k + 1]]);
    }
    let framework = Framework::new(3, shape, edges).sketched(7, 0.3);
    let solution = solve(&framework.text());
    framework.assert_found(&solution, 1.0);
    assert_eq!((solution.plan().count("numeric"), solution.dof()), (0, 0));
}

#[test]
fn a_rigid_body_is_carried_by_three_of_its_points() {
    let solution = solve(
        "A 0 0 0; B 0 2 0; C 0 0 3; fixed A B C
         P 10 0 0; Q 12 0 0; R 10 3 0; S 11 1 4; rigid P Q R S
         coincident A P; coincident B Q; coincident C R",
    );
    solution.assert_points("S 4 1 1");
}

#[test]
fn a_planar_rigid_body_turns_but_does_not_flip() {
    let solution = solve(
        "A 0 0; B -5 0; fixed A B; P 1 1; Q 4 1; R 2 3; rigid P Q R
         coincident A P; distance B Q = 2",
    );
    assert!((solution.get("R") - V::new(-1.0, -2.0, 0.0)).norm() < 1e-6);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let count = 5000;
    let shape = (0..count).map(|k| V::new(0.5 * k as f64, (k % 2) as f64, 0.0)).collect();
    let edges = (1..count).flat_map(|k| (k.max(2) - 2..k).map(move |j| [j, k])).collect();
    let text = Framework::new(2, shape, edges).sketched(8, 0.1).text();
    let small = std::thread::Builder::new().stack_size(256 << 10);
    let solution = small.spawn(move || plan(&text).solve(&[]).unwrap()).unwrap().join().unwrap();
    assert_near(solution.apart("P0", "P4998"), 2499.0);
}
