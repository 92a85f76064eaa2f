//! Prints how often one solve of `truss` 1,000 allocates when it reuses a solution's memory.
//!
//! This is a program of its own because a counting allocator would slow everything that is timed.

use std::alloc::System;
use std::error::Error;

use protosolve_benches::problem::{Problem, Verdict};
use protosolve_benches::workloads::Workload;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() -> Result<(), Box<dyn Error>> {
    let (sketch, edit) = (Workload::Truss.sketch(1000), Workload::Truss.edit(1000));
    let plan = sketch.model([1.0; 3]).compile()?;
    let values: Vec<_> = plan.model().parameters().zip(edit).collect();
    let mut solution = plan.solve(&[])?;
    // The first reuse sizes the scratch memory.
    plan.solve_into(&[], &mut solution)?;

    let region = Region::new(ALLOCATOR);
    plan.solve_into(&values, &mut solution)?;
    let change = region.change();

    assert_eq!(Problem::new(&sketch, edit).judge(solution.coordinates()), Verdict::Intended);
    println!("{}", change.allocations + change.reallocations);
    Ok(())
}
