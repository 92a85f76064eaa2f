//! JSON as slices of the source, split one level at a time: no tree is ever built, every value
//! knows its place, and sections can be read in any order.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use serde::Deserializer;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::memory;
use super::value::{Fault, Key, Kind, Read, Value, check_unescaped_size, not_finite};
use crate::model::Error;

#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Json<'a> {
    /// The document's value. A table's syntax is checked when it is first split, to save a pass.
    pub(super) fn parse(text: &'a str) -> Read<Self> {
        let trimmed = text.trim_start_matches([' ', '\t', '\r', '\n']);
        let root = Self { text: trimmed, offset: text.len() - trimmed.len() };
        if trimmed.starts_with('{') {
            return Ok(root);
        }
        let raw: &RawValue = serde_json::from_str(trimmed).map_err(|e| root.syntax_fault(&e))?;
        Ok(root.child(raw))
    }

    fn child(self, raw: &'a RawValue) -> Self {
        let text = raw.get();
        Self { text, offset: self.offset + (text.as_ptr().addr() - self.text.as_ptr().addr()) }
    }

    /// Visits a list's items, or a table's values with their keys.
    fn split(self, visit: impl FnMut(Option<Self>, Self) -> Read) -> Read {
        if self.text.len() > memory::STRIDE && memory::ensure(2 * self.text.len()).is_err() {
            // The parser keeps a byte for each open bracket, in a vector that doubles.
            let open = self.text.bytes().filter(|byte| matches!(byte, b'[' | b'{')).count();
            memory::ensure(2 * open).map_err(|error| self.fault(error))?;
        }
        let mut fault = None;
        let mut parser = serde_json::Deserializer::from_str(self.text);
        let outcome = parser.deserialize_any(Splitter { parent: self, visit, fault: &mut fault });
        outcome
            .and_then(|()| parser.end())
            .map_err(|e| fault.unwrap_or_else(|| self.syntax_fault(&e)))
    }

    fn syntax_fault(self, cause: &serde_json::Error) -> Fault {
        let lines_before = self.text.split_inclusive('\n').take(cause.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + cause.column().saturating_sub(1);
        let message = cause.to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        let error = Error::new(format!("not valid JSON: {message}"));
        let (before, here) = self.text.split_at_checked(offset).unwrap_or_default();
        let error = if here.starts_with("NaN") || here.starts_with("Infinity") {
            not_finite()
        } else if here.starts_with(['/', '#']) {
            error.with_help("JSON has no comments, but TOML has")
        } else if here.starts_with(['\'', '“', '”', '„']) {
            error.with_help("JSON needs straight double quotes")
        } else if here.starts_with([']', '}']) && before.trim_end().ends_with(',') {
            error.with_help("remove the comma before this bracket")
        } else {
            error
        };
        Fault::new(self.offset + offset, error)
    }
}

impl<'a> Value<'a> for Json<'a> {
    fn kind(self) -> Kind {
        match self.text.as_bytes().first() {
            Some(b'{') => Kind::Table,
            Some(b'[') => Kind::List,
            Some(b'"') => Kind::Text,
            Some(b't') => Kind::Boolean(true),
            Some(b'f') => Kind::Boolean(false),
            Some(b'n') => Kind::Null,
            _ => Kind::Number,
        }
    }

    fn span(self) -> Range<usize> {
        self.offset..self.offset + self.text.len()
    }

    fn raw_number(self) -> f64 {
        self.text.parse().unwrap_or(f64::NAN)
    }

    fn raw_text(self) -> Read<Cow<'a, str>> {
        if self.text.as_bytes().contains(&b'\\') {
            serde_json::from_str(self.text).map(Cow::Owned).map_err(|e| self.syntax_fault(&e))
        } else {
            Ok(Cow::Borrowed(&self.text[1..self.text.len() - 1]))
        }
    }

    fn raw_items(self, mut visit: impl FnMut(Self) -> Read) -> Read {
        self.split(|_, item| visit(item))
    }

    fn raw_entries(self, mut visit: impl FnMut(Key<'a>, Self) -> Read) -> Read {
        self.split(|key, value| {
            let key = key.expect("a table's values have keys");
            check_unescaped_size(key.span())?;
            visit(Key { text: key.raw_text()?, offset: key.offset }, value)
        })
    }
}

struct Splitter<'a, 'f, F> {
    parent: Json<'a>,
    visit: F,
    /// Carries the visitor's own error past serde, whose errors are only text.
    fault: &'f mut Option<Fault>,
}

impl<'a, F: FnMut(Option<Json<'a>>, Json<'a>) -> Read> Splitter<'a, '_, F> {
    fn pass<E: de::Error>(
        &mut self,
        key: Option<&'a RawValue>,
        value: &'a RawValue,
    ) -> Result<(), E> {
        (self.visit)(key.map(|key| self.parent.child(key)), self.parent.child(value)).map_err(
            |fault| {
                *self.fault = Some(fault);
                E::custom("")
            },
        )
    }
}

impl<'a, F: FnMut(Option<Json<'a>>, Json<'a>) -> Read> Visitor<'a> for Splitter<'a, '_, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list or a table")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut list: A) -> Result<(), A::Error> {
        while let Some(item) = list.next_element()? {
            self.pass(None, item)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut table: A) -> Result<(), A::Error> {
        while let Some((key, value)) = table.next_entry()? {
            self.pass(Some(key), value)?;
        }
        Ok(())
    }
}
