//! The words above a picture, and the legend below it.

use super::svg::{self, At, INK, MUTED, Pixel, put};
use super::tones::Tone;
use crate::{Failure, Model, Solution};

/// The space between the picture's edge and its words.
pub(super) const MARGIN: f64 = 16.0;

pub(super) struct Caption {
    pub title: String,
    status: String,
    colour: &'static str,
}

impl Caption {
    pub(super) fn new(model: &Model, status: String) -> Self {
        let file =
            model.file().and_then(|file| file.file_name()).map(|name| name.to_string_lossy());
        let title = svg::shortened(model.title().or(file.as_deref()).unwrap_or_default(), 200);
        Self { title, status, colour: MUTED }
    }

    pub(super) fn of_solution(solution: &Solution) -> Self {
        let mut status = match solution.dof() {
            0 => "solved, fully constrained".to_owned(),
            1 => "solved, with 1 freedom left".to_owned(),
            dof => format!("solved, with {dof} freedoms left"),
        };
        match solution.redundant().len() {
            0 => {}
            1 => status.push_str("; 1 constraint is redundant"),
            count => put!(status, "; {count} constraints are redundant"),
        }
        Self::new(solution.plan().model(), status)
    }

    pub(super) fn of_failure(failure: &Failure) -> Self {
        let status = format!("{}: {failure}", failure.status().name().replace('_', " "));
        Self { colour: Tone::Fault.colour(), ..Self::new(failure.plan().model(), status) }
    }

    /// The elements for a picture this wide, and their height.
    pub(super) fn render(&self, width: f64) -> (String, f64) {
        let (mut out, mut y, room) = (String::new(), 8.0, width - 2.0 * MARGIN);
        for line in svg::wrapped(&self.title, room / 1.4, 1) {
            y += 20.0;
            let style = " font-size=\"16\" font-weight=\"bold\"";
            svg::text(&mut out, Pixel::new(MARGIN, y), INK, style, &line);
        }
        for line in svg::wrapped(&self.status, room, 4) {
            y += 17.0;
            svg::text(&mut out, Pixel::new(MARGIN, y), self.colour, "", &line);
        }
        (out, y + 6.0)
    }
}

/// What an entry of a legend shows before its words.
#[derive(Clone, Copy)]
pub(super) enum Key {
    Line(&'static str),
    Area(&'static str),
}

/// The elements of a legend that starts at y = 0 in a picture this wide, and its height.
pub(super) fn legend(entries: &[(Key, String)], width: f64) -> (String, f64) {
    let (mut out, mut at) = (String::new(), Pixel::new(MARGIN, 12.0));
    for (key, words) in entries {
        let indent = 24.0;
        if at.x > MARGIN && at.x + indent + svg::width(words) > width - MARGIN {
            at = Pixel::new(MARGIN, at.y + 18.0);
        }
        match key {
            Key::Line(colour) => {
                put!(out, "<path stroke=\"{colour}\" stroke-width=\"3\" d=\"M{}h17\"/>\n", At(at));
            }
            Key::Area(colour) => {
                put!(out, "<path fill=\"{colour}\" d=\"M{}m0-6h18v12h-18z\"/>\n", At(at));
            }
        }
        svg::text(&mut out, at + Pixel::new(indent, 4.0), MUTED, "", words);
        at.x += indent + svg::width(words) + 18.0;
    }
    (out, at.y + 18.0)
}

/// Adds elements, moved down by `top`.
pub(super) fn lowered(out: &mut String, top: f64, elements: &str) {
    put!(*out, "<g transform=\"translate(0 {top})\">\n{elements}</g>\n");
}
