//! Draws the entities, and the bars that constraints make between points.

use rustc_hash::FxHashSet;

use super::Layer;
use crate::draw::sheet::{Sheet, Stroke};
use crate::draw::svg::{At, Pixel, put};
use crate::draw::tones::{Tone, Tones};
use crate::{Constraint, ConstraintKind, Definition, Entity, Point};

/// Beyond this many, points lose their own elements and become specks.
const MOST_DOTS: usize = 1500;

impl Layer<'_> {
    pub(super) fn seen(&self, point: Point) -> Pixel {
        self.camera.project(self.shapes.point(point))
    }

    pub(super) fn visible_points(&self, sheet: &Sheet) -> impl Iterator<Item = Point> {
        self.shapes.model.points().filter(|&point| sheet.holds(self.seen(point)))
    }

    /// Whether the model is a framework, whose distances are its edges, and not a sketch.
    fn is_framework(&self) -> bool {
        let model = self.shapes.model;
        model.dimension() == 3 || model.lines().len() + model.arcs().len() == 0
    }

    /// Whether a constraint is drawn as an edge between two points.
    pub(super) fn is_bar(&self, constraint: Constraint) -> bool {
        let model = self.shapes.model;
        self.is_framework()
            && model.constraint_kind(constraint) == ConstraintKind::Distance
            && matches!(model.constraint_operands(constraint), [Entity::Point(_), Entity::Point(_)])
    }

    /// Without `tones`, everything is faint.
    pub(super) fn draw(&self, sheet: &mut Sheet, tones: Option<&Tones>, is_prototype: bool) {
        let model = self.shapes.model;
        for entity in model.entities().skip(model.points().len()) {
            self.entity(sheet, entity, tones.map_or(Tone::Prototype, |tones| tones.entity(entity)));
        }
        if self.is_framework() {
            model.constraints().for_each(|constraint| self.links(sheet, constraint, tones));
        }
        self.dots(sheet, tones, is_prototype);
    }

    fn entity(&self, sheet: &mut Sheet, entity: Entity, tone: Tone) {
        let definition = self.shapes.model.definition(entity);
        for (k, line) in self.shapes.outline(entity, &self.camera).into_iter().enumerate() {
            let line: Vec<Pixel> = line.into_iter().map(|at| self.camera.project(at)).collect();
            let stroke = match (definition, entity) {
                (Definition::FreeLine { .. }, _) => Stroke::Dashed,
                (_, Entity::Plane(_)) => Stroke::Thin,
                (_, Entity::Sphere(_)) if k > 0 => Stroke::Guide,
                (_, Entity::Cylinder(_)) if k > 0 => Stroke::Thin,
                _ => Stroke::Edge,
            };
            if k == 0
                && tone >= Tone::Plain
                && matches!(entity, Entity::Plane(_) | Entity::Sphere(_))
            {
                sheet.fill(tone, &line);
            }
            sheet.polyline((tone, stroke), &line);
        }
    }

    /// Joins the points of a distance, an angle or a rigid body.
    fn links(&self, sheet: &mut Sheet, constraint: Constraint, tones: Option<&Tones>) {
        use ConstraintKind::*;
        let model = self.shapes.model;
        let (kind, operands) =
            (model.constraint_kind(constraint), model.constraint_operands(constraint));
        let stroke = match kind {
            Distance | Rigid => Stroke::Edge,
            Dihedral => Stroke::Guide,
            Angle | Horizontal | Vertical | Collinear | Midpoint => Stroke::Thin,
            Fixed if operands.len() <= 12 => Stroke::Dashed,
            _ => return,
        };
        let place = |&operand: &Entity| match operand {
            Entity::Point(point) => Some(self.seen(point)),
            _ => None,
        };
        let Some(mut line) = operands.iter().map(place).collect::<Option<Vec<_>>>() else { return };
        line.extend((matches!(kind, Rigid | Fixed) && line.len() > 2).then_some(line[0]));
        let tone = tones.map_or(Tone::Prototype, |tones| match tones.constraint(constraint) {
            Tone::Plain if operands.iter().any(|&of| tones.entity(of) == Tone::Free) => Tone::Free,
            tone => tone,
        });
        sheet.polyline((tone, stroke), &line);
    }

    fn dots(&self, sheet: &mut Sheet, tones: Option<&Tones>, is_prototype: bool) {
        let model = self.shapes.model;
        let points: Vec<Point> = self.visible_points(sheet).collect();
        let fixing =
            model.constraints().filter(|&c| model.constraint_kind(c) == ConstraintKind::Fixed);
        let fixed: FxHashSet<&Entity> = fixing.flat_map(|c| model.constraint_operands(c)).collect();
        let mut marked = 0;
        for &point in &points {
            let tone = tones.map_or(Tone::Prototype, |tones| tones.entity(point.into()));
            let (at, colour) = (self.seen(point), tone.colour());
            marked += usize::from(tone.is_marked());
            if points.len() > MOST_DOTS && !(tone.is_marked() && marked <= 100) {
                if tones.is_some() {
                    sheet.speck(tone, at);
                }
                continue;
            }
            let (radius, mut style) = match tone {
                Tone::Prototype => {
                    (3.6 * sheet.weight, format!("fill=\"none\" stroke=\"{colour}\""))
                }
                _ if tone.is_marked() => (4.2, format!("fill=\"{colour}\"")),
                _ => (2.8 * sheet.weight, format!("fill=\"{colour}\"")),
            };
            if is_prototype {
                put!(style, " data-prototype=\"{}\"", point.index());
            }
            if tones.is_some() {
                put!(style, " data-point=\"{}\"", point.index());
                sheet.reserve(at, 2.0);
                if fixed.contains(&Entity::from(point)) && sheet.weight == 1.0 {
                    let ground = format!("M{}l6 10h-12zm-9 10h18", At(at));
                    put!(sheet.marks, "<path fill=\"#fff\" stroke=\"{colour}\" d=\"{ground}\"/>\n");
                    sheet.reserve(at + Pixel::new(0.0, 5.0), 5.0);
                }
            }
            sheet.dot(tone, at, radius, &style, &model.name(point));
        }
    }
}
