//! A family of parts from a table: `cargo run --example batch`.
//!
//! For a table in a file, `protosolve batch MODEL TABLE.csv` does the same.

use protosolve::{Error, Model, Parameter, Point, Status, Table};

const PARTS: [&str; 4] = ["regular", "tall", "too flat", "small"];
const SIDES: [f64; 4] = [40.0, 40.0, 60.0, 5.0];
const APEXES: [f64; 4] = [40.0, 80.0, 30.0, 7.5];

fn main() -> Result<(), Error> {
    let model = Model::from_toml(include_str!("models/tetrahedron.toml"))?;
    let (side, apex): (Parameter, Parameter) = (model.lookup("side")?, model.lookup("apex")?);
    let top: Point = model.lookup("D")?;
    let plan = model.compile()?;

    let batch = plan.batch(&Table::new(PARTS.len()).column(side, &SIDES).column(apex, &APEXES))?;

    let rows = batch.points().chunks(3 * model.points().len());
    for (row, (points, &status)) in rows.zip(batch.statuses()).enumerate() {
        if status == Status::Solved {
            println!("{}: D = {:.3?}", PARTS[row], &points[3 * top.index()..][..3]);
        } else if let Err(failure) = plan.solve(&[(side, SIDES[row]), (apex, APEXES[row])]) {
            // A batch keeps only the status. The row alone gives the reason.
            println!("{}: {failure}", PARTS[row]);
        }
    }
    Ok(())
}
