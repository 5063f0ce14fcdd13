//! The targets that are not dialects. Each dialect's own is in its folder.

mod ngspice;
mod python;
mod r;
mod sql;

use super::TargetSpec;

pub const OUTSIDE_TARGETS: [&TargetSpec; 4] =
    [&python::TARGET, &r::TARGET, &sql::TARGET, &ngspice::TARGET];
