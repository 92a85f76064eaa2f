//! Refusing a model that memory cannot hold, where a failed allocation would abort the process.

use crate::model::Error;
use crate::model::data::Data;

/// How many bytes of text may be read between two calls of [`make_room`].
pub(super) const STRIDE: usize = 1 << 18;

pub(super) fn exhausted() -> Error {
    Error::new("there is not enough memory to read the model")
}

/// Checks that so many more bytes can be had. Their pages are never touched, so it is cheap.
pub(super) fn ensure(bytes: usize) -> Result<(), Error> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes).map_err(|_| exhausted())?;
    std::hint::black_box(&probe);
    Ok(())
}

/// Whether there is about as much memory as compiling a chain of distances takes. A small model is
/// not worth the question.
pub(crate) fn can_compile(data: &Data) -> bool {
    let bytes = 400 * (data.points.len() + data.constraints.len());
    bytes < 16 << 20 || ensure(bytes).is_ok()
}

/// Grows the large arenas ahead of need, and leaves headroom for names and the small ones.
pub(super) fn make_room(data: &mut Data) -> Result<(), Error> {
    // An operand, node or byte of text takes a byte of the file at least; anything else, eight.
    let (small, large) = (2 * STRIDE, STRIDE / 8);
    let names = &mut data.names;
    let roomy = grow(&mut data.parameters, large)
        && grow(&mut data.unknowns, large)
        && grow(&mut data.equations, 2 * large)
        && grow(&mut data.points, large)
        && grow(&mut data.lines, large)
        && grow(&mut data.planes, large)
        && grow(&mut data.circles, large)
        && grow(&mut data.arcs, large)
        && grow(&mut data.spheres, large)
        && grow(&mut data.cylinders, large)
        && grow(&mut data.constraints, large)
        && grow(&mut data.operands, small)
        && grow(&mut data.nodes, small)
        && data
            .texts
            .try_reserve_exact(growth(data.texts.len(), data.texts.capacity(), small))
            .is_ok()
        && names.entities.try_reserve(large.min(names.entities.len()))
        && names.variables.try_reserve(large.min(names.variables.len()))
        && names.constraints.try_reserve(large.min(names.constraints.len()));
    if roomy { ensure(32 << 20) } else { Err(exhausted()) }
}

/// Whether there is room for `more` items, or so few that the headroom covers them.
pub(super) fn grow<T>(arena: &mut Vec<T>, more: usize) -> bool {
    arena.try_reserve_exact(growth(arena.len(), arena.capacity(), more)).is_ok()
}

/// By an eighth, since doubling would waste too much under a cap on address space.
fn growth(length: usize, capacity: usize, more: usize) -> usize {
    if capacity - length >= more.min(length) { 0 } else { more.max(length / 8) }
}
