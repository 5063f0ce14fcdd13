//! Reads MacAnova text, and words its syntax errors.

use super::actions::{Context, Statements};
use super::lexer;
use super::operators::OPERATORS;
use super::{container, parser};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Source, Span};
use crate::syntax::{Bracket, Builder, Grammar, Habit, Mode, NodeId, Parsed, Reader, Role, Stumble};

pub static GRAMMAR: Grammar = Grammar { operators: &OPERATORS, has_statements: true, parse };

static READER: Reader = Reader { operators: &OPERATORS, habits: HABITS, explain };

const HABITS: &[Habit] = &[
    Habit::respell("<>", "MacAnova has no `<>`", "!="),
    Habit::respell("===", "MacAnova has no `===`", "=="),
    Habit::respell("=>", "MacAnova has no `=>`", ">="),
    Habit::respell("=<", "MacAnova has no `=<`", "<="),
    Habit::respell(":=", "MacAnova assigns with `<-`", "<-"),
    Habit::respell("+=", "MacAnova has no `+=`", "<-+ "),
    Habit::respell("-=", "MacAnova has no `-=`", "<-- "),
    Habit::respell("*=", "MacAnova has no `*=`", "<-*"),
    Habit::respell("/=", "MacAnova has no `/=`", "<-/"),
    Habit::respell("and", "MacAnova has no `and`", "&&"),
    Habit::respell("or", "MacAnova has no `or`", "||"),
    Habit::respell("not", "MacAnova has no `not`", "!"),
    Habit::respell("mod", "MacAnova has no `mod`", "%%"),
    Habit::respell("~", "MacAnova has no `~`", "%!"),
    Habit::advise("++", "MacAnova has no `++`", "to add one, write `x <-+ 1`"),
    Habit::advise("->", "MacAnova has no `->`", "put the variable on the left of `<-`"),
    Habit::advise(
        "//",
        "MacAnova has no `//`",
        "a comment starts with `#`; to round a quotient down, use `floor(a/b)`",
    ),
    Habit::advise("%in%", "MacAnova has no `%in%`", "use `match(x, v, 0) > 0`"),
    Habit::respell("%", "a lone `%` is not an operator", "%%"),
];

fn parse(source: &Source, span: Span, mode: Mode) -> Parsed {
    let mut builder = Builder::new(source, span);
    let root = match mode {
        Mode::File | Mode::Statements if container::holds_macros(source) => container::read(&mut builder),
        Mode::File | Mode::Statements => code(&mut builder, span, Context::Script),
        Mode::Expression => code(&mut builder, span, Context::Expression),
        Mode::Expansion => read(&mut builder, span, Context::Expression, Statements::into_block),
    };
    builder.finish(root)
}

pub fn code(builder: &mut Builder<'_>, span: Span, context: Context) -> NodeId {
    match context {
        Context::Script => read(builder, span, context, Statements::into_script),
        Context::Template => read(builder, span, context, Statements::into_block),
        Context::Expression => read(builder, span, context, Statements::into_expression),
        Context::Argument { .. } => argument(builder, span, context),
    }
}

fn read<'t>(
    builder: &mut Builder<'t>,
    span: Span,
    context: Context,
    wrap: fn(Statements, &mut Builder<'t>, Span) -> NodeId,
) -> NodeId {
    let tokens = lexer::tokens(builder, span, context);
    READER.parse(
        builder,
        span,
        || tokens.iter().copied(),
        |builder, tokens| {
            let statements = parser::TextParser::new().parse(builder, context, tokens)?;
            Ok(wrap(statements, builder, span))
        },
    )
}

/// A macro's argument, which may be a keyword phrase.
fn argument(builder: &mut Builder<'_>, span: Span, context: Context) -> NodeId {
    let expression =
        |builder: &mut Builder<'_>, span| read(builder, span, context, Statements::into_expression);
    let Some(length) = super::macros::keyword_length(builder.slice(span)) else {
        return expression(builder, span);
    };
    let name = builder.label(span.head(length - 1).trim(builder.text()));
    let value = expression(builder, span.inset(length as u32, 0));
    builder.keyword(name, value)
}

fn explain(stumble: &Stumble<'_>) -> Option<Diagnostic> {
    let at_line_end = stumble.text(0) == "\n";
    let join = || vec![Edit::insert(stumble.span(0).start, " \\")];
    Some(match (stumble.text(-1), stumble.text(0)) {
        ("else", "if") => {
            let edit = Edit::replace(stumble.span(-1).to(stumble.span(0)), "elseif");
            stumble
                .foreign(-1, 0, "`else if` is one word in MacAnova")
                .suggesting("write `elseif`", vec![edit])
        }
        (_, word @ ("else" | "elseif")) if stumble.starts_line(0) => stumble
            .error(
                Code::MisplacedStatement,
                stumble.span(0),
                format!("`{word}` must be on the line of the `}}` before it"),
            )
            .with_help("a line break ends the `if`; join the two lines"),
        (_, word @ ("for" | "while")) if stumble.expects("number") => stumble.error(
            Code::MisplacedStatement,
            stumble.span(0),
            format!("a `{word}` loop has no value, so it may only begin a statement"),
        ),
        (_, "in") if stumble.text(-3) == "for" => {
            let edit = Edit::replace(stumble.span(-1).until(stumble.span(1)), ", ");
            stumble.foreign(0, 0, "`for` has no `in`").suggesting("write `for(i, v)`", vec![edit])
        }
        (_, ":") if stumble.text(1) != "=" => stumble
            .foreign(0, 0, "`:` only follows a keyword in an argument list")
            .with_help("for a range, use `run(a, b)`"),
        (_, "'") if stumble.expects("number") => stumble
            .foreign(0, 0, "`'` is the transpose, not a quote")
            .with_help("put a string in double quotes"),
        (_, "[") if stumble.expects("number") => {
            stumble.foreign(0, 0, "square brackets only hold subscripts").with_help("use `vector(…)`")
        }
        (_, "?") => stumble
            .foreign(0, 0, "`?` is the missing value, not an operator")
            .with_help("use `if(c){a}else{b}`"),
        _ if at_line_end && stumble.role(1) == Some(Role::Open(Bracket::Block)) && stumble.expects("{") => {
            stumble
                .error(
                    Code::UnexpectedToken,
                    stumble.span(1),
                    format!("this `{{` must be on the line of the `{}` before it", stumble.text(-1)),
                )
                .suggesting("join the two lines with a backslash", join())
        }
        _ if at_line_end && stumble.enclosure().is_some_and(|(bracket, ..)| bracket != "{") => stumble
            .error(
                Code::UnexpectedToken,
                stumble.span(0),
                "a line break ends the statement, even inside brackets",
            )
            .also(stumble.enclosure()?.1, "this is still open")
            .suggesting("end the line with a backslash to go on", join()),
        _ => return None,
    })
}
