//! A faulty file is refused with the place, the cause and a way out.

use protosolve::Model;

use crate::assert_says;

const JSON: &str = r#"{
  "constraints": [
    {"type": "fixed", "of": ["origin"], "name": "anchor"},
    {"type": "distance", "of": ["origin", "corner"], "value": "width"}
  ],
  "parameters": {"width": 40},
  "points": {
    "origin": [0, 0],
    "corner": [1, 0]
  },
  "lines": {"edge": {"through": ["corner", "origin"]}},
  "circles": {"rim": {"center": "corner", "radius": 2}},
  "version": 1
}"#;

const TOML: &str = r#"version = 1
constraints = [
    {type = "fixed", of = ["origin"], name = "anchor"},
    {type = "distance", of = ["origin", "corner"], value = "width"}
]
parameters = {"width" = 40}
[points]
"origin" = [0, 0]
"corner" = [1, 0]
[lines]
"edge" = {"through" = ["corner", "origin"]}
[circles]
"rim" = {"center" = "corner", "radius" = 2}
"#;

/// Replaces `old` and expects an error on the line where it stood.
#[track_caller]
fn refused(file: &str, old: &str, new: &str, words: &str) {
    let text = if file.ends_with("json") { JSON } else { TOML };
    assert!(Model::from_bytes(text, file).is_ok());
    let line = 1 + text[..text.find(old).unwrap()].matches('\n').count();
    let error = Model::from_bytes(text.replacen(old, new, 1), file).unwrap_err();
    assert!(error.to_string().starts_with(&format!("{file}:{line}:")), "not line {line}: {error}");
    assert_says(&error, words);
}

/// The edit is written as JSON, and made in both syntaxes.
#[track_caller]
fn refused_in_both(old: &str, new: &str, words: &str) {
    let toml = |text: &str| text.replace("\": ", "\" = ").replace(": ", "= ");
    refused("m.json", old, new, words);
    refused("m.toml", &toml(old), &toml(new), words);
}

#[test]
fn unknown_words_get_a_suggestion() {
    refused_in_both("circles", "circels", r#"unknown key "circels"; did you mean "circles"?"#);
    refused_in_both("center", "centre", r#"did you mean "center"?"#);
    refused_in_both("value", "amount", "the keys here are type, of, value, name");
    refused_in_both("distance", "Distanse", r#"did you mean "distance"?"#);
    refused_in_both(r#""corner"]"#, r#""coner"]"#, r#"named "coner"; did you mean "corner"?"#);
    refused_in_both(r#""width"}"#, r#""2 * widht"}"#, r#"did you mean "width"?"#);
}

#[test]
fn nothing_is_given_twice() {
    refused_in_both(r#""corner": [1"#, r#""origin": [1"#, r#""origin""#);
    refused_in_both(r#""radius": 2"#, r#""radius": 2, "radius": 3"#, "given twice");
    refused_in_both(r#""rim""#, r#""edge""#, "already taken by another line");
    refused_in_both(r#""width"}"#, r#"1, "name": "anchor"}"#, "taken by another constraint");
    refused_in_both(r#""corner"]"#, r#""origin"]"#, "listed twice");
    refused("m.json", r#""version": 1"#, r#""points": {}"#, "given twice");
}

#[test]
fn operands_and_values_must_fit_the_constraint() {
    refused_in_both(r#"["origin"]"#, r#"["rim"]"#, r#""anchor": fixed does not apply to circle"#);
    refused_in_both(r#""distance""#, r#""coincident""#, "coincident takes no value");
    refused_in_both(r#""distance""#, r#""distance_z""#, "needs a 3D model");
    refused_in_both(r#""width"}"#, "true}", "a number or an expression");
    refused_in_both(r#": "corner""#, r#": "edge""#, "that line will not do");
    refused_in_both(r#"["corner", "origin"]"#, r#"["corner"]"#, "through 2 points, not 1");
    refused_in_both(r#""origin"]}"#, r#""origin"], "point": [0, 0]}"#, "either");
    refused_in_both(r#", "radius": 2"#, "", r#""radius" is missing"#);
    refused("m.json", r#", "value": "width""#, "", "distance needs a value");
}

#[test]
fn numbers_must_be_finite_and_in_range() {
    refused_in_both("[1, 0]", "[1e999, 0]", "not finite");
    refused_in_both("[1, 0]", r#"["1", 0]"#, "without quotes");
    refused_in_both("[1, 0]", "[1, 0, 0]", "needs 2 coordinates, not 3");
    refused_in_both(": 2", ": -2", "negative");
    refused_in_both("40", r#"{"value": 40, "max": 30}"#, r#""width": 40 is above its max, 30"#);
    refused_in_both("40", r#"{"value": 4, "min": 5, "max": 3}"#, "nothing lies between");
    for spelling in ["NaN", "Infinity", "-Infinity"] {
        refused("m.json", "40", spelling, "not finite");
    }
    for spelling in ["nan", "inf", "-inf"] {
        refused("m.toml", "40", spelling, "not finite");
    }
}

#[test]
fn a_newer_version_is_named_before_its_new_keys() {
    refused("m.json", r#""version": 1"#, r#""splines": {}, "version": 2"#, "upgrade protosolve");
    refused("m.toml", "version = 1", "version = 2\nsplines = 1", "upgrade protosolve");
}

#[test]
fn slips_of_syntax_are_recognised() {
    refused("m.json", "40}", "40,}", "remove the comma");
    refused("m.json", "40}", "40} // mm", "no comments");
    refused("m.json", r#""anchor""#, "'anchor'", "double quotes");
    refused("m.toml", "40", "4 0", "not valid TOML");
    refused("m.toml", r#""rim""#, "equations = []\nrim", "above any [table]");
    assert_says(&Model::from_json(&format!("{JSON} {{}}")).unwrap_err(), "trailing characters");
}

#[test]
fn every_truncation_of_json_is_refused() {
    assert!((0..JSON.len()).all(|end| Model::from_json(&JSON[..end]).is_err()));
}

#[test]
fn a_file_must_hold_a_model() {
    assert_says(&Model::from_toml(" \n").unwrap_err(), "empty");
    assert_says(&Model::from_toml("# nothing").unwrap_err(), r#"no "points""#);
    assert_says(&Model::from_json("[1]").unwrap_err(), "found a list");
    let error = Model::load("no/such.toml").unwrap_err();
    assert_eq!(error.io_kind(), Some(std::io::ErrorKind::NotFound));
    assert_says(&error, "no/such.toml: cannot read");
}

#[test]
fn columns_count_characters_and_messages_escape_control_codes() {
    let error = Model::from_json(r#"{"title": "größe", "\u001b[2J": 1}"#).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(1), Some(20)));
    assert_eq!(error.message(), r#"unknown key "\u{1b}[2J""#);
}
