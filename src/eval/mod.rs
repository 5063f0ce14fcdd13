//! The one evaluator. It never asks which dialect it runs: what differs is in [`Semantics`].

mod columns;
pub mod common;
mod conversion;
mod error;
mod format;
mod interpreter;
mod library;
mod operations;
mod semantics;
mod values;

pub use columns::{Plan, UNDECIDED};
pub use conversion::Conversion;
pub use error::{EvalResult, RuntimeError, Unwind};
pub use format::{descend, display_unquoted, general, scientific, shortest, show};
pub use interpreter::{
    Call, Deferred, Env, Function, Interpreter, Modifier, Output, Scope, Selector, Subscript,
    Thunk, Unit,
};
pub use library::{Action, Arity, Builtin, Intrinsic, Keywords, Library, Namespace, Unavailable};
pub use operations::{
    Math, Method, Selection, Signature, arithmetic, binary, binary_signature, kernels,
    math_result_type, matrix, strides, unary, unary_type,
};
pub use semantics::*;
pub use values::{Elements, Field, Macro, Range, RangeEnd, Record, Scalar, Str, Value, memory};
