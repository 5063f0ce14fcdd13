//! Shows how a text is grouped: each operator application in one pair of parentheses.

use super::{Kind, Literal, Meaning, NodeId, Postfix, Tree, UnaryOp};
use crate::source::Span;

/// A node seen as an operator between its operands.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub meaning: Meaning,
    pub op_span: Span,
    pub left: Option<NodeId>,
    pub right: Option<NodeId>,
}

pub fn operation(tree: &Tree, id: NodeId) -> Option<Operation> {
    let (meaning, op_span, left, right) = match tree.kind(id) {
        Kind::Unary { op: op @ UnaryOp::Transpose, op_span, operand } => {
            (Meaning::Unary(op), op_span, Some(operand), None)
        }
        Kind::Unary { op, op_span, operand } => (Meaning::Unary(op), op_span, None, Some(operand)),
        Kind::Binary { op, op_span, left, right } => (Meaning::Binary(op), op_span, Some(left), Some(right)),
        Kind::Assign { op, op_span, target, value } => {
            (Meaning::Assign(op), op_span, Some(target), Some(value))
        }
        Kind::Conditional { op_span, test, otherwise, .. } => {
            (Meaning::Conditional, op_span, Some(test), Some(otherwise))
        }
        Kind::Member { base, .. } => {
            let selector = Span::new(tree.span(base).end, tree.span(id).end).trim(tree.source().text());
            (Meaning::Postfix(Postfix::Member), selector, Some(base), None)
        }
        _ => return None,
    };
    Some(Operation { meaning, op_span, left, right })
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
    let (open, close, blank) = (Text("("), Text(")"), || Text(" "));
    match (tree.kind(id), operation(tree, id)) {
        (Kind::Paren(inner), _) if !needs_own_parens(tree, inner) => vec![Node(inner)],
        (Kind::Conditional { test, then, otherwise, .. }, _) => {
            vec![open, Node(test), Text(" ? "), Node(then), Text(" : "), Node(otherwise), close]
        }
        (_, Some(Operation { op_span, left, right, .. })) => {
            let spelling = tree.source().slice(op_span);
            let mut pieces = vec![open];
            pieces.extend(left.map(Node));
            pieces.extend(left.and(right).map(|_| blank()));
            pieces.push(Text(spelling));
            let is_spaced = left.is_some() || spelling.ends_with(char::is_alphabetic);
            pieces.extend(right.filter(|_| is_spaced).map(|_| blank()));
            pieces.extend(right.map(Node));
            pieces.push(close);
            pieces
        }
        (Kind::Return(Some(_)), _) => [open].into_iter().chain(as_typed(tree, id)).chain([close]).collect(),
        _ => as_typed(tree, id),
    }
}

/// A range has no operator of its own, so its parentheses are part of its syntax.
fn needs_own_parens(tree: &Tree, inner: NodeId) -> bool {
    matches!(tree.kind(inner), Kind::Range { .. } | Kind::FromEnd(_))
}

/// The node's own text, with its children left to be grouped in their turn.
fn as_typed(tree: &Tree, id: NodeId) -> Vec<Piece<'_>> {
    let span = tree.span(id);
    let mut from = span.start;
    let mut pieces = Vec::new();
    for child in tree.children(id) {
        pieces.push(Piece::Text(tree.source().slice(Span::new(from, tree.span(child).start))));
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
        let meaning = |tree, node| operation(tree, node).map(|operation| operation.meaning);
        let leaves_agree = match (a.kind(in_a), b.kind(in_b)) {
            (
                Kind::Literal(Literal::String(x) | Literal::Symbol(x)),
                Kind::Literal(Literal::String(y) | Literal::Symbol(y)),
            ) => a.text(x) == b.text(y),
            (Kind::Literal(x), Kind::Literal(y)) => x == y,
            (x, y) => {
                std::mem::discriminant(&x) == std::mem::discriminant(&y) && a.name(in_a) == b.name(in_b)
            }
        };
        if !leaves_agree || left.len() != right.len() || meaning(a, in_a) != meaning(b, in_b) {
            return false;
        }
        pending.extend(left.into_iter().zip(right));
    }
    true
}
