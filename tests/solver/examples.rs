//! The models under `examples/`.

use std::path::Path;

use protosolve::{Model, Plan};

use crate::notation::*;

pub(crate) fn examples() -> Vec<Plan> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/models");
    let paths =
        sorted(folder.read_dir().unwrap().map(|file| file.unwrap().path().display().to_string()));
    let models = paths.iter().filter(|path| !path.ends_with(".csv"));
    models.map(|path| Model::load(path).unwrap().compile().unwrap()).collect()
}

#[test]
fn every_example_solves_and_is_drawn_clearly() {
    let plans = examples();
    assert!(plans.len() >= 9);
    for plan in plans {
        assert!(plan.at(&[]).max_residual() < 1e-9);
        assert_eq!(plan.warnings(), [""; 0], "{:?}", plan.model().file());
    }
}
