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
    // Where types are tested only at run time, a guard may keep two uses of a name apart.
    let types = if cx.check_config.checks_types_first {
        Types::of_formula(&context, &|_| None)
    } else {
        Types::of_program(&context, &|_| None)
    };
    for diagnostic in type_diagnostics(&context, &types) {
        cx.report(diagnostic);
    }
}

/// The errors that the program does not catch, and the conflicts that no value can satisfy.
pub fn type_diagnostics(cx: &TypeContext<'_, Semantics>, types: &Types) -> Vec<Diagnostic> {
    let is_caught = |error: &TypeError| {
        error
            .operands
            .iter()
            .any(|operand| cx.names.is_caught(operand.node))
    };
    let errors = types.errors().iter().filter(|error| !is_caught(error));
    let conflicts = types
        .conflicts()
        .iter()
        .filter(|conflict| conflict.is_certain);
    errors
        .map(|error| error_diagnostic(cx, error))
        .chain(conflicts.map(|conflict| conflict.diagnostic(cx.tree)))
        .collect()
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
