//! Warns of code that the line rules discard: a statement as the title, a product as a comment.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::super::expression;
use super::super::lexer::{self, Token};
use crate::diagnostics::{Code, Edit};
use crate::source::{Source, Span, excerpt};
use crate::syntax::{Builder, NodeKind};

pub fn title(builder: &mut Builder<'_>, line: Span) {
    let words: Vec<&str> = builder
        .source()
        .slice(line)
        .split_ascii_whitespace()
        .take(8)
        .collect();
    let is_value = |word: &&str| {
        word.contains('=') || word.starts_with(['\'', '{']) || lexer::is(Token::Number, word)
    };
    let is_statement = match words.as_slice() {
        [keyword, ..] if keyword.starts_with('.') => {
            keyword[1..].starts_with(char::is_alphabetic) && !keyword.eq_ignore_ascii_case(".title")
        }
        [name, _, second_node, values @ ..] => {
            let is_element =
                name.starts_with(|c| "RCLVIDMQXEFGHrclvidmqxefgh".contains(c)) && name.len() <= 6;
            let is_numbered = name.ends_with(|c: char| c.is_ascii_digit());
            is_element
                && (is_numbered || *second_node == "0")
                && values.iter().take(2).any(is_value)
        }
        _ => false,
    };
    if is_statement {
        let diagnostic = builder.diagnostic(
            Code::StatementAsTitle,
            line,
            "line 1 is the title, so this statement is lost",
        );
        builder.report(diagnostic.with_suggestion(
            "put a title line above it",
            vec![Edit::insert(line.start, "* title\n")],
        ));
    }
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
        let is_unbalanced = factor.matches(')').count() > factor.matches('(').count();
        if is_unbalanced || is_operand(factor) {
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
