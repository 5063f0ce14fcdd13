//! LUX's built-in functions, subroutines and constants, by topic.

mod arrays;
mod numeric;
mod statistics;
mod text;

pub use text::DIGITS;

use crate::eval::{Call, Case, Elements, Fault, Library, Shapes};
use crate::syntax::Type;

pub static LIBRARY: Library = Library::new(
    &[numeric::ROWS, statistics::ROWS, arrays::ROWS, text::ROWS],
    include_str!("others.txt"),
    Case::Significant,
);

const SHAPES: Shapes = Shapes::Axes;

fn real_elements<'c>(call: &'c Call<'_>, index: usize) -> Result<Elements<'c>, Fault> {
    let elements = call
        .value(index)
        .elements()
        .filter(|elements| matches!(elements.element, Type::Int(_) | Type::Real(_)));
    elements.ok_or_else(|| call.needs(index, "real numbers"))
}

/// The axis that the second argument names, if there is one.
fn axis(call: &Call<'_>, elements: Elements<'_>) -> Result<Option<usize>, Fault> {
    if call.count() < 2 {
        return Ok(None);
    }
    let axis = usize::try_from(call.number(1)? as i64).ok().filter(|&axis| axis < elements.dims.len());
    axis.map(Some).ok_or_else(|| call.needs(1, &format!("an axis number below {}", elements.dims.len())))
}
