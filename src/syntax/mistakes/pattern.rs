//! A backtracking matcher over lexemes.
//!
//! A pattern is a list of elements with blanks between them. `$(` and `$)` enclose its focus, the
//! part that is shown and rewritten; without them it is the whole match. `a|b` is a choice of
//! words, and an element that starts with `$?` is optional. Words ignore case.
//!
//! | Capture | Matches |
//! |---|---|
//! | `$name`, `$number`, `$string`, `$quoted` | One lexeme; the last is in single quotes |
//! | `$words` | Two or more names in a row |
//! | `$operand` | A name, a literal or a bracket, with its calls and subscripts |
//! | `$expr` | The shortest run with no comma, `;` or line break outside brackets |
//! | `$list` | The same, but it may hold commas or be empty |
//! | `$block` | The same, but it may hold anything |
//! | `$line` | The rest of the line |
//! | `$suite` | The rest of the line, and the following lines that are indented further |
//! | `$next` | The next lexeme, without consuming it |
//!
//! | Assertion | Holds |
//! |---|---|
//! | `$start`, `$end` | At the start or the end of a statement |
//! | `$open`, `$close` | There too, and at the start or the end of an item in brackets |
//! | `$prefix` | Where no operand comes before |
//! | `$inparens` | Directly inside parentheses |
//! | `$tight`, `$gap` | Where there is no blank, or there is one |
//! | `$eol` | At the end of a line; `$newline` also consumes it |

use super::lexemes::{Lexeme, LexemeKind, is_word_character};
use crate::source::Span;

/// Bounds the work on one text. Hints are optional, so running out only leaves the plain message.
const MAX_STEPS: usize = 3_000_000;

pub type Pattern = Vec<&'static str>;

#[derive(Clone, Debug, Default)]
pub struct Match {
    pub captures: Vec<Span>,
    pub focus: Span,
    pub whole: Span,
    /// The index of the first lexeme after the match.
    pub next: usize,
}

pub struct Matcher<'t> {
    pub text: &'t str,
    pub lexemes: &'t [Lexeme],
    steps: usize,
    found: Match,
}

impl<'t> Matcher<'t> {
    pub fn new(text: &'t str, lexemes: &'t [Lexeme]) -> Self {
        Self {
            text,
            lexemes,
            steps: 0,
            found: Match::default(),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps > MAX_STEPS
    }

    /// Matches `pattern` from the lexeme at `index`.
    pub fn find(&mut self, pattern: &[&str], index: usize) -> Option<Match> {
        self.found.captures.clear();
        if self.lexemes.get(index)?.in_comment || !self.matches(pattern, index) {
            return None;
        }
        self.found.whole = self.span(index, self.found.next);
        if !pattern.contains(&"$(") {
            self.found.focus = self.found.whole;
        }
        Some(self.found.clone())
    }

    fn kind(&self, index: usize) -> Option<LexemeKind> {
        self.lexemes.get(index).map(|lexeme| lexeme.kind)
    }

    fn text_of(&self, index: usize) -> &'t str {
        self.lexemes
            .get(index)
            .map_or("", |lexeme| lexeme.span.of_text(self.text))
    }

    fn end_before(&self, index: usize) -> u32 {
        self.lexemes[index.saturating_sub(1)].span.end
    }

    /// The text of the lexemes from `first` up to but not including `end`.
    fn span(&self, first: usize, end: usize) -> Span {
        if first < end {
            Span::new(self.lexemes[first].span.start, self.end_before(end))
        } else {
            Span::at(self.end_before(end))
        }
    }

    fn is_tight(&self, index: usize) -> bool {
        let start = self.lexemes.get(index).map(|lexeme| lexeme.span.start);
        start == Some(self.end_before(index))
    }

    fn is_end_of_line(&self, index: usize) -> bool {
        self.lexemes
            .get(index)
            .is_none_or(|lexeme| lexeme.kind == LexemeKind::LineBreak || lexeme.in_comment)
    }

    fn is_statement_end(&self, index: usize) -> bool {
        self.is_end_of_line(index)
            || matches!(self.text_of(index), ";" | "}")
            || self.kind(index) == Some(LexemeKind::StatementWord)
    }

    fn is_statement_start(&self, index: usize) -> bool {
        let Some(previous) = index.checked_sub(1) else {
            return true;
        };
        match self.lexemes[previous].kind {
            LexemeKind::StatementWord => true,
            LexemeKind::LineBreak => previous.checked_sub(1).is_none_or(|last| {
                self.lexemes[last].in_comment
                    || !matches!(self.text_of(last), "," | "(" | "[" | "=" | "*" | "\\")
            }),
            _ => matches!(self.text_of(previous), ";" | "{" | "}"),
        }
    }

    fn holds(&self, assertion: &str, index: usize) -> Option<bool> {
        let previous = index.checked_sub(1).map(|previous| self.lexemes[previous]);
        let previous_text = previous.map_or("", |lexeme| lexeme.span.of_text(self.text));
        Some(match assertion {
            "$start" => self.is_statement_start(index),
            "$end" => self.is_statement_end(index),
            "$open" => self.is_statement_start(index) || matches!(previous_text, "(" | "[" | ","),
            "$close" => {
                self.is_statement_end(index) || matches!(self.text_of(index), ")" | "]" | ",")
            }
            "$prefix" => !previous.is_some_and(Lexeme::ends_operand),
            "$inparens" => {
                let opener = self.lexemes.get(index).and_then(|lexeme| lexeme.enclosing);
                opener.is_some_and(|opener| {
                    self.text_of(opener) == "(" && self.lexemes[opener].closer.is_some()
                })
            }
            "$tight" => self.is_tight(index),
            "$gap" => !self.is_tight(index),
            "$eol" => self.is_end_of_line(index),
            _ => return None,
        })
    }

    fn matches(&mut self, pattern: &[&str], index: usize) -> bool {
        self.steps += 1;
        let Some((&element, rest)) = pattern.split_first() else {
            self.found.next = index;
            return true;
        };
        if self.is_exhausted() {
            return false;
        }
        if let Some(holds) = self.holds(element, index) {
            return holds && self.matches(rest, index);
        }
        let kind = self.kind(index);
        let single = |wanted| (kind == Some(wanted)).then_some(index + 1);
        let end = match element {
            "$(" => {
                self.found.focus.start = self.span(index, self.lexemes.len()).start;
                return self.matches(rest, index);
            }
            "$)" => {
                self.found.focus.end = self.end_before(index).max(self.found.focus.start);
                return self.matches(rest, index);
            }
            "$newline" => {
                return kind == Some(LexemeKind::LineBreak) && self.matches(rest, index + 1);
            }
            "$?$newline" => {
                return self.matches(
                    rest,
                    index + usize::from(kind == Some(LexemeKind::LineBreak)),
                );
            }
            "$next" => {
                let next = (index..).find(|&next| self.kind(next) != Some(LexemeKind::LineBreak));
                let lexeme = next.and_then(|next| self.lexemes.get(next));
                return self.capture(lexeme.map_or(Span::default(), |l| l.span), rest, index);
            }
            "$expr" | "$list" | "$block" => return self.shortest_run(element, rest, index),
            "$suite" => {
                let end = self.suite_end(index);
                let span = Span::new(self.end_before(index), self.end_before(end));
                return end > index && self.capture(span, rest, end);
            }
            "$name" => single(LexemeKind::Name),
            "$number" => single(LexemeKind::Number),
            "$string" => single(LexemeKind::DoubleQuoted),
            "$quoted" => single(LexemeKind::SingleQuoted),
            "$words" => self.words_end(index),
            "$operand" => self.operand_end(index),
            "$line" => Some(self.line_end(index)),
            _ => {
                let optional = element.strip_prefix("$?");
                return match self.literal_end(optional.unwrap_or(element), index) {
                    Some(end) => self.matches(rest, end),
                    None => optional.is_some() && self.matches(rest, index),
                };
            }
        };
        end.is_some_and(|end| self.capture(self.span(index, end), rest, end))
    }

    fn capture(&mut self, span: Span, rest: &[&str], next: usize) -> bool {
        self.found.captures.push(span);
        let is_match = self.matches(rest, next);
        if !is_match {
            self.found.captures.pop();
        }
        is_match
    }

    fn literal_end(&self, literal: &str, index: usize) -> Option<usize> {
        if literal.starts_with(is_word_character) {
            let text = self.text_of(index);
            let is_match = literal
                .split('|')
                .any(|word| word.eq_ignore_ascii_case(text));
            return is_match.then_some(index + 1);
        }
        let start = self.lexemes.get(index)?.span.start;
        if !self.text[start as usize..].starts_with(literal) {
            return None;
        }
        let end = start + literal.len() as u32;
        let last = (index..self.lexemes.len()).find(|&last| self.lexemes[last].span.end >= end)?;
        (self.lexemes[last].span.end == end).then_some(last + 1)
    }

    fn shortest_run(&mut self, element: &str, rest: &[&str], first: usize) -> bool {
        let mut end = first;
        while !self.is_exhausted() {
            let may_stop = end > first || element != "$expr";
            if may_stop && self.capture(self.span(first, end), rest, end) {
                return true;
            }
            let is_boundary = match element {
                "$expr" => self.is_statement_end(end) || self.text_of(end) == ",",
                "$list" => self.is_statement_end(end),
                _ => false,
            };
            end = match self.lexemes.get(end) {
                Some(lexeme) if lexeme.in_comment && !is_boundary => end + 1,
                Some(Lexeme {
                    closer: Some(closer),
                    ..
                }) if !is_boundary => closer + 1,
                Some(Lexeme {
                    kind: LexemeKind::Open | LexemeKind::Close,
                    ..
                })
                | None => break,
                Some(_) if is_boundary => break,
                Some(_) => end + 1,
            };
        }
        false
    }

    fn words_end(&mut self, first: usize) -> Option<usize> {
        let mut end = first;
        while self.kind(end) == Some(LexemeKind::Name)
            || end > first && self.kind(end) == Some(LexemeKind::Number)
        {
            end += 1;
            self.steps += 1;
        }
        (end > first + 1).then_some(end)
    }

    fn operand_end(&mut self, first: usize) -> Option<usize> {
        let lexeme = *self.lexemes.get(first)?;
        let mut end = match lexeme.kind {
            LexemeKind::Open if self.text_of(first) != "{" => lexeme.closer? + 1,
            LexemeKind::Close => return None,
            _ if lexeme.ends_operand() => first + 1,
            _ => return None,
        };
        while self.is_tight(end)
            && matches!(self.text_of(end), "(" | "[")
            && let Some(closer) = self.lexemes[end].closer
        {
            end = closer + 1;
            self.steps += 1;
        }
        Some(end)
    }

    /// The index of the next line break, or the number of lexemes.
    pub fn line_end(&mut self, from: usize) -> usize {
        let rest = self.lexemes.iter().skip(from);
        let length = rest
            .take_while(|lexeme| lexeme.kind != LexemeKind::LineBreak)
            .count();
        self.steps += length / 16;
        from + length
    }

    fn suite_end(&mut self, first: usize) -> usize {
        let depth = indentation(self.text, self.end_before(first)).len();
        let mut end = self.line_end(first);
        for next in end + 1..self.lexemes.len() {
            self.steps += 1;
            if next <= end || self.kind(next) == Some(LexemeKind::LineBreak) {
                continue;
            }
            if indentation(self.text, self.lexemes[next].span.start).len() <= depth {
                break;
            }
            end = self.line_end(next);
        }
        end
    }
}

/// The blanks that start the line of `offset`.
pub fn indentation(text: &str, offset: u32) -> &str {
    let line = &text[text[..offset as usize].rfind('\n').map_or(0, |at| at + 1)..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}
