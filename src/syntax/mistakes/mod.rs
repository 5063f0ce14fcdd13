//! Explains errors that come from writing one language as if it were another.
//!
//! A dialect lists common mistakes as patterns. A pattern counts only where the parser or the
//! checker has already found something, and its diagnostic then replaces what they found. So
//! valid text is never searched, and never draws a hint.

mod lexemes;
mod pattern;
mod rewrite;

pub use lexemes::Lexicon;
pub use rewrite::double_quoted;

use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::source::{Source, Span, excerpt};
use lexemes::LexemeKind;
use pattern::{Match, Matcher, Pattern};
use rewrite::Rewritten;

/// Larger texts are not written by hand, and keep their plain messages.
const MAX_BYTES: usize = 1 << 20;

/// A dialect's common mistakes. The leftmost match wins, and then the first in the list.
pub struct Mistakes {
    pub lexicon: Lexicon,
    pub list: &'static [Mistake],
}

pub struct Mistake {
    /// See [`pattern`] for the notation.
    patterns: &'static [&'static str],
    message: &'static str,
    remedy: Remedy,
    evidence: Evidence,
    guard: fn(&[&str]) -> bool,
    is_repeated: bool,
}

enum Remedy {
    Template(&'static str),
    Computed(fn(&[&str]) -> String),
    Help(&'static str),
}

/// What must have been found for a match to count as a mistake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// A syntax error in the match or at the lexeme after it.
    SyntaxError,
    /// That, or a bracket without a partner anywhere in the text.
    UnpairedBracket,
    /// A finding of the checker, from the start of the focus to the end of the match.
    Finding,
    SyntaxErrorOrFinding,
}

/// Where the diagnostics to be explained come from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Parser,
    Checker,
}

impl Mistake {
    const fn new(patterns: &'static [&'static str], message: &'static str, remedy: Remedy) -> Self {
        Self {
            patterns,
            message,
            remedy,
            evidence: Evidence::SyntaxError,
            guard: |_| true,
            is_repeated: false,
        }
    }

    /// Suggests `template` in place of the focus, with `$1` to `$9` for the captures.
    pub const fn rewrite(
        patterns: &'static [&'static str],
        message: &'static str,
        template: &'static str,
    ) -> Self {
        Self::new(patterns, message, Remedy::Template(template))
    }

    /// Suggests a function of the captures in place of the focus.
    pub const fn compute(
        patterns: &'static [&'static str],
        message: &'static str,
        replacement: fn(&[&str]) -> String,
    ) -> Self {
        Self::new(patterns, message, Remedy::Computed(replacement))
    }

    /// For a mistake that no local edit mends.
    pub const fn advise(
        patterns: &'static [&'static str],
        message: &'static str,
        help: &'static str,
    ) -> Self {
        Self::new(patterns, message, Remedy::Help(help))
    }

    pub const fn on(self, evidence: Evidence) -> Self {
        Self { evidence, ..self }
    }

    /// For a mistake that may also parse, so that only the checker notices it.
    pub const fn may_parse(self) -> Self {
        self.on(Evidence::SyntaxErrorOrFinding)
    }

    /// Counts a match only if `guard` accepts its captures.
    pub const fn when(self, guard: fn(&[&str]) -> bool) -> Self {
        Self { guard, ..self }
    }

    /// Makes the suggestion mend the later matches on the line as well.
    pub const fn repeated(self) -> Self {
        Self {
            is_repeated: true,
            ..self
        }
    }

    fn applies_in(&self, stage: Stage) -> bool {
        match self.evidence {
            Evidence::SyntaxError | Evidence::UnpairedBracket => stage == Stage::Parser,
            Evidence::Finding => stage == Stage::Checker,
            Evidence::SyntaxErrorOrFinding => true,
        }
    }
}

impl Mistakes {
    /// Replaces the diagnostics in `span` that a mistake explains, and returns the mistakes' spans.
    #[cold]
    pub fn explain(
        &self,
        stage: Stage,
        source: &Source,
        span: Span,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Span> {
        if diagnostics.is_empty() || span.range().len() > MAX_BYTES {
            return Vec::new();
        }
        let is_explainable = |diagnostic: &Diagnostic| {
            let is_kept = matches!(
                diagnostic.code_id(),
                Code::InputLimit | Code::LookalikeCharacter
            );
            diagnostic.source().is(source) && !is_kept
        };
        let mut pending: Vec<Diagnostic> =
            diagnostics.extract_if(.., |d| is_explainable(d)).collect();
        pending.sort_by_key(|diagnostic| diagnostic.span().start);
        let lexemes = self.lexicon.lex(source.text(), span);
        let mut search = Search {
            stage,
            source,
            matcher: Matcher::new(source.text(), &lexemes),
            has_unpaired_bracket: pending.iter().any(is_unpaired_bracket),
            explains_brackets: false,
            pending,
            hints: Vec::new(),
            explained: Vec::new(),
        };
        search.run(self.list);
        if search.explains_brackets {
            search
                .pending
                .retain(|diagnostic| !is_unpaired_bracket(diagnostic));
        }
        diagnostics.extend(search.pending.into_iter().chain(search.hints));
        search.explained
    }
}

fn is_unpaired_bracket(diagnostic: &Diagnostic) -> bool {
    matches!(
        diagnostic.code_id(),
        Code::UnclosedBracket | Code::UnmatchedBracket
    )
}

struct Search<'t> {
    stage: Stage,
    source: &'t Source,
    matcher: Matcher<'t>,
    has_unpaired_bracket: bool,
    explains_brackets: bool,
    /// The diagnostics that are not yet explained, in the order of the text.
    pending: Vec<Diagnostic>,
    hints: Vec<Diagnostic>,
    explained: Vec<Span>,
}

impl<'t> Search<'t> {
    fn run(&mut self, mistakes: &[Mistake]) {
        let mut patterns: Vec<(&Mistake, Pattern)> = Vec::new();
        for mistake in mistakes
            .iter()
            .filter(|mistake| mistake.applies_in(self.stage))
        {
            patterns.extend(
                mistake
                    .patterns
                    .iter()
                    .map(|text| (mistake, text.split(' ').collect())),
            );
        }
        let count = self.matcher.lexemes.len();
        let mut first = 0;
        while first < count && !self.pending.is_empty() && !self.matcher.is_exhausted() {
            let end = self.matcher.line_end(first);
            // An error may show only on the next line. Further off, only a line's start is tried.
            let next_end = self.matcher.line_end((end + 1).min(count));
            let nearby = Span::new(self.start_of(first), self.start_of(next_end));
            let is_near = self.has_unpaired_bracket || !self.pending_in(nearby).is_empty();
            for index in first..if is_near { end } else { first + 1 } {
                let is_explained = |span: &Span| self.start_of(index) < span.end;
                if !self.explained.last().is_some_and(is_explained) && !self.matcher.is_exhausted()
                {
                    patterns
                        .iter()
                        .any(|(mistake, pattern)| self.try_at(mistake, pattern, index));
                }
            }
            first = end + 1;
        }
    }

    /// Where the lexeme at `index` starts, or else where the last one ends.
    fn start_of(&self, index: usize) -> u32 {
        let lexemes = self.matcher.lexemes;
        match lexemes.get(index) {
            Some(lexeme) => lexeme.span.start,
            None => lexemes.last().map_or(0, |last| last.span.end),
        }
    }

    /// The indices of the pending diagnostics that start in `span` or at its end.
    fn pending_in(&self, span: Span) -> std::ops::Range<usize> {
        let before = |end: u32| self.pending.partition_point(|d| d.span().start < end);
        before(span.start)..before(span.end.max(span.start) + 1)
    }

    fn find(&mut self, mistake: &Mistake, pattern: &[&str], index: usize) -> Option<Match> {
        let found = self.matcher.find(pattern, index)?;
        (mistake.guard)(&self.captures(&found)).then_some(found)
    }

    fn captures(&self, found: &Match) -> Vec<&'t str> {
        found
            .captures
            .iter()
            .map(|span| span.of_text(self.matcher.text))
            .collect()
    }

    /// Reports `mistake` if it matches at `index` and there is evidence for it.
    fn try_at(&mut self, mistake: &Mistake, pattern: &[&str], index: usize) -> bool {
        let Some(found) = self.find(mistake, pattern, index) else {
            return false;
        };
        let line_end = self.matcher.line_end(found.next);
        let (evidence, extent) = match self.stage {
            Stage::Parser => {
                let lexemes = self.matcher.lexemes;
                // A parser may stop only at the next line's first word, if nothing ends this line.
                let is_blank = |next: &usize| lexemes[*next].kind == LexemeKind::LineBreak;
                let next = (found.next..lexemes.len()).find(|next| !is_blank(next));
                let end = self.start_of(next.unwrap_or(lexemes.len()));
                let start = found.whole.start;
                (
                    Span::new(start, end),
                    Span::new(start, end.max(self.start_of(line_end))),
                )
            }
            Stage::Checker => {
                let span = Span::new(found.focus.start, found.whole.end.saturating_sub(1));
                (span, span)
            }
        };
        let severities = self.pending[self.pending_in(evidence)]
            .iter()
            .map(Diagnostic::severity);
        let is_about_brackets =
            mistake.evidence == Evidence::UnpairedBracket && self.has_unpaired_bracket;
        let severity = match severities.max() {
            _ if is_about_brackets => Severity::Error,
            Some(severity) if severity == Severity::Error || self.stage == Stage::Checker => {
                severity
            }
            _ => return false,
        };
        let mut rewritten = self.rewrite(mistake, &found);
        if mistake.is_repeated
            && let Some(rewritten) = &mut rewritten
        {
            let mut from = found.focus.end;
            for later in index + 1..line_end {
                if let Some(again) = self.find(mistake, pattern, later)
                    && again.focus.start >= from
                {
                    from = again.focus.end;
                    rewritten.edits.extend(
                        self.rewrite(mistake, &again)
                            .into_iter()
                            .flat_map(|more| more.edits),
                    );
                }
            }
        }
        self.hints.push(
            self.describe(mistake, &found, rewritten)
                .with_severity(severity),
        );
        self.explains_brackets |= is_about_brackets;
        self.pending.drain(self.pending_in(extent));
        self.explained.push(extent);
        true
    }

    fn rewrite(&self, mistake: &Mistake, found: &Match) -> Option<Rewritten> {
        let text = self.matcher.text;
        Some(match mistake.remedy {
            Remedy::Template("") => rewrite::from_text(text, found.focus, String::new()),
            Remedy::Template(template) => rewrite::from_template(text, found, template),
            Remedy::Computed(compute) => {
                rewrite::from_text(text, found.focus, compute(&self.captures(found)))
            }
            Remedy::Help(_) => return None,
        })
    }

    /// The place to point at: the operator of an infix form, or else the focus's first line.
    fn primary_span(&self, found: &Match) -> Span {
        if let [left, right, ..] = found.captures[..]
            && left.start == found.focus.start
            && right.end <= found.focus.end
            && left.end < right.start
            && let operator = left.until(right).trim(self.source.text())
            && !operator.is_empty()
        {
            return operator;
        }
        let written = self.source.slice(found.focus);
        found
            .focus
            .head(written.find('\n').unwrap_or(written.len()))
    }

    fn describe(
        &self,
        mistake: &Mistake,
        found: &Match,
        rewritten: Option<Rewritten>,
    ) -> Diagnostic {
        let (written, shown) = (self.source.slice(found.focus), self.primary_span(found));
        let diagnostic = Diagnostic::new(Code::ForeignSyntax, self.source, shown, mistake.message);
        match (rewritten, &mistake.remedy) {
            (Some(Rewritten { text, edits }), _) => {
                let help = match text.as_str() {
                    "" => format!("remove `{}`", excerpt(written)),
                    "\n" => "start a new line here".to_owned(),
                    _ => format!("write `{}`", excerpt(&text)),
                };
                diagnostic.with_suggestion(help, edits)
            }
            (None, Remedy::Help(help)) => diagnostic.with_help(*help),
            (None, _) => diagnostic,
        }
    }
}
