//! Which names a stretch of code gives values to. Order is ignored, so only sure slips are reported.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::LintContext;
use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::eval::Namespace;
use crate::limits;
use crate::source::excerpt;
use crate::syntax::{NodeId, NodeKind, Tree};

#[derive(Default)]
pub struct Definitions<'t> {
    /// For each name, the value that it is given if that happens exactly once and plainly.
    values: FxHashMap<&'t str, Option<NodeId>>,
    /// The nodes that are set, and so are not uses.
    targets: FxHashSet<NodeId>,
}

/// The runs of name characters in `text`, which is code that could not be parsed or is not yet.
pub fn words<'t>(text: &'t str, extra: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(move |c: char| !c.is_alphanumeric() && c != '_' && !extra.contains(c))
        .filter(|word| !word.is_empty())
}

impl<'t> Definitions<'t> {
    /// Notes that `name` gets a value that cannot be seen.
    pub fn add(&mut self, name: &'t str) {
        self.values.insert(name, None);
    }

    pub fn set(&mut self, tree: &'t Tree, target: NodeId, value: Option<NodeId>) {
        if let Some(name) = tree.name(target) {
            self.targets.insert(target);
            self.values
                .entry(name)
                .and_modify(|known| *known = None)
                .or_insert(value);
        }
    }

    /// Notes what `node` itself assigns or declares.
    pub fn note(&mut self, tree: &'t Tree, node: NodeId) {
        match tree.kind(node) {
            NodeKind::Assign {
                op: None,
                target,
                value,
                ..
            } => self.set(tree, target, Some(value)),
            NodeKind::Assign { target, .. } => self.invalidate(tree.spelling(target)),
            NodeKind::Define { name, value } => self.set(tree, name, value),
            NodeKind::ForRange { variable, .. } | NodeKind::ForEach { variable, .. } => {
                self.set(tree, variable, None)
            }
            _ => {}
        }
    }

    /// Notes that `name`, if it has a value, may get another.
    pub fn invalidate(&mut self, name: &str) {
        if let Some(value) = self.values.get_mut(name) {
            *value = None;
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.values.contains_key(name)
    }

    pub fn is_target(&self, node: NodeId) -> bool {
        self.targets.contains(&node)
    }

    pub fn names(&self) -> impl Iterator<Item = &'t str> {
        self.values.keys().copied()
    }

    /// The one value of the name at `node`, if it is given earlier in the text.
    pub fn sole_value(&self, tree: &Tree, node: NodeId) -> Option<NodeId> {
        self.values
            .get(tree.name(node)?)
            .copied()
            .flatten()
            .filter(|&value| value < node)
    }
}

/// The work spent on finding near names. Each search reads every known name.
#[derive(Default)]
pub struct Searches {
    count: Cell<usize>,
    comparisons: Cell<usize>,
    is_end_reported: Cell<bool>,
}

impl Searches {
    fn are_spent(&self) -> bool {
        self.count.get() > 4 * limits::DIAGNOSTICS
            && self.comparisons.get() > limits::NAME_COMPARISONS
    }
}

impl LintContext<'_> {
    /// Offers the nearest of `known`, while the budget for searches lasts.
    pub fn with_nearest<'n>(
        &self,
        diagnostic: Diagnostic,
        name: &str,
        known: impl IntoIterator<Item = &'n str>,
    ) -> Diagnostic {
        if self.searches.are_spent() {
            return diagnostic;
        }
        self.searches.count.update(|count| count + 1);
        let counted = known
            .into_iter()
            .inspect(|_| self.searches.comparisons.update(|count| count + 1));
        diagnostic.with_nearest_name(name, counted)
    }

    /// Lets an unknown name pass because no known one is near, and says so if none could be sought.
    pub fn pass_unknown(&mut self, node: NodeId) {
        if self.searches.are_spent() && !self.searches.is_end_reported.replace(true) {
            let message = "there are too many unknown names, so from here on they are not checked for misspellings";
            self.report(
                self.diagnostic(Code::InputLimit, self.tree.span(node), message)
                    .with_severity(Severity::Warning),
            );
        }
    }

    /// Says that the name at `node` is not defined, and offers a hint or the nearest of `known`.
    pub fn unknown<'n>(
        &self,
        node: NodeId,
        namespace: Namespace,
        known: impl IntoIterator<Item = &'n str>,
    ) -> Diagnostic {
        let name = self.tree.spelling(node);
        let (code, noun) = self.semantics.undefined_kind(namespace);
        let diagnostic = self.diagnostic(
            code,
            self.tree.span(node),
            format!("{noun} `{}` is not defined", excerpt(name)),
        );
        let diagnostic = diagnostic.with_severity(Severity::Warning);
        match (self.semantics.names.hint)(name) {
            Some(hint) => diagnostic.with_help(hint),
            None => self.with_nearest(
                diagnostic,
                name,
                known.into_iter().chain(
                    self.semantics
                        .library
                        .names(namespace)
                        .map(|name| -> &'n str { name }),
                ),
            ),
        }
    }

    pub fn is_predefined(&self, namespace: Namespace, name: &str) -> bool {
        self.semantics.library.find(namespace, name).is_some()
    }

    /// Reports an assignment to something that is no variable and no part of one.
    pub fn refuse_target(&mut self, target: NodeId, why: &str) {
        let message = format!(
            "`{}` {why}, so it cannot be assigned",
            self.tree.excerpt(target)
        );
        self.report(self.diagnostic(Code::NotAssignable, self.tree.span(target), message));
    }
}
