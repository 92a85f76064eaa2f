//! Chooses the names and dimensions that a figure has room for, and writes them.

use std::f64::consts::TAU;

use super::{Figure, Layer};
use crate::draw::camera::{Bounds, Vector};
use crate::draw::dimensions::Annotator;
use crate::draw::sheet::{Sheet, Spot, square};
use crate::draw::svg::{self, MUTED, Pixel};
use crate::draw::tones::Tone;
use crate::{Constraint, Entity};

/// Square pixels of the sheet for each name, and for each dimension, below which none is shown.
const ROOM_FOR_NAME: f64 = 3500.0;
const ROOM_FOR_DIMENSION: f64 = 7000.0;

/// Marked parts are written however crowded the figure is, up to this many.
const MOST_MARKED: usize = 24;

impl Figure<'_> {
    pub(super) fn write(&self, sheet: &mut Sheet, layer: &Layer) {
        let (model, tones, area) = (self.model, &self.tones, sheet.size.x * sheet.size.y);
        let in_sight = |&entity: &Entity| {
            sheet.holds(layer.camera.project(layer.shapes.anchor(entity, &layer.camera)))
        };
        let mut names = Shortlist::new(area / ROOM_FOR_NAME, self.drawing.labels);
        let entities = model.entities().filter(|_| self.drawing.labels);
        entities.for_each(|entity| names.offer(entity, tones.entity(entity), || in_sight(&entity)));
        let mut notes = Shortlist::new(area / ROOM_FOR_DIMENSION, self.drawing.dimensions);
        for constraint in model.constraints() {
            let tone = tones.constraint(constraint);
            // A dimension of 0 has no extent to show.
            if tone.is_marked() || model.constraint_value(constraint).is_some_and(|x| x != 0.0) {
                let operands = model.constraint_operands(constraint);
                notes.offer(constraint, tone, || operands.iter().any(in_sight));
            }
        }
        let mut complete = names.close() & notes.close();

        let bounds = layer.bounds(Bounds::EMPTY);
        let annotator = Annotator {
            shapes: layer.shapes,
            camera: &layer.camera,
            bounds,
            verbose: notes.plain.len() <= 14,
        };
        // Short dimensions go first, so that long ones stack outside them.
        let size =
            |&constraint: &Constraint| model.constraint_value(constraint).unwrap_or(0.0).abs();
        notes.plain.sort_by(|a, b| size(a).total_cmp(&size(b)));
        let (points, others): (Vec<Entity>, Vec<Entity>) =
            names.plain.iter().partition(|entity| matches!(entity, Entity::Point(_)));
        let name =
            |sheet: &mut Sheet, entity| label(sheet, layer, bounds, entity, tones.entity(entity));
        let note = |sheet: &mut Sheet, constraint| {
            annotator.annotate(
                sheet,
                constraint,
                tones.constraint(constraint),
                layer.is_bar(constraint),
            )
        };
        names.marked.into_iter().chain(points).for_each(|entity| complete &= name(sheet, entity));
        notes.marked.into_iter().chain(notes.plain).for_each(|each| complete &= note(sheet, each));
        // The names of lines and the like matter least, and would swamp a busy sketch.
        if others.len() <= 24 {
            others.into_iter().for_each(|entity| complete &= name(sheet, entity));
        }
        let remark = "labels without room are left out";
        let corner = Spot::level(sheet.size - Pixel::new(svg::width(remark) / 2.0 + 8.0, 9.0));
        if !complete && sheet.text_cost(corner, remark).is_some() {
            sheet.text(corner, MUTED, " font-size=\"11\"", remark);
        }
    }
}

/// The parts in sight that get words: the first marked ones, and the others if all have room.
struct Shortlist<T> {
    marked: Vec<T>,
    plain: Vec<T>,
    room: usize,
    wanted: bool,
    complete: bool,
}

impl<T> Shortlist<T> {
    fn new(room: f64, wanted: bool) -> Self {
        Self { marked: Vec::new(), plain: Vec::new(), room: room as usize, wanted, complete: true }
    }

    fn offer(&mut self, part: T, tone: Tone, in_sight: impl Fn() -> bool) {
        if tone.is_marked() && self.marked.len() < MOST_MARKED {
            self.marked.extend(in_sight().then_some(part));
        } else if self.wanted && tone != Tone::Later && self.plain.len() <= self.room {
            self.plain.extend(in_sight().then_some(part));
        } else {
            self.complete &= !tone.is_marked();
        }
    }

    /// Whether nothing is left out.
    fn close(&mut self) -> bool {
        if self.plain.len() > self.room {
            (self.plain, self.complete) = (Vec::new(), false);
        }
        self.complete
    }
}

/// Writes an entity's name beside it, by choice on the side away from the figure's middle.
fn label(sheet: &mut Sheet, layer: &Layer, bounds: Bounds, entity: Entity, tone: Tone) -> bool {
    let name = svg::shortened(&layer.shapes.model.name(entity), 24);
    let (shapes, camera) = (layer.shapes, &layer.camera);
    let at = camera.project(shapes.anchor(entity, camera));
    let beside = |at: Pixel, way: Pixel, gap: f64| Spot::beside(at + way * gap, way, &name);
    // Beside a curve at a share of its length, on either side.
    let astride = |place: &dyn Fn(f64) -> Vector| -> Vec<Spot> {
        let sides = |share: f64| {
            let [at, next] = [share, share + 1e-3].map(|share| camera.project(place(share)));
            let way = square(next - at).try_normalize(0.0).unwrap_or(Pixel::y());
            let way = way * way.dot(&(at - bounds.middle())).signum();
            [beside(at, way, 6.0), beside(at, -way, 6.0)]
        };
        [0.5, 0.35, 0.65, 0.2, 0.8].into_iter().flat_map(sides).collect()
    };
    let own = match (entity, shapes.rim(entity, camera)) {
        (_, Some(rim)) => astride(&|share| rim.at(share)),
        (Entity::Line(line), _) => {
            let [a, b] = shapes.ends(line);
            astride(&|share| a.lerp(&b, share))
        }
        (Entity::Plane(_), _) => vec![Spot::level(at)],
        _ => Vec::new(),
    };
    let outward = libm::atan2(at.y - bounds.middle().y, at.x - bounds.middle().x);
    let around = |gap: f64| {
        [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6].map(|k| {
            let (sin, cos) = libm::sincos(outward + f64::from(k) * TAU / 12.0);
            beside(at, Pixel::new(cos, sin), gap)
        })
    };
    let spots = own.into_iter().chain([7.0, 14.0].into_iter().flat_map(around));
    let Some((_, spot)) = sheet.clearest(spots, &name) else { return false };
    let style = match entity {
        Entity::Point(_) => " font-weight=\"bold\"",
        _ => " font-style=\"italic\"",
    };
    sheet.text(spot, tone.colour(), style, &name);
    true
}
