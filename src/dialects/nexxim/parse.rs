//! Chooses between the netlist parser and the expression parser.

use super::operators::OPERATORS;
use super::{expression, netlist};
use crate::source::{Source, Span};
use crate::syntax::{Grammar, Mode, Parsed};

pub static GRAMMAR: Grammar = Grammar {
    operators: &OPERATORS,
    has_statements: true,
    parse_span: parse,
};

/// Whether line 1 of this file is a title. A file without one is a library.
pub fn has_title(source: &Source) -> bool {
    let extension = source
        .name()
        .rsplit_once('.')
        .map(|(_, extension)| extension.to_ascii_lowercase());
    let parameters_alone = match extension.as_deref() {
        Some("sp") => netlist::ParametersAlone::Fragment,
        Some("cir" | "net") => netlist::ParametersAlone::Deck,
        _ => return false,
    };
    !netlist::is_fragment(source.text(), parameters_alone)
}

fn parse(source: &Source, span: Span, mode: Mode) -> Parsed {
    match mode {
        Mode::File if has_title(source) => netlist::parse(source, netlist::Title::FirstLine),
        Mode::File | Mode::Statements => netlist::parse(source, netlist::Title::None),
        Mode::Expression | Mode::Expansion => expression::parse_standalone(source, span),
    }
}
