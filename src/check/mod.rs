//! Finds mistakes without running anything: precedence traps, wrong names and wrong types.
//!
//! The lints here serve every dialect. A dialect adds its own through its [`Profile`].

mod calls;
mod directives;
mod fixes;
mod integers;
mod precedence;
mod selection;
mod types;
mod variables;

use std::cell::{Cell, OnceCell};
use std::sync::Arc;

pub use calls::{Callables, check_calls};
pub use directives::declared_dialect;
pub use fixes::safe_edits;
pub use integers::check_integer_division;
pub use selection::Selection;
pub use types::{Knowledge, infer_types};
pub use variables::{Definitions, words};

use crate::diagnostics::{self, Code, Diagnostic};
use crate::eval::{Calls, Semantics};
use crate::source::{Includes, Source, Span};
use crate::syntax::{Kind, Mode, NodeId, Parsed, Tree, Type};

/// What a dialect tells the checker.
pub struct Profile {
    pub semantics: &'static Semantics,
    /// The types that its scalars can have.
    pub types: &'static [Type],
    /// Whether a type error refuses a whole expression before any of it runs.
    pub checks_types_first: bool,
    /// The marks that open a comment.
    pub comment_marks: &'static [&'static str],
    /// Whether line 1 of a file is a title, and not code.
    pub has_title: fn(&Source) -> bool,
    /// Its own lints, and its checks of names.
    pub lints: fn(&mut Findings<'_>),
}

/// How a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    File,
    /// One expression a line.
    Lines,
}

pub struct Checker {
    pub selection: Selection,
    pub layout: Layout,
    pub includes: Arc<dyn Includes>,
    /// Trees of included files, each parsed once.
    pub library: crate::syntax::TreeCache,
}

/// One tree being checked, and what has been found in it.
pub struct Findings<'c> {
    pub tree: &'c Tree,
    pub profile: &'static Profile,
    pub rules: &'static Semantics,
    pub checker: &'c Checker,
    /// Whether the tree is a whole file. A lone expression gets its names from outside.
    pub is_file: bool,
    parents: OnceCell<Vec<Option<NodeId>>>,
    /// How often the nearest known name has been sought.
    searches: Cell<usize>,
    diagnostics: Vec<Diagnostic>,
}

impl Checker {
    pub fn new(includes: Arc<dyn Includes>) -> Self {
        Self { selection: Selection::default(), layout: Layout::File, includes, library: Default::default() }
    }

    /// The trees of a file in this checker's layout.
    pub fn parse<'s>(
        &self,
        profile: &'static Profile,
        source: &'s Source,
    ) -> Box<dyn Iterator<Item = Parsed> + 's> {
        let grammar = profile.semantics.grammar;
        match self.layout {
            Layout::File => Box::new(std::iter::once(grammar.read(source, Mode::File))),
            Layout::Lines => Box::new(
                profile
                    .expression_lines(source)
                    .map(move |line| (grammar.parse)(source, line, Mode::Expression)),
            ),
        }
    }

    /// Every selected diagnostic, in the order of the text and with no limit on their number.
    pub fn check_fully(&self, profile: &'static Profile, source: &Source) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        let mut strings = Vec::new();
        for parsed in self.parse(profile, source) {
            let is_file = self.layout == Layout::File && profile.semantics.grammar.has_statements;
            strings.extend(directives::strings_that_look_like_one(&parsed.tree));
            diagnostics.extend(self.check_parsed(profile, parsed, is_file));
            if diagnostics.len() > MOST_FINDINGS {
                break;
            }
        }
        directives::apply(profile, source, &strings, &mut diagnostics);
        diagnostics.retain(|diagnostic| self.selection.has(diagnostic.0.code));
        diagnostics.sort_by_key(|diagnostic| (!diagnostic.source().is(source), diagnostic.span().start));
        diagnostics
    }

    pub fn check(&self, profile: &'static Profile, source: &Source) -> Vec<Diagnostic> {
        let mut diagnostics = self.check_fully(profile, source);
        diagnostics::cap(&mut diagnostics);
        diagnostics
    }

    pub fn check_parsed(&self, profile: &'static Profile, parsed: Parsed, is_file: bool) -> Vec<Diagnostic> {
        let mut findings = self.findings(profile, &parsed.tree, is_file);
        findings.diagnostics = parsed.diagnostics;
        findings.run_lints();
        findings.diagnostics
    }

    pub fn findings<'c>(&'c self, profile: &'static Profile, tree: &'c Tree, is_file: bool) -> Findings<'c> {
        Findings {
            tree,
            profile,
            rules: profile.semantics,
            checker: self,
            is_file,
            parents: OnceCell::new(),
            searches: Cell::new(0),
            diagnostics: Vec::new(),
        }
    }
}

/// Far more than are ever shown, since comments may still silence some and each may carry a fix.
const MOST_FINDINGS: usize = 50_000;

impl Profile {
    /// The lines of `source` that hold more than blanks or a comment.
    pub fn expression_lines<'s>(&'static self, source: &'s Source) -> impl Iterator<Item = Span> + 's {
        source.lines().filter(|&line| !self.is_blank_or_comment(source.slice(line)))
    }

    pub fn is_blank_or_comment(&self, line: &str) -> bool {
        let line = line.trim_ascii();
        match line.strip_prefix("/*") {
            Some(comment) if self.comment_marks.contains(&"/*") => {
                comment.find("*/").is_some_and(|end| end + 2 == comment.len())
            }
            _ => line.is_empty() || self.comment_marks.iter().any(|mark| line.starts_with(mark)),
        }
    }
}

impl<'c> Findings<'c> {
    pub fn run_lints(&mut self) {
        precedence::check(self);
        (self.profile.lints)(self);
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }

    pub fn wants(&self, code: Code) -> bool {
        self.checker.selection.has(code) && self.diagnostics.len() < MOST_FINDINGS
    }

    pub fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.tree.source(), span, message)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if self.wants(diagnostic.0.code) {
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn text(&self, span: Span) -> &'c str {
        self.tree.source().slice(span)
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.parents.get_or_init(|| self.tree.parents())[node.index()]
    }

    /// The nodes around `node`, innermost first. A long chain of operators is cut short.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        const FARTHEST: usize = 200;
        std::iter::successors(self.parent(node), |&inner| self.parent(inner)).take(FARTHEST)
    }

    /// Whether `node` decides a branch or a loop.
    pub fn is_test(&self, node: NodeId) -> bool {
        self.parent(node).is_some_and(|parent| self.tree.tests_of(parent).contains(&node))
    }

    /// An error that the program sets out to catch is no mistake.
    pub fn is_caught(&self, node: NodeId) -> bool {
        let catches = |callee| {
            self.rules.names.calls == Calls::Values && matches!(self.tree.name(callee), Some("catch" | "try"))
        };
        self.ancestors(node)
            .any(|outer| matches!(self.tree.kind(outer), Kind::Call { callee, .. } if catches(callee)))
    }

    /// Whether text that is put around `node` could change how a macro is pasted together.
    pub fn is_pasted(&self, node: NodeId) -> bool {
        let mut has_placeholder = false;
        if self.tree.typed(node).len() < 1000 {
            self.tree.walk(node, |inner| {
                has_placeholder |= self.tree.kind(inner) == Kind::Placeholder;
                true
            });
        }
        has_placeholder
            || self.ancestors(node).any(|outer| matches!(self.tree.kind(outer), Kind::Verbatim { .. }))
    }
}
