use crate::translate::TargetSpec;

pub static DUCKDB: TargetSpec = TargetSpec {
    name: "duckdb",
    title: "DuckDB",
    ..TargetSpec::PLAIN
};
pub static POSTGRESQL: TargetSpec = TargetSpec {
    name: "postgresql",
    title: "PostgreSQL",
    ..TargetSpec::PLAIN
};
pub static SQLITE: TargetSpec = TargetSpec {
    name: "sqlite",
    title: "SQLite",
    ..TargetSpec::PLAIN
};
pub static SPARK: TargetSpec = TargetSpec {
    name: "spark",
    title: "Spark",
    ..TargetSpec::PLAIN
};
