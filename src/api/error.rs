use std::fmt;

use crate::diagnostics::{self, Category, Code, Diagnostic};

/// Why a text has no value or no translation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is not in the language.
    Syntax,
    /// It parses but cannot be computed. A type error counts here, even if found before running.
    Eval,
    /// The target of a translation cannot express it.
    Untranslatable,
}

impl ErrorKind {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Eval => "eval",
            Self::Untranslatable => "untranslatable",
        }
    }
}

/// A failure, with at least one error among its diagnostics.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// The stage at which it failed.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What went wrong, and where.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(crate) fn new(kind: ErrorKind, mut diagnostics: Vec<Diagnostic>) -> Self {
        diagnostics::cap(&mut diagnostics);
        Self { kind, diagnostics }
    }

    pub(crate) fn syntax(diagnostics: Vec<Diagnostic>) -> Self {
        Self::new(ErrorKind::Syntax, diagnostics)
    }

    pub(crate) fn eval(diagnostic: Diagnostic) -> Self {
        Self::new(ErrorKind::Eval, vec![diagnostic])
    }

    pub(crate) fn with_note(self, note: &str) -> Self {
        Self {
            diagnostics: self
                .diagnostics
                .into_iter()
                .map(|diagnostic| diagnostic.with_note(note))
                .collect(),
            ..self
        }
    }

    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics
            .iter()
            .find(|diagnostic| diagnostic.is_error())
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        let kind = match diagnostic.category() {
            Category::Syntax => ErrorKind::Syntax,
            _ if diagnostic.code_id() == Code::Untranslatable => ErrorKind::Untranslatable,
            _ => ErrorKind::Eval,
        };
        Self::new(kind, vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostics
            .iter()
            .try_for_each(|diagnostic| write!(f, "{diagnostic}"))
    }
}

impl std::error::Error for Error {}
