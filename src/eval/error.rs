//! The ways in which an evaluation ends early.

use std::rc::Rc;

use super::{Scope, Str, Value};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Source, Span};

pub type EvalResult<T = Value> = Result<T, Unwind>;

pub enum Unwind {
    Error(RuntimeError),
    /// Leaves this many loops; `None` leaves all.
    Break(Option<u32>),
    Continue(u32),
    /// Carries the call that it leaves, where the language has calls.
    Return(Box<(Value, Option<Scope>)>),
    Exit,
    /// Whoever read the output has gone.
    OutputClosed(std::io::Error),
}

/// A run-time error. Operations raise it without a place, and the machine adds one.
/// Clones share it, since every definition that rests on a broken one keeps its error.
#[derive(Clone, Debug)]
pub struct RuntimeError(Rc<Report>);

#[derive(Clone, Debug)]
struct Report {
    code: Code,
    message: String,
    help: Option<String>,
    /// The kind that a program gave to an error of its own.
    tag: Option<Str>,
    placed: Option<Diagnostic>,
}

impl RuntimeError {
    #[cold]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self(Rc::new(Report {
            code,
            message: message.into(),
            help: None,
            tag: None,
            placed: None,
        }))
    }

    pub fn mismatch(message: impl Into<String>) -> Self {
        Self::new(Code::TypeMismatch, message)
    }

    pub fn shape(message: impl Into<String>) -> Self {
        Self::new(Code::ShapeMismatch, message)
    }

    pub fn subscript(message: impl Into<String>) -> Self {
        Self::new(Code::BadSubscript, message)
    }

    pub fn argument(message: impl Into<String>) -> Self {
        Self::new(Code::InvalidArgument, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(Code::RunLimit, message)
    }

    fn report(&mut self) -> &mut Report {
        Rc::make_mut(&mut self.0)
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.report().help = Some(help.into());
        self
    }

    pub fn tagged(mut self, tag: Str) -> Self {
        self.report().tag = Some(tag);
        self
    }

    pub fn code(&self) -> Code {
        self.0.code
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn tag(&self) -> Option<&Str> {
        self.0.tag.as_ref()
    }

    pub fn place(&self) -> Option<&Diagnostic> {
        self.0.placed.as_ref()
    }

    /// Gives it a place, unless it has one: the innermost place wins.
    pub fn at(self, source: &Source, span: Span) -> Self {
        self.at_with(source, span, |diagnostic| diagnostic)
    }

    pub fn at_with(
        mut self,
        source: &Source,
        span: Span,
        annotate: impl FnOnce(Diagnostic) -> Diagnostic,
    ) -> Self {
        if self.0.placed.is_none() {
            self.report().placed = Some(annotate(self.unplaced(source, span)));
        }
        self
    }

    /// Rewrites its diagnostic, if it has a place.
    pub fn amend(mut self, change: impl FnOnce(Diagnostic) -> Diagnostic) -> Self {
        self.report().placed = self.report().placed.take().map(change);
        self
    }

    fn unplaced(&self, source: &Source, span: Span) -> Diagnostic {
        let diagnostic = Diagnostic::new(self.0.code, source, span, self.message());
        match &self.0.help {
            Some(help) => diagnostic.with_help(help),
            None => diagnostic,
        }
    }

    pub fn into_diagnostic(mut self, source: &Source, span: Span) -> Diagnostic {
        self.report()
            .placed
            .take()
            .unwrap_or_else(|| self.unplaced(source, span))
    }
}

impl From<Diagnostic> for RuntimeError {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut error = Self::new(diagnostic.0.code, diagnostic.message());
        error.report().placed = Some(diagnostic);
        error
    }
}

impl From<RuntimeError> for Unwind {
    fn from(error: RuntimeError) -> Self {
        Self::Error(error)
    }
}

impl From<Diagnostic> for Unwind {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Error(diagnostic.into())
    }
}

impl Unwind {
    pub fn map_error(self, change: impl FnOnce(RuntimeError) -> RuntimeError) -> Self {
        match self {
            Self::Error(error) => Self::Error(change(error)),
            other => other,
        }
    }
}
