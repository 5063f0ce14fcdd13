//! Operations on whole arrays.

use crate::translate::spec::ArrayPrimitive;

#[derive(Clone, Copy)]
pub enum ArrayOp {
    Apply(ArrayPrimitive),
    /// The right operand of an operation on the elements of two arrays whose sizes may differ.
    Stretched,
}
