//! The solver against geometry: closed forms, shapes that are known beforehand, and an independent
//! measurement of every constraint on every solution.

mod gauge;
mod notation;
mod shapes;

mod batches;
mod clusters;
mod conflicts;
mod curves;
mod degenerate;
mod equations;
mod examples;
mod flats;
mod irreducible;
mod large_edits;
mod loose;
mod magnitude;
mod placement;
mod redundant;
mod resemblance;
mod tetrahedra;
mod triangles;
