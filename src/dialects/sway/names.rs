//! Judges Sway's free names. The list of its built-ins is not complete, so a call is doubted less
//! readily than a variable.

use rustc_hash::FxHashSet;

use super::lexer::{OPERATOR_CHARACTERS, spaced};
use super::name_rules::BASICS;
use super::quoting;
use crate::check::{LintContext, Regions, Verdict, check_integer_division};
use crate::diagnostics::{Code, Edit, Severity};
use crate::sema::{Access, Binding, FileId, IncludeError, Reference};
use crate::source::excerpt;
use crate::syntax::NodeId;

/// Built-ins of Sway's successor, which the original may have had too.
const LIKELY_BUILTINS: &[&str] = &[
    "abs", "cos", "eval", "exp", "log", "set!", "sqrt", "tan", "-=", "*=", "/=",
];

pub fn check(cx: &mut LintContext<'_>) {
    let (tree, names) = (cx.tree, cx.names.clone());
    let declared: FxHashSet<&str> = names
        .symbols()
        .map(|(_, symbol)| names.name(symbol.name))
        .collect();
    cx.report_includes(Severity::Warning);
    let formulas = report_formulas(cx, &declared);

    // A file of definitions alone is meant to be included.
    let is_library = tree
        .statements(tree.root())
        .iter()
        .all(|&statement| cx.semantics.names.is_definition(tree, statement));
    let is_complete = cx.is_file && !names.has_errors && !names.has_unread_includes;
    let is_closed = is_complete && !is_library;
    cx.report_free_names(|cx, reference| {
        let name = names.name(reference.name);
        let is_operator = tree.name(reference.site.node).is_none();
        match name {
            "true" | "false" | "null" => Verdict::Report(Severity::Warning),
            _ if !cx.is_file
                || formulas.contains(&reference.site.node)
                || LIKELY_BUILTINS.contains(&name) =>
            {
                Verdict::Accept
            }
            _ if BASICS.contains(&name) && !is_closed => Verdict::Accept,
            // A word in an operator's place is left to the lint for a missing semicolon.
            _ if is_operator && name.contains(char::is_alphanumeric) => Verdict::Accept,
            _ if is_complete && cx.out_of_scope(reference).is_some() => {
                Verdict::Report(Severity::Warning)
            }
            _ if is_closed && reference.access != Access::Call => {
                Verdict::Report(Severity::Warning)
            }
            _ if may_be_other_builtin(cx, reference, &declared) => Verdict::Accept,
            _ => Verdict::ReportIfMisspelled,
        }
    });
    if !declared.contains("/") {
        check_integer_division(cx);
    }

    let is_cut_short = names
        .includes
        .iter()
        .any(|include| matches!(include.result, Err(IncludeError::Limit { .. })));
    cx.withhold_fixes(|| {
        if is_cut_short
            || names
                .files()
                .any(|file| quoting::reads_code(names.tree(file)))
        {
            Regions::of(tree, |_| true)
        } else {
            quoting::quoted_calls(tree, |name| declared.contains(name))
        }
    });
}

/// A name that is more than one slip away from a known built-in may well be another built-in.
fn may_be_other_builtin(
    cx: &LintContext<'_>,
    reference: &Reference,
    declared: &FxHashSet<&str>,
) -> bool {
    let name = cx.names.name(reference.name);
    cx.nearest_name(reference).is_some_and(|near| {
        !declared.contains(near)
            && strsim::osa_distance(&name.to_lowercase(), &near.to_lowercase()) > 1
    })
}

/// Reports each undefined name that would be a formula if it had blanks, and gives their nodes.
fn report_formulas(cx: &mut LintContext<'_>, declared: &FxHashSet<&str>) -> FxHashSet<NodeId> {
    let (tree, names) = (cx.tree, cx.names.clone());
    let is_unresolved = |reference: &&Reference| {
        reference.site.file == FileId::MAIN
            && matches!(reference.binding, Binding::Free | Binding::Dynamic)
    };
    let mut reported = FxHashSet::default();
    for reference in names.references().iter().filter(is_unresolved) {
        let node = reference.site.node;
        let Some(name) = tree.name(node) else {
            continue;
        };
        let has_digit = name.contains(|c: char| c.is_ascii_digit());
        if declared.contains(name)
            || !is_formula(name, declared)
            || reference.access == Access::Member && !has_digit
        {
            continue;
        }
        let mut formula = spaced(name).replace('.', if has_digit { "." } else { " . " });
        if let Some(negated) = formula.strip_prefix("- ") {
            formula = format!("(0 - {negated})");
        }
        let message = format!("`{}` is one name, and nothing defines it", excerpt(name));
        let help = format!(
            "an operator needs blanks around it: `{}`",
            excerpt(&formula)
        );
        let diagnostic = cx.diagnostic(Code::OperatorInName, tree.span(node), message);
        cx.report(diagnostic.with_suggestion(help, vec![Edit::replace(tree.span(node), formula)]));
        reported.insert(node);
    }
    reported
}

/// Whether `name` is made of operators, declared names and numbers.
fn is_formula(name: &str, declared: &FxHashSet<&str>) -> bool {
    let parts = || {
        name.split(|c| OPERATOR_CHARACTERS.contains(c))
            .filter(|part| !part.is_empty())
    };
    let is_number = |part: &str| part.parse::<f64>().is_ok();
    let is_known = |part: &str| {
        declared.contains(part)
            || is_number(part)
            || part
                .split('.')
                .next()
                .is_some_and(|object| declared.contains(object))
    };
    let has_operator =
        name.contains(|c| OPERATOR_CHARACTERS.contains(c) || c == '.') && parts().next().is_some();
    has_operator && (parts().all(is_known) || parts().count() == 2 && parts().any(is_number))
}
