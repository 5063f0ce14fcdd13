//! SQL: one base, and a table of differences for each engine with its default settings.

mod base;
mod duckdb;
mod postgresql;
mod program;
mod spark;
mod spelling;
mod sqlite;

pub use duckdb::DUCKDB;
pub use postgresql::POSTGRESQL;
pub use spark::SPARK;
pub use sqlite::SQLITE;
