//! JSON as slices of the source, split one level at a time: no tree is ever built, every value
//! knows its place, and sections can be read in any order.

use std::borrow::Cow;
use std::ops::Range;

use serde::de::IgnoredAny;

use super::memory;
use super::value::{Fault, Key, Kind, Read, Value, check_unescaped_size, not_finite};
use crate::model::Error;

#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Json<'a> {
    /// Checks the syntax of the whole document, which all later splitting relies on.
    pub(super) fn parse(text: &'a str) -> Read<Self> {
        let whole = Self { text, offset: 0 };
        if text.len() > memory::STRIDE && memory::ensure(2 * text.len()).is_err() {
            // The parser keeps a byte for each open bracket, in a vector that doubles.
            let open = text.bytes().filter(|byte| matches!(byte, b'[' | b'{')).count();
            memory::ensure(2 * open).map_err(|error| whole.fault(error))?;
        }
        serde_json::from_str::<IgnoredAny>(text).map_err(|cause| whole.syntax_fault(&cause))?;
        Ok(whole.slice(text.len() - text.trim_ascii_start().len(), text.trim_ascii_end().len()))
    }

    fn slice(self, start: usize, end: usize) -> Self {
        Self { text: &self.text[start..end], offset: self.offset + start }
    }

    /// A list's items, or a table's keys and values in turn.
    fn children(self) -> impl Iterator<Item = Self> {
        let inside = &self.text.as_bytes()[..self.text.len() - 1];
        let mut end = 1;
        std::iter::from_fn(move || {
            let start = end + inside[end..].iter().position(|&byte| !is_separator(byte))?;
            end = end_of_value(inside, start);
            Some(self.slice(start, end))
        })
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

    fn raw_items(self, visit: impl FnMut(Self) -> Read) -> Read {
        self.children().try_for_each(visit)
    }

    fn raw_entries(self, mut visit: impl FnMut(Key<'a>, Self) -> Read) -> Read {
        let mut children = self.children();
        while let (Some(key), Some(value)) = (children.next(), children.next()) {
            check_unescaped_size(key.span())?;
            visit(Key { text: key.raw_text()?, offset: key.offset }, value)?;
        }
        Ok(())
    }
}

fn is_separator(byte: u8) -> bool {
    byte <= b' ' || byte == b',' || byte == b':'
}

/// In text known to be valid, matching quotes and brackets is enough, and is much quicker than
/// parsing it again at each level.
fn end_of_value(text: &[u8], start: usize) -> usize {
    let mut rest = text[start + 1..].iter();
    match text[start] {
        b'"' => skip_string(&mut rest),
        b'[' | b'{' => {
            let mut depth = 1_usize;
            while depth > 0 {
                match rest.find(|&&byte| STRUCTURAL[usize::from(byte)]) {
                    Some(b'"') => skip_string(&mut rest),
                    Some(b'[' | b'{') => depth += 1,
                    _ => depth -= 1,
                }
            }
        }
        _ => return start + 1 + rest.take_while(|&&byte| !is_separator(byte)).count(),
    }
    text.len() - rest.len()
}

/// Quotes and brackets.
const STRUCTURAL: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte as usize] = matches!(byte, b'"' | b'[' | b']' | b'{' | b'}');
        byte += 1;
    }
    table
};

/// Goes past the closing quote.
fn skip_string(rest: &mut std::slice::Iter<'_, u8>) {
    while rest.find(|&&byte| byte == b'"' || byte == b'\\') == Some(&b'\\') {
        rest.next();
    }
}
