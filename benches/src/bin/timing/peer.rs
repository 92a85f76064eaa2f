//! Timing ezpz.

use ezpz::datatypes::inputs::{DatumLineSegment, DatumPoint};
use ezpz::datatypes::{Angle, AngleKind};
use ezpz::{Config, Constraint, ConstraintRequest};
use protosolve_benches::problem::{Problem, Rule, Verdict};
use protosolve_benches::sketch::Kind;
use serde_json::json;

use crate::Reply;
use crate::clock::Clock;

/// Its default of 35 gives up on problems that it can solve.
const ITERATIONS: usize = 500;

pub fn ezpz(clock: Clock, problem: &Problem, damping: f64) -> Reply {
    if problem.dimension != 2 {
        return Err("ezpz is 2D only".into());
    }
    let all = problem.rules.iter().flat_map(|rule| constraints(rule, &problem.start));
    let requests: Vec<_> = all.map(ConstraintRequest::highest_priority).collect();
    let config = Config::default().with_max_iterations(ITERATIONS).with_initial_lambda(damping);
    let (seconds, outcome) = clock.best_from(
        || (0..).zip(problem.start.iter().copied()).collect(),
        |guesses| ezpz::solve(&requests, guesses, config).ok(),
    );
    let verdict = outcome.map_or(Verdict::None, |outcome| problem.judge(outcome.final_values()));
    Ok(json!({"seconds": seconds, "verdict": verdict}))
}

fn constraints(rule: &Rule, start: &[f64]) -> Vec<Constraint> {
    let Rule { kind, ref of, value } = *rule;
    let p = |k: usize| DatumPoint::new_xy(2 * of[k] as u32, 2 * of[k] as u32 + 1);
    let line = || DatumLineSegment::new(p(0), p(1));
    match kind {
        Kind::Distance => vec![Constraint::Distance(p(0), p(1), value)],
        Kind::Angle => {
            let angle = AngleKind::Other(Angle::from_degrees(value));
            vec![Constraint::PointsAtAngle(p(1), p(0), p(2), angle)]
        }
        Kind::Offset => vec![Constraint::PointLineDistance(p(2), line(), value)],
        Kind::Horizontal => vec![Constraint::Horizontal(line())],
        Kind::Vertical => vec![Constraint::Vertical(line())],
        Kind::Fillet => {
            rule.fillet_parts().iter().flat_map(|part| constraints(part, start)).collect()
        }
        Kind::Fixed => {
            let ids = of.iter().flat_map(|&i| [2 * i, 2 * i + 1]);
            ids.map(|id| Constraint::Fixed(id as u32, start[id])).collect()
        }
        Kind::Rigid => unreachable!("no 2D workload has a rigid body"),
    }
}
