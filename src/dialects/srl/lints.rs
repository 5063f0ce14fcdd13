//! SRL's checks. Any name may be a column, and most of its functions are not known.

use super::SEMANTICS;
use crate::check::CheckConfig;
use crate::syntax::Type;

pub static CHECK_CONFIG: CheckConfig = CheckConfig {
    semantics: &SEMANTICS,
    types: &[
        Type::Bool,
        Type::INT64,
        Type::DOUBLE,
        Type::Text,
        Type::Date,
    ],
    checks_types_first: true,
    comment_marks: &["/*"],
    has_title: |_| false,
    lints: |_| {},
};
