//! Warns of a product that the line rules discard as a comment.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::super::expression;
use crate::diagnostics::Code;
use crate::source::{Source, Span, excerpt};
use crate::syntax::{Builder, NodeKind};

/// Whether a `*` comment is plainly the rest of an expression, whatever names are defined.
pub fn is_rest_of_formula(source: &Source, comment: Span) -> bool {
    let Some(factor) = leading_factor(source.slice(comment)) else {
        return false;
    };
    let (before, after) = (
        &source.text()[..comment.start as usize],
        &source.text()[comment.end as usize..],
    );
    let follows_bracket = before.trim_end().ends_with([')', '}']);
    if factor.is_empty() {
        let is_continued = after.trim_start().starts_with('+');
        return follows_bracket && is_continued && source.slice(comment).trim() == "*";
    }
    let operand = factor.trim_start_matches(['(', ' ']).as_bytes();
    factor.matches(')').count() > factor.matches('(').count()
        || follows_bracket && factor.starts_with('(') && factor.contains('{')
        || matches!(operand, [b'v' | b'V' | b'i' | b'I', b'(', ..] | [b'{', ..])
            && factor.contains(['*', '/', '+', '^', ':'])
}

/// A comment is taken for a product if it starts with an expression of numbers and known
/// parameters, and holds nothing else but further `name=value` fields.
pub fn star_comments(builder: &mut Builder<'_>, comments: &[Span]) {
    let (source, tree) = (builder.source(), builder.tree());
    let defined = LazyCell::new(|| {
        let names = tree.ids().filter_map(|node| {
            if let NodeKind::Define { name, .. } = tree.kind(node) {
                tree.name(name)
            } else {
                None
            }
        });
        names.map(str::to_ascii_lowercase).collect::<FxHashSet<_>>()
    });
    let is_operand = |text: &str| {
        let operand = Source::new("", text);
        let parsed = expression::parse_standalone(&operand, operand.span());
        let is_formula = parsed.tree.node_count() > 1 && text.contains(['*', '(', '+']);
        let mut names = parsed.tree.ids().filter_map(|node| parsed.tree.name(node));
        !parsed.has_errors()
            && (is_formula
                || names
                    .all(|name| defined.contains(&name.to_ascii_lowercase()) || name.len() == 1))
    };
    let mut diagnostics = Vec::new();
    for &comment in comments {
        let Some(factor) = leading_factor(source.slice(comment)) else {
            continue;
        };
        if is_rest_of_formula(source, comment) || is_operand(factor) {
            let lost = excerpt(source.slice(comment));
            let message = format!("a blank before `*` starts a comment, so `{lost}` is lost");
            let help = "for a product, put the whole expression in quotes; \
                        for a comment, start it with `;`";
            let span = comment.trim(source.text());
            diagnostics.push(
                builder
                    .diagnostic(Code::DiscardedText, span, message)
                    .with_help(help),
            );
        }
    }
    for diagnostic in diagnostics {
        builder.report(diagnostic);
    }
}

/// The text of a `*` comment up to its first `name=value` field.
fn leading_factor(comment: &str) -> Option<&str> {
    let mut text = comment.trim_start_matches('*').split([';', '$']).next()?;
    if let Some((before_equals, _)) = text.split_once('=') {
        (text, _) = before_equals.trim_end().rsplit_once(' ')?;
    }
    Some(text.trim().trim_matches(['\'', '"']))
}
