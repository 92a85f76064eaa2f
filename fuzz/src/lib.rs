//! What the fuzz targets demand of any input, beyond not panicking.

pub mod generate;

use protosolve::Model;

/// A file is refused in a short message, or can be edited, saved and read again without loss.
pub fn check_file(bytes: &[u8], name: &str) {
    let mut model = match Model::from_bytes(bytes, name) {
        Ok(model) => model,
        Err(error) => return assert!(error.to_string().len() < 8192, "{error}"),
    };
    for point in model.points() {
        let moved = model.position(point) * -0.3;
        model.set_point(point, moved).unwrap();
    }
    check_saving(&model);
}

/// Both syntaxes give back the same model.
pub fn check_saving(model: &Model) {
    let expected = afresh(model.clone());
    assert_eq!(afresh(Model::from_json(&model.to_json().unwrap()).unwrap()), expected);
    match model.to_toml() {
        Ok(text) => assert_eq!(afresh(Model::from_toml(&text).unwrap()), expected),
        Err(error) => assert!(error.message().contains("null"), "{error}"),
    }
}

/// The model's contents as text. Setting the title detaches it from its source.
fn afresh(mut model: Model) -> String {
    let title = model.title().unwrap_or_default().to_owned();
    model.set_title(&title).unwrap();
    model.to_json().unwrap()
}
