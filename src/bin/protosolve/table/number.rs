//! Numbers as people write them: with either decimal mark, and with grouped digits.

use std::fmt;

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Mark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

impl Mark {
    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }

    fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }
}

/// Why a cell has no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unreadable {
    Empty,
    NotANumber,
    NotFinite,
    /// Its value with a decimal point, and with a decimal comma.
    Ambiguous(f64, f64),
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => write!(f, "is empty"),
            Self::NotANumber => write!(f, "is not a number"),
            Self::NotFinite => write!(f, "is not a finite number"),
            Self::Ambiguous(point, comma) => write!(
                f,
                "is ambiguous: give --decimal point to read it as {point}, \
                 or --decimal comma to read it as {comma}"
            ),
        }
    }
}

/// What is known of how one table writes its numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Style {
    /// The user has said.
    Given(Mark),
    /// Cells that can be read in only one way show the mark, and perhaps that digits are grouped.
    Shown { mark: Mark, grouped: bool },
    /// No cell shows a mark; this one, if any, is the file type's own.
    Usual(Option<Mark>),
}

impl Style {
    pub(super) fn infer<'a>(cells: impl Iterator<Item = &'a str>, usual: Option<Mark>) -> Self {
        let (mut points, mut commas, mut grouped) = (false, false, false);
        for cell in cells {
            let mark = match (read_as(cell, Mark::Point), read_as(cell, Mark::Comma)) {
                (Some(_), None) => Mark::Point,
                (None, Some(_)) => Mark::Comma,
                _ => continue,
            };
            points |= mark == Mark::Point;
            commas |= mark == Mark::Comma;
            grouped |= cell.contains(mark.other().symbol());
        }
        match (points, commas) {
            (true, false) => Self::Shown { mark: Mark::Point, grouped },
            (false, true) => Self::Shown { mark: Mark::Comma, grouped },
            _ => Self::Usual(usual),
        }
    }

    pub(super) fn read(self, cell: &str) -> Result<f64, Unreadable> {
        let (mark, grouped) = match self {
            Self::Given(mark) => (Some(mark), true),
            Self::Shown { mark, grouped } => (Some(mark), grouped),
            Self::Usual(mark) => (mark, false),
        };
        let as_expected = mark
            .filter(|mark| grouped || !cell.contains(mark.other().symbol()))
            .and_then(|mark| read_as(cell, mark));
        let value = match as_expected {
            Some(value) => value,
            None if cell.is_empty() => return Err(Unreadable::Empty),
            None if matches!(self, Self::Given(_)) => return Err(Unreadable::NotANumber),
            None => match (read_as(cell, Mark::Point), read_as(cell, Mark::Comma)) {
                (Some(point), Some(comma)) if point != comma && point.is_finite() => {
                    return Err(Unreadable::Ambiguous(point, comma));
                }
                (point, comma) => point.or(comma).ok_or(Unreadable::NotANumber)?,
            },
        };
        if value.is_finite() { Ok(value) } else { Err(Unreadable::NotFinite) }
    }
}

/// Whether the text is a number with either mark.
pub(crate) fn is_number(text: &str) -> bool {
    read_as(text, Mark::Point).or_else(|| read_as(text, Mark::Comma)).is_some_and(f64::is_finite)
}

fn read_as(cell: &str, mark: Mark) -> Option<f64> {
    if (mark == Mark::Point || !cell.contains('.'))
        && let Ok(value) = cell.parse()
    {
        return Some(value);
    }
    if cell.contains(|c| narrow(c) != c) {
        return read_as(&cell.chars().map(narrow).collect::<String>(), mark);
    }
    let cell = cell.strip_suffix('°').unwrap_or(cell).trim_end();
    let unsigned = cell.strip_prefix(['-', '\u{2212}', '\u{2013}']);
    let mut plain = String::with_capacity(cell.len());
    plain.push(if unsigned.is_some() { '-' } else { '+' });
    let unsigned = unsigned.or(cell.strip_prefix('+')).unwrap_or(cell);
    let (whole, fraction) =
        unsigned.split_at(unsigned.find([mark.symbol(), 'e', 'E']).unwrap_or(unsigned.len()));
    if fraction.contains(mark.other().symbol()) {
        return None;
    }
    let separators = [mark.other().symbol(), ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'];
    let grouped = whole.contains(separators);
    for (index, group) in whole.split(separators).enumerate() {
        let fits = match index {
            0 => !grouped || ((1..=3).contains(&group.len()) && !group.starts_with('0')),
            _ => group.len() == 3,
        };
        // Scientific notation has no groups.
        if !fits || (grouped && fraction.contains(['e', 'E'])) {
            return None;
        }
        plain.push_str(group);
    }
    plain.extend(fraction.chars().map(|c| if c == ',' { '.' } else { c }));
    plain.parse().ok()
}

/// East Asian keyboards type these twins of the ASCII characters.
fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xfee0) as u8) } else { c }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read_among(cell: &str, others: &[&str], usual: Option<Mark>) -> Result<f64, Unreadable> {
        Style::infer(others.iter().copied().chain([cell]), usual).read(cell)
    }

    #[test]
    fn a_cell_with_one_meaning_needs_no_context() {
        for (cell, value) in [
            ("12", 12.0),
            ("+1.5", 1.5),
            ("-1,5", -1.5),
            ("\u{2212}0,125", -0.125),
            (",5", 0.5),
            ("1,234E+02", 123.4),
            ("1.234e2", 123.4),
            ("1234,567", 1234.567),
            ("1,234.5", 1234.5),
            ("1.234.567", 1_234_567.0),
            ("1\u{202f}234,5", 1234.5),
            ("1'234.5", 1234.5),
            ("45,5°", 45.5),
            ("４０．５", 40.5),
        ] {
            assert_eq!(read_among(cell, &[], None), Ok(value), "{cell}");
        }
    }

    #[test]
    fn near_numbers_are_not_read() {
        for cell in
            ["1,2,3", "1.5.2024", "1 2", "12 34,5", "--1", "+-1", "5%", "5 mm", "-", "e5", "0x10"]
        {
            assert_eq!(read_among(cell, &[], None), Err(Unreadable::NotANumber), "{cell}");
        }
        for cell in ["inf", "NaN", "1e999"] {
            assert_eq!(read_among(cell, &[], None), Err(Unreadable::NotFinite), "{cell}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_are_read_only_with_evidence() {
        let point = Some(Mark::Point);
        assert_eq!(read_among("1.234", &[], point), Ok(1.234));
        assert_eq!(read_among("1,234", &["2,5"], point), Ok(1.234));
        assert_eq!(read_among("1,234", &["2,000.5"], point), Ok(1234.0));
        assert_eq!(Style::Given(Mark::Comma).read("1.234"), Ok(1234.0));
        for others in [&[][..], &["2.5"], &["2.5", "2,5"]] {
            assert_eq!(
                read_among("1,234", others, point),
                Err(Unreadable::Ambiguous(1234.0, 1.234))
            );
        }
        assert_eq!(read_among("1.234", &[], None), Err(Unreadable::Ambiguous(1.234, 1234.0)));
    }
}
