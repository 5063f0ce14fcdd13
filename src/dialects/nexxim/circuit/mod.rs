//! A model of the circuit that a netlist describes, and the rules that check it.
//!
//! A rule doubts a name only where nothing outside the text that was read could define it.

mod connections;
mod devices;
mod elements;
mod hierarchy;
mod model;
mod name;
pub mod navigation;
mod report;
mod statement;

use crate::check::LintContext;
use model::Circuit;

pub fn check(cx: &mut LintContext<'_>, has_title: bool) {
    let names = cx.names.clone();
    let circuit = Circuit::new(&names, has_title);
    hierarchy::check(cx, &circuit);
    devices::check(cx, &circuit);
    connections::check(cx, &circuit);
}
