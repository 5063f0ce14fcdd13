//! Hints for names that a Sway program does not define.

use super::builtins;
use super::lexer::OPERATOR_CHARACTERS;
use crate::dialects::hints::Synonym;

pub const SYNONYMS: &[Synonym] = &[
    Synonym::new(&["true", "True", "TRUE"], ":true"),
    Synonym::new(&["false", "False", "FALSE"], ":false"),
    Synonym::new(&["null", "NULL", "None", "nil"], ":null"),
    Synonym::new(&["len"], "length"),
    Synonym::new(&["c"], "array"),
    Synonym::new(&["puts"], "println"),
];

/// Operators of other languages. Sway reads them as names, so they parse.
pub const OPERATORS: &[Synonym] = &[
    Synonym::new(&["and", "AND", "&"], "&&"),
    Synonym::new(&["or", "OR", "|"], "||"),
    Synonym::new(&["**"], "^"),
    Synonym::new(&["<>", "!==", "ne"], "!="),
    Synonym::new(&["===", "eq"], "=="),
    Synonym::new(&["=>", "ge"], ">="),
    Synonym::new(&["=<", "le"], "<="),
    Synonym::new(&["gt"], ">"),
    Synonym::new(&["lt"], "<"),
    Synonym::new(&["mod", "%%"], "%"),
    Synonym::new(&["<-"], "="),
];

/// The help for an undefined name. The checker reports a name that has one even when in doubt.
pub fn hint(name: &str) -> Option<String> {
    let has_operator = |c| OPERATOR_CHARACTERS.contains(c) || c == '.';
    Some(match name {
        "true" | "false" | "null" => format!("Sway writes this `:{name}`"),
        "**" => "Sway raises to a power with `^`".to_owned(),
        "<>" => "Sway writes this `!=`".to_owned(),
        _ if builtins::is_basic(name) => {
            "it comes from a library: put `include(\"basics\");` at the top".to_owned()
        }
        _ if name.contains(has_operator) && name.contains(char::is_alphanumeric) => {
            "this is one name; an operator needs a blank on each side".to_owned()
        }
        _ => return None,
    })
}
