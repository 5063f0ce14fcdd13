//! Lints for languages that divide integers as integers.

use super::LintContext;
use crate::diagnostics::{Code, Edit};
use crate::syntax::{BinaryOp, Literal, NodeId, NodeKind, Tree, UnaryOp};

/// The value of an integer literal, perhaps with a sign or parentheses, and the literal's node.
fn integer(tree: &Tree, node: NodeId) -> Option<(i64, NodeId)> {
    let mut inner = tree.without_parens(node);
    let mut sign = 1i64;
    if let NodeKind::Unary {
        op: UnaryOp::Negate,
        operand,
        ..
    } = tree.kind(inner)
    {
        (inner, sign) = (tree.without_parens(operand), -1);
    }
    if let NodeKind::Literal(Literal::Integer(number, _)) = tree.kind(inner) {
        Some((number.wrapping_mul(sign), inner))
    } else {
        None
    }
}

/// Warns of `1/2`, where two literals show that a fraction is lost.
pub fn check_integer_division(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    for node in tree.ids() {
        let NodeKind::Binary {
            op: BinaryOp::TruncatingDivide,
            left,
            right,
            ..
        } = tree.kind(node)
        else {
            continue;
        };
        let Some(((a, _), (b, divisor))) = integer(tree, left).zip(integer(tree, right)) else {
            continue;
        };
        if b != 0 && a.wrapping_rem(b) != 0 {
            let message = format!(
                "`{}` divides integers, so it is {}, not {}",
                tree.excerpt(node),
                a.wrapping_div(b),
                crate::eval::general(a as f64 / b as f64, 6)
            );
            let real = format!(
                "{}.0",
                if tree.without_parens(right) == divisor {
                    b
                } else {
                    b.wrapping_neg()
                }
            );
            let help = format!("to keep the fraction, make one side real: `{real}`");
            cx.report(
                cx.diagnostic(Code::IntegerDivision, tree.span(node), message)
                    .with_suggestion(help, vec![Edit::replace(tree.span(divisor), real)]),
            );
        }
    }
}
