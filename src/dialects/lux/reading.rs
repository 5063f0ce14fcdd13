//! Reads LUX text, and words its syntax errors.

use super::lexer::{self, Token};
use super::operators::OPERATORS;
use super::parser;
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Source, Span};
use crate::syntax::{Builder, Grammar, Habit, Mode, Parsed, Reader, Role, Stumble};

pub static GRAMMAR: Grammar = Grammar { operators: &OPERATORS, has_statements: true, parse };

static READER: Reader = Reader { operators: &OPERATORS, habits: HABITS, explain };

const HABITS: &[Habit] = &[
    Habit::respell("!=", "LUX has no `!=`", "ne"),
    Habit::respell("<>", "LUX has no `<>`", "ne"),
    Habit::respell("~=", "LUX has no `~=`", "ne"),
    Habit::respell("===", "LUX has no `===`", "eq"),
    Habit::respell("=>", "LUX has no `=>`", "ge"),
    Habit::respell("**", "LUX has no `**`", "^"),
    Habit::respell("div", "LUX has no `div`", "\\"),
    Habit::respell("->", "LUX has no `->`", "."),
    Habit::respell("to", "a `for` loop's bounds are separated by a comma", ","),
    Habit::advise("//", "LUX has no `//`", "a comment starts with `;`, and `\\` divides and rounds down"),
    Habit::advise("^=", "LUX has no `^=`", "write it out: `x = x^2`"),
    Habit::advise("%=", "LUX has no `%=`", "write it out: `x = x mod 2`"),
    Habit::advise("++", "LUX has no `++`", "write `x += 1`"),
    Habit::advise("<<", "LUX has no shifts", "multiply by a power of two"),
    Habit::advise(">>", "LUX has no shifts", "divide by a power of two with `\\`"),
    Habit::advise("not", "`not` is a function in LUX, not an operator", "write `not(…)`"),
    Habit::advise("~", "LUX has no `~`", "write `not(…)`"),
];

fn parse(source: &Source, span: Span, mode: Mode) -> Parsed {
    let mut builder = Builder::new(source, span);
    let start = if mode == Mode::Expression { Token::AsExpression } else { Token::AsProgram };
    let tokens = lexer::tokens(&mut builder, span, start);
    let root = if tokens.len() == 1 && start == Token::AsProgram {
        builder.broken(
            Code::UnexpectedToken,
            Span::at(span.start),
            "a LUX file must hold at least one statement",
        )
    } else {
        READER.parse(
            &mut builder,
            span,
            || tokens.iter().copied(),
            |builder, tokens| parser::TextParser::new().parse(builder, tokens),
        )
    };
    builder.finish(root)
}

fn explain(stumble: &Stumble<'_>) -> Option<Diagnostic> {
    let (previous, found) = (stumble.text(-1), stumble.text(0));
    let replace = |step, text: &str| vec![Edit::replace(stumble.span(step), text)];
    if let Some(step) = [0, -1, -2].into_iter().find(|&step| is_miscased(stumble.text(step))) {
        let word = stumble.text(step).to_ascii_lowercase();
        let diagnostic = stumble.foreign(step, step, "LUX's reserved words are lower case");
        return Some(diagnostic.suggesting(format!("write `{word}`"), replace(step, &word)));
    }
    if found.is_empty()
        && let Some(step) =
            stumble.find_back(|text| matches!(text, "endif" | "endfor" | "endwhile" | "endelse" | "endrep"))
    {
        let message = format!("LUX has no `{}`", stumble.text(step));
        return Some(
            stumble
                .foreign(step, step, message)
                .suggesting("close the group with `end`", replace(step, "end")),
        );
    }
    let wants_assignment = stumble.expects("+=");
    Some(match (previous, found) {
        (_, "=") if !wants_assignment && stumble.expects("eq") => stumble
            .foreign(0, 0, "`=` only assigns, and an assignment is a statement, not a value")
            .suggesting("to compare, write `eq`", replace(0, " eq ")),
        ("return", _) if stumble.role(0).is_some_and(|role| !matches!(role, Role::Close(_))) => stumble
            .error(Code::UnexpectedToken, stumble.span(0), "a comma must come between `return` and its value")
            .suggesting("write `return,`", vec![Edit::insert(stumble.span(-1).end, ",")]),
        (")", _) if wants_assignment => stumble
            .foreign(-1, -1, "expected `=` after this: a statement with parentheses is an assignment")
            .with_help("a subroutine is called with commas: `name, a, b`"),
        (_, "[") if stumble.expects("(") && !stumble.expects("number") => stumble
            .foreign(0, 0, "LUX has no square subscripts")
            .with_help("write `x(i)`; the first element is `x(0)`"),
        _ if found.starts_with('#') && found.len() > 1 && stumble.expects("#") => {
            stumble.error(Code::MissingBlank, stumble.span(0), format!("`{found}` is one name")).suggesting(
                "for the matrix product, put a blank after `#`",
                replace(0, &found.replacen('#', "# ", 1)),
            )
        }
        _ => return None,
    })
}

fn is_miscased(word: &str) -> bool {
    word.len() > 1 && lexer::is_name(word) && !lexer::is_name(&word.to_ascii_lowercase())
}
