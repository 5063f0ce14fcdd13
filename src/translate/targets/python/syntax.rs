//! How Python spells names, strings and definitions, for the targets that it runs.

use std::ops::RangeInclusive;

use crate::translate::{Definition, ParserLimits, quoted};

/// Python 3.8 parses about 90 nested brackets, and every version compiles a sum by recursion.
pub const LIMITS: ParserLimits = ParserLimits {
    nesting: 80,
    height: 800,
};

pub const BINDING: &str = "(lambda {0}: {2})({1})";

const KEYWORDS: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield";

/// The built-ins that translations and helpers use, which a variable would hide.
const BUILT_INS: &str = "ArithmeticError OverflowError ValueError ZeroDivisionError abs bool \
    complex float getattr int isinstance memoryview object str";

/// Letters that Python 3.8 takes in a name and leaves as they are. It rewrites some others by
/// NFKC, which would make one name of two, such as the micro sign and the Greek mu.
const LETTERS: &[RangeInclusive<char>] = &[
    'A'..='Z',
    'a'..='z',
    // Latin with accents
    '\u{c0}'..='\u{d6}',
    '\u{d8}'..='\u{f6}',
    '\u{f8}'..='\u{131}',
    '\u{134}'..='\u{13e}',
    '\u{141}'..='\u{148}',
    '\u{14a}'..='\u{17e}',
    '\u{180}'..='\u{1c3}',
    '\u{1cd}'..='\u{1f0}',
    '\u{1f4}'..='\u{2af}',
    '\u{1e00}'..='\u{1e99}',
    '\u{1e9e}'..='\u{1eff}',
    // Greek
    '\u{386}'..='\u{386}',
    '\u{388}'..='\u{38a}',
    '\u{38c}'..='\u{38c}',
    '\u{38e}'..='\u{3a1}',
    '\u{3a3}'..='\u{3ce}',
    // Cyrillic, Armenian and Georgian
    '\u{400}'..='\u{481}',
    '\u{48a}'..='\u{52f}',
    '\u{531}'..='\u{556}',
    '\u{561}'..='\u{586}',
    '\u{10d0}'..='\u{10fa}',
    // Hebrew and Arabic
    '\u{5d0}'..='\u{5ea}',
    '\u{620}'..='\u{64a}',
    '\u{679}'..='\u{6d3}',
    // Kana, Han and Hangul
    '\u{3041}'..='\u{3096}',
    '\u{30a1}'..='\u{30fa}',
    '\u{30fc}'..='\u{30fe}',
    '\u{3400}'..='\u{4db5}',
    '\u{4e00}'..='\u{9fef}',
    '\u{ac00}'..='\u{d7a3}',
];

/// `name`, if it is an identifier that hides nothing in use. `reserved` has blanks between words.
pub fn identifier(name: &str, reserved: &str) -> Option<String> {
    let is_letter = |c: char| c == '_' || LETTERS.iter().any(|range| range.contains(&c));
    let is_identifier = name.starts_with(is_letter)
        && !name.starts_with("__")
        && name.chars().all(|c| is_letter(c) || c.is_ascii_digit());
    let is_taken = [KEYWORDS, BUILT_INS, reserved]
        .into_iter()
        .flat_map(str::split_whitespace)
        .any(|word| word == name);
    (is_identifier && !is_taken).then(|| name.to_owned())
}

pub fn string(text: &str) -> Option<String> {
    quoted(text, |c| Some(format!("\\x{:02x}", u32::from(c))))
}

/// The name that a `def` or an import of one name defines.
pub fn defined_name(line: &str) -> Option<&str> {
    if let Some(signature) = line.strip_prefix("def ") {
        return signature.split('(').next();
    }
    if line.starts_with("import ") || line.starts_with("from ") {
        return line.split_whitespace().last();
    }
    None
}

/// A `def` that runs `statements` and returns `result`.
pub fn function_with(function: &Definition<'_>, statements: &[String], result: &str) -> String {
    let mut text = format!("def {}({}):\n", function.name, function.parameter_list());
    for statement in statements {
        text.extend(["    ", statement, "\n"]);
    }
    text + "    return " + result
}

pub fn function(function: &Definition<'_>) -> String {
    function_with(function, &[], function.body)
}
