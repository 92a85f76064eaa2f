//! A solution as text for people.

use std::fmt::{self, Display, Formatter};

use protosolve::{Entity, Model, Solution};

use crate::console::{counted, listed, printable};

/// Tables of what was solved, and a closing line on how well.
pub(crate) struct Report<'a> {
    pub model: &'a Model,
    pub solution: &'a Solution,
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { model, solution } = *self;
        let dimension = model.dimension();
        let axes = &["x", "y", "z"][..dimension];
        let radii =
            || model.entities().filter_map(|entity| Some((entity, solution.radius(entity)?)));
        let sizes = model.points().map(|point| solution[point].coords.amax());
        let scale = sizes.chain(radii().map(|(_, radius)| radius)).fold(0.0, f64::max);
        let lengths = |values: &[f64]| -> Vec<String> {
            values.iter().take(dimension).map(|&value| rounded(value, scale)).collect()
        };
        let flat = |entity: Entity, point: &[f64], axis: &[f64]| {
            let axis = axis[..dimension].iter().map(|&value| rounded(value, 0.9));
            (model.name(entity), lengths(point).into_iter().chain(axis).collect())
        };
        if let Some(title) = model.title() {
            writeln!(f, "{}\n", printable(title))?;
        }

        let points = model
            .points()
            .map(|point| (model.name(point), lengths(solution[point].coords.as_slice())));
        table(f, "point", axes, points)?;
        let lines = model.lines().map(|line| {
            let (point, direction) = solution.line(line);
            flat(line.into(), point.coords.as_slice(), direction.as_slice())
        });
        table(f, "line", &[axes, &["dx", "dy", "dz"][..dimension]].concat(), lines)?;
        let planes = model.planes().map(|plane| {
            let (point, normal) = solution.plane(plane);
            flat(plane.into(), point.coords.as_slice(), normal.as_slice())
        });
        table(f, "plane", &["x", "y", "z", "nx", "ny", "nz"], planes)?;
        for noun in ["circle", "arc", "sphere", "cylinder"] {
            let rounds = radii().filter(|(entity, _)| entity.noun() == noun);
            table(
                f,
                noun,
                &["radius"],
                rounds.map(|(entity, radius)| (model.name(entity), lengths(&[radius]))),
            )?;
        }
        let unknowns = model.unknowns().map(|unknown| {
            let value = solution.unknown(unknown);
            (model.name(unknown), vec![rounded(value, value.abs())])
        });
        table(f, "unknown", &["value"], unknowns)?;
        Verdict(self).fmt(f)
    }
}

/// The report's closing lines alone.
pub(crate) struct Verdict<'a>(pub &'a Report<'a>);

impl Display for Verdict<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Report { model, solution } = *self.0;
        let freedom = match solution.dof() {
            0 => "fully constrained".to_owned(),
            dof => format!("{} left", counted(dof, "freedom")),
        };
        match solution.max_residual() {
            0.0 => writeln!(f, "solved: {freedom}, largest residual 0")?,
            residual => writeln!(f, "solved: {freedom}, largest residual {residual:.0e}")?,
        }
        let free = listed(solution.free().into_iter().map(|entity| model.name(entity)));
        for (label, names) in [("free", free), ("redundant", listed(solution.redundant()))] {
            if !names.is_empty() {
                writeln!(f, "{label}: {names}")?;
            }
        }
        Ok(())
    }
}

/// Rounds to seven digits of `scale`, so that rounding noise shows as 0 and columns line up.
fn rounded(value: f64, scale: f64) -> String {
    let exponent = if scale > 0.0 { scale.log10().floor() as i32 } else { 0 };
    let value = if value.abs() <= 0.5 * 10f64.powi(exponent - 6) { 0.0 } else { value };
    match exponent {
        -3..=8 => format!("{value:.*}", (6 - exponent).clamp(0, 9) as usize),
        _ if value == 0.0 => "0".to_owned(),
        _ => format!("{value:.6e}"),
    }
}

/// Writes named rows under a heading, or nothing if there are none.
fn table(
    f: &mut Formatter<'_>,
    noun: &str,
    heads: &[&str],
    rows: impl Iterator<Item = (impl AsRef<str>, Vec<String>)>,
) -> fmt::Result {
    let head = (noun.to_owned(), heads.iter().map(|&head| head.to_owned()).collect());
    let rows: Vec<_> = [head]
        .into_iter()
        .chain(rows.map(|(name, cells)| (printable(name.as_ref()), cells)))
        .collect();
    if rows.len() == 1 {
        return Ok(());
    }
    let names = rows.iter().map(|(name, _)| name.chars().count()).fold(0, usize::max).min(40);
    let width = rows.iter().flat_map(|(_, cells)| cells).map(String::len).fold(0, usize::max);
    for (name, cells) in &rows {
        write!(f, "{name:names$}")?;
        cells.iter().try_for_each(|cell| write!(f, "  {cell:>width$}"))?;
        writeln!(f)?;
    }
    writeln!(f)
}
