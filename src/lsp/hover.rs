//! What is shown for an operator or a built-in, and the list of built-ins for completion.

use gen_lsp_types as protocol;

use super::document::Document;
use super::symbols::{Use, definitions, use_at};
use crate::api::explanation::reason;
use crate::dialects::Dialect;
use crate::eval::{Action, Builtin, Namespace};
use crate::source::{Span, excerpt};
use crate::syntax::{Side, Tree, grouping, operator_use};

pub fn at(document: &Document, offset: u32) -> Option<protocol::Hover> {
    let (dialect, tree) = document.tree()?;
    let (span, value) =
        operator(dialect, &tree, offset).or_else(|| builtin(dialect, &tree, offset))?;
    let contents = protocol::Contents::MarkupContent(protocol::MarkupContent {
        kind: protocol::MarkupKind::Markdown,
        value,
    });
    Some(protocol::Hover {
        contents,
        range: Some(document.range(span)),
    })
}

fn operator(dialect: Dialect, tree: &Tree, offset: u32) -> Option<(Span, String)> {
    const LONGEST: usize = 600;
    let (node, own) = tree.ids().find_map(|node| {
        operator_use(tree, node)
            .filter(|own| own.op_span.range().contains(&(offset as usize)))
            .map(|own| (node, own))
    })?;
    let (table, parents) = (dialect.grammar().operators, tree.parents());
    let level = table.level(own.op_kind)?;
    let outer = |inner: &crate::syntax::NodeId| {
        let is_expression = |&outer: &_| operator_use(tree, tree.without_parens(outer)).is_some();
        parents[inner.index()]
            .filter(is_expression)
            .filter(|&outer| tree.span(outer).range().len() <= LONGEST)
    };
    let whole = std::iter::successors(Some(node), outer).last()?;
    let grouped = grouping(tree, whole);
    let mut text = format!(
        "`{}`: {}\n\nTier {} of {}, tightest first ({}); grouping: {}\n\n```\n{}\n```\n",
        tree.source().excerpt(own.op_span),
        own.op_kind.description(),
        table.number(level),
        table.0.len(),
        table.0[level].name,
        table.0[level].associativity.name(),
        if grouped.len() > 2 * LONGEST {
            excerpt(&grouped)
        } else {
            grouped
        }
        .replace("```", "` ` `"),
    );
    let around = parents[node.index()].and_then(|parent| operator_use(tree, parent));
    for outer in [Some(own), around].into_iter().flatten() {
        let operands = [(Side::Left, outer.left), (Side::Right, outer.right)];
        let reasons = operands
            .into_iter()
            .filter_map(|(side, operand)| reason(tree, table, outer, side, operand?));
        text.extend(
            reasons
                .filter(|reason| reason.operators.contains(&own.op_span))
                .map(|reason| format!("\n- {}", reason.text)),
        );
    }
    Some((own.op_span, text))
}

fn builtin(dialect: Dialect, tree: &Tree, offset: u32) -> Option<(Span, String)> {
    let (Use { node, namespace }, semantics) = (use_at(tree, offset)?, dialect.semantics());
    let name = tree.name(node)?;
    if definitions(tree)
        .iter()
        .any(|own| own.answers(tree, semantics, name, namespace))
    {
        return None;
    }
    let with_secondary = if namespace == Namespace::Function {
        Namespace::Macro
    } else {
        namespace
    };
    let builtin = semantics
        .library
        .find(namespace, name)
        .or_else(|| semantics.library.find(with_secondary, name))?;
    Some((
        tree.span(node),
        format!("`{}`: {}\n\n{}", builtin.name, kind(builtin), builtin.doc),
    ))
}

fn kind(builtin: &Builtin) -> String {
    let noun = match builtin.namespace {
        Namespace::Variable => return "built-in variable".to_owned(),
        Namespace::Function => "function",
        Namespace::Subroutine => "subroutine",
        Namespace::Macro => "macro",
        Namespace::Subcircuit => "subcircuit",
        Namespace::Section => "library block",
    };
    format!("built-in {noun}; arguments: {}", builtin.full_arity)
}

pub fn completions(document: &Document) -> Vec<protocol::CompletionItem> {
    let builtins = document
        .dialect()
        .map_or(&[][..], |dialect| dialect.semantics().library.all());
    let item = |builtin: &Builtin| protocol::CompletionItem {
        label: builtin.name.to_owned(),
        kind: Some(match builtin.namespace {
            Namespace::Variable => protocol::CompletionItemKind::Constant,
            _ => protocol::CompletionItemKind::Function,
        }),
        detail: Some(kind(builtin)),
        documentation: Some(protocol::Documentation::String(builtin.doc.to_owned())),
        ..Default::default()
    };
    builtins
        .iter()
        .filter(|builtin| !matches!(builtin.action, Action::Operator(_)))
        .map(item)
        .collect()
}
