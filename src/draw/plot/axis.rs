//! A chart's scales, ticks and frame.

use crate::draw::svg::{self, At, INK, MUTED, Pixel, put, tenths};

/// A linear scale. Values are halved before subtracting, so that no finite range overflows.
pub(super) struct Axis {
    low: f64,
    high: f64,
    /// Where `low` and `high` are.
    pub pixels: [f64; 2],
    /// Whether the values given had no extent.
    is_single: bool,
}

impl Axis {
    pub(super) fn new(ends: [f64; 2], pixels: [f64; 2]) -> Self {
        let [a, b] = ends.map(|end| if end.is_nan() { 0.0 } else { end.clamp(-1e308, 1e308) });
        let (low, high) = (a.min(b), a.max(b));
        let is_single = high - low <= (1e-12 * high.abs()).max(1e-300);
        let pad = if is_single { (0.1 * high.abs()).max(1.0) } else { 0.0 };
        Self { low: low - pad, high: high + pad, pixels, is_single }
    }

    pub(super) fn at(&self, value: f64) -> f64 {
        let share = (value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0);
        let share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
        self.pixels[0] + (self.pixels[1] - self.pixels[0]) * share
    }

    /// The pixels between two values; at least one.
    pub(super) fn band(&self, values: [f64; 2]) -> [f64; 2] {
        match values.map(|value| self.at(value)) {
            _ if self.is_single => self.pixels,
            [a, b] if (a - b).abs() < 1.0 => [a - 0.6, a + 0.6],
            band => band,
        }
    }

    /// Round values, with their places and labels.
    fn ticks(&self) -> Vec<(f64, String)> {
        let rough = (self.high / 2.0 - self.low / 2.0) / 4.5;
        let decade = 10.0_f64.powf(rough.log10().floor());
        let steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade);
        let step = steps.filter(|&step| step >= rough).fold(10.0 * decade, f64::min);
        let first = (self.low / step - 1e-9).ceil();
        let values = (0..12).map(|k| (first + f64::from(k)) * step);
        let within = values.take_while(|&value| value <= self.high + 1e-9 * step);
        within.map(|value| (self.at(value), svg::number(value, 14))).collect()
    }
}

pub(super) struct Chart {
    pub x: Axis,
    pub y: Axis,
}

impl Chart {
    pub(super) fn draw(&self, out: &mut String, x_name: &str, y_name: &str, with_grid: bool) {
        let ([left, right], [bottom, top]) = (self.x.pixels, self.y.pixels);
        let (mut grid, mut frame) =
            (String::new(), format!("M{left} {top}H{right}V{bottom}H{left}z"));
        let middle = " text-anchor=\"middle\"";
        for (x, label) in self.x.ticks() {
            put!(grid, "M{} {bottom}V{top}", tenths(x));
            put!(frame, "M{} {bottom}v4", tenths(x));
            svg::text(out, Pixel::new(x, bottom + 18.0), MUTED, middle, &label);
        }
        for (y, label) in self.y.ticks() {
            put!(grid, "M{left} {}H{right}", tenths(y));
            put!(frame, "M{left} {}h-4", tenths(y));
            svg::text(out, Pixel::new(left - 8.0, y + 4.0), MUTED, " text-anchor=\"end\"", &label);
        }
        if with_grid {
            put!(*out, "<path stroke=\"{INK}\" stroke-opacity=\".08\" d=\"{grid}\"/>\n");
        }
        put!(*out, "<path fill=\"none\" stroke=\"{MUTED}\" d=\"{frame}\"/>\n");
        let style = format!("{middle} font-size=\"13\"");
        svg::text(out, Pixel::new((left + right) / 2.0, bottom + 38.0), INK, &style, x_name);
        if !y_name.is_empty() {
            let at = Pixel::new(24.0, (top + bottom) / 2.0);
            svg::text(
                out,
                at,
                INK,
                &format!("{style} transform=\"rotate(-90 {})\"", At(at)),
                y_name,
            );
        }
    }
}
