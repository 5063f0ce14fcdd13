//! Lowers operations on vectors and matrices.

use super::{LowerResult, Lowering, origin};
use crate::diagnostics::Diagnostic;
use crate::eval::Builtin;
use crate::sema::{Intrinsic, Shape, Shapes};
use crate::syntax::{BinaryOp, NodeId, Tree, Type, UnaryOp};
use crate::translate::ir::{ArrayOp, Expr, ExprId, Op, Origin, Unsupported};

fn not_translated(at: &Origin) -> Diagnostic {
    at.refuse(Unsupported(
        "this operation on an array is not translated".to_owned(),
    ))
}

impl Lowering {
    /// `None` unless the built-in makes, reduces or rearranges an array.
    pub(super) fn array_call(
        &mut self,
        tree: &Tree,
        node: NodeId,
        builtin: &'static Builtin,
        arguments: &[NodeId],
    ) -> Option<LowerResult> {
        match builtin.intrinsic? {
            Intrinsic::Vector => Some(self.concatenation(tree, node, arguments)),
            _ => None,
        }
    }

    pub(super) fn concatenation(
        &mut self,
        tree: &Tree,
        node: NodeId,
        items: &[NodeId],
    ) -> LowerResult {
        let operands = self.lower_all(tree, items)?;
        let ty = operands
            .first()
            .map_or(Type::DOUBLE, |&first| self.module[first].ty);
        let vector = self.expression(Op::Array(ArrayOp::Vector), operands, ty, origin(tree, node));
        Ok(self.add(Expr {
            shape: Shape::Vector,
            ..vector
        }))
    }

    pub(super) fn subscripted(&mut self, tree: &Tree, node: NodeId) -> LowerResult {
        Err(not_translated(&origin(tree, node)))
    }

    /// The operands of an operation on elements, stretched to one shape as the source would.
    pub(super) fn stretched(
        &mut self,
        _op: BinaryOp,
        at: &Origin,
        operands: [ExprId; 2],
    ) -> Result<[ExprId; 2], Diagnostic> {
        if operands
            .iter()
            .any(|&operand| self.module[operand].is_array())
        {
            Err(not_translated(at))
        } else {
            Ok(operands)
        }
    }

    pub(super) fn matrix_operation(
        &mut self,
        op: BinaryOp,
        at: Origin,
        [a, b]: [ExprId; 2],
    ) -> LowerResult {
        if self.module[a].is_array()
            || self.module[b].is_array()
            || self.semantics.operands.shapes != Shapes::Columns
        {
            return Err(not_translated(&at));
        }
        match op {
            BinaryOp::SolveLeft => {
                self.sharing(a, |lowering, a| lowering.binary(BinaryOp::Divide, at, b, a))
            }
            BinaryOp::SolveRight => self.binary(BinaryOp::Divide, at, a, b),
            _ => self.binary(BinaryOp::Multiply, at, a, b),
        }
    }

    pub(super) fn transposed(&mut self, at: Origin, operand: ExprId) -> LowerResult {
        if self.module[operand].is_array() {
            Err(not_translated(&at))
        } else {
            Ok(operand)
        }
    }

    /// The sum, product, least or greatest of one operand.
    pub(super) fn reduced(&mut self, at: Origin, _op: BinaryOp, operand: ExprId) -> LowerResult {
        if self.module[operand].is_array() {
            Err(not_translated(&at))
        } else {
            self.unary(UnaryOp::Plus, at, operand)
        }
    }
}
