//! Parsing and checking.

use std::sync::Arc;

use crate::check::{Checker, declared_dialect};
use crate::diagnostics::{self, Code, Diagnostic, Severity};
use crate::dialects::Dialect;
use crate::source::{NoIncludes, Source};
use crate::syntax::{self, Mode};

/// A text as a dialect reads it. Parsing never fails: what is broken shows in the diagnostics.
pub struct Parsed(pub(crate) syntax::Parsed);

impl Parsed {
    /// The syntax errors, and warnings about text that the language discards.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// Whether there is no error.
    pub fn is_valid(&self) -> bool {
        !self.0.has_errors()
    }

    /// The text with each operator application in one pair of parentheses.
    pub fn grouping(&self) -> String {
        syntax::grouping(&self.0.tree, self.0.tree.root())
    }

    /// The tree as text, one node a line. Its layout may change.
    pub fn outline(&self) -> String {
        super::explanation::outline(&self.0.tree)
    }
}

impl std::fmt::Debug for Parsed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parsed")
            .field("grouping", &self.grouping())
            .field("diagnostics", &self.0.diagnostics)
            .finish()
    }
}

#[inline]
fn parse(dialect: Dialect, source: &Source, mode: Mode) -> Parsed {
    let mut parsed = dialect.grammar().parse(source, mode);
    diagnostics::cap(&mut parsed.diagnostics);
    Parsed(parsed)
}

/// Parses one expression.
///
/// ```
/// use precedent::{Dialect, Source, parse_expression};
///
/// let parsed = parse_expression(Dialect::MacAnova, &Source::new("example", "x + y <- z + 1"));
/// assert_eq!(parsed.grouping(), "(x + (y <- (z + 1)))");
/// ```
pub fn parse_expression(dialect: Dialect, source: &Source) -> Parsed {
    parse(dialect, source, Mode::Expression)
}

/// Parses a whole file. A netlist has a title line if its name ends in `.cir`, `.sp` or `.net`.
pub fn parse_file(dialect: Dialect, source: &Source) -> Parsed {
    parse(dialect, source, Mode::File)
}

/// Checks a whole file with the default rules. Files that it includes are not read.
///
/// ```
/// use precedent::{Dialect, Source, check};
///
/// let found = check(Dialect::Nexxim, &Source::new("gain.inc", ".param g='-x**2'"));
/// assert_eq!(found[0].code(), "negated-power");
/// assert_eq!((found[0].start().line, found[0].start().column), (1, 13));
/// ```
pub fn check(dialect: Dialect, source: &Source) -> Vec<Diagnostic> {
    Checker::new(Arc::new(NoIncludes)).check(dialect.check_config(), source)
}

/// The dialect that a comment in the file names, or else that of its extension.
pub fn detect_dialect(source: &Source) -> Result<Option<Dialect>, Diagnostic> {
    match declared_dialect(source) {
        Some((name, span)) => {
            name.parse()
                .map(Some)
                .map_err(|unknown: crate::dialects::UnknownName| {
                    Diagnostic::new(Code::UnknownDirective, source, span, unknown.0)
                        .with_severity(Severity::Error)
                })
        }
        None => Ok(source
            .name()
            .rsplit_once('.')
            .and_then(|(_, extension)| Dialect::from_extension(extension))),
    }
}
