#![no_main]

use protosolve::{Expr, Model};

fn with_variables() -> Model {
    let mut model = Model::new_2d();
    model.parameter("a", 2.0);
    model.parameter("b c", -0.5);
    model.unknown("x", 30.0);
    model
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut model = with_variables();
    model.equation(text);
    if model.validate().is_ok() {
        protosolve_fuzz::check_saving(&model);
    }

    let mut model = with_variables();
    let (p, q) = (model.point("P", [0.0, 0.0]), model.point("Q", [1.0, 0.0]));
    let plain = model.distance_x(p, q, text);
    let negated = model.distance_y(p, q, -Expr::from(text));
    if model.validate().is_ok() {
        let [value, opposite] = [plain, negated].map(|c| model.constraint_value(c).unwrap());
        assert!(value == -opposite || (value.is_nan() && opposite.is_nan()));
        protosolve_fuzz::check_saving(&model);
    }
});
