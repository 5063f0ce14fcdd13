//! Names, strings and numbers as SQL spells them.

use crate::translate::spec::{is_plain_name, plain};

/// The name between two `quote`s, inside which a quote is doubled.
pub fn quoted_name(name: &str, quote: &str) -> Option<String> {
    if name.is_empty() || name.contains('\0') {
        return None;
    }
    let escaped = name.replace(quote, &quote.repeat(2));
    Some(format!("{quote}{escaped}{quote}"))
}

/// The name for an engine that ignores case: bare if it is plain and none of `keywords`.
pub fn name_in_any_case(name: &str, keywords: &str, quote: &str) -> Option<String> {
    if is_plain_name(&name.to_ascii_lowercase(), keywords) {
        Some(name.to_owned())
    } else {
        quoted_name(name, quote)
    }
}

/// A string with no escape but the doubled quote.
pub fn standard_string(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A string for an engine with no escapes, whose `function` makes a character from its code.
pub fn string_with_codes(text: &str, function: &str) -> Option<String> {
    /// Each piece is a level of the engine's syntax tree.
    const MOST_PIECES: usize = 64;
    if text.contains('\0') {
        return None;
    }
    let mut pieces = Vec::new();
    for run in text.split_inclusive(char::is_control) {
        let printable = run.trim_end_matches(char::is_control);
        if !printable.is_empty() {
            pieces.push(standard_string(printable));
        }
        for control in run[printable.len()..].chars() {
            pieces.push(format!("{function}({})", u32::from(control)));
        }
    }
    Some(match pieces.len() {
        1 => pieces.concat(),
        2..=MOST_PIECES => format!("({})", pieces.join(" || ")),
        _ => standard_string(text),
    })
}

/// A string for an engine in which a backslash starts an escape. `quote` stands for a quote.
pub fn string_with_escapes(text: &str, quote: &str) -> String {
    let mut spelled = String::from("'");
    for character in text.chars() {
        match character {
            '\'' => spelled.push_str(quote),
            '\\' => spelled.push_str(r"\\"),
            '\n' => spelled.push_str(r"\n"),
            '\r' => spelled.push_str(r"\r"),
            '\t' => spelled.push_str(r"\t"),
            _ if character.is_control() => {
                spelled.push_str(&format!(r"\u{:04x}", u32::from(character)));
            }
            _ => spelled.push(character),
        }
    }
    spelled + "'"
}

/// Without an exponent, `0.1` would be an exact decimal.
pub fn with_exponent(number: f64) -> String {
    let digits = plain(number);
    if digits.contains('e') {
        digits
    } else {
        digits + "e0"
    }
}
