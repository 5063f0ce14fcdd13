//! The description that each dialect gives the evaluator. Every difference has a name here.

use super::{Env, EvalResult, Interpreter, Library, Macro, RuntimeError, Selector, Str, Value};
use crate::diagnostics::Code;
use crate::sema::{
    Bits, Calls, Case, IntegerOverflow, MissingValues, MixedTypeEquality, Names, Namespace,
    NonFinite, Numbers, Operands, Passing, RealRemainder, Records, Scoping, Shapes, Sign,
    StaticSemantics, TextAddition, TextInMath, Truth, ZeroDivisor,
};
use crate::syntax::{Grammar, Inclusion, NodeId, Precision, Type};

pub struct Semantics {
    pub grammar: &'static Grammar,
    pub library: &'static Library,
    pub words: Vocabulary,
    pub numbers: Numbers,
    pub operands: Operands,
    pub names: Names,
    pub flow: Flow,
    pub access: Access,
}

/// The language's names for its types and values.
pub struct Vocabulary {
    pub language: &'static str,
    pub type_name: fn(Type) -> &'static str,
    /// The spellings of false and true.
    pub truth: [&'static str; 2],
    pub missing: &'static str,
    pub null: &'static str,
    pub null_type: &'static str,
    pub record_type: &'static str,
    pub variable: &'static str,
    /// How a real is written when it is joined to a string.
    pub real_text: fn(f64, Precision) -> String,
}

pub type Hook<T = Value> = fn(&mut Interpreter, &Env, NodeId) -> EvalResult<T>;

/// Pastes arguments into a macro that has this name and is called at this depth.
pub type Expand = fn(&Macro, &str, &[&str], usize) -> Result<String, RuntimeError>;

pub type MakeSequence = fn(&[Value]) -> Result<Value, RuntimeError>;
pub type RoutineFile = fn(&str, Namespace) -> (Str, Inclusion);

pub struct Flow {
    /// Runs a whole file.
    pub program: Hook,
    pub loop_test: LoopTruth,
    /// The most passes that one `while` may make.
    pub while_limit: Option<u64>,
    pub expand: Option<Expand>,
    /// The vector that a loop's start, end and step stand for.
    pub sequence: Option<MakeSequence>,
    /// Added to an included path that has no dot.
    pub include_extension: Option<&'static str>,
    /// The files in which an undefined routine is sought.
    pub routine_file: Option<RoutineFile>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopTruth {
    AsIf,
    /// The test is first cut to an integer, so 0.5 is false.
    Truncated,
}

impl Flow {
    pub const PLAIN: Self = Self {
        program: Interpreter::run_statements,
        loop_test: LoopTruth::AsIf,
        while_limit: None,
        expand: None,
        sequence: None,
        include_extension: None,
        routine_file: None,
    };
}

/// Subscripts and members.
pub struct Access {
    pub assignment: Assignment,
    pub read: fn(&mut Interpreter, &Value, &Selector) -> Result<Value, RuntimeError>,
    /// Stores into a part of a value, and gives what that part then holds.
    pub write: fn(&mut Interpreter, &mut Value, &Selector, Value) -> Result<Value, RuntimeError>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assignment {
    Copies,
    Shares,
}

impl Access {
    pub const NONE: Self = Self {
        assignment: Assignment::Copies,
        read: |interpreter, value, _| Err(interpreter.semantics.not_subscriptable(value)),
        write: |interpreter, value, _, _| Err(interpreter.semantics.not_subscriptable(value)),
    };
}

impl StaticSemantics for Semantics {
    #[inline]
    fn numbers(&self) -> &Numbers {
        &self.numbers
    }

    #[inline]
    fn operands(&self) -> &Operands {
        &self.operands
    }
}

impl Semantics {
    /// A language whose every value is a finite double, for a dialect to start from.
    pub const fn of_doubles(
        language: &'static str,
        grammar: &'static Grammar,
        library: &'static Library,
    ) -> Self {
        Self {
            grammar,
            library,
            words: Vocabulary {
                language,
                type_name: |ty| if ty == Type::Text { "STRING" } else { "REAL" },
                truth: ["0", "1"],
                missing: "undefined",
                null: "undefined",
                null_type: "UNDEFINED",
                record_type: "RECORD",
                variable: "variable",
                real_text: super::shortest,
            },
            numbers: Numbers {
                whole: Type::DOUBLE,
                real: Precision::Double,
                overflow: IntegerOverflow::Error,
                zero_divisor: ZeroDivisor::Error,
                non_finite: NonFinite::Error,
                real_remainder: RealRemainder::Allowed,
                outside_domain: |_, _| false,
            },
            operands: Operands {
                truth: Truth::Number(Type::DOUBLE),
                missing: MissingValues::Absent,
                text_addition: TextAddition::Refused,
                text_in_math: TextInMath::Refused,
                mixed_equality: MixedTypeEquality::Error,
                bits: Bits::Integers,
                shapes: Shapes::Axes,
                records: Records::Refused,
                sign: Sign::NeedsNumber,
            },
            names: Names {
                case: Case::Ignored,
                scoping: Scoping::Global {
                    is_temporary: |_| false,
                },
                calls: Calls::Functions,
                passing: Passing::ByValue,
                hint: |_| None,
            },
            flow: Flow::PLAIN,
            access: Access::NONE,
        }
    }

    pub fn is_test(&self, ty: Type) -> bool {
        self.operands.truth.is_test(ty)
    }

    pub fn type_name(&self, scalar: Type) -> &'static str {
        (self.words.type_name)(scalar)
    }

    /// The dialect's name for a value's type, or for that of its elements.
    pub fn type_of(&self, value: &Value) -> &'static str {
        match value {
            Value::Scalar(scalar) => self.type_name(scalar.ty()),
            Value::Array(array) => self.type_name(array.element),
            Value::Undefined => "UNDEFINED",
            Value::Null => self.words.null_type,
            Value::Record(_) => self.words.record_type,
            Value::Range(_) => "RANGE",
            Value::Macro(_) => "MACRO",
            Value::Sequence(_) => "ARRAY",
            Value::Pair(_) => "LIST",
            Value::Object(_) => "OBJECT",
            Value::Function(_) => "FUNCTION",
            Value::Builtin(_) => "BUILT-IN",
            Value::Thunk(_) | Value::Deferred(_) => "THUNK",
            Value::Code(_) => "CODE",
            Value::Error(_) => "ERROR",
        }
    }

    /// The type with the shape, for messages: `REAL 2×3`.
    pub fn describe(&self, value: &Value) -> String {
        match value {
            Value::Array(array) if array.dims.len() == 1 => {
                format!("{} vector of {}", self.type_of(value), array.data.len())
            }
            Value::Array(array) => {
                format!(
                    "{} {}",
                    self.type_of(value),
                    super::operations::shape_text(&array.dims)
                )
            }
            _ => self.type_of(value).to_owned(),
        }
    }

    pub fn included_file(&self, path: &str) -> String {
        match self.flow.include_extension {
            Some(extension) if !path.contains('.') => format!("{path}.{extension}"),
            _ => path.to_owned(),
        }
    }

    /// The code and the noun for a name that is not defined.
    pub fn undefined_kind(&self, namespace: Namespace) -> (Code, &'static str) {
        match namespace {
            Namespace::Variable => (Code::UnknownName, self.words.variable),
            Namespace::Function | Namespace::Macro => (Code::UnknownFunction, "function"),
            Namespace::Subroutine => (Code::UnknownFunction, "subroutine"),
        }
    }

    pub fn not_a_test(&self, found: &str) -> RuntimeError {
        let [no, yes] = self.words.truth;
        RuntimeError::mismatch(match self.operands.truth {
            Truth::Number(_) => format!("a test must be one real number, not {found}"),
            Truth::Strict | Truth::CountsAs(_) => {
                format!("a test must be {yes} or {no}, not {found}")
            }
        })
    }

    pub fn not_subscriptable(&self, value: &Value) -> RuntimeError {
        RuntimeError::mismatch(format!(
            "a value of type {} cannot be subscripted",
            self.type_of(value)
        ))
    }
}
