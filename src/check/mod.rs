//! Finds mistakes without running anything: precedence traps, wrong names and wrong types.
//!
//! The lints here serve every dialect. A dialect adds its own through its [`Profile`].

mod calls;
mod directives;
mod fixes;
mod integers;
mod precedence;
mod regions;
mod selection;
mod types;
mod variables;

use std::cell::OnceCell;
use std::sync::Arc;

pub use calls::{Callables, check_calls};
pub use directives::declared_dialect;
pub use fixes::safe_edits;
pub use integers::check_integer_division;
pub use regions::Regions;
pub use selection::Selection;
pub use types::{Knowledge, infer_types};
pub use variables::{Definitions, words};

use crate::diagnostics::{self, Code, Diagnostic, Severity};
use crate::eval::{Calls, Semantics};
use crate::limits;
use crate::source::{Includes, Source, Span};
use crate::syntax::{Kind, Mode, NodeId, Parsed, Tree, Type};
use directives::Allowances;
use variables::Searches;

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
    caught: OnceCell<Regions>,
    searches: Searches,
    kept: Kept,
    /// How many of the kept diagnostics are about earlier trees of the file.
    first_own: usize,
}

/// The diagnostics of one file. Each severity has room of its own, and one that is silenced takes none.
#[derive(Default)]
struct Kept {
    allowances: Allowances,
    diagnostics: Vec<Diagnostic>,
    counts: [usize; Severity::Error as usize + 1],
}

impl Kept {
    fn has_room(&self, severity: Severity) -> bool {
        self.counts[severity as usize] < limits::FINDINGS
    }

    fn add(&mut self, selection: &Selection, diagnostic: Diagnostic) {
        if selection.has(diagnostic.0.code)
            && self.has_room(diagnostic.severity())
            && !self.allowances.silence(&diagnostic)
        {
            self.counts[diagnostic.severity() as usize] += 1;
            self.diagnostics.push(diagnostic);
        }
    }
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

    /// The selected diagnostics in the order of the text, far more of them than are ever shown.
    pub fn check_fully(&self, profile: &'static Profile, source: &Source) -> Vec<Diagnostic> {
        let mut trees = self.parse(profile, source).peekable();
        let (allowances, mistakes) = Allowances::read(profile, source, || match self.layout {
            Layout::File => trees
                .peek()
                .map(|parsed| directives::strings_that_look_like_one(&parsed.tree))
                .unwrap_or_default(),
            Layout::Lines => self
                .parse(profile, source)
                .flat_map(|parsed| directives::strings_that_look_like_one(&parsed.tree))
                .collect(),
        });
        let mut kept = Kept { allowances, ..Kept::default() };
        let is_file = self.layout == Layout::File && profile.semantics.grammar.has_statements;
        for Parsed { tree, diagnostics } in trees {
            let mut findings = Findings {
                first_own: kept.diagnostics.len(),
                kept,
                ..self.findings(profile, &tree, is_file)
            };
            diagnostics.into_iter().for_each(|diagnostic| findings.report(diagnostic));
            findings.run_lints();
            kept = findings.kept;
        }
        mistakes.into_iter().for_each(|mistake| kept.add(&self.selection, mistake));
        let mut diagnostics = kept.diagnostics;
        diagnostics.sort_by_key(|diagnostic| (!diagnostic.source().is(source), diagnostic.span().start));
        diagnostics
    }

    pub fn check(&self, profile: &'static Profile, source: &Source) -> Vec<Diagnostic> {
        let mut diagnostics = self.check_fully(profile, source);
        diagnostics::cap(&mut diagnostics);
        diagnostics
    }

    pub fn findings<'c>(&'c self, profile: &'static Profile, tree: &'c Tree, is_file: bool) -> Findings<'c> {
        Findings {
            tree,
            profile,
            rules: profile.semantics,
            checker: self,
            is_file,
            parents: OnceCell::new(),
            caught: OnceCell::new(),
            searches: Searches::default(),
            kept: Kept::default(),
            first_own: 0,
        }
    }
}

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
        // What was built from text that did not parse is a guess.
        let tree = self.tree;
        self.withhold_fixes(|| Regions::of(tree, |node| tree.kind(node) == Kind::Error));
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.kept.diagnostics
    }

    pub fn wants(&self, code: Code) -> bool {
        self.checker.selection.has(code) && self.kept.has_room(code.severity())
    }

    pub fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.tree.source(), span, message)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.kept.add(&self.checker.selection, diagnostic);
    }

    pub fn text(&self, span: Span) -> &'c str {
        self.tree.source().slice(span)
    }

    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.parents.get_or_init(|| self.tree.parents())[node.index()]
    }

    /// The nodes around `node`, innermost first. A flat sum has as many as it has terms.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.parent(node), |&inner| self.parent(inner))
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
        let is_catch = |outer| matches!(self.tree.kind(outer), Kind::Call { callee, .. } if catches(callee));
        self.caught.get_or_init(|| Regions::of(self.tree, is_catch)).encloses(self.tree.span(node))
    }

    /// Takes back each fix so far that edits a region where the spelling counts, and not only the tree.
    pub fn withhold_fixes(&mut self, regions: impl FnOnce() -> Regions) {
        let own = &mut self.kept.diagnostics[self.first_own..];
        if own.iter().all(|diagnostic| diagnostic.0.fix.is_none()) {
            return;
        }
        let regions = regions();
        for diagnostic in own {
            diagnostic.0.fix.take_if(|fix| fix.edits.iter().any(|edit| regions.covers(edit.span)));
        }
    }
}
