//! A rough lexer for text that may be written in another language than its file's.
//!
//! A dialect's own lexer will not do: it may read `i++` as one name, or `'a b'` as two.

use crate::source::Span;

/// The little that the rough lexer and the patterns need to know about a dialect.
pub struct Lexicon {
    pub line_comment: Option<&'static str>,
    pub has_block_comments: bool,
    /// Whether a `#` that starts a file starts a comment.
    pub has_shebang: bool,
    /// Whether `[…]` encloses a name, which may hold any character.
    pub has_bracketed_names: bool,
    /// If not, line breaks are blanks.
    pub has_statements: bool,
    /// Characters besides letters, digits and `_` that may start a name.
    pub sigils: &'static str,
    /// Words that are operators, and so are not names.
    pub operator_words: &'static [&'static str],
    /// Words that end the statement before them or start a nested one, and so are not names.
    pub statement_words: &'static [&'static str],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexemeKind {
    Name,
    OperatorWord,
    StatementWord,
    Number,
    DoubleQuoted,
    SingleQuoted,
    BracketedName,
    Open,
    Close,
    LineBreak,
    /// Any other single character.
    Punctuation,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: LexemeKind,
    pub span: Span,
    /// Comments are kept, since their mark may be meant as something else.
    pub in_comment: bool,
    /// For an opening bracket, the index of the one that closes it.
    pub closer: Option<usize>,
    /// The index of the innermost opening bracket around it.
    pub enclosing: Option<usize>,
}

impl Lexeme {
    pub fn ends_operand(self) -> bool {
        use LexemeKind::{BracketedName, Close, DoubleQuoted, Name, Number, SingleQuoted};
        matches!(
            self.kind,
            Name | Number | DoubleQuoted | SingleQuoted | BracketedName | Close
        )
    }
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn word_length(text: &str) -> usize {
    text.find(|c| !is_word_character(c)).unwrap_or(text.len())
}

/// The length of `text` up to and including the first unescaped `closer` on its line.
fn enclosed_length(text: &str, closer: char) -> Option<usize> {
    const LONGEST: usize = 500;
    let mut characters = text.char_indices().skip(1).take(LONGEST);
    while let Some((offset, character)) = characters.next() {
        match character {
            '\n' => return None,
            '\\' => _ = characters.next(),
            _ if character == closer => return Some(offset + 1),
            _ => {}
        }
    }
    None
}

fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits = |from: usize| {
        from + bytes[from..]
            .iter()
            .take_while(|b| b.is_ascii_digit())
            .count()
    };
    let mut end = digits(0);
    if bytes.get(end) == Some(&b'.') {
        end = digits(end + 1);
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
        end += 2;
    }
    end + word_length(&text[end..])
}

impl Lexicon {
    pub fn lex(&self, text: &str, span: Span) -> Vec<Lexeme> {
        let mut lexemes: Vec<Lexeme> = Vec::new();
        let mut open: Vec<usize> = Vec::new();
        let (mut at, mut in_comment) = (span.start as usize, false);
        let text = &text[..span.end as usize];
        while let Some(first) = text[at..].chars().next() {
            let rest = &text[at..];
            if first.is_whitespace() && !(first == '\n' && self.has_statements) {
                at += first.len_utf8();
                continue;
            }
            if self.has_block_comments && !in_comment && rest.starts_with("/*") {
                at += rest.find("*/").map_or(rest.len(), |end| end + 2);
                continue;
            }
            let starts_comment = self.line_comment.is_some_and(|mark| rest.starts_with(mark))
                || self.has_shebang && at == 0 && first == '#';
            in_comment = first != '\n' && (in_comment || starts_comment);
            let touches_operand = lexemes
                .last()
                .is_some_and(|last| last.ends_operand() && last.span.end as usize == at);
            let (kind, length) = match first {
                // After an operand, this is an apostrophe or a transpose.
                '\'' if touches_operand => (LexemeKind::Punctuation, 1),
                _ => self.classify(first, rest),
            };
            let index = lexemes.len();
            if kind == LexemeKind::Close
                && let Some(&opener) = open.last()
                && lexemes[opener].in_comment == in_comment
            {
                lexemes[opener].closer = Some(index);
                open.pop();
            }
            lexemes.push(Lexeme {
                kind,
                span: Span::of(at..at + length),
                in_comment,
                closer: None,
                enclosing: open.last().copied(),
            });
            match kind {
                LexemeKind::Open => open.push(index),
                LexemeKind::LineBreak => {
                    while open.pop_if(|opener| lexemes[*opener].in_comment).is_some() {}
                }
                _ => {}
            }
            at += length;
        }
        lexemes
    }

    /// The kind and the length of the lexeme that starts `rest`.
    fn classify(&self, first: char, rest: &str) -> (LexemeKind, usize) {
        let after = &rest[first.len_utf8()..];
        let enclosed = |kind, closer| match enclosed_length(rest, closer) {
            Some(length) => (kind, length),
            None => (LexemeKind::Punctuation, 1),
        };
        match first {
            '\n' => (LexemeKind::LineBreak, 1),
            '"' => enclosed(LexemeKind::DoubleQuoted, '"'),
            '\'' => enclosed(LexemeKind::SingleQuoted, '\''),
            '[' if self.has_bracketed_names => enclosed(LexemeKind::BracketedName, ']'),
            '(' | '[' | '{' => (LexemeKind::Open, 1),
            ')' | ']' | '}' => (LexemeKind::Close, 1),
            '0'..='9' => (LexemeKind::Number, number_length(rest)),
            '.' if after.starts_with(|c: char| c.is_ascii_digit()) => {
                (LexemeKind::Number, number_length(rest))
            }
            _ if self.sigils.contains(first) && after.starts_with(char::is_alphabetic) => {
                (LexemeKind::Name, 1 + word_length(after))
            }
            _ if is_word_character(first) => {
                let word = &rest[..word_length(rest)];
                let is_in = |words: &[&str]| words.iter().any(|own| own.eq_ignore_ascii_case(word));
                let kind = if is_in(self.operator_words) {
                    LexemeKind::OperatorWord
                } else if is_in(self.statement_words) {
                    LexemeKind::StatementWord
                } else {
                    LexemeKind::Name
                };
                (kind, word.len())
            }
            _ => (LexemeKind::Punctuation, first.len_utf8()),
        }
    }
}
