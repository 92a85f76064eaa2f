//! How a solution changes with each parameter.

use std::fmt;

use nalgebra::Vector3;
use serde::ser::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::geometry::{Dual, V3, Vec3};
use crate::lower::{Class, Id};
use crate::model::{Parameter, Point};
use crate::numeric::misses;
use crate::solve::{Solution, number};

/// How many parameters one run of the program differentiates by.
const WIDTH: usize = 4;

/// A constraint that drifts by more than this share of the shape's speed is not kept.
const DRIFT: f64 = 1e-5;

type Number = Dual<WIDTH>;
type Named<'a> = Vec<(String, &'a [f64])>;

/// The result of [`Solution::derivatives`]. It displays as tables, and serialises as the report.
#[derive(Clone, Debug)]
pub struct Derivatives {
    solution: Solution,
    /// For each parameter, the derivative of a result's row.
    rows: Vec<Option<Vec<f64>>>,
}

impl Solution {
    /// The derivative of every coordinate, radius and unknown by every parameter; by an angle, for
    /// each degree. They include the motion that keeps the shape fitted to its prototype.
    ///
    /// ```
    /// let mut model = protosolve::Model::new_2d();
    /// let width = model.parameter("width", 5.0);
    /// let (a, b) = (model.point("A", [0.0, 0.0]), model.point("B", [1.0, 0.0]));
    /// model.fixed([a]);
    /// model.distance(a, b, width);
    /// let derivatives = model.compile()?.solve(&[])?.derivatives();
    /// assert!((derivatives.point(b, width).unwrap().x - 1.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn derivatives(&self) -> Derivatives {
        let (values, mut rows) = (self.parameters(), Vec::new());
        for first in (0..values.len()).step_by(WIDTH) {
            crate::cancel::checkpoint();
            let lift = |(k, &value): (usize, &f64)| match k.checked_sub(first) {
                Some(slot @ ..WIDTH) => Number::variable(value, slot),
                _ => Number::fixed(value),
            };
            let parameters: Vec<Number> = values.iter().enumerate().map(lift).collect();
            let row = self.variant().program.slopes(&parameters);
            let exists = self.keeps_constraints(&parameters, &row);
            let slopes =
                |k: usize| exists[k].then(|| row.iter().map(|x| x.slopes[k] + 0.0).collect());
            rows.extend((0..WIDTH.min(values.len() - first)).map(slopes));
        }
        Derivatives { solution: self.clone(), rows }
    }

    /// Slopes are derivatives only if moving along them keeps every constraint. They do not at a flat
    /// triangle, at a special value, or against a redundant constraint.
    fn keeps_constraints(&self, parameters: &[Number], mut row: &[Number]) -> [bool; WIDTH] {
        let (lowered, values) = (&self.variant().lowered, &*self.variant().construction.values);
        let (system, zero, mut known) = (&*lowered.stated, Number::fixed(0.0), Vec::new());
        values.evaluate_nodes(Number::fixed(1.0), parameters, &mut known);
        let mut at = vec![V3::ZERO.lift(zero); system.elements.len()];
        for &id in &lowered.layout {
            let own = row.split_off(..system.width(id)).unwrap_or_default();
            at[id as usize] = [0, 1, 2].map(|c| own.get(c).copied().unwrap_or(zero)).into();
        }
        for id in 0..at.len() {
            at[id] = system.derive(id as Id, zero, |k| at[k as usize]).unwrap_or(at[id]);
        }
        let size = system.size(&at.iter().map(|v| v.map(|x| x.value)).collect::<Vec<_>>());
        let equations = system.equations.iter().filter(|equation| equation.role.is_verified());
        let drifts: Vec<Number> = equations
            .flat_map(|each| misses((system, values), each, (&at, &known), size))
            .collect();
        std::array::from_fn(|k| {
            let speeds =
                || at.iter().flat_map(|v: &Vec3<Number>| v.array()).map(|x| x.slopes[k].abs());
            let allowed = DRIFT * speeds().fold(1e-6, f64::max) / size;
            let mut special = lowered.conditions.iter().filter(|each| each.class != Class::Regular);
            speeds().all(f64::is_finite)
                && drifts.iter().all(|drift| drift.slopes[k].abs() <= allowed)
                && special.all(|each| known[each.value.node as usize].slopes[k] == 0.0)
        })
    }
}

impl Derivatives {
    /// The derivatives by one parameter, of the numbers that [`Plan::columns`](crate::Plan::columns)
    /// names. `None` where the solution has none: at the end of the parameter's range, at a special
    /// value such as a distance of 0, or where a redundant constraint allows no change.
    pub fn by(&self, parameter: Parameter) -> Option<&[f64]> {
        self.rows.get(parameter.index())?.as_deref()
    }

    /// How fast a point moves with a parameter. In 2D its z is 0.
    pub fn point(&self, point: Point, parameter: Parameter) -> Option<Vector3<f64>> {
        let own = self.points(self.by(parameter)?).nth(point.index())?;
        Some(Vector3::new(own[0], own[1], own.get(2).copied().unwrap_or(0.0)))
    }

    /// Whether they are exact to rounding. If a numeric step has freedom left, its solution nearest
    /// to the prototype is differentiated by central differences, to about six digits.
    pub fn is_exact(&self) -> bool {
        !self.solution.variant().program.has_loose_block()
    }

    fn points<'a>(&self, row: &'a [f64]) -> std::slice::Chunks<'a, f64> {
        let plan = self.solution.plan();
        row[..plan.point_columns()].chunks(plan.model().dimension())
    }

    /// The points, radii and unknowns of a row, each with its name.
    fn parts<'a>(&self, row: &'a [f64]) -> [(&'static str, Named<'a>); 3] {
        let (plan, model) = (self.solution.plan(), self.solution.plan().model());
        let points = model.points().map(|point| model.name(point).into_owned());
        let rounds = model.entities().filter(|&entity| self.solution.radius(entity).is_some());
        let unknowns = model.unknowns().map(|unknown| model.name(unknown).into_owned());
        let mut rest = row[plan.point_columns()..].chunks(1);
        [
            ("points", points.zip(self.points(row)).collect()),
            ("radii", rounds.map(|round| model.name(round).into_owned()).zip(&mut rest).collect()),
            ("unknowns", unknowns.zip(rest).collect()),
        ]
    }

    fn named(&self) -> impl Iterator<Item = (String, Option<&[f64]>)> {
        let model = self.solution.plan().model();
        model.parameters().map(|each| (model.name(each).into_owned(), self.by(each)))
    }
}

impl Serialize for Derivatives {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entry = |(name, own): (String, &[f64])| {
            (name, if let [only] = own { json!(only) } else { json!(own) })
        };
        let report = |row| {
            let parts = self.parts(row).into_iter().filter(|(_, items)| !items.is_empty());
            parts
                .map(|(key, items)| (key, items.into_iter().map(entry).collect::<Value>()))
                .collect()
        };
        let by: Map<_, _> =
            self.named().map(|(name, row)| (name, row.map_or(Value::Null, report))).collect();
        json!({"status": "solved", "exact": self.is_exact(), "derivatives": by})
            .serialize(serializer)
    }
}

impl fmt::Display for Derivatives {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (parameter, row) in self.named() {
            let Some(row) = row else {
                writeln!(
                    f,
                    "by {parameter}: none, since the solution does not move smoothly with it here\n"
                )?;
                continue;
            };
            writeln!(f, "by {parameter}")?;
            let noise = row.iter().fold(0.0, |most: f64, x| most.max(x.abs()))
                * if self.is_exact() { 1e-12 } else { 1e-6 };
            let items: Vec<_> = self.parts(row).into_iter().flat_map(|part| part.1).collect();
            let width = items.iter().map(|item| item.0.chars().count()).fold(0, usize::max).min(40);
            for (name, own) in items {
                write!(f, "  {name:width$}")?;
                for &x in own {
                    write!(f, "  {:>12}", number(if x.abs() <= noise { 0.0 } else { x }))?;
                }
                writeln!(f)?;
            }
            writeln!(f)?;
        }
        f.write_str(match () {
            () if self.rows.is_empty() => "the model has no parameters",
            () if self.is_exact() => "exact",
            () => {
                "approximate: the shape has freedom left, and its nearest solution is differenced"
            }
        })
    }
}
