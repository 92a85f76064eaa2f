#![no_main]

#[path = "../../tests/solver/gauge.rs"]
mod gauge;

use protosolve::{Status, Table};
use protosolve_fuzz::generate::Choices;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = Choices(bytes);
    let other = choices.number();
    let model = choices.model();
    if std::env::var_os("SHOW_MODEL").is_some() {
        println!("# and again with a = {other}\n{}", model.to_toml().unwrap());
    }
    let Ok(plan) = model.compile() else { return };
    assert!(plan.steps().iter().all(|step| !step.to_string().is_empty()));
    let a = model.find_parameter("a").unwrap();
    let values = [model.parameter_value(a), other];
    let batch = plan.batch(&Table::new(2).column(a, &values)).unwrap();
    let rows = batch.points().chunks(batch.points().len() / 2);
    for ((value, &status), row) in values.into_iter().zip(batch.statuses()).zip(rows) {
        match plan.solve(&[(a, value)]) {
            Ok(solution) => {
                gauge::assert_holds(&solution);
                assert_eq!((status, row), (Status::Solved, solution.coordinates()));
                assert!(solution.dof() > 0 || solution.free().is_empty());
            }
            Err(failure) => {
                assert_eq!(status, failure.status());
                assert!(!failure.to_string().is_empty());
            }
        }
    }
});
