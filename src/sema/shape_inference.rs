//! The symbolic shape of each node, and the nodes that are used as arrays.

use super::operation::{Operation, TypeContext};
use super::type_rules::Shapes;
use super::{Intrinsic, Shape, StaticSemantics};
use crate::syntax::{NodeId, UnaryOp};

/// An operation that takes a node as an array.
#[derive(Clone, Copy, Debug)]
pub struct ArrayUse {
    pub shape: Shape,
    /// The reduction, subscript or matrix operation.
    pub operation: NodeId,
}

/// `given` has the shapes of the names that are bound from outside.
pub fn shape_nodes<S: StaticSemantics>(
    cx: &TypeContext<'_, S>,
    given: &dyn Fn(NodeId) -> Option<Shape>,
) -> Vec<Shape> {
    let has_columns = cx.semantics.operands().shapes == Shapes::Columns;
    let mut shapes: Vec<Shape> = Vec::with_capacity(cx.tree.node_count());
    for node in cx.tree.ids() {
        let of = |node: NodeId| shapes.get(node.index()).copied().unwrap_or(Shape::Unknown);
        let shape = match cx.operation(node) {
            Operation::Constant(_) => Shape::Scalar,
            Operation::Name => match cx.names.sole_value(node) {
                Some(value) => of(value),
                None => given(node).unwrap_or(Shape::Unknown),
            },
            Operation::Forward(inner) => of(inner),
            Operation::Unary {
                op: UnaryOp::Transpose,
                operand,
                ..
            } => transposed(of(operand)),
            Operation::Unary { operand, .. } => of(operand),
            Operation::Binary { op, .. } if op.is_matrix() => Shape::Matrix,
            Operation::Binary { left, right, .. } => of(left).broadcast(of(right)),
            Operation::Choice(choice) => match choice.branches[..] {
                [first, ..]
                    if choice.is_total
                        && choice
                            .branches
                            .iter()
                            .all(|&branch| of(branch) == of(first)) =>
                {
                    of(first)
                }
                _ => Shape::Unknown,
            },
            Operation::Call {
                builtin, arguments, ..
            } => match builtin.intrinsic {
                Some(intrinsic) => {
                    let arguments: Vec<Shape> = arguments.iter().map(|&node| of(node)).collect();
                    call_shape(intrinsic, &arguments, has_columns)
                }
                None => Shape::Unknown,
            },
            Operation::Concatenation(items) => concatenated(items.iter().map(|&item| of(item))),
            Operation::Subscript { .. } | Operation::Opaque => Shape::Unknown,
        };
        shapes.push(shape);
    }
    shapes
}

fn transposed(shape: Shape) -> Shape {
    match shape {
        Shape::Vector | Shape::Matrix => Shape::Matrix,
        Shape::Scalar | Shape::Unknown => shape,
    }
}

/// Joining arrays may add an axis, so only a list of scalars has a known shape.
fn concatenated(mut items: impl Iterator<Item = Shape>) -> Shape {
    if items.all(|item| item == Shape::Scalar) {
        Shape::Vector
    } else {
        Shape::Unknown
    }
}

fn call_shape(intrinsic: Intrinsic, arguments: &[Shape], has_columns: bool) -> Shape {
    let elementwise = arguments
        .iter()
        .copied()
        .fold(Shape::Scalar, Shape::broadcast);
    match (intrinsic, arguments) {
        _ if intrinsic.is_elementwise() => elementwise,
        (Intrinsic::Summary, [_]) | (Intrinsic::Missing(_), _) => Shape::Scalar,
        // A matrix is reduced column by column.
        (Intrinsic::Fold(_), _) if has_columns => match elementwise {
            Shape::Scalar | Shape::Vector => Shape::Scalar,
            Shape::Matrix | Shape::Unknown => elementwise,
        },
        (Intrinsic::Vector, _) if !has_columns => concatenated(arguments.iter().copied()),
        (Intrinsic::Vector | Intrinsic::Run, _) => Shape::Vector,
        (Intrinsic::Matrix, _) => Shape::Matrix,
        (Intrinsic::Transpose, &[operand]) => transposed(operand),
        (
            Intrinsic::Fold(_)
            | Intrinsic::Gives(_)
            | Intrinsic::ToText
            | Intrinsic::JoinWith
            | Intrinsic::All
            | Intrinsic::Any,
            _,
        ) if elementwise == Shape::Scalar => Shape::Scalar,
        _ => Shape::Unknown,
    }
}

/// For each node, the operation that takes it as an array. The use passes down through operations
/// on elements, as in `sum(x * w)`, until it meets a node that `shapes` knows to be an array.
pub fn array_uses<S: StaticSemantics>(
    cx: &TypeContext<'_, S>,
    shapes: &[Shape],
) -> Vec<Option<ArrayUse>> {
    let mut uses: Vec<Option<ArrayUse>> = vec![None; shapes.len()];
    for node in cx.tree.ids().rev() {
        let inherited = uses[node.index()];
        let new = |shape| {
            Some(ArrayUse {
                shape,
                operation: node,
            })
        };
        let mut pass = |operands: &[NodeId], array_use: Option<ArrayUse>| {
            for operand in operands {
                if !shapes[operand.index()].is_array() {
                    uses[operand.index()] = uses[operand.index()].or(array_use);
                }
            }
        };
        match cx.operation(node) {
            Operation::Name => pass(cx.names.sole_value(node).as_slice(), inherited),
            Operation::Forward(inner) => pass(&[inner], inherited),
            Operation::Unary {
                op: UnaryOp::Transpose,
                operand,
                ..
            } => pass(&[operand], new(Shape::Matrix)),
            Operation::Unary { operand, .. } => pass(&[operand], inherited),
            Operation::Binary {
                op, left, right, ..
            } => {
                pass(
                    &[left, right],
                    if op.is_matrix() {
                        new(Shape::Matrix)
                    } else {
                        inherited
                    },
                );
            }
            Operation::Choice(choice) => pass(&choice.branches, inherited),
            Operation::Call {
                builtin, arguments, ..
            } => match (builtin.intrinsic, arguments) {
                (Some(Intrinsic::Fold(_)), &[array])
                | (Some(Intrinsic::Summary | Intrinsic::Matrix), &[array, ..]) => {
                    pass(&[array], new(Shape::Vector))
                }
                (Some(Intrinsic::Transpose), _) => pass(arguments, new(Shape::Matrix)),
                (Some(Intrinsic::OnArray(shape)), &[array, ..]) => pass(&[array], new(shape)),
                (Some(intrinsic), _) if intrinsic.is_elementwise() => pass(arguments, inherited),
                _ => {}
            },
            Operation::Subscript { base, items } => {
                pass(
                    &[base],
                    new(if items.len() > 1 {
                        Shape::Matrix
                    } else {
                        Shape::Vector
                    }),
                );
            }
            Operation::Constant(_) | Operation::Concatenation(_) | Operation::Opaque => {}
        }
    }
    uses
}
