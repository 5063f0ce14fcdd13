//! Checks that each call names something, with a fitting number of arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::LintContext;
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{Arity, Namespace};
use crate::syntax::{NodeId, NodeKind, RoutineKind, Tree};

/// The routines that a program defines, each with its arity unless definitions disagree.
#[derive(Default)]
pub struct Callables(FxHashMap<(Namespace, String), (String, Option<Arity>)>);

impl Callables {
    pub fn add_from(&mut self, cx: &LintContext<'_>, tree: &Tree) {
        let names = &cx.semantics.names;
        for node in tree.ids() {
            let NodeKind::Routine(routine) = tree.kind(node) else {
                continue;
            };
            let Some(name) = routine.name.and_then(|name| tree.name(name)) else {
                continue;
            };
            let namespace = if routine.kind == RoutineKind::Function {
                Namespace::Function
            } else {
                Namespace::Subroutine
            };
            // What a parameter named `#` stands for is not known.
            let is_known = tree
                .list(routine.parameters)
                .iter()
                .all(|&parameter| tree.spelling(parameter) != "#");
            let arity = is_known.then(|| routine.arity(tree, names.passing));
            let (_, known) = self
                .0
                .entry((namespace, names.case.fold(name).into_owned()))
                .or_insert((name.to_owned(), arity));
            *known = known.filter(|_| *known == arity);
        }
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &str> {
        self.0
            .iter()
            .filter(move |((own, _), _)| *own == namespace)
            .map(|(_, (name, _))| name.as_str())
    }
}

/// `is_opaque` tells the names that are variables or may come from elsewhere. Each unknown name is
/// put to `judge`, which gives the diagnostic to report, if any.
pub fn check_calls(
    cx: &mut LintContext<'_>,
    callables: &Callables,
    is_opaque: impl Fn(NodeId, &str) -> bool,
    judge: impl Fn(&LintContext<'_>, NodeId, Namespace, Diagnostic) -> Option<Diagnostic>,
) {
    let (tree, semantics) = (cx.tree, cx.semantics);
    let mut judged = FxHashSet::default();
    for node in tree.ids() {
        let (callee, arguments, namespace) = match tree.kind(node) {
            NodeKind::Call { callee, arguments } => {
                (callee, tree.list(arguments), Namespace::Function)
            }
            NodeKind::Invoke {
                name, arguments, ..
            } => (name, tree.list(arguments), Namespace::Subroutine),
            _ => continue,
        };
        let Some(name) = tree.name(callee).filter(|name| !is_opaque(node, name)) else {
            continue;
        };
        let written = || {
            arguments.iter().map(|&argument| match tree.kind(argument) {
                NodeKind::Verbatim {
                    parsed: Some(parsed),
                } => tree.kind(parsed),
                other => other,
            })
        };
        let keywords = written()
            .filter(|kind| matches!(kind, NodeKind::Keyword { .. }))
            .count();
        let own = (!callables.0.is_empty())
            .then(|| {
                callables
                    .0
                    .get(&(namespace, semantics.names.case.fold(name).into_owned()))
            })
            .flatten();
        let builtin = || {
            semantics
                .library
                .find(namespace, name)
                .or_else(|| semantics.library.find(Namespace::Macro, name))
        };
        let count = match own {
            Some((_, arity)) => arity.map_or(Ok(()), |arity| arity.check(name, arguments.len())),
            None if let Some(builtin) = builtin() => {
                builtin.check_count(arguments.len() - keywords, keywords)
            }
            None => {
                if judged.insert((namespace, name)) {
                    let unknown = cx.unknown(callee, namespace, callables.names(namespace));
                    match judge(cx, callee, namespace, unknown) {
                        Some(diagnostic) => cx.report(diagnostic),
                        None => cx.pass_unknown(callee),
                    }
                }
                continue;
            }
        };
        // A macro's `$0` or `$K` stands for any number of arguments.
        let is_countable =
            !written().any(|kind| matches!(kind, NodeKind::Placeholder | NodeKind::Error));
        if let Err(error) = count
            && error.code() == Code::ArgumentCount
            && is_countable
        {
            let diagnostic = error.into_diagnostic(tree.source(), tree.span(node));
            let doc = builtin().filter(|builtin| {
                own.is_none()
                    && !matches!(
                        builtin.action,
                        crate::eval::Action::Unavailable(crate::eval::Unavailable::NotImplemented)
                    )
            });
            cx.report(doc.into_iter().fold(diagnostic, |diagnostic, builtin| {
                diagnostic.with_note(format!("{}: {}", builtin.name, builtin.doc))
            }));
        }
    }
}
