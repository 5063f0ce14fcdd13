//! Macro expansion: arguments are pasted into the body as text.

use super::lexer::is_name_byte;
use crate::eval::{Macro, RuntimeError};
use crate::limits;

/// What `$$` stands for in a macro that is called from the top level.
const OUTERMOST_DEPTH: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `$1`; with a leading zero, an absent argument is NULL.
    Argument { number: usize, is_optional: bool },
    /// `$0`, `$V` and `$K`.
    List(Which),
    /// `$N`, `$v` and `$k`.
    Count(Which),
    /// `$A`
    Strings,
    /// `$S`
    Name,
    /// `$$`
    Depth,
    /// A plain `$`.
    Dollar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Which {
    All,
    Positional,
    Keyword,
}

impl Form {
    /// The form that starts at `offset`, and its length.
    pub fn at(text: &str, offset: usize) -> Option<(Self, usize)> {
        let bytes = text.as_bytes();
        let is_name_at = |index: Option<usize>| {
            index
                .and_then(|index| bytes.get(index))
                .is_some_and(|&byte| is_name_byte(byte))
        };
        match bytes.get(offset..)? {
            [b'\\', b'$', ..] => Some((Self::Dollar, 2)),
            [b'$', b'$', b'0'..=b'9', ..] => Some((Self::Dollar, 1)),
            [b'$', b'$', ..] => Some((Self::Depth, 2)),
            [b'$', first @ b'0'..=b'9', rest @ ..] => {
                let length = 2 + rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
                Some(
                    match text[offset + 1..offset + length]
                        .parse()
                        .unwrap_or(usize::MAX)
                    {
                        0 => (Self::List(Which::All), length),
                        number => (
                            Self::Argument {
                                number,
                                is_optional: *first == b'0',
                            },
                            length,
                        ),
                    },
                )
            }
            [b'$', letter, ..]
                if !is_name_at(offset.checked_sub(1)) && !is_name_at(Some(offset + 2)) =>
            {
                let form = match letter {
                    b'V' => Self::List(Which::Positional),
                    b'K' => Self::List(Which::Keyword),
                    b'N' => Self::Count(Which::All),
                    b'v' => Self::Count(Which::Positional),
                    b'k' => Self::Count(Which::Keyword),
                    b'A' => Self::Strings,
                    b'S' => Self::Name,
                    _ => return None,
                };
                Some((form, 2))
            }
            _ => None,
        }
    }
}

/// The length of the `name:` that starts an argument, if it is a keyword phrase.
pub fn keyword_length(argument: &str) -> Option<usize> {
    let name = argument
        .bytes()
        .take_while(|&byte| is_name_byte(byte))
        .count();
    let rest = argument[name..].trim_start_matches([' ', '\t']);
    let is_keyword =
        argument.starts_with(|c: char| c.is_ascii_alphabetic()) && rest.starts_with(':');
    is_keyword.then(|| argument.len() - rest.len() + 1)
}

pub fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

struct Expansion<'a> {
    name: &'a str,
    arguments: &'a [&'a str],
    depth: String,
}

impl Expansion<'_> {
    fn chosen(&self, which: Which) -> Vec<&str> {
        let is_chosen = |argument: &&str| {
            which == Which::All || keyword_length(argument).is_some() == (which == Which::Keyword)
        };
        self.arguments.iter().copied().filter(is_chosen).collect()
    }

    fn replacement(&self, form: Form, in_string: bool) -> String {
        let text = match form {
            Form::Argument {
                number,
                is_optional,
            } => {
                match self
                    .arguments
                    .get(number - 1)
                    .filter(|text| !text.is_empty())
                {
                    Some(text) => (*text).to_owned(),
                    None if is_optional => "NULL".to_owned(),
                    None if in_string => String::new(),
                    None => format!(
                        "error(\"argument {number} of macro {} is missing\")",
                        self.name
                    ),
                }
            }
            Form::List(which) => self.chosen(which).join(","),
            Form::Count(which) => self.chosen(which).len().to_string(),
            Form::Strings if in_string => "$A".to_owned(),
            Form::Strings if self.arguments.is_empty() => "\"\"".to_owned(),
            Form::Strings => {
                let strings: Vec<_> = self
                    .arguments
                    .iter()
                    .map(|text| format!("\"{}\"", escape(text)))
                    .collect();
                format!("vector({})", strings.join(","))
            }
            Form::Name => self.name.to_owned(),
            Form::Depth => self.depth.clone(),
            Form::Dollar => "$".to_owned(),
        };
        if in_string { escape(&text) } else { text }
    }
}

pub fn expand(
    body: &Macro,
    name: &str,
    arguments: &[&str],
    depth: usize,
) -> Result<String, RuntimeError> {
    let expansion = Expansion {
        name,
        arguments,
        depth: (OUTERMOST_DEPTH + depth).to_string(),
    };
    let text: &str = &body.text;
    let mut expanded = String::with_capacity(text.len());
    let (mut at, mut in_string) = (0, false);
    while let Some(character) = text[at..].chars().next() {
        if expanded.len() > limits::EXPANSION_BYTES {
            return Err(Macro::too_long());
        }
        if let Some((form, length)) = Form::at(text, at) {
            expanded.push_str(&expansion.replacement(form, in_string));
            at += length;
            continue;
        }
        let rest = &text[at..];
        let length = match character {
            '#' if !in_string => {
                at += rest.find('\n').unwrap_or(rest.len());
                continue;
            }
            '\\' if in_string => rest.chars().take(2).map(char::len_utf8).sum(),
            '@' if !in_string => {
                1 + rest
                    .bytes()
                    .skip(1)
                    .take_while(|&byte| is_name_byte(byte))
                    .count()
            }
            _ => character.len_utf8(),
        };
        in_string ^= character == '"';
        expanded.push_str(&rest[..length]);
        at += length;
        let is_marked = matches!(Form::at(text, at), Some((Form::Depth, _)));
        if body.private_temporaries && character == '@' && length > 1 && !is_marked {
            expanded.push_str(&expansion.depth);
        }
    }
    Ok(expanded)
}
