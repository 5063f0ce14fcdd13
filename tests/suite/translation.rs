//! A translation has its source's value, or says why not.

mod columns;
mod comparison;
mod conformance;
mod edges;
mod everyday;
mod faults;
mod free_names;
mod pitfalls;
mod random_columns;
mod random_scalars;
mod subexpressions;
mod support;
