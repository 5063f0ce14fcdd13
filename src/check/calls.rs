//! Checks that each call has a fitting number of arguments.

use super::LintContext;
use crate::diagnostics::Code;
use crate::eval::{Action, Arity, Unavailable};
use crate::sema::{Binding, SymbolId};
use crate::syntax::NodeKind;

/// A built-in's name with a number of arguments that only a related language accepts.
pub struct ForeignCall {
    pub name: &'static str,
    pub arguments: usize,
    pub message: &'static str,
    pub help: &'static str,
}

pub fn check(cx: &mut LintContext<'_>) {
    let tree = cx.tree;
    for node in tree.ids() {
        let (NodeKind::Call { callee, arguments }
        | NodeKind::Invoke {
            name: callee,
            arguments,
            ..
        }) = tree.kind(node)
        else {
            continue;
        };
        let (Some(name), arguments) = (tree.name(callee), tree.list(arguments)) else {
            continue;
        };
        let written = arguments.iter().map(|&argument| match tree.kind(argument) {
            NodeKind::Verbatim {
                parsed: Some(parsed),
            } => tree.kind(parsed),
            other => other,
        });
        // A macro's placeholder may stand for any number of arguments.
        if written
            .clone()
            .any(|kind| matches!(kind, NodeKind::Placeholder | NodeKind::Error))
        {
            continue;
        }
        let (result, builtin) = match cx.names.binding(callee) {
            Some(Binding::Symbol(symbol)) if let Some(arity) = arity(cx, symbol) => {
                (arity.check(name, arguments.len()), None)
            }
            Some(Binding::Builtin(namespace))
                if let Some(builtin) = cx.semantics.library.find(namespace, name)
                    && namespace != crate::sema::Namespace::Variable =>
            {
                let keywords = written
                    .filter(|kind| matches!(kind, NodeKind::Keyword { .. }))
                    .count();
                (
                    builtin.check_count(arguments.len() - keywords, keywords),
                    Some(builtin),
                )
            }
            _ => continue,
        };
        if let Err(error) = result
            && error.code() == Code::ArgumentCount
        {
            let foreign = cx.check_config.foreign_calls.iter().find(|call| {
                builtin.is_some_and(|builtin| builtin.name == call.name)
                    && call.arguments == arguments.len()
            });
            if let Some(call) = foreign {
                let diagnostic = cx.diagnostic(Code::ForeignSyntax, tree.span(node), call.message);
                cx.report(diagnostic.with_help(call.help));
                continue;
            }
            let mut diagnostic = error.into_diagnostic(tree.source(), tree.span(node));
            if let Some(builtin) = builtin
                && !matches!(
                    builtin.action,
                    Action::Unavailable(Unavailable::NotImplemented)
                )
            {
                diagnostic = diagnostic.with_note(format!("{}: {}", builtin.name, builtin.doc));
            }
            cx.report(diagnostic);
        }
    }
}

/// The arity of a routine of the program's own, if all its definitions agree on one.
fn arity(cx: &LintContext<'_>, symbol: SymbolId) -> Option<Arity> {
    let (symbol, rules) = (cx.names.symbol(symbol), &cx.semantics.names);
    let mut arities = symbol.definitions.iter().map(|definition| {
        let tree = cx.names.tree(definition.site.file);
        let NodeKind::Routine(routine) = tree.kind(definition.statement) else {
            return None;
        };
        // A lazy parameter that is only a sigil may collect any number of arguments.
        let collects = |name: &str| {
            rules
                .analysis
                .is_lazy_parameter
                .is_some_and(|is_lazy| is_lazy(name))
                && !name.contains(char::is_alphanumeric)
        };
        let parameters = tree.list(routine.parameters);
        let is_known = !parameters
            .iter()
            .any(|&parameter| collects(tree.spelling(parameter)));
        is_known.then(|| cx.semantics.arity_of(tree, routine))
    });
    let first = arities.next()??;
    (!symbol.is_volatile && arities.all(|other| other == Some(first))).then_some(first)
}
