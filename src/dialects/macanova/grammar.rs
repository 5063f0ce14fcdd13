//! Connects MacAnova's parser to the list of built-in functions, on which its syntax depends.

use super::builtins::LIBRARY;
use super::context::Callbacks;
use super::operators::OPERATORS;
use super::parse;
use crate::eval::Namespace;
use crate::syntax::Grammar;

pub static GRAMMAR: Grammar = Grammar {
    operators: &OPERATORS,
    has_statements: true,
    parse_span: |source, span, mode| parse::parse(source, span, mode, &CALLBACKS),
};

static CALLBACKS: Callbacks = Callbacks {
    is_function: |name| LIBRARY.find(Namespace::Function, name).is_some(),
    parse_argument: parse::argument,
};
