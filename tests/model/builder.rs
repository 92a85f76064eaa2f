use nalgebra::{Point2, Point3, Vector3};
use protosolve::{ConstraintKind, Definition, Entity, Model, Parameter, Point};

use crate::assert_says;

fn segment() -> (Model, Point, Point) {
    let mut model = Model::new_2d();
    let (a, b) = (model.point("A", [0.0, 0.0]), model.point("B", Point2::new(3.0, 4.0)));
    (model, a, b)
}

#[test]
fn what_is_built_reads_back() {
    let mut model = Model::new_3d();
    let bore = model.bounded_parameter("bore", 8.0, 1.0..=f64::INFINITY);
    let axis = model.line("axis", Point3::new(1.0, 2.0, 3.0), Vector3::z());
    let hole = model.cylinder("hole", axis, 3.0);
    let size = model.diameter(hole, bore + 0.5);
    model.validate().unwrap();

    assert_eq!(model.entities().collect::<Vec<_>>(), [axis.into(), hole.into()]);
    assert_eq!(model.definition(hole), Definition::Cylinder { axis, radius: 3.0 });
    assert_eq!(model.parameter_bounds(bore), 1.0..=f64::INFINITY);
    assert_eq!(model.constraint_kind(size), ConstraintKind::Diameter);
    assert_eq!(model.constraint_operands(size), [hole.into()]);
    assert_eq!(model.constraint_value(size), Some(8.5));
    assert_eq!(model.find_constraint("#0"), Some(size));
    model.name_constraint(size, "fit");
    assert_eq!(model.name(size), "fit");
    assert_eq!((model.find_constraint("fit"), model.find_constraint("#0")), (Some(size), None));
    assert_eq!((model.find_entity("hole"), model.find_point("hole")), (Some(hole.into()), None));
}

#[test]
fn the_first_mistake_is_the_one_reported() {
    let (mut model, a, _) = segment();
    let twin = model.point("A", [1.0, 1.0]);
    model.distance(a, twin, f64::NAN);
    assert_eq!(model.position(twin), Point3::new(1.0, 1.0, 0.0));
    assert_says(&model.validate().unwrap_err(), r#"point "A": the name is already taken"#);
    assert_eq!(model.to_json(), Err(model.validate().unwrap_err()));
}

#[test]
fn handles_of_another_model_are_errors() {
    let (mut other, a, b) = segment();
    let parameter = other.parameter("p", 1.0);
    let line = other.line_through("l", a, b);
    let constraint = other.horizontal(line);
    let misuses: [&dyn Fn(&mut Model); 6] = [
        &|m| _ = m.distance(a, b, 1.0),
        &|m| _ = m.length(line, 1.0),
        &|m| _ = m.line_through("l", a, b),
        &|m| _ = m.circle("c", a, 1.0),
        &|m| _ = m.name_constraint(constraint, "n"),
        &|m| m.equate(parameter, 1.0),
    ];
    for misuse in misuses {
        let mut model = Model::new_2d();
        misuse(&mut model);
        assert_says(&model.validate().unwrap_err(), "another model");
    }
    assert!(Model::new_2d().set_point(a, [0.0, 0.0]).is_err());
    assert!(Model::new_2d().set_parameter(parameter, 0.0).is_err());
}

#[test]
fn a_refused_value_changes_nothing() {
    let (mut model, a, b) = segment();
    let gap = model.bounded_parameter("gap", 2.0, 1.0..=5.0);
    let line = model.line_through("l", a, b);
    assert_says(&model.set_parameter(gap, 6.0).unwrap_err(), r#""gap": 6 is above its max, 5"#);
    assert_says(&model.set_parameter(gap, f64::NAN).unwrap_err(), "not finite");
    assert_says(&model.set_point(a, [1.0, 1.0, 1.0]).unwrap_err(), "needs 2 coordinates");
    assert_says(&model.set_line(line, [0.0, 0.0], [1.0, 0.0]).unwrap_err(), "through points");
    assert_says(&model.set_radius(line, 1.0).unwrap_err(), "no radius");
    assert_eq!((model.parameter_value(gap), model.position(a)), (2.0, Point3::origin()));
    assert_eq!(model.validate(), Ok(()));
    assert_eq!(model.set_parameter(gap, 5.0), Ok(()));
}

#[test]
fn a_clone_is_independent_and_can_cross_threads() {
    let (model, a, _) = segment();
    let mut clone = model.clone();
    let moved = std::thread::spawn(move || clone.set_point(a, [7.0, 0.0, 0.0]).map(|()| clone));
    assert_eq!(moved.join().unwrap().unwrap().position(a).x, 7.0);
    assert_eq!(model.position(a).x, 0.0);
}

#[test]
fn a_failed_lookup_says_what_the_name_is_or_resembles() {
    let (mut model, ..) = segment();
    model.parameter("width", 1.0);
    model.unknown("slack", 1.0);
    let help = |name| model.lookup::<Parameter>(name).unwrap_err().help().unwrap().to_owned();
    assert_eq!(help("Width "), r#"did you mean "width"?"#);
    assert_eq!(help("slack"), "that is an unknown");
    assert_eq!(help("x"), r#"the model has "width""#);
}

#[test]
fn a_mirror_is_stored_last() {
    let (mut model, a, b) = segment();
    let mirror = model.line("m", [0.0, 1.0], [1.0, 0.0]).into();
    let [a, b] = [a, b].map(Entity::from);
    let constraint = model.constrain(ConstraintKind::Symmetric, &[b, mirror, a], None);
    assert_eq!(model.constraint_operands(constraint), [b, a, mirror]);
}

/// Capitals are points; `s` and `t` are segments, `f` is a free line, `p` and `q` are planes,
/// `c` and `d` circles or spheres, `a` an arc, and `y` and `z` cylinders.
fn accepts(dimension: usize, kind: &str, names: &str) -> bool {
    let mut model = if dimension == 2 { Model::new_2d() } else { Model::new_3d() };
    let [a, b, c, _] = ["A", "B", "C", "D"].map(|name| model.point(name, [0.0; 3]));
    let (s, _) = (model.line_through("s", a, b), model.line_through("t", a, c));
    let f = model.line("f", [0.0; 3], Vector3::x());
    if dimension == 2 {
        _ = (model.circle("c", a, 1.0), model.circle("d", b, 1.0), model.arc("a", a, b, c));
    } else {
        _ = (model.sphere("c", a, 1.0), model.sphere("d", b, 1.0));
        _ = (model.plane_through("p", a, b, c), model.plane("q", [0.0; 3], Vector3::x()));
        _ = (model.cylinder("y", s, 1.0), model.cylinder("z", f, 1.0));
    }
    model.validate().unwrap();
    let kind: ConstraintKind = kind.parse().unwrap();
    let of: Vec<Entity> = names.chars().map(|n| model.lookup(&n.to_string()).unwrap()).collect();
    model.constrain(kind, &of, kind.has_value().then(|| 1.0.into()));
    model.validate().is_ok()
}

#[test]
fn each_kind_takes_its_own_operands() {
    let table = [
        (2, "distance", "AB sA sf Ac cs ca", "A AA ABC"),
        (3, "distance", "Ap sf ps pq Ac pc cd yA", "sc sy py cy yz"),
        (2, "distance_x", "AB", "As"),
        (2, "distance_z", "", "AB"),
        (3, "angle", "ABC sf sp pq", "AB ABs ABA"),
        (3, "dihedral", "ABCD", "ABC"),
        (2, "dihedral", "", "ABCD"),
        (3, "on", "As pA Ac Ay ps", "AB sf pq sy"),
        (3, "parallel", "sf sp pq", "As sy"),
        (2, "collinear", "sf ABC", "AB As ABCD"),
        (3, "coplanar", "ABCD", "ABC ABCs"),
        (2, "horizontal", "s f AB", "A sf"),
        (3, "vertical", "", "s AB"),
        (3, "tangent", "cs cp cd yp", "Ac sf ys yz cy"),
        (3, "concentric", "cd yz", "cy Ac"),
        (2, "diameter", "c a", "s cd"),
        (2, "length", "s a c", "f A AB"),
        (3, "length", "s", "c y"),
        (3, "equal", "st cd cy yz", "sf sc AB"),
        (2, "symmetric", "ABs ABC", "ABc AB Asf"),
        (3, "symmetric", "ABp ABC", "ABs"),
        (2, "fixed", "A ABCD", "s As AA"),
        (2, "rigid", "AB ABCD", "A ABs"),
    ];
    for (dimension, kind, good, bad) in table {
        for (lists, expected) in [(good, true), (bad, false)] {
            for of in lists.split_whitespace() {
                assert_eq!(
                    accepts(dimension, kind, of),
                    expected,
                    "{kind} of {of} in {dimension}D"
                );
            }
        }
    }
    assert!(ConstraintKind::ALL.iter().all(|kind| !accepts(2, kind.name(), "")));
}
