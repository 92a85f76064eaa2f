//! A valid model from any bytes, with every kind of entity and constraint.
//!
//! Coordinates and values come mostly from small grids, so that flat prototypes, redundant
//! constraints and dimensions of 0, 90 and 180 are common.

use protosolve::{ConstraintKind, Entity, Expr, Model, Point};

/// A stream of choices, which are all 0 once the input is used up.
pub struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.split_off_first().copied().unwrap_or(0)) % count
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// As many distinct items as there are, up to `count`.
    fn several<T: Copy>(&mut self, items: &[T], count: usize) -> Vec<T> {
        let mut left = items.to_vec();
        (0..count.min(items.len())).map(|_| left.swap_remove(self.below(left.len()))).collect()
    }

    /// Half of the time a small whole number.
    pub fn number(&mut self) -> f64 {
        match self.below(256) {
            k @ 0..128 => (k % 8) as f64,
            k @ 128..240 => 0.0731 * (k - 127) as f64,
            k => [-1.0, -2.5, 1e-3, 1e-7, 1e3, 1e6, 0.5, -4.0][k % 8],
        }
    }

    fn position(&mut self, dimension: usize, scale: f64) -> Vec<f64> {
        (0..dimension).map(|_| scale * self.number()).collect()
    }

    fn direction(&mut self, dimension: usize) -> Vec<f64> {
        let mut direction: Vec<f64> = (0..dimension).map(|_| self.number() - 2.0).collect();
        if direction.iter().all(|&x| x == 0.0) {
            direction[0] = 1.0;
        }
        direction
    }

    /// It has the parameters `a` and `b`.
    pub fn model(&mut self) -> Model {
        let mut model = if self.below(2) == 0 { Model::new_2d() } else { Model::new_3d() };
        let drawn = self.pick(&[1.0, 1.0, 1.0, 1e-6, 50.0, 1e6]);
        let wanted = drawn * self.pick(&[1.0, 1.0, 1.0, 0.02, 50.0]);
        model.parameter("a", self.number());
        model.parameter("b", self.number());
        model.unknown("x", self.number());
        model.unknown("y", self.number());
        for k in 0..3 + self.below(7) {
            model.point(&format!("P{k}"), &self.position(model.dimension(), drawn)[..]);
        }
        for k in 0..self.below(8) {
            self.add_entity(&mut model, &format!("e{k}"), drawn);
        }
        for _ in 0..self.below(8).saturating_sub(5) {
            let sides = ["x", "y", "x + y", "x * y", "x^2", "a", "2 * b", "sqrt(x) - a", "abs(y)"];
            let text = format!("{} = {}", self.pick(&sides[..5]), self.pick(&sides));
            if model.equations().all(|other| other != text) {
                model.equation(&text);
            }
        }
        while !self.0.is_empty() && model.constraints().len() < 30 {
            self.add_constraint(&mut model, wanted);
        }
        model
    }

    fn add_entity(&mut self, model: &mut Model, name: &str, scale: f64) {
        let (dimension, lines) = (model.dimension(), model.lines().collect::<Vec<_>>());
        let p: Vec<Point> = self.several(&model.points().collect::<Vec<_>>(), 3);
        let radius = scale * (self.number().abs() + 0.5);
        match (self.below(7), dimension) {
            (0, _) => {
                let point = self.position(dimension, scale);
                _ = model.line(name, &point[..], &self.direction(dimension)[..]);
            }
            (1 | 2, 2) => _ = model.circle(name, p[0], radius),
            (3, 2) => _ = model.arc(name, p[0], p[1], p[2]),
            (1, 3) => _ = model.sphere(name, p[0], radius),
            (2, 3) => _ = model.plane_through(name, p[0], p[1], p[2]),
            (3, 3) => _ = model.plane(name, &self.position(3, scale)[..], &self.direction(3)[..]),
            (4, 3) if !lines.is_empty() => _ = model.cylinder(name, self.pick(&lines), radius),
            _ => _ = model.line_through(name, p[0], p[1]),
        }
    }

    /// Adds nothing if the operands do not suit the kind.
    fn add_constraint(&mut self, model: &mut Model, scale: f64) {
        use ConstraintKind::*;
        let kind = match self.below(4) {
            0 => self.pick(&[Distance, Distance, Angle]),
            _ => self.pick(ConstraintKind::ALL),
        };
        // How many points, and how many other entities.
        let [own, other] = self.pick(match kind {
            Distance => &[[2, 0], [2, 0], [1, 1], [0, 2]][..],
            DistanceX | DistanceY | DistanceZ | Coincident => &[[2, 0]],
            Angle | Collinear => &[[3, 0], [0, 2]],
            Dihedral | Coplanar => &[[4, 0]],
            On => &[[1, 1], [1, 1], [0, 2]],
            Horizontal | Vertical => &[[2, 0], [0, 1]],
            Radius | Diameter | Length => &[[0, 1]],
            Midpoint => &[[3, 0]],
            Symmetric => &[[3, 0], [2, 1]],
            Fixed | Rigid => &[[1, 0], [2, 0], [3, 0], [5, 0]],
            _ => &[[0, 2]],
        });
        let entities: Vec<Entity> = model.entities().collect();
        let (points, others) = entities.split_at(model.points().len());
        let of = [self.several(points, own), self.several(others, other)].concat();
        let unit = if matches!(kind, Angle | Dihedral) { 30.0 } else { scale };
        let value = kind.has_value().then(|| match self.below(8) {
            0 | 1 => Expr::from(self.pick(&["a", "b", "x", "y", "a - b", "x + a"])) * unit,
            _ => Expr::from(self.number() * unit),
        });
        let mut extended = model.clone();
        extended.constrain(kind, &of, value);
        if extended.validate().is_ok() {
            *model = extended;
        }
    }
}
