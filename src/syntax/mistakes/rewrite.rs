//! Turns a match and a template into edits.

use super::lexemes::is_word_character;
use super::pattern::{Match, indentation};
use crate::diagnostics::Edit;
use crate::source::Span;

/// A replacement for the focus of a match.
pub struct Rewritten {
    /// The focus as it will read.
    pub text: String,
    pub edits: Vec<Edit>,
}

/// Fills in `$1` to `$9`. Captures that keep their order are left in place, so edits stay small.
pub fn from_template(text: &str, found: &Match, template: &str) -> Rewritten {
    let line_break = format!("\n{}", indentation(text, found.focus.start));
    let template = template.replace('\n', &line_break);
    let mut pieces = template.split('$');
    let mut pending = pieces.next().unwrap_or_default().to_owned();
    let (mut whole, mut edits, mut from) = (String::new(), Vec::new(), found.focus.start);
    for piece in pieces {
        let number = piece.get(..1).and_then(|digit| digit.parse::<usize>().ok());
        let Some(&capture) = number.and_then(|number| found.captures.get(number - 1)) else {
            continue;
        };
        if capture.start >= from && capture.end <= found.focus.end && !capture.is_empty() {
            push_edit(&mut edits, text, Span::new(from, capture.start), &pending);
            whole += &std::mem::take(&mut pending);
            whole += capture.of_text(text);
            from = capture.end;
        } else {
            pending += capture.of_text(text);
        }
        pending += &piece[1..];
    }
    push_edit(&mut edits, text, Span::new(from, found.focus.end), &pending);
    Rewritten {
        text: whole + &pending,
        edits,
    }
}

pub fn from_text(text: &str, focus: Span, replacement: String) -> Rewritten {
    let mut span = focus;
    if replacement.is_empty() {
        // A deleted word takes its blanks with it.
        let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
        let following = after.trim_start_matches([' ', '\t']);
        span.end += (after.len() - following.len()) as u32;
        if following.is_empty() || following.starts_with('\n') {
            span.start = before.trim_end_matches([' ', '\t']).len() as u32;
        }
    }
    let mut edits = Vec::new();
    push_edit(&mut edits, text, span, &replacement);
    Rewritten {
        text: replacement,
        edits,
    }
}

/// Adds blanks where the replacement would join the word next to it.
fn push_edit(edits: &mut Vec<Edit>, text: &str, span: Span, replacement: &str) {
    if span.of_text(text) == replacement {
        return;
    }
    let mut spaced = replacement.to_owned();
    if text[..span.start as usize].ends_with(is_word_character)
        && replacement.starts_with(is_word_character)
    {
        spaced.insert(0, ' ');
    }
    if text[span.end as usize..].starts_with(is_word_character)
        && replacement.ends_with(is_word_character)
    {
        spaced.push(' ');
    }
    edits.push(Edit::replace(span, spaced));
}

/// A string in single quotes, written with double quotes.
pub fn double_quoted(single_quoted: &str) -> String {
    let contents = &single_quoted[1..single_quoted.len() - 1];
    let plain = contents.replace("\\'", "'").replace("\\\"", "\"");
    format!("\"{}\"", plain.replace('"', "\\\""))
}
