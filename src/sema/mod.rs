//! Semantic analysis: what the names in a tree mean, and which types its nodes have.

mod intrinsic;
mod name_rules;
mod signature;
mod type_rules;

pub use intrinsic::{Intrinsic, Math};
pub use name_rules::*;
pub use signature::{Method, Signature, binary_signature, math_result_type, unary_type};
pub use type_rules::*;

/// What can be known of a language without running it.
pub trait StaticSemantics {
    fn numbers(&self) -> &Numbers;
    fn operands(&self) -> &Operands;
}
