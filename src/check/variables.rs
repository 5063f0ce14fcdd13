//! Which names a stretch of code gives values to. Order is ignored, so only sure slips are reported.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Findings;
use crate::diagnostics::{Code, Diagnostic, Severity};
use crate::eval::Namespace;
use crate::source::excerpt;
use crate::syntax::{Kind, NodeId, Tree};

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
            self.values.entry(name).and_modify(|known| *known = None).or_insert(value);
        }
    }

    /// Notes what `node` itself assigns or declares.
    pub fn note(&mut self, tree: &'t Tree, node: NodeId) {
        match tree.kind(node) {
            Kind::Assign { op: None, target, value, .. } => self.set(tree, target, Some(value)),
            Kind::Assign { target, .. } => self.unsettle(tree.spelling(target)),
            Kind::Define { name, value } => self.set(tree, name, value),
            Kind::Count { variable, .. } | Kind::Each { variable, .. } => self.set(tree, variable, None),
            _ => {}
        }
    }

    /// Notes that `name`, if it has a value, may get another.
    pub fn unsettle(&mut self, name: &str) {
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
        self.values.get(tree.name(node)?).copied().flatten().filter(|&value| value < node)
    }
}

impl Findings<'_> {
    /// Says that the name at `node` is not defined, and offers a hint or the nearest of `known`.
    pub fn unknown<'n>(
        &self,
        node: NodeId,
        namespace: Namespace,
        known: impl IntoIterator<Item = &'n str>,
    ) -> Diagnostic {
        // Each search for the nearest name reads them all, and few findings are ever shown.
        const MOST_SEARCHES: usize = 2 * crate::limits::DIAGNOSTICS;
        let name = self.tree.spelling(node);
        let (code, noun) = self.rules.undefined_kind(namespace);
        let diagnostic =
            self.diagnostic(code, self.tree.span(node), format!("{noun} `{}` is not defined", excerpt(name)));
        let diagnostic = diagnostic.with_severity(Severity::Warning);
        self.searches.set(self.searches.get() + 1);
        match (self.rules.names.hint)(name) {
            Some(hint) => diagnostic.with_help(hint),
            None if self.searches.get() > MOST_SEARCHES => diagnostic,
            None => diagnostic.suggesting_name(
                name,
                known.into_iter().chain(self.rules.library.names(namespace).map(|name| -> &'n str { name })),
            ),
        }
    }

    pub fn is_predefined(&self, namespace: Namespace, name: &str) -> bool {
        self.rules.library.find(namespace, name).is_some()
    }

    /// Reports an assignment to something that is no variable and no part of one.
    pub fn refuse_target(&mut self, target: NodeId, why: &str) {
        let message = format!("`{}` {why}, so it cannot be assigned", self.tree.excerpt(target));
        self.report(self.diagnostic(Code::NotAssignable, self.tree.span(target), message));
    }
}
