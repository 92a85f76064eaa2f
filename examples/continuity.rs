//! A continuity test of your own model: `cargo run --example continuity`.
//!
//! The body of `main` works as it is in a `#[test]`.

use protosolve::{BreakKind, Error, Model, Sweep};

fn main() -> Result<(), Error> {
    // A four-bar linkage: the crank AB drives the rocker DC through the coupler BC.
    let mut model = Model::new_2d();
    let crank = model.parameter("crank", 30.0);
    let turn = model.parameter("turn", 60.0);
    let a = model.point("A", [0.0, 0.0]);
    let b = model.point("B", [15.0, 25.0]);
    let c = model.point("C", [95.0, 65.0]);
    let d = model.point("D", [100.0, 0.0]);
    model.fixed([a, d]);
    model.distance(a, b, crank);
    model.angle(d, a, b, turn);
    model.distance(b, c, 90.0);
    model.distance(d, c, 70.0);
    let plan = model.compile()?;

    // Every crank from 10 to 50 turns all the way round.
    let usual = Sweep::new().vary(crank, 10.0, 50.0, 5).vary(turn, 0.0, 360.0, 37);
    plan.continuity(&usual)?.assert_continuous();
    println!("cranks from 10 to 50: continuous");

    // A crank of 70 locks, and the result says where and why.
    let long = Sweep::new().vary(crank, 70.0, 70.0, 1).vary(turn, 0.0, 360.0, 37);
    let continuity = plan.continuity(&long)?;
    assert_eq!(continuity.breaks()[0].kind, BreakKind::Gap);
    println!("{continuity}");
    Ok(())
}
