//! Reports the type errors that `sema` has found.

use super::{CheckConfig, LintContext};
use crate::diagnostics::{Diagnostic, list};
use crate::eval::{RuntimeError, Semantics};
use crate::sema::{Operand, Resolution, TypeContext, TypeError, TypeErrorKind, Types};
use crate::syntax::Tree;

pub fn check(cx: &mut LintContext<'_>) {
    // With one type there is nothing to confuse, and a netlist can be very large.
    if cx.check_config.types.len() == 1 {
        return;
    }
    let context = cx.check_config.type_context(cx.tree, &cx.names);
    let types = Types::of_program(&context, &|_| None);
    let mut diagnostics = type_diagnostics(&context, &types);
    // Where types are tested only at run time, a guard may keep two uses of a name apart.
    if cx.check_config.checks_types_first {
        let conflicts = types.certain_conflicts(&context, &|_| None);
        diagnostics.extend(
            conflicts
                .iter()
                .map(|conflict| conflict.diagnostic(cx.tree)),
        );
    }
    for diagnostic in diagnostics {
        cx.report(diagnostic);
    }
}

/// The errors that the program does not catch.
pub fn type_diagnostics(cx: &TypeContext<'_, Semantics>, types: &Types) -> Vec<Diagnostic> {
    let is_caught = |error: &TypeError| {
        error
            .operands
            .iter()
            .any(|operand| cx.names.is_caught(operand.node))
    };
    let errors = types.errors().iter().filter(|error| !is_caught(error));
    errors.map(|error| error_diagnostic(cx, error)).collect()
}

fn error_diagnostic(cx: &TypeContext<'_, Semantics>, error: &TypeError) -> Diagnostic {
    let (semantics, tree) = (cx.semantics, cx.tree);
    let describe =
        |operand: &Operand| Some(list(&operand.types?.names(semantics.words.type_name), "or"));
    let known: Vec<String> = error.operands.iter().filter_map(describe).collect();
    let known: Vec<&str> = known.iter().map(String::as_str).collect();
    let first = known.first().copied().unwrap_or_default();
    let failure = match error.kind {
        TypeErrorKind::Operator(op_kind) => semantics.refusal(op_kind, &known),
        TypeErrorKind::Test => semantics.not_a_test(first),
        TypeErrorKind::Argument { callee } => {
            let name = cx.builtin(callee).map_or("", |builtin| builtin.name);
            RuntimeError::mismatch(format!("`{name}` cannot take {first}"))
        }
    };
    let mut diagnostic = failure.into_diagnostic(tree.source(), error.span);
    for operand in &error.operands {
        let span = tree.span(operand.node);
        if span != error.span
            && let Some(names) = describe(operand)
        {
            diagnostic = diagnostic.with_secondary(span, format!("this is {names}"));
        }
    }
    diagnostic
}

impl CheckConfig {
    pub fn type_context<'a>(
        &self,
        tree: &'a Tree,
        names: &'a Resolution<'a>,
    ) -> TypeContext<'a, Semantics> {
        TypeContext::new(self.semantics, self.types, tree, names)
    }
}
