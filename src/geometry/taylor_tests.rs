use super::*;

fn formulas<R: Real>(t: R) -> [R; 6] {
    let c = |value| t.constant(value);
    let Angle { sin, cos } = t.times(50.0).sin_cos();
    [
        (t * t + c(0.1)).sqrt() / (t + c(4.0)),
        sin * cos + t.abs(),
        sin.apply(Function::Atan2, cos + t.times(0.3)),
        (t + c(3.5)).apply(Function::Pow, c(1.7)) - t.apply(Function::Pow, c(3.0)),
        c(2.0).apply(Function::Pow, t) * t.min(sin).max(c(-1.0)),
        R::select(t.is_positive(), sin, cos).squared(),
    ]
}

#[test]
fn a_model_encloses_its_function_and_is_tight_on_a_short_stretch() {
    for (step, half) in (-25..25).flat_map(|step| [0.7, 0.05, 0.002].map(|half| (step, half))) {
        let middle = 0.1 * f64::from(step) + 0.013;
        let models = formulas(Taylor::between(middle - half, middle + half));
        for u in (-10..=10).map(|k| 0.1 * f64::from(k)) {
            for (model, exact) in models.iter().zip(formulas(middle + half * u)) {
                let value = model.terms.iter().rev().fold(0.0, |sum, term| sum * u + term);
                assert!((value - exact).abs() <= model.remainder + 1e-11, "{model:?}: {exact}");
                assert!(model.low - 1e-11 <= exact && exact <= model.high + 1e-11, "{model:?}");
            }
        }
        assert!(half > 0.01 || models[..4].iter().all(|model| model.remainder < 1e-12));
    }
}
