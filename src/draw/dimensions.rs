//! Dimensions and notes, each laid where it covers the least.

use std::f64::consts::TAU;

use super::camera::{Bounds, Camera, Vector};
use super::measure::{Measure, Span};
use super::shapes::{Rim, Shapes};
use super::sheet::{HALF_LINE, Sheet, Spot, Stroke, cheapest, note_colour, square};
use super::svg::{self, Pixel};
use super::tones::Tone;
use crate::{Constraint, ConstraintKind};

/// The distance between stacked dimension lines.
const PITCH: f64 = 24.0;

pub(super) struct Annotator<'a> {
    pub shapes: &'a Shapes<'a>,
    pub camera: &'a Camera,
    /// The box about the geometry.
    pub bounds: Bounds,
    /// Whether there is room to show expressions beside their values.
    pub verbose: bool,
}

/// One constraint's words.
struct Words {
    tone: Tone,
    /// Wordings with what each costs, the fullest first.
    texts: Vec<(f64, String)>,
}

impl Words {
    /// The best wording at the best of its spots.
    fn place<I: Iterator<Item = Spot>>(
        &self,
        sheet: &Sheet,
        spots: impl Fn(&str) -> I,
    ) -> Option<(f64, (Spot, &str))> {
        cheapest(self.texts.iter().filter_map(|(price, text)| {
            let (cost, spot) = sheet.clearest(spots(text), text)?;
            Some((price + cost, (spot, &**text)))
        }))
    }

    fn write(&self, sheet: &mut Sheet, (spot, text): (Spot, &str)) {
        let more =
            if self.tone.is_marked() { " font-weight=\"bold\" font-size=\"11.5\"" } else { "" };
        sheet.text(spot, note_colour(self.tone), more, text);
    }
}

impl Annotator<'_> {
    /// Draws a constraint, on its own line if it `is_bar`. False if it finds no room.
    pub(super) fn annotate(
        &self,
        sheet: &mut Sheet,
        constraint: Constraint,
        tone: Tone,
        is_bar: bool,
    ) -> bool {
        let words = self.words(constraint, tone);
        let drawn = match self.shapes.measure(constraint, self.camera) {
            Measure::Linear(spans) if is_bar => self.bar(sheet, &words, spans[0]),
            Measure::Linear(spans) => self.linear(sheet, &words, &spans),
            Measure::Angular(arc) => self.angular(sheet, &words, arc),
            Measure::Radial(rim) => self.radial(sheet, &words, rim),
            Measure::Note => None,
        };
        let operands = self.shapes.model.constraint_operands(constraint);
        let targets =
            operands.iter().take(3).map(|&of| self.seen(self.shapes.anchor(of, self.camera)));
        let targets: Vec<Pixel> = targets.collect();
        drawn.is_some() || (tone.is_marked() && self.note(sheet, &words, &targets).is_some())
    }

    fn seen(&self, place: Vector) -> Pixel {
        self.camera.project(place)
    }

    fn words(&self, constraint: Constraint, tone: Tone) -> Words {
        use ConstraintKind::*;
        let model = self.shapes.model;
        let (kind, name) = (model.constraint_kind(constraint), model.name(constraint));
        let value = model.constraint_value(constraint).map(|value| svg::number(value, 5));
        let value = match (kind, value) {
            (_, None) => kind.name().to_owned(),
            (Angle | Dihedral, Some(value)) => format!("{value}°"),
            (Radius, Some(value)) => format!("R{value}"),
            (Diameter, Some(value)) => format!("Ø{value}"),
            (_, Some(value)) => value,
        };
        let expression = model.constraint_text(constraint).map(|text| text.replace('`', ""));
        let expression = expression.filter(|text| {
            self.verbose && text.chars().count() <= 18 && text.trim().parse::<f64>().is_err()
        });
        let texts = match expression {
            _ if tone.is_marked() => vec![(0.0, format!("{}: {value}", svg::shortened(&name, 24)))],
            Some(expression) => vec![(0.0, format!("{expression} = {value}")), (9.0, value)],
            None => vec![(0.0, value)],
        };
        Words { tone, texts }
    }

    /// A value along a line that is already drawn.
    fn bar(&self, sheet: &mut Sheet, words: &Words, span: Span) -> Option<()> {
        let [a, b] = span.ends.map(|end| self.seen(end));
        let along = (b - a).try_normalize(1.0)?;
        let out = square(along) * square(along).dot(&(a - self.bounds.middle())).signum();
        let spots = |text: &str| {
            let slack = (b - a).norm() - svg::width(text) - 10.0;
            let shares = [0.0, -0.2, 0.2, -0.4, 0.4].into_iter().filter(move |_| slack > 0.0);
            shares.flat_map(move |share| {
                let at = (a + b) / 2.0 + along * (share * slack);
                [out, -out].map(|side| Spot { at: at + side * (HALF_LINE + 3.0), along })
            })
        };
        let Some((_, placed)) = words.place(sheet, spots) else {
            let rays = [out, -out].map(|side| ((a + b) / 2.0, side));
            return self.verbose.then(|| self.leader(sheet, words, rays.into()))?;
        };
        words.write(sheet, placed);
        Some(())
    }

    /// The shifts that could carry a dimension line away from its features, and what each costs.
    fn shifts(&self, span: &Span, along: Pixel) -> Vec<(f64, Pixel)> {
        let run = (span.ends[1] - span.ends[0]).normalize();
        let sideways =
            |axis: Vector| self.camera.turn(axis - run * run.dot(&axis)).try_normalize(0.3);
        let mut ways: Vec<Pixel> = Vec::new();
        if self.shapes.model.dimension() == 3 {
            ways.extend([Vector::x(), Vector::y(), Vector::z()].into_iter().filter_map(sideways));
            ways.retain(|way| way.dot(&along).abs() < 0.85);
        }
        ways.extend(ways.is_empty().then(|| square(along)));
        let start = self.seen(span.ends[0]) - self.bounds.middle();
        // Drawings keep level and upright dimensions outside the part. Elsewhere, long extension
        // lines mislead.
        let is_square = self.shapes.model.dimension() == 2 && along.amin() < 0.02;
        let (in_place, reluctance) = if is_square { (9.0, 0.008) } else { (4.0, 0.05) };
        let mut shifts = vec![(in_place, Pixel::zeros())];
        for way in ways.into_iter().flat_map(|way| [way, -way]) {
            let clear = way.abs().dot(&self.bounds.size()) / 2.0 - way.dot(&start);
            let inward = if way.dot(&start) < 0.0 { 2.0 } else { 0.0 };
            for row in [1.0, 2.0, 3.0] {
                let [near, outside] = [row * PITCH, clear + row * PITCH];
                shifts.push((6.0 + inward + near * 0.03, way * near));
                shifts.push((row + clear * reluctance, way * outside));
            }
        }
        shifts
    }

    fn linear(&self, sheet: &mut Sheet, words: &Words, spans: &[Span]) -> Option<()> {
        let mut options = Vec::new();
        for span in spans {
            let [features, ends] =
                [span.features, span.ends].map(|pair| pair.map(|at| self.seen(at)));
            let Some(along) = (ends[1] - ends[0]).try_normalize(2.0) else { continue };
            // Text stands above the line, as it is read.
            let above = square(along) * if along.x > 0.01 || along.y < -0.999 { 1.0 } else { -1.0 };
            for (price, shift) in self.shifts(span, along) {
                let [a, b] = ends.map(|end| end + shift);
                let spots = |text: &str| {
                    let (length, width) = ((b - a).norm(), svg::width(text));
                    let (slack, beyond) = (length - width - 8.0, (length + width) / 2.0 + 12.0);
                    let slides = if slack > 0.0 {
                        [0.0, -0.3 * slack, 0.3 * slack]
                    } else {
                        [beyond, -beyond, beyond]
                    };
                    let middle = (a + b) / 2.0 + above * (HALF_LINE + 2.0);
                    slides.into_iter().map(move |slide| Spot { at: middle + along * slide, along })
                };
                let Some((cost, placed)) = words.place(sheet, spots) else { continue };
                let guides = sheet.line_cost(features[0], a) + sheet.line_cost(features[1], b);
                let inset = along * 6.0_f64.min((b - a).norm() / 2.0);
                let lines = sheet.line_cost(a + inset, b - inset) + 0.02 * guides;
                let cut = if sheet.holds(a) && sheet.holds(b) { 0.0 } else { 30.0 };
                options.push((price + cost + lines + cut, (features, [a, b], along, placed)));
            }
        }
        let (_, (features, [a, b], along, placed)) = cheapest(options)?;
        for (feature, end) in features.into_iter().zip([a, b]) {
            if let Some(way) = (end - feature).try_normalize(4.0) {
                sheet.line((words.tone, Stroke::Guide), feature + way * 4.0, end + way * 4.0);
            }
        }
        // Arrows that do not fit between the ends point in from outside.
        let out = if (b - a).norm() > 22.0 { along } else { -along };
        let tail = (along - out) * 7.0;
        sheet.line((words.tone, Stroke::Dimension), a - tail, b + tail);
        sheet.arrow(words.tone, a, -out);
        sheet.arrow(words.tone, b, out);
        words.write(sheet, placed);
        Some(())
    }

    fn angular(&self, sheet: &mut Sheet, words: &Words, unit: Rim) -> Option<()> {
        let vertex = self.seen(unit.center);
        let option = |pixels: f64| {
            let radius = pixels / self.camera.scale;
            let arc = Rim { u: unit.u * radius, v: unit.v * radius, ..unit };
            let line: Vec<Pixel> =
                arc.chords(self.camera).into_iter().map(|at| self.seen(at)).collect();
            let spots = |text: &str| {
                let spot = |share| {
                    let at = self.seen(arc.at(share));
                    let away = (at - vertex).try_normalize(0.1).unwrap_or(Pixel::x());
                    Spot::beside(at + away * 4.0, away, text)
                };
                [0.5, 0.3, 0.7].map(spot).into_iter()
            };
            let (cost, placed) = words.place(sheet, spots)?;
            let covered: f64 = line.windows(2).map(|pair| sheet.line_cost(pair[0], pair[1])).sum();
            Some((cost + 0.5 * covered + 0.06 * pixels, (line, placed)))
        };
        let (_, (line, placed)) =
            cheapest([34.0, 48.0, 64.0, 84.0, 110.0].into_iter().filter_map(option))?;
        sheet.polyline((words.tone, Stroke::Dimension), &line);
        let last = line.len() - 1;
        for (end, before) in [(line[0], line[1]), (line[last], line[last - 1])] {
            sheet.line((words.tone, Stroke::Guide), vertex, end + (end - vertex) * 0.1);
            let roomy = (line[0] - line[last / 2]).norm() > 12.0;
            if let Some(along) = (end - before).try_normalize(0.01).filter(|_| roomy) {
                sheet.arrow(words.tone, end, along);
            }
        }
        words.write(sheet, placed);
        Some(())
    }

    fn radial(&self, sheet: &mut Sheet, words: &Words, rim: Rim) -> Option<()> {
        let shares: &[f64] = match rim.sweep < TAU {
            true => &[0.5, 0.25, 0.75, 0.4, 0.6],
            false => &[0.125, 0.375, 0.875, 0.625, 0.06, 0.44, 0.56, 0.94],
        };
        let rays = shares.iter().filter_map(|&share| {
            let tip = self.seen(rim.at(share));
            Some((tip, (tip - self.seen(rim.center)).try_normalize(1e-6)?))
        });
        self.leader(sheet, words, rays.collect())
    }

    /// Words with a leader to one of the operands, and a thread to the others.
    fn note(&self, sheet: &mut Sheet, words: &Words, targets: &[Pixel]) -> Option<()> {
        let ways =
            [(0.6, -0.8), (-0.6, -0.8), (0.6, 0.8), (-0.6, 0.8)].map(|(x, y)| Pixel::new(x, y));
        let rays = targets.iter().flat_map(|&at| ways.map(|way| (at + way * 3.0, way)));
        self.leader(sheet, words, rays.collect())?;
        sheet.polyline((words.tone, Stroke::Guide), targets);
        Some(())
    }

    /// An arrow along one of some rays, each a tip and a direction, with the words at its tail.
    fn leader(&self, sheet: &mut Sheet, words: &Words, rays: Vec<(Pixel, Pixel)>) -> Option<()> {
        let option = |(tip, away): (Pixel, Pixel), length: f64| {
            let (knee, side) = (tip + away * length, Pixel::new(away.x.signum(), 0.0));
            let spots = |text: &str| [Spot::beside(knee + side * 11.0, side, text)].into_iter();
            let (cost, placed) = words.place(sheet, spots)?;
            let level = if away.y.abs() < 0.2 { 1.0 } else { 0.0 };
            let cost = cost + sheet.line_cost(tip + away * 5.0, knee) + 0.05 * length + level;
            Some((cost, ([tip, knee, knee + side * 8.0], away, placed)))
        };
        let options =
            rays.into_iter().flat_map(|ray| [26.0, 48.0, 80.0].map(|length| option(ray, length)));
        let (_, (line, away, placed)) = cheapest(options.flatten())?;
        sheet.polyline((words.tone, Stroke::Dimension), &line);
        sheet.arrow(words.tone, line[0], -away);
        words.write(sheet, placed);
        Some(())
    }
}
