//! Expressions composed with Rust's operators. They enter a model as text, like a file's.

use std::fmt::Write;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Number, Precedence, bare_name_length};
use crate::model::build::check_finite;
use crate::model::data::Data;
use crate::model::names::foreign;
use crate::model::{Error, Parameter, Unknown};

/// The value of a dimension: a number, a variable, text, or arithmetic on those.
///
/// ```
/// # use protosolve::{Expr, Model};
/// let mut model = Model::new_2d();
/// let w = model.parameter("w", 3.0);
/// model.parameter("h", 4.0);
/// let (a, b) = (model.point("A", [0.0, 0.0]), model.point("B", [1.0, 1.0]));
/// let diagonal = model.distance(a, b, (w * w + Expr::from("h^2")).sqrt());
/// assert_eq!(model.constraint_text(diagonal).unwrap(), "sqrt(w * w + (h^2))");
/// assert_eq!(model.constraint_value(diagonal), Some(5.0));
/// ```
#[derive(Clone, Debug)]
pub struct Expr {
    /// In reading order, so that nothing about an `Expr` is recursive.
    pieces: Vec<Piece>,
    precedence: Precedence,
}

#[derive(Clone, Debug)]
enum Piece {
    Number(f64),
    Parameter(Parameter),
    Unknown(Unknown),
    Text(String),
    Symbol(&'static str),
}

macro_rules! functions {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(self) -> Self {
            self.enclose(concat!(stringify!($name), "("))
        }
    )*};
}

impl Expr {
    functions! {
        /// The square root.
        sqrt,
        /// The absolute value.
        abs,
        /// The sine of an angle in degrees.
        sin,
        /// The cosine of an angle in degrees.
        cos,
        /// The tangent of an angle in degrees.
        tan,
        /// The arcsine, in degrees.
        asin,
        /// The arccosine, in degrees.
        acos,
        /// The arctangent, in degrees.
        atan
    }

    /// This to the power of `exponent`.
    #[must_use]
    pub fn pow(self, exponent: impl Into<Self>) -> Self {
        let exponent = exponent.into().binding(Precedence::Sign);
        self.binding(Precedence::Atom).join("^", exponent, Precedence::Power)
    }

    /// The lesser of the two.
    #[must_use]
    pub fn min(self, other: impl Into<Self>) -> Self {
        self.join(", ", other.into(), Precedence::Sum).enclose("min(")
    }

    /// The greater of the two.
    #[must_use]
    pub fn max(self, other: impl Into<Self>) -> Self {
        self.join(", ", other.into(), Precedence::Sum).enclose("max(")
    }

    fn of(piece: Piece, precedence: Precedence) -> Self {
        Self { pieces: vec![piece], precedence }
    }

    fn enclose(mut self, opening: &'static str) -> Self {
        self.pieces.insert(0, Piece::Symbol(opening));
        self.pieces.push(Piece::Symbol(")"));
        Self { precedence: Precedence::Atom, ..self }
    }

    /// In parentheses, unless it binds at least this tightly.
    fn binding(self, needed: Precedence) -> Self {
        if self.precedence < needed { self.enclose("(") } else { self }
    }

    fn join(mut self, symbol: &'static str, right: Self, precedence: Precedence) -> Self {
        self.pieces.push(Piece::Symbol(symbol));
        self.pieces.extend(right.pieces);
        Self { precedence, ..self }
    }

    pub(in crate::model) fn as_number(&self) -> Option<f64> {
        match self.pieces[..] {
            [Piece::Number(value)] => Some(value),
            _ => None,
        }
    }

    pub(in crate::model) fn text(&self, data: &Data) -> Result<String, Error> {
        let mut out = String::new();
        for piece in &self.pieces {
            let name = match piece {
                Piece::Parameter(p) => &data.parameters.get(p.index()).ok_or_else(foreign)?.name,
                Piece::Unknown(u) => &data.unknowns.get(u.index()).ok_or_else(foreign)?.name,
                &Piece::Number(value) => {
                    check_finite(value)?;
                    let _ = write!(out, "{}", Number(value));
                    continue;
                }
                Piece::Text(text) => {
                    out += text;
                    continue;
                }
                Piece::Symbol(symbol) => {
                    out += symbol;
                    continue;
                }
            };
            let tick =
                if !name.is_empty() && bare_name_length(name) == name.len() { "" } else { "`" };
            out.extend([tick, name, tick]);
        }
        Ok(out)
    }
}

impl From<f64> for Expr {
    fn from(value: f64) -> Self {
        let precedence = if value < 0.0 { Precedence::Sign } else { Precedence::Atom };
        Self::of(Piece::Number(value), precedence)
    }
}

impl From<i32> for Expr {
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

impl From<Parameter> for Expr {
    fn from(parameter: Parameter) -> Self {
        Self::of(Piece::Parameter(parameter), Precedence::Atom)
    }
}

impl From<Unknown> for Expr {
    fn from(unknown: Unknown) -> Self {
        Self::of(Piece::Unknown(unknown), Precedence::Atom)
    }
}

impl From<String> for Expr {
    fn from(text: String) -> Self {
        Self::of(Piece::Text(text), Precedence::Sum)
    }
}

impl From<&str> for Expr {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

macro_rules! operator {
    ($type:ty, $trait:ident, $method:ident, $symbol:literal, $own:ident, $right:ident) => {
        impl<R: Into<Expr>> $trait<R> for $type {
            type Output = Expr;

            fn $method(self, right: R) -> Expr {
                let right = right.into().binding(Precedence::$right);
                Expr::from(self).binding(Precedence::$own).join($symbol, right, Precedence::$own)
            }
        }

        impl $trait<$type> for f64 {
            type Output = Expr;

            fn $method(self, right: $type) -> Expr {
                Expr::from(self).$method(right)
            }
        }
    };
}

macro_rules! operators {
    ($($type:ty),*) => {$(
        operator!($type, Add, add, " + ", Sum, Product);
        operator!($type, Sub, sub, " - ", Sum, Product);
        operator!($type, Mul, mul, " * ", Product, Sign);
        operator!($type, Div, div, " / ", Product, Sign);

        impl Neg for $type {
            type Output = Expr;

            fn neg(self) -> Expr {
                let mut pieces = Expr::from(self).binding(Precedence::Sign).pieces;
                pieces.insert(0, Piece::Symbol("-"));
                Expr { pieces, precedence: Precedence::Sign }
            }
        }
    )*};
}

operators!(Expr, Parameter, Unknown);
