//! Parses one Nexxim expression, and explains its syntax errors.

use super::lexer::Token;
use super::operators::OPERATORS;
use super::{actions, parser};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::limits;
use crate::source::{Source, Span};
use crate::syntax::{
    Builder, ForeignSyntaxHint, NodeId, ParseErrorContext, Parsed, ParserConfig, TokenRole, lex,
};

static PARSER_CONFIG: ParserConfig = ParserConfig {
    operators: &OPERATORS,
    foreign_hints: FOREIGN_HINTS,
    explain,
};

const FOREIGN_HINTS: &[ForeignSyntaxHint] = &[
    ForeignSyntaxHint::respell("&", "a single `&` is PSpice's and; Nexxim has none", "&&"),
    ForeignSyntaxHint::respell("|", "a single `|` is PSpice's or; Nexxim has none", "||"),
    ForeignSyntaxHint::respell("~", "Nexxim has no `~`", "!"),
    ForeignSyntaxHint::advise("%", "Nexxim has no `%` operator", "write `FMOD(a, b)`"),
];

/// Parses `span` into a tree of its own.
#[inline]
pub fn parse_standalone(source: &Source, span: Span) -> Parsed {
    let mut builder = Builder::new(source, span);
    let root = parse(&mut builder, span);
    builder.finish(root)
}

pub fn parse(builder: &mut Builder<'_>, span: Span) -> NodeId {
    // The parser takes a frame for each symbol that it holds, which is at most four for a level of
    // nesting.
    const FRAME: usize = if cfg!(debug_assertions) {
        16 << 10
    } else {
        2 << 10
    };
    let (text, stack) = (
        builder.text(),
        FRAME * (span.range().len().min(4 * limits::NESTING) + 32),
    );
    PARSER_CONFIG.parse(
        builder,
        span,
        || lex(text, span, Token::Invalid),
        |builder, tokens| {
            stacker::maybe_grow(stack, 2 * stack, || {
                parser::ValueParser::new().parse(builder, tokens)
            })
        },
    )
}

/// Whether a conditional before the error has its `:`.
fn has_earlier_branch(context: &ParseErrorContext<'_>) -> bool {
    (1..)
        .map(|back: isize| context.text(-back))
        .take_while(|text| !text.is_empty())
        .any(|text| text == ":")
}

fn explain(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    let (previous, found) = (context.text(-1), context.text(0));
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let both = context.span(-1).to(context.span(0));
    if found == "}" {
        let message = "this `}` closes no `{`";
        return Some(context.error(Code::UnmatchedBracket, context.span(0), message));
    }
    if found == ")" && context.role(0) == Some(TokenRole::Invalid) {
        let message = "this `)` closes no `(` inside the braces";
        return Some(context.error(Code::UnmatchedBracket, context.span(0), message));
    }
    if found.starts_with(['\'', '"']) {
        let diagnostic = context.error(
            Code::InvalidCharacter,
            context.span(0),
            format!("`{found}` is not allowed inside an expression"),
        );
        return Some(
            diagnostic.with_help(
                "quotes go around the whole expression, once; inside it, use parentheses",
            ),
        );
    }
    if found.is_empty() && context.expects(":") && has_earlier_branch(context) {
        let message = "the last `?` of this chain has no `:`, which only IsSpice allows";
        let diagnostic = context.error(Code::ForeignSyntax, context.span(0), message);
        return Some(diagnostic.with_help("add `:` and the value for when no test holds"));
    }
    if !is_number(previous) {
        return None;
    }
    if is_number(found) && context.span(-1).end == context.span(0).start {
        let diagnostic = context.error(
            Code::InvalidLiteral,
            both,
            format!("`{previous}{found}` is not a number"),
        );
        return Some(diagnostic.with_help(
            "a number has one point, and its scale factor comes last: `1.5k`, not `1k5`",
        ));
    }
    let is_scale_factor =
        actions::scale(found).is_some() && (found.len() == 1 || found.eq_ignore_ascii_case("meg"));
    if !is_scale_factor {
        return None;
    }
    let message = "a blank separates this scale factor from its number";
    let edit = Edit::replace(context.span(-1).until(context.span(0)), "");
    let diagnostic = context.error(Code::InvalidLiteral, both, message);
    Some(diagnostic.with_suggestion(format!("write `{previous}{found}`"), vec![edit]))
}
