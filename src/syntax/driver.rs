//! Runs a generated parser over a dialect's tokens and turns its errors into diagnostics.

use lalrpop_util::ParseError;
use logos::Logos;

use super::token::Token;
use super::{
    Builder, Habit, Hopeless, Kind, NodeId, OperatorTable, Spanned, Stumble, TokenKind, nesting, stumble,
};
use crate::diagnostics::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;

/// A dialect's part in wording syntax errors.
pub struct Reader {
    pub operators: &'static OperatorTable,
    /// Spellings from other languages.
    pub habits: &'static [Habit],
    /// Recognises mistakes that need more context than a spelling.
    pub explain: fn(&Stumble<'_>) -> Option<Diagnostic>,
}

/// Steps over the one blank that usually comes first, which costs the lexer a whole round.
#[inline(always)]
pub fn next_token<'t, K: Logos<'t, Source = str>>(
    lexer: &mut logos::Lexer<'t, K>,
) -> Option<Result<K, K::Error>> {
    lexer.bump(usize::from(lexer.source().as_bytes().get(lexer.span().end) == Some(&b' ')));
    lexer.next()
}

/// The tokens of `span`, for lexers that need no context. Unknown characters become `invalid`.
#[inline]
pub fn lex<'t, K>(text: &'t str, span: Span, invalid: K) -> Vec<Spanned<K>>
where
    K: Logos<'t, Source = str, Extras: Default> + Copy,
{
    let mut tokens = Vec::with_capacity(span.range().len().min(1 << 12) + 2);
    let mut lexer = K::lexer(span.of_text(text));
    while let Some(kind) = next_token(&mut lexer)
        && tokens.len() <= limits::TOKENS
    {
        let range = lexer.span();
        tokens.push((
            span.start + range.start as u32,
            kind.unwrap_or(invalid),
            span.start + range.end as u32,
        ));
    }
    tokens
}

fn roles<K: TokenKind>(tokens: &[Spanned<K>]) -> Vec<Token> {
    let real = tokens.iter().filter(|(start, _, end)| start < end);
    real.map(|&(start, kind, end)| Token { role: kind.role(), span: Span::new(start, end) }).collect()
}

impl Reader {
    /// Parses `tokens`, which cover `span`. Tokens of no width only steer the grammar.
    #[inline]
    pub fn parse<'t, K: TokenKind>(
        &self,
        builder: &mut Builder<'t>,
        span: Span,
        tokens: &[Spanned<K>],
        parser: impl FnOnce(&mut Builder<'t>) -> Result<NodeId, ParseError<u32, K, Hopeless>>,
    ) -> NodeId {
        if tokens.len() > limits::NESTING
            && let Some(refusal) = self.over_limit(builder, tokens)
        {
            return builder.refuse(span, refusal);
        }
        builder.reserve(tokens.len());
        // A grammar action may parse a nested text, whose errors are worded apart from ours.
        let outer_stumbles = builder.stumbles.len();
        let root = parser(builder).unwrap_or_else(|error| {
            builder.stumble(error);
            builder.node(span, Kind::Error)
        });
        if builder.stumbles.len() > outer_stumbles {
            let stumbles = builder.stumbles.split_off(outer_stumbles);
            stumble::report(builder, self, span, &roles(tokens), stumbles);
        }
        root
    }

    #[cold]
    fn over_limit<K: TokenKind>(&self, builder: &Builder<'_>, tokens: &[Spanned<K>]) -> Option<Diagnostic> {
        if let Some(&(start, _, end)) = tokens.get(limits::TOKENS) {
            let message = format!("the text is over the limit of {} tokens", limits::TOKENS);
            return Some(builder.diagnostic(Code::InputLimit, Span::new(start, end), message));
        }
        let span = nesting::too_deep(builder.text(), &roles(tokens), self.operators)?;
        let message = format!("the nesting here is over the limit of {} levels", limits::NESTING);
        let diagnostic = builder.diagnostic(Code::InputLimit, span, message);
        Some(diagnostic.with_help("give a part of the expression a name of its own"))
    }
}
