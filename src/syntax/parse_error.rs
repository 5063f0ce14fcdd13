//! Turns parser errors into diagnostics, one for each mistake.

use super::brackets::Brackets;
use super::token::Token;
use super::{Bracket, Builder, ParserConfig, TokenRole, lookalike};
use crate::diagnostics::{Code, Diagnostic, Edit, list};
use crate::source::{Source, Span, excerpt};

/// An error as LALRPOP gives it. No offset means the end of the text.
pub struct RawParseError {
    pub offset: Option<u32>,
    pub expected: Vec<String>,
}

/// A spelling from another language, and what to write here.
pub struct ForeignSyntaxHint {
    pub spelling: &'static str,
    pub message: &'static str,
    pub advice: Advice,
}

pub enum Advice {
    Write(&'static str),
    Help(&'static str),
}

impl ForeignSyntaxHint {
    /// A spelling that has a direct replacement.
    pub const fn respell(
        spelling: &'static str,
        message: &'static str,
        with: &'static str,
    ) -> Self {
        Self {
            spelling,
            message,
            advice: Advice::Write(with),
        }
    }

    pub const fn advise(spelling: &'static str, message: &'static str, help: &'static str) -> Self {
        Self {
            spelling,
            message,
            advice: Advice::Help(help),
        }
    }
}

/// The surroundings of one syntax error.
pub struct ParseErrorContext<'t> {
    source: &'t Source,
    text: &'t str,
    whole: Span,
    tokens: &'t [Token],
    brackets: &'t Brackets<'t>,
    /// The token that the parser could not take; one past the last for the end of the text.
    index: usize,
    expected: Vec<String>,
}

pub fn report(
    builder: &mut Builder<'_>,
    config: &ParserConfig,
    whole: Span,
    tokens: &[Token],
    parse_errors: Vec<RawParseError>,
) {
    let (source, text) = (builder.source().clone(), builder.text());
    let brackets = Brackets::pair(&source, tokens);
    let mut cascade = CascadeFilter::default();
    for RawParseError { offset, expected } in parse_errors {
        let index = offset.map_or(tokens.len(), |offset| {
            tokens.partition_point(|token| token.span.start < offset)
        });
        let context = ParseErrorContext {
            source: &source,
            text,
            whole,
            tokens,
            brackets: &brackets,
            index,
            expected,
        };
        if !cascade.is_follow_up(&context) {
            builder.report(context.describe(config));
            cascade.record(&context);
        }
    }
}

/// Suppresses errors that only follow from earlier ones.
#[derive(Default)]
struct CascadeFilter {
    any_error: bool,
    suppress_before: usize,
    /// A block's opener was missing, so its closer will seem stray.
    orphan_closers: usize,
    /// The head of a statement was lost, so its `else` will seem stray.
    lost_head: bool,
    /// The token after a broken statement's block, where the statement may go on.
    after_block: Option<usize>,
}

impl CascadeFilter {
    fn is_follow_up(&mut self, context: &ParseErrorContext<'_>) -> bool {
        if context.index < self.suppress_before || context.follows_unterminated() {
            return true;
        }
        if self.after_block == Some(context.index) {
            self.record(context);
            return true;
        }
        if !self.any_error || context.lacks_operand() {
            return false;
        }
        let is_paired = context.brackets.partner(context.index).is_some();
        match context.role(0) {
            None => context.brackets.enclosing(context.index).is_none() && !context.expects(";"),
            Some(TokenRole::ContinuationKeyword) => self.lost_head,
            Some(TokenRole::Close(Bracket::Block)) if is_paired => {
                context.unclosed().is_none() && !context.expects(";")
            }
            Some(TokenRole::Close(Bracket::Block)) if self.orphan_closers > 0 => {
                self.orphan_closers -= 1;
                true
            }
            _ => false,
        }
    }

    fn record(&mut self, context: &ParseErrorContext<'_>) {
        let (brackets, tokens) = (context.brackets, context.tokens);
        self.any_error = true;
        self.suppress_before = brackets.recovery_point(context.index);
        let last = self.suppress_before - 1;
        let opens_block = brackets.is_block(last) || brackets.is_block(self.suppress_before);
        if context.expected == ["\"{\""] && !opens_block {
            self.orphan_closers += 1;
        }
        self.after_block = match brackets.partner(last) {
            Some(closer) if brackets.is_block(last) => Some(closer + 1),
            _ => None,
        };
        let line = (0..context.index)
            .rev()
            .take_while(|&index| !brackets.starts_line(index + 1));
        self.lost_head |= line
            .take(200)
            .any(|index| tokens[index].role == TokenRole::Keyword);
    }
}

impl ParseErrorContext<'_> {
    fn token(&self, step: isize) -> Option<&Token> {
        self.tokens.get(self.index.checked_add_signed(step)?)
    }

    /// The role of the token `step` places after the one that the parser could not take.
    pub fn role(&self, step: isize) -> Option<TokenRole> {
        self.token(step).map(|token| token.role)
    }

    /// That token's span. The end of the text and line breaks are points.
    pub fn span(&self, step: isize) -> Span {
        match self.token(step) {
            Some(token) if token.span.of_text(self.text) == "\n" => Span::at(token.span.start),
            Some(token) => token.span,
            None => Span::at(
                self.tokens
                    .last()
                    .map_or(self.whole.start, |last| last.span.end),
            ),
        }
    }

    /// That token's text; empty beyond either end.
    pub fn text(&self, step: isize) -> &str {
        self.token(step)
            .map_or("", |token| token.span.of_text(self.text))
    }

    pub fn starts_line(&self, step: isize) -> bool {
        self.brackets
            .starts_line(self.index.saturating_add_signed(step))
    }

    /// Whether the grammar could have taken the terminal of this name.
    pub fn expects(&self, terminal: &str) -> bool {
        self.expected
            .iter()
            .any(|expected| expected.trim_matches('"') == terminal)
    }

    /// The innermost bracket around the error, if it is closed further on: its text and span,
    /// and the text of the token before it.
    pub fn enclosure(&self) -> Option<(&str, Span, &str)> {
        let opener = self.brackets.enclosing(self.index)?;
        self.brackets.partner(opener)?;
        let step = opener as isize - self.index as isize;
        Some((self.text(step), self.span(step), self.text(step - 1)))
    }

    pub fn error(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.source, span, message)
    }

    /// Syntax from another language, shown over the tokens from `first` to `last`.
    pub fn foreign(&self, first: isize, last: isize, message: impl Into<String>) -> Diagnostic {
        self.error(
            Code::ForeignSyntax,
            self.span(first).to(self.span(last)),
            message,
        )
    }

    fn lacks_operand(&self) -> bool {
        self.expects("number")
            && self
                .role(-1)
                .is_some_and(|role| matches!(role, TokenRole::Operator | TokenRole::Comma))
    }

    fn follows_unterminated(&self) -> bool {
        self.role(0) == Some(TokenRole::Unterminated)
            || self.role(-1) == Some(TokenRole::Unterminated)
    }

    /// The innermost open bracket, if it is never closed and the text cannot go on inside it.
    fn unclosed(&self) -> Option<Span> {
        let opener = self
            .brackets
            .enclosing(self.index)
            .filter(|&opener| self.brackets.partner(opener).is_none())?;
        let is_over = match self.role(0) {
            None => true,
            _ if self.brackets.is_block(opener) => false,
            Some(TokenRole::Terminator | TokenRole::Close(_) | TokenRole::Open(Bracket::Block)) => {
                true
            }
            Some(TokenRole::Keyword | TokenRole::ContinuationKeyword) => true,
            Some(_) => self.starts_line(0),
        };
        is_over.then(|| self.tokens[opener].span)
    }

    fn found(&self) -> String {
        match self.text(0) {
            "" => "the end of the text".to_owned(),
            "\n" => "the end of the line".to_owned(),
            text => format!("`{}`", excerpt(text)),
        }
    }

    fn describe(&self, config: &ParserConfig) -> Diagnostic {
        let known = config
            .foreign_hints
            .iter()
            .find_map(|foreign_hint| self.foreign_hint(foreign_hint));
        if let Some(diagnostic) = known
            .or_else(|| (config.explain)(self))
            .or_else(|| self.stray_character())
        {
            return diagnostic;
        }
        let (found, here, previous) = (self.found(), self.span(0), excerpt(self.text(-1)));
        let unclosed = self.unclosed();
        if self.lacks_operand()
            && (unclosed.is_none() || self.role(-1) == Some(TokenRole::Operator))
        {
            return self.missing_operand();
        }
        if let Some(opener) = unclosed {
            let message = format!("this `{}` is never closed", opener.of_text(self.text));
            return self
                .error(Code::UnclosedBracket, opener, message)
                .with_secondary(here, format!("still open at {found}"));
        }
        let is_paired = self.brackets.partner(self.index).is_some();
        match (
            self.role(-1),
            self.role(0),
            self.expected_choices(config.operators),
        ) {
            (_, Some(TokenRole::Close(_)), None) if !is_paired => self.error(
                Code::UnmatchedBracket,
                here,
                format!("this {found} closes nothing"),
            ),
            (
                None | Some(TokenRole::Open(_) | TokenRole::Terminator),
                None | Some(TokenRole::Operator | TokenRole::Close(_)),
                _,
            ) if self.expects("number") => self.error(
                Code::ExpectedOperand,
                here,
                format!("expected an operand before {found}"),
            ),
            (Some(before), Some(role), None)
                if before.ends_operand() && role != TokenRole::Comma =>
            {
                self.after_operand(role)
            }
            (Some(_), _, Some(choices)) => {
                let message = format!("expected {choices} after `{previous}`, found {found}");
                self.error(Code::UnexpectedToken, self.gap_or_found(), message)
            }
            (_, None, _) if self.expects(";") => self.missing_semicolon(),
            (Some(_), None, _) => self.error(
                Code::UnexpectedToken,
                self.span(-1),
                format!("the text ends too early, after `{previous}`"),
            ),
            _ if self.expects("number")
                && self
                    .role(-1)
                    .is_some_and(|role| role != TokenRole::Terminator) =>
            {
                self.missing_operand()
            }
            _ => self.error(
                Code::UnexpectedToken,
                here,
                format!("{found} is not allowed here"),
            ),
        }
    }

    fn after_operand(&self, role: TokenRole) -> Diagnostic {
        let (found, previous) = (self.found(), excerpt(self.text(-1)));
        if self.expects(";") && (self.starts_line(0) || role == TokenRole::Close(Bracket::Block)) {
            return self.missing_semicolon();
        }
        if matches!(role, TokenRole::Operand | TokenRole::Open(Bracket::Round)) {
            let wanted = if self.expects(",") {
                "an operator or a comma"
            } else {
                "an operator"
            };
            let message = format!("expected {wanted} between `{previous}` and {found}");
            return self
                .error(Code::ExpectedOperator, self.span(0), message)
                .with_secondary(self.span(-1), "after this");
        }
        self.error(
            Code::UnexpectedToken,
            self.span(0),
            format!("{found} cannot follow `{previous}`"),
        )
    }

    /// Where something is missing: at the token found, unless that is on a later line.
    fn gap_or_found(&self) -> Span {
        if self.starts_line(0) {
            Span::at(self.span(-1).end)
        } else {
            self.span(0)
        }
    }

    fn missing_operand(&self) -> Diagnostic {
        let operator = excerpt(self.text(-1));
        let message = format!("expected an operand after `{operator}`");
        let found = format!("found {}", self.found());
        if self.starts_line(0) || self.span(0).is_empty() {
            return self
                .error(Code::ExpectedOperand, self.span(-1), message)
                .with_label(format!("{found} after this"));
        }
        self.error(Code::ExpectedOperand, self.span(0), message)
            .with_label(found)
            .with_secondary(self.span(-1), "")
    }

    fn missing_semicolon(&self) -> Diagnostic {
        let end = self.span(-1).end;
        self.error(
            Code::UnexpectedToken,
            Span::at(end),
            format!("expected `;` after `{}`", excerpt(self.text(-1))),
        )
        .with_suggestion("end the statement with `;`", vec![Edit::insert(end, ";")])
    }

    /// The expected tokens as a phrase, if they are few enough to be useful.
    fn expected_choices(&self, table: &super::OperatorTable) -> Option<String> {
        let words = self
            .expected
            .iter()
            .map(|terminal| match terminal.trim_matches('"') {
                word @ ("name" | "number" | "string" | "line break") => format!("a {word}"),
                spelling => format!("`{spelling}`"),
            });
        let words: Vec<String> = words.collect();
        // After an operand the parser may have reduced until it lists only the loosest operators.
        let is_open = self.role(-1).is_some_and(TokenRole::ends_operand)
            && self.expected.iter().any(|terminal| {
                table.spelled(terminal.trim_matches('"'), false).is_some() && terminal != "\"=\""
            });
        ((1..=3).contains(&words.len()) && !is_open).then(|| list(&words, "or"))
    }

    /// Matches a foreign spelling that starts at the token found, or at the one before it.
    fn foreign_hint(&self, foreign_hint: &ForeignSyntaxHint) -> Option<Diagnostic> {
        let is_word = foreign_hint.spelling.starts_with(char::is_alphabetic);
        let span = [0, -1].into_iter().find_map(|step| {
            let token = self.token(step)?.span;
            let span = token.head(foreign_hint.spelling.len());
            let is_whole = if is_word {
                span == token
            } else {
                span.end >= token.end
            };
            let reaches_error = step == 0 || is_word || span.end > self.span(0).start;
            (span.of_text(self.text) == foreign_hint.spelling && is_whole && reaches_error)
                .then_some(span)
        })?;
        let diagnostic = self.error(Code::ForeignSyntax, span, foreign_hint.message);
        Some(match foreign_hint.advice {
            Advice::Help(help) => diagnostic.with_help(help),
            Advice::Write(spelling) => {
                let text = if spelling.starts_with(char::is_alphabetic) {
                    self.spaced(span, spelling)
                } else {
                    spelling.to_owned()
                };
                diagnostic.with_suggestion(
                    format!("write `{spelling}`"),
                    vec![Edit::replace(span, text)],
                )
            }
        })
    }

    /// `word` with the blanks that it needs in place of `span`.
    pub fn spaced(&self, span: Span, word: &str) -> String {
        let gap = |touches: bool| if touches { " " } else { "" };
        let before = Span::new(0, span.start)
            .of_text(self.text)
            .ends_with(|c: char| !c.is_whitespace());
        let after = Span::new(span.end, self.whole.end)
            .of_text(self.text)
            .starts_with(|c: char| !c.is_whitespace());
        format!("{}{word}{}", gap(before), gap(after))
    }

    fn stray_character(&self) -> Option<Diagnostic> {
        let span = self
            .token(0)
            .filter(|token| token.role == TokenRole::Invalid)?
            .span;
        let character = self.text(0).chars().next()?;
        if let Some(lookalike) = lookalike(character) {
            return Some(lookalike.diagnostic(self.source, span.start));
        }
        let shown = match character {
            '`' => "a backquote".to_owned(),
            _ if character.is_ascii_graphic() => format!("`{character}`"),
            _ if character.is_control() => {
                format!("the control character U+{:04X}", character as u32)
            }
            _ => format!("`{character}` (U+{:04X})", character as u32),
        };
        Some(self.error(
            Code::InvalidCharacter,
            span,
            format!("{shown} has no meaning here"),
        ))
    }
}
