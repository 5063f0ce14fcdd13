//! The one evaluator. It never asks which dialect it runs: what differs is in [`Semantics`].

mod columns;
pub mod common;
mod conversion;
mod fault;
mod format;
mod library;
mod machine;
mod operations;
mod semantics;
mod values;

pub use columns::{Plan, UNDECIDED};
pub use conversion::Conversion;
pub use fault::{Fault, Interrupt, Outcome};
pub use format::{bare, descend, general, scientific, shortest, show};
pub use library::{Action, Arity, Builtin, Keywords, Library, Namespace, Sense, Unavailable};
pub use machine::{
    Call, Deferred, Env, Function, Machine, Modifier, Output, Scope, Selector, Subscript, Thunk, Unit,
};
pub use operations::{
    Math, Method, Selection, Signature, arithmetic, binary, binary_signature, kernels, math_result_type,
    matrix, strides, unary, unary_type,
};
pub use semantics::*;
pub use values::{Elements, Field, Macro, Range, RangeEnd, Record, Scalar, Str, Value, memory};
