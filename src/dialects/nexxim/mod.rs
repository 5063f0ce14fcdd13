//! Ansys Nexxim netlists, with the HSPICE forms that model libraries use.

mod actions;
mod builtins;
mod cycles;
mod design;
mod lexer;
mod lints;
mod netlist;
mod operators;
mod parameters;
mod reading;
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
    extensions: &["cir", "sp", "net", "lib", "inc", "mod", "spice", "ngspice", "ckt"],
    shared_extensions: &[],
    profile: &lints::PROFILE,
    target: &target::TARGET,
    elaborate: Some(design::elaborate),
    row_names: None,
};
