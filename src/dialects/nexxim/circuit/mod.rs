//! A model of the circuit that a netlist describes, and the rules that check it.
//!
//! A rule doubts a name only where nothing outside the text that was read could define it.

mod analyses;
mod bare_values;
mod connections;
mod devices;
mod elements;
mod hierarchy;
mod instance_parameters;
mod known_names;
mod malformed_values;
mod measurements;
mod model;
mod name;
pub mod navigation;
mod outputs;
mod parameter_uses;
mod report;
mod statement;
mod tally;

use crate::check::LintContext;
use known_names::KnownNames;
use model::Circuit;

pub fn check(cx: &mut LintContext<'_>, has_title: bool) {
    let names = cx.names.clone();
    let circuit = Circuit::new(&names, has_title);
    hierarchy::check(cx, &circuit);
    devices::check(cx, &circuit);
    connections::check(cx, &circuit);
    malformed_values::check(cx, &circuit);
    if circuit.is_closed {
        let known = KnownNames::new(&circuit);
        bare_values::check(cx, &circuit, &known);
        analyses::check(cx, &circuit, &known);
        measurements::check(cx, &circuit, &known);
        outputs::check(cx, &circuit, &known);
        instance_parameters::check(cx, &circuit);
    }
}
