//! Shows how a text is grouped: each operator application in one pair of parentheses.

use super::{Literal, NodeId, NodeKind, OperatorKind, Postfix, Tree, UnaryOp};
use crate::source::Span;

/// A node seen as an operator between its operands.
#[derive(Clone, Copy, Debug)]
pub struct OperatorUse {
    pub op_kind: OperatorKind,
    pub op_span: Span,
    pub left: Option<NodeId>,
    pub right: Option<NodeId>,
}

pub fn operator_use(tree: &Tree, id: NodeId) -> Option<OperatorUse> {
    let (op_kind, op_span, left, right) = match tree.kind(id) {
        NodeKind::Unary {
            op: op @ UnaryOp::Transpose,
            op_span,
            operand,
        } => (OperatorKind::Unary(op), op_span, Some(operand), None),
        NodeKind::Unary {
            op,
            op_span,
            operand,
        } => (OperatorKind::Unary(op), op_span, None, Some(operand)),
        NodeKind::Binary {
            op,
            op_span,
            left,
            right,
        } => (OperatorKind::Binary(op), op_span, Some(left), Some(right)),
        NodeKind::Assign {
            op,
            op_span,
            target,
            value,
        } => (OperatorKind::Assign(op), op_span, Some(target), Some(value)),
        NodeKind::Conditional {
            op_span,
            test,
            otherwise,
            ..
        } => (
            OperatorKind::Conditional,
            op_span,
            Some(test),
            Some(otherwise),
        ),
        NodeKind::Member { base, .. } => {
            let selector =
                Span::new(tree.span(base).end, tree.span(id).end).trim(tree.source().text());
            (
                OperatorKind::Postfix(Postfix::Member),
                selector,
                Some(base),
                None,
            )
        }
        NodeKind::Error
        | NodeKind::Omitted
        | NodeKind::Literal(_)
        | NodeKind::Name(_)
        | NodeKind::Ident(_)
        | NodeKind::Placeholder
        | NodeKind::Simulated
        | NodeKind::Indirect(_)
        | NodeKind::Reference(_)
        | NodeKind::Paren(_)
        | NodeKind::Call { .. }
        | NodeKind::Verbatim { .. }
        | NodeKind::Keyword { .. }
        | NodeKind::Index { .. }
        | NodeKind::Component { .. }
        | NodeKind::Concatenation(_)
        | NodeKind::Record(_)
        | NodeKind::Range { .. }
        | NodeKind::FromEnd(_)
        | NodeKind::SumOver(_)
        | NodeKind::MoveAxis { .. }
        | NodeKind::Block(_)
        | NodeKind::Line(_)
        | NodeKind::If { .. }
        | NodeKind::Case { .. }
        | NodeKind::Switch { .. }
        | NodeKind::Loop { .. }
        | NodeKind::ForRange { .. }
        | NodeKind::ForEach { .. }
        | NodeKind::Jump(_)
        | NodeKind::Return(_)
        | NodeKind::Invoke { .. }
        | NodeKind::Define { .. }
        | NodeKind::Definitions(_)
        | NodeKind::Routine(_)
        | NodeKind::Macro { .. }
        | NodeKind::Include { .. }
        | NodeKind::Section { .. }
        | NodeKind::Subcircuit { .. }
        | NodeKind::Instance { .. }
        | NodeKind::Card { .. }
        | NodeKind::Options(_)
        | NodeKind::Alternative(_)
        | NodeKind::Shell => return None,
    };
    Some(OperatorUse {
        op_kind,
        op_span,
        left,
        right,
    })
}

enum Piece<'t> {
    Text(&'t str),
    Node(NodeId),
}

/// The user's own parentheses are dropped, and spellings stay as typed.
pub fn grouping(tree: &Tree, root: NodeId) -> String {
    let mut grouped = String::new();
    let mut pending = vec![Piece::Node(root)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => grouped.push_str(text),
            Piece::Node(id) => pending.extend(pieces(tree, id).into_iter().rev()),
        }
    }
    grouped
}

fn pieces(tree: &Tree, id: NodeId) -> Vec<Piece<'_>> {
    use Piece::{Node, Text};
    let (open, close) = (Text("("), Text(")"));
    match (tree.kind(id), operator_use(tree, id)) {
        (NodeKind::Paren(inner), _) if !needs_own_parens(tree, inner) => vec![Node(inner)],
        (
            NodeKind::Conditional {
                test,
                then,
                otherwise,
                ..
            },
            _,
        ) => {
            vec![
                open,
                Node(test),
                Text(" ? "),
                Node(then),
                Text(" : "),
                Node(otherwise),
                close,
            ]
        }
        (
            _,
            Some(OperatorUse {
                op_span,
                left,
                right,
                ..
            }),
        ) => {
            let spelling = tree.source().slice(op_span);
            let mut pieces = vec![open];
            if let Some(left) = left {
                pieces.push(Node(left));
                if right.is_some() {
                    pieces.push(Text(" "));
                }
            }
            pieces.push(Text(spelling));
            if let Some(right) = right {
                if left.is_some() || spelling.ends_with(char::is_alphabetic) {
                    pieces.push(Text(" "));
                }
                pieces.push(Node(right));
            }
            pieces.push(close);
            pieces
        }
        (NodeKind::Return(Some(_)), _) => {
            let mut pieces = vec![open];
            pieces.extend(source_pieces(tree, id));
            pieces.push(close);
            pieces
        }
        _ => source_pieces(tree, id),
    }
}

/// A range has no operator of its own, so its parentheses are part of its syntax.
fn needs_own_parens(tree: &Tree, inner: NodeId) -> bool {
    matches!(
        tree.kind(inner),
        NodeKind::Range { .. } | NodeKind::FromEnd(_)
    )
}

/// The node's source text, split around its children.
fn source_pieces(tree: &Tree, id: NodeId) -> Vec<Piece<'_>> {
    let span = tree.span(id);
    let mut from = span.start;
    let mut pieces = Vec::new();
    for child in tree.children(id) {
        pieces.push(Piece::Text(
            tree.source().slice(Span::new(from, tree.span(child).start)),
        ));
        pieces.push(Piece::Node(child));
        from = tree.span(child).end;
    }
    pieces.push(Piece::Text(tree.source().slice(Span::new(from, span.end))));
    pieces
}

/// Whether two trees are the same but for parentheses and positions.
pub fn same_shape(a: &Tree, b: &Tree) -> bool {
    let mut pending = vec![(a.root(), b.root())];
    while let Some((in_a, in_b)) = pending.pop() {
        let (in_a, in_b) = (a.without_parens(in_a), b.without_parens(in_b));
        let (left, right) = (a.children(in_a), b.children(in_b));
        let op_kind =
            |tree, node| operator_use(tree, node).map(|operator_use| operator_use.op_kind);
        let leaves_agree = match (a.kind(in_a), b.kind(in_b)) {
            (
                NodeKind::Literal(Literal::String(x) | Literal::Symbol(x)),
                NodeKind::Literal(Literal::String(y) | Literal::Symbol(y)),
            ) => a.text(x) == b.text(y),
            (NodeKind::Literal(x), NodeKind::Literal(y)) => x == y,
            (x, y) => {
                std::mem::discriminant(&x) == std::mem::discriminant(&y)
                    && a.name(in_a) == b.name(in_b)
            }
        };
        if !leaves_agree || left.len() != right.len() || op_kind(a, in_a) != op_kind(b, in_b) {
            return false;
        }
        pending.extend(left.into_iter().zip(right));
    }
    true
}
