//! How Sway writes values and code.

use crate::eval::{
    RuntimeError, Scalar, Semantics, Value, descend, display_unquoted, memory, scientific,
};
use crate::syntax::{Literal, NodeId, NodeKind, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Strings and symbols as their bare text.
    Print,
    /// With quotes and colons.
    Inspect,
}

pub fn real(number: f64) -> String {
    const SIGNIFICANT: usize = 11;
    match number.abs() {
        size if !(1e-6..=1e6).contains(&size) => scientific(number, 6),
        ..=10.0 => format!("{number:.10}"),
        size => format!("{number:.*}", SIGNIFICANT - 1 - size.log10() as usize),
    }
}

pub fn text(semantics: &Semantics, value: &Value, style: Style) -> Result<String, RuntimeError> {
    let mut text = String::new();
    write(semantics, &mut text, value, style, 0).map(|()| text)
}

fn write(
    semantics: &Semantics,
    text: &mut String,
    value: &Value,
    style: Style,
    depth: usize,
) -> Result<(), RuntimeError> {
    let colon = if style == Style::Inspect { ":" } else { "" };
    let plain = match value {
        Value::Scalar(Scalar::Text(string)) if style == Style::Inspect => format!("\"{string}\""),
        Value::Scalar(symbol @ (Scalar::Symbol(_) | Scalar::Bool(_))) => {
            format!("{colon}{}", display_unquoted(semantics, symbol))
        }
        Value::Scalar(scalar) => display_unquoted(semantics, scalar),
        Value::Null => format!("{colon}null"),
        Value::Sequence(_) | Value::Pair(_) => {
            return descend(depth, || {
                write_items(semantics, text, value, style, depth + 1)
            });
        }
        Value::Function(function) => format!("<function {}>", function.signature()),
        Value::Builtin(builtin) => {
            let parameters: Vec<_> = ('a'..='z')
                .take(builtin.arity.least)
                .map(String::from)
                .collect();
            format!("<function {}({})>", builtin.name, parameters.join(","))
        }
        Value::Code(thunk) => match thunk.env.tree().kind(thunk.node) {
            NodeKind::Literal(literal) => {
                return write(
                    semantics,
                    text,
                    &literal.value(thunk.env.tree()),
                    style,
                    depth,
                );
            }
            _ => code(thunk.env.tree(), thunk.node),
        },
        Value::Error(error) => format!("<ERROR :{}>", super::fields::error_kind(error)),
        other => format!("<{}>", semantics.type_of(other)),
    };
    memory::append(text, &plain)
}

fn write_items(
    semantics: &Semantics,
    text: &mut String,
    collection: &Value,
    style: Style,
    depth: usize,
) -> Result<(), RuntimeError> {
    let is_list = matches!(collection, Value::Pair(_));
    let mut rest = collection.clone();
    let mut separator = if is_list { "(" } else { "[" };
    for item in collection.items()? {
        if is_list && !matches!(rest, Value::Pair(_)) {
            break;
        }
        memory::append(text, std::mem::replace(&mut separator, ","))?;
        write(semantics, text, &item, style, depth)?;
        rest = rest.split_first().map_or(Value::Null, |(_, tail)| tail);
    }
    if !matches!(rest, Value::Null) {
        memory::append(text, " # ")?;
        write(semantics, text, &rest, style, depth)?;
    }
    memory::append(text, if is_list { ")" } else { "]" })
}

/// An expression as it was typed, but with its reals written as Sway writes them.
pub fn code(tree: &Tree, node: NodeId) -> String {
    let (mut text, mut copied) = (String::new(), tree.span(node).start);
    tree.walk(node, |inner| {
        if let NodeKind::Literal(Literal::Real(number, _)) = tree.kind(inner) {
            text += tree
                .source()
                .slice(crate::source::Span::new(copied, tree.span(inner).start));
            text += &real(number);
            copied = tree.span(inner).end;
        }
        true
    });
    text + tree
        .source()
        .slice(crate::source::Span::new(copied, tree.span(node).end))
}
