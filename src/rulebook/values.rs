//! The codes for mistakes in the values, parameters and outputs of a netlist.

use super::Rule;
use crate::diagnostics::Code::*;

const DECK: &str = "check --stdin-filename deck.cir -";

#[rustfmt::skip]
pub const RULES: &[Rule] = &[
    Rule::new(UnknownOutput, DECK,
        ["Load\nV1 out 0 1\nR1 out 0 50\n.op\n.print dc v(otu)",
         "Load\nV1 out 0 1\nR1 out 0 50\n.op\n.print dc v(out)"],
        "An output, a measurement or an initial condition names a node or an element that the \
         circuit does not have, so its result is missing after the run. It is not reported in a \
         library, nor where an include is missing."),
    Rule::new(UnusedInstanceParameter, DECK,
        ["Pad\n.subckt load p rterm=50\nR1 p 0 rterm\n.ends\nV1 a 0 1\nX1 a load rtrem=40\n.op",
         "Pad\n.subckt load p rterm=50\nR1 p 0 rterm\n.ends\nV1 a 0 1\nX1 a load rterm=40\n.op"],
        "An instance sets a parameter that neither its subcircuit nor any below it reads. If the \
         name is misspelt, the default silently stays. It is reported once for each subcircuit."),
    Rule::new(GlobalOverridesInstance, DECK,
        ["Pad\n.param rt=60\n.subckt load p rt=50\nR1 p 0 rt\n.ends\nV1 a 0 1\nX1 a load rt=40\n.op",
         "Pad\n.subckt load p rt=50\nR1 p 0 rt\n.ends\nV1 a 0 1\nX1 a load rt=40\n.op"],
        "In Nexxim and HSPICE a global `.param` beats the value on an instance, unless the deck \
         has `.option parhier=local`. In ngspice the instance wins, so a deck with a `.control` \
         block is not reported."),
    Rule::new(MalformedValue, DECK,
        ["Load\nV1 a 0 1\nR1 a 0 4k7\n.op", "Load\nV1 a 0 1\nR1 a 0 4.7k\n.op"],
        "Most simulators read a number as far as they can and drop the rest: `4k7` is 4k, `1O0` \
         with a letter O is 1, and `4,7k` is 4."),
];
