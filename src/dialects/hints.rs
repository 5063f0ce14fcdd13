//! Applies a dialect's hints to what the checker has found.

use crate::check::{LintContext, Regions};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::syntax::{Mistakes, Stage};

/// Names from other languages, and what this one calls the same thing.
pub struct Synonym {
    pub foreign: &'static [&'static str],
    pub own: &'static str,
}

impl Synonym {
    pub const fn new(foreign: &'static [&'static str], own: &'static str) -> Self {
        Self { foreign, own }
    }
}

pub fn own_name(synonyms: &[Synonym], name: &str) -> Option<&'static str> {
    let found = synonyms
        .iter()
        .find(|synonym| synonym.foreign.contains(&name));
    found.map(|synonym| synonym.own)
}

pub fn is_undefined(diagnostic: &Diagnostic) -> bool {
    matches!(
        diagnostic.code_id(),
        Code::UnknownName | Code::UnknownFunction
    )
}

/// Diagnostics that are held back, so that hints can still replace them.
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Whether the tree is not what was meant, so that a fix which keeps it is of no use.
    is_misread: bool,
}

impl Findings {
    pub fn take(cx: &mut LintContext<'_>) -> Self {
        Self {
            diagnostics: cx.take_findings(),
            is_misread: false,
        }
    }

    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
        self.is_misread = true;
    }

    pub fn remove(&mut self, is_follow_up: impl Fn(&Diagnostic) -> bool) {
        let count = self.diagnostics.len();
        self.diagnostics
            .retain(|diagnostic| !is_follow_up(diagnostic));
        self.is_misread |= self.diagnostics.len() < count;
    }

    /// Replaces the findings that a common mistake explains.
    pub fn explain(&mut self, cx: &LintContext<'_>, mistakes: &Mistakes) {
        let tree = cx.tree;
        let source = tree.source();
        self.remove(|diagnostic| {
            diagnostic.source().is(source) && tree.is_in_mistake(diagnostic.span().start)
        });
        let span = if cx.is_file {
            source.span()
        } else {
            tree.span(tree.root())
        };
        let explained = mistakes.explain(Stage::Checker, source, span, &mut self.diagnostics);
        self.is_misread |= !explained.is_empty();
    }

    /// Suggests the dialect's own name for each undefined one that has a synonym.
    pub fn suggest_synonyms(&mut self, language: &str, synonyms: &[Synonym]) {
        for diagnostic in self.diagnostics.iter_mut().filter(|d| is_undefined(d)) {
            let span = diagnostic.span();
            if let Some(own) = own_name(synonyms, diagnostic.source().slice(span)) {
                let help = format!("{language} writes this `{own}`");
                *diagnostic = diagnostic
                    .clone()
                    .with_suggestion(help, vec![Edit::replace(span, own)]);
            }
        }
    }

    pub fn report(self, cx: &mut LintContext<'_>) {
        for diagnostic in self.diagnostics {
            cx.report(diagnostic);
        }
        if self.is_misread {
            let tree = cx.tree;
            cx.withhold_fixes(|| Regions::of(tree, |_| true));
        }
    }
}
