//! Characters that word processors and web pages put in place of plain ones.

use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::source::{Source, Span};

#[derive(Clone, Copy, Debug)]
pub struct Lookalike {
    character: char,
    name: &'static str,
    plain: &'static str,
}

pub fn lookalike(character: char) -> Option<Lookalike> {
    let (name, plain) = match character {
        '\u{2212}' => ("a typeset minus sign", "-"),
        '\u{2010}' | '\u{2011}' => ("a typeset hyphen", "-"),
        '\u{2012}' | '\u{2013}' => ("an en dash", "-"),
        '\u{2014}' => ("an em dash", "-"),
        '\u{2018}' | '\u{2019}' | '\u{201a}' => ("a curly quote", "'"),
        '\u{201c}' | '\u{201d}' | '\u{201e}' => ("a curly quote", "\""),
        '\u{2032}' | '\u{b4}' => ("a prime or accent", "'"),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => ("a no-break space", " "),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typeset space", " "),
        '\u{200b}' | '\u{2060}' | '\u{feff}' => ("a zero-width space", ""),
        '\u{ad}' => ("a soft hyphen", ""),
        '\u{d7}' | '\u{22c5}' | '\u{b7}' | '\u{2217}' => ("a typeset multiplication sign", "*"),
        '\u{f7}' | '\u{2215}' | '\u{2044}' => ("a typeset division sign", "/"),
        '\u{2264}' => ("a typeset less-or-equal sign", "<="),
        '\u{2265}' => ("a typeset greater-or-equal sign", ">="),
        '\u{b5}' | '\u{3bc}' => ("a micro sign", "u"),
        _ => return None,
    };
    Some(Lookalike {
        character,
        name,
        plain,
    })
}

impl Lookalike {
    /// Whether it is a dash, quote or space, which nobody puts in a name on purpose.
    pub fn is_punctuation(self) -> bool {
        matches!(self.plain, "-" | "\"" | " " | "")
            || matches!(self.character, '\u{2018}' | '\u{2019}')
    }

    pub fn diagnostic(self, source: &Source, offset: u32) -> Diagnostic {
        let span = Span::at(offset).head(self.character.len_utf8());
        let (message, help) = match self.plain {
            "" => ("which cannot be seen".to_owned(), "delete it".to_owned()),
            " " => (
                "not a plain blank".to_owned(),
                "type a plain blank".to_owned(),
            ),
            plain => (format!("not `{plain}`"), format!("type `{plain}`")),
        };
        let message = format!(
            "this is {} (U+{:04X}), {message}",
            self.name, self.character as u32
        );
        let mut edits = vec![Edit::replace(span, self.plain)];
        edits.extend(self.closing_quote(source, span));
        Diagnostic::new(Code::LookalikeCharacter, source, span, message)
            .with_suggestion(help, edits)
    }

    /// Mending only an opening quote would leave its string unclosed.
    fn closing_quote(self, source: &Source, opener: Span) -> Option<Edit> {
        const LONGEST_STRING: usize = 500;
        if !matches!(
            self.character,
            '\u{2018}' | '\u{201a}' | '\u{201c}' | '\u{201e}'
        ) {
            return None;
        }
        let rest = source.slice(Span::new(opener.end, source.span().end));
        let (offset, closer) = rest
            .char_indices()
            .take(LONGEST_STRING)
            .take_while(|&(_, character)| character != '\n' && !self.plain.contains(character))
            .find(|&(_, character)| {
                lookalike(character).is_some_and(|found| found.plain == self.plain)
            })?;
        let span = Span::at(opener.end + offset as u32).head(closer.len_utf8());
        Some(Edit::replace(span, self.plain))
    }
}
