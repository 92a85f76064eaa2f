//! A feature class in a modelling back end: `cargo run --example feature`.
//!
//! The class is sketched and compiled once. Any thread can then make instances of it, and each has
//! the sketch's layout whatever its dimensions.

use nalgebra::Point2;
use protosolve::{Error, Failure, Model, Parameter, Plan, Point};

/// The profile of a dovetail groove, cut down into a face that lies along the x axis.
struct Dovetail {
    plan: Plan,
    opening: Parameter,
    depth: Parameter,
    flank: Parameter,
    corners: [Point; 4],
}

impl Dovetail {
    fn new() -> Result<Self, Error> {
        let mut model = Model::new_2d();
        let opening = model.bounded_parameter("opening", 20.0, 1.0..=500.0);
        let depth = model.bounded_parameter("depth", 8.0, 0.5..=200.0);
        let flank = model.bounded_parameter("flank", 60.0, 30.0..=90.0);

        let origin = model.point("origin", [0.0, 0.0]);
        let a = model.point("left lip", [-1.0, 0.0]);
        let b = model.point("left root", [-2.0, -1.0]);
        let c = model.point("right root", [2.0, -1.0]);
        let d = model.point("right lip", [1.0, 0.0]);
        let (face, floor) = (model.line_through("face", a, d), model.line_through("floor", b, c));

        model.fixed([origin]);
        model.midpoint(origin, a, d);
        model.horizontal(face);
        model.length(face, opening);
        model.distance(floor, face, depth);
        model.angle(a, b, c, flank);
        model.angle(b, c, d, flank);
        Ok(Self { plan: model.compile()?, opening, depth, flank, corners: [a, b, c, d] })
    }

    fn profile(&self, opening: f64, depth: f64, flank: f64) -> Result<[Point2<f64>; 4], Failure> {
        let values = [(self.opening, opening), (self.depth, depth), (self.flank, flank)];
        let solution = self.plan.solve(&values)?;
        Ok(self.corners.map(|corner| solution[corner].xy()))
    }
}

fn main() -> Result<(), Error> {
    let dovetail = Dovetail::new()?;
    // Worth a test for each class: its dimensions leave nothing open.
    assert_eq!(dovetail.plan.check().dof(), 0);

    for (opening, depth, flank) in [(20.0, 8.0, 60.0), (2.0, 150.0, 45.0), (20.0, 8.0, 120.0)] {
        print!("opening {opening}, depth {depth}, flank {flank}°:");
        match dovetail.profile(opening, depth, flank) {
            Ok(corners) => corners.iter().for_each(|p| print!(" ({:.2}, {:.2})", p.x, p.y)),
            Err(failure) => print!(" {failure}"),
        }
        println!();
    }
    Ok(())
}
