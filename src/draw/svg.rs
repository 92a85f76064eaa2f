//! SVG text. It has no ids, styles or scripts, so that any number of pictures can share a page.

use std::fmt::{self, Write};

use nalgebra::Vector2;

/// A place or a direction in pixels, with y down.
pub(super) type Pixel = Vector2<f64>;

pub(super) const INK: &str = "#1f2933";
pub(super) const MUTED: &str = "#5f6b7a";

/// `write!` to a string, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = std::fmt::Write::write_fmt(&mut $out, format_args!($($format)*));
    }};
}
pub(super) use put;

/// The user's text, safe in an element or an attribute.
pub(super) struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            c => f.write_char(legible(c)),
        })
    }
}

/// XML has no way to write most control characters.
pub(super) fn legible(c: char) -> char {
    match c {
        '\n' | '\r' | '\t' => ' ',
        '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    }
}

/// Coordinates to a tenth of a pixel.
pub(super) struct At(pub Pixel);

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", tenths(self.0.x), tenths(self.0.y))
    }
}

pub(super) fn tenths(x: f64) -> f64 {
    (x * 10.0).round() / 10.0 + 0.0
}

/// Opens a picture. `more` holds further attributes.
pub(super) fn open(size: Pixel, title: &str, more: &str) -> String {
    let (width, height) = (size.x.round(), size.y.round());
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"12\" stroke-linecap=\"round\" stroke-linejoin=\"round\" role=\"img\" \
         aria-label=\"{}\"{more}>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
        Escaped(title)
    )
}

/// Text with its baseline at `at`. `more` holds further attributes.
pub(super) fn text(out: &mut String, at: Pixel, colour: &str, more: &str, text: &str) {
    let (x, y) = (tenths(at.x), tenths(at.y));
    put!(*out, "<text x=\"{x}\" y=\"{y}\" fill=\"{colour}\"{more}>{}</text>\n", Escaped(text));
}

/// A generous estimate at 12 pixels, since the font is the reader's.
pub(super) fn width(text: &str) -> f64 {
    let advance = |c| match c {
        'i' | 'j' | 'l' | 't' | 'f' | 'I' | ' ' | '.' | ',' | ':' | ';' | '/' | '(' | ')' => 3.8,
        'r' | '-' | '°' => 4.8,
        'm' | 'w' | 'M' | 'W' | '@' | '%' => 11.0,
        'A'..='Z' | '&' => 8.8,
        '\u{2000}'.. => 12.5,
        '\u{80}'.. => 8.5,
        _ => 6.9,
    };
    text.chars().map(advance).sum()
}

/// At most `most` characters.
pub(super) fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// At most `most` lines that each fit in `room` pixels.
pub(super) fn wrapped(text: &str, room: f64, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(|word| shortened(word, (room / 9.0) as usize)) {
        let full = lines.len() == most;
        match lines.last_mut() {
            Some(line) if width(line) + width(&word) + 16.0 <= room => put!(*line, " {word}"),
            Some(line) if full => {
                line.push('…');
                break;
            }
            _ => lines.push(word),
        }
    }
    lines
}

/// Rounded to `digits` significant digits, without trailing zeros.
pub(super) fn number(x: f64, digits: usize) -> String {
    let rounded = format!("{x:.*e}", digits - 1).parse().unwrap_or(x) + 0.0;
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
