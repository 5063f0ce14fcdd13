//! The targets that are not dialects. Each dialect's own is in its folder.

pub mod ngspice;
pub mod numpy;
pub mod python;
pub mod r;
pub mod sql;
