//! Parses Sway text.

use super::lexer::{self, OPERATOR_CHARACTERS, Token};
use super::mistakes::MISTAKES;
use super::operators::OPERATORS;
use super::parser;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Source, Span, excerpt};
use crate::syntax::{
    Bracket, Builder, ForeignSyntaxHint, Grammar, Mode, ParseErrorContext, Parsed, ParserConfig,
    TokenRole,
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
    ForeignSyntaxHint::advise("++", "Sway has no `++`", "write `x = x + 1`"),
    ForeignSyntaxHint::advise("--", "Sway has no `--`", "write `x = x - 1`"),
];

fn parse(source: &Source, span: Span, mode: Mode) -> Parsed {
    let mut builder = Builder::new(source, span);
    let start = if mode == Mode::Expression {
        Token::AsExpression
    } else {
        Token::AsProgram
    };
    let tokens = lexer::tokens(&mut builder, span, start);
    let root = PARSER_CONFIG.parse(
        &mut builder,
        span,
        || tokens.iter().copied(),
        |builder, tokens| parser::TextParser::new().parse(builder, tokens),
    );
    builder.explain_errors(&MISTAKES, span);
    builder.finish(root)
}

fn explain(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    prefix_operator(context)
        .or_else(|| glued_operator(context))
        .or_else(|| statement_form(context))
        .or_else(|| name_as_operator(context))
}

/// `- x` reads as the name `-` and the operator `x`, so the error comes up to two tokens later.
fn prefix_operator(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    let is_operand_due = |step: isize| {
        !matches!(
            context.role(step - 1),
            Some(TokenRole::Operand | TokenRole::Close(_))
        )
    };
    let is_prefix = |step: isize| {
        matches!(context.text(step), "-" | "!" | "not")
            && is_operand_due(step)
            && context.role(step + 1) == Some(TokenRole::Operand)
    };
    let step = [-1, -2, -3].into_iter().find(|&step| is_prefix(step))?;
    let operand = excerpt(context.text(step + 1));
    let help = match context.text(step) {
        "-" if operand.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("write `-{operand}`, with no blank")
        }
        "-" => format!("subtract from zero: `(0 - {operand})`"),
        _ => format!("call it: `!({operand})`"),
    };
    Some(
        context
            .foreign(step, step, "Sway has no prefix operators")
            .with_help(help),
    )
}

/// `3 -4` and `3 +4` hold no operator, only a second number or a name.
fn glued_operator(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    let is_glued = |step: isize| {
        let text = context.text(step);
        text.starts_with(|c| OPERATOR_CHARACTERS.contains(c) || c == '.')
            && text.contains(|c: char| c.is_alphanumeric() || c == '"')
    };
    let follows_operand = |step: isize| {
        matches!(
            context.role(step - 1),
            Some(TokenRole::Operand | TokenRole::Close(_))
        )
    };
    let step = [0, -1]
        .into_iter()
        .find(|&step| is_glued(step) && follows_operand(step))?;
    let text = context.text(step);
    let length = text
        .find(|c| !OPERATOR_CHARACTERS.contains(c))
        .unwrap_or(0)
        .max(1);
    let (operator, operand) = text.split_at(length);
    let message = format!(
        "`{}` is one token, so there is no operator here",
        excerpt(text)
    );
    let blank = Edit::insert(context.span(step).start + length as u32, " ");
    Some(
        context
            .error(Code::MissingBlank, context.span(step), message)
            .with_suggestion(
                format!("write `{operator} {}`", excerpt(operand)),
                vec![blank],
            ),
    )
}

fn statement_form(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    let here = |message: &str| context.error(Code::UnexpectedToken, context.span(0), message);
    let starts_statement =
        context.expects("var") && matches!(context.text(-1), "" | ";" | "{" | "}");
    Some(match (context.text(-1), context.text(0)) {
        (_, ";")
            if context
                .enclosure()
                .is_some_and(|(bracket, _, callee)| (bracket, callee) == ("(", "for")) =>
        {
            context
                .foreign(
                    0,
                    0,
                    "`for` is a function, so its parts are separated by commas",
                )
                .with_suggestion(
                    "write `for (start, test, step)`",
                    vec![Edit::replace(context.span(0), ",")],
                )
        }
        (before, ";") if starts_statement => {
            let message = if before == "}" {
                "a statement that ends in a block takes no `;`"
            } else {
                "Sway has no empty statement"
            };
            here(message)
                .with_suggestion("remove the `;`", vec![Edit::replace(context.span(0), "")])
        }
        (_, "{") if starts_statement => here("a block cannot begin a statement"),
        (")", "(") => here("a call cannot directly follow a call")
            .with_help("put the first call in parentheses: `(f(a))(b)`"),
        (_, "[") if context.expects("number") => context
            .foreign(0, 0, "Sway has no array literals")
            .with_help("write `array(…)`"),
        ("function", _) if !context.expects("name") => {
            here("a function inside an expression cannot have a name")
        }
        _ => return None,
    })
}

fn name_as_operator(context: &ParseErrorContext<'_>) -> Option<Diagnostic> {
    let is_cut_short = matches!(
        context.role(0),
        None | Some(
            TokenRole::Terminator
                | TokenRole::Comma
                | TokenRole::Close(Bracket::Round | Bracket::Square)
        )
    );
    if !is_cut_short || !context.expects("number") || context.role(-1) != Some(TokenRole::Operand) {
        return None;
    }
    let name = excerpt(context.text(-1));
    let diagnostic = context.error(
        Code::ExpectedOperand,
        context.span(-1),
        format!("expected an operand after `{name}`"),
    );
    let diagnostic = diagnostic.with_label("a name that follows an operand is an operator");
    Some(if context.starts_line(-1) {
        diagnostic.with_help("is a `;` missing from the line before?")
    } else {
        diagnostic
    })
}
