//! Reads Sway text, and words its syntax errors.

use super::lexer::{self, OPERATOR_CHARACTERS, Token};
use super::operators::OPERATORS;
use super::parser;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Source, Span, excerpt};
use crate::syntax::{Bracket, Builder, Grammar, Habit, Mode, Parsed, Reader, Role, Stumble};

pub static GRAMMAR: Grammar = Grammar { operators: &OPERATORS, has_statements: true, parse };

static READER: Reader = Reader { operators: &OPERATORS, habits: HABITS, explain };

const HABITS: &[Habit] = &[
    Habit::advise("++", "Sway has no `++`", "write `x = x + 1`"),
    Habit::advise("--", "Sway has no `--`", "write `x = x - 1`"),
];

fn parse(source: &Source, span: Span, mode: Mode) -> Parsed {
    let mut builder = Builder::new(source, span);
    let start = if mode == Mode::Expression { Token::AsExpression } else { Token::AsProgram };
    let tokens = lexer::tokens(&mut builder, span, start);
    let root = READER.parse(
        &mut builder,
        span,
        || tokens.iter().copied(),
        |builder, tokens| parser::TextParser::new().parse(builder, tokens),
    );
    builder.finish(root)
}

fn explain(stumble: &Stumble<'_>) -> Option<Diagnostic> {
    prefix_operator(stumble)
        .or_else(|| glued_operator(stumble))
        .or_else(|| statement_form(stumble))
        .or_else(|| name_as_operator(stumble))
}

/// `- x` reads as the name `-` and the operator `x`, so the parser stumbles up to two tokens later.
fn prefix_operator(stumble: &Stumble<'_>) -> Option<Diagnostic> {
    let is_operand_due =
        |step: isize| !matches!(stumble.role(step - 1), Some(Role::Operand | Role::Close(_)));
    let is_prefix = |step: isize| {
        matches!(stumble.text(step), "-" | "!" | "not")
            && is_operand_due(step)
            && stumble.role(step + 1) == Some(Role::Operand)
    };
    let step = [-1, -2, -3].into_iter().find(|&step| is_prefix(step))?;
    let operand = excerpt(stumble.text(step + 1));
    let help = match stumble.text(step) {
        "-" if operand.starts_with(|c: char| c.is_ascii_digit()) => {
            format!("write `-{operand}`, with no blank")
        }
        "-" => format!("subtract from zero: `(0 - {operand})`"),
        _ => format!("call it: `!({operand})`"),
    };
    Some(stumble.foreign(step, step, "Sway has no prefix operators").with_help(help))
}

/// `3 -4` and `3 +4` hold no operator, only a second number or a name.
fn glued_operator(stumble: &Stumble<'_>) -> Option<Diagnostic> {
    let is_glued = |step: isize| {
        let text = stumble.text(step);
        text.starts_with(|c| OPERATOR_CHARACTERS.contains(c) || c == '.')
            && text.contains(|c: char| c.is_alphanumeric() || c == '"')
    };
    let follows_operand =
        |step: isize| matches!(stumble.role(step - 1), Some(Role::Operand | Role::Close(_)));
    let step = [0, -1].into_iter().find(|&step| is_glued(step) && follows_operand(step))?;
    let text = stumble.text(step);
    let length = text.find(|c| !OPERATOR_CHARACTERS.contains(c)).unwrap_or(0).max(1);
    let (operator, operand) = text.split_at(length);
    let message = format!("`{}` is one token, so there is no operator here", excerpt(text));
    let blank = Edit::insert(stumble.span(step).start + length as u32, " ");
    Some(
        stumble
            .error(Code::MissingBlank, stumble.span(step), message)
            .suggesting(format!("write `{operator} {}`", excerpt(operand)), vec![blank]),
    )
}

fn statement_form(stumble: &Stumble<'_>) -> Option<Diagnostic> {
    let here = |message: &str| stumble.error(Code::UnexpectedToken, stumble.span(0), message);
    let starts_statement = stumble.expects("var") && matches!(stumble.text(-1), "" | ";" | "{" | "}");
    Some(match (stumble.text(-1), stumble.text(0)) {
        (_, ";")
            if stumble.enclosure().is_some_and(|(bracket, _, callee)| (bracket, callee) == ("(", "for")) =>
        {
            stumble
                .foreign(0, 0, "`for` is a function, so its parts are separated by commas")
                .suggesting("write `for (start, test, step)`", vec![Edit::replace(stumble.span(0), ",")])
        }
        (before, ";") if starts_statement => {
            let message = if before == "}" {
                "a statement that ends in a block takes no `;`"
            } else {
                "Sway has no empty statement"
            };
            here(message).suggesting("remove the `;`", vec![Edit::replace(stumble.span(0), "")])
        }
        (_, "{") if starts_statement => here("a block cannot begin a statement"),
        (")", "(") => here("a call cannot directly follow a call")
            .with_help("put the first call in parentheses: `(f(a))(b)`"),
        (_, "[") if stumble.expects("number") => {
            stumble.foreign(0, 0, "Sway has no array literals").with_help("write `array(…)`")
        }
        ("function", _) if !stumble.expects("name") => {
            here("a function inside an expression cannot have a name")
        }
        _ => return None,
    })
}

fn name_as_operator(stumble: &Stumble<'_>) -> Option<Diagnostic> {
    let is_cut_short = matches!(
        stumble.role(0),
        None | Some(Role::Terminator | Role::Comma | Role::Close(Bracket::Round | Bracket::Square))
    );
    if !is_cut_short || !stumble.expects("number") || stumble.role(-1) != Some(Role::Operand) {
        return None;
    }
    let name = excerpt(stumble.text(-1));
    let diagnostic =
        stumble.error(Code::ExpectedOperand, stumble.span(-1), format!("expected an operand after `{name}`"));
    let diagnostic = diagnostic.labelled("a name that follows an operand is an operator");
    Some(if stumble.starts_line(-1) {
        diagnostic.with_help("is a `;` missing from the line before?")
    } else {
        diagnostic
    })
}
