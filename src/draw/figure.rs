//! Lays out the picture of a model: its caption, prototype, geometry, words and legend.

mod geometry;
mod words;

use super::Drawing;
use super::camera::{Bounds, Camera, Vector};
use super::caption::{Caption, Key, legend, lowered};
use super::shapes::Shapes;
use super::sheet::{Sheet, Spot};
use super::svg::{self, At, MUTED, Pixel, put};
use super::tones::{Tone, Tones};
use crate::Model;

const WIDTH: f64 = 900.0;

/// Kept clear about the geometry, for its dimensions.
const BORDER: f64 = 90.0;

pub(super) struct Figure<'a> {
    pub drawing: &'a Drawing,
    /// A model that holds the geometry to draw, and the dimensions' values.
    pub model: &'a Model,
    /// None if `model` is itself the prototype.
    pub prototype: Option<&'a Model>,
    pub tones: Tones,
    pub caption: Caption,
}

/// A model's geometry as it is seen.
struct Layer<'a> {
    shapes: &'a Shapes<'a>,
    camera: Camera,
}

impl Layer<'_> {
    fn bounds(&self, mut bounds: Bounds) -> Bounds {
        let model = self.shapes.model;
        model.points().for_each(|point| bounds.add(self.camera.project(self.shapes.point(point))));
        for entity in model.entities().skip(model.points().len()) {
            let outline = self.shapes.outline(entity, &self.camera);
            outline.into_iter().flatten().for_each(|at| bounds.add(self.camera.project(at)));
        }
        bounds
    }
}

/// The prototype, and the factor that brings it near the solution's size.
struct Underlay<'a> {
    shapes: Shapes<'a>,
    factor: f64,
}

impl<'a> Underlay<'a> {
    fn new(prototype: &'a Model, solved: &Shapes) -> Self {
        let shapes = Shapes::new(prototype);
        let ratio = solved.reach / shapes.reach;
        let collapsed = solved.spread == 0.0 && shapes.spread > 0.0;
        let as_it_is = (0.6..=2.0).contains(&ratio) || !ratio.is_normal() || collapsed;
        let factor = if as_it_is { 1.0 } else { svg::number(ratio, 2).parse().unwrap_or(ratio) };
        Self { shapes, factor }
    }

    fn under(&self, top: &Layer) -> Layer<'_> {
        let mut camera = top.camera;
        if self.factor != 1.0 {
            camera.center = self.shapes.center + (camera.center - top.shapes.center) / self.factor;
            camera.scale *= self.factor;
        }
        Layer { shapes: &self.shapes, camera }
    }
}

impl Figure<'_> {
    pub(super) fn render(&self) -> String {
        let (drawing, shapes) = (self.drawing, Shapes::new(self.model));
        let prototype =
            self.prototype.filter(|_| drawing.prototype && !self.tones.uses(Tone::Later));
        let underlay = prototype.map(|prototype| Underlay::new(prototype, &shapes));
        let width = drawing.size.map_or(WIDTH, |size| size[0]);
        let (caption, top) =
            if drawing.caption { self.caption.render(width) } else { (String::new(), 0.0) };
        let (legend, bottom) = legend(&self.keys(underlay.as_ref()), width);
        let height = drawing.size.map(|size| (size[1] - top - bottom).max(40.0));
        let (layer, size) = self.frame(&shapes, underlay.as_ref(), width, height);

        let mut sheet = Sheet::new(size);
        let under = underlay.as_ref().map(|underlay| underlay.under(&layer));
        let visible = layer.visible_points(&sheet).count();
        sheet.weight = (300.0 / visible.max(1) as f64).powf(0.3).clamp(0.3, 1.0);
        if self.model.dimension() == 3 {
            triad(&mut sheet, &layer.camera);
        }
        if let Some(under) = &under {
            under.draw(&mut sheet, None, true);
        }
        layer.draw(&mut sheet, Some(&self.tones), self.prototype.is_none());
        self.write(&mut sheet, &layer);

        let whole = Pixel::new(width, drawing.size.map_or(top + size.y + bottom, |size| size[1]));
        let data = describe(&layer.camera, &under.map_or(layer.camera, |under| under.camera));
        let mut out = svg::open(whole, &self.caption.title, &data);
        out.push_str(&caption);
        put!(out, "<svg y=\"{top}\" width=\"{}\" height=\"{}\">\n", size.x, size.y);
        sheet.finish(&mut out);
        out.push_str("</svg>\n");
        lowered(&mut out, top + size.y, &legend);
        out + "</svg>\n"
    }

    /// Aims the camera, and gives the size of the sheet.
    fn frame<'a>(
        &self,
        shapes: &'a Shapes<'a>,
        underlay: Option<&Underlay>,
        width: f64,
        height: Option<f64>,
    ) -> (Layer<'a>, Pixel) {
        let (center, scale) = match self.drawing.frame {
            Some((center, scale)) => (center.coords, scale),
            None => (shapes.center, 100.0 / shapes.reach),
        };
        let camera = Camera::new(self.model.dimension(), self.drawing.view, center, scale);
        let mut layer = Layer { shapes, camera };
        let mut size = Pixel::new(width, height.unwrap_or(640.0));
        if self.drawing.frame.is_none() {
            let bounds = layer.bounds(Bounds::EMPTY);
            let bounds = underlay.map_or(bounds, |underlay| underlay.under(&layer).bounds(bounds));
            let borders = 2.0 * BORDER.min(size.min() / 6.0);
            if height.is_none() {
                let aspect = bounds.size().y / bounds.size().x.max(1e-6);
                size.y = (aspect * (width - borders) + borders).clamp(240.0, 680.0).round();
            }
            layer.camera.fit(bounds, size.add_scalar(-borders));
        }
        layer.camera.middle = size / 2.0;
        (layer, size)
    }

    fn keys(&self, underlay: Option<&Underlay>) -> Vec<(Key, String)> {
        let key = |tone: Tone, words: &str| (Key::Line(tone.colour()), words.to_owned());
        let drawn = match self.prototype {
            Some(_) => "solution",
            None => "prototype, with the wanted dimensions",
        };
        let mut keys = vec![key(Tone::Plain, drawn)];
        keys.extend(underlay.map(|underlay| match underlay.factor {
            1.0 => key(Tone::Prototype, "prototype"),
            factor => key(Tone::Prototype, &format!("prototype × {}", svg::number(factor, 2))),
        }));
        let meanings = [
            (Tone::Free, "free to move"),
            (Tone::Redundant, "redundant"),
            (Tone::Fault, "at fault"),
            (Tone::Current, "this step"),
            (Tone::Later, "later steps"),
        ];
        let used = meanings.into_iter().filter(|&(tone, _)| self.tones.uses(tone));
        keys.extend(used.map(|(tone, words)| key(tone, words)));
        keys
    }
}

/// Attributes from which a page can turn pixels back into coordinates.
fn describe(camera: &Camera, prototype: &Camera) -> String {
    let mut out = String::new();
    let axes = [("right", camera.right), ("up", camera.up)];
    let centers = [("center", camera.center), ("prototype-center", prototype.center)];
    for (name, v) in axes.into_iter().chain(centers) {
        put!(out, " data-{name}=\"{:?} {:?} {:?}\"", v.x, v.y, v.z);
    }
    put!(out, " data-scale=\"{:?}\" data-prototype-scale=\"{:?}\"", camera.scale, prototype.scale);
    out
}

/// The world's axes, in a corner.
fn triad(sheet: &mut Sheet, camera: &Camera) {
    let origin = Pixel::new(44.0, sheet.size.y - 38.0);
    for (name, axis) in [("x", Vector::x()), ("y", Vector::y()), ("z", Vector::z())] {
        let seen = camera.turn(axis);
        if let Some(way) = seen.try_normalize(0.1) {
            let tip = origin + seen * 22.0;
            put!(sheet.marks, "<path stroke=\"{MUTED}\" d=\"M{} {}\"/>\n", At(origin), At(tip));
            sheet.text(Spot::level(tip + way * 8.0), MUTED, " font-size=\"11\"", name);
        }
    }
    sheet.reserve(origin, 20.0);
}
