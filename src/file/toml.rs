//! TOML as the parser's tree, which keeps each value's place.

use std::borrow::Cow;
use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::memory;
use super::value::{Fault, Key, Kind, Read, Value};
use crate::model::Error;

pub(super) struct Document<'a>(Spanned<DeValue<'a>>);

impl<'a> Document<'a> {
    pub(super) fn parse(text: &'a str) -> Read<Self> {
        if text.len() > memory::STRIDE {
            memory::ensure(tree_size(text)).map_err(|error| {
                Fault::new(0, error.with_help("write so large a model as JSON, not TOML"))
            })?;
        }
        let table = DeTable::parse(text).map_err(|cause| {
            let span = cause.span().unwrap_or_default();
            let error = match (cause.message(), text.get(span.clone())) {
                ("duplicate key", Some(key)) => Key::given_twice(key.trim_matches(['"', '\''])),
                (message, _) => Error::new(format!("not valid TOML: {message}")),
            };
            // Pasted text has spaces that look like any other.
            let rest = text.get(span.start..).unwrap_or_default();
            let odd_space = |c: &char| c.is_whitespace() && !c.is_ascii();
            let error = match rest.chars().take_while(|c| !"=\n".contains(*c)).find(odd_space) {
                Some(space) => error.with_help(format!("replace {space:?} by a plain space")),
                None => error,
            };
            Fault::new(span.start, error)
        })?;
        Ok(Self(Spanned::new(table.span(), DeValue::Table(table.into_inner()))))
    }
}

/// A generous estimate of the parser's tokens, events and tree together.
fn tree_size(text: &str) -> usize {
    let cost = |byte| match byte {
        // Each of these can open a table.
        b'{' | b'[' | b'.' => 750,
        b'=' | b',' => 250,
        b' ' | b'\t' | b'\n' | b'\r' | b'"' | b'\'' | b'#' | b']' | b'}' => 100,
        _ => 25,
    };
    text.bytes().map(cost).fold(0, usize::saturating_add)
}

#[derive(Clone, Copy)]
pub(super) struct Toml<'a>(&'a Spanned<DeValue<'a>>);

impl<'a> Toml<'a> {
    pub(super) fn root(document: &'a Document<'a>) -> Self {
        Self(&document.0)
    }
}

impl<'a> Value<'a> for Toml<'a> {
    fn kind(self) -> Kind {
        match self.0.get_ref() {
            DeValue::String(_) => Kind::Text,
            DeValue::Integer(_) | DeValue::Float(_) => Kind::Number,
            DeValue::Boolean(truth) => Kind::Boolean(*truth),
            DeValue::Datetime(_) => Kind::Date,
            DeValue::Array(_) => Kind::List,
            DeValue::Table(_) => Kind::Table,
        }
    }

    fn span(self) -> Range<usize> {
        self.0.span()
    }

    fn raw_number(self) -> f64 {
        let number = match self.0.get_ref() {
            DeValue::Float(float) => float.as_str().parse().ok(),
            DeValue::Integer(whole) if whole.radix() == 10 => whole.as_str().parse().ok(),
            DeValue::Integer(whole) => {
                u64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|x| x as f64)
            }
            _ => None,
        };
        number.unwrap_or(f64::NAN)
    }

    fn raw_text(self) -> Read<Cow<'a, str>> {
        Ok(Cow::Borrowed(self.0.get_ref().as_str().unwrap_or_default()))
    }

    fn raw_items(self, visit: impl FnMut(Self) -> Read) -> Read {
        self.0.get_ref().as_array().into_iter().flatten().map(Self).try_for_each(visit)
    }

    fn raw_entries(self, mut visit: impl FnMut(Key<'a>, Self) -> Read) -> Read {
        self.0.get_ref().as_table().into_iter().flatten().try_for_each(|(key, value)| {
            visit(Key { text: Cow::Borrowed(key.get_ref()), offset: key.span().start }, Self(value))
        })
    }
}
