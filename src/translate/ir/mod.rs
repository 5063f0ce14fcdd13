//! The intermediate representation. A [`Module`] says what a source formula computes, with every
//! type known. [`Code`] says it again with only what one target has.

mod arrays;
mod code;
mod edges;
mod range;

pub use arrays::ArrayOp;
pub use code::{Code, Instruction, Literal, Routine};
pub use edges::{EXACT_IN_DOUBLE, Edge, MissingUse, has_limited_domain};
pub use range::Range;

use rustc_hash::FxHashSet;

use crate::diagnostics::{self, Diagnostic};
use crate::eval::{RuntimeError, Scalar, Value};
use crate::sema::{Math, Shape, Signature, StandardFunction};
use crate::source::{Source, Span};
use crate::syntax::{BinaryOp, Type, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(usize);

/// A value that is computed once and named: by [`Op::Let`], or as a function's parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Temporary(usize);

/// A place in the source.
#[derive(Clone)]
pub struct Origin {
    pub source: Source,
    pub span: Span,
}

/// Why something cannot be said in the target.
pub struct Unsupported(pub String);

/// What is known of how a name from outside is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// In whatever type the user's data has.
    Column,
    /// As a whole number, although the source has only doubles.
    WholeNumber,
    /// By an earlier statement of the translation, as a double.
    Defined,
}

#[derive(Clone)]
pub enum Op {
    /// Its value is the expression's `constant`.
    Constant,
    Input {
        name: String,
        storage: Storage,
    },
    /// A variable that the formula itself has assigned.
    Local(String),
    /// Gives the variable the first operand. A second operand is the value that it may keep instead.
    Assign(String),
    Temporary(Temporary),
    /// Computes the second operand, in which the temporary stands for the first.
    Let(Temporary),
    /// Computes both operands, and gives the second.
    Sequence,
    Unary(UnaryOp),
    Binary {
        op: BinaryOp,
        signature: Signature,
        order: Order,
    },
    Math(Math),
    /// Rounds to this many decimals, halves away from zero.
    RoundTo(i32),
    /// Applies the function, if any, and stores the result in the expression's type.
    Convert(Option<Math>),
    /// Test, value if true, value if false.
    Choose,
    IsMissing,
    Upper,
    Lower,
    /// The operand as the source writes it when it is joined to a string.
    ToText,
    Standard(StandardFunction),
    Call(FunctionId),
    Array(ArrayOp),
}

/// Which operand of an operator is computed first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    LeftFirst,
    /// As in a compound assignment whose right side assigns.
    RightFirst,
}

#[derive(Clone)]
pub struct Expr {
    pub op: Op,
    pub operands: Vec<ExprId>,
    /// Its type, or that of its elements, in the source.
    pub ty: Type,
    pub shape: Shape,
    pub origin: Origin,
    /// The source's own result, if no name goes into it.
    pub constant: Option<Result<Value, RuntimeError>>,
    pub range: Range,
    /// The inputs on which a target may differ, as far as the operands can reach them.
    pub edges: Vec<Edge>,
    pub may_be_missing: bool,
    /// Whether its type is real, but a branch may make it an integer instead.
    pub may_be_integer: bool,
    pub has_effect: bool,
}

/// A function of the source. It has no side effect, and does not call itself.
pub struct Function {
    pub name: String,
    pub parameters: Vec<(String, Temporary)>,
    pub body: ExprId,
    /// The folded names that it reads from outside, itself or through the functions that it calls.
    pub globals: FxHashSet<String>,
}

pub enum Statement {
    /// An expression whose value is the translation's.
    Value(ExprId),
    /// Gives a name a value, as a double.
    Define { name: String, value: ExprId },
}

/// Expressions sit in an arena, each after its operands.
#[derive(Default)]
pub struct Module {
    expressions: Vec<Expr>,
    functions: Vec<Function>,
    temporaries: usize,
}

impl Origin {
    pub fn refuse(&self, Unsupported(message): Unsupported) -> Diagnostic {
        self.diagnostic(diagnostics::Code::Untranslatable, message)
    }

    /// An error that the source itself would raise.
    pub fn fail(&self, error: RuntimeError) -> Diagnostic {
        error.into_diagnostic(&self.source, self.span)
    }

    pub fn diagnostic(&self, code: diagnostics::Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, &self.source, self.span, message)
    }
}

impl Expr {
    /// The constant, unless the source fails on it.
    pub fn value(&self) -> Option<&Value> {
        self.constant.as_ref()?.as_ref().ok()
    }

    pub fn scalar(&self) -> Option<&Scalar> {
        self.value()?.single()
    }

    pub fn number(&self) -> Option<f64> {
        self.scalar()?.to_f64()
    }

    pub fn is_array(&self) -> bool {
        self.shape != Shape::Scalar
    }
}

impl std::ops::Index<ExprId> for Module {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id.0]
    }
}

impl std::ops::Index<FunctionId> for Module {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}

impl Module {
    pub fn add(&mut self, expression: Expr) -> ExprId {
        self.expressions.push(expression);
        ExprId(self.expressions.len() - 1)
    }

    pub fn add_function(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId(self.functions.len() - 1)
    }

    pub fn new_temporary(&mut self) -> Temporary {
        self.temporaries += 1;
        Temporary(self.temporaries)
    }
}
