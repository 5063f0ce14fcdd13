//! Parses LUX text.

use super::lexer::{self, Token};
use super::mistakes::MISTAKES;
use super::operators::OPERATORS;
use super::parser;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Source, Span};
use crate::syntax::{
    Builder, ForeignSyntaxHint, Grammar, Mode, ParseErrorContext, Parsed, ParserConfig, TokenRole,
};

pub static GRAMMAR: Grammar = Grammar {
    operators: &OPERATORS,
    has_statements: true,
    parse_span: parse,
};

static PARSER_CONFIG: ParserConfig = ParserConfig {
    operators: &OPERATORS,
    foreign_hints: FOREIGN_HINTS,
    explain,
};

const FOREIGN_HINTS: &[ForeignSyntaxHint] = &[
    ForeignSyntaxHint::respell("!=", "LUX has no `!=`", "ne"),
    ForeignSyntaxHint::respell("<>", "LUX has no `<>`", "ne"),
    ForeignSyntaxHint::respell("~=", "LUX has no `~=`", "ne"),
    ForeignSyntaxHint::respell("===", "LUX has no `===`", "eq"),
    ForeignSyntaxHint::respell("=>", "LUX has no `=>`", "ge"),
    ForeignSyntaxHint::respell("**", "LUX has no `**`", "^"),
    ForeignSyntaxHint::respell("div", "LUX has no `div`", "\\"),
    ForeignSyntaxHint::respell("->", "LUX has no `->`", "."),
    ForeignSyntaxHint::respell("to", "a `for` loop's bounds are separated by a comma", ","),
    ForeignSyntaxHint::advise("++", "LUX has no `++`", "write `x += 1`"),
];

fn parse(source: &Source, span: Span, mode: Mode) -> Parsed {
    let mut builder = Builder::new(source, span);
    let start = if mode == Mode::Expression {
        Token::AsExpression
    } else {
        Token::AsProgram
    };
    let tokens = lexer::tokens(&mut builder, span, start);
    let root = if tokens.len() == 1 && start == Token::AsProgram {
        builder.broken(
            Code::UnexpectedToken,
            Span::at(span.start),
            "a LUX file must hold at least one statement",
        )
    } else {
        PARSER_CONFIG.parse(
            &mut builder,
            span,
            || tokens.iter().copied(),
            |builder, tokens| parser::TextParser::new().parse(builder, tokens),
        )
    };
    builder.explain_errors(&MISTAKES, span);
    builder.finish(root)
}

fn explain(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    let (previous, found) = (context.text(-1), context.text(0));
    let replace = |step, text: &str| vec![Edit::replace(context.span(step), text)];
    if let Some(step) = [0, -1, -2]
        .into_iter()
        .find(|&step| is_miscased(context.text(step)))
    {
        let word = context.text(step).to_ascii_lowercase();
        let diagnostic = context.foreign(step, step, "LUX's reserved words are lower case");
        return Some(diagnostic.with_suggestion(format!("write `{word}`"), replace(step, &word)));
    }
    let wants_assignment = context.expects("+=");
    Some(match (previous, found) {
        (_, "=") if !wants_assignment && context.expects("eq") => context
            .foreign(
                0,
                0,
                "`=` only assigns, and an assignment is a statement, not a value",
            )
            .with_suggestion(
                "to compare, write `eq`",
                replace(0, &context.spaced(context.span(0), "eq")),
            ),
        ("return", _)
            if context
                .role(0)
                .is_some_and(|role| !matches!(role, TokenRole::Close(_))) =>
        {
            context
                .error(
                    Code::UnexpectedToken,
                    context.span(0),
                    "a comma must come between `return` and its value",
                )
                .with_suggestion(
                    "write `return,`",
                    vec![Edit::insert(context.span(-1).end, ",")],
                )
        }
        (")", _) if wants_assignment => context
            .foreign(
                -1,
                -1,
                "expected `=` after this: a statement with parentheses is an assignment",
            )
            .with_help("a subroutine is called with commas: `name, a, b`"),
        (_, "[") if context.expects("(") && !context.expects("number") => context
            .foreign(0, 0, "LUX has no square subscripts")
            .with_help("write `x(i)`; the first element is `x(0)`"),
        _ if found.starts_with('#') && found.len() > 1 && context.expects("#") => context
            .error(
                Code::MissingBlank,
                context.span(0),
                format!("`{found}` is one name"),
            )
            .with_suggestion(
                "for the matrix product, put a blank after `#`",
                replace(0, &found.replacen('#', "# ", 1)),
            ),
        _ => return None,
    })
}

fn is_miscased(word: &str) -> bool {
    word.len() > 1 && lexer::is_name(word) && !lexer::is_name(&word.to_ascii_lowercase())
}
