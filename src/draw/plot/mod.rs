//! A sweep as a chart, gathered into as many cells as the chart can show.

mod axis;
mod curves;

use self::axis::{Axis, Chart};
use self::curves::Curves;
use super::caption::{Caption, Key, legend, lowered};
use super::svg::{self, At, Pixel, put};
use crate::{Batch, Error, Plan, Status, Sweep};

const WIDTH: f64 = 900.0;

/// The most cells along one varied parameter, and along each of two.
const MOST_CELLS: [usize; 2] = [800, 240];

/// Each status with its colour in a map and behind curves. A later one hides an earlier one that
/// shares its cell, so that no failure is too narrow to be seen.
const STATUSES: [(Status, [&str; 2]); 6] = [
    (Status::Solved, ["#fff", "#cfe6dc"]),
    (Status::Invalid, ["#e2e5e9", "#aab2bd"]),
    (Status::NoIntendedSolution, ["#fadbd8", "#e0675f"]),
    (Status::Conflicting, ["#fde7bd", "#f0b03f"]),
    (Status::NotConverged, ["#d3e5fa", "#3f83cf"]),
    (Status::Degenerate, ["#d9c8f5", "#5b3a9e"]),
];

/// One varied parameter, divided into cells.
#[derive(Clone, Debug)]
struct Side {
    name: String,
    from: f64,
    to: f64,
    count: usize,
    cells: usize,
}

impl Side {
    fn cell(&self, index: usize) -> usize {
        (index as u128 * self.cells as u128 / self.count as u128) as usize
    }

    /// The value at an index, which may lie between two.
    fn value(&self, index: f64) -> f64 {
        let share = index / (self.count - 1).max(1) as f64;
        self.from * (1.0 - share) + self.to * share
    }

    /// The value where a cell begins: halfway between its first instance and the one before.
    fn edge(&self, cell: usize) -> f64 {
        self.value((cell as u128 * self.count as u128).div_ceil(self.cells as u128) as f64 - 0.5)
    }
}

/// The chart of a sweep: curves against one parameter with the failed stretches shaded, or a map of
/// the statuses over two. Its memory does not grow with the number of instances.
///
/// ```
/// use std::ops::ControlFlow;
/// use protosolve::{Model, Plot, Sweep};
///
/// let plan = Model::load("examples/models/four-bar.toml")?.compile()?;
/// let sweep = Sweep::new().vary(plan.model().lookup("turn")?, 0.0, 360.0, 361);
/// let mut plot = Plot::new(&plan, &sweep, &["P.x", "P.y"])?;
/// plan.sweep(&sweep, |_, batch| {
///     plot.add(batch);
///     ControlFlow::Continue(())
/// })?;
/// assert!(plot.to_svg().contains("P.y"));
/// # Ok::<(), protosolve::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Plot {
    plan: Plan,
    sides: Vec<Side>,
    /// For each cell, the last of [`STATUSES`] that it holds.
    cells: Vec<Option<u8>>,
    counts: [usize; STATUSES.len()],
    curves: Curves,
}

impl Plot {
    /// An empty chart. `columns` names the curves as [`Plan::columns`] does, and an entity's name
    /// stands for all of its columns. With none, the six that change the most are drawn.
    ///
    /// Fails on an unknown name, on more than 24 curves, on curves over two parameters, and unless
    /// the sweep varies one parameter or two.
    pub fn new(plan: &Plan, sweep: &Sweep, columns: &[&str]) -> Result<Self, Error> {
        let (model, varied) = (plan.model(), sweep.axes().len());
        if !(1..=2).contains(&varied) {
            return Err(Error::new(format!(
                "a plot shows one varied parameter or two, not {varied}"
            )));
        } else if varied == 2 && !columns.is_empty() {
            return Err(Error::new(
                "a plot over two parameters is a map of statuses, with no curves",
            ));
        } else if sweep.is_empty() || sweep.len() == usize::MAX {
            return Err(Error::new("the sweep is empty, or its grid is too large"));
        }
        let side = |(parameter, from, to, count): (crate::Parameter, f64, f64, usize)| {
            if parameter.index() >= model.parameters().len() {
                return Err(Error::new("a swept parameter belongs to another model"));
            }
            let name = svg::shortened(&model.name(parameter), 40);
            let to = if count == 1 { from } else { to };
            Ok(Side { name, from, to, count, cells: count.min(MOST_CELLS[varied - 1]) })
        };
        let sides = sweep.axes().map(side).collect::<Result<Vec<_>, _>>()?;
        let cells = vec![None; sides.iter().map(|side| side.cells).product()];
        let curves =
            if varied == 1 { Curves::new(plan, columns, cells.len())? } else { Curves::default() };
        Ok(Self { plan: plan.clone(), sides, cells, counts: [0; _], curves })
    }

    /// Takes the next piece that [`Plan::sweep`] hands out. Rows beyond the sweep are ignored.
    pub fn add(&mut self, batch: &Batch) {
        let rows: usize = self.sides.iter().map(|side| side.count).product();
        let first: usize = self.counts.iter().sum();
        for ((own, status), row) in batch.statuses().iter().enumerate().zip(first..rows) {
            let cell = match &self.sides[..] {
                [x, y] => x.cell(row / y.count) * y.cells + y.cell(row % y.count),
                sides => sides[0].cell(row),
            };
            let rank = STATUSES.iter().position(|known| known.0 == *status).unwrap_or(1);
            self.counts[rank] += 1;
            self.cells[cell] = self.cells[cell].max(Some(rank as u8));
            if *status == Status::Solved {
                self.curves.add(cell, batch, own);
            }
        }
    }

    /// The chart of what has been added.
    pub fn to_svg(&self) -> String {
        let (solved, all) = (self.counts[0], self.counts.iter().sum::<usize>());
        let caption =
            Caption::new(self.plan.model(), format!("{solved} of {all} instances solved"));
        let (heading, top) = caption.render(WIDTH);
        let (left, right, top) = (78.0, WIDTH - 30.0, top + 12.0);
        let mut body = String::new();
        let (mut keys, bottom) = match &self.sides[..] {
            [x, y] => {
                let bottom = top + 520.0;
                let whole =
                    |side: &Side, pixels| Axis::new([side.edge(0), side.edge(side.cells)], pixels);
                let chart = Chart { x: whole(x, [left, right]), y: whole(y, [bottom, top]) };
                self.shade(&mut body, &chart);
                chart.draw(&mut body, &x.name, &y.name, false);
                (Vec::new(), bottom)
            }
            sides => {
                let (x, bottom, shown) = (&sides[0], top + 400.0, self.curves.shown());
                let chart = Chart {
                    x: Axis::new([x.from, x.to], [left, right]),
                    y: Axis::new(self.curves.extent(&shown), [bottom, top]),
                };
                self.shade(&mut body, &chart);
                chart.draw(&mut body, &x.name, "", true);
                (self.curves.draw(&mut body, &shown, &chart, x, &self.cells), bottom)
            }
        };
        let kind = self.sides.len() - 1;
        let met = STATUSES.iter().zip(self.counts).skip(1 - kind).filter(|met| met.1 > 0);
        keys.extend(met.map(|((status, colours), count)| {
            (Key::Area(colours[kind]), format!("{} ({count})", status.name().replace('_', " ")))
        }));
        let (legend, height) = legend(&keys, WIDTH);
        let mut out = svg::open(Pixel::new(WIDTH, bottom + 48.0 + height), &caption.title, "");
        put!(out, "{heading}{body}");
        lowered(&mut out, bottom + 48.0, &legend);
        out + "</svg>\n"
    }

    /// Fills each run of cells that have one status.
    fn shade(&self, out: &mut String, chart: &Chart) {
        let (kind, mut paths) = (self.sides.len() - 1, [const { String::new() }; STATUSES.len()]);
        let (outer, inner) = (&self.sides[0], &self.sides[kind]);
        for (line, cells) in self.cells.chunks(inner.cells).enumerate() {
            let mut start = 0;
            for run in cells.chunk_by(|a, b| a == b) {
                let along = [start, start + run.len()].map(|cell| inner.edge(cell));
                let ([x0, x1], [y0, y1]) = match kind {
                    0 => (chart.x.band(along), chart.y.pixels),
                    _ => (
                        chart.x.band([outer.edge(line), outer.edge(line + 1)]),
                        chart.y.band(along),
                    ),
                };
                if let Some(rank) = run[0].map(usize::from).filter(|&rank| rank + kind > 0) {
                    let (corner, far) = (At(Pixel::new(x0, y0)), [x1, y1, x0].map(svg::tenths));
                    put!(paths[rank], "M{corner}H{}V{}H{}z", far[0], far[1], far[2]);
                }
                start += run.len();
            }
        }
        for ((status, colours), path) in
            STATUSES.iter().zip(paths).filter(|each| !each.1.is_empty())
        {
            put!(*out, "<path fill=\"{}\" shape-rendering=\"crispEdges\" ", colours[kind]);
            put!(*out, "d=\"{path}\"><title>{status}</title></path>\n");
        }
    }
}
