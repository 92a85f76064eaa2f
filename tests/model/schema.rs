use protosolve::{ConstraintKind, Model};
use serde_json::{Value, json};

use crate::example_files;

fn validator() -> impl Fn(&Value) -> bool {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    let schema = serde_json::from_str(Model::json_schema()).unwrap();
    compiler.add_resource("urn:model", schema).unwrap();
    let index = compiler.compile("urn:model", &mut schemas).unwrap();
    move |document| schemas.validate(document, index).is_ok()
}

#[test]
fn the_examples_are_valid() {
    let is_valid = validator();
    for path in example_files() {
        let json = Model::load(&path).unwrap().to_json().unwrap();
        assert!(is_valid(&serde_json::from_str(&json).unwrap()), "{}", path.display());
    }
}

#[test]
fn it_knows_every_kind_and_which_need_a_value() {
    let is_valid = validator();
    for kind in ConstraintKind::ALL {
        let mut model = json!({"constraints": [{"type": kind.name(), "of": ["A"]}]});
        assert_eq!(is_valid(&model), !kind.has_value(), "{kind}");
        model["constraints"][0]["value"] = json!("x");
        assert_eq!(is_valid(&model), kind.has_value(), "{kind}");
    }
}

#[test]
fn it_refuses_the_structures_that_the_reader_refuses() {
    let is_valid = validator();
    for (key, value) in [
        ("version", json!(2)),
        ("point", json!({})),
        ("points", json!({"A": [0]})),
        ("parameters", json!({"p": {"min": 0}})),
        ("lines", json!({"l": {"point": [0, 0]}})),
        ("circles", json!({"c": {"center": "A", "radius": -1}})),
        ("constraints", json!([{"type": "glue", "of": ["A"]}])),
    ] {
        let mut model = json!({"points": {"A": [0, 0]}});
        assert!(is_valid(&model));
        model[key] = value;
        assert!(!is_valid(&model) && Model::from_json(&model.to_string()).is_err(), "{model}");
    }
}
