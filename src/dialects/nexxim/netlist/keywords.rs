//! The keywords of dot statements.

/// Keywords whose quoted fields are expressions.
pub const ANALYSES: &[&str] = &[
    "model", "tran", "dc", "ac", "lna", "noise", "temp", "ic", "nodeset", "print", "probe", "plot",
    "meas", "measure", "csparam", "sub",
];
/// Keywords that structure the file. Without its dot, each would be taken for an element.
pub const STRUCTURAL: &[&str] = &[
    "param", "params", "subckt", "ends", "include", "inc", "lib", "endl", "option", "options",
    "elseif", "else", "endif", "end", "alter", "model",
];
/// Other valid keywords, which must not be reported as misspellings.
pub const OTHERS: &[&str] = &[
    "title",
    "global",
    "protect",
    "unprotect",
    "prot",
    "unprot",
    "op",
    "tf",
    "vec",
    "port",
    "material",
    "shape",
    "layerstack",
    "four",
    "sens",
    "save",
    "load",
    "pz",
    "net",
    "lin",
    "hdl",
    "func",
    "step",
    "endc",
    "enddata",
    "disto",
    "width",
    "graph",
    "fft",
    "sp",
    "hb",
];
