//! Legalizes operations on whole arrays.

use super::Legalizer;
use super::term::{Built, Term};
use crate::translate::ir::{ArrayOp, Expr};
use crate::translate::spec::{ArrayPrimitive, Primitive, TargetType};

impl Legalizer {
    pub(super) fn build_stretching(&mut self, e: &Expr, s: &[&Expr], o: Vec<Term>) -> Built {
        self.build(e, s, o)
    }
    pub(super) fn array_operation(
        &mut self,
        op: &ArrayOp,
        _expression: &Expr,
        _sources: &[&Expr],
        operands: Vec<Term>,
    ) -> Built {
        match op {
            ArrayOp::Vector => self.builder.primitive(
                Primitive::Array(ArrayPrimitive::Vector),
                "arrays",
                &operands.iter().collect::<Vec<_>>(),
                TargetType::Real,
                None,
            ),
        }
    }
}
