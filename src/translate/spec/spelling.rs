//! Ways to spell strings, numbers and names that several targets share.

/// A string in double quotes, with a backslash before each quote and backslash.
/// `special` spells other characters that need an escape.
pub fn quoted(text: &str, special: fn(char) -> Option<String>) -> Option<String> {
    let pieces = text.chars().map(|character| match character {
        '"' | '\\' => Some(format!("\\{character}")),
        '\n' => Some("\\n".to_owned()),
        '\t' => Some("\\t".to_owned()),
        '\r' => Some("\\r".to_owned()),
        _ if character.is_control() => special(character),
        _ => Some(character.to_string()),
    });
    Some(format!("\"{}\"", pieces.collect::<Option<String>>()?))
}

/// An escape of three octal digits, for a character that has one and is not NUL.
pub fn octal(character: char) -> Option<String> {
    (1..=0xff)
        .contains(&u32::from(character))
        .then(|| format!("\\{:03o}", u32::from(character)))
}

/// The shortest digits, with a point or an exponent so that they are not an integer.
pub fn with_point(number: f64) -> String {
    let digits = plain(number);
    if digits.contains(['.', 'e']) {
        digits
    } else {
        digits + ".0"
    }
}

pub fn plain(number: f64) -> String {
    crate::eval::shortest(number, crate::syntax::Precision::Double)
}

/// Whether `name` is ASCII letters, digits and `_`, starting with a letter, and none of `reserved`.
pub fn is_plain_name(name: &str, reserved: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !reserved.split_whitespace().any(|word| word == name)
}
