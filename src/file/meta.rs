//! The `meta` entry, which is carried between the two syntaxes and never interpreted.

use toml_writer::{ToTomlKey, ToTomlValue};

use super::value::{Kind, Read, Value};
use crate::model::Error;
use crate::model::data::Syntax;
use crate::model::expr::Number;
use crate::model::limits::{META_BYTES, META_DEPTH};

/// A value of `source` on one line, in the given syntax.
pub(super) fn transcribe<'a>(source: &str, value: impl Value<'a>, syntax: Syntax) -> Read<String> {
    let mut copy = Transcript { source, syntax, out: String::new() };
    copy.value(value, 0).map(|()| copy.out)
}

pub(super) fn quote(text: &str, syntax: Syntax) -> String {
    match syntax {
        Syntax::Json => serde_json::Value::from(text).to_string(),
        Syntax::Toml => toml_writer::TomlStringBuilder::new(text).as_basic().to_toml_value(),
    }
}

/// A key and the sign that follows it.
pub(super) fn key(text: &str, syntax: Syntax) -> String {
    match syntax {
        Syntax::Json => quote(text, syntax) + ": ",
        Syntax::Toml => text.to_toml_key() + " = ",
    }
}

struct Transcript<'s> {
    source: &'s str,
    syntax: Syntax,
    out: String,
}

impl Transcript<'_> {
    fn value<'a>(&mut self, value: impl Value<'a>, depth: usize) -> Read {
        let refuse = |message: String| Err(value.fault(Error::new(message)));
        if depth > META_DEPTH {
            return refuse(format!("meta passes the limit of {META_DEPTH} levels"));
        }
        if self.out.len().max(value.span().len()) > META_BYTES {
            return refuse(format!("meta passes the limit of {} MiB", META_BYTES >> 20));
        }
        let written = self.source.get(value.span()).unwrap_or_default();
        let mut separator = "";
        match value.kind() {
            Kind::Null if self.syntax == Syntax::Toml => {
                return refuse("meta holds a null, which TOML cannot express".into());
            }
            Kind::Null | Kind::Boolean(_) => self.out += written,
            Kind::Date => self.out += &quote(written, self.syntax),
            Kind::Text => self.out += &quote(&value.raw_text()?, self.syntax),
            // As written if JSON allows it, so that a long identifier keeps every digit.
            Kind::Number if written.parse::<serde_json::Number>().is_ok() => self.out += written,
            Kind::Number => self.out += &Number(value.number()?).to_string(),
            Kind::List => {
                self.out.push('[');
                value.items(|item| {
                    self.out += std::mem::replace(&mut separator, ", ");
                    self.value(item, depth + 1)
                })?;
                self.out.push(']');
            }
            Kind::Table => {
                self.out.push('{');
                let mut seen = hashbrown::HashSet::new();
                value.entries(|name, item| {
                    if !seen.insert(name.text.clone()) {
                        return Err(name.repeated());
                    }
                    self.out += std::mem::replace(&mut separator, ", ");
                    self.out += &key(&name.text, self.syntax);
                    self.value(item, depth + 1)
                })?;
                self.out.push('}');
            }
        }
        Ok(())
    }
}
