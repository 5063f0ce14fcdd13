//! The formulas that are applied to a table, parsed before any of it is read.

use std::sync::Arc;

use crate::api::Error;
use crate::check::Checker;
use crate::diagnostics::{Category, Diagnostic};
use crate::dialects::Dialect;
use crate::eval::{Namespace, Sense};
use crate::source::{NoIncludes, Source};
use crate::syntax::{BinaryOp, Kind, Literal, Mode, NodeId, Tree, UnaryOp};

pub struct Formulas {
    pub dialect: Dialect,
    pub derived: Vec<(String, Arc<Tree>)>,
    pub filter: Option<Arc<Tree>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Number,
    Text,
    Either,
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

    /// What the place of the name at `node` says about its type.
    pub fn usage(&self, tree: &Tree, parents: &[Option<NodeId>], node: NodeId) -> Usage {
        let mut around = std::iter::successors(parents[node.index()], |inner| parents[inner.index()]);
        let Some(parent) = around.find(|&outer| !matches!(tree.kind(outer), Kind::Paren(_))) else {
            return Usage::Either;
        };
        match tree.kind(parent) {
            Kind::Binary { op, left, right, .. } if op == BinaryOp::Add || op.is_comparison() => {
                let beside = |side| match tree.kind(side) {
                    Kind::Binary { op: BinaryOp::Add, right, .. } => tree.kind(right),
                    other => other,
                };
                let usage = |side| match beside(side) {
                    Kind::Literal(Literal::String(_)) => Some(Usage::Text),
                    Kind::Literal(Literal::Integer(..) | Literal::Real(..)) => Some(Usage::Number),
                    _ => None,
                };
                usage(left).or(usage(right)).unwrap_or(Usage::Either)
            }
            Kind::Binary { op, .. } if op.is_logical() || op == BinaryOp::Named => Usage::Either,
            Kind::Binary { .. } | Kind::Unary { op: UnaryOp::Negate, .. } => Usage::Number,
            Kind::Call { callee, .. } => {
                let builtin = self.dialect.rules().library.find(Namespace::Function, tree.spelling(callee));
                match builtin.and_then(|builtin| builtin.sense) {
                    Some(Sense::Upper | Sense::Lower | Sense::JoinWith | Sense::ToText) => Usage::Text,
                    Some(Sense::Math(_)) => Usage::Number,
                    _ => Usage::Either,
                }
            }
            _ => Usage::Either,
        }
    }
}
