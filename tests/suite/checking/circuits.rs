//! The rules on the circuit that a netlist describes.
