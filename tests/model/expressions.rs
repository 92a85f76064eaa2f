use approx::assert_relative_eq;
use protosolve::{Error, Expr, Model, Parameter};

use crate::assert_says;

/// The text and value of an expression over `a` = 2, `b` = 3, `min` = 7 and `` `hole pitch` `` = 10.
fn evaluate<E: Into<Expr>>(make: impl Fn([Parameter; 4]) -> E) -> Result<(String, f64), Error> {
    let mut model = Model::new_2d();
    let values = [("a", 2.0), ("b", 3.0), ("min", 7.0), ("hole pitch", 10.0)];
    let parameters = values.map(|(name, value)| model.parameter(name, value));
    let (p, q) = (model.point("P", [0.0, 0.0]), model.point("Q", [1.0, 0.0]));
    let dimension = model.distance_x(p, q, make(parameters));
    model.validate()?;
    let text = model.constraint_text(dimension).unwrap().into_owned();
    Ok((text, model.constraint_value(dimension).unwrap()))
}

#[test]
fn precedence_is_pythons() {
    for (text, value) in [
        ("1 + a * b", 7.0),
        ("12 / a / b", 2.0),
        ("10 - a - b", 5.0),
        ("-a^2", -4.0),
        ("(-a)^2", 4.0),
        ("a^b^2", 512.0),
        ("a ** -1 * 4", 2.0),
        ("a^-b^2 * 512", 1.0),
        ("a * -b + +1", -5.0),
        ("- - a", 2.0),
        (" 1.e1+.5+25E-2\n", 10.75),
    ] {
        assert_eq!(evaluate(|_| text), Ok((text.to_owned(), value)));
    }
}

#[test]
fn functions_work_in_degrees_and_can_be_shadowed() {
    for (text, value) in [
        ("sin(30) + cos(60) + tan(45)", 2.0),
        ("asin(1) + acos(0.5) + atan(1)", 195.0),
        ("sqrt(abs(-16)) * pi", 4.0 * std::f64::consts::PI),
        ("max(a, 9, b) - min(min, b)", 6.0),
        ("`hole pitch` / min", 10.0 / 7.0),
    ] {
        assert_relative_eq!(evaluate(|_| text).unwrap().1, value, max_relative = 1e-15);
    }
}

#[test]
fn min_does_not_hide_an_undefined_argument() {
    assert!(evaluate(|_| "min(1, sqrt(-a))").unwrap().1.is_nan());
}

#[test]
fn operators_keep_their_grouping() {
    let is = |text: &str, value| Ok((text.to_owned(), value));
    assert_eq!(evaluate(|[a, b, ..]| a - (b - 1.0)), is("a - (b - 1)", 0.0));
    assert_eq!(evaluate(|[a, b, ..]| 12.0 / (a * b)), is("12 / (a * b)", 2.0));
    assert_eq!(evaluate(|[a, ..]| (-a).pow(2)), is("(-a)^2", 4.0));
    assert_eq!(evaluate(|[a, ..]| Expr::from(-3.0).pow(a).pow(0.5)), is("((-3)^a)^0.5", 3.0));
    assert_eq!(evaluate(|[a, ..]| -(a * "1 + b")), is("-(a * (1 + b))", -8.0));
    assert_eq!(evaluate(|[a, .., p]| (p / a).max(1.0)), is("max(`hole pitch` / a, 1)", 5.0));
}

#[test]
fn bad_text_is_explained() {
    for (text, words) in [
        ("", "expected a number or a name at the end"),
        ("a +", "at the end"),
        ("(a", r#"expected ")""#),
        ("a)", "expected an operator"),
        ("40 mm", "no units"),
        ("1,5", "decimals with a point"),
        ("1.2.3", "not a finite number"),
        ("1e999", "not a finite number"),
        ("1 / 0", "not a finite number"),
        ("A", r#"did you mean "a"?"#),
        ("sqr(4)", r#"did you mean "sqrt"?"#),
        ("sqrt(1, 2)", "one argument"),
        ("max(1)", "two or more"),
        ("hole pitch", "backticks"),
        ("`a", "not closed"),
        ("a = 1", "expected an operator"),
    ] {
        assert_says(&evaluate(|_| text).unwrap_err(), words);
    }
}

#[test]
fn an_equation_has_exactly_two_sides() {
    for (text, valid) in
        [("x = 2 * x - 1", true), ("x", false), ("x == 1", false), ("x=1=x", false)]
    {
        let mut model = Model::new_2d();
        model.unknown("x", 0.0);
        model.equation(text);
        assert_eq!(model.validate().is_ok(), valid, "{text}");
    }
}

#[test]
fn depth_is_limited_however_it_arises() {
    let shapes: [fn(usize) -> String; 5] = [
        |n| format!("{}a{}", "(".repeat(n), ")".repeat(n)),
        |n| format!("{}a{}", "abs(".repeat(n), ")".repeat(n)),
        |n| format!("{}a", "-".repeat(n)),
        |n| format!("{}a", "1^".repeat(n)),
        |n| format!("a{}", "+a".repeat(n)),
    ];
    for shape in shapes {
        assert!(evaluate(|_| shape(200)).is_ok());
        for depth in [201, 10_000] {
            assert_says(&evaluate(|_| shape(depth)).unwrap_err(), "limit of 200 levels");
        }
    }
}
