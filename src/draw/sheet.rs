//! The paper that a figure is drawn on. It remembers what is where, so that text finds room.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::svg::{self, At, Escaped, MUTED, Pixel, put, tenths};
use super::tones::Tone;

/// The side of a cell of the record, in pixels.
const CELL: f64 = 3.0;

/// After this many strokes, one that adds no ink is left out, which bounds the picture's size.
const CROWD: usize = 5000;

/// In a cell, the bits below this one are pens, and the first seven of those draw the prototype.
const TEXT: u64 = 1 << 63;
const GUIDES: u64 = 0x7f;

/// Half the height of a line of text.
pub(super) const HALF_LINE: f64 = 6.5;

/// In the order of painting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stroke {
    /// Extension lines, and others that text may cover.
    Guide,
    Dimension,
    Dashed,
    Thin,
    Edge,
    Dot,
}

pub(super) type Pen = (Tone, Stroke);

/// Where a text could go: its middle, and the direction in which it reads.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub at: Pixel,
    pub along: Pixel,
}

impl Spot {
    pub(super) fn level(at: Pixel) -> Self {
        Self { at, along: Pixel::x() }
    }

    /// Level text that touches `at` and lies in the direction `away`.
    pub(super) fn beside(at: Pixel, away: Pixel, text: &str) -> Self {
        let half = Pixel::new(svg::width(text) / 2.0, HALF_LINE);
        Self::level(at + half.component_mul(&(away * 1.5).map(|x| x.clamp(-1.0, 1.0))))
    }
}

pub(super) struct Sheet {
    pub size: Pixel,
    /// Strokes are thinner by this factor in a dense figure.
    pub weight: f64,
    columns: usize,
    cells: Vec<u64>,
    strokes: usize,
    specks: FxHashSet<(u8, [u16; 2])>,
    /// Each pen's path, and where it ends.
    paths: BTreeMap<Pen, (String, Pixel)>,
    /// Elements under the strokes, over them, and over everything.
    pub fills: String,
    pub marks: String,
    texts: String,
}

impl Sheet {
    pub(super) fn new(size: Pixel) -> Self {
        let [columns, rows] = [size.x, size.y].map(|side| (side / CELL) as usize + 1);
        Self {
            size,
            weight: 1.0,
            columns,
            cells: vec![0; columns * rows],
            strokes: 0,
            specks: FxHashSet::default(),
            paths: BTreeMap::new(),
            fills: String::new(),
            marks: String::new(),
            texts: String::new(),
        }
    }

    pub(super) fn holds(&self, at: Pixel) -> bool {
        (0.0..self.size.x).contains(&at.x) && (0.0..self.size.y).contains(&at.y)
    }

    fn cell(&self, at: Pixel) -> Option<usize> {
        self.holds(at).then(|| (at.y / CELL) as usize * self.columns + (at.x / CELL) as usize)
    }

    /// The part of a segment that is on the sheet, by Liang and Barsky's method.
    fn clip(&self, a: Pixel, b: Pixel) -> Option<[Pixel; 2]> {
        if self.holds(a) && self.holds(b) {
            return Some([a, b]);
        }
        let (run, mut from, mut to) = (b - a, 0.0_f64, 1.0_f64);
        for axis in 0..2 {
            let [p, q] = [0.0, self.size[axis]].map(|side| (side - a[axis]) / run[axis]);
            (from, to) = (from.max(p.min(q)), to.min(p.max(q)));
        }
        let ends = [a + run * from, a + run * to];
        (from < to && ends.iter().all(|end| end.norm() < 2.0 * self.size.norm())).then_some(ends)
    }

    pub(super) fn line(&mut self, pen: Pen, a: Pixel, b: Pixel) {
        let Some([a, b]) = self.clip(a, b) else { return };
        let stroke = if pen.0 < Tone::Plain { Stroke::Guide } else { pen.1 };
        let (bit, mut adds) = (1 << (7 * stroke as u32 + pen.0 as u32), self.strokes < CROWD);
        for at in steps(a, b) {
            if let Some(cell) = self.cell(at) {
                adds |= self.cells[cell] & bit == 0;
                self.cells[cell] |= bit;
            }
        }
        if adds {
            self.strokes += 1;
            let (path, end) = self.paths.entry(pen).or_insert((String::new(), -self.size));
            if *end != a {
                put!(*path, "M{}", At(a));
            }
            put!(*path, "L{}", At(b));
            *end = b;
        }
    }

    pub(super) fn polyline(&mut self, pen: Pen, places: &[Pixel]) {
        places.windows(2).for_each(|pair| self.line(pen, pair[0], pair[1]));
    }

    /// A point among very many. One that another of its tone would cover is left out.
    pub(super) fn speck(&mut self, tone: Tone, at: Pixel) {
        if self.specks.insert((tone as u8, [at.x, at.y].map(|x| (x / 1.5) as u16))) {
            put!(self.paths.entry((tone, Stroke::Dot)).or_default().0, "M{}h0", At(at));
        }
    }

    /// A translucent polygon.
    pub(super) fn fill(&mut self, tone: Tone, corners: &[Pixel]) {
        if self.strokes < CROWD && corners.iter().all(|at| at.norm() < 1e6) {
            put!(self.fills, "<path fill=\"{}\" fill-opacity=\".045\" d=\"M", tone.colour());
            corners.iter().for_each(|&at| put!(self.fills, " {}", At(at)));
            self.fills.push_str("\"/>\n");
        }
    }

    /// An arrowhead with its tip at `tip`, pointing along the unit vector `along`.
    pub(super) fn arrow(&mut self, tone: Tone, tip: Pixel, along: Pixel) {
        let (base, side) = (tip - along * 8.0, square(along) * 2.3);
        if self.holds(tip) && self.holds(base) {
            let [tip, left, right] = [tip, base + side, base - side].map(At);
            put!(
                self.marks,
                "<path fill=\"{}\" d=\"M{tip} {left} {right}\"/>\n",
                note_colour(tone)
            );
        }
    }

    /// A circle with a name that shows on hovering. `more` holds attributes.
    pub(super) fn dot(&mut self, tone: Tone, at: Pixel, radius: f64, more: &str, name: &str) {
        let (x, y, name) = (tenths(at.x), tenths(at.y), svg::shortened(name, 200));
        let layer = if tone < Tone::Plain { &mut self.fills } else { &mut self.marks };
        put!(*layer, "<circle cx=\"{x}\" cy=\"{y}\" r=\"{}\" {more}>", tenths(radius));
        put!(*layer, "<title>{}</title></circle>\n", Escaped(&name));
    }

    /// Keeps text out of a square about `at`.
    pub(super) fn reserve(&mut self, at: Pixel, half: f64) {
        self.occupy(area(Spot::level(at), Pixel::repeat(half)));
    }

    fn occupy(&mut self, places: impl Iterator<Item = Pixel>) {
        for at in places {
            if let Some(cell) = self.cell(at) {
                self.cells[cell] |= TEXT;
            }
        }
    }

    /// How much a line would cover: about 1 for each stroke that it crosses, and more for text.
    pub(super) fn line_cost(&self, a: Pixel, b: Pixel) -> f64 {
        let Some([a, b]) = self.clip(a, b) else { return 0.0 };
        let cost = |cell: usize| match self.cells[cell] {
            bits if bits & TEXT != 0 => 3.0,
            bits if bits & !GUIDES != 0 => 0.7,
            _ => 0.0,
        };
        steps(a, b).filter_map(|at| self.cell(at)).map(cost).sum()
    }

    /// How much ink a text would cover, unless it would leave the sheet or touch other text.
    pub(super) fn text_cost(&self, spot: Spot, text: &str) -> Option<f64> {
        let cost = |at| match self.cells[self.cell(at)?] {
            bits if bits & TEXT != 0 => None,
            bits if bits & !GUIDES != 0 => Some(1.0),
            bits => Some(if bits == 0 { 0.0 } else { 0.3 }),
        };
        area(spot, Pixel::new(svg::width(text) / 2.0, HALF_LINE - 1.5)).map(cost).sum()
    }

    pub(super) fn text(&mut self, spot: Spot, colour: &str, more: &str, text: &str) {
        self.occupy(area(spot, Pixel::new(svg::width(text) / 2.0 + 3.0, HALF_LINE)));
        // Text reads from the left, or from below.
        let degrees = libm::atan2(spot.along.y, spot.along.x).to_degrees();
        let degrees = tenths((degrees + 90.5).rem_euclid(180.0) - 90.5);
        let mut more = more.to_owned();
        if degrees != 0.0 {
            put!(more, " transform=\"rotate({degrees} {})\"", At(spot.at));
        }
        svg::text(&mut self.texts, spot.at + Pixel::new(0.0, 4.2), colour, &more, text);
    }

    /// The clearest of some spots for a text, an earlier one being a little better.
    pub(super) fn clearest(
        &self,
        spots: impl Iterator<Item = Spot>,
        text: &str,
    ) -> Option<(f64, Spot)> {
        let cost = |(spot, k)| Some((self.text_cost(spot, text)? + 0.2 * f64::from(k), spot));
        cheapest(spots.zip(0..).filter_map(cost))
    }

    pub(super) fn finish(self, out: &mut String) {
        out.push_str(&self.fills);
        for (&(tone, stroke), (path, _)) in &self.paths {
            let bold = if tone.is_marked() { 1.5_f64.max(1.0 / self.weight) } else { 1.0 };
            let (width, colour) = match stroke {
                Stroke::Guide => (0.5, note_colour(tone)),
                Stroke::Dimension => (0.8, note_colour(tone)),
                Stroke::Dashed | Stroke::Thin => (1.0, tone.colour()),
                Stroke::Edge => (if tone < Tone::Plain { 1.3 } else { 1.8 }, tone.colour()),
                Stroke::Dot => (5.0, tone.colour()),
            };
            let dashes = if stroke == Stroke::Dashed { " stroke-dasharray=\"7 4\"" } else { "" };
            let width = tenths(width * self.weight * bold);
            put!(*out, "<path fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"");
            put!(*out, "{dashes} d=\"{path}\"/>\n");
        }
        out.push_str(&self.marks);
        out.push_str("<g text-anchor=\"middle\" stroke=\"#fff\" stroke-width=\"3\" ");
        put!(*out, "paint-order=\"stroke\">\n{}</g>\n", self.texts);
    }
}

/// Dimensions stand back from the geometry unless they are marked.
pub(super) fn note_colour(tone: Tone) -> &'static str {
    if tone == Tone::Plain { MUTED } else { tone.colour() }
}

pub(super) fn cheapest<T>(options: impl IntoIterator<Item = (f64, T)>) -> Option<(f64, T)> {
    options.into_iter().filter(|option| option.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Turned by a right angle.
pub(super) fn square(along: Pixel) -> Pixel {
    Pixel::new(along.y, -along.x)
}

/// Places from `a` to `b`, less than a cell apart.
fn steps(a: Pixel, b: Pixel) -> impl Iterator<Item = Pixel> {
    let count = ((b - a).norm() / (0.8 * CELL)) as u32 + 1;
    (0..=count).map(move |k| a + (b - a) * (f64::from(k) / f64::from(count)))
}

fn area(spot: Spot, half: Pixel) -> impl Iterator<Item = Pixel> {
    let (along, up) = (spot.along * half.x, square(spot.along) * half.y);
    steps(spot.at - up, spot.at + up).flat_map(move |at| steps(at - along, at + along))
}
