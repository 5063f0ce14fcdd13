//! The operations on whole arrays that a target may have a template for.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrayPrimitive {
    /// The operands end to end. A target has arrays if it has this.
    Vector,
}
