//! What the circuit's rules share in wording their findings.

use super::model::Circuit;
use super::name::Name;
use super::statement::Statement;
use crate::diagnostics::{Code, Diagnostic, Severity};

impl Circuit<'_> {
    pub fn diagnostic(&self, code: Code, at: Name<'_>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.names.tree(at.file).source(), at.span, message)
    }

    pub fn also_at(
        &self,
        diagnostic: Diagnostic,
        other: Name<'_>,
        label: impl Into<String>,
    ) -> Diagnostic {
        diagnostic.with_secondary_in(self.names.tree(other.file).source(), other.span, label)
    }

    /// An error only where the simulator is sure to meet the statement, and so to refuse the deck.
    pub fn refusal(&self, statement: &Statement<'_>, diagnostic: Diagnostic) -> Diagnostic {
        let severity = if self.is_always_simulated(statement) {
            Severity::Error
        } else {
            Severity::Warning
        };
        diagnostic.with_severity(severity)
    }
}
