//! Columns of a sweep against its parameter.

use super::Side;
use super::axis::Chart;
use crate::draw::caption::Key;
use crate::draw::svg::{self, At, Escaped, Pixel, put};
use crate::model::{Quoted, nearest};
use crate::{Batch, Error, Plan};

const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#8a3ffc", "#b8860b", "#1f2933", "#cc79a7", "#56b4e9"];

const MOST_CHOSEN: usize = 24;

/// With none chosen, this many columns are watched, and the few that change the most are shown.
const MOST_WATCHED: usize = 300;
const SHOWN: usize = 6;

/// A column within one cell. Its extremes are kept, so that a spike or a jump stays visible.
#[derive(Clone, Copy, Debug)]
struct Trace {
    first: f64,
    low: f64,
    high: f64,
    last: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Curves {
    /// Each watched column's index in a row, and its name.
    columns: Vec<(usize, String)>,
    chosen: bool,
    /// `[cells, columns]`
    traces: Vec<Option<Trace>>,
}

impl Curves {
    pub(super) fn new(plan: &Plan, wanted: &[&str], cells: usize) -> Result<Self, Error> {
        let names = plan.columns();
        let mut indices: Vec<usize> = Vec::new();
        for &name in wanted {
            let owns = |column: &String| {
                column.strip_prefix(name).is_some_and(|rest| rest.starts_with('.'))
            };
            let found: Vec<usize> = match names.iter().position(|column| column == name) {
                Some(index) => vec![index],
                None => (0..names.len()).filter(|&index| owns(&names[index])).collect(),
            };
            if found.is_empty() {
                let error = Error::new(format!("there is no column {} to plot", Quoted(name)));
                return Err(error.suggest(nearest(name, names.iter().map(String::as_str))));
            }
            for index in found {
                indices.extend((!indices.contains(&index)).then_some(index));
            }
            if indices.len() > MOST_CHOSEN {
                return Err(Error::new(format!("a plot shows at most {MOST_CHOSEN} columns")));
            }
        }
        if wanted.is_empty() {
            let watched = names.len().min(MOST_WATCHED);
            indices.extend((0..watched).map(|k| k * names.len() / watched));
        }
        let traces = vec![None; cells * indices.len()];
        let columns = indices.into_iter().map(|index| (index, names[index].clone())).collect();
        Ok(Self { columns, chosen: !wanted.is_empty(), traces })
    }

    pub(super) fn add(&mut self, cell: usize, batch: &Batch, row: usize) {
        let [points, extras] = [batch.points(), batch.extras()].map(|numbers| {
            let width = numbers.len() / batch.len();
            &numbers[row * width..][..width]
        });
        for ((index, _), trace) in
            self.columns.iter().zip(&mut self.traces[cell * self.columns.len()..])
        {
            let Some(&x) = points.get(*index).or_else(|| extras.get(index - points.len())) else {
                continue;
            };
            let trace = trace.get_or_insert(Trace { first: x, low: x, high: x, last: x });
            (trace.low, trace.high, trace.last) = (trace.low.min(x), trace.high.max(x), x);
        }
    }

    fn traces(&self, curve: usize) -> impl Iterator<Item = Option<Trace>> {
        self.traces.iter().skip(curve).step_by(self.columns.len()).copied()
    }

    fn limits(&self, curves: &[usize]) -> Option<[f64; 2]> {
        let traces = curves.iter().flat_map(|&curve| self.traces(curve)).flatten();
        traces.map(|trace| [trace.low, trace.high]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// The curves to draw.
    pub(super) fn shown(&self) -> Vec<usize> {
        let mut curves: Vec<usize> = (0..self.columns.len()).collect();
        if !self.chosen {
            let change =
                |&curve: &usize| self.limits(&[curve]).map_or(0.0, |[low, high]| high - low);
            let changes: Vec<f64> = curves.iter().map(change).collect();
            let most = changes.iter().copied().fold(0.0, f64::max);
            curves.retain(|&curve| changes[curve] >= 1e-9 * most);
            curves.sort_by(|&a, &b| changes[b].total_cmp(&changes[a]));
            curves.truncate(SHOWN);
            curves.sort_unstable();
        }
        curves
    }

    /// The values that the vertical axis spans.
    pub(super) fn extent(&self, curves: &[usize]) -> [f64; 2] {
        let [low, high] = self.limits(curves).unwrap_or_default();
        let pad = 0.05 * high - 0.05 * low;
        [low - pad, high + pad]
    }

    /// Draws the curves, broken at each cell with a failure, and gives their legend.
    pub(super) fn draw(
        &self,
        out: &mut String,
        curves: &[usize],
        chart: &Chart,
        side: &Side,
        statuses: &[Option<u8>],
    ) -> Vec<(Key, String)> {
        let mut keys = Vec::new();
        for (&curve, colour) in curves.iter().zip(COLOURS.into_iter().cycle()) {
            let (mut path, mut joined) = (String::new(), false);
            for (cell, trace) in self.traces(curve).enumerate() {
                let whole = statuses[cell] == Some(0);
                if let Some(Trace { first, low, high, last }) = trace {
                    let x = chart.x.at(side.edge(cell) / 2.0 + side.edge(cell + 1) / 2.0);
                    let mut ys = [first, low, high, last].map(|value| chart.y.at(value)).to_vec();
                    ys.dedup_by(|a, b| (*a - *b).abs() < 1.0);
                    if !(joined && whole) {
                        put!(path, "M{}", At(Pixel::new(x, ys[0])));
                    }
                    ys.into_iter().for_each(|y| put!(path, "L{}", At(Pixel::new(x, y))));
                }
                joined = whole;
            }
            let name = svg::shortened(&self.columns[curve].1, 40);
            put!(*out, "<path fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\" d=\"{path}\">");
            put!(*out, "<title>{}</title></path>\n", Escaped(&name));
            keys.push((Key::Line(colour), name));
        }
        keys
    }
}
