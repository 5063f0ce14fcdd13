//! The formulas that are applied to a table, parsed before any of it is read.

use std::sync::Arc;

use crate::api::Error;
use crate::check::Checker;
use crate::diagnostics::{Category, Diagnostic};
use crate::dialects::Dialect;
use crate::eval::Sense;
use crate::source::{NoIncludes, Source};
use crate::syntax::{Kind, Literal, Mode, NodeId, Tree};

pub struct Formulas {
    pub dialect: Dialect,
    pub derived: Vec<(String, Arc<Tree>)>,
    pub filter: Option<Arc<Tree>>,
}

/// The names in `tree` that are not called.
pub fn variables(tree: &Tree) -> impl Iterator<Item = (NodeId, &str)> {
    let callee = |node| if let Kind::Call { callee, .. } = tree.kind(node) { Some(callee) } else { None };
    let callees: rustc_hash::FxHashSet<NodeId> = tree.ids().filter_map(callee).collect();
    tree.ids().filter(move |node| !callees.contains(node)).filter_map(|node| match tree.kind(node) {
        Kind::Name(name) => Some((node, tree.text(name))),
        _ => None,
    })
}

impl Formulas {
    pub fn parse(
        dialect: Dialect,
        derived: &[(String, String)],
        filter: Option<&str>,
    ) -> Result<Self, Error> {
        let parse = |name: &str, text: &str| {
            let parsed = dialect.grammar().read(&Source::new(name, text), Mode::Expression);
            parsed.into_result().map(Arc::new).map_err(Error::syntax)
        };
        let derive =
            |(name, text): &(String, String)| Ok((name.clone(), parse(&format!("<--derive {name}>"), text)?));
        Ok(Self {
            dialect,
            derived: derived.iter().map(derive).collect::<Result<_, Error>>()?,
            filter: filter.map(|text| parse("<--filter>", text)).transpose()?,
        })
    }

    fn trees(&self) -> impl Iterator<Item = &Tree> {
        self.derived.iter().map(|(_, tree)| tree).chain(&self.filter).map(|tree| &**tree)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.trees().flat_map(variables).map(|(_, name)| name)
    }

    /// The traps that `check` would find in them.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let checker = Checker::new(Arc::new(NoIncludes));
        let lint = |tree| {
            let mut findings = checker.findings(self.dialect.profile(), tree, false);
            findings.run_lints();
            findings.into_diagnostics()
        };
        self.trees().flat_map(lint).filter(|diagnostic| diagnostic.category() == Category::Lint).collect()
    }

    pub fn numbers_rows(&self) -> bool {
        self.dialect
            .language()
            .row_names
            .is_some_and(|own| self.names().any(|name| name.eq_ignore_ascii_case(own.number)))
    }

    pub fn counts_rows(&self) -> bool {
        self.dialect
            .language()
            .row_names
            .is_some_and(|own| self.names().any(|name| name.eq_ignore_ascii_case(own.count)))
    }

    /// Whether the name at `node` is joined to or compared with a string, or handed to a function of strings.
    pub fn is_used_as_text(&self, tree: &Tree, node: NodeId) -> bool {
        let is_string = |node| matches!(tree.kind(node), Kind::Literal(Literal::String(_)));
        let Some(parent) = tree.parents()[node.index()] else { return false };
        match tree.kind(parent) {
            Kind::Binary { .. } => {
                let mut has_string = false;
                tree.walk(parent, |inner| {
                    has_string |= is_string(inner);
                    matches!(tree.kind(inner), Kind::Binary { .. })
                });
                has_string
            }
            Kind::Call { callee, .. } => {
                let builtin = self
                    .dialect
                    .rules()
                    .library
                    .find(crate::eval::Namespace::Function, tree.spelling(callee));
                matches!(
                    builtin.and_then(|builtin| builtin.sense),
                    Some(Sense::Upper | Sense::Lower | Sense::JoinWith | Sense::ToText)
                )
            }
            _ => false,
        }
    }
}
