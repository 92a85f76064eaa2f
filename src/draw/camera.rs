//! The parallel projection from the model to pixels.

use nalgebra::Vector3;

use super::svg::Pixel;

pub(super) type Vector = Vector3<f64>;

#[derive(Clone, Copy)]
pub(super) struct Camera {
    pub right: Vector,
    pub up: Vector,
    /// The place that lands on `middle`.
    pub center: Vector,
    pub middle: Pixel,
    /// Pixels to the unit.
    pub scale: f64,
}

impl Camera {
    pub(super) fn new(dimension: usize, view: [f64; 2], center: Vector, scale: f64) -> Self {
        let [(sin, cos), (rise, run)] = view.map(|angle| libm::sincos(angle.to_radians()));
        let (right, up) = match dimension {
            2 => (Vector::x(), Vector::y()),
            _ => (Vector::new(cos, sin, 0.0), Vector::new(-sin * rise, cos * rise, run)),
        };
        Self { right, up, center, middle: Pixel::zeros(), scale }
    }

    pub(super) fn project(&self, place: Vector) -> Pixel {
        self.middle + self.turn(place - self.center) * self.scale
    }

    /// A direction as it is seen, without the scale.
    pub(super) fn turn(&self, direction: Vector) -> Pixel {
        Pixel::new(direction.dot(&self.right), -direction.dot(&self.up))
    }

    /// The direction from the model to the eye.
    pub(super) fn eye(&self) -> Vector {
        self.right.cross(&self.up)
    }

    /// Moves and zooms so that what now spans `bounds` is centred on `middle`, and fills `room`.
    pub(super) fn fit(&mut self, bounds: Bounds, room: Pixel) {
        let shift = (bounds.middle() - self.middle) / self.scale;
        self.center += self.right * shift.x - self.up * shift.y;
        let zoom = room.component_div(&bounds.size().map(|side| side.max(1e-6))).min();
        self.scale *= if bounds.size().max() > 1e-6 { zoom } else { 1.0 };
    }
}

/// The box about some pixels.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: Pixel,
    pub high: Pixel,
}

impl Bounds {
    pub(super) const EMPTY: Self = Self {
        low: Pixel::new(f64::INFINITY, f64::INFINITY),
        high: Pixel::new(f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    pub(super) fn add(&mut self, at: Pixel) {
        if at.x.is_finite() && at.y.is_finite() {
            (self.low, self.high) = (self.low.inf(&at), self.high.sup(&at));
        }
    }

    pub(super) fn size(&self) -> Pixel {
        (self.high - self.low).sup(&Pixel::zeros())
    }

    pub(super) fn middle(&self) -> Pixel {
        if self.low.x <= self.high.x { (self.low + self.high) / 2.0 } else { Pixel::zeros() }
    }
}

/// The vector at length 1, or `otherwise` if it has no direction.
pub(super) fn unit(vector: Vector, otherwise: Vector) -> Vector {
    // Dividing first keeps the squares of very large and very small vectors in range.
    let vector = vector / vector.amax();
    if vector.iter().all(|x| x.is_finite()) { vector.normalize() } else { otherwise }
}

/// Two unit vectors square to each other and to `normal`, the first of them level.
pub(super) fn across(normal: Vector) -> [Vector; 2] {
    let level = if normal.z.abs() > 0.999 { Vector::y() } else { Vector::z() }.cross(&normal);
    let level = unit(level, Vector::x());
    [level, normal.cross(&level)]
}
