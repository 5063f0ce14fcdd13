//! Semantic actions of Sway's grammar, and the rules of position that it does not encode.

use crate::diagnostics::Code;
use crate::source::Span;
use crate::syntax::{
    Builder, Literal, NodeId, NodeKind, Precision, Routine, RoutineKind, Tree, Width, decimal,
};

#[inline]
pub fn number(builder: &mut Builder<'_>, span: Span) -> NodeId {
    let text = builder.slice(span);
    if let Ok(whole) = text.parse::<i32>() {
        return builder.literal(span, Literal::Integer(whole.into(), Width::I32));
    }
    if text.contains(['.', 'e', 'E']) {
        return builder.literal(span, Literal::Real(decimal(text), Precision::Double));
    }
    let diagnostic = builder.diagnostic(
        Code::InvalidLiteral,
        span,
        "this integer does not fit in 32 bits",
    );
    builder.refuse(span, diagnostic.with_help("add `.0` to make it a real"))
}

pub fn string(builder: &mut Builder<'_>, span: Span) -> NodeId {
    let mut characters = builder.slice(span.inset(1, 1)).chars();
    let contents = std::iter::from_fn(|| match characters.next()? {
        '\\' => Some(match characters.next()? {
            'n' => '\n',
            't' => '\t',
            'r' => '\r',
            other => other,
        }),
        plain => Some(plain),
    });
    builder.string(span, &contents.collect::<String>())
}

pub fn symbol(builder: &mut Builder<'_>, span: Span) -> NodeId {
    let literal = match builder.slice(span.inset(1, 0)) {
        "true" => Literal::Bool(true),
        "false" => Literal::Bool(false),
        "null" => Literal::Null,
        name => Literal::Symbol(builder.store(name)),
    };
    builder.literal(span, literal)
}

pub fn function(
    builder: &mut Builder<'_>,
    start: u32,
    name: Option<NodeId>,
    parameters: Vec<NodeId>,
    body: NodeId,
) -> NodeId {
    let routine = Routine {
        kind: RoutineKind::Function,
        name,
        parameters: builder.list(parameters),
        body,
    };
    builder.node(
        Span::new(start, builder.span(body).end),
        NodeKind::Routine(routine),
    )
}

/// The node and those that start with it, each with the operand on its left.
fn left_spine(tree: &Tree, top: NodeId) -> impl Iterator<Item = NodeId> {
    std::iter::successors(Some(top), |&node| match tree.kind(node) {
        NodeKind::Binary { left: first, .. } | NodeKind::Assign { target: first, .. } => {
            Some(first)
        }
        NodeKind::Call { callee: first, .. } | NodeKind::Index { base: first, .. } => Some(first),
        _ => None,
    })
}

/// A call with trailing blocks ends an expression that it begins.
#[inline]
pub fn expression(builder: &mut Builder<'_>, top: NodeId) -> NodeId {
    let tree = builder.tree();
    let continued = left_spine(tree, top).find_map(|node| match tree.kind(node) {
        NodeKind::Binary {
            op: crate::syntax::BinaryOp::Select,
            ..
        } => None,
        NodeKind::Binary {
            left: first,
            op_span,
            ..
        }
        | NodeKind::Assign {
            target: first,
            op_span,
            ..
        } => (matches!(tree.kind(first), NodeKind::Call { .. })
            && tree.source_text(first).ends_with('}'))
        .then_some((first, op_span)),
        _ => None,
    });
    if let Some((call, operator)) = continued {
        let message = "an expression that begins with a call and its block ends there";
        let diagnostic = builder.diagnostic(Code::UnexpectedToken, operator, message);
        builder.report(diagnostic.with_suggestion(
            "put the call in parentheses",
            crate::diagnostics::Edit::parenthesise(builder.span(call)),
        ));
    }
    top
}

pub fn argument(builder: &mut Builder<'_>, top: NodeId) -> NodeId {
    let tree = builder.tree();
    if tree.source_text(top).starts_with('{') && !matches!(tree.kind(top), NodeKind::Block(_)) {
        let message = "an argument that starts with a block must be just that block";
        builder.report(
            builder
                .diagnostic(Code::UnexpectedToken, builder.span(top), message)
                .with_help("put the argument in parentheses"),
        );
    }
    top
}

pub fn block(builder: &mut Builder<'_>, span: Span, items: Vec<NodeId>) -> NodeId {
    if items.is_empty() {
        builder.report(builder.diagnostic(Code::ExpectedOperand, span, "a block cannot be empty"));
    }
    body(builder, span, items)
}

/// All definitions come first, then all statements.
pub fn body(builder: &mut Builder<'_>, span: Span, items: Vec<NodeId>) -> NodeId {
    let mut first_statement: Option<NodeId> = None;
    for &item in &items {
        let tree = builder.tree();
        let is_named_definition = matches!(
            tree.kind(item),
            NodeKind::Definitions(_) | NodeKind::Routine(Routine { name: Some(_), .. })
        );
        match first_statement {
            Some(statement) if is_named_definition => {
                let keyword = tree.span(item).head(
                    tree.source_text(item)
                        .find(|c: char| !c.is_alphabetic())
                        .unwrap_or(0),
                );
                let diagnostic = builder.diagnostic(
                    Code::MisplacedStatement,
                    keyword,
                    "a definition cannot follow a statement",
                );
                let first = tree.span(statement).head(
                    tree.source_text(statement)
                        .lines()
                        .next()
                        .map_or(0, str::len),
                );
                builder.report(
                    diagnostic
                        .with_secondary(first, "the statements begin here")
                        .with_help("move all definitions to the top of the block"),
                );
            }
            Some(_) => {}
            None if tree.kind(item) == NodeKind::Error
                || super::name_rules::ANALYSIS.is_definition(tree, item) => {}
            None => match left_spine(tree, item)
                .last()
                .filter(|&first| matches!(tree.kind(first), NodeKind::Routine(_)))
            {
                Some(function) => {
                    let message =
                        "a function that opens a statement must be followed by `;` at once";
                    let diagnostic = builder.diagnostic(
                        Code::UnexpectedToken,
                        Span::at(tree.span(function).end),
                        message,
                    );
                    builder.report(
                        diagnostic.with_help("to use it as an operand, put it in parentheses"),
                    );
                }
                None => first_statement = Some(item),
            },
        }
    }
    builder.block(span, items)
}
