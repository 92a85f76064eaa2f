//! Pictures: a solution or failure and a sweep as SVG, and a plan as a Graphviz graph.

mod camera;
mod caption;
mod dimensions;
mod dot;
mod figure;
mod measure;
mod plot;
mod shapes;
mod sheet;
mod svg;
mod tones;

use nalgebra::Point3;

use self::caption::Caption;
use self::figure::Figure;
pub use self::plot::Plot;
use self::tones::Tones;
use crate::{Failure, Solution};

/// How to draw a [`Solution`] or a [`Failure`]. A number that is not finite is ignored.
///
/// ```
/// use protosolve::{Drawing, Model};
///
/// let solution = Model::load("examples/models/block.toml")?.compile()?.solve(&[])?;
/// let from_above = solution.draw(&Drawing::new().view(0.0, 90.0).prototype(false));
/// assert!(from_above.starts_with("<svg"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Drawing {
    view: [f64; 2],
    size: Option<[f64; 2]>,
    frame: Option<(Point3<f64>, f64)>,
    step: Option<usize>,
    prototype: bool,
    labels: bool,
    dimensions: bool,
    caption: bool,
}

impl Default for Drawing {
    fn default() -> Self {
        Self {
            view: [35.0, 22.0],
            size: None,
            frame: None,
            step: None,
            prototype: true,
            labels: true,
            dimensions: true,
            caption: true,
        }
    }
}

impl Drawing {
    /// Everything shown, fitted to a picture 900 pixels wide, from the view (35, 22).
    pub fn new() -> Self {
        Self::default()
    }

    /// Where a 3D model is seen from, in degrees, with z up. (0, 0) is the front, looking along +y;
    /// (90, 0) is the right side, and (0, 90) the top. A 2D model is always seen from the top.
    pub fn view(mut self, azimuth: f64, elevation: f64) -> Self {
        if azimuth.is_finite() && elevation.is_finite() {
            self.view = [azimuth, elevation];
        }
        self
    }

    /// The picture's size in pixels, each kept within 200 to 8000.
    pub fn size(mut self, width: u32, height: u32) -> Self {
        self.size = Some([width, height].map(|side| f64::from(side.clamp(200, 8000))));
        self
    }

    /// Puts `center` in the middle at `scale` pixels to the unit, in place of fitting the model.
    /// Pictures that share a frame can be compared or animated.
    pub fn frame(mut self, center: Point3<f64>, scale: f64) -> Self {
        if center.iter().all(|x| x.is_finite()) && scale.is_finite() && scale > 0.0 {
            self.frame = Some((center, scale));
        }
        self
    }

    /// Shows the construction at this index of [`Plan::steps`](crate::Plan::steps): what the step
    /// finds is in colour, and what comes later is pale, in place of the prototype. An index past
    /// the end is ignored.
    pub fn step(mut self, index: usize) -> Self {
        self.step = Some(index);
        self
    }

    /// Whether the prototype lies faintly under a solution.
    pub fn prototype(mut self, shown: bool) -> Self {
        self.prototype = shown;
        self
    }

    /// Whether entities have their names beside them.
    pub fn labels(mut self, shown: bool) -> Self {
        self.labels = shown;
        self
    }

    /// Whether dimensions are shown. Redundant and conflicting ones always are.
    pub fn dimensions(mut self, shown: bool) -> Self {
        self.dimensions = shown;
        self
    }

    /// Whether the title and the status head the picture.
    pub fn caption(mut self, shown: bool) -> Self {
        self.caption = shown;
        self
    }
}

impl Solution {
    /// An SVG picture of the solution over its prototype, with labels and dimensions.
    pub fn to_svg(&self) -> String {
        self.draw(&Drawing::new())
    }

    /// Like [`to_svg`](Self::to_svg), with a choice of the view and of what is shown.
    pub fn draw(&self, drawing: &Drawing) -> String {
        Figure {
            drawing,
            model: &self.to_model(),
            prototype: Some(self.plan().model()),
            tones: Tones::of_solution(self).at_step(self.plan(), drawing.step),
            caption: Caption::of_solution(self),
        }
        .render()
    }
}

impl Failure {
    /// An SVG picture of the prototype with the wanted dimensions, the fault marked, and the reason.
    pub fn to_svg(&self) -> String {
        self.draw(&Drawing::new())
    }

    /// Like [`to_svg`](Self::to_svg), with a choice of the view and of what is shown.
    pub fn draw(&self, drawing: &Drawing) -> String {
        let mut model = self.plan().model().clone();
        for (parameter, &value) in model.parameters().zip(self.parameters()) {
            // The values of a failure that has any were accepted by the plan.
            let _ = model.set_parameter(parameter, value);
        }
        Figure {
            drawing,
            model: &model,
            prototype: None,
            tones: Tones::of_failure(self).at_step(self.plan(), drawing.step),
            caption: Caption::of_failure(self),
        }
        .render()
    }
}
