//! What the reader needs of a parsed document, in either syntax.

use std::borrow::Cow;
use std::ops::Range;

use crate::model::{Error, Quoted, limits, nearest};

/// An error at a byte of the source, before lines are counted.
#[derive(Debug)]
pub(super) struct Fault {
    offset: usize,
    error: Error,
}

impl Fault {
    pub(super) fn new(offset: usize, error: Error) -> Self {
        Self { offset, error }
    }

    /// Says what was being read, such as `point "A"`.
    pub(super) fn about(self, noun: &str, name: &str) -> Self {
        Self { error: self.error.within(format_args!("{noun} {}", Quoted(name))), ..self }
    }

    pub(super) fn with_help(self, help: &str) -> Self {
        Self { error: self.error.with_help(help), ..self }
    }

    pub(super) fn into_error(self) -> Error {
        self.error
    }

    pub(super) fn locate(self, text: &str) -> Error {
        let before = (0..=self.offset.min(text.len())).rev().find_map(|end| text.get(..end));
        let before = before.unwrap_or_default();
        let last_line = before.rsplit('\n').next().unwrap_or_default();
        self.error
            .on_line(1 + count_lines(before.as_bytes()))
            .in_column(1 + last_line.chars().count())
    }
}

pub(super) fn count_lines(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Null,
    Boolean(bool),
    Number,
    Text,
    Date,
    List,
    Table,
}

impl Kind {
    fn described(self) -> &'static str {
        match self {
            Self::Null => "null",
            Self::Boolean(_) => "true or false",
            Self::Number => "a number",
            Self::Text => "text",
            Self::Date => "a date",
            Self::List => "a list",
            Self::Table => "a table of keys and values",
        }
    }
}

pub(super) struct Key<'a> {
    pub text: Cow<'a, str>,
    pub offset: usize,
}

pub(super) type Read<T = ()> = Result<T, Fault>;

/// A value with its place in the source. The `raw_` methods are called on the right kind only.
pub(super) trait Value<'a>: Copy {
    fn kind(self) -> Kind;
    fn span(self) -> Range<usize>;
    /// NaN if the number has no `f64`.
    fn raw_number(self) -> f64;
    fn raw_text(self) -> Read<Cow<'a, str>>;
    fn raw_items(self, visit: impl FnMut(Self) -> Read) -> Read;
    fn raw_entries(self, visit: impl FnMut(Key<'a>, Self) -> Read) -> Read;

    fn fault(self, error: Error) -> Fault {
        Fault::new(self.span().start, error)
    }

    fn mismatch(self, expected: &str) -> Error {
        Error::new(format!("expected {expected}, found {}", self.kind().described()))
    }

    fn expect(self, kind: Kind) -> Read {
        let help = match (kind, self.kind()) {
            (expected, found) if expected == found => return Ok(()),
            (Kind::Number, Kind::Text) => "write a plain number here, without quotes",
            (Kind::Text, Kind::Number) => "put it in quotes",
            (Kind::List, Kind::Text | Kind::Number) => "put it in square brackets",
            _ => return Err(self.fault(self.mismatch(kind.described()))),
        };
        Err(self.fault(self.mismatch(kind.described()).with_help(help)))
    }

    fn number(self) -> Read<f64> {
        self.expect(Kind::Number)?;
        Some(self.raw_number()).filter(|x| x.is_finite()).ok_or_else(|| self.fault(not_finite()))
    }

    fn text(self) -> Read<Cow<'a, str>> {
        self.expect(Kind::Text)?;
        check_unescaped_size(self.span())?;
        let text = self.raw_text()?;
        limits::check_text(&text).map_err(|error| self.fault(error))?;
        Ok(text)
    }

    fn items(self, visit: impl FnMut(Self) -> Read) -> Read {
        self.expect(Kind::List)?;
        self.raw_items(visit)
    }

    fn entries(self, visit: impl FnMut(Key<'a>, Self) -> Read) -> Read {
        self.expect(Kind::Table)?;
        self.raw_entries(visit)
    }

    /// The values of a table that may have these keys only. A null counts as absent.
    fn fields<const N: usize>(self, keys: [&str; N]) -> Read<[Option<Self>; N]> {
        let (values, stray) = self.known_fields(keys)?;
        stray.map_or(Ok(values), Err)
    }

    /// Like [`Self::fields`], but leaves it to the caller when to report an unknown key.
    fn known_fields<const N: usize>(
        self,
        keys: [&str; N],
    ) -> Read<([Option<Self>; N], Option<Fault>)> {
        let (mut values, mut stray) = ([None; N], None);
        self.entries(|key, value| {
            match keys.iter().position(|known| *known == key.text) {
                Some(slot) if values[slot].replace(value).is_some() => return Err(key.repeated()),
                None if stray.is_none() => stray = Some(key.unknown(&keys)),
                _ => {}
            }
            Ok(())
        })?;
        Ok((values.map(|value| value.filter(|v: &Self| v.kind() != Kind::Null)), stray))
    }

    /// One of this table's fields, which must be there.
    fn required(self, field: Option<Self>, key: &str) -> Read<Self> {
        field.ok_or_else(|| self.fault(Error::new(format!("the key \"{key}\" is missing"))))
    }
}

impl Key<'_> {
    pub(super) fn repeated(&self) -> Fault {
        Fault::new(self.offset, Self::given_twice(&self.text))
    }

    pub(super) fn given_twice(key: &str) -> Error {
        Error::new(format!("the key {} is given twice", Quoted(key)))
            .with_help("rename or remove one of the two")
    }

    fn unknown(&self, known: &[&str]) -> Fault {
        let error = Error::new(format!("unknown key {}", Quoted(&self.text)))
            .with_help(format!("the keys here are {}", known.join(", ")))
            .suggest(nearest(&self.text, known.iter().copied()));
        Fault::new(self.offset, error)
    }
}

pub(super) fn not_finite() -> Error {
    Error::new("the number is not finite").with_help("give a value between -1e308 and 1e308")
}

/// Refuses a huge string before it is copied. An escape makes one byte of ten at most.
pub(super) fn check_unescaped_size(span: Range<usize>) -> Read {
    if span.len() > 11 * limits::TEXT_BYTES {
        return Err(Fault::new(span.start, limits::text_too_long()));
    }
    Ok(())
}
