//! Decides whether line 1 is a title, and warns of a statement that is lost as one.

use super::super::lexer::{self, Token};
use crate::diagnostics::{Code, Edit};
use crate::source::Span;
use crate::syntax::Builder;

/// What a line starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Comment,
    Continuation,
    OpenSubcircuit,
    CloseSubcircuit,
    CloseBlock,
    Model,
    Parameter,
    Inclusion,
    Analysis,
    End,
    Title,
    OtherKeyword,
    /// An element, or prose.
    Word,
}

fn classify(line: &str) -> Line {
    #[rustfmt::skip]
    const KEYWORDS: &[(Line, &[&str])] = &[
        (Line::OpenSubcircuit, &["subckt", "macro"]),
        (Line::CloseSubcircuit, &["ends", "eom"]),
        (Line::CloseBlock, &["endl"]),
        (Line::Model, &["model"]),
        (Line::Parameter, &["param", "params", "parameter", "parameters"]),
        (Line::Inclusion, &["include", "inc", "incl", "lib"]),
        (Line::Analysis, &[
            "tran", "dc", "ac", "op", "lna", "noise", "tf", "pz", "hb", "sens", "control", "alter",
        ]),
        (Line::End, &["end"]),
        (Line::Title, &["title"]),
    ];
    match line.as_bytes().trim_ascii_start() {
        [b'+', ..] => Line::Continuation,
        [b'.', rest @ ..] => {
            let length = rest.iter().take_while(|b| b.is_ascii_alphabetic()).count();
            let is_keyword = |word: &&str| word.as_bytes().eq_ignore_ascii_case(&rest[..length]);
            KEYWORDS
                .iter()
                .find(|(_, words)| words.iter().any(is_keyword))
                .map_or(Line::OtherKeyword, |&(kind, _)| kind)
        }
        [] | [b'*' | b'$' | b';' | 0x1a, ..] | [b'/', b'/', ..] => Line::Comment,
        _ => Line::Word,
    }
}

/// Whether a file of `.param` statements alone is taken for a fragment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ParametersAlone {
    Fragment,
    Deck,
}

/// Whether a file with a deck's extension is only meant to be included: later lines depend on
/// line 1, or it holds nothing but definitions. A file that runs an analysis is always a deck.
pub fn is_fragment(text: &str, parameters_alone: ParametersAlone) -> bool {
    let mut lines = text.lines().map(classify);
    let Some(first) = lines.next() else {
        return false;
    };
    let is_continued = first != Line::Comment
        && lines.clone().find(|&line| line != Line::Comment) == Some(Line::Continuation);
    let is_needed = is_continued
        || first == Line::OpenSubcircuit
        || first == Line::Inclusion && opens_block(text);
    if first == Line::Title || first == Line::Word && !is_needed {
        return false;
    }
    let mut depth = 0usize;
    let (mut has_elements, mut has_end, mut has_includes) = (false, false, false);
    let (mut has_definitions, mut has_parameters) = (false, false);
    for line in std::iter::once(first).chain(lines) {
        match line {
            Line::Analysis => return false,
            Line::End => has_end = true,
            Line::Word => has_elements |= depth == 0,
            Line::OpenSubcircuit => {
                depth += 1;
                has_definitions = true;
            }
            Line::CloseSubcircuit => depth = depth.saturating_sub(1),
            Line::Model | Line::CloseBlock => has_definitions = true,
            Line::Parameter => has_parameters = true,
            Line::Inclusion => has_includes = true,
            Line::Comment | Line::Continuation | Line::Title | Line::OtherKeyword => {}
        }
        let is_deck = if is_needed {
            has_end && has_elements
        } else {
            has_end || has_elements
        };
        if is_deck {
            return false;
        }
    }
    is_needed
        || has_definitions
        || has_parameters && !has_includes && parameters_alone == ParametersAlone::Fragment
}

/// Whether line 1 is `.lib name`, and an `.endl` follows.
fn opens_block(text: &str) -> bool {
    let mut lines = text.lines();
    lines.next().is_some_and(|line| words(line).count() == 2)
        && lines.any(|line| classify(line) == Line::CloseBlock)
}

/// The words of a line, up to its comment.
fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_ascii_whitespace() || "(),".contains(c))
        .filter(|word| !word.is_empty())
        .take_while(|word| !word.starts_with(['*', '$', ';']))
}

pub fn warn_of_lost_statement(builder: &mut Builder<'_>, line: Span) {
    let text = builder.source().slice(line);
    let is_statement = match classify(text) {
        Line::Comment | Line::Continuation | Line::Title => false,
        Line::Word => is_element(text, &builder.text()[line.end as usize..]),
        _ => text.trim_start()[1..].starts_with(char::is_alphabetic),
    };
    if is_statement {
        let diagnostic = builder.diagnostic(
            Code::StatementAsTitle,
            line,
            "line 1 is the title, so this statement is lost",
        );
        builder.report(diagnostic.with_suggestion(
            "put a title line above it",
            vec![Edit::insert(line.start, "* title\n")],
        ));
    }
}

/// Prose can have an element's shape, so the nodes must also be those of the circuit in `rest`.
fn is_element(line: &str, rest: &str) -> bool {
    let fields: Vec<&str> = words(line).collect();
    let [name, first_node, second_node, values @ ..] = fields.as_slice() else {
        return false;
    };
    let is_ground = |node: &str| node == "0" || node.eq_ignore_ascii_case("gnd");
    let is_used = |node: &str| {
        let mut elements = rest.lines().filter(|line| classify(line) == Line::Word);
        is_ground(node) || elements.any(|line| words(line).any(|w| w.eq_ignore_ascii_case(node)))
    };
    let is_value = |word: &&str| {
        word.contains('=')
            || word.starts_with(['\'', '{'])
            || lexer::is(Token::Number, word.trim_start_matches(['-', '+']))
    };
    let has_value = values.iter().take(2).any(is_value);
    match name.as_bytes()[0].to_ascii_lowercase() {
        b'r' | b'c' | b'l' | b'v' | b'i' | b'f' | b'h' if has_value => {
            is_used(first_node) || is_used(second_node)
        }
        b'r' | b'c' | b'l' | b'v' | b'i' | b'd' | b'm' | b'q' | b'j' | b'x' | b'e' | b'g' => {
            !values.is_empty() && is_used(first_node) && is_used(second_node)
        }
        _ => false,
    }
}
