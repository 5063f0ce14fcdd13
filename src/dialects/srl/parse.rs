//! Parses SRL text.

use super::lexer::{Token, Unclosed};
use super::mistakes::MISTAKES;
use super::operators::OPERATORS;
use super::{ampersand, parser};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};
use crate::syntax::{
    Builder, ForeignSyntaxHint, Grammar, Mode, NodeKind, ParseErrorContext, Parsed, ParserConfig,
    lex,
};

pub static GRAMMAR: Grammar = Grammar {
    operators: &OPERATORS,
    has_statements: false,
    parse_span: parse,
};

static PARSER_CONFIG: ParserConfig = ParserConfig {
    operators: &OPERATORS,
    foreign_hints: FOREIGN_HINTS,
    explain,
};

const FOREIGN_HINTS: &[ForeignSyntaxHint] = &[
    ForeignSyntaxHint::advise("^", "SRL has no power operator", "write `pow(a, b)`"),
    ForeignSyntaxHint::advise("**", "SRL has no power operator", "write `pow(a, b)`"),
    ForeignSyntaxHint::advise("?", "SRL has no `?:`", "write `if(test, a, b)`"),
    ForeignSyntaxHint::respell("==", "SRL has no `==`", "="),
    ForeignSyntaxHint::respell("<>", "SRL has no `<>`", "!="),
    ForeignSyntaxHint::respell("&&", "SRL has no `&&`", "AND"),
    ForeignSyntaxHint::respell("||", "SRL has no `||`", "OR"),
    ForeignSyntaxHint::respell("|", "SRL has no `|`", "OR"),
    ForeignSyntaxHint::respell("!", "SRL has no `!`", "NOT"),
];

fn parse(source: &Source, span: Span, _: Mode) -> Parsed {
    let mut builder = Builder::new(source, span);
    let tokens = || lex(source.text(), span, Token::Invalid);
    let root = PARSER_CONFIG.parse(&mut builder, span, tokens, |builder, tokens| {
        parser::RuleParser::new().parse(builder, tokens)
    });
    // Whatever is left open runs to the end of the text, and leaves an error node.
    let is_broken = builder
        .tree()
        .ids()
        .rev()
        .any(|node| matches!(builder.tree().kind(node), NodeKind::Error));
    if is_broken && let Some((start, Token::Malformed(what), _)) = tokens().last() {
        let (code, length, message) = match what {
            Unclosed::String => (Code::UnclosedText, 1, "this string is never closed"),
            Unclosed::Comment => (Code::UnclosedText, 2, "this comment is never closed"),
            Unclosed::Query => (Code::UnclosedText, 1, "this text query is never closed"),
            Unclosed::Column => (Code::UnclosedBracket, 1, "this `[` is never closed"),
        };
        builder.report(builder.diagnostic(code, Span::at(start).head(length), message));
    }

    builder.explain_errors(&MISTAKES, span);
    builder.finish(root)
}

fn explain(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    let found = context.text(0);
    if found == "&" {
        return Some(ampersand::explain(context));
    }
    (found.eq_ignore_ascii_case("not") && context.expects("number")).then(|| {
        let message = format!(
            "`{found}` binds looser than `{}`, so it cannot start its operand",
            context.text(-1)
        );
        context
            .error(Code::ExpectedOperand, context.span(0), message)
            .with_help("put the negation in parentheses")
    })
}
