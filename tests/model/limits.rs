use std::fmt::Write;

use protosolve::Model;

use crate::assert_says;

#[test]
fn an_oversized_file_is_refused_unread() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("oversized.json");
    std::fs::File::create(&path).unwrap().set_len((1 << 30) + 1).unwrap();
    let outcome = Model::load(&path);
    std::fs::remove_file(&path).unwrap();
    assert_says(&outcome.unwrap_err(), "limit of 1024 MiB");
    assert_says(&Model::from_toml(&"#".repeat((64 << 20) + 1)).unwrap_err(), "as JSON");
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    let json =
        |depth| Model::from_json(&format!(r#"{{"dimension": 2, "meta": {}}}"#, nested(depth)));
    let toml = |depth| Model::from_toml(&format!("dimension = 2\nmeta = {}", nested(depth)));
    for read in [&json as &dyn Fn(usize) -> _, &toml] {
        assert_eq!(read(64).unwrap().meta(), Some(&*nested(64)));
        assert_says(&read(70).unwrap_err(), "limit of 64 levels");
        assert!(read(100_000).is_err());
    }
    assert!(Model::from_toml(&format!("{}z = 1", "a.".repeat(100_000))).is_err());
}

#[test]
fn long_text_is_refused_in_a_short_message() {
    let long = "1".repeat(70_000);
    for text in [
        format!(r#"{{"points": {{"{long}": [0, 0]}}}}"#),
        format!(r#"{{"dimension": 2, "title": "{long}"}}"#),
        format!(r#"{{"dimension": 2, "equations": ["{long} = 1"]}}"#),
    ] {
        let error = Model::from_json(&text).unwrap_err();
        assert_says(&error, "limit of 65536 bytes");
        assert!(error.to_string().len() < 200);
    }
}

#[test]
fn a_large_model_loads_and_its_last_line_is_known() {
    let count = 100_000;
    let mut text = String::from("{\"points\": {\"P0\": [0, 0]");
    (1..count).for_each(|i| write!(text, ",\n\"P{i}\": [{i}, 0]").unwrap());
    text += "}, \"constraints\": [{\"type\": \"fixed\", \"of\": [\"P0\"]}";
    for i in 1..count {
        let of = format!(r#"["P{}", "P{i}"]"#, i - 1);
        write!(text, ",\n{{\"type\": \"distance\", \"of\": {of}, \"value\": \"{i} / 2\"}}")
            .unwrap();
    }
    let model = Model::from_json(&format!("{text}]}}")).unwrap();
    assert_eq!(model.position(model.find_point("P99999").unwrap()).x, 99_999.0);
    assert_eq!(model.constraint_value(model.constraints().next_back().unwrap()), Some(49_999.5));

    let error = Model::from_json(&format!("{text}, 0]}}")).unwrap_err();
    assert_eq!(error.line(), Some(2 * count - 1));
}
