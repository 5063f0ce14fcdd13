//! Fits together the shapes of the operands of an operation on elements.

use rustc_hash::FxHashSet;

use super::super::Lowering;
use crate::diagnostics::Diagnostic;
use crate::eval::Value;
use crate::sema::Shape;
use crate::syntax::{BinaryOp, Type};
use crate::translate::ir::{ArrayOp, Expr, ExprId, Op, Origin};
use crate::translate::spec::ArrayPrimitive;

/// What is known of an array's sizes.
#[derive(PartialEq)]
enum Extent<'m> {
    Known(Vec<usize>),
    /// Those of a free name.
    OfInput(&'m str),
}

impl Lowering {
    fn extent(&self, mut id: ExprId) -> Option<Extent<'_>> {
        loop {
            let expression = &self.module[id];
            if let Some(elements) = expression.value().and_then(Value::elements) {
                return Some(Extent::Known(elements.dims.to_vec()));
            }
            match &expression.op {
                Op::Input { name, .. } => return Some(Extent::OfInput(name)),
                Op::Array(ArrayOp::Apply(ArrayPrimitive::Vector)) => {
                    return Some(Extent::Known(vec![expression.operands.len()]));
                }
                // The last array is marked as stretched unless the other has its sizes.
                Op::Unary(_)
                | Op::Binary { .. }
                | Op::Math(_)
                | Op::RoundTo(_)
                | Op::Convert(_)
                | Op::IsMissing => {
                    id = *expression
                        .operands
                        .iter()
                        .rfind(|&&operand| self.module[operand].is_array())?;
                }
                _ => return None,
            }
        }
    }

    /// Whether a scalar is computed from a name that nothing declares, and that may hold an array.
    fn reads_undeclared_name(&self, scalar: ExprId) -> bool {
        let (mut pending, mut seen) = (vec![scalar], FxHashSet::default());
        while let Some(id) = pending.pop() {
            match &self.module[id] {
                expression if expression.is_array() || !seen.insert(id) => {}
                Expr {
                    op: Op::Input { name, .. },
                    ..
                } if self.free_names.declared(name).is_none() => return true,
                expression => pending.extend(&expression.operands),
            }
        }
        false
    }

    /// An operand that meets one of the shape `other`. In `y - x %*% b`, nothing says whether `y`
    /// is a scalar, so it is taken as an array, which one number fits as well.
    fn beside(&mut self, operand: ExprId, other: Shape, at: &Origin) -> ExprId {
        if other == Shape::Scalar || !self.reads_undeclared_name(operand) {
            return operand;
        }
        let (primitive, shape) = match (self.module[operand].ty, other) {
            (Type::DOUBLE, Shape::Vector) => (ArrayPrimitive::AsVector, other),
            (Type::DOUBLE, Shape::Matrix) => (ArrayPrimitive::AsMatrix, other),
            _ => (ArrayPrimitive::Single, Shape::Scalar),
        };
        self.rearranged(primitive, &[operand], shape, at)
    }

    /// The operands of an operation on elements, each with as many axes as the other.
    pub(in crate::translate::lower) fn stretched(
        &mut self,
        op: BinaryOp,
        at: &Origin,
        [a, b]: [ExprId; 2],
    ) -> Result<[ExprId; 2], Diagnostic> {
        let (left, right) = (self.shape(a), self.shape(b));
        if op.is_short_circuit() && (left != Shape::Scalar || right != Shape::Scalar) {
            return Err(at.fail(self.semantics.not_a_test("an array")));
        }
        let (a, b) = (self.beside(a, right, at), self.beside(b, left, at));
        let (left, right) = (self.shape(a), self.shape(b));
        if left == Shape::Scalar || right == Shape::Scalar {
            return Ok([a, b]);
        }
        let extent = self.extent(a);
        if extent.is_some() && extent == self.extent(b) {
            return Ok([a, b]);
        }
        if let Some([x, y]) = self.constants(&[a, b]).as_deref()
            && let (Some(x), Some(y)) = (x.elements(), y.elements())
        {
            self.semantics
                .operands
                .shapes
                .zip(x, y, |x, _| Ok(x.clone()))
                .map_err(|error| at.fail(error))?;
        }
        let mut operands = [a, b];
        if left != right || left == Shape::Unknown {
            for operand in &mut operands {
                let constant = self.module[*operand].constant.clone();
                let matrix = match self.shape(*operand) {
                    Shape::Matrix if !self.has_columns() => {
                        self.rearranged(ArrayPrimitive::OneColumn, &[*operand], Shape::Matrix, at)
                    }
                    _ => self.as_column(*operand, at)?,
                };
                *operand = self.add(Expr {
                    constant,
                    ..self.module[matrix].clone()
                });
            }
        }
        let [a, b] = operands;
        Ok([
            a,
            self.passing_on(Op::Array(ArrayOp::Stretched), vec![b], b, at.clone()),
        ])
    }
}
