//! The most that a model may hold. `docs/format.md` lists the same figures.

use super::Error;

pub(crate) const JSON_BYTES: usize = 1 << 30;
/// Lower, since a TOML document is parsed into a tree some fifty times its size.
pub(crate) const TOML_BYTES: usize = 64 << 20;
pub(crate) const META_BYTES: usize = 16 << 20;
pub(crate) const META_DEPTH: usize = 64;
/// Of a name, a title or an expression.
pub(crate) const TEXT_BYTES: usize = 1 << 16;
/// Bounds the recursion of whatever walks an expression.
pub(crate) const EXPRESSION_DEPTH: usize = 200;
/// Of all entities together, and of parameters and unknowns together.
pub(crate) const NAMED: usize = 10_000_000;
/// Of constraints, and of equations.
pub(crate) const CONSTRAINTS: usize = 40_000_000;
/// Keeps the 32-bit indices of the operand, node and text arenas from wrapping.
pub(crate) const ARENA: usize = 1 << 31;

pub(crate) fn check_count(count: usize, limit: usize, what: &str) -> Result<(), Error> {
    if count > limit {
        return Err(Error::new(format!("the model passes the limit of {limit} {what}")));
    }
    Ok(())
}

pub(crate) fn check_text(text: &str) -> Result<(), Error> {
    if text.len() > TEXT_BYTES { Err(text_too_long()) } else { Ok(()) }
}

pub(crate) fn text_too_long() -> Error {
    Error::new(format!("the text passes the limit of {TEXT_BYTES} bytes"))
}
