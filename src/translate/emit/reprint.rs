//! Prints a tree in its own dialect. Operators go through the printer; all else stays as typed.

use super::printer::Printed;
use crate::diagnostics::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;
use crate::syntax::{BinaryOp, NodeId, NodeKind, OperatorKind, Tree, UnaryOp};
use crate::translate::spec::Notation;

pub fn reprint(tree: &Tree, root: NodeId, notation: &Notation) -> Result<String, Diagnostic> {
    let mut order = Vec::new();
    tree.walk(root, |node| {
        order.push(node);
        !matches!(tree.kind(node), NodeKind::Verbatim { .. })
    });
    // In reverse, each node comes after its children, and finds the first of them on top.
    let mut done: Vec<Printed> = Vec::new();
    for &node in order.iter().rev() {
        let printed = print(tree, node, notation, &mut done)
            .filter(|printed| printed.nesting < limits::NESTING);
        let too_deep = || {
            Diagnostic::new(
                Code::InputLimit,
                tree.source(),
                tree.span(node),
                "with its parentheses, this would be nested too deeply",
            )
        };
        done.push(printed.ok_or_else(too_deep)?);
    }
    Ok(done.pop().map(|printed| printed.text).unwrap_or_default())
}

/// Whether the node means something else, or nothing, without its parentheses.
fn keeps_parens(tree: &Tree, parent: NodeId, child: NodeId) -> bool {
    let is_first = tree.span(parent).start == tree.span(child).start;
    match tree.kind(parent) {
        NodeKind::Binary { op, .. } => op == BinaryOp::Select,
        NodeKind::Unary { op, .. } => op == UnaryOp::Transpose,
        NodeKind::Assign { .. }
        | NodeKind::Call { .. }
        | NodeKind::Index { .. }
        | NodeKind::Member { .. }
        | NodeKind::Component { .. } => is_first,
        _ => !matches!(
            tree.kind(parent),
            NodeKind::Conditional { .. }
                | NodeKind::Paren(_)
                | NodeKind::Concatenation(_)
                | NodeKind::Keyword { .. }
        ),
    }
}

fn print(
    tree: &Tree,
    node: NodeId,
    notation: &Notation,
    done: &mut Vec<Printed>,
) -> Option<Printed> {
    let mut next = |child: NodeId| {
        let is_kept =
            matches!(tree.kind(child), NodeKind::Paren(_)) && keeps_parens(tree, node, child);
        done.pop().map(|printed| {
            if is_kept && !is_enclosed(tree, child) {
                printed.parenthesised()
            } else {
                printed
            }
        })
    };
    match tree.kind(node) {
        NodeKind::Paren(inner)
            if is_enclosed(tree, node) && !matches!(tree.kind(inner), NodeKind::Paren(_)) =>
        {
            Some(next(inner)?.parenthesised())
        }
        NodeKind::Paren(inner) => next(inner),
        NodeKind::Unary { op, operand, .. } if op != UnaryOp::Transpose => {
            notation.prefix(op, next(operand)?)
        }
        NodeKind::Binary {
            op,
            op_span,
            left,
            right,
        } if op != BinaryOp::Select => {
            let (first, second) = (next(left)?, next(right)?);
            let is_compound = |name: Span| tree.source().slice(name).ends_with('=');
            let follows_compound = match tree.kind(tree.without_parens(left)) {
                NodeKind::Binary {
                    op: BinaryOp::Named,
                    op_span,
                    ..
                } => is_compound(op_span),
                _ => false,
            };
            let first = if follows_compound && !op.is_logical() && !op.is_comparison() {
                first.parenthesised()
            } else {
                first
            };
            notation.infix(
                OperatorKind::Binary(op),
                (op == BinaryOp::Named).then(|| tree.source().slice(op_span)),
                first,
                second,
            )
        }
        NodeKind::Assign {
            op, target, value, ..
        } => notation.infix(OperatorKind::Assign(op), None, next(target)?, next(value)?),
        NodeKind::Conditional {
            test,
            then,
            otherwise,
            ..
        } => notation.conditional(next(test)?, next(then)?, next(otherwise)?),
        NodeKind::Literal(_) if let Some(digits) = tree.source_text(node).strip_prefix('-') => {
            Some(notation.negative(digits))
        }
        NodeKind::Verbatim { .. } => Some(Printed::atom(tree.source_text(node))),
        ty => {
            let (mut text, mut from, mut nesting) = (String::new(), tree.span(node).start, 0);
            for child in tree.children(node) {
                let printed = next(child)?;
                text = text
                    + tree.source().slice(Span::new(from, tree.span(child).start))
                    + &printed.text;
                (from, nesting) = (tree.span(child).end, nesting.max(printed.nesting + 1));
            }
            text += tree.source().slice(Span::new(from, tree.span(node).end));
            let mut printed = if matches!(ty, NodeKind::Return(_)) {
                Printed::loosest(text)
            } else {
                Printed::atom(text)
            };
            printed.nesting = nesting;
            Some(printed)
        }
    }
}

/// Whether these parentheses stay wherever they stand: around a range, or what begins or ends with
/// a block.
fn is_enclosed(tree: &Tree, parens: NodeId) -> bool {
    let inner = tree.without_parens(parens);
    let is_statement_like =
        tree.source_text(inner).starts_with('{') || tree.source_text(inner).ends_with('}');
    matches!(
        tree.kind(inner),
        NodeKind::Range { .. } | NodeKind::FromEnd(_) | NodeKind::Return(_)
    ) || is_statement_like
}
