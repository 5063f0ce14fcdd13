//! Runs a generated parser over a dialect's tokens and turns its errors into diagnostics.

use lalrpop_util::ParseError;
use logos::Logos;

use super::token::Token;
use super::{
    Builder, ForeignSyntaxHint, NodeId, NodeKind, OperatorTable, ParseErrorContext, Spanned,
    TokenKind, TooManyErrors, nesting, parse_error,
};
use crate::diagnostics::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;

type ParseResult<K> = Result<NodeId, ParseError<u32, K, TooManyErrors>>;

/// What a dialect supplies for reporting syntax errors.
pub struct ParserConfig {
    pub operators: &'static OperatorTable,
    /// Spellings from other languages.
    pub foreign_hints: &'static [ForeignSyntaxHint],
    /// Recognises mistakes that need more context than a spelling.
    pub explain: fn(&ParseErrorContext<'_>) -> Option<Diagnostic>,
}

/// Skips the single blank that usually comes first, which saves one pass through the lexer.
#[inline(always)]
pub fn next_token<'t, K: Logos<'t, Source = str>>(
    lexer: &mut logos::Lexer<'t, K>,
) -> Option<Result<K, K::Error>> {
    lexer.bump(usize::from(
        lexer.source().as_bytes().get(lexer.span().end) == Some(&b' '),
    ));
    lexer.next()
}

/// The tokens of a span, for lexers that need no context. Unknown characters become `invalid`.
pub struct Tokens<'t, K: Logos<'t>> {
    lexer: logos::Lexer<'t, K>,
    base: u32,
    invalid: K,
}

#[inline]
pub fn lex<'t, K: Logos<'t, Source = str, Extras: Default>>(
    text: &'t str,
    span: Span,
    invalid: K,
) -> Tokens<'t, K> {
    Tokens {
        lexer: K::lexer(span.of_text(text)),
        base: span.start,
        invalid,
    }
}

impl<'t, K: Logos<'t, Source = str> + Copy> Iterator for Tokens<'t, K> {
    type Item = Spanned<K>;

    #[inline]
    fn next(&mut self) -> Option<Spanned<K>> {
        let kind = next_token(&mut self.lexer)?.unwrap_or(self.invalid);
        let range = self.lexer.span();
        Some((
            self.base + range.start as u32,
            kind,
            self.base + range.end as u32,
        ))
    }
}

/// A buffer for the tokens of `span`, kept small enough for the allocator's fastest path.
#[inline]
pub fn token_buffer<K>(span: Span) -> Vec<Spanned<K>> {
    Vec::with_capacity(span.range().len().min(80) + 2)
}

fn roles<K: TokenKind>(tokens: impl Iterator<Item = Spanned<K>>) -> Vec<Token> {
    let visible = tokens.filter(|(start, _, end)| start < end);
    visible
        .map(|(start, kind, end)| Token {
            role: kind.role(),
            span: Span::new(start, end),
        })
        .collect()
}

impl ParserConfig {
    /// Parses the tokens of `span`. Zero-width tokens only select a start rule.
    ///
    /// `tokens` is called once for each pass, so a lexer can stream into the parser.
    #[inline]
    pub fn parse<'t, K: TokenKind, I: Iterator<Item = Spanned<K>>>(
        &self,
        builder: &mut Builder<'t>,
        span: Span,
        tokens: impl Fn() -> I,
        parser: impl FnOnce(&mut Builder<'t>, I) -> ParseResult<K>,
    ) -> NodeId {
        if span.range().len() > limits::NESTING
            && let Some(diagnostic) = self.over_limit(builder, &tokens)
        {
            return builder.refuse(span, diagnostic);
        }
        builder.reserve(span.range().len().min(60) / 2 + 1);
        // A grammar action may parse a nested text, whose errors are reported separately.
        let outer_errors = builder.parse_errors.len();
        let root = parser(builder, tokens()).unwrap_or_else(|error| {
            builder.record_error(error);
            builder.node(span, NodeKind::Error)
        });
        if builder.parse_errors.len() > outer_errors {
            let parse_errors = builder.parse_errors.split_off(outer_errors);
            parse_error::report(builder, self, span, &roles(tokens()), parse_errors);
        }
        root
    }

    #[cold]
    fn over_limit<K: TokenKind, I: Iterator<Item = Spanned<K>>>(
        &self,
        builder: &Builder<'_>,
        tokens: impl Fn() -> I,
    ) -> Option<Diagnostic> {
        if let Some((start, _, end)) = tokens().nth(limits::TOKENS) {
            let message = format!("the text is over the limit of {} tokens", limits::TOKENS);
            return Some(builder.diagnostic(Code::InputLimit, Span::new(start, end), message));
        }
        let span = nesting::too_deep(builder.text(), &roles(tokens()), self.operators)?;
        let message = format!(
            "the nesting here is over the limit of {} levels",
            limits::NESTING
        );
        let diagnostic = builder.diagnostic(Code::InputLimit, span, message);
        Some(diagnostic.with_help("give a part of the expression a name of its own"))
    }
}
