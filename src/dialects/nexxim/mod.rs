//! Ansys Nexxim netlists, with the HSPICE forms that model libraries use.

mod actions;
mod builtins;
mod circuit;
mod cycles;
mod elaborate;
mod expression;
mod lexer;
mod lints;
mod netlist;
mod operators;
mod parameters;
mod parse;
mod semantics;
mod target;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::restriction, unused)]
    parser,
    "/nexxim.rs"
);

use super::Language;
use semantics::SEMANTICS;

pub static LANGUAGE: Language = Language {
    extensions: &[
        "cir", "sp", "net", "lib", "inc", "mod", "spice", "ngspice", "ckt",
    ],
    shared_extensions: &[],
    check_config: &lints::CHECK_CONFIG,
    target: &target::TARGET,
    elaborate: Some(elaborate::elaborate),
    row_names: None,
};
