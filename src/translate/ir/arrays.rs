//! Operations on whole arrays.

#[derive(Clone)]
pub enum ArrayOp {
    /// The operands end to end.
    Vector,
}
