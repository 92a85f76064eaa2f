//! Models in a few words, and their solutions by name.
//!
//! Statements come in any order, separated by `;` or line ends:
//!
//! | statement | adds |
//! | --- | --- |
//! | `A 0 1` | a point |
//! | `line l A B`, `line l 0 0 1 0` | a line through points, or from a point and a direction; likewise `plane` |
//! | `circle c A 2`, `arc a C P Q` | a round; likewise `sphere` and `cylinder` |
//! | `let w = 3`, `find x = 1`, `equation x = 2 * w` | a parameter, an unknown, an equation |
//! | `distance A B = w`, `parallel l m` | a constraint, named by the words before any `=` |

use nalgebra::Vector3;
use protosolve::{ConstraintKind, Entity, Expr, Failure, Model, Plan, Point, Solution, Status};

use crate::gauge::assert_holds;

pub(crate) type V = Vector3<f64>;

/// Each refers only to what those before it add.
const DECLARATIONS: [&str; 9] =
    ["let", "find", "line", "plane", "circle", "arc", "sphere", "cylinder", "equation"];

pub(crate) fn statements(text: &str) -> Vec<&str> {
    text.split([';', '\n']).map(str::trim).filter(|statement| !statement.is_empty()).collect()
}

pub(crate) fn model(text: &str) -> Model {
    let stage = |statement: &&str| {
        let word = statement.split(' ').next().unwrap();
        let constraint = word.parse::<ConstraintKind>().ok().map(|_| DECLARATIONS.len());
        DECLARATIONS.iter().position(|&known| known == word).or(constraint)
    };
    let mut statements = statements(text);
    statements.sort_by_key(stage);
    let planar = statements[0].split(' ').count() == 3;
    let mut model = if planar { Model::new_2d() } else { Model::new_3d() };
    statements.into_iter().for_each(|statement| add(&mut model, statement));
    model
}

fn add(model: &mut Model, statement: &str) {
    let (head, value) =
        statement.split_once(" = ").map_or((statement, None), |(a, b)| (a, Some(b)));
    let words: Vec<&str> = head.split(' ').collect();
    let numbers: Vec<f64> = words.iter().filter_map(|word| word.parse().ok()).collect();
    let (point, axis) = numbers.split_at(numbers.len() / 2);
    let points: Vec<Point> = words.iter().filter_map(|word| model.find_point(word)).collect();
    let number = || value.unwrap().parse::<f64>().unwrap();
    match (words[0], &points[..]) {
        ("let", _) => _ = model.parameter(words[1], number()),
        ("find", _) => _ = model.unknown(words[1], number()),
        ("equation", _) => model.equation(statement.strip_prefix("equation ").unwrap()),
        ("line", &[p, q]) => _ = model.line_through(words[1], p, q),
        ("line", _) => _ = model.line(words[1], point, axis),
        ("plane", &[p, q, r]) => _ = model.plane_through(words[1], p, q, r),
        ("plane", _) => _ = model.plane(words[1], point, axis),
        ("circle", &[centre]) => _ = model.circle(words[1], centre, numbers[0]),
        ("arc", &[centre, start, end]) => _ = model.arc(words[1], centre, start, end),
        ("sphere", &[centre]) => _ = model.sphere(words[1], centre, numbers[0]),
        ("cylinder", _) => {
            _ = model.cylinder(words[1], model.lookup(words[2]).unwrap(), numbers[0])
        }
        (word, _) if !numbers.is_empty() => _ = model.point(word, &numbers[..]),
        (word, _) => {
            let entity = |name: &&str| model.find_entity(name).expect(statement);
            let of: Vec<Entity> = words[1..].iter().map(entity).collect();
            let constraint = model.constrain(word.parse().unwrap(), &of, value.map(Expr::from));
            model.name_constraint(constraint, head);
        }
    }
}

#[track_caller]
pub(crate) fn plan(text: &str) -> Plan {
    model(text).compile().unwrap()
}

/// The solution at the model's own values.
#[track_caller]
pub(crate) fn solve(text: &str) -> Solution {
    plan(text).at(&[])
}

/// The failure at the model's own values.
#[track_caller]
pub(crate) fn refusal(text: &str, status: Status) -> Failure {
    plan(text).fails(&[], status)
}

pub(crate) fn sorted(names: impl IntoIterator<Item = impl ToString>) -> Vec<String> {
    let mut names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    names.sort();
    names
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

pub(crate) trait PlanByName {
    /// Any solution has been measured against every constraint.
    fn outcome(&self, values: &[(&str, f64)]) -> Result<Solution, Failure>;

    fn count(&self, kind: &str) -> usize;

    #[track_caller]
    fn at(&self, values: &[(&str, f64)]) -> Solution {
        match self.outcome(values) {
            Ok(solution) => solution,
            Err(failure) => panic!("at {values:?}: {failure:?}"),
        }
    }

    #[track_caller]
    fn fails(&self, values: &[(&str, f64)], status: Status) -> Failure {
        let failure = self.outcome(values).unwrap_err();
        assert_eq!(failure.status(), status, "at {values:?}: {failure}");
        failure
    }
}

impl PlanByName for Plan {
    fn outcome(&self, values: &[(&str, f64)]) -> Result<Solution, Failure> {
        let handle = |&(name, value): &(&str, f64)| (self.model().lookup(name).unwrap(), value);
        self.solve(&values.iter().map(handle).collect::<Vec<_>>()).inspect(assert_holds)
    }

    /// How many steps are of this kind.
    fn count(&self, kind: &str) -> usize {
        self.steps().iter().filter(|step| step.kind() == kind).count()
    }
}

pub(crate) trait SolutionByName {
    fn get(&self, point: &str) -> V;

    /// A radius or an unknown.
    fn number(&self, name: &str) -> f64;

    /// A line's direction or a plane's normal.
    fn axis(&self, flat: &str) -> V;

    fn apart(&self, p: &str, q: &str) -> f64 {
        (self.get(p) - self.get(q)).norm()
    }

    /// The points of `"A B C"`.
    fn all(&self, points: &str) -> Vec<V> {
        points.split(' ').map(|point| self.get(point)).collect()
    }

    /// Takes `"A 0 1; B 2 3"`.
    #[track_caller]
    fn assert_points(&self, expected: &str) {
        let expected = model(expected);
        for point in expected.points() {
            let (name, wanted) = (expected.name(point), expected.position(point).coords);
            let found = self.get(&name);
            let near = (found - wanted).norm() <= 1e-9 * wanted.norm().max(1.0);
            assert!(near, "{name} is at {found:?}, not {wanted:?}");
        }
    }
}

impl SolutionByName for Solution {
    fn get(&self, point: &str) -> V {
        self.point(self.plan().model().lookup(point).unwrap()).coords
    }

    fn number(&self, name: &str) -> f64 {
        let model = self.plan().model();
        match model.find_unknown(name) {
            Some(unknown) => self.unknown(unknown),
            None => self.radius(model.find_entity(name).unwrap()).unwrap(),
        }
    }

    fn axis(&self, flat: &str) -> V {
        match self.plan().model().find_entity(flat).unwrap() {
            Entity::Line(line) => *self.line(line).1,
            Entity::Plane(plane) => *self.plane(plane).1,
            _ => panic!("{flat} has no axis"),
        }
    }
}
