//! Finds mistakes without running anything: precedence traps, wrong names and wrong types.
//!
//! The lints here serve every dialect. A dialect adds its own through its [`CheckConfig`].

mod calls;
mod directives;
mod fixes;
mod includes;
mod integers;
mod names;
mod precedence;
mod regions;
mod selection;
mod types;

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

pub use calls::ForeignCall;
pub use directives::declared_dialect;
pub use fixes::safe_edits;
pub use includes::merge_missing_includes;
pub use integers::check_integer_division;
pub use names::Verdict;
pub use regions::Regions;
pub use selection::Selection;
pub use types::type_diagnostics;

use crate::diagnostics::{self, Code, Diagnostic, Severity};
use crate::eval::Semantics;
use crate::limits;
use crate::sema::{Loader, Resolution, Scoping};
use crate::source::{Includes, Source, Span};
use crate::syntax::{Mode, NodeId, NodeKind, Parsed, Tree, Type};
use directives::Allowances;
use names::NameSearch;

/// What a dialect tells the checker.
pub struct CheckConfig {
    pub semantics: &'static Semantics,
    /// The types that its scalars can have.
    pub types: &'static [Type],
    /// Whether a type error refuses a whole expression before any of it runs.
    pub checks_types_first: bool,
    /// The marks that open a comment.
    pub comment_marks: &'static [&'static str],
    /// Whether line 1 of a file is a title, and not code.
    pub has_title: fn(&Source) -> bool,
    pub foreign_calls: &'static [ForeignCall],
    /// Its own lints, and its judgement of names that nothing defines.
    pub lints: fn(&mut LintContext<'_>),
}

/// How a file is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputMode {
    File,
    /// One expression a line.
    Lines,
}

pub struct Checker {
    pub selection: Selection,
    pub input_mode: InputMode,
    pub includes: Arc<dyn Includes>,
    /// Trees of included files, each parsed once.
    pub library: Arc<crate::syntax::TreeCache>,
}

/// One tree being checked, and what has been found in it.
pub struct LintContext<'c> {
    pub tree: &'c Tree,
    pub check_config: &'static CheckConfig,
    pub semantics: &'static Semantics,
    pub checker: &'c Checker,
    /// Whether the tree is a whole file. A lone expression gets its names from outside.
    pub is_file: bool,
    pub names: Rc<Resolution<'c>>,
    parents: OnceCell<Vec<Option<NodeId>>>,
    search: NameSearch,
    collector: Collector,
    /// How many of the kept diagnostics are about earlier trees of the file.
    first_own: usize,
}

/// The diagnostics of one file. Each severity has room of its own, and one that is silenced takes none.
#[derive(Default)]
struct Collector {
    allowances: Allowances,
    diagnostics: Vec<Diagnostic>,
    counts: [usize; Severity::Error as usize + 1],
}

impl Collector {
    fn has_room(&self, severity: Severity) -> bool {
        self.counts[severity as usize] < limits::FINDINGS
    }

    fn add(&mut self, selection: &Selection, diagnostic: Diagnostic) {
        if selection.has(diagnostic.code_id())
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
        Self {
            selection: Selection::default(),
            input_mode: InputMode::File,
            includes,
            library: Default::default(),
        }
    }

    /// The trees of a file in this checker's layout.
    pub fn parse<'s>(
        &self,
        check_config: &'static CheckConfig,
        source: &'s Source,
    ) -> Box<dyn Iterator<Item = Parsed> + 's> {
        let grammar = check_config.semantics.grammar;
        match self.input_mode {
            InputMode::File => Box::new(std::iter::once(grammar.parse(source, Mode::File))),
            InputMode::Lines => Box::new(
                check_config
                    .expression_lines(source)
                    .map(move |line| (grammar.parse_span)(source, line, Mode::Expression)),
            ),
        }
    }

    /// The selected diagnostics in the order of the text, far more of them than are ever shown.
    pub fn check_fully(
        &self,
        check_config: &'static CheckConfig,
        source: &Source,
    ) -> Vec<Diagnostic> {
        let mut trees = self.parse(check_config, source).peekable();
        let (allowances, mistakes) =
            Allowances::read(check_config, source, || match self.input_mode {
                InputMode::File => trees
                    .peek()
                    .map(|parsed| directives::strings_that_look_like_one(&parsed.tree))
                    .unwrap_or_default(),
                InputMode::Lines => self
                    .parse(check_config, source)
                    .flat_map(|parsed| directives::strings_that_look_like_one(&parsed.tree))
                    .collect(),
            });
        let mut collector = Collector {
            allowances,
            ..Collector::default()
        };
        let is_file =
            self.input_mode == InputMode::File && check_config.semantics.grammar.has_statements;
        for Parsed { tree, diagnostics } in trees {
            let mut cx = LintContext {
                first_own: collector.diagnostics.len(),
                collector,
                ..self.lint_context(check_config, &tree, is_file)
            };
            diagnostics
                .into_iter()
                .for_each(|diagnostic| cx.report(diagnostic));
            cx.run_lints();
            collector = cx.collector;
        }
        mistakes
            .into_iter()
            .for_each(|mistake| collector.add(&self.selection, mistake));
        let mut diagnostics = collector.diagnostics;
        diagnostics
            .sort_by_key(|diagnostic| (!diagnostic.source().is(source), diagnostic.span().start));
        merge_missing_includes(&mut diagnostics);
        diagnostics
    }

    pub fn check(&self, check_config: &'static CheckConfig, source: &Source) -> Vec<Diagnostic> {
        let mut diagnostics = self.check_fully(check_config, source);
        diagnostics::cap(&mut diagnostics);
        diagnostics
    }

    /// What the names in `tree` mean.
    pub fn resolve<'t>(
        &self,
        check_config: &CheckConfig,
        tree: &'t Tree,
        is_file: bool,
    ) -> Resolution<'t> {
        let semantics = check_config.semantics;
        if !is_file {
            return Resolution::of_formula(semantics, tree);
        }
        // Where order is immaterial, any name in a library may come from the file that loads it.
        let is_library = matches!(semantics.names.scoping, Scoping::Declarative)
            && !(check_config.has_title)(tree.source());
        let loader = Loader {
            includes: &*self.includes,
            trees: &self.library,
            reads_files: !is_library,
        };
        Resolution::of_file(semantics, tree, Some(loader))
    }

    pub fn lint_context<'c>(
        &'c self,
        check_config: &'static CheckConfig,
        tree: &'c Tree,
        is_file: bool,
    ) -> LintContext<'c> {
        LintContext {
            tree,
            check_config,
            semantics: check_config.semantics,
            checker: self,
            is_file,
            parents: OnceCell::new(),
            names: Rc::new(self.resolve(check_config, tree, is_file)),
            search: NameSearch::default(),
            collector: Collector::default(),
            first_own: 0,
        }
    }
}

impl CheckConfig {
    /// The lines of `source` that hold more than blanks or a comment.
    pub fn expression_lines<'s>(
        &'static self,
        source: &'s Source,
    ) -> impl Iterator<Item = Span> + 's {
        source
            .lines()
            .filter(|&line| !self.is_blank_or_comment(source.slice(line)))
    }

    pub fn is_blank_or_comment(&self, line: &str) -> bool {
        let line = line.trim_ascii();
        match line.strip_prefix("/*") {
            Some(comment) if self.comment_marks.contains(&"/*") => comment
                .find("*/")
                .is_some_and(|end| end + 2 == comment.len()),
            _ => line.is_empty() || self.comment_marks.iter().any(|mark| line.starts_with(mark)),
        }
    }
}

impl<'c> LintContext<'c> {
    pub fn run_lints(&mut self) {
        precedence::check(self);
        calls::check(self);
        types::check(self);
        (self.check_config.lints)(self);
        // What was built from text that did not parse is a guess.
        let tree = self.tree;
        self.withhold_fixes(|| Regions::of(tree, |node| tree.kind(node) == NodeKind::Error));
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.collector.diagnostics
    }

    /// Takes back what the lints have found in this tree, so that it can be revised.
    pub fn take_findings(&mut self) -> Vec<Diagnostic> {
        let Collector {
            diagnostics,
            counts,
            ..
        } = &mut self.collector;
        let is_finding = |found: &mut Diagnostic| found.category() != diagnostics::Category::Syntax;
        let findings: Vec<_> = diagnostics
            .extract_if(self.first_own.., is_finding)
            .collect();
        for finding in &findings {
            counts[finding.severity() as usize] -= 1;
        }
        findings
    }

    pub fn wants(&self, code: Code) -> bool {
        self.checker.selection.has(code) && self.collector.has_room(code.severity())
    }

    pub fn diagnostic(&self, code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, self.tree.source(), span, message)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.collector.add(&self.checker.selection, diagnostic);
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
        self.parent(node)
            .is_some_and(|parent| self.tree.tests_of(parent).contains(&node))
    }

    /// Withdraws each fix so far that edits a region where the spelling counts, and not only the tree.
    pub fn withhold_fixes(&mut self, regions: impl FnOnce() -> Regions) {
        let own = &mut self.collector.diagnostics[self.first_own..];
        if own.iter().all(|diagnostic| diagnostic.fix().is_none()) {
            return;
        }
        let regions = regions();
        for diagnostic in own {
            diagnostic
                .0
                .fix
                .take_if(|fix| fix.edits.iter().any(|edit| regions.covers(edit.span)));
        }
    }
}
