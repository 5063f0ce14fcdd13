//! Checks that each call names something, with a fitting number of arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Findings;
use crate::diagnostics::{Code, Diagnostic};
use crate::eval::{Arity, Namespace};
use crate::syntax::{Kind, NodeId, RoutineKind, Tree};

/// The routines that a program defines, each with its arity unless definitions disagree.
#[derive(Default)]
pub struct Callables(FxHashMap<(Namespace, String), (String, Option<Arity>)>);

impl Callables {
    pub fn add_from(&mut self, findings: &Findings<'_>, tree: &Tree) {
        let names = &findings.rules.names;
        for node in tree.ids() {
            let Kind::Routine(routine) = tree.kind(node) else { continue };
            let Some(name) = routine.name.and_then(|name| tree.name(name)) else { continue };
            let namespace = if routine.kind == RoutineKind::Function {
                Namespace::Function
            } else {
                Namespace::Subroutine
            };
            // What a parameter named `#` stands for is not known.
            let is_known =
                tree.list(routine.parameters).iter().all(|&parameter| tree.spelling(parameter) != "#");
            let arity = is_known.then(|| routine.arity(tree, names.passing));
            let (_, known) = self
                .0
                .entry((namespace, names.case.fold(name).into_owned()))
                .or_insert((name.to_owned(), arity));
            *known = known.filter(|_| *known == arity);
        }
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |((own, _), _)| *own == namespace).map(|(_, (name, _))| name.as_str())
    }
}

/// `is_opaque` tells the names that are variables or may come from elsewhere. Each unknown name is
/// put to `judge`, which gives the diagnostic to report, if any.
pub fn check_calls(
    findings: &mut Findings<'_>,
    callables: &Callables,
    is_opaque: impl Fn(NodeId, &str) -> bool,
    judge: impl Fn(&Findings<'_>, NodeId, Namespace, Diagnostic) -> Option<Diagnostic>,
) {
    let (tree, rules) = (findings.tree, findings.rules);
    let mut judged = FxHashSet::default();
    for node in tree.ids() {
        let (callee, arguments, namespace) = match tree.kind(node) {
            Kind::Call { callee, arguments } => (callee, tree.list(arguments), Namespace::Function),
            Kind::Invoke { name, arguments, .. } => (name, tree.list(arguments), Namespace::Subroutine),
            _ => continue,
        };
        let Some(name) = tree.name(callee).filter(|name| !is_opaque(node, name)) else { continue };
        let written = || {
            arguments.iter().map(|&argument| match tree.kind(argument) {
                Kind::Verbatim { parsed: Some(parsed) } => tree.kind(parsed),
                other => other,
            })
        };
        let keywords = written().filter(|kind| matches!(kind, Kind::Keyword { .. })).count();
        let own = (!callables.0.is_empty())
            .then(|| callables.0.get(&(namespace, rules.names.case.fold(name).into_owned())))
            .flatten();
        let builtin =
            || rules.library.find(namespace, name).or_else(|| rules.library.find(Namespace::Macro, name));
        let count = match own {
            Some((_, arity)) => arity.map_or(Ok(()), |arity| arity.check(name, arguments.len())),
            None if let Some(builtin) = builtin() => {
                builtin.check_count(arguments.len() - keywords, keywords)
            }
            None => {
                if judged.insert((namespace, name)) {
                    let unknown = findings.unknown(callee, namespace, callables.names(namespace));
                    match judge(findings, callee, namespace, unknown) {
                        Some(diagnostic) => findings.report(diagnostic),
                        None => findings.pass_unknown(callee),
                    }
                }
                continue;
            }
        };
        // A macro's `$0` or `$K` stands for any number of arguments.
        let is_countable = !written().any(|kind| matches!(kind, Kind::Placeholder | Kind::Error));
        if let Err(fault) = count
            && fault.code() == Code::ArgumentCount
            && is_countable
        {
            let diagnostic = fault.into_diagnostic(tree.source(), tree.span(node));
            let doc = builtin().filter(|builtin| {
                own.is_none()
                    && !matches!(
                        builtin.action,
                        crate::eval::Action::Unavailable(crate::eval::Unavailable::NotImplemented)
                    )
            });
            findings.report(doc.into_iter().fold(diagnostic, |diagnostic, builtin| {
                diagnostic.with_note(format!("{}: {}", builtin.name, builtin.doc))
            }));
        }
    }
}
