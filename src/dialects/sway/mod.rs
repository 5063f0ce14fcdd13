//! Sway, John Lusth's teaching language.

mod actions;
mod builtins;
mod fields;
mod lexer;
mod lints;
mod names;
mod operators;
mod printing;
mod quoting;
mod reading;
mod semantics;
mod target;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::restriction, unused)]
    parser,
    "/sway.rs"
);

use super::Language;
use semantics::SEMANTICS;

pub static LANGUAGE: Language = Language {
    extensions: &["sway"],
    shared_extensions: &["s"],
    profile: &lints::PROFILE,
    target: &target::TARGET,
    elaborate: None,
    row_names: None,
};
