//! Hints for names that MacAnova does not define.

use crate::dialects::hints::{Synonym, own_name};

pub const CONSTANTS: &[Synonym] = &[
    Synonym::new(&["TRUE", "True", "true"], "T"),
    Synonym::new(&["FALSE", "False", "false"], "F"),
    Synonym::new(&["NA", "MISSING"], "?"),
];

/// A script may also get a macro or a variable of one of these names from another file.
pub const SYNONYMS: &[Synonym] = &[
    Synonym::new(&["c"], "vector"),
    Synonym::new(&["None", "null"], "NULL"),
    Synonym::new(&["pi"], "PI"),
    Synonym::new(&["len", "n_elements"], "length"),
    Synonym::new(&["nrow"], "nrows"),
    Synonym::new(&["ncol"], "ncols"),
    Synonym::new(&["seq"], "run"),
    Synonym::new(&["cbind"], "hconcat"),
    Synonym::new(&["rbind"], "vconcat"),
    Synonym::new(&["rev"], "reverse"),
    Synonym::new(&["order"], "grade"),
    Synonym::new(&["ceil"], "ceiling"),
    Synonym::new(&["ln", "LN", "alog"], "log"),
    Synonym::new(&["SUM", "total"], "sum"),
    Synonym::new(&["println"], "print"),
];

/// The help for an undefined name. The checker reports a name that has one even when in doubt.
pub fn hint(name: &str) -> Option<String> {
    if name == "c" {
        return Some("to join values, use `vector(…)`".to_owned());
    }
    own_name(CONSTANTS, name).map(|own| format!("MacAnova writes this `{own}`"))
}
