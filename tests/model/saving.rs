use protosolve::{Circle, Model};

use crate::{assert_says, example_files};

/// Everything that the public API shows of a model.
fn contents(model: &Model) -> Vec<String> {
    let head = format!("{:?}", (model.dimension(), model.title(), model.meta()));
    let parameter = |p| (model.name(p), model.parameter_value(p), model.parameter_bounds(p));
    let constraint = |c| {
        let value = (model.constraint_text(c), model.constraint_value(c));
        (model.name(c), model.constraint_kind(c), model.constraint_operands(c), value)
    };
    std::iter::once(head)
        .chain(model.parameters().map(|p| format!("{:?}", parameter(p))))
        .chain(model.unknowns().map(|u| format!("{:?}", (model.name(u), model.unknown_value(u)))))
        .chain(model.equations().map(String::from))
        .chain(model.entities().map(|e| format!("{:?}", (model.name(e), model.definition(e)))))
        .chain(model.constraints().map(|c| format!("{:?}", constraint(c))))
        .collect()
}

#[track_caller]
fn assert_survives_both_syntaxes(model: &Model) {
    let json = Model::from_json(&model.to_json().unwrap()).unwrap();
    let toml = Model::from_toml(&json.to_toml().unwrap()).unwrap();
    let back = Model::from_json(&toml.to_json().unwrap()).unwrap();
    assert_eq!(contents(&back), contents(model));
}

#[test]
fn the_examples_survive_conversion_and_are_saved_unchanged() {
    for path in example_files() {
        let model = Model::load(&path).unwrap();
        assert_survives_both_syntaxes(&model);
        let text = std::fs::read_to_string(&path).unwrap();
        assert!([model.to_json().unwrap(), model.to_toml().unwrap()].contains(&text));
    }
}

#[test]
fn awkward_names_and_numbers_survive() {
    let mut model = Model::new_2d();
    model.set_title("two\nlines").unwrap();
    let size = model.bounded_parameter("größe 1", 0.1 + 0.2, -1e300..=f64::INFINITY);
    let slack = model.unknown("slack", 5e-324);
    model.equate(slack * 2.0, size - 1e-7);
    let a = model.point("", [f64::MAX, 1e15]);
    let b = model.point("a.b \"'\\\u{0}\u{7f}", [-1.0 / 3.0, 123_456_789_012_345_680_000.0]);
    let line = model.line("=", [0.0, 1e-9], [1.0, 1.0]);
    let gap = model.distance(a, line, size);
    model.name_constraint(gap, "</gap>\t");
    model.distance_x(a, b, -2.5e-12);
    assert_survives_both_syntaxes(&model);
}

#[test]
fn toml_keeps_all_but_the_changed_numbers() {
    let text = |w, x, dy, r, u| {
        format!(
            "# A sketch\r\nunknowns.u = {u}\r\n[circles.rim]\r\nradius = {r} # mm\r\ncenter = 'B'\r\n\
             [points]\r\nB = [ {x},   2.50 ] # keep me\r\n[parameters]\r\nh = 1_000\r\n\
             w = {{ max = 0x10, value = {w} }}\r\n[lines]\r\nl.point = [0, 0]\r\nl.direction = [1, {dy}]\r\n"
        )
    };
    let mut model = Model::from_toml(&text("4.0", "1e0", "0", "3", "+1")).unwrap();
    assert_eq!(model.parameter_value(model.lookup("h").unwrap()), 1000.0);
    model.set_parameter(model.lookup("w").unwrap(), 16.0).unwrap();
    model.set_point(model.lookup("B").unwrap(), [-0.125, 2.5]).unwrap();
    model.set_line(model.lookup("l").unwrap(), [0.0, 0.0], [1.0, 1e-20]).unwrap();
    model.set_radius(model.lookup::<Circle>("rim").unwrap(), 7.5).unwrap();
    model.set_unknown(model.lookup("u").unwrap(), -2.0).unwrap();
    assert_eq!(model.to_toml().unwrap(), text("16", "-0.125", "1e-20", "7.5", "-2"));
}

#[test]
fn json_keeps_all_but_the_changed_numbers() {
    let text = |z| {
        format!(
            r#" {{"planes":{{"f":{{"normal":[0,1.0,{z}],"point":[0,0,0]}}}},
            "meta": {{"points": {{"id": 12345678901234567890123}}}}, "title": null}} "#
        )
    };
    let mut model = Model::from_json(&text("0.0")).unwrap();
    model.set_plane(model.lookup("f").unwrap(), [0.0; 3], [0.0, 1.0, 0.5]).unwrap();
    assert_eq!(model.to_json().unwrap(), text("0.5"));
    assert_eq!(model.meta(), Some(r#"{"points": {"id": 12345678901234567890123}}"#));
}

#[test]
fn what_is_added_after_reading_is_saved() {
    let mut model = Model::from_toml("points.A = [0, 0]").unwrap();
    let b = model.point("B", [1.0, 2.0]);
    model.fixed([b]);
    assert_eq!(contents(&Model::from_toml(&model.to_toml().unwrap()).unwrap()), contents(&model));
}

#[test]
fn meta_crosses_between_the_syntaxes_or_says_why_not() {
    let toml = "dimension = 2\n[meta]\nz = [true, 1_0, 'a']\n[meta.'a b']\nday = 2020-01-31";
    let model = Model::from_toml(toml).unwrap();
    assert_eq!(model.meta(), Some(r#"{"z": [true, 10, "a"], "a b": {"day": "2020-01-31"}}"#));
    assert_survives_both_syntaxes(&model);
    let with_null = Model::from_json(r#"{"dimension": 2, "meta": [null]}"#).unwrap();
    assert_says(&with_null.to_toml().unwrap_err(), "null");
}

#[test]
fn json_is_split_as_a_full_parser_reads_it() {
    let meta = r#"{"]": ["\\", "\"}", "\\\"[", {}, [], [[]], -1.5e+3,true ,null], ",:":{"":0}}"#;
    let model = Model::from_json(&format!("\t{{\"meta\"\r\n:{meta},\"dimension\":2}}\n")).unwrap();
    let parse = |text| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(parse(model.meta().unwrap()), parse(meta));
}
