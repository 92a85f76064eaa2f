//! Arithmetic over parameters and unknowns: composed in code, parsed from text, and evaluated.

mod compose;
mod evaluate;
mod parse;

use std::fmt;

pub use self::compose::Expr;
use super::data::{Binary, Unary};

#[derive(Clone, Copy)]
enum Function {
    Of(Unary),
    /// Of two or more arguments.
    Fold(Binary),
}

const FUNCTIONS: [(&str, Function); 10] = [
    ("sqrt", Function::Of(Unary::Sqrt)),
    ("abs", Function::Of(Unary::Abs)),
    ("min", Function::Fold(Binary::Min)),
    ("max", Function::Fold(Binary::Max)),
    ("sin", Function::Of(Unary::Sin)),
    ("cos", Function::Of(Unary::Cos)),
    ("tan", Function::Of(Unary::Tan)),
    ("asin", Function::Of(Unary::Asin)),
    ("acos", Function::Of(Unary::Acos)),
    ("atan", Function::Of(Unary::Atan)),
];

/// How tightly an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// The length of the name that `text` starts with, if it needs no backticks.
fn bare_name_length(text: &str) -> usize {
    if text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len())
    } else {
        0
    }
}

/// The shortest text that reads back as this number in an expression, in JSON and in TOML.
pub(crate) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `Display` never uses an exponent; `Debug` does, but ends whole numbers in ".0".
        if self.0.fract() == 0.0 && self.0.abs() < 1e15 {
            write!(f, "{}", self.0 + 0.0)
        } else {
            write!(f, "{:?}", self.0)
        }
    }
}
