//! The result of lowering one node.

use super::emitter::Term;
use crate::eval::{Scalar, Value};
use crate::syntax::Type;

/// A translated subexpression.
#[derive(Clone)]
pub struct Lowered {
    pub term: Term,
    /// Its type, or that of its elements, in the source.
    pub ty: Type,
    /// The shape of an array; empty for a scalar.
    pub dims: Vec<usize>,
    /// Its value in the source, if no name goes into it.
    pub constant: Option<Value>,
}

impl Lowered {
    pub fn new(term: Term, ty: Type, constant: Option<Value>) -> Self {
        Self {
            term,
            ty,
            dims: Vec::new(),
            constant,
        }
    }

    pub fn scalar(&self) -> Option<&Scalar> {
        self.constant.as_ref()?.single()
    }

    /// Separates the text from what is known about it.
    pub fn split(self) -> (Term, Self) {
        let outline = Term::over(&[&self.term], self.term.target_type, self.term.value);
        (
            self.term,
            Self {
                term: outline,
                ..self
            },
        )
    }
}
